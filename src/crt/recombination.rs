//! The Chinese remainder theorem by a tree of products, and the way from a residue to a fraction.
//!
//! Let M be the product of the primes. The integer with the residues rᵢ is Σ (rᵢ cᵢ mod pᵢ) M/pᵢ modulo M, where cᵢ is the
//! inverse of M/pᵢ modulo pᵢ. Each node of the tree forms that sum over its own primes from those of its two halves.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integers::Integers;
use crate::kernel::{Modulus, is_prime};
use crate::runtime::{Error, Result};

/// A prime, and the results modulo it.
pub(super) type Residues = (BigUint, Vec<Integers>);

/// Some of the primes.
struct Node<'a> {
    product: BigInt,
    kind: Kind<'a>,
}

enum Kind<'a> {
    Leaf { results: &'a [Integers], inverse: BigInt },
    Halves(Box<[Node<'a>; 2]>),
}

/// The results nearest to zero that have these residues modulo distinct primes, and the product of the primes.
pub(super) fn recombine(mut residues: Vec<Residues>) -> Result<(Vec<Integers>, BigInt)> {
    if let [(prime, results)] = &mut residues[..] {
        return Ok((std::mem::take(results), prime.clone().into()));
    }
    if let Some(results) = of_two_words(&residues) {
        return Ok((results, (&residues[0].0 * &residues[1].0).into()));
    }
    let mut tree = Node::new(&residues);
    tree.invert(&BigInt::one())?;
    let (modulus, half) = (&tree.product, &tree.product >> 1);
    let entry = |output, index| {
        let residue = tree.sum(output, index).mod_floor(modulus);
        if residue > half { residue - modulus } else { residue }
    };
    let vectors = residues[0].1.iter().enumerate();
    let results =
        vectors.map(|(output, vector)| (0..vector.len()).map(|index| entry(output, index)).collect());
    Ok((results.collect(), modulus.clone()))
}

/// The usual case of two primes below 2^50, with no big integers on the way.
fn of_two_words(residues: &[Residues]) -> Option<Vec<Integers>> {
    let [(first, low), (second, high)] = residues else { return None };
    let [first, second] = [first, second]
        .map(|prime| prime.to_u64().filter(|prime| prime >> Modulus::BITS == 0 && prime % 2 == 1));
    let (first, second) = (first?, Modulus::new(second.filter(|&prime| is_prime(prime))?));
    let (inverse, product) =
        (second.inverse(first % second.value), i128::from(first) * i128::from(second.value));
    let join = |(&low, &high): (&i64, &i64)| {
        let multiple = second.mul((high - low).rem_euclid(second.value as i64) as u64, inverse);
        let value = i128::from(low) + i128::from(multiple) * i128::from(first);
        if value > product / 2 { value - product } else { value }
    };
    let vector = |pair: (&Integers, &Integers)| match pair {
        (Integers::Small(low), Integers::Small(high)) => {
            Some(Integers::of_counts(low.iter().zip(high).map(join)))
        }
        _ => None,
    };
    low.iter().zip(high).map(vector).collect()
}

impl<'a> Node<'a> {
    fn new(residues: &'a [Residues]) -> Self {
        if let [(prime, results)] = residues {
            return Self {
                product: prime.clone().into(),
                kind: Kind::Leaf { results, inverse: BigInt::ZERO },
            };
        }
        let halves = <[_; 2]>::from(residues.split_at(residues.len() / 2)).map(Self::new);
        Self { product: &halves[0].product * &halves[1].product, kind: Kind::Halves(Box::new(halves)) }
    }

    /// Finds the cᵢ, given the product of the primes outside this node, modulo the node's own.
    fn invert(&mut self, others: &BigInt) -> Result<()> {
        match &mut self.kind {
            Kind::Leaf { inverse, .. } => {
                let not_prime =
                    || Error::invalid(format!("the characteristic {} is not prime", self.product));
                *inverse = others.modinv(&self.product).ok_or_else(not_prime)?;
            }
            Kind::Halves(halves) => {
                let [left, right] = &mut **halves;
                left.invert(&(others * &right.product % &left.product))?;
                right.invert(&(others * &left.product % &right.product))?;
            }
        }
        Ok(())
    }

    fn sum(&self, output: usize, index: usize) -> BigInt {
        match &self.kind {
            Kind::Leaf { results, inverse } => {
                match (&results[output], inverse.to_i64(), self.product.to_i64()) {
                    (Integers::Small(residues), Some(inverse), Some(prime)) => {
                        ((i128::from(residues[index]) * i128::from(inverse) % i128::from(prime)) as i64)
                            .into()
                    }
                    (residues, ..) => residues.entry(index) * inverse % &self.product,
                }
            }
            Kind::Halves(halves) => {
                let [left, right] = &**halves;
                left.sum(output, index) * &right.product + right.sum(output, index) * &left.product
            }
        }
    }
}

/// The fractions with these residues whose numerators and denominators are at most `bound`, if there are such. The
/// modulus exceeds 2 `bound`², so each is the only one. This is Wang's rational reconstruction.
pub(super) fn fractions(residues: &Integers, modulus: &BigInt, bound: &BigInt) -> Option<Vec<BigRational>> {
    // Results often share a denominator, and then Euclid's algorithm ends at once.
    let mut shared = BigInt::one();
    let fraction = |residue: BigInt| {
        let above = (&residue * &shared + bound).mod_floor(modulus) - bound;
        if above <= *bound {
            return Some(BigRational::new(above, shared.clone()));
        }
        // Each remainder is its cofactor times the residue.
        let (mut remainders, mut cofactors) =
            ([modulus.clone(), residue.mod_floor(modulus)], [BigInt::ZERO, BigInt::one()]);
        while remainders[1] > *bound {
            let (quotient, rest) = remainders[0].div_rem(&remainders[1]);
            remainders = [std::mem::take(&mut remainders[1]), rest];
            cofactors[0] -= quotient * &cofactors[1];
            cofactors.swap(0, 1);
        }
        let ([_, above], [_, below]) = (remainders, cofactors);
        shared = below.abs();
        (!shared.is_zero() && shared <= *bound).then(|| BigRational::new(above, below))
    };
    residues.iter().map(fraction).collect()
}
