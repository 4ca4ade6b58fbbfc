//! A blueprint as a trait object, so that the driver's logic is compiled once for all blueprints.

use num_bigint::BigUint;
use num_traits::Zero;

use super::blueprint::Blueprint;
use super::exact::Exact;
use super::instance::{Instance, Request};
use super::member::Member;
use crate::circuit::norms::Norms;
use crate::runtime::{Error, Result, scope};

pub(super) trait Plan {
    fn instance(&self, member: &Member) -> Result<Box<dyn Instance>>;

    fn exact(&self) -> Result<Exact>;

    /// Whether the blueprint has a bound of its own. `inputs` are norms that suit it.
    fn claims_bound(&self, inputs: &[Norms]) -> bool;

    /// The blueprint's own bound on the results. `norms` are those of the inputs, and then of the weights.
    fn claimed_bound(&self, request: Request, norms: &[Norms]) -> BigUint;

    fn claims_multilinear(&self) -> bool;
}

impl<B: Blueprint> Plan for B {
    fn instance(&self, member: &Member) -> Result<Box<dyn Instance>> {
        scope::unless_missing(|| member.instance(self)).unwrap_or_else(|| Err(out_of_scope()))
    }

    fn exact(&self) -> Result<Exact> {
        scope::unless_missing(|| Exact::new(self)).unwrap_or_else(|| Err(out_of_scope()))
    }

    fn claims_bound(&self, inputs: &[Norms]) -> bool {
        // A true bound may be 0 because an input is.
        let larger = |norms: &Norms| Norms { largest: &norms.largest + 1u8, total: &norms.total + 1u8 };
        !self.bound(inputs).is_zero() || !self.bound(&Vec::from_iter(inputs.iter().map(larger))).is_zero()
    }

    fn claimed_bound(&self, request: Request, norms: &[Norms]) -> BigUint {
        let (inputs, weights) = norms.split_at(request.inputs.len());
        let Some(by) = request.by else { return self.bound(inputs) };
        let bound = |&by: &usize| {
            if !self.is_multilinear() {
                return self.gradient_bound(by, inputs, weights);
            }
            // The derivative does not depend on this input.
            let mut inputs = inputs.to_vec();
            inputs[by] = Norms::default();
            self.gradient_bound(by, &inputs, weights)
        };
        by.iter().map(bound).max().unwrap_or_default()
    }

    fn claims_multilinear(&self) -> bool {
        self.is_multilinear()
    }
}

fn out_of_scope() -> Error {
    Error::invalid(
        "the blueprint uses a field on a thread where that is not in scope: call `Scope::current()` in `build`, and \
         `enter` that scope on each thread of your own",
    )
}
