//! The transform of an integer polynomial modulo each of several primes.

use std::fmt;
use std::sync::Arc;

use super::basis::Basis;
use super::integers::Integers;
use crate::kernel::{Backend, Direction, Prime, Rows};

/// What a field without roots of unity has in place of a polynomial's transform. Sums of products of these are
/// exact, up to the number of terms that the primes were chosen for.
#[derive(Clone)]
pub(crate) struct LiftedSpectrum {
    pub(super) basis: Arc<Basis>,
    /// The transform modulo each of the first primes of the basis.
    pub(super) rows: Rows,
}

impl LiftedSpectrum {
    /// Of length `len`, modulo `count` primes.
    pub(super) fn new(integers: Integers, count: usize, len: usize) -> Self {
        let mut rows = Rows::new(count, len);
        for (number, member) in integers.basis.members[..count].iter().enumerate() {
            integers.reduce(member, rows.row_mut(number));
            member.prime.transform(Backend::active(), rows.row_mut(number), len, false, Direction::Forward);
        }
        Self { basis: integers.basis, rows }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Shortens this spectrum to that of the remainder modulo X^len - 1. `len` is a power of two, at most the old length.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.rows.truncate(len);
    }

    /// `self *= other`.
    pub(crate) fn mul(&mut self, other: &Self) {
        self.update(|prime, number, row| prime.arithmetic().mul(row, other.rows.row(number)));
    }

    /// `self += a * b`.
    pub(crate) fn mul_add(&mut self, a: &Self, b: &Self) {
        self.update(|prime, number, row| {
            prime.arithmetic().mul_add(row, a.rows.row(number), b.rows.row(number))
        });
    }

    /// The coefficients modulo each prime.
    pub(super) fn into_residues(mut self) -> (Arc<Basis>, Rows) {
        self.update(|prime, _, row| {
            prime.transform(Backend::active(), row, row.len(), false, Direction::Inverse)
        });
        (self.basis, self.rows)
    }

    fn update(&mut self, change: impl Fn(&Prime, usize, &mut [u64])) {
        for (number, member) in self.basis.members[..self.rows.count()].iter().enumerate() {
            change(&member.prime, number, self.rows.row_mut(number));
        }
    }
}

impl fmt::Debug for LiftedSpectrum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.fmt(formatter)
    }
}
