//! Schönhage-Strassen multiplication, which adjoins the roots of unity that a field lacks.
//!
//! One routine serves radix 2 and, for characteristic 2, Schönhage's variant of radix 3.

use super::{by_length, by_pieces, karatsuba};
use crate::field::Field;

/// Up to this length of the shorter operand, Karatsuba is faster over a word-sized prime.
const KARATSUBA_LEN: usize = 2000;

/// The corresponding threshold for a product within a ring, where the transform needs no padding.
const KARATSUBA_DIMENSION: usize = 256;

/// The product in O(n log m log log m) operations, for operands of n and m ≤ n terms.
pub(crate) fn schonhage_strassen<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let (short, long) = by_length(a, b);
    if short.len() <= KARATSUBA_LEN {
        return karatsuba(a, b);
    }
    let radix = if F::from_u64(2).is_zero() { 3 } else { 2 };
    by_pieces(long, 4 * short.len(), &|piece| {
        let len = piece.len() + short.len() - 1;
        let mut product = Ring::holding(radix, len).multiply(piece, short);
        product.truncate(len);
        product
    })
}

/// F\[x\] modulo x^block + 1 for radix 2, and modulo x^(2 block) + x^block + 1 for radix 3.
///
/// Here x is a root of unity of order `radix * block`, and multiplying by it takes only additions.
#[derive(Clone, Copy)]
struct Ring {
    radix: usize,
    block: usize,
}

impl Ring {
    /// A ring of dimension a little above `len`, whose elements can be cut into many pieces.
    fn holding(radix: usize, len: usize) -> Self {
        let block = len.div_ceil(radix - 1);
        Self { radix, block: block.next_multiple_of(Self { radix, block }.most_pieces()) }
    }

    fn dimension(self) -> usize {
        (self.radix - 1) * self.block
    }

    fn order(self) -> usize {
        self.radix * self.block
    }

    /// The largest power of the radix such that the pieces of a block are no shorter than numerous.
    fn most_pieces(self) -> usize {
        self.radix.pow((self.block / (self.radix - 1)).isqrt().ilog(self.radix))
    }

    /// `target += x^exponent * source`, where `source` may have any length.
    fn add_rotated<F: Field>(self, target: &mut [F], mut source: &[F], mut exponent: usize) {
        while !source.is_empty() {
            exponent %= self.order();
            let run = source.len().min(self.block - exponent % self.block);
            if exponent < self.dimension() {
                F::add_slices(&mut target[exponent..], &source[..run]);
            } else {
                for block in target.chunks_exact_mut(self.block) {
                    F::sub_slices(&mut block[exponent - self.dimension()..], &source[..run]);
                }
            }
            (source, exponent) = (&source[run..], exponent + run);
        }
    }

    /// The product of two elements. Each is read as a polynomial in y = x^piece_len, whose coefficients
    /// lie in a ring of about the square root of this dimension.
    fn multiply<F: Field>(self, a: &[F], b: &[F]) -> Vec<F> {
        let mut product = vec![F::zero(); self.dimension()];
        if self.dimension() <= KARATSUBA_DIMENSION {
            self.add_rotated(&mut product, &karatsuba(a, b), 0);
            return product;
        }
        let mut pieces = self.most_pieces();
        while !self.block.is_multiple_of(pieces) {
            pieces /= self.radix;
        }
        let piece_len = self.block / pieces;
        let inner = Self { block: (2 * piece_len / (self.radix - 1)).next_multiple_of(pieces), ..self };
        let spread = |element: &[F]| {
            let mut coefficients = Vec::new();
            for piece in element.chunks(piece_len) {
                coefficients.extend_from_slice(piece);
                coefficients.resize(coefficients.len().next_multiple_of(inner.dimension()), F::zero());
            }
            coefficients
        };
        let terms = self.radix * pieces;
        let coefficients = inner.twisted_product(&spread(a), &spread(b), terms, 0);
        for (power, coefficient) in coefficients.chunks_exact(inner.dimension()).enumerate() {
            self.add_rotated(&mut product, coefficient, power * piece_len);
        }
        // The radix is not the characteristic, so only a type that is no field lacks this inverse.
        F::scale_slice(&mut product, &F::from_u64(terms as u64).inverse().unwrap_or_else(F::zero));
        product
    }

    /// `terms` times the product of two polynomials over this ring, modulo y^terms - x^twist.
    ///
    /// With no twist, the factor y^(terms / radix) - 1 is left out: what remains is the outer modulus.
    fn twisted_product<F: Field>(self, a: &[F], b: &[F], terms: usize, twist: usize) -> Vec<F> {
        if terms == 1 {
            return self.multiply(a, b);
        }
        let part_len = terms / self.radix * self.dimension();
        let mut product = vec![F::zero(); self.radix * part_len];
        for branch in usize::from(twist == 0)..self.radix {
            let root = twist / self.radix + branch * self.block;
            let remainder = |polynomial: &[F]| {
                let mut sum = polynomial[..part_len.min(polynomial.len())].to_vec();
                sum.resize(part_len, F::zero());
                for (power, part) in polynomial.chunks(part_len).enumerate().skip(1) {
                    self.add_all_rotated(&mut sum, part, power * root);
                }
                sum
            };
            let factor = self.twisted_product(&remainder(a), &remainder(b), terms / self.radix, root);
            for (power, part) in product.chunks_exact_mut(part_len).enumerate() {
                self.add_all_rotated(part, &factor, power * (self.order() - root));
            }
        }
        product
    }

    /// [`add_rotated`](Self::add_rotated) for each coefficient of a polynomial over this ring.
    fn add_all_rotated<F: Field>(self, target: &mut [F], source: &[F], exponent: usize) {
        for (target, source) in target.chunks_exact_mut(self.dimension()).zip(source.chunks(self.dimension()))
        {
            self.add_rotated(target, source, exponent);
        }
    }
}
