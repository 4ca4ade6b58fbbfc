//! A blueprint's circuit over the rationals. It yields proven bounds, and exact results where no bound is known or holds.

use num_bigint::BigUint;
use num_rational::BigRational;

use super::blueprint::Blueprint;
use super::erased::{Erased, Operations, restore, restore_gate};
use super::instance::Request;
use super::integers::Integers;
use super::rational::Rational;
use crate::circuit::norms::Norms;
use crate::circuit::{Circuit, Graph};
use crate::runtime::{Error, Result, Run, scope};

/// A fraction of more bits than this is not spelt out in an error.
const SHOWN_BITS: u64 = 128;

pub(super) struct Exact(Graph<Rational>);

/// Runs `body` with the rationals as the stand-in field, which a user's gates need whenever they are applied.
fn enter<R>(body: impl FnOnce() -> R) -> R {
    scope::with::<&Operations, _>(const { &Operations::of::<Rational>() }, body)
}

impl Exact {
    pub(super) fn new(blueprint: &impl Blueprint) -> Result<Self> {
        enter(|| Self::restored(blueprint.build()?.graph()))
    }

    /// Apart from [`new`](Self::new), so that it is not compiled again with each blueprint.
    fn restored(circuit: &Graph<Erased>) -> Result<Self> {
        circuit.embed(restore, restore_gate).map(Self)
    }

    /// A bound on the results, if the gates show that they are integers. `norms` are those of the inputs and the weights.
    pub(super) fn bound(&self, request: Request, norms: &[Norms]) -> Result<Option<BigUint>> {
        enter(|| Ok(request.circuit(&self.0)?.bound(norms, Rational::magnitude)))
    }

    pub(super) fn rationals(&self, request: Request, run: &Run) -> Result<Vec<Vec<BigRational>>> {
        let results = enter(|| request.results(&self.0, run))?;
        Ok(results.into_iter().map(|vector| vector.into_iter().map(|entry| entry.0).collect()).collect())
    }

    pub(super) fn integers(&self, request: Request, run: &Run) -> Result<Vec<Integers>> {
        let integer = |number: usize, (index, entry): (usize, BigRational)| {
            if entry.is_integer() {
                return Ok(entry.into_raw().0);
            }
            let is_short = entry.numer().bits() + entry.denom().bits() <= SHOWN_BITS;
            let value = if is_short { entry.to_string() } else { "a fraction".to_owned() };
            let method = if request.by.is_some() { "gradient_rational" } else { "evaluate_rational" };
            Err(Error::invalid(format!(
                "entry {index} of result {number} is {value}, not an integer: use `{method}`"
            )))
        };
        let vectors = self.rationals(request, run)?.into_iter().enumerate();
        vectors
            .map(|(number, vector)| {
                vector.into_iter().enumerate().map(|entry| integer(number, entry)).collect()
            })
            .collect()
    }
}
