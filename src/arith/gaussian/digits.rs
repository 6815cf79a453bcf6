//! The digits of polynomials, as they grow.

use super::prime::GaussianPrime;
use crate::arith::kernels::PACK;
use crate::arith::kernels::fourier::Fourier;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::memory::Buffer;
use std::collections::VecDeque;

/// Rows in one allocation.
const BLOCK: usize = 8;

/// Row j holds digit j of each coefficient, then zeros.
pub struct Digits {
    blocks: VecDeque<Buffer<i32>>,
    width: usize,
    /// The rows that are there, those that are forgotten, and how many of the last ones must stay.
    count: usize,
    forgotten: usize,
    kept: usize,
}

impl Digits {
    /// With room for a transform of polynomials of this degree. It keeps its last `kept` rows at least.
    pub fn new(degree: usize, kept: usize) -> Self {
        Self { blocks: VecDeque::new(), width: Fourier::length_for(degree) + PACK, count: 0, forgotten: 0, kept }
    }

    /// Adds a row of zeros.
    pub fn grow(&mut self, context: Context) -> Result<&mut [i32]> {
        if self.count.is_multiple_of(BLOCK) {
            if (self.count - self.forgotten).saturating_sub(BLOCK) >= self.kept {
                self.blocks[0].fill(0);
                self.blocks.rotate_left(1);
                self.forgotten += BLOCK;
            } else {
                self.blocks.push_back(context.buffer(BLOCK * self.width)?);
            }
        }
        self.count += 1;
        Ok(self.row_mut(self.count - 1))
    }

    #[inline]
    pub fn row(&self, digit: usize) -> &[i32] {
        &self.blocks[(digit - self.forgotten) / BLOCK][digit % BLOCK * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, digit: usize) -> &mut [i32] {
        &mut self.blocks[(digit - self.forgotten) / BLOCK][digit % BLOCK * self.width..][..self.width]
    }
}

/// Polynomials modulo a power of a prime.
#[derive(Clone, Copy)]
pub struct Expansion<P = Vec<Digits>> {
    pub prime: GaussianPrime,
    pub precision: usize,
    pub polynomials: P,
}

impl Expansion {
    pub fn borrowed(&self) -> Expansion<&[Digits]> {
        Expansion { prime: self.prime, precision: self.precision, polynomials: &self.polynomials }
    }
}
