//! The Chinese remainder theorem, one prime at a time.

use num_bigint::{BigInt, BigUint};
use num_traits::{Euclid, ToPrimitive};

use super::integers::Integers;
use crate::runtime::{Error, Result};

/// From the residues nearest to zero modulo two coprime moduli, to those modulo their product.
pub(super) fn recombine(
    values: &Integers,
    modulus: &BigUint,
    residues: &Integers,
    prime: &BigUint,
) -> Result<Integers> {
    let (modulus, prime) = (BigInt::from(modulus.clone()), BigInt::from(prime.clone()));
    let inverse = modulus
        .modinv(&prime)
        .ok_or_else(|| Error::invalid(format!("the characteristic {prime} is not prime")))?;
    let product = &modulus * &prime;
    let half = &product >> 1;
    let nearest = |lifted: BigInt| if lifted > half { lifted - &product } else { lifted };
    // Each value gains the multiple of `modulus` that gives it its residue modulo the prime.
    Ok(match (residues, prime.to_i64(), inverse.to_i128()) {
        (Integers::Small(residues), Some(prime), Some(inverse)) => {
            let lift = |(value, &residue): (BigInt, &i64)| {
                let difference = i128::from(residue) - remainder(&value, prime);
                nearest(&modulus * (difference * inverse).rem_euclid(prime.into()) as u64 + value)
            };
            values.iter().zip(residues).map(lift).collect()
        }
        _ => {
            let lift = |(value, residue): (BigInt, BigInt)| {
                nearest(((residue - &value) * &inverse).rem_euclid(&prime) * &modulus + value)
            };
            values.iter().zip(residues.iter()).map(lift).collect()
        }
    })
}

/// `value % prime` for a positive prime, with no allocation.
fn remainder(value: &BigInt, prime: i64) -> i128 {
    let magnitude = value
        .iter_u64_digits()
        .rev()
        .fold(0, |rest, word| (rest << 64 | i128::from(word)) % i128::from(prime));
    if value.sign() == num_bigint::Sign::Minus { -magnitude } else { magnitude }
}
