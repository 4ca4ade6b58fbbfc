//! Cheng's fields with the prime chosen at run time, so that the CRT driver can pick it from the input.

use std::sync::LazyLock;

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::element::{self, Element, cheng_field};
use super::extension::{Extension, SCRATCH};
use crate::field::{Field, Liftable, ring_operators};
use crate::kernel::is_prime;
use crate::runtime::scope;

/// The primes on offer. The last gives an order above any span, since keys have at most 254 bits.
const PRIMES: std::ops::RangeInclusive<u16> = 23..=257;

/// Elements of the first four fields, which serve most inputs, need no heap.
const INLINE: usize = 36;

/// An element of the field that is in scope. Only the driver makes these, and keeps each to its own field.
#[derive(PartialEq)]
pub(crate) struct RunTimeCheng(SmallVec<[u16; INLINE]>);

impl RunTimeCheng {
    /// Calls `visit` with each field in scope, by ascending prime, and with the bytes in one of its elements.
    pub(crate) fn each_field<T>(visit: impl Fn(usize) -> T) -> Vec<T> {
        static EXTENSIONS: LazyLock<Vec<Extension>> = LazyLock::new(|| {
            PRIMES.filter(|&p| is_prime(p.into())).map(|p| Extension::new(usize::from(p) - 1)).collect()
        });
        let bytes = |degree| size_of::<Self>() + if degree > INLINE { 2 * degree } else { 0 };
        EXTENSIONS.iter().map(|field| scope::with(field, || visit(bytes(field.degree())))).collect()
    }
}

// The derived one would copy the residues one at a time.
impl Clone for RunTimeCheng {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Element for RunTimeCheng {
    fn extension() -> &'static Extension {
        scope::required("the driver keeps a member's field in scope")
    }

    fn zeros() -> Self {
        Self(smallvec![0; Self::extension().degree()])
    }

    fn residues(&self) -> &[u16] {
        &self.0
    }

    fn residues_mut(&mut self) -> &mut [u16] {
        &mut self.0
    }
}

cheng_field!([] RunTimeCheng, scratch: &mut SmallVec::<[i16; 256]>::from_elem(0, SCRATCH * Self::extension().degree()));
