//! Monomials as the input has them: sparse, and outside any table.

/// Pairs of a variable and its positive exponent, by rising variable.
pub type Powers = Vec<(u32, u32)>;

pub fn monomial_product(a: &Powers, b: &Powers) -> Powers {
    let mut powers = [&a[..], b].concat();
    powers.sort_by_key(|power| power.0);
    powers.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { 0 };
        later.0 == first.0
    });
    powers
}

pub fn monomial_degree(powers: &Powers) -> u32 {
    powers.iter().map(|power| power.1).sum()
}

/// The first `count` variables of a monomial, with repeats, and the others.
pub fn monomial_split(powers: &Powers, mut count: u32) -> (Powers, Powers) {
    let (mut front, mut back) = (Vec::new(), Vec::new());
    for &(variable, exponent) in powers {
        let taken = exponent.min(count);
        count -= taken;
        front.extend((taken > 0).then_some((variable, taken)));
        back.extend((taken < exponent).then_some((variable, exponent - taken)));
    }
    (front, back)
}
