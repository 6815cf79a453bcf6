//! The grammar of the text format.
//!
//! ```text
//! file       = names, line break, characteristic, line break, list
//! list       = equation ("," equation)*
//! equation   = sum ["=" sum]
//! sum        = product (("+" | "-") product)*
//! product    = power (("*" | "/") power)*
//! power      = ("+" | "-")* atom ["^" integer]
//! atom       = number | name | "(" sum ")"
//! ```

use super::expansion::{Expansion, Sum, check_degree, degree, sum_bytes};
use super::lexer::{Kind, Lexer, Token};
use super::{MAX_VARIABLES, Powers, RationalTerm, System, check_characteristic, monomial_product};
use crate::base::context::Context;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::integer::{One, Rational};
use crate::base::memory::Charge;
use crate::base::progress::Stage;
use foldhash::{HashMap, HashSet};

/// The deepest nesting of parentheses: enough for Horner's form of any degree.
const MAX_NESTING: usize = 1 << 16;

pub fn read_system(context: Context, text: &str, characteristic: Option<u64>) -> Result<System> {
    let mut lexer = Lexer::new(text);
    let names = read_names(&mut lexer)?;
    let written = read_characteristic(&mut lexer, characteristic.is_none())?;
    let mut system = System::new(names, characteristic.unwrap_or(written))?;
    let polynomials = Parser::new(context, lexer, &system, text.len())?.list()?;
    system.polynomials = polynomials;
    Ok(system)
}

pub fn read_polynomial(context: Context, text: &str, system: &System) -> Result<Sum> {
    let mut parser = Parser::new(context, Lexer::new(text), system, text.len())?;
    let polynomial = parser.equation()?;
    if parser.lexer.token.kind != Kind::End {
        return Err(parser.lexer.expected("an operator or the end of the polynomial"));
    }
    Ok(polynomial)
}

fn closing_bracket(lexer: &mut Lexer) -> Option<char> {
    [('[', ']'), ('{', '}')].into_iter().find(|pair| lexer.take(pair.0)).map(|pair| pair.1)
}

fn read_names<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<&'a str>> {
    let closing = closing_bracket(lexer);
    let (mut names, mut seen) = (Vec::new(), HashSet::default());
    loop {
        let token = lexer.token;
        if token.kind != Kind::Name {
            return Err(lexer.expected("a variable name (the first line lists the variables)"));
        }
        if !seen.insert(token.text) {
            return Err(lexer.error(token, format!("the variable {} is declared twice", token.describe())));
        }
        if names.len() == MAX_VARIABLES {
            return Err(
                lexer.locate(Error::too_large(format!("a system may have at most {MAX_VARIABLES} variables")), token)
            );
        }
        names.push(lexer.advance().text);
        let separated = lexer.take(',') || lexer.take(';');
        if closing.is_some_and(|bracket| lexer.take(bracket)) || (closing.is_none() && lexer.token.starts_line) {
            return Ok(names);
        }
        if !separated && lexer.token.kind == Kind::End {
            return Ok(names);
        }
        if !separated {
            return Err(lexer
                .expected("a comma between variables (the first line lists them, the second has the characteristic)"));
        }
    }
}

fn read_characteristic(lexer: &mut Lexer, in_force: bool) -> Result<u64> {
    let token = lexer.advance();
    _ = lexer.take(',') || lexer.take(';');
    let alone = lexer.token.starts_line || lexer.token.kind == Kind::End;
    if token.kind != Kind::Number || !alone || !token.text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(lexer.error(token, "the second line must hold the characteristic alone: 0 or a prime"));
    }
    let characteristic = token.text.parse().unwrap_or(u64::MAX);
    if in_force {
        check_characteristic(characteristic).map_err(|error| lexer.locate(error, token))?;
    }
    Ok(characteristic)
}

/// A sum that is being read.
#[derive(Default)]
struct OpenSum<'a> {
    terms: Sum,
    /// The factors so far of its last term, and the operator that follows them.
    product: Option<(Sum, Token<'a>)>,
}

/// Where a factor begins, after its signs.
#[derive(Clone, Copy)]
struct FactorStart<'a> {
    token: Token<'a>,
    negative: bool,
}

struct Parser<'a> {
    context: Context<'a>,
    lexer: Lexer<'a>,
    length: usize,
    variables: HashMap<&'a str, u32>,
    expansion: Expansion<'a>,
    steps: usize,
    /// The bytes of the text and of all terms so far. The charge follows them now and then.
    held: usize,
    charge: Charge,
}

impl<'a> Parser<'a> {
    fn new(context: Context<'a>, lexer: Lexer<'a>, system: &'a System, length: usize) -> Result<Self> {
        context.enter(Stage::Reading)?;
        let variables = system.variables.iter().map(String::as_str).zip(0..).collect();
        let (expansion, charge) =
            (Expansion::for_text(context, system.characteristic, length), context.charge(length)?);
        Ok(Self { context, lexer, length, variables, expansion, steps: 0, held: length, charge })
    }

    fn step(&mut self, is_large: bool) -> Result<()> {
        self.steps += 1;
        if !is_large && !self.steps.is_multiple_of(256) {
            return Ok(());
        }
        self.charge.set(self.held)?;
        self.context.advance(self.lexer.token.start, Some(self.length))
    }

    fn hold(&mut self, terms: &[RationalTerm]) -> Result<()> {
        let bytes = sum_bytes(terms);
        self.held += bytes;
        self.step(bytes > 1 << 12)
    }

    /// Collects terms that were held, and leaves them to be held again.
    fn collect(&mut self, token: Token, terms: Sum) -> Result<Sum> {
        self.held -= sum_bytes(&terms).min(self.held);
        self.at(token, |expansion| expansion.collect(terms))
    }

    /// Whether the list opens with a parenthesis that holds a comma, and so is no part of a polynomial.
    fn list_in_parentheses(&mut self) -> Result<bool> {
        let (mut ahead, mut depth) = (self.lexer.clone(), 0);
        loop {
            self.step(false)?;
            match ahead.advance().kind {
                Kind::Symbol('(') if depth <= MAX_NESTING => depth += 1,
                Kind::Symbol(')') if depth > 1 => depth -= 1,
                Kind::Symbol(',') => return Ok(depth == 1),
                Kind::Symbol('(' | ')') | Kind::End => return Ok(false),
                _ if depth == 0 => return Ok(false),
                _ => {}
            }
        }
    }

    fn list(mut self) -> Result<Vec<Sum>> {
        let closing = if self.list_in_parentheses()? && self.lexer.take('(') {
            Some(')')
        } else {
            closing_bracket(&mut self.lexer)
        };
        let end = closing.map_or(Kind::End, Kind::Symbol);
        let mut polynomials = Vec::new();
        while polynomials.is_empty() || self.lexer.token.kind != end {
            polynomials.push(self.equation()?);
            if !self.lexer.take(',') && !self.lexer.take(';') && self.lexer.token.kind != end {
                let wanted = closing
                    .map_or("an operator or a comma".into(), |bracket| format!("an operator, a comma or `{bracket}`"));
                return Err(self.lexer.expected(&wanted));
            }
        }
        self.lexer.advance();
        _ = self.lexer.take(';') || self.lexer.take(':') || self.lexer.take(',');
        if self.lexer.token.kind != Kind::End {
            return Err(self.lexer.expected("nothing after the closing bracket"));
        }
        Ok(polynomials)
    }

    /// Runs an arithmetic step, and blames its failure on `token`.
    fn at<T>(&mut self, token: Token, step: impl FnOnce(&mut Expansion) -> Result<T>) -> Result<T> {
        step(&mut self.expansion).map_err(|error| match error.kind() {
            ErrorKind::Cancelled | ErrorKind::TimeLimit | ErrorKind::MemoryLimit => error,
            _ => self.lexer.locate(error, token),
        })
    }

    fn equation(&mut self) -> Result<Sum> {
        let start = self.lexer.token;
        let mut sum = self.sum()?;
        if self.lexer.take('=') {
            let mut right = self.sum()?;
            self.at(start, |expansion| expansion.negate(&mut right))?;
            sum.append(&mut right);
        }
        let polynomial = self.collect(start, sum)?;
        self.held += 3 * size_of::<Sum>();
        self.hold(&polynomial).map(|()| polynomial)
    }

    /// The sums around the one in hand wait in a list, so that deep nesting needs no room on the stack.
    fn sum(&mut self) -> Result<Sum> {
        let (mut open, mut enclosing) = (OpenSum::default(), Vec::new());
        loop {
            if open.product.is_none() {
                self.plain_terms(&mut open.terms)?;
            }
            let mut start = FactorStart { negative: self.signs(), token: self.lexer.token };
            if self.lexer.take('(') {
                if enclosing.len() == MAX_NESTING {
                    let error = Error::too_large(format!("parentheses may nest at most {MAX_NESTING} deep"));
                    return Err(self.lexer.locate(error, start.token));
                }
                enclosing.push((std::mem::take(&mut open), start));
                continue;
            }
            let mut atom = self.atom()?;
            while self.add_factor(&mut open, start, atom)? {
                let Some((outer, bracket)) = enclosing.pop() else { return Ok(open.terms) };
                if !self.lexer.take(')') {
                    return Err(self.lexer.expected("`)`"));
                }
                (atom, start) = (self.collect(bracket.token, std::mem::replace(&mut open, outer).terms)?, bracket);
            }
        }
    }

    fn plain_terms(&mut self, terms: &mut Sum) -> Result<()> {
        loop {
            let start = self.lexer.clone();
            let Some(term) = self.plain_term() else {
                self.lexer = start;
                return Ok(());
            };
            self.hold(std::slice::from_ref(&term))?;
            terms.push(term);
        }
    }

    /// A term such as `-12*x^2*y` that a sign follows, as most terms of a large input are.
    /// It gives up on all else, faults included, which `sum` then reads.
    fn plain_term(&mut self) -> Option<RationalTerm> {
        let (negative, mut size, mut powers) = (self.signs(), 1, Powers::new());
        let mut has_factor = true;
        if self.lexer.token.kind == Kind::Number {
            size = self.lexer.advance().text.parse::<u64>().ok()?;
            has_factor = self.lexer.take('*');
        }
        while has_factor {
            let variable =
                *self.variables.get(Some(self.lexer.advance()).filter(|token| token.kind == Kind::Name)?.text)?;
            let exponent = if self.lexer.take('^') { self.lexer.advance().text.parse::<u16>().ok()? } else { 1 };
            powers.push((variable, Some(exponent).filter(|&exponent| exponent > 0)?.into()));
            has_factor = self.lexer.take('*');
        }
        if !powers.is_sorted_by(|a, b| a.0 < b.0) {
            check_degree(degree(&powers)).ok()?;
            powers = monomial_product(&powers, &Vec::new());
        }
        let fits = matches!(self.lexer.token.kind, Kind::Symbol('+' | '-')) && check_degree(degree(&powers)).is_ok();
        fits.then(|| RationalTerm { powers, coefficient: self.expansion.word(negative, size) })
    }

    /// Adds the factor that a collected atom begins, and tells whether that ends the sum.
    fn add_factor(&mut self, open: &mut OpenSum<'a>, start: FactorStart, atom: Sum) -> Result<bool> {
        let mut product = self.power(start, atom)?;
        if let Some((earlier, operator)) = open.product.take() {
            self.held -= sum_bytes(&earlier).min(self.held);
            product = self.at(operator, |expansion| {
                let factor = if operator.kind == Kind::Symbol('/') { expansion.reciprocal(&product)? } else { product };
                expansion.mul(&earlier, &factor)
            })?;
        }
        self.hold(&product)?;
        let next = self.lexer.token;
        match next.kind {
            Kind::Symbol('*' | '/') => open.product = Some((product, self.lexer.advance())),
            Kind::Name | Kind::Number | Kind::Symbol('(') => {
                let missing =
                    if next.starts_line { "a comma or an operator" } else { "an operator such as `*`, or a comma," };
                return Err(self.lexer.error(next, format!("{missing} is missing before {}", next.describe())));
            }
            _ => open.terms.append(&mut product),
        }
        // A sign stays for the next term to read.
        Ok(!matches!(next.kind, Kind::Symbol('+' | '-' | '*' | '/')))
    }

    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Kind::Symbol(sign @ ('+' | '-')) = self.lexer.token.kind {
            negative ^= sign == '-';
            self.lexer.advance();
        }
        negative
    }

    fn power(&mut self, start: FactorStart, mut value: Sum) -> Result<Sum> {
        if self.lexer.token.kind == Kind::Symbol('^') {
            let (operator, (inverted, exponent)) = (self.lexer.advance(), self.exponent()?);
            value = self.at(operator, |expansion| {
                let base = if inverted { expansion.reciprocal(&value)? } else { value };
                expansion.pow(&base, exponent)
            })?;
        }
        if start.negative {
            self.at(start.token, |expansion| expansion.negate(&mut value))?;
        }
        Ok(value)
    }

    fn exponent(&mut self) -> Result<(bool, u64)> {
        let (bracketed, negative) = (self.lexer.take('('), self.signs());
        let token = self.lexer.token;
        if token.kind != Kind::Number || !token.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.lexer.expected("a whole number as the exponent"));
        }
        let exponent: u32 = token
            .text
            .parse()
            .map_err(|_| self.lexer.locate(Error::too_large("an exponent must be below 2^32"), token))?;
        self.lexer.advance();
        if bracketed && !self.lexer.take(')') {
            return Err(self.lexer.expected("`)`, since an exponent is a whole number"));
        }
        if self.lexer.token.kind == Kind::Symbol('^') {
            return Err(self.lexer.error(self.lexer.token, "a power of a power is ambiguous; add parentheses"));
        }
        Ok((negative && exponent > 0, exponent.into()))
    }

    /// A number or a variable. The result is collected.
    fn atom(&mut self) -> Result<Sum> {
        let token = self.lexer.token;
        match token.kind {
            Kind::Number => self.number(),
            Kind::Name => {
                let Some(&variable) = self.variables.get(self.lexer.advance().text) else {
                    return Err(self.lexer.error(token, format!("{} is not among the variables", token.describe())));
                };
                Ok(vec![RationalTerm { powers: vec![(variable, 1)], coefficient: Rational::ONE }])
            }
            _ => Err(self.lexer.expected("a number, a variable or `(`")),
        }
    }

    fn number(&mut self) -> Result<Sum> {
        let token = self.lexer.advance();
        let (mantissa, exponent) = token.text.split_once(['e', 'E']).unwrap_or((token.text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let comma = self.lexer.token;
        if comma.kind == Kind::Symbol(',') && comma.start == token.end() && whole.len() == token.text.len() {
            let mut ahead = self.lexer.clone();
            ahead.advance();
            if ahead.token.start == comma.end() && ahead.token.text.starts_with(|c: char| c.is_ascii_digit()) {
                let message = "a comma between digits is ambiguous: write a decimal point, or a space after a comma that ends a polynomial";
                return Err(self.lexer.error(comma, message));
            }
        }
        let exponent = exponent.replace('\u{2212}', "-").parse::<i32>().unwrap_or(i32::MAX);
        self.at(token, |expansion| {
            let number = expansion.number(&[whole, fraction].concat(), i64::from(exponent) - fraction.len() as i64)?;
            expansion.collect(number)
        })
    }
}
