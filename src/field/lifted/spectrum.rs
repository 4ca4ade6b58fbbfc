//! The transform of an integer polynomial modulo each of several primes.

use std::fmt;
use std::sync::Arc;

use super::basis::{Basis, Member};
use super::integers::Integers;
use crate::kernel::{Backend, Direction, zero_words};

/// What a field without roots of unity has in place of a polynomial's transform. Sums of products of these are
/// exact, up to the number of terms that the primes were chosen for.
#[derive(Clone)]
pub(crate) struct LiftedSpectrum {
    basis: Arc<Basis>,
    /// One for each of the first primes.
    rows: Vec<Vec<u64>>,
}

impl LiftedSpectrum {
    /// Of length `len`, modulo `count` primes.
    pub(super) fn new(integers: Integers, count: usize, len: usize) -> Self {
        let row = |member: &Member| {
            let mut row = zero_words(len);
            integers.reduce(member, &mut row);
            member.prime.transform(Backend::active(), &mut row, len, false, Direction::Forward);
            row
        };
        Self { rows: integers.basis.members[..count].iter().map(row).collect(), basis: integers.basis }
    }

    pub(super) fn basis(&self) -> &Arc<Basis> {
        &self.basis
    }

    pub(super) fn count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.rows[0].len()
    }

    /// The spectrum of the remainder modulo X^len - 1, for a power of two that is no longer.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.rows.iter_mut().for_each(|row| row.truncate(len));
    }

    /// `self *= other`.
    pub(crate) fn mul(&mut self, other: &Self) {
        for ((member, row), other) in self.basis.members.iter().zip(&mut self.rows).zip(&other.rows) {
            member.prime.arithmetic().mul(row, other);
        }
    }

    /// `self += a * b`.
    pub(crate) fn mul_add(&mut self, a: &Self, b: &Self) {
        for (number, (member, row)) in self.basis.members.iter().zip(&mut self.rows).enumerate() {
            member.prime.arithmetic().mul_add(row, &a.rows[number], &b.rows[number]);
        }
    }

    /// The coefficients modulo each prime.
    pub(super) fn into_residues(mut self) -> (Arc<Basis>, Vec<Vec<u64>>) {
        let len = self.len();
        for (member, row) in self.basis.members.iter().zip(&mut self.rows) {
            member.prime.transform(Backend::active(), row, len, false, Direction::Inverse);
        }
        (self.basis, self.rows)
    }
}

impl fmt::Debug for LiftedSpectrum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.fmt(formatter)
    }
}
