//! The way from a field's elements to integers and back. What happens in between is not generic.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use super::basis::{Basis, CHUNK};
use super::integers::Integers;
use super::spectrum::LiftedSpectrum;
use crate::field::product::by_dot_products;
use crate::field::{Field, Liftable};
use crate::kernel::{Backend, Method, Rows};
use crate::runtime::for_chunks;

/// Lets code that knows only [`Field`] compute with a prime field's elements as integers. See [`Field::lifting`].
pub struct Lifting<F> {
    /// Writes this many words for each element, and says whether all lifted.
    lift: fn(&[F], usize, &mut [u64]) -> bool,
    restore: fn(&[u64], usize, &mut [F]),
}

impl<F: Liftable> Lifting<F> {
    /// By [`Liftable::lift_words`] and [`Liftable::from_lifted_words`].
    pub fn new() -> Self {
        // A width that is known to be 1 makes each a plain loop.
        Self {
            lift: |elements, width, words| match width {
                1 => lift(elements, 1, words),
                _ => lift(elements, width, words),
            },
            restore: |words, width, elements| match width {
                1 => restore(words, 1, elements),
                _ => restore(words, width, elements),
            },
        }
    }
}

#[inline(always)]
fn lift<F: Liftable>(elements: &[F], width: usize, words: &mut [u64]) -> bool {
    elements.iter().zip(words.chunks_exact_mut(width)).all(|(x, words)| x.lift_words(words))
}

#[inline(always)]
fn restore<F: Liftable>(words: &[u64], width: usize, elements: &mut [F]) {
    elements
        .iter_mut()
        .zip(words.chunks_exact(width))
        .for_each(|(x, words)| *x = F::from_lifted_words(words));
}

impl<F: Field> Lifting<F> {
    /// The product, if the coefficients lift and the primes reach.
    pub(super) fn product(&self, a: &[F], b: &[F]) -> Option<Vec<F>> {
        let terms = a.len().min(b.len());
        if terms <= Basis::FEWEST_TERMS {
            return Some(by_dot_products(a, b));
        }
        let (basis, len) = (Basis::of(F::characteristic())?, a.len() + b.len() - 1);
        if terms > basis.schoolbook_len() {
            return self.modulo_primes(
                &basis.for_len(len.max(Method::SHORTEST)),
                Method::cheapest(a.len(), b.len(), usize::MAX)?,
                [a, b],
                len,
            );
        }
        if basis.width() > 1 {
            return Some(by_dot_products(a, b));
        }
        let words = basis.schoolbook(self.integers(&basis, a)?.words(), self.integers(&basis, b)?.words());
        let mut product = vec![F::zero(); len];
        (self.restore)(&words, 1, &mut product);
        Some(product)
    }

    /// The product modulo X^len - 1, for a power of two that neither operand exceeds. `None` also if it is quicker to
    /// wrap the whole product.
    pub(super) fn cyclic_product(&self, a: &[F], b: &[F], len: usize) -> Option<Vec<F>> {
        let basis = Basis::of(F::characteristic())
            .filter(|basis| basis.pays(a.len().saturating_mul(b.len()), len))?;
        self.modulo_primes(&basis.for_len(len), Method::Truncated(len), [a, b], len)
    }

    /// The first `len` coefficients that `method` gives.
    fn modulo_primes(
        &self,
        basis: &Arc<Basis>,
        method: Method,
        [a, b]: [&[F]; 2],
        len: usize,
    ) -> Option<Vec<F>> {
        let members = basis.members(a.len().min(b.len()), len)?;
        let mut rows = Rows::new(members.len(), method.room(a.len(), b.len()));
        let (mut a, mut b) = (self.integers(basis, a)?, self.integers(basis, b)?);
        for (number, member) in members.iter().enumerate() {
            member.prime.multiply(
                Backend::active(),
                method,
                [a.modulo(member), b.modulo(member)],
                rows.row_mut(number),
            );
        }
        drop((a, b));
        Some(self.recombined(basis, &rows, 0..len))
    }

    /// Whether there is a [`spectrum`](Self::spectrum) of this length.
    pub(crate) fn has_spectra(&self, len: usize) -> bool {
        Self::basis_for_spectra(len).is_some()
    }

    fn basis_for_spectra(len: usize) -> Option<Arc<Basis>> {
        Basis::of(F::characteristic()).filter(|basis| basis.pays(len.saturating_mul(len / 4), len))
    }

    /// The transform of length `len` of at most that many coefficients, for sums of up to `terms` products of two
    /// coefficients. `None` where [`Field::multiply_cyclic`] is the quicker, or the only way.
    pub(crate) fn spectrum(&self, coefficients: &[F], len: usize, terms: usize) -> Option<LiftedSpectrum> {
        let basis = Self::basis_for_spectra(len)?.for_len(len);
        let count = basis.members(terms, len)?.len();
        Some(LiftedSpectrum::new(self.integers(&basis, coefficients)?, count, len))
    }

    /// The transform of other coefficients, which can be multiplied with `model`.
    pub(crate) fn spectrum_like(&self, model: &LiftedSpectrum, coefficients: &[F]) -> LiftedSpectrum {
        let integers = self.integers(&model.basis, coefficients);
        LiftedSpectrum::new(
            integers.expect("a field that offers a lifting is a prime field"),
            model.rows.count(),
            model.len(),
        )
    }

    /// The `wanted` coefficients of the polynomial with this spectrum.
    pub(crate) fn coefficients(&self, spectrum: LiftedSpectrum, wanted: Range<usize>) -> Vec<F> {
        let (basis, rows) = spectrum.into_residues();
        assert!(
            basis.is_for(&F::characteristic()),
            "a polynomial was used modulo another prime than its own"
        );
        self.recombined(&basis, &rows, wanted)
    }

    /// The images of the elements' lifts, if all have one.
    #[cfg(feature = "laws")]
    pub(crate) fn there_and_back(&self, elements: &[F]) -> Option<Vec<F>> {
        let width = F::characteristic().iter_u64_digits().len().max(1);
        let (mut words, mut images) = (vec![0; elements.len() * width], vec![F::zero(); elements.len()]);
        (self.lift)(elements, width, &mut words).then(|| (self.restore)(&words, width, &mut images))?;
        Some(images)
    }

    /// The integer below the characteristic whose image this is.
    pub(crate) fn integer(&self, element: &F) -> BigUint {
        let mut words = vec![0; F::characteristic().iter_u64_digits().len().max(1)];
        (self.lift)(std::slice::from_ref(element), words.len(), &mut words);
        words.iter().rfold(BigUint::ZERO, |high, &word| (high << 64u8) + word)
    }

    fn integers(&self, basis: &Arc<Basis>, elements: &[F]) -> Option<Integers> {
        let (lift, width) = (self.lift, basis.width());
        Integers::new(basis, elements.len(), &|start, words| lift(&elements[start..], width, words))
    }

    fn recombined(&self, basis: &Basis, rows: &Rows, wanted: Range<usize>) -> Vec<F> {
        let (restore, mut elements) = (self.restore, vec![F::zero(); wanted.len()]);
        for_chunks(&mut elements, CHUNK, &|offset, part| {
            restore(&basis.recombine(rows, wanted.start + offset, part.len()), basis.width(), part);
        });
        elements
    }
}

impl<F: Liftable> Default for Lifting<F> {
    fn default() -> Self {
        Self::new()
    }
}

impl<F> fmt::Debug for Lifting<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Lifting")
    }
}
