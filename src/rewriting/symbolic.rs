//! Symbolic preprocessing: gathers the multiples of rules that rewrite a set of polynomials fully,
//! and orders them into dense products.

use super::block::{self, Bits};
use super::monomial::{Id, Monomial, Monomials};
use super::reduction::Reduction;
use super::rules::{RuleId, Rules, Tail};
use crate::arith::kernels::product::Entry;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::memory::Charge;
use std::collections::HashMap;
use std::ops::Range;

/// Where a weight can be put before a reduction runs: on a monomial, or on a multiple of a tail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Column(Id),
    Tail(u32),
}

struct Row {
    row: u32,
    /// Holds the row's multiplier.
    place: Place,
    /// The column above all of the row's own, if it has one.
    lead: Option<Id>,
}

/// The rows of one block that take the same multiplier.
struct Group {
    block: u32,
    multiplier: Id,
    rows: Vec<Row>,
    seen: Bits,
    /// Position in the block, and column.
    columns: Vec<Entry>,
}

pub struct Symbolic<'a> {
    rules: &'a Rules,
    columns: Monomials,
    multipliers: Monomials,
    groups: Vec<Group>,
    group_of: HashMap<(u32, Id), usize>,
    tails: u32,
    entries: usize,
}

/// A reduction, and how it numbers the monomials.
pub struct Preprocessed {
    pub reduction: Reduction,
    pub columns: Monomials,
    /// The monomials that no rule rewrites, from the largest down.
    pub free: Vec<Id>,
    slots: Vec<u32>,
    _charge: Charge,
}

impl Preprocessed {
    pub fn slot(&self, place: Place) -> u32 {
        match place {
            Place::Column(column) => self.slots[column as usize],
            Place::Tail(index) => index,
        }
    }
}

impl<'a> Symbolic<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let (columns, multipliers) = (rules.monomials.sibling(), rules.monomials.sibling());
        Self { rules, columns, multipliers, groups: Vec::new(), group_of: HashMap::new(), tails: 0, entries: 0 }
    }

    pub fn add_monomial(&mut self, monomial: Monomial) -> Place {
        Place::Column(self.columns.insert(monomial))
    }

    pub fn add_product(&mut self, a: Monomial, b: Monomial) -> Place {
        Place::Column(self.columns.insert_product(a, b))
    }

    pub fn add_tail(&mut self, tail: Tail) -> Place {
        let one = self.multipliers.insert_powers(&[]);
        let place = self.new_tail();
        self.add_row(tail, one, place, None);
        place
    }

    /// The multiple of a rule whose lead is `lead`: the places of its tail and of its lead.
    pub fn add_multiple(&mut self, rule: RuleId, lead: Monomial) -> (Place, Place) {
        let (place, column) = (self.new_tail(), self.columns.insert(lead));
        self.add_rule(rule, column, place);
        (place, Place::Column(column))
    }

    fn new_tail(&mut self) -> Place {
        self.tails += 1;
        Place::Tail(self.tails - 1)
    }

    fn add_rule(&mut self, rule: RuleId, column: Id, place: Place) {
        let multiplier = self.multipliers.insert_quotient(self.columns.get(column), self.rules.lead(rule));
        self.add_row(self.rules.all[rule as usize].tail, multiplier, place, Some(column));
    }

    fn add_row(&mut self, Tail { block, row }: Tail, multiplier: Id, place: Place, lead: Option<Id>) {
        let shape = &self.rules.shapes[block as usize];
        let index = *self.group_of.entry((block, multiplier)).or_insert_with(|| {
            let seen = Bits::empty(shape.support.len());
            self.groups.push(Group { block, multiplier, rows: Vec::new(), seen, columns: Vec::new() });
            self.groups.len() - 1
        });
        let group = &mut self.groups[index];
        group.rows.push(Row { row, place, lead });
        let (multiplier, before) = (self.multipliers.get(group.multiplier), group.columns.len());
        for (word, (seen, own)) in group.seen.0.iter_mut().zip(&shape.rows[row as usize].0).enumerate() {
            for position in block::ones(own & !*seen).map(|bit| 64 * word + bit) {
                let slot = self.columns.insert_product(multiplier, self.rules.monomials.get(shape.support[position]));
                group.columns.push(Entry { offset: position as u32, slot });
            }
            *seen |= own;
        }
        self.entries += group.columns.len() - before + 4;
    }

    /// Adds a reducer for every monomial that has one, then schedules the rows.
    pub fn finish(mut self, context: Context) -> Result<Preprocessed> {
        let mut charge = context.charge(0)?;
        let (mut is_free, mut accounted) = (Vec::new(), 0);
        while is_free.len() < self.columns.len() {
            let column = is_free.len() as Id;
            let reducer = self.rules.reducer(self.columns.get(column));
            is_free.push(reducer.is_none());
            if let Some(rule) = reducer {
                self.add_rule(rule, column, Place::Column(column));
            }
            if self.entries + is_free.len() > accounted + (1 << 16) {
                accounted = self.entries + is_free.len();
                self.columns.account(context, &mut charge, 2 * self.entries * size_of::<Entry>())?;
            }
        }

        // Tails come first, then monomials from the largest down, so that weight only flows to later slots.
        let mut order: Vec<Id> = (0..self.columns.len() as Id).collect();
        self.columns.sort_descending(&mut order);
        let mut slots = vec![0; order.len()];
        order.iter().zip(self.tails + 1..).for_each(|(&column, slot)| slots[column as usize] = slot);
        order.retain(|&column| is_free[column as usize]);

        let slot_count = self.tails as usize + 1 + slots.len();
        let free_slots = order.iter().map(|&column| slots[column as usize]).collect();
        let reduction = Reduction::new(context, slot_count, free_slots, self.entries)?;
        let mut result = Preprocessed { reduction, columns: self.columns, free: order, slots, _charge: charge };
        for (index, group) in self.groups.into_iter().enumerate() {
            schedule_group(self.rules, group, &mut result);
            if index % 1024 == 1023 {
                context.check()?;
            }
        }
        result.reduction.sort_steps();
        Ok(result)
    }
}

fn schedule_group(rules: &Rules, mut group: Group, matrix: &mut Preprocessed) {
    let shape = &rules.shapes[group.block as usize];
    let lead = |row: &Row| row.lead.map_or(0, |column| matrix.slots[column as usize]);
    group.columns.sort_by_key(|entry| entry.offset);
    group.columns.iter_mut().for_each(|entry| entry.slot = matrix.slots[entry.slot as usize]);
    group.rows.sort_by_key(lead);

    let first_column = |row: &Row| {
        let position = shape.rows[row.row as usize].iter().next().unwrap_or(usize::MAX);
        group.columns.partition_point(|entry| (entry.offset as usize) < position)
    };
    let staircase: Vec<(u32, usize)> = group.rows.iter().map(|row| (lead(row), first_column(row))).collect();
    let stride = block::stride(shape.support.len());
    let entry = |row: &Row| Entry::new(row.row as usize * stride, matrix.slot(row.place) as usize);
    let rows: Vec<Entry> = group.rows.iter().map(entry).collect();

    let (row_base, column_base) = (matrix.reduction.push_entries(&rows), matrix.reduction.push_entries(&group.columns));
    split(&staircase, 0..rows.len(), &group.columns, &mut |time, rows, columns| {
        let (rows, columns) =
            (rows.start + row_base..rows.end + row_base, columns.start + column_base..columns.end + column_base);
        matrix.reduction.push_step(time, group.block, rows, columns);
    });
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
