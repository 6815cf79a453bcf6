//! Cuts the multiples of a block into the dense products of a reduction.

use super::block::{self, Bits};
use super::monomial::Id;
use super::reduction::Reduction;
use super::rules::Rules;
use super::symbolic::{Place, Preprocessed};
use crate::arith::kernels::product::Entry;
use std::ops::Range;

pub struct Row {
    pub row: u32,
    /// Holds the row's multiplier.
    pub place: Place,
    /// The column above all of the row's own, if it has one.
    pub lead: Option<Id>,
}

/// The rows of one block that take the same multiplier.
pub struct Group {
    pub block: u32,
    pub multiplier: Id,
    pub rows: Vec<Row>,
    pub seen: Bits,
    /// Position in the block, and column.
    pub columns: Vec<Entry>,
}

pub struct Schedule {
    block: u32,
    rows: Vec<Entry>,
    columns: Vec<Entry>,
    /// Time, rows and columns.
    steps: Vec<(u32, Range<usize>, Range<usize>)>,
}

impl Group {
    /// Takes the group's columns.
    pub fn schedule(&mut self, rules: &Rules, matrix: &Preprocessed) -> Schedule {
        let (shape, mut columns) = (&rules.shapes[self.block as usize], std::mem::take(&mut self.columns));
        let lead = |row: &Row| row.lead.map_or(0, |column| matrix.slot(Place::Column(column)));
        columns.sort_by_key(|entry| entry.offset);
        columns.iter_mut().for_each(|entry| entry.slot = matrix.slot(Place::Column(entry.slot)));
        self.rows.sort_by_key(lead);

        let first_column = |row: &Row| {
            let position = shape.rows[row.row as usize].iter().next().unwrap_or(usize::MAX);
            columns.partition_point(|entry| (entry.offset as usize) < position)
        };
        let staircase: Vec<(u32, usize)> = self.rows.iter().map(|row| (lead(row), first_column(row))).collect();
        let stride = block::stride(shape.support.len());
        let entry = |row: &Row| Entry::new(row.row as usize * stride, matrix.slot(row.place) as usize);
        let rows: Vec<Entry> = self.rows.iter().map(entry).collect();

        let mut steps = Vec::new();
        split(&staircase, 0..rows.len(), &columns, &mut |time, rows, columns| steps.push((time, rows, columns)));
        Schedule { block: self.block, rows, columns, steps }
    }
}

impl Schedule {
    pub fn append_to(self, reduction: &mut Reduction) {
        let (row_base, column_base) = (reduction.push_entries(&self.rows), reduction.push_entries(&self.columns));
        let shifted = |range: Range<usize>, base: usize| range.start + base..range.end + base;
        for (time, rows, columns) in self.steps {
            reduction.push_step(time, self.block, shifted(rows, row_base), shifted(columns, column_base));
        }
    }
}

/// Rows can act together once the last of their leads is final, on the columns after that lead.
/// The triangle before it is halved, as in a recursive triangular solve.
fn split(
    staircase: &[(u32, usize)],
    mut rows: Range<usize>,
    columns: &[Entry],
    emit: &mut impl FnMut(u32, Range<usize>, Range<usize>),
) {
    while !rows.is_empty() && staircase[rows.end - 1].1 >= columns.len() {
        rows.end -= 1;
    }
    let Some(first) = staircase[rows.clone()].iter().map(|row| row.1).min() else { return };
    let time = staircase[rows.end - 1].0;
    let cut = columns.partition_point(|entry| entry.slot <= time).max(first);
    emit(time, rows.clone(), cut..columns.len());
    if cut > first {
        let middle = rows.start + rows.len() / 2;
        split(staircase, rows.start..middle, &columns[..cut], emit);
        split(staircase, middle..rows.end, &columns[..cut], emit);
    }
}
