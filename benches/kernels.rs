//! Rates of the kernels against the machine's peak, and the time of each stage.
//!
//! Run with `cargo bench --features bench`.

#[path = "../tests/suite/families.rs"]
mod families;

use rur::probes::{self, Rate};
use rur::{Options, System};
use std::time::Instant;

/// The largest prime of 28 bits.
const PRIME: u64 = 268_435_399;

/// The best of a few runs, in billions of multiply-adds a second.
fn best(run: impl Fn() -> Rate) -> f64 {
    (0..5).map(|_| run()).map(|(work, time)| work as f64 / time.as_secs_f64() / 1e9).fold(0.0, f64::max)
}

fn main() {
    let katsura = |n: usize, p: u64| System::parse(families::katsura(n, p)).expect("the family is valid");
    let peak = best(probes::peak);
    let row = |name: &str, rate: f64| println!("{name:44}{rate:6.1} G/s{:5.0}% of the peak", 100.0 * rate / peak);
    row("peak: products and sums in registers", peak);
    for (bits, p) in [(16, 65521), (28, PRIME), (30, 1_073_741_789), (31, (1 << 31) - 1)] {
        row(&format!("matrix product, size 2048, {bits}-bit prime"), best(|| probes::matrix_product(p, 2048)));
    }
    row("elimination, size 2048, 28-bit prime", best(|| probes::elimination(PRIME, 2048)));
    row("F4's reduction, Katsura 12, 28-bit prime", best(|| probes::reduction(&katsura(12, PRIME))));

    for (name, system) in [("Katsura 12 modulo p", katsura(12, PRIME)), ("Katsura 10 over Q", katsura(10, 0))] {
        println!("\n{name}");
        for (stage, time) in rur::solve(&system, &Options::new().threads(1)).expect("it is solvable").timings() {
            println!("  {:18}{:7.3} s", stage.name(), time.as_secs_f64());
        }
    }
    println!();
    for megabytes in [1, 10] {
        let mut text = String::from("x,y,z\n0\n0");
        for i in (0u64..).take(megabytes * 1_000_000 / 31) {
            text += &format!(" + {}*x^{:03}*y^{:03}*z^{:03}", 1_000_000_007 + i, i % 97, i / 97 % 89, i / 8633);
        }
        let start = Instant::now();
        System::parse(&text).expect("it is readable");
        println!("reading {:4.1} MB: {:.3} s", text.len() as f64 / 1e6, start.elapsed().as_secs_f64());
    }
}
