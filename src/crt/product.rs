//! Dense products of integer polynomials, in quasi-linear time for coefficients of any width.
//!
//! A wide coefficient is cut into *limbs* of a few words, and the limbs become one more axis of the index, as in
//! Kronecker substitution. That product is taken modulo a few NTT primes. Garner's algorithm recombines each entry, and
//! the entries of one coefficient are added up with carries.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};

use super::integers::Integers;
use crate::kernel::{Backend, Method, Modulus, Prime, Rows, zero_words};
use crate::runtime::work::transform_cost;
use crate::runtime::{Limit, Result, check_allocation};

/// The most words in a limb, and the primes that so wide a limb can need.
const LIMB_WORDS: usize = 4;
const PRIMES: usize = 11;
/// The longest transform that the primes have.
const MAX_LEN: u128 = 1 << 32;
/// Entries that are converted together, so that their rows stay in the first-level cache.
const CHUNK: usize = 1 << 9;
/// The work of setting up the product modulo one prime, and of one product of big integers apart from its words.
const PRIME_COST: u64 = 500;
const PAIR_COST: u64 = 40;
/// The work of a coefficient that needs several primes, and so becomes a big integer.
const BIG_COST: u64 = 40;

/// The number of coefficients of a polynomial, and the bits of the largest.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) len: usize,
    pub(crate) bits: u64,
}

/// How the coefficients are cut.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The words in a limb.
    words: usize,
    /// The limbs of a coefficient, for each factor.
    limbs: [usize; 2],
    primes: usize,
    /// The coefficients of the product.
    len: usize,
}

impl Layout {
    /// The cheapest one for two factors that are not empty.
    pub(crate) fn new(shapes: [Shape; 2]) -> Self {
        let with = |words: usize| {
            let limbs = shapes.map(|shape| (shape.bits as usize).div_ceil(64 * words).max(1));
            let terms = shapes[0].len.min(shapes[1].len) as u128 * limbs[0].min(limbs[1]) as u128;
            let bits: u64 = shapes.iter().map(|shape| shape.bits.min(64 * words as u64)).sum();
            // One bit is for the sign. The other is because the primes fall a little short of their power of two.
            let primes =
                (bits + u64::from(terms.next_power_of_two().ilog2()) + 2).div_ceil(Modulus::BITS.into());
            Self { words, limbs, primes: primes as usize, len: shapes[0].len + shapes[1].len - 1 }
        };
        (2..=LIMB_WORDS)
            .map(with)
            .fold(with(1), |best, other| if other.work() < best.work() { other } else { best })
    }

    /// The entries that each coefficient of the product takes.
    fn stride(&self) -> usize {
        self.limbs[0] + self.limbs[1] - 1
    }

    fn entries(&self) -> usize {
        self.len.saturating_mul(self.stride())
    }

    /// Three transforms for each prime, and the ways there and back.
    pub(crate) fn work(&self) -> u64 {
        let (entries, primes) = (self.entries().min(1 << 44), self.primes as u64);
        primes
            * (PRIME_COST + 2 * transform_cost(entries) + entries as u64 * (primes + self.words as u64) / 2)
            + if primes > 1 { BIG_COST * self.len.min(entries) as u64 } else { 0 }
    }

    /// The memory of the factors' limbs, their residues, the twiddle factors and the result.
    pub(crate) fn bytes(&self) -> usize {
        let words = self.entries().saturating_mul(2 * self.words + 3 * self.primes + 4);
        words.saturating_add(self.len.saturating_mul(6)).saturating_mul(8)
    }
}

impl Integers {
    /// The product of two polynomials with these coefficients, lowest first: `self.len() + other.len() - 1`
    /// coefficients, or none if either is empty. It takes O(N log N) time for a result of N words.
    ///
    /// # Errors
    /// If no memory holds the product.
    ///
    /// ```
    /// use starshift::crt::Integers;
    ///
    /// let (a, b) = (Integers::from(vec![1, -2]), Integers::from(vec![3, 4]));
    /// assert_eq!(a.convolve(&b)?, vec![3, -2, -8].into());
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn convolve(&self, other: &Self) -> Result<Self> {
        if self.is_empty() || other.is_empty() {
            return Ok(Self::default());
        }
        let shapes = [self, other].map(Self::shape);
        let layout = Layout::new(shapes);
        let [x, y] = shapes.map(|shape| shape.bits.div_ceil(64));
        let pairs = (self.len() as u64).saturating_mul(other.len() as u64);
        if let (Self::Small(a), Self::Small(b)) = (self, other)
            && pairs < layout.work()
            && shapes[0].bits + shapes[1].bits + u64::from(a.len().ilog2()) < 127
        {
            let reversed = Vec::from_iter(b.iter().rev().copied());
            let sums = (0..layout.len).map(|power| {
                let terms = a[power.saturating_sub(b.len() - 1)..]
                    .iter()
                    .zip(&reversed[(b.len() - 1).saturating_sub(power)..]);
                terms.map(|(&x, &y)| i128::from(x) * i128::from(y)).sum::<i128>()
            });
            return Ok(Self::of_counts(Vec::from_iter(sums).iter().copied()));
        }
        if pairs.saturating_mul(x.saturating_mul(y) / 2 + PAIR_COST) < layout.work() {
            let (mut sums, other) = (vec![BigInt::ZERO; layout.len], Vec::from_iter(other.iter()));
            for (power, a) in self.iter().enumerate() {
                sums[power..].iter_mut().zip(&other).for_each(|(sum, b)| *sum += &a * b);
            }
            return Ok(sums.into_iter().collect());
        }
        Limit::Length.check(layout.entries() as u128, MAX_LEN)?;
        check_allocation::<u64>(layout.bytes() / 8)?;
        let mut primes = Prime::sequence(layout.primes);
        primes.reverse();
        Ok(recombined(&layout, &primes, residues([self, other], &layout, &primes)))
    }

    pub(crate) fn shape(&self) -> Shape {
        let bits = match self {
            Self::Small(values) => {
                64 - u64::from(values.iter().fold(0, |all, x| all | x.unsigned_abs()).leading_zeros())
            }
            Self::Big(values) => values.iter().map(BigInt::bits).max().unwrap_or(0),
        };
        Shape { len: self.len(), bits }
    }
}

/// A factor's limbs, in two's complement. Row j has word j of each limb. The last row is 1 where a limb is the top one
/// of a negative coefficient.
fn limbs_of(factor: &Integers, layout: &Layout, limbs: usize) -> Rows {
    let (words, stride) = (layout.words, layout.stride());
    let mut rows = Rows::new(words + 1, (factor.len() - 1) * stride + limbs);
    let mut coefficient = vec![0; limbs * words];
    let mut put = |index: usize, magnitude: &mut dyn Iterator<Item = u64>, is_negative: bool| {
        coefficient.fill(0);
        coefficient.iter_mut().zip(magnitude).for_each(|(word, digit)| *word = digit);
        if is_negative {
            negate(&mut coefficient);
            rows.row_mut(words)[index * stride + limbs - 1] = 1;
        }
        for place in 0..words {
            let targets = rows.row_mut(place)[index * stride..].iter_mut();
            targets
                .zip(coefficient[place..].iter().step_by(words))
                .for_each(|(target, &word)| *target = word);
        }
    };
    match factor {
        Integers::Small(values) if words == 1 && stride == 1 => {
            rows.row_mut(0).iter_mut().zip(values).for_each(|(word, &value)| *word = value as u64);
            rows.row_mut(1).iter_mut().zip(values).for_each(|(sign, &value)| *sign = (value < 0).into());
        }
        Integers::Small(values) => {
            (0..).zip(values).for_each(|(index, x)| put(index, &mut [x.unsigned_abs()].into_iter(), *x < 0));
        }
        Integers::Big(values) => {
            (0..)
                .zip(values)
                .for_each(|(index, x)| put(index, &mut x.iter_u64_digits(), x.sign() == Sign::Minus));
        }
    }
    rows
}

fn negate(words: &mut [u64]) {
    let mut carry = true;
    words.iter_mut().for_each(|word| (*word, carry) = (!*word).overflowing_add(carry.into()));
}

/// The product of the limbs, in one row for each prime.
fn residues(factors: [&Integers; 2], layout: &Layout, primes: &[Arc<Prime>]) -> Rows {
    let limbs = [0, 1].map(|side| limbs_of(factors[side], layout, layout.limbs[side]));
    let method =
        Method::cheapest(limbs[0].len(), limbs[1].len(), usize::MAX).expect("no transform is too long");
    let mut product = Rows::new(primes.len(), method.room(limbs[0].len(), limbs[1].len()));
    let (mut operands, mut scratch) = (limbs.each_ref().map(|rows| zero_words(rows.len())), [0; CHUNK]);
    for (number, prime) in primes.iter().enumerate() {
        let (arithmetic, modulus) = (prime.arithmetic(), &prime.modulus);
        let weights = Vec::from_iter((0..=layout.words).map(|place| modulus.pow(2, 64 * place as u64)));
        for (operand, rows) in operands.iter_mut().zip(&limbs) {
            for (start, part) in (0..).step_by(CHUNK).zip(operand.chunks_mut(CHUNK)) {
                arithmetic.reduce(part, &rows.row(0)[start..]);
                for (place, &weight) in weights.iter().enumerate().take(layout.words).skip(1) {
                    arithmetic.reduce(&mut scratch[..part.len()], &rows.row(place)[start..]);
                    arithmetic.add_scaled(part, &scratch, weight);
                }
                arithmetic.add_scaled(
                    part,
                    &rows.row(layout.words)[start..],
                    modulus.value - weights[layout.words],
                );
            }
        }
        prime.multiply(Backend::active(), method, [&operands[0], &operands[1]], product.row_mut(number));
    }
    product
}

/// The coefficients, from the `rows` of residues modulo the ascending `primes`.
fn recombined(layout: &Layout, primes: &[Arc<Prime>], mut rows: Rows) -> Integers {
    // Garner's algorithm: row i becomes the digit that the product of the first i primes multiplies.
    let inverses = |prime: &Arc<Prime>| {
        let lower =
            primes.iter().map(|lower| lower.modulus.value).take_while(|&lower| lower < prime.modulus.value);
        Vec::from_iter(lower.map(|lower| prime.modulus.inverse(lower)))
    };
    let (inverses, mut digits) = (Vec::from_iter(primes.iter().map(inverses)), [0; CHUNK]);
    for start in (0..layout.entries()).step_by(CHUNK).take_while(|_| primes.len() > 1) {
        let len = CHUNK.min(layout.entries() - start);
        for lower in 0..primes.len() - 1 {
            digits[..len].copy_from_slice(&rows.row(lower)[start..][..len]);
            for (number, (prime, inverses)) in primes.iter().zip(&inverses).enumerate().skip(lower + 1) {
                let part = &mut rows.row_mut(number)[start..][..len];
                prime.arithmetic().sub(part, &digits);
                prime.arithmetic().scale(part, inverses[lower]);
            }
        }
    }
    let values = Vec::from_iter(primes.iter().map(|prime| prime.modulus.value));
    let rows = Vec::from_iter((0..primes.len()).map(|number| &rows.row(number)[..layout.entries()]));
    match (layout.stride(), &rows[..]) {
        (1, [row]) => Integers::Small(row.iter().map(|&digit| nearest_to_zero(digit, values[0])).collect()),
        (1, [low, high]) => {
            let join = |(&low, &high)| {
                i128::from(nearest_to_zero(high, values[1])) * i128::from(values[0]) + i128::from(low)
            };
            Integers::of_counts(low.iter().zip(*high).map(join))
        }
        // Constant sizes let the compiler unroll the loops.
        (_, [_] | [_, _] | [_, _, _]) => with_carries::<3>(layout, &values, &rows),
        _ if primes.len() <= 6 => with_carries::<5>(layout, &values, &rows),
        _ => with_carries::<{ PRIMES * 50 / 64 + 1 }>(layout, &values, &rows),
    }
}

fn nearest_to_zero(residue: u64, prime: u64) -> i64 {
    (if residue > prime / 2 { residue.wrapping_sub(prime) } else { residue }) as i64
}

/// Adds up the entries of each coefficient, given their digits. An entry fits `WORDS` words in two's complement.
fn with_carries<const WORDS: usize>(layout: &Layout, primes: &[u64], digits: &[&[u64]]) -> Integers {
    let (top, mut words, mut halves) = (primes.len() - 1, Vec::new(), Vec::new());
    let sign_of = |word: u64| ((word as i64) >> 63) as u64;
    let coefficient = |index: usize| {
        let mut sum = [0; WORDS];
        words.clear();
        for at in index * layout.stride()..(index + 1) * layout.stride() {
            let leading = nearest_to_zero(digits[top][at], primes[top]) as u64;
            let mut entry = [sign_of(leading); WORDS];
            entry[0] = leading;
            for (row, &prime) in digits[..top].iter().zip(primes).rev() {
                let mut carry = u128::from(row[at]);
                for word in &mut entry {
                    carry += u128::from(*word) * u128::from(prime);
                    (*word, carry) = (carry as u64, carry >> 64);
                }
            }
            let mut carry = 0;
            for (word, other) in sum.iter_mut().zip(entry) {
                carry += u128::from(*word) + u128::from(other);
                (*word, carry) = (carry as u64, carry >> 64);
            }
            for _ in 0..layout.words {
                words.push(sum[0]);
                sum = std::array::from_fn(|place| {
                    sum.get(place + 1).copied().unwrap_or(sign_of(sum[WORDS - 1]))
                });
            }
        }
        words.extend(sum);
        let is_negative = sign_of(sum[WORDS - 1]) != 0;
        if is_negative {
            negate(&mut words);
        }
        halves.clear();
        let used = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        halves.extend(words[..used].iter().flat_map(|&word| [word as u32, (word >> 32) as u32]));
        BigInt::from_slice(if is_negative { Sign::Minus } else { Sign::Plus }, &halves)
    };
    (0..layout.len).map(coefficient).collect()
}
