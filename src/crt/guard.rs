//! Checking results against the circuit's values in one more field, since a blueprint's bound is only a claim.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::Zero;

use super::choice::Choice;
use super::instance::{Instance, Request};
use super::member::Member;
use super::plan::Plan;
use crate::field::ark::{Bls381Scalar, Bn254Scalar, Goldilocks};
use crate::field::{Ntt207, Ntt247};
use crate::runtime::Run;

const FIELD_COUNT: usize = 5;

/// The quickest first. None of them is among the primes that a family draws.
static FIELDS: LazyLock<[Member; FIELD_COUNT]> = LazyLock::new(|| {
    [
        Member::of::<Ntt247>(),
        Member::of::<Ntt207>(),
        Member::of::<Goldilocks>(),
        Member::of::<Bn254Scalar>(),
        Member::of::<Bls381Scalar>(),
    ]
});

/// For each of the fields that has been tried, the circuit over it, if it could be built.
#[derive(Default)]
pub(super) struct Guard([Option<Option<Box<dyn Instance>>>; FIELD_COUNT]);

impl Guard {
    /// Whether the `results`, as numerators and denominators laid end to end, are right in a field that `choice` has not
    /// used. `None` if the circuit can be evaluated in no such field.
    pub(super) fn accepts(
        &mut self,
        (plan, choice): (&dyn Plan, &Choice),
        request: Request,
        results: &mut dyn Iterator<Item = (BigInt, BigInt)>,
        run: &Run,
    ) -> Option<bool> {
        let mut unused =
            FIELDS.iter().zip(&mut self.0).filter(|(field, _)| !choice.uses(&field.characteristic()));
        let (prime, residues) = unused.find_map(|(field, instance)| {
            let instance = instance.get_or_insert_with(|| plan.instance(field).ok()).as_ref()?;
            Some((
                BigInt::from(field.characteristic()),
                field.enter(|| instance.residues(request, run)).ok()?,
            ))
        })?;
        let mut pairs = residues.iter().flat_map(|vector| vector.iter()).zip(results);
        Some(pairs.all(|(residue, (above, below))| ((residue * below - above) % &prime).is_zero()))
    }
}
