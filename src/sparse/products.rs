//! Products: whole, truncated, or only some coefficients.

use num_bigint::BigInt;

use super::coefficient::{Coefficient, KEY_BITS};
use super::grid::Grid;
use super::polynomial::{SparsePolynomial, big};
use super::wide;
use crate::crt::Integers;
use crate::options::Options;
use crate::runtime::Result;

/// A truncated product of up to this many pairs is not cut into pieces.
const FEW_PAIRS: usize = 1 << 12;

/// The pieces of a truncated product exceed its degree by at most one part in this many.
const EXCESS_SHARE: u8 = 4;

impl<C: Coefficient> SparsePolynomial<C> {
    /// The product, in time near the number of distinct sums of exponents, however many pairs of terms there are.
    ///
    /// # Errors
    /// A limit or cancellation from `options`. [`FieldTooSmall`](crate::Error::FieldTooSmall) as for
    /// [`SparseConvolution::new`](crate::convolution::SparseConvolution::new), or from a family of your own.
    pub fn multiply(&self, other: &Self, options: &Options) -> Result<Self> {
        let (grid, [a, b]) = self.packed_for_product(other);
        let factors = [(&a, &self.coefficients[..]), (&b, &other.coefficients)];
        let is_wide = grid.size().bits() > KEY_BITS;
        let (keys, coefficients) =
            if is_wide { wide::product(factors, options) } else { C::keyed_product(factors, options) }?;
        Ok(Self { grid, keys, coefficients })
    }

    /// The coefficients that the product has at the `wanted` exponents, in the order given, without the rest of it.
    ///
    /// This is the paper's partial convolution. With A and B for the factors' exponents and C for the wanted ones, it takes
    /// time near the size of the input plus the smaller of C - A and C - B, however large the product is.
    ///
    /// # Errors
    /// As for [`multiply`](Self::multiply).
    pub fn coefficients_of_product<E: IntoIterator<Item: Into<BigInt>>>(
        &self,
        other: &Self,
        wanted: impl IntoIterator<Item = E>,
        options: &Options,
    ) -> Result<Vec<C>> {
        let (grid, [a, b]) = self.packed_for_product(other);
        let keys = Vec::from_iter(wanted.into_iter().map(|exponents| grid.key(big(exponents))));
        let inside = Integers::from_iter(keys.iter().flatten().cloned());
        let entries = if grid.size().bits() > KEY_BITS {
            wide::entries([(&a, &self.coefficients), (&b, &other.coefficients)], &inside, options)?
        } else {
            let [a, b, inside] =
                [a, b, inside].map(|keys| Vec::from_iter((0..keys.len()).map(|at| keys.count(at))));
            C::product_entries([(&a, &self.coefficients), (&b, &other.coefficients)], &inside, options)?
        };
        let mut entries = entries.into_iter();
        Ok(keys.iter().map(|key| key.as_ref().and_then(|_| entries.next()).unwrap_or_else(C::zero)).collect())
    }

    /// The terms of the product whose exponents add up to less than `degree`. Terms far above that are never computed.
    ///
    /// # Errors
    /// As for [`multiply`](Self::multiply).
    ///
    /// ```
    /// use starshift::{prelude::*, sparse::SparsePolynomial};
    ///
    /// let f = SparsePolynomial::<BigInt>::one() + SparsePolynomial::variable(0) + SparsePolynomial::variable(1);
    /// assert_eq!(f.truncated_product(&f, 2, &Options::new())?.to_string(), "2*x0 + 2*x1 + 1");
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn truncated_product(
        &self,
        other: &Self,
        degree: impl Into<BigInt>,
        options: &Options,
    ) -> Result<Self> {
        let (degree, mut pieces) =
            (degree.into(), vec![Self { grid: self.grid.sum(&other.grid), ..Self::default() }]);
        let (mut pending, mut allowed_excess) = (vec![[self.clone(), other.clone()]], None);
        while let Some(pair) = pending.pop() {
            let [Some(a), Some(b)] = pair.each_ref().map(Self::degree_range) else { continue };
            let pair = [
                pair[0].with_degrees(|own| own + &b.0 < degree),
                pair[1].with_degrees(|own| own + &a.0 < degree),
            ];
            let [Some(a), Some(b)] = pair.each_ref().map(Self::degree_range) else { continue };
            let allowed_excess = allowed_excess.get_or_insert_with(|| (&degree - &a.0 - &b.0) / EXCESS_SHARE);
            if &a.1 + &b.1 - &degree < *allowed_excess
                || pair[0].keys.len().saturating_mul(pair[1].keys.len()) <= FEW_PAIRS
            {
                pieces.push(pair[0].multiply(&pair[1], options)?.with_degrees(|own| *own < degree));
                continue;
            }
            // The factor with the wider range of degrees is halved.
            let (side, (low, high)) = if &a.1 - &a.0 > &b.1 - &b.0 { (0, a) } else { (1, b) };
            let middle: BigInt = (low + high) >> 1;
            pending.extend([true, false].map(|is_low| {
                [pair[side].with_degrees(|own| (*own <= middle) == is_low), pair[1 - side].clone()]
            }));
        }
        Ok(pieces.into_iter().sum())
    }

    /// This polynomial to a power. The power 0 is 1.
    ///
    /// # Errors
    /// As for [`multiply`](Self::multiply), and a coefficient that no memory holds.
    pub fn pow(&self, exponent: u64, options: &Options) -> Result<Self> {
        // The first and the last coefficient of the result are powers, which shows early whether they are absurd.
        for end in [self.coefficients.first(), self.coefficients.last()].into_iter().flatten() {
            end.checked_power(&exponent.into())?;
        }
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Self::from(C::one()), |power, bit| {
            let square = power.multiply(&power, options)?;
            if exponent >> bit & 1 == 1 { square.multiply(self, options) } else { Ok(square) }
        })
    }

    /// The box of the product, and keys for both factors that add up to its keys.
    fn packed_for_product(&self, other: &Self) -> (Grid, [Integers; 2]) {
        let grid = self.grid.sum(&other.grid);
        let keys =
            [self, other].map(|factor| factor.grid.keys_in(&factor.keys, &factor.grid.as_large_as(&grid)));
        (grid, keys)
    }

    fn degree_range(&self) -> Option<(BigInt, BigInt)> {
        let degrees = self.degrees();
        degrees.iter().min().cloned().zip(degrees.into_iter().max())
    }

    /// The terms whose degrees pass a test.
    fn with_degrees(&self, passes: impl Fn(&BigInt) -> bool) -> Self {
        let kept = Vec::from_iter(
            (0..).zip(self.degrees()).filter(|(_, degree)| passes(degree)).map(|(term, _)| term),
        );
        let coefficients = kept.iter().map(|&term| self.coefficients[term as usize].clone()).collect();
        Self { grid: self.grid.clone(), keys: self.keys.gather(&kept), coefficients }
    }
}
