//! Products whose keys are too wide for the convolutions, by way of their residues.
//!
//! The keys are taken modulo some m, and convolved cyclically. That is right if the pairs in each residue all have one sum.
//! Let a residue have n pairs, whose sums add up to s and their squares to q. The sums all equal v exactly if
//! q - 2vs + v²n = 0, since that adds up their squared distances from v. A few more convolutions over the integers give n, s
//! and q, and so prove the result. If they do not, the next modulus is tried. Only a divisor of the difference of two sums
//! can fail, so that ends.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::coefficient::{Coefficient, Keyed};
use super::polynomial::merge;
use crate::crt::Integers;
use crate::options::Options;
use crate::runtime::Result;

/// An odd number of 60 bits with no pattern in them: 2^60 over the golden ratio.
const FIRST_MODULUS: i64 = 0x09E3_779B_97F4_A7C1;

/// The terms of the product that are not zero.
pub(super) fn product<C: Coefficient>(
    factors: [Keyed<C>; 2],
    options: &Options,
) -> Result<(Integers, Vec<C>)> {
    let keys = factors.map(|(keys, _)| keys.clone().into_big());
    let mut modulus = FIRST_MODULUS;
    let (folding, residues, sums) = loop {
        let folding = Folding::new(&keys, modulus, options);
        if let Some((residues, sums)) = folding.sumset()? {
            break (folding, residues, sums);
        }
        modulus += 2;
    };
    let (places, values) = folding.product(factors.map(|(_, values)| values.to_vec()))?;
    let sum = |place| sums[residues.binary_search(place).expect("a term has a pair")].clone();
    let (keys, values) = merge(places.iter().map(sum).collect(), values);
    Ok((keys.into_iter().collect(), values))
}

/// The entries of the product at the `wanted` keys.
pub(super) fn entries<C: Coefficient>(
    factors: [Keyed<C>; 2],
    wanted: &Integers,
    options: &Options,
) -> Result<Vec<C>> {
    let (keys, wanted) = (factors.map(|(keys, _)| keys.clone().into_big()), wanted.clone().into_big());
    let mut modulus = FIRST_MODULUS;
    loop {
        let folding = Folding::new(&keys, modulus, options);
        if folding.separates(&wanted)? {
            return folding.entries(factors.map(|(_, values)| values), &wanted);
        }
        modulus += 2;
    }
}

/// The keys of two factors, modulo one number.
struct Folding<'a> {
    keys: &'a [Vec<BigInt>; 2],
    residues: [Vec<i64>; 2],
    modulus: i64,
    options: &'a Options,
}

fn residue(key: &BigInt, modulus: i64) -> i64 {
    (key % modulus).to_i64().expect("a remainder is below its modulus")
}

impl<'a> Folding<'a> {
    fn new(keys: &'a [Vec<BigInt>; 2], modulus: i64, options: &'a Options) -> Self {
        let residues = keys.each_ref().map(|keys| keys.iter().map(|key| residue(key, modulus)).collect());
        Self { keys, residues, modulus, options }
    }

    /// The values aⁱ on one factor's keys a, and bʲ on the other's.
    fn powers(&self, exponents: [u32; 2]) -> [Vec<BigInt>; 2] {
        [0, 1].map(|side| self.keys[side].iter().map(|key| key.pow(exponents[side])).collect())
    }

    /// The residues of the sums, ascending, and the sum in each. `None` if some residue has two.
    fn sumset(&self) -> Result<Option<(Vec<i64>, Vec<BigInt>)>> {
        let (residues, counts) = self.product(self.powers([0, 0]))?;
        let mut totals = vec![BigInt::ZERO; residues.len()];
        for exponents in [[1, 0], [0, 1]] {
            let (places, values) = self.product(self.powers(exponents))?;
            for (place, value) in places.iter().zip(values) {
                totals[residues.partition_point(|other| other < place)] += value;
            }
        }
        // No q - 2vs + v²n is negative, so it is enough that they add up to 0. The total of q needs no convolution.
        let sums = Vec::from_iter(totals.iter().zip(&counts).map(|(total, count)| total.div_floor(count)));
        let moment = |exponents| {
            self.powers(exponents).iter().map(|values| values.iter().sum::<BigInt>()).product::<BigInt>()
        };
        let rest = sums.iter().zip(totals).zip(counts).map(|((v, s), n)| v * (v * n - s * 2u8));
        let distances = moment([2, 0]) + moment([1, 1]) * 2u8 + moment([0, 2]) + rest.sum::<BigInt>();
        Ok(distances.is_zero().then_some((residues, sums)))
    }

    /// Whether each `wanted` key is the sum of all the pairs in its residue.
    fn separates(&self, wanted: &[BigInt]) -> Result<bool> {
        // (a + b - v)², by the powers of a, b and v.
        const TERMS: [([u32; 2], u32, i8); 6] = [
            ([2, 0], 0, 1),
            ([1, 1], 0, 2),
            ([0, 2], 0, 1),
            ([1, 0], 1, -2),
            ([0, 1], 1, -2),
            ([0, 0], 2, 1),
        ];
        let mut distances = BigInt::ZERO;
        for (exponents, power, factor) in TERMS {
            let moments = self.entries(self.powers(exponents).each_ref().map(Vec::as_slice), wanted)?;
            distances +=
                moments.into_iter().zip(wanted).map(|(moment, v)| moment * v.pow(power)).sum::<BigInt>()
                    * factor;
        }
        Ok(distances.is_zero())
    }

    /// The cyclic product's terms that are not zero.
    fn product<C: Coefficient>(&self, [x, y]: [Vec<C>; 2]) -> Result<(Vec<i64>, Vec<C>)> {
        let [(a, x), (b, y)] = [merge(self.residues[0].clone(), x), merge(self.residues[1].clone(), y)];
        let (sums, values) = C::keyed_product([(&a.into(), &x), (&b.into(), &y)], self.options)?;
        Ok(merge(sums.into_words().into_iter().map(|sum| sum % self.modulus).collect(), values))
    }

    /// The cyclic product's entries at the residues of the `wanted` keys.
    fn entries<C: Coefficient>(&self, [x, y]: [&[C]; 2], wanted: &[BigInt]) -> Result<Vec<C>> {
        let [a, b] =
            self.residues.each_ref().map(|residues| Vec::from_iter(residues.iter().map(|&x| i128::from(x))));
        // Two residues add up to that of their sum, or to that plus the modulus.
        let lifts = |key| [0, self.modulus].map(|turn| i128::from(residue(key, self.modulus) + turn));
        let entries = C::product_entries(
            [(&a, x), (&b, y)],
            &Vec::from_iter(wanted.iter().flat_map(lifts)),
            self.options,
        )?;
        Ok(entries.chunks(2).map(|pair| pair[0].clone() + pair[1].clone()).collect())
    }
}
