//! The homogeneous equations as a straight-line program, whose nodes are sums of products or of multiples.
//!
//! A sum of products costs one reduction modulo `f`, however many it sums, and each distinct factor
//! costs transforms of its own. Several ways to factor the equations are tried, and the cheapest is kept.

use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer, One};
use crate::base::random::Random;
use crate::base::sort::Arrange;
use crate::lift::costs::Counts;
use crate::system::{Equations, IntegerTerm, Powers, degree_of, monomial_degree, monomial_split};
use smallvec::smallvec;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// Over nodes of earlier layers. The first nodes are `f`, the numerators, `f'` and `T·f'`.
pub enum Node {
    Given,
    Derivative,
    Shifted,
    /// `Σ factor·a·b`.
    Products(Vec<(i32, usize, usize)>),
    Multiples(Vec<(Integer, usize)>),
}

/// The node of `f`.
pub const F: usize = 0;

pub struct Program {
    pub variables: usize,
    pub nodes: Vec<Node>,
    /// Of the nodes after the first ones.
    pub layers: Vec<Range<usize>>,
    /// As many equations as variables, and then that which gives the form the value T.
    pub outputs: Vec<usize>,
    /// The other equations. A root of the outputs is a solution only if they vanish too.
    pub surplus: Vec<usize>,
}

type Polynomial = Vec<(Powers, Integer)>;

/// Up to this many small terms, multiplying a sum out costs less than transforming it.
const FEW_TERMS: usize = 3;
/// A larger factor of a product would take too many of the bits that the transforms have to spare.
const LARGEST_FACTOR: u32 = 16;
/// Horner's scheme recurses once for each degree.
const HORNER_DEGREE: u32 = 12;

/// How the terms of a polynomial are grouped by common factors.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    Variables,
    Powers,
    Halves,
}

#[derive(Clone, Copy)]
struct Scheme {
    grouping: Grouping,
    /// Up to this degree a cofactor is a sum of monomials, which other nodes can share.
    flat: u32,
}

const SCHEMES: [Scheme; 6] = [
    Scheme { grouping: Grouping::Variables, flat: 1 },
    Scheme { grouping: Grouping::Variables, flat: 2 },
    Scheme { grouping: Grouping::Variables, flat: 3 },
    Scheme { grouping: Grouping::Powers, flat: 2 },
    Scheme { grouping: Grouping::Powers, flat: 3 },
    Scheme { grouping: Grouping::Halves, flat: u32::MAX },
];

struct Compiler<'a> {
    context: Context<'a>,
    scheme: Scheme,
    /// The variable that makes the equations homogeneous.
    slope: u32,
    /// With their layers.
    nodes: Vec<(Node, usize)>,
    known: HashMap<Polynomial, usize>,
}

/// Takes out the power of a variable that lowers the terms' degrees the most, again and again. Its exponent is at most
/// `highest`, except that `slope` goes out as far as it can.
fn by_variables(mut terms: Polynomial, slope: u32, highest: u32) -> Vec<(Powers, Polynomial)> {
    let (mut groups, degree) = (Vec::new(), monomial_degree(&terms[0].0));
    while !terms.is_empty() {
        let mut gains: BTreeMap<(u32, u32), u32> = BTreeMap::new();
        for &(variable, exponent) in terms.iter().flat_map(|term| &term.0) {
            (1..=exponent.min(highest).min(degree - 1))
                .for_each(|own| *gains.entry((variable, own)).or_default() += own);
        }
        let best = gains.into_iter().max_by_key(|&((variable, _), gain)| (gain, variable != slope));
        let (variable, least) = best.expect("a term has a variable").0;
        let exponent = |powers: &Powers| powers.iter().find(|power| power.0 == variable).map(|power| power.1);
        let mut cofactor: Polynomial = terms.extract_if(.., |term| exponent(&term.0) >= Some(least)).collect();
        let most = if variable == slope { degree - 1 } else { least };
        let taken = cofactor.iter().filter_map(|term| exponent(&term.0)).fold(most, u32::min);
        for (powers, _) in &mut cofactor {
            powers.iter_mut().filter(|power| power.0 == variable).for_each(|power| power.1 -= taken);
            powers.retain(|power| power.1 > 0);
        }
        groups.push((smallvec![(variable, taken)], cofactor));
    }
    groups
}

/// Groups the terms by the first half of their monomials.
fn by_halves(terms: Polynomial) -> Vec<(Powers, Polynomial)> {
    let mut groups: BTreeMap<Powers, Polynomial> = BTreeMap::new();
    for (powers, coefficient) in terms {
        let (front, back) = monomial_split(&powers, monomial_degree(&powers) / 2);
        groups.entry(front).or_default().push((back, coefficient));
    }
    groups.into_iter().collect()
}

impl Node {
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Products(terms) => terms.iter().flat_map(|term| [term.1, term.2]).collect(),
            Self::Multiples(terms) => terms.iter().map(|term| term.1).collect(),
            _ => Vec::new(),
        }
    }
}

impl Compiler<'_> {
    fn push(&mut self, node: Node) -> usize {
        let layer = 1 + node.operands().into_iter().map(|operand| self.nodes[operand].1).max().unwrap_or(0);
        self.nodes.push((node, layer));
        self.nodes.len() - 1
    }

    fn monomial(&mut self, powers: Powers) -> Result<usize> {
        self.node(vec![(powers, Integer::ONE)], false)
    }

    fn node(&mut self, polynomial: Polynomial, flat: bool) -> Result<usize> {
        if let Some(&known) = self.known.get(&polynomial) {
            return Ok(known);
        }
        self.context.check()?;
        let (degree, is_monomial) = (monomial_degree(&polynomial[0].0), polynomial.len() == 1 && polynomial[0].1 == 1);
        let node = if degree == 1 || (flat && !is_monomial) {
            let multiple = |term: &(Powers, Integer)| Ok((term.1.clone(), self.monomial(term.0.clone())?));
            Node::Multiples(polynomial.iter().map(multiple).collect::<Result<_>>()?)
        } else if self.scheme.grouping != Grouping::Halves && !is_monomial && degree <= HORNER_DEGREE {
            let highest = if self.scheme.grouping == Grouping::Powers { degree } else { 1 };
            self.products(by_variables(polynomial.clone(), self.slope, highest), degree)?
        } else {
            self.products(by_halves(polynomial.clone()), degree)?
        };
        let index = self.push(node);
        self.known.insert(polynomial, index);
        Ok(index)
    }

    /// The sum of monomials times their cofactors.
    fn products(&mut self, groups: Vec<(Powers, Polynomial)>, degree: u32) -> Result<Node> {
        let (mut products, mut constant, slope) = (Vec::new(), None, self.slope);
        let is_constant = |powers: &Powers| powers[0].0 == slope;
        for (factor, cofactor) in groups {
            let rest = monomial_degree(&cofactor[0].0);
            let is_small = cofactor.iter().all(|term| *term.1.unsigned_abs_ref() <= LARGEST_FACTOR);
            let is_flat = rest <= self.scheme.flat;
            if is_small && cofactor.len() <= if is_flat { FEW_TERMS } else { 1 } {
                let factor = self.monomial(factor)?;
                for (powers, coefficient) in cofactor {
                    products.push((i32::try_from(&coefficient).unwrap_or_default(), factor, self.monomial(powers)?));
                }
            } else if is_constant(&factor) && cofactor.iter().all(|term| is_constant(&term.0)) {
                constant = Some((cofactor[0].1.clone(), self.monomial(smallvec![(slope, degree)])?));
            } else {
                let is_flat = is_flat || cofactor.len() == 1;
                products.push((1, self.monomial(factor)?, self.node(cofactor, is_flat)?));
            }
        }
        let Some(constant) = constant else { return Ok(Node::Products(products)) };
        let others = (!products.is_empty()).then(|| (Integer::ONE, self.push(Node::Products(products))));
        Ok(Node::Multiples(others.into_iter().chain([constant]).collect()))
    }

    /// Renumbers the nodes by layers.
    fn finish(self, variables: usize, mut outputs: Vec<usize>, mut surplus: Vec<usize>) -> Program {
        let mut nodes: Vec<(usize, (Node, usize))> = self.nodes.into_iter().enumerate().collect();
        nodes.arrange_by_key(|(index, (_, layer))| (*layer, *index));
        let (mut places, mut layers, mut start) = (vec![0; nodes.len()], Vec::new(), 0);
        nodes.iter().enumerate().for_each(|(place, node)| places[node.0] = place);
        for layer in nodes.chunk_by(|a, b| a.1.1 == b.1.1) {
            layers.extend((start > 0).then_some(start..start + layer.len()));
            start += layer.len();
        }
        let mut nodes: Vec<Node> = nodes.into_iter().map(|node| node.1.0).collect();
        for node in &mut nodes {
            match node {
                Node::Products(terms) => terms.iter_mut().for_each(|(_, a, b)| (*a, *b) = (places[*a], places[*b])),
                Node::Multiples(terms) => terms.iter_mut().for_each(|term| term.1 = places[term.1]),
                _ => {}
            }
        }
        outputs.iter_mut().chain(&mut surplus).for_each(|node| *node = places[*node]);
        Program { variables, nodes, layers, outputs, surplus }
    }
}

impl Program {
    /// For this form, and an `f` of this degree. There must be no fewer equations than variables, and no constant one.
    /// Surplus equations are mixed into the others at random, which keeps simple solutions simple.
    pub fn new(
        context: Context,
        equations: &Equations,
        form: &[Integer],
        degree: usize,
        random: &mut Random,
    ) -> Result<Self> {
        let slope = equations.variables as u32;
        let homogeneous = |terms: &Vec<IntegerTerm>| -> Polynomial {
            let degree = degree_of(terms);
            let missing = |own: u32| (own < degree).then_some((slope, degree - own));
            let powers = |term: &IntegerTerm| term.powers.iter().copied().chain(missing(term.degree())).collect();
            terms.iter().map(|term| (powers(term), term.coefficient.clone())).collect()
        };
        let polynomials: Vec<Polynomial> = equations.polynomials.iter().map(homogeneous).collect();
        let highest = polynomials.iter().map(|terms| monomial_degree(&terms[0].0)).max().unwrap_or(0);
        let mut programs = Vec::new();
        for scheme in SCHEMES.into_iter().filter(|scheme| scheme.grouping == Grouping::Halves || scheme.flat < highest)
        {
            programs.push(Self::compile(context, scheme, &polynomials, form, degree, random)?);
        }
        Ok(programs.into_iter().min_by_key(|program| program.counts().work()).expect("halving serves always"))
    }

    fn compile(
        context: Context,
        scheme: Scheme,
        polynomials: &[Polynomial],
        form: &[Integer],
        degree: usize,
        random: &mut Random,
    ) -> Result<Self> {
        let n = form.len();
        let known =
            (0..=n).map(|variable| (vec![(smallvec![(variable as u32, 1)], Integer::ONE)], 1 + variable)).collect();
        let nodes =
            (0..=n).map(|_| Node::Given).chain([Node::Derivative, Node::Shifted]).map(|node| (node, 0)).collect();
        let mut compiler = Compiler { context, scheme, slope: n as u32, nodes, known };
        let mut outputs: Vec<usize> =
            polynomials.iter().map(|terms| compiler.node(terms.clone(), false)).collect::<Result<_>>()?;
        let surplus = outputs.split_off(n);
        for output in outputs.iter_mut().filter(|output| !surplus.is_empty() || **output <= n) {
            let mixed = surplus.iter().map(|&node| (Integer::from(random.signed(1 << 24)), node));
            *output = compiler.push(Node::Multiples(mixed.chain([(Integer::ONE, *output)]).collect()));
        }
        // The numerator of T is `T·f' - δ·f`.
        let parameter = [(-Integer::ONE, n + 2), (Integer::from(degree), F)];
        outputs.push(compiler.push(Node::Multiples(form.iter().cloned().zip(1..).chain(parameter).collect())));
        Ok(compiler.finish(n, outputs, surplus))
    }

    /// The node of `f'`.
    pub fn slope(&self) -> usize {
        self.variables + 1
    }

    /// For each node, whether a product has it as a factor. The reductions have `f`.
    pub fn factors(&self) -> Vec<bool> {
        let mut factors: Vec<bool> = (0..self.nodes.len()).map(|node| node == F).collect();
        let sums = self.nodes.iter().filter(|node| matches!(node, Node::Products(_)));
        sums.flat_map(Node::operands).for_each(|node| factors[node] = true);
        factors
    }

    pub fn counts(&self) -> Counts {
        let factors = self.factors().into_iter().filter(|&is_factor| is_factor).count();
        let mut counts = Counts { variables: self.variables, factors, ..Counts::default() };
        for node in &self.nodes {
            match node {
                Node::Products(terms) => {
                    counts.reductions += 1;
                    counts.products += terms.iter().map(|term| if term.1 == term.2 { 1 } else { 2 }).sum::<usize>();
                }
                Node::Multiples(terms) => {
                    counts.multiples += 2 + terms.iter().map(|term| 1 + integer::bits(&term.0) / 30).sum::<usize>();
                }
                _ => {}
            }
        }
        counts
    }
}
