//! The driver: a blueprint's outputs and derivatives over the integers.

use std::cmp::Reverse;
use std::fmt;
use std::sync::LazyLock;

use num_bigint::BigUint;
use num_traits::Zero;

use super::blueprint::Blueprint;
use super::choice::{Choice, Footprint};
use super::family::Family;
use super::instance::Request;
use super::integers::{Integers, Norms};
use super::member::Member;
use crate::runtime::{Error, Limits, Result, Run, Tuning};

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
        self.solve(Request { output: None, by: None }, inputs, &[])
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
        self.solve(Request { output: None, by: Some(with_respect_to) }, inputs, weights)
    }

    /// [`evaluate`](Self::evaluate), as if `output` were the only one.
    pub(crate) fn evaluate_output(&mut self, output: usize, inputs: &[&Integers]) -> Result<Integers> {
        Ok(self.solve(Request { output: Some(output), by: None }, inputs, &[])?.swap_remove(0))
    }

    /// [`gradient`](Self::gradient), as if `output` were the only one.
    pub(crate) fn gradient_of_output<const N: usize>(
        &mut self,
        output: usize,
        with_respect_to: [usize; N],
        inputs: &[&Integers],
        weights: &Integers,
    ) -> Result<[Integers; N]> {
        let request = Request { output: Some(output), by: Some(&with_respect_to) };
        let mut derivatives = self.solve(request, inputs, &[weights])?;
        Ok(std::array::from_fn(|number| std::mem::take(&mut derivatives[number])))
    }

    /// For a circuit without inputs, whether each entry of its outputs is zero in the first field.
    pub(crate) fn zeros_in_first_field(&mut self) -> Result<Vec<bool>> {
        self.choice.zeros(&|member| member.instance(&self.blueprint))
    }

    fn solve(
        &mut self,
        request: Request,
        inputs: &[&Integers],
        weights: &[&Integers],
    ) -> Result<Vec<Integers>> {
        let (_, instance) = self.choice.first(&|member| member.instance(&self.blueprint))?;
        check_arity(instance.arity(), request, inputs.len(), weights.len())?;
        let given = [inputs, weights].concat();
        let norms: Vec<_> = given.iter().map(|vector| vector.norms()).collect();
        let (of_inputs, of_weights) = norms.split_at(inputs.len());
        let bound = request.by.map_or_else(
            || self.blueprint.bound(of_inputs),
            |by| self.gradient_bound(by, of_inputs, of_weights),
        );
        loop {
            let build = |member: &Member| member.instance(&self.blueprint);
            if let Some(results) = self.choice.solve(&build, request, &given, &bound)? {
                return Ok(results);
            }
            if self.blueprint.is_multilinear() {
                return self.solve_in_parts(request, inputs, weights, &norms);
            }
            if !self.choice.call_reserves() {
                let (family, bits) = (self.choice.family.name(), bound.bits());
                return Err(Error::invalid(format!(
                    "the family {family} is too small for results of {bits} bits"
                )));
            }
        }
    }

    fn gradient_bound(&self, with_respect_to: &[usize], inputs: &[Norms], weights: &[Norms]) -> BigUint {
        let bound = |&by: &usize| {
            let mut inputs = inputs.to_vec();
            if self.blueprint.is_multilinear() {
                // The derivative does not depend on this input.
                inputs[by] = Norms::default();
            }
            self.blueprint.gradient_bound(by, &inputs, weights)
        };
        with_respect_to.iter().map(bound).max().unwrap_or_default()
    }

    /// Splits one vector in which the results are linear, and adds up the results for its parts.
    fn solve_in_parts(
        &mut self,
        request: Request,
        inputs: &[&Integers],
        weights: &[&Integers],
        norms: &[Norms],
    ) -> Result<Vec<Integers>> {
        // A derivative is linear in every input but its own, so each is split in its own way.
        if let Some(by @ [_, _, ..]) = request.by {
            let each =
                by.chunks(1).map(|one| self.solve(Request { by: Some(one), ..request }, inputs, weights));
            return Ok(each.collect::<Result<Vec<_>>>()?.concat());
        }
        // Results are linear in all the weights together, so one output's weights are separated from the rest.
        let mut weighted = (0..weights.len()).filter(|output| !norms[inputs.len() + output].total.is_zero());
        if let (Some(first), Some(_)) = (weighted.next(), weighted.next()) {
            let zeros: Vec<_> = weights.iter().map(|vector| Integers::from(vec![0; vector.len()])).collect();
            let (mut alone, mut rest) = (Vec::from_iter(&zeros), weights.to_vec());
            std::mem::swap(&mut alone[first], &mut rest[first]);
            return Ok(shift_and_add(
                &self.solve(request, inputs, &alone)?,
                0,
                &self.solve(request, inputs, &rest)?,
            ));
        }
        // The largest entries are split first. Among vectors of 0, 1 and -1, the sparsest takes the fewest splits.
        let splits =
            (0..norms.len()).filter(|&at| request.by != Some(&[at]) && norms[at].total > BigUint::ONE);
        let Some(vector) = splits.max_by_key(|&at| (&norms[at].largest, Reverse(&norms[at].total))) else {
            let family = self.choice.family.name();
            return Err(Error::invalid(format!(
                "the family {family} is too small even for single entries of 1 and -1"
            )));
        };
        let (mut given, bits) = ([inputs, weights].concat(), norms[vector].largest.bits() / 2);
        let parts = if bits == 0 { given[vector].split_support() } else { given[vector].split_digits(bits) };
        let [high, low] = parts.each_ref().map(|part| {
            given[vector] = part;
            self.solve(request, &given[..inputs.len()], &given[inputs.len()..])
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

/// Refuses a request that does not suit the circuit, before a blueprint's bound is asked about it.
fn check_arity(
    (inputs, outputs): (usize, usize),
    request: Request,
    given: usize,
    weights: usize,
) -> Result<()> {
    let cause = match request.by {
        _ if given != inputs => format!("the circuit has {inputs} inputs, not {given}"),
        Some(by) if by.iter().any(|&input| input >= inputs) => {
            format!("the circuit has only {inputs} inputs to differentiate by")
        }
        Some(_) if request.output.is_none() && weights != outputs => {
            format!("{weights} vectors of weights were given for {outputs} outputs")
        }
        _ => return Ok(()),
    };
    Err(Error::invalid(cause))
}

/// `high` · 2^`bits` + `low`, entry by entry.
fn shift_and_add(high: &[Integers], bits: u64, low: &[Integers]) -> Vec<Integers> {
    let vector = |(high, low): (&Integers, &Integers)| {
        high.iter().zip(low.iter()).map(|(high, low)| (high << bits) + low).collect()
    };
    high.iter().zip(low).map(vector).collect()
}
