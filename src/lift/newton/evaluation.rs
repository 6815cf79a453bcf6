//! Runs the program in `(Z/p^k)[T]/(f)`, for its values and for its derivative in a direction.

use super::program::Program;
use crate::arith::padic::{Element, Modulus, Padic, Part, Size, Spectrum, Sum};
use crate::base::context::Context;
use crate::base::error::Result;

/// The program, with its numbers as digits.
pub struct Evaluator<'a> {
    program: &'a Program,
    layers: Vec<Vec<usize>>,
    coefficients: Vec<Vec<Vec<i32>>>,
    constants: Vec<Vec<i32>>,
}

/// An element for each node, with spectra made when a product first needs them.
pub struct Operands<'a> {
    parts: Vec<Part<'a>>,
    spectra: Vec<Option<Spectrum>>,
}

impl<'a> Operands<'a> {
    pub fn new(values: &'a [Element], precision: usize) -> Self {
        Self {
            parts: values.iter().map(|value| value.low(precision)).collect(),
            spectra: values.iter().map(|_| None).collect(),
        }
    }
}

fn ensure_spectra(
    context: Context,
    modulus: &Modulus,
    spectra: &mut [Option<Spectrum>],
    needed: Vec<(usize, Part)>,
    size: Size,
) -> Result<()> {
    let missing =
        |entry: &(usize, Part)| spectra[entry.0].as_ref().is_none_or(|spectrum| spectrum.size.rows < size.rows);
    let (nodes, parts): (Vec<usize>, Vec<Part>) = needed.into_iter().filter(missing).unzip();
    nodes.iter().for_each(|&node| spectra[node] = None);
    nodes
        .into_iter()
        .zip(modulus.spectra(context, &parts, size)?)
        .for_each(|(node, spectrum)| spectra[node] = Some(spectrum));
    Ok(())
}

fn made<T>(slot: &Option<T>) -> &T {
    slot.as_ref().expect("a node comes after its inputs")
}

impl<'a> Evaluator<'a> {
    pub fn new(padic: &Padic, program: &'a Program) -> Self {
        let mut layers = vec![Vec::new(); program.nodes.iter().map(|node| node.layer).max().unwrap_or(0)];
        for (index, node) in program.nodes.iter().enumerate().filter(|node| node.1.layer > 0) {
            layers[node.layer - 1].push(index);
        }
        let coefficients = program
            .nodes
            .iter()
            .map(|node| node.linear.iter().map(|term| padic.digits_of(&term.0)).collect())
            .collect();
        Self {
            program,
            layers,
            coefficients,
            constants: program.nodes.iter().map(|node| padic.digits_of(&node.constant)).collect(),
        }
    }

    pub fn outputs(&self) -> &[usize] {
        &self.program.outputs
    }

    /// The value of every node.
    pub fn values(&self, context: Context, modulus: &Modulus, point: &[Element]) -> Result<Vec<Element>> {
        let inputs = point.iter().map(|x| x.all().to_element(context, x.precision())).collect::<Result<_>>()?;
        self.run(context, modulus, inputs, None)
    }

    /// The Jacobian matrix times `direction`, at the point where the nodes have the given values.
    pub fn derivative(
        &self,
        context: Context,
        modulus: &Modulus,
        values: &mut Operands,
        direction: &[Part],
    ) -> Result<Vec<Element>> {
        let inputs = direction.iter().map(|x| x.to_element(context, x.precision())).collect::<Result<_>>()?;
        let nodes = self.run(context, modulus, inputs, Some(values))?;
        self.outputs().iter().map(|&output| nodes[output].all().to_element(context, modulus.precision)).collect()
    }

    fn run(
        &self,
        context: Context,
        modulus: &Modulus,
        inputs: Vec<Element>,
        mut values: Option<&mut Operands>,
    ) -> Result<Vec<Element>> {
        let (padic, nodes) = (modulus.padic, &self.program.nodes);
        let mut results: Vec<Option<Element>> = inputs.into_iter().map(Some).collect();
        results.resize_with(nodes.len(), || None);
        let mut spectra: Vec<Option<Spectrum>> = nodes.iter().map(|_| None).collect();
        for (depth, layer) in self.layers.iter().enumerate() {
            let products = || layer.iter().flat_map(|&node| &nodes[node].products);
            let mut factors: Vec<usize> = products().flat_map(|product| [product.1, product.2]).collect();
            factors.sort_unstable();
            factors.dedup();

            let own = |node: usize| made(&results[node]).precision();
            let other = |node: usize| values.as_ref().map_or(own(node), |values| values.parts[node].precision());
            let size = modulus
                .size(products().map(|&(_, a, b)| (own(a) + other(b)).max(other(a) + own(b))).max().unwrap_or(0));
            ensure_spectra(
                context,
                modulus,
                &mut spectra,
                factors.iter().map(|&node| (node, made(&results[node]).all())).collect(),
                size,
            )?;
            if let Some(Operands { parts, spectra }) = &mut values {
                ensure_spectra(
                    context,
                    modulus,
                    spectra,
                    factors.iter().map(|&node| (node, parts[node].clone())).collect(),
                    size,
                )?;
            }

            let sum = |&node: &usize| -> Sum {
                let terms = nodes[node].products.iter();
                let Some(values) = &values else {
                    return terms.map(|&(c, a, b)| (c, made(&spectra[a]), made(&spectra[b]))).collect();
                };
                terms
                    .flat_map(|&(c, a, b)| {
                        [(a, b), (b, a)].map(|(a, b)| (c, made(&spectra[a]), made(&values.spectra[b])))
                    })
                    .collect()
            };
            let sums: Vec<Sum> = layer.iter().map(sum).filter(|sum| !sum.is_empty()).collect();
            let mut reduced = modulus.sums(context, &sums, size)?.into_iter();
            let starts: Vec<_> = layer
                .iter()
                .map(|&node| (node, if nodes[node].products.is_empty() { None } else { reduced.next() }))
                .collect();

            let work = 16
                * modulus.degree
                * modulus.precision
                * layer.iter().map(|&node| nodes[node].linear.len()).sum::<usize>();
            let with_constants = values.is_none();
            let finished = context.map(work, starts, |context, (node, start)| {
                let mut value = start.map_or_else(|| Element::zeros(context, modulus.precision, modulus.degree), Ok)?;
                let terms = self.coefficients[node].iter().zip(&nodes[node].linear);
                padic.accumulate_multiples(
                    &mut value,
                    terms.map(|(digits, term)| (&digits[..], made(&results[term.1]).all())),
                );
                if with_constants {
                    padic.add_to_coefficient(&mut value, 0, &self.constants[node]);
                }
                context.check()?;
                Ok(value)
            })?;
            layer.iter().zip(finished).for_each(|(&node, value)| results[node] = Some(value));

            let later = self.layers[depth + 1..].iter().flatten().flat_map(|&node| &nodes[node].products);
            let still_needed: std::collections::HashSet<usize> =
                later.flat_map(|product| [product.1, product.2]).collect();
            factors.into_iter().filter(|node| !still_needed.contains(node)).for_each(|node| spectra[node] = None);
        }
        Ok(results.into_iter().flatten().collect())
    }
}
