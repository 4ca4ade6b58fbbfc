//! Arithmetic in F_p\[X\]/(X^(p-1) - β) on slices of coefficients, compiled once for every p.

use crate::field::Ntt63;
use crate::kernel::is_prime;

/// Dot products are padded to a multiple of this many terms, so that their vector loops have no tail.
const PADDING: usize = 16;

/// [`Extension::multiply`] needs this many words of scratch per coefficient, the most at degree 6.
pub(super) const SCRATCH: usize = 7;

/// The constants of one field. Its elements are slices of p - 1 residues, lowest power first.
#[derive(Debug)]
pub(super) struct Extension {
    pub(super) prime: u16,
    /// β: the smallest primitive root.
    pub(super) beta: u16,
    /// 2^64 / p.
    reciprocal: u64,
}

impl Extension {
    pub(super) const fn new(degree: usize) -> Self {
        let prime = degree as u64 + 1;
        // Below 2^10, a sum of p products of residues fits an `i32`.
        let suits = prime >= 7 && prime < 1 << 10 && is_prime(prime);
        assert!(suits, "Cheng<N> needs a prime N + 1 from 7 to 1021");
        let (mut beta, mut order) = (1, 1);
        while order < prime - 1 {
            beta += 1;
            let mut power = beta;
            order = 1;
            while power != 1 {
                (power, order) = (power * beta % prime, order + 1);
            }
        }
        Self { prime: prime as u16, beta: beta as u16, reciprocal: u64::MAX / prime }
    }

    pub(super) fn degree(&self) -> usize {
        usize::from(self.prime) - 1
    }

    /// Brings a value below 2p into `0..p`.
    fn canonical(&self, value: u16) -> u16 {
        value.min(value.wrapping_sub(self.prime))
    }

    /// The residue of a value below 2^63.
    fn reduce(&self, value: u64) -> u16 {
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        self.canonical((value - quotient * u64::from(self.prime)) as u16)
    }

    fn times(&self, a: u16, b: u16) -> u16 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    pub(super) fn add(&self, target: &mut [u16], other: &[u16]) {
        target.iter_mut().zip(other).for_each(|(x, y)| *x = self.canonical(*x + y));
    }

    pub(super) fn sub(&self, target: &mut [u16], other: &[u16]) {
        target.iter_mut().zip(other).for_each(|(x, y)| *x = self.canonical(*x + self.prime - y));
    }

    /// `target *= other`. Each coefficient is one dot product, reduced once. `scratch` starts as zeros.
    pub(super) fn multiply(&self, target: &mut [u16], other: &[u16], scratch: &mut [i16]) {
        let degree = self.degree();
        let (reversed, extended) = scratch.split_at_mut(degree.next_multiple_of(PADDING));
        reversed.iter_mut().zip(target.iter().rev()).for_each(|(x, &y)| *x = y as i16);
        // The coefficients of the powers from 1 - degree to degree - 1, where X^-i is β X^(degree - i).
        let (negative, natural) = extended.split_at_mut(degree - 1);
        negative.iter_mut().zip(&other[1..]).for_each(|(x, &y)| *x = self.times(y, self.beta) as i16);
        natural.iter_mut().zip(other).for_each(|(x, &y)| *x = y as i16);
        for (coefficient, window) in target.iter_mut().zip(extended.windows(reversed.len())) {
            let terms = reversed.iter().zip(window).map(|(&x, &y)| i32::from(x) * i32::from(y));
            let sum = terms.fold(0, i32::wrapping_add);
            *coefficient = self.reduce(sum as u64);
        }
    }

    /// Inverts `element` by Euclid's algorithm, or returns `None` for zero.
    pub(super) fn invert(&self, element: &mut [u16]) -> Option<()> {
        let degree = self.degree();
        let leading = |polynomial: &[u16]| polynomial.iter().rposition(|&x| x != 0);
        // Each row holds a remainder, and the multiple of `element` that it is congruent to.
        let [mut high, mut low] = [(); 2].map(|()| [vec![0; degree + 1], vec![0; degree + 1]]);
        (high[0][0], high[0][degree], low[1][0]) = (self.prime - self.beta, 1, 1);
        low[0][..degree].copy_from_slice(element);
        loop {
            let low_degree = leading(&low[0])?;
            let scale = (1..self.prime).find(|&x| self.times(x, low[0][low_degree]) == 1)?;
            if low_degree == 0 {
                element.iter_mut().zip(&low[1]).for_each(|(x, &y)| *x = self.times(y, scale));
                return Some(());
            }
            for shift in (0..=leading(&high[0])? - low_degree).rev() {
                let factor: u64 = (self.prime - self.times(high[0][low_degree + shift], scale)).into();
                for (target, source) in high.iter_mut().zip(&low) {
                    for (x, &y) in target[shift..].iter_mut().zip(source) {
                        *x = self.reduce(u64::from(*x) + factor * u64::from(y));
                    }
                }
            }
            (high, low) = (low, high);
        }
    }

    /// How many products of elements Kronecker substitution can sum within one NTT prime.
    pub(super) fn capacity(&self) -> usize {
        usize::try_from((Ntt63::modulus().value - 1) / (self.degree() as u64).pow(3)).unwrap_or(usize::MAX)
    }

    /// The element that a product of packed polynomials holds in `slot`: 2 degree - 1 words.
    pub(super) fn unpack(&self, slot: &[Ntt63], element: &mut [u16]) {
        let (low, high) = slot.split_at(self.degree());
        for (power, (x, low)) in element.iter_mut().zip(low).enumerate() {
            let high = high.get(power).map_or(0, |word| word.value());
            *x = self.reduce(low.value() + u64::from(self.beta) * high);
        }
    }
}
