//! One field type that stands in for any other.
//!
//! A family has forgotten the types of its fields, and a blueprint is generic, so neither can be compiled for
//! the other. Both are compiled for [`Erased`] instead: a field as a table of its operations, and the
//! blueprint with `Erased` as its `F`. The table in scope says which field is meant.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::circuit::{LinearGate, Map};
use crate::field::{Field, Transform, ring_operators};
use crate::runtime::{Result, scope};

/// An element of the field whose [`Operations`] are in scope.
#[derive(Clone)]
pub(super) struct Erased(Arc<dyn Any + Send + Sync>);

/// The methods of one [`Field`], on erased elements.
pub(super) struct Operations {
    pub(super) name: fn() -> String,
    pub(super) characteristic: fn() -> BigUint,
    pub(super) proven_order: fn() -> BigUint,
    two_adicity: fn() -> u32,
    prefers_transforms: fn() -> bool,
    prime_field_basis: fn() -> Vec<Erased>,
    from_integer: fn(&BigInt) -> Erased,
    from_u64: fn(u64) -> Erased,
    large_order_element: fn(u32) -> Erased,
    root_of_unity: fn() -> Erased,
    add: fn(&Erased, &Erased) -> Erased,
    sub: fn(&Erased, &Erased) -> Erased,
    mul: fn(&Erased, &Erased) -> Erased,
    inverse: fn(&Erased) -> Option<Erased>,
    is_zero: fn(&Erased) -> bool,
    format: fn(&Erased, &mut fmt::Formatter<'_>) -> fmt::Result,
    transform: fn(&mut [Erased], Transform) -> Result<()>,
    multiply: fn(&[Erased], &[Erased]) -> Vec<Erased>,
    multiply_cyclic: fn(&[Erased], &[Erased], usize) -> Vec<Erased>,
}

impl Operations {
    pub(super) const fn of<F: Field>() -> Self {
        Self {
            name: F::name,
            characteristic: F::characteristic,
            proven_order: F::proven_order,
            two_adicity: F::two_adicity,
            prefers_transforms: F::prefers_transforms,
            prime_field_basis: || erase(&F::prime_field_basis()),
            from_integer: |value| Erased::new(F::from_integer(value)),
            from_u64: |value| Erased::new(F::from_u64(value)),
            large_order_element: |attempt| Erased::new(F::large_order_element(attempt)),
            root_of_unity: || Erased::new(F::root_of_unity()),
            add: |a, b| Erased::new(a.get::<F>() + b.get()),
            sub: |a, b| Erased::new(a.get::<F>() - b.get()),
            mul: |a, b| Erased::new(a.get::<F>() * b.get()),
            inverse: |a| a.get::<F>().inverse().map(Erased::new),
            is_zero: |a| a.get::<F>().is_zero(),
            format: |a, formatter| a.get::<F>().fmt(formatter),
            transform: |blocks, transform| {
                let mut restored = restore::<F>(blocks);
                F::transform(&mut restored, transform)?;
                blocks.iter_mut().zip(restored).for_each(|(entry, value)| *entry = Erased::new(value));
                Ok(())
            },
            multiply: |a, b| erase(&F::multiply(&restore(a), &restore(b))),
            multiply_cyclic: |a, b, len| erase(&F::multiply_cyclic(&restore(a), &restore(b), len)),
        }
    }
}

fn operations() -> &'static Operations {
    scope::required("the driver's field is not in scope on this thread")
}

impl Erased {
    /// What an element takes besides its value: the pointer, the counts of references, the allocator's header.
    pub(super) const OVERHEAD: usize = 48;

    fn new<F: Field>(value: F) -> Self {
        Self(Arc::new(value))
    }

    fn get<F: Field>(&self) -> F {
        self.0.downcast_ref::<F>().expect("a blueprint keeps no element from one `build` to the next").clone()
    }
}

fn erase<F: Field>(values: &[F]) -> Vec<Erased> {
    values.iter().cloned().map(Erased::new).collect()
}

pub(super) fn restore<F: Field>(values: &[Erased]) -> Vec<F> {
    values.iter().map(Erased::get).collect()
}

/// A user's gate over [`Erased`], as a map over the field itself.
pub(super) fn restore_gate<F: Field>(gate: Arc<dyn LinearGate<Erased>>) -> Result<Map<F>> {
    Ok(Box::new(move |transposed, input| {
        restore(&if transposed { gate.apply_transposed(&erase(input)) } else { gate.apply(&erase(input)) })
    }))
}

/// Implements each method of [`Field`] by the entry of that name in [`Operations`].
macro_rules! forward {
    ($(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        fn $method($($argument: $type),*) -> $result {
            (operations().$method)($($argument),*)
        }
    )*};
}

impl Field for Erased {
    forward! {
        fn name() -> String;
        fn characteristic() -> BigUint;
        fn proven_order() -> BigUint;
        fn two_adicity() -> u32;
        fn prefers_transforms() -> bool;
        fn prime_field_basis() -> Vec<Self>;
        fn from_integer(value: &BigInt) -> Self;
        fn from_u64(value: u64) -> Self;
        fn large_order_element(attempt: u32) -> Self;
        fn root_of_unity() -> Self;
        fn transform(blocks: &mut [Self], transform: Transform) -> Result<()>;
        fn multiply(a: &[Self], b: &[Self]) -> Vec<Self>;
        fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self>;
    }

    fn inverse(&self) -> Option<Self> {
        (operations().inverse)(self)
    }
}

ring_operators!([] Erased, |a, b|
    add: (operations().add)(&a, &b), sub: (operations().sub)(&a, &b), mul: (operations().mul)(&a, &b),
    zero: Self::from_u64(0), one: Self::from_u64(1), is_zero: (operations().is_zero)(a));

impl PartialEq for Erased {
    fn eq(&self, other: &Self) -> bool {
        (operations().sub)(self, other).is_zero()
    }
}

impl fmt::Debug for Erased {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (operations().format)(self, formatter)
    }
}
