//! Between integers and their signed digits in base p, by halves.

use crate::arith::field::Field;
use crate::base::integer::{self, DivMod, Integer, Natural};

/// This many digits fit 128 bits.
const LEAF: usize = 4;

pub struct Radix {
    field: Field<i32>,
    /// `p^(2^i)`.
    powers: Vec<Integer>,
}

impl Radix {
    /// For numbers of up to `precision` digits.
    pub fn new(field: &Field<i32>, precision: usize) -> Self {
        let mut powers = vec![Integer::from(field.prime())];
        while 1 << powers.len() < precision {
            powers.push(&powers[powers.len() - 1] * &powers[powers.len() - 1]);
        }
        Self { field: *field, powers }
    }

    pub fn integer(&self, digits: &[i32]) -> Integer {
        if digits.len() <= LEAF {
            return Integer::from(
                digits.iter().rev().fold(0, |value, &digit| value * i128::from(self.field.prime()) + i128::from(digit)),
            );
        }
        let level = (digits.len() - 1).ilog2() as usize;
        self.integer(&digits[1 << level..]) * &self.powers[level] + self.integer(&digits[..1 << level])
    }

    fn push_unsigned(&self, value: Natural, level: usize, digits: &mut Vec<i32>) {
        match level.checked_sub(1) {
            None => digits.push(integer::natural_residue(&value, self.field.prime()) as i32),
            Some(_) if value == 0u32 => digits.resize(digits.len() + (1 << level), 0),
            Some(lower) => {
                let (high, low) = value.div_mod(self.powers[lower].unsigned_abs_ref());
                self.push_unsigned(low, lower, digits);
                self.push_unsigned(high, lower, digits);
            }
        }
    }

    /// The lowest first, with no leading zero.
    pub fn digits(&self, value: &Integer) -> Vec<i32> {
        let (mut digits, mut carry) = (Vec::new(), 0);
        self.push_unsigned(value.unsigned_abs_ref().clone(), self.powers.len(), &mut digits);
        digits.push(0);
        for digit in &mut digits {
            let balanced = self.field.normalize(*digit + carry);
            (carry, *digit) = (i32::from(balanced != *digit + carry), if *value < 0 { -balanced } else { balanced });
        }
        crate::arith::poly::trimmed(digits)
    }
}
