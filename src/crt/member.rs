//! A field of a family, with its type erased.

use std::any::{Any, TypeId};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::blueprint::Blueprint;
use super::erased::{Erased, Operations, restore, restore_gate};
use super::instance::Instance;
use crate::circuit::{Circuit, Graph};
use crate::field::ark::Goldilocks;
use crate::field::{Liftable, Ntt63, Ntt207, Ntt247, defaults};
use crate::kernel::{DrawnPrime, Prime};
use crate::runtime::Result;
use crate::runtime::scope::{self, Scope};

#[derive(Clone)]
pub(super) struct Member {
    pub(super) element_bytes: usize,
    type_id: TypeId,
    operations: &'static Operations,
    /// What was in scope when the field was added, such as a prime that is chosen at run time.
    scope: Scope,
    /// Turns a circuit over [`Erased`] into the same circuit over the field's own type.
    restore: fn(&Graph<Erased>) -> Result<Box<dyn Instance>>,
    /// Copies a circuit over the field's own type. Through this pointer, evaluating and differentiating are compiled once with the
    /// family, and not again with each blueprint.
    adopt: fn(&dyn Any) -> Option<Box<dyn Instance>>,
}

impl Member {
    pub(super) fn of<F: Liftable>() -> Self {
        Self {
            element_bytes: size_of::<F>().max(8),
            type_id: TypeId::of::<F>(),
            operations: const { &Operations::of::<F>() },
            scope: Scope::current(),
            restore: |circuit| Ok(Box::new(circuit.embed(restore::<F>, restore_gate)?)),
            adopt: |circuit| Some(Box::new(circuit.downcast_ref::<Graph<F>>()?.clone())),
        }
    }

    /// Number `index` of the primes that a family draws once its members are used.
    pub(super) fn drawn(index: usize) -> Self {
        DrawnPrime::with(Prime::nth(index), Self::of::<DrawnPrime>)
    }

    /// The same member, where elements hold memory outside themselves.
    pub(super) fn with_element_bytes(self, element_bytes: usize) -> Self {
        Self { element_bytes, ..self }
    }

    pub(super) fn name(&self) -> String {
        self.enter(self.operations.name)
    }

    pub(super) fn characteristic(&self) -> BigUint {
        self.enter(self.operations.characteristic)
    }

    pub(super) fn proven_order(&self) -> BigUint {
        self.enter(self.operations.proven_order)
    }

    /// The two-adicity, as far as products use it.
    pub(super) fn two_adicity(&self) -> u32 {
        self.enter(defaults::product_two_adicity::<Erased>)
    }

    /// The largest magnitude that this field alone can return, or 2^60 if that is less.
    pub(super) fn word_bound(&self) -> u64 {
        self.characteristic().to_u64().map_or(u64::MAX, |prime| prime.saturating_sub(1) / 2).min(1 << 60)
    }

    /// Runs `body` with this field in scope, as everything that touches its elements must be.
    pub(super) fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        self.scope.enter(|| scope::with(self.operations, body))
    }

    /// What an element takes while a circuit is built.
    pub(super) fn building_bytes(&self) -> usize {
        self.element_bytes
            + if is_compiled_for(self.type_id) { 0 } else { self.element_bytes + Erased::OVERHEAD }
    }

    /// The blueprint's circuit over this field.
    pub(super) fn instance(&self, blueprint: &impl Blueprint) -> Result<Box<dyn Instance>> {
        match self.type_id {
            id if id == TypeId::of::<Ntt63>() => self.over::<Ntt63>(blueprint),
            id if id == TypeId::of::<Ntt247>() => self.over::<Ntt247>(blueprint),
            id if id == TypeId::of::<Ntt207>() => self.over::<Ntt207>(blueprint),
            id if id == TypeId::of::<DrawnPrime>() => self.enter(|| self.over::<DrawnPrime>(blueprint)),
            id if id == TypeId::of::<Goldilocks>() => self.over::<Goldilocks>(blueprint),
            _ => self.enter(|| (self.restore)(blueprint.build::<Erased>()?.graph())),
        }
    }

    fn over<F: Liftable>(&self, blueprint: &impl Blueprint) -> Result<Box<dyn Instance>> {
        Ok((self.adopt)(blueprint.build::<F>()?.graph()).expect("`F` is this member's type"))
    }
}

/// Whether blueprints are compiled for the field itself. Its arithmetic is so quick that boxing the
/// elements would take most of the time.
fn is_compiled_for(field: TypeId) -> bool {
    [
        TypeId::of::<Ntt63>(),
        TypeId::of::<Ntt247>(),
        TypeId::of::<Ntt207>(),
        TypeId::of::<DrawnPrime>(),
        TypeId::of::<Goldilocks>(),
    ]
    .contains(&field)
}
