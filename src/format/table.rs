//! Solutions as tables, in which each number is the true one correctly rounded to the digits shown.

use super::Report;
use super::text::counted;
use crate::base::integer::{self, Integer, Pow, Rational};
use crate::solutions::{Interval, Solutions};
use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::io::{self, Write};

/// `digits · 10^exponent`, plainly where that is short and adds no digit.
fn spell(digits: &Integer, exponent: i64) -> String {
    let (sign, digits) = (if *digits < 0 { "-" } else { "" }, digits.unsigned_abs_ref().to_string());
    let point = digits.len() as i64 + exponent;
    match point {
        _ if exponent == 0 => format!("{sign}{digits}"),
        1.. if exponent < 0 => format!("{sign}{}.{}", &digits[..point as usize], &digits[point as usize..]),
        -4..=0 => format!("{sign}0.{}{digits}", "0".repeat(-point as usize)),
        _ => format!("{sign}{}{}{}e{}", &digits[..1], if digits.len() > 1 { "." } else { "" }, &digits[1..], point - 1),
    }
}

/// As many digits as both ends agree on when rounded, and no more than `precision` bits give.
fn decimal(interval: &Interval, precision: u64) -> String {
    let ends = [interval.lower.to_rational(), interval.upper.to_rational()];
    if ends[0] == 0 && ends[1] == 0 {
        return "0".into();
    }
    let log =
        |value: &Rational| integer::bits(value.numerator_ref()) as f64 - integer::bits(value.denominator_ref()) as f64;
    let finest = log(&(&ends[1] - &ends[0])).max(log(&ends[0]).max(log(&ends[1])) - precision as f64);
    let mut exponent = (finest * LOG10_2).ceil() as i64;
    loop {
        let unit = Rational::from(10).pow(exponent);
        let [lower, upper] = [0, 1].map(|i| integer::floor(&(&ends[i] / &unit + Rational::from_signeds(1, 2))));
        if lower == upper {
            return spell(&lower, exponent);
        }
        exponent += 1;
    }
}

fn write_table(
    out: &mut dyn Write,
    title: &str,
    mut heading: Vec<String>,
    mut rows: Vec<(Vec<String>, usize)>,
) -> io::Result<()> {
    writeln!(out, "\n{}{}", counted(rows.len(), title), if rows.is_empty() { "." } else { ":\n" })?;
    if rows.iter().any(|row| row.1 > 1) {
        heading.push("multiplicity".into());
        rows.iter_mut().for_each(|row| row.0.push(row.1.to_string()));
    }
    let lines: Vec<&Vec<String>> =
        [&heading].into_iter().filter(|_| !rows.is_empty()).chain(rows.iter().map(|row| &row.0)).collect();
    let widths: Vec<usize> =
        (0..heading.len()).map(|i| lines.iter().map(|line| line[i].chars().count()).max().unwrap_or(0)).collect();
    for line in lines {
        let padded = line.iter().zip(&widths).map(|(cell, width)| " ".repeat(2 + width - cell.chars().count()) + cell);
        writeln!(out, "{}", padded.collect::<String>())?;
    }
    Ok(())
}

fn cells(solutions: &Solutions) -> Vec<(Vec<String>, usize)> {
    let cell = |(real, imaginary): (&Interval, &Interval)| {
        let [real, imaginary] = [real, imaginary].map(|part| decimal(part, solutions.precision()));
        match imaginary.strip_prefix('-') {
            _ if imaginary == "0" => real,
            Some(size) => format!("{real} - {size}i"),
            None => format!("{real} + {imaginary}i"),
        }
    };
    let row = |solution: &crate::Solution| {
        (solution.real_parts().iter().zip(solution.imaginary_parts()).map(cell).collect(), solution.multiplicity())
    };
    solutions.as_slice().iter().map(row).collect()
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let names = &report.answer.variables;
    if let Some(real) = report.real {
        let (mut rows, (polynomials, signs)) = (cells(real), report.signs);
        let symbol = |sign: &Ordering| ["-", "0", "+"][(*sign as i8 + 1) as usize].to_string();
        rows.iter_mut().zip(signs).for_each(|(row, signs)| row.0.extend(signs.iter().map(symbol)));
        write_table(
            out,
            "real solution",
            names.iter().cloned().chain(polynomials.iter().map(|text| format!("sign({text})"))).collect(),
            rows,
        )?;
    }
    if let Some(complex) = report.complex {
        write_table(out, "complex solution", names.clone(), cells(complex))?;
    }
    if let Some(points) = report.rational {
        let rows = points
            .iter()
            .map(|point| (point.coordinates.iter().map(Rational::to_string).collect(), point.multiplicity))
            .collect();
        write_table(out, "rational solution", names.clone(), rows)?;
    }
    Ok(())
}
