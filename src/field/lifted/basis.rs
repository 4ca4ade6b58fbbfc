//! The NTT primes that stand in for one prime field.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::kernel::{Modulus, Prime, is_prime};

/// Coefficients that are converted together, so that their rows stay in the first-level cache.
pub(super) const CHUNK: usize = 1 << 9;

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
    pub(super) prime: Arc<Prime>,
    /// The inverses of the primes before it.
    pub(super) inverses: Vec<u64>,
    /// What each limb after the lowest counts, modulo this prime.
    pub(super) limb_weights: Vec<u64>,
    /// How many products of two coefficients can be summed and stay below Q times this prime.
    capacity: u64,
}

/// Enough primes, in ascending order, for any product over a field of one characteristic, p.
pub(super) struct Basis {
    pub(super) characteristic: Vec<u64>,
    /// p, if the kernel can compute modulo it.
    pub(super) modulus: Option<Modulus>,
    /// The limbs that an integer below p has.
    pub(super) limbs: usize,
    /// -1/p modulo 2^64, or 0 if p is 2.
    pub(super) negated_inverse: u64,
    pub(super) members: Vec<Member>,
    /// For each member, the words of Q modulo p. If there is no `modulus`, those of 2^64 Q.
    pub(super) weights: Vec<u64>,
    /// The basis whose only member is p itself, once a product has used it.
    own: OnceLock<Option<Arc<Basis>>>,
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
        let limbs = (bits as usize).div_ceil(LIMB_BITS);
        let modulus = (bits <= u64::from(Modulus::BITS) && words[0] % 2 == 1).then(|| Modulus::new(words[0]));
        let largest_term = (characteristic - 1u8).pow(2);
        let count = ((&largest_term * MAX_LEN).bits() as usize).div_ceil(LIMB_BITS);
        let (mut members, mut weights) = (Vec::new(), Vec::new());
        let mut product = BigUint::ONE;
        for prime in Prime::sequence(count).into_iter().rev() {
            let mut weight =
                ((&product << if modulus.is_some() { 0u8 } else { 64 }) % characteristic).to_u64_digits();
            weight.resize(words.len(), 0);
            weights.extend(weight);
            product *= prime.modulus.value;
            let invert = |lower: &Member| prime.modulus.inverse(lower.prime.modulus.value);
            let inverses = members.iter().map(invert).collect();
            let capacity = ((&product - 1u8) / &largest_term).to_u64().unwrap_or(u64::MAX);
            let limb_weights =
                (1..limbs).map(|limb| prime.modulus.pow(1 << LIMB_BITS, limb as u64)).collect();
            members.push(Member { prime, inverses, limb_weights, capacity });
        }
        let inverse = characteristic.modinv(&(BigUint::ONE << 64u8)).unwrap_or_default().to_u64()?;
        Some(Self {
            characteristic: words,
            modulus,
            limbs,
            negated_inverse: inverse.wrapping_neg(),
            members,
            weights,
            own: OnceLock::new(),
        })
    }

    /// The basis for transforms of up to `len` entries: p alone if it has the roots of unity, and otherwise this one.
    pub(super) fn for_len(self: Arc<Self>, len: usize) -> Arc<Self> {
        let Some(modulus) = self.modulus.filter(|modulus| len as u64 <= 1 << modulus.two_adicity()) else {
            return self;
        };
        let own = || {
            let prime = Arc::new(Prime::new(modulus.value));
            let members =
                vec![Member { prime, inverses: Vec::new(), limb_weights: Vec::new(), capacity: u64::MAX }];
            let (characteristic, own) = (self.characteristic.clone(), OnceLock::new());
            Arc::new(Self { characteristic, limbs: 1, members, weights: vec![1], own, ..*self })
        };
        self.own.get_or_init(|| is_prime(modulus.value).then(own)).clone().unwrap_or(self)
    }

    pub(super) fn is_for(&self, characteristic: &BigUint) -> bool {
        characteristic.iter_u64_digits().eq(self.characteristic.iter().copied())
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
}
