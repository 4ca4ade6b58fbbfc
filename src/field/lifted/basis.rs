//! The NTT primes that stand in for one prime field, and the way back from their residues.

use std::cell::RefCell;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::kernel::Prime;

/// Integers enter the kernel in limbs of this many bits, which are below every prime of a basis.
pub(super) const LIMB_BITS: usize = 49;

/// The longest transform that all of [`Prime::sequence`] have.
const MAX_LEN: u64 = 1 << 32;

/// A wider characteristic would need primes below 2^49.
const MAX_BITS: u64 = 1 << 16;

/// The bases that a thread keeps. A loop over many primes must not fill the memory with them.
const KEPT_BASES: usize = 16;

/// One prime of a basis, with its constants. Q is the product of the primes before it.
pub(super) struct Member {
    pub(super) prime: &'static Prime,
    /// The inverses of the primes before it.
    inverses: Vec<u64>,
    /// 2^64 Q modulo the characteristic.
    weight: Vec<u64>,
    /// How many products of two coefficients can be summed and stay below Q times this prime.
    capacity: u64,
}

/// Enough primes, in ascending order, for any product over a field of one characteristic, p.
pub(super) struct Basis {
    characteristic: Vec<u64>,
    /// The limbs that an integer below p has.
    pub(super) limbs: usize,
    /// -1/p modulo 2^64, or 0 if p is 2.
    negated_inverse: u64,
    members: Vec<Member>,
}

impl Basis {
    /// The basis for a characteristic. Each thread keeps the latest few, so that short products take no lock.
    pub(super) fn of(characteristic: BigUint) -> Option<Arc<Self>> {
        type Entry = (BigUint, Option<Arc<Basis>>);
        thread_local!(static BUILT: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) });
        BUILT.with_borrow_mut(|built| {
            if let Some((_, basis)) = built.iter().find(|(known, _)| *known == characteristic) {
                return basis.clone();
            }
            let basis = Self::new(&characteristic).map(Arc::new);
            built.truncate(KEPT_BASES - 1);
            built.insert(0, (characteristic, basis.clone()));
            basis
        })
    }

    fn new(characteristic: &BigUint) -> Option<Self> {
        let bits = characteristic.bits();
        if !(2..=MAX_BITS).contains(&bits) {
            return None;
        }
        let words = characteristic.to_u64_digits();
        let largest_term = (characteristic - 1u8).pow(2);
        let count = ((&largest_term * MAX_LEN).bits() as usize).div_ceil(LIMB_BITS);
        let mut members = Vec::new();
        let mut product = BigUint::ONE;
        for prime in Prime::sequence(count).into_iter().rev() {
            let mut weight = ((&product << 64u8) % characteristic).to_u64_digits();
            weight.resize(words.len(), 0);
            product *= prime.modulus.value;
            let invert = |lower: &Member| prime.modulus.inverse(lower.prime.modulus.value);
            let inverses = members.iter().map(invert).collect();
            let capacity = ((&product - 1u8) / &largest_term).to_u64().unwrap_or(u64::MAX);
            members.push(Member { prime, inverses, weight, capacity });
        }
        let inverse = characteristic.modinv(&(BigUint::ONE << 64u8)).unwrap_or_default().to_u64()?;
        let limbs = (bits as usize).div_ceil(LIMB_BITS);
        Some(Self { characteristic: words, limbs, negated_inverse: inverse.wrapping_neg(), members })
    }

    /// The words that an integer below p has.
    pub(super) fn width(&self) -> usize {
        self.characteristic.len()
    }

    /// The fewest primes for a cyclic product of length `len` whose coefficients sum `terms` products.
    pub(super) fn members(&self, terms: usize, len: usize) -> Option<&[Member]> {
        let last = self.members.iter().position(|member| member.capacity >= terms as u64)?;
        (len as u64 <= MAX_LEN).then(|| &self.members[..=last])
    }

    /// From rows of `len` residues, one for each of the first primes, to `len` integers of
    /// [`width`](Self::width) words that have the right images in the field.
    pub(super) fn recombine(&self, mut rows: Vec<u64>, len: usize) -> Vec<u64> {
        if rows.len() == len && self.width() == 1 {
            return rows;
        }
        self.to_mixed_radix(&mut rows, len);
        let mut words = vec![0; len * self.width()];
        // Constant sizes let the compiler unroll the loops for fields of one word.
        match (self.width(), rows.len() / len) {
            (1, 2) => self.weigh(&rows, &mut words, 1, 2),
            (1, 3) => self.weigh(&rows, &mut words, 1, 3),
            (width, count) => self.weigh(&rows, &mut words, width, count),
        }
        words
    }

    /// Garner's algorithm: row i becomes the digit that the product of the first i primes multiplies.
    fn to_mixed_radix(&self, rows: &mut [u64], len: usize) {
        for (number, member) in self.members[..rows.len() / len].iter().enumerate() {
            let arithmetic = member.prime.arithmetic();
            let (digits, rest) = rows.split_at_mut(number * len);
            for (digit, &inverse) in digits.chunks_exact(len).zip(&member.inverses) {
                arithmetic.sub(&mut rest[..len], digit);
                arithmetic.scale(&mut rest[..len], inverse);
            }
        }
    }

    /// Sums `count` rows of digits by their weights, and divides by 2^64 modulo p, after Montgomery.
    /// The sum is below 2^64 p, so one subtraction at most is left. For p = 2 one prime is enough.
    #[inline(always)]
    fn weigh(&self, digits: &[u64], words: &mut [u64], width: usize, count: usize) {
        let (len, modulus) = (words.len() / width, &self.characteristic[..width]);
        for (index, integer) in words.chunks_exact_mut(width).enumerate() {
            let (mut sum, mut reduced, mut multiple) = (0, 0, 0);
            for place in 0..width {
                for (row, member) in self.members[..count].iter().enumerate() {
                    sum += u128::from(digits[row * len + index]) * u128::from(member.weight[place]);
                }
                if place == 0 {
                    multiple = (sum as u64).wrapping_mul(self.negated_inverse);
                }
                reduced += u128::from(sum as u64) + u128::from(multiple) * u128::from(modulus[place]);
                if place > 0 {
                    integer[place - 1] = reduced as u64;
                }
                (sum, reduced) = (sum >> 64, reduced >> 64);
            }
            let top = sum + reduced;
            integer[width - 1] = top as u64;
            if top >= u128::from(modulus[width - 1]) {
                subtract_if_reached(integer, top >> 64 != 0, modulus);
            }
        }
    }
}

/// Subtracts `modulus` from an integer that has `overflowed` its words, or is no smaller.
#[cold]
fn subtract_if_reached(integer: &mut [u64], overflowed: bool, modulus: &[u64]) {
    if overflowed || integer.iter().rev().ge(modulus.iter().rev()) {
        let mut borrow = 0;
        for (word, &other) in integer.iter_mut().zip(modulus) {
            let difference = i128::from(*word) - i128::from(other) + borrow;
            (*word, borrow) = (difference as u64, difference >> 64);
        }
    }
}
