//! The driver: a blueprint's outputs and derivatives over the integers.

use std::cmp::Reverse;
use std::fmt;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::blueprint::Blueprint;
use super::choice::{Choice, Footprint};
use super::family::Family;
use super::instance::Request;
use super::integers::{Integers, Norms};
use super::member::Member;
use crate::runtime::{Error, Limits, Result, Run, Tuning, ensure};

/// Evaluates and differentiates a [`Blueprint`] over the integers. The [module's page](super) has an example.
///
/// The circuit is built once in each field that the results so far have needed, and kept for later calls.
pub struct Driver<'a, B> {
    pub(crate) blueprint: B,
    choice: Choice<'a>,
}

impl<'a, B: Blueprint> Driver<'a, B> {
    /// A driver that draws on `family`. Nothing is built yet.
    pub fn new(blueprint: B, family: &'a Family) -> Self {
        static UNLIMITED: LazyLock<Run> =
            LazyLock::new(|| Run::new(Limits { memory: u64::MAX, terms: u64::MAX }, Tuning::default(), None));
        Self::within(blueprint, family, &UNLIMITED, Footprint::default())
    }

    /// A driver that counts its work towards `run`, and keeps to its limits.
    pub(crate) fn within(blueprint: B, family: &'a Family, run: &'a Run, footprint: Footprint) -> Self {
        Self { blueprint, choice: Choice::new(family, run, footprint) }
    }

    /// The exact outputs. An input that no output depends on may be left empty.
    ///
    /// # Errors
    /// - [`Error::InvalidInput`] for the wrong number or length of inputs, or if the bound is beyond the
    ///   family and the circuit is not [multilinear](Blueprint::is_multilinear).
    /// - [`Error::FieldTooSmall`] or [`Error::DivisionByZero`] if every field fails in that way.
    /// - Any other error of [`Blueprint::build`].
    pub fn evaluate(&mut self, inputs: &[&Integers]) -> Result<Vec<Integers>> {
        self.solve(Request { output: None, by: None, inputs, weights: &[] })
    }

    /// The exact partial derivatives of Σ weight · output, by each input that is named in `with_respect_to`.
    /// There is a vector of `weights` for each output.
    ///
    /// In each field this is [`weighted_sum`](crate::circuit::Differentiable::weighted_sum) and then
    /// [`gradient`](crate::circuit::Differentiable::gradient). An input that the derivatives do not depend
    /// on may be left empty.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), and an unknown input in `with_respect_to`.
    pub fn gradient(
        &mut self,
        with_respect_to: &[usize],
        inputs: &[&Integers],
        weights: &[&Integers],
    ) -> Result<Vec<Integers>> {
        self.solve(Request { output: None, by: Some(with_respect_to), inputs, weights })
    }

    /// [`evaluate`](Self::evaluate), as if `output` were the only one.
    pub(crate) fn evaluate_output(&mut self, output: usize, inputs: &[&Integers]) -> Result<Integers> {
        Ok(self.solve(Request { output: Some(output), by: None, inputs, weights: &[] })?.swap_remove(0))
    }

    /// [`gradient`](Self::gradient), as if `output` were the only one.
    pub(crate) fn gradient_of_output<const N: usize>(
        &mut self,
        output: usize,
        with_respect_to: [usize; N],
        inputs: &[&Integers],
        weights: &Integers,
    ) -> Result<[Integers; N]> {
        let request =
            Request { output: Some(output), by: Some(&with_respect_to), inputs, weights: &[weights] };
        let mut derivatives = self.solve(request)?;
        Ok(std::array::from_fn(|number| std::mem::take(&mut derivatives[number])))
    }

    /// For a circuit without inputs, whether each entry of its outputs is zero in the first field.
    pub(crate) fn zeros_in_first_field(&mut self) -> Result<Vec<bool>> {
        self.choice.zeros(&|member| member.instance(&self.blueprint))
    }

    fn solve(&mut self, request: Request) -> Result<Vec<Integers>> {
        let build = |member: &Member| member.instance(&self.blueprint);
        self.choice.first(&build)?.1.check(request)?;
        let norms: Vec<_> = request.inputs.iter().chain(request.weights).map(|each| each.norms()).collect();
        let (inputs, weights) = norms.split_at(request.inputs.len());
        let bound = match request.by {
            None => self.blueprint.bound(inputs),
            Some(by) => {
                by.iter().map(|&by| self.gradient_bound(by, inputs, weights)).max().unwrap_or_default()
            }
        };
        loop {
            if let Some(results) = self.choice.solve(&build, request, &bound)? {
                return Ok(results);
            }
            if self.blueprint.is_multilinear() {
                return self.solve_in_parts(request, &norms);
            }
            let (name, bits) = (self.choice.family.name(), bound.bits());
            ensure!(self.choice.call_reserves(), "the family {name} is too small for results of {bits} bits");
        }
    }

    fn gradient_bound(&self, by: usize, inputs: &[Norms], weights: &[Norms]) -> BigUint {
        let mut inputs = inputs.to_vec();
        if self.blueprint.is_multilinear() {
            // The derivative does not depend on this input.
            inputs[by] = Norms::default();
        }
        self.blueprint.gradient_bound(by, &inputs, weights)
    }

    /// Splits one vector in which the results are linear, and adds up the results for its parts. `norms` are
    /// those of the inputs, and then of the weights.
    fn solve_in_parts(&mut self, request: Request, norms: &[Norms]) -> Result<Vec<Integers>> {
        let Request { by, inputs, weights, .. } = request;
        // A derivative is linear in every input but its own, so each is split in its own way.
        if let Some(by @ [_, _, ..]) = by {
            let each = by.chunks(1).map(|one| self.solve(Request { by: Some(one), ..request }));
            return Ok(each.collect::<Result<Vec<_>>>()?.concat());
        }
        // Results are linear in all the weights together, so one output's weights are separated from the rest.
        let mut weighted = (0..weights.len()).filter(|output| !norms[inputs.len() + output].total.is_zero());
        if let (Some(first), Some(_)) = (weighted.next(), weighted.next()) {
            let zeros: Vec<_> = weights.iter().map(|vector| Integers::from(vec![0; vector.len()])).collect();
            let (mut alone, mut rest) = (Vec::from_iter(&zeros), weights.to_vec());
            std::mem::swap(&mut alone[first], &mut rest[first]);
            let [alone, rest] = [&alone, &rest].map(|weights| self.solve(Request { weights, ..request }));
            return Ok(shift_and_add(&alone?, 0, &rest?));
        }
        // The largest entries are split first. Among vectors of 0, 1 and -1, the sparsest takes the fewest splits.
        let splits = (0..norms.len()).filter(|&at| by != Some(&[at]) && norms[at].total > BigUint::ONE);
        let too_small =
            format!("the family {} is too small even for inputs of 1 and -1", self.choice.family.name());
        let vector = splits.max_by_key(|&at| (&norms[at].largest, Reverse(&norms[at].total)));
        let vector = vector.ok_or(Error::invalid(too_small))?;
        let (mut given, bits) = ([inputs, weights].concat(), norms[vector].largest.bits() / 2);
        let parts = if bits == 0 { given[vector].split_support() } else { given[vector].split_digits(bits) };
        let [high, low] = parts.each_ref().map(|part| {
            given[vector] = part;
            let (inputs, weights) = given.split_at(inputs.len());
            self.solve(Request { inputs, weights, ..request })
        });
        Ok(shift_and_add(&high?, bits, &low?))
    }
}

/// Names the family and the fields in use, as in `over ntt [F(63*2^44+1)]`.
impl<B> fmt::Display for Driver<'_, B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.choice.describe())
    }
}

/// `high` · 2^`bits` + `low`, entry by entry.
fn shift_and_add(high: &[Integers], bits: u64, low: &[Integers]) -> Vec<Integers> {
    let entry = |(high, low): (BigInt, BigInt)| (high << bits) + low;
    high.iter().zip(low).map(|(high, low)| high.iter().zip(low.iter()).map(entry).collect()).collect()
}
