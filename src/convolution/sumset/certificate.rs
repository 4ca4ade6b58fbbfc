//! The proof that residue classes hold one sum each.
//!
//! Take a class whose open pairs number X and have the mean sum v. The squares of their sums add up to
//! X v² plus their squared distances from v. So over any set of classes, the true total of squares is
//! at least the claimed one, and equal only if every pair has the sum that is claimed for its class.
//! Both totals are computed here as exact integers.

use num_bigint::BigUint;

use super::moments::Moments;
use crate::crt::Integers;
use crate::index::{Key, top};
use crate::runtime::Result;

/// Σ (a + b)² over all pairs.
pub(super) fn squares_of_all<K: Key>([a, b]: [&[K]; 2]) -> BigUint {
    let one = K::from_u64(1);
    let total = |set: &[K]| products(set.iter().map(|&key| (key, one, 1)));
    let weighted = |set: &[K], weight| squares(set.iter().map(|&key| (key, weight as u64)));
    weighted(a, b.len()) + total(a) * total(b) * 2u32 + weighted(b, a.len())
}

/// Σ (a + b)² over the pairs in the residues where `mask` is 1, as Σ a² + Σ b² + 2 Σ a b, given each
/// element's number of `partners` there.
pub(super) fn squares_of_some<K: Key>(
    sets: [&[K]; 2],
    moments: &Moments,
    mask: &Integers,
    partners: &[Vec<i64>; 2],
) -> Result<BigUint> {
    let of_set = |side: usize| {
        squares(sets[side].iter().zip(&partners[side]).map(|(&key, &count)| (key, count as u64)))
    };
    let mut total = of_set(0) + of_set(1);
    // The shorter set is cut into digits so narrow that their sum over the whole set fits one field.
    let long = usize::from(sets[1].len() > sets[0].len());
    let short = sets[1 - long];
    let width = moments.digit_bits(short.len() as u64);
    let (mut masked, mut inputs) = (moments.masked(mask), [Integers::default(), Integers::default()]);
    for offset in (0..top(short).bits()).step_by(width as usize) {
        inputs[1 - long] = Vec::from_iter(short.iter().map(|key| key.digit(offset, width) as i64)).into();
        let [sums] = masked.gradient_of_output(0, [long], &inputs.each_ref(), &Integers::ones(1))?;
        let terms = sets[long].iter().zip(sums.into_words());
        total += products(terms.map(|(&key, sum)| (key, K::from_u64(sum as u64), 2))) << offset;
    }
    Ok(total)
}

/// Σ count · key².
pub(super) fn squares<K: Key>(terms: impl Iterator<Item = (K, u64)>) -> BigUint {
    products(terms.map(|(key, count)| (key, key, count)))
}

/// Σ x · y · weight. A column gains less than 2^68 per term, so 2^60 terms cannot overflow it.
fn products<K: Key>(terms: impl Iterator<Item = (K, K, u64)>) -> BigUint {
    let mut columns = [0; 10];
    for (x, y, weight) in terms {
        let mut carry = 0;
        for i in 0..=K::WORDS {
            carry = (carry >> 64) + u128::from(x.word(i)) * u128::from(weight);
            for j in 0..K::WORDS {
                let product = u128::from(carry as u64) * u128::from(y.word(j));
                columns[i + j] += u128::from(product as u64);
                columns[i + j + 1] += product >> 64;
            }
        }
    }
    columns.iter().rev().fold(BigUint::ZERO, |high, &column| (high << 64u32) + column)
}
