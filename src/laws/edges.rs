//! The elements at which arithmetic goes wrong: where a word fills, a carry runs through, or a result just reaches the prime.
//!
//! The laws see no field's representation. So the edges are those of the usual ones: an integer in limbs, the same times
//! Montgomery's constant, and a vector of those over the prime field.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::field::Field;

/// The bits in the limbs that implementations use.
const LIMB_BITS: [u64; 4] = [16, 32, 52, 64];

/// The exponents of the edges in characteristic 0 go up to this.
const UNBOUNDED_BITS: u64 = 6;

/// A wide prime has edges at only about this many of its bits, besides those at the borders of limbs.
const MOST_PLACES: u64 = 64;

/// The edges of one field.
pub(super) struct Edges<F> {
    /// Few enough to try all their pairs. 0 and 1 come first.
    pub(super) core: Vec<F>,
    /// Every edge, the core ones included.
    pub(super) all: Vec<F>,
    /// For each representation, the elements in which every limb is as large as it can be.
    pub(super) full: Vec<F>,
}

/// The integers from 0 to below the characteristic that are edges as they stand: the core ones, and the others.
pub(super) fn integers(characteristic: &BigUint) -> [Vec<BigInt>; 2] {
    let (prime, power) = (BigInt::from(characteristic.clone()), |exponent: u64| BigInt::one() << exponent);
    let bits = if prime.is_zero() { UNBOUNDED_BITS } else { prime.bits() };
    let around = |centre: BigInt| [&centre - 1, centre.clone(), centre + 1];
    let borders = Vec::from_iter(
        [31, 63, bits - 1, bits]
            .into_iter()
            .chain((32..bits).step_by(32).take(2))
            .chain((128..bits).step_by(64).take(4))
            .filter(|&place| place <= bits),
    );
    let mut core = Vec::from_iter([0, 1, 2, -1, -2].map(BigInt::from));
    core.extend(around(&prime >> 1));
    core.extend(around(prime.sqrt()));
    core.extend(borders.iter().flat_map(|&place| around(power(place)).into_iter().chain([-power(place)])));

    let limb_borders = LIMB_BITS.into_iter().flat_map(|limb| (limb..bits).step_by(limb as usize).take(8));
    let places = (2..=bits).step_by(bits.div_ceil(MOST_PLACES) as usize).chain(limb_borders);
    let mut others =
        Vec::from_iter(places.flat_map(|place| around(power(place)).into_iter().chain([-power(place)])));
    // Runs of ones between two borders, and the prime without its lower limbs.
    others.extend(borders.iter().flat_map(|&high| borders.iter().map(move |&low| power(high) - power(low))));
    others.extend(borders.iter().flat_map(|&low| around(&prime >> low << low)));
    [core, others].map(|list| distinct(list.into_iter().map(|x| reduced(x, &prime))))
}

/// The residue, or in characteristic 0 the integer itself.
pub(super) fn reduced(integer: BigInt, prime: &BigInt) -> BigInt {
    if prime.is_zero() { integer } else { (integer % prime + prime) % prime }
}

/// The factors by which a stored integer may differ from the element: 1, and the inverses of Montgomery's constants.
pub(super) fn representations(characteristic: &BigUint) -> Vec<BigInt> {
    let inverse =
        |limb: &u64| (BigUint::one() << characteristic.bits().next_multiple_of(*limb)).modinv(characteristic);
    let limbs = if characteristic.bit(0) { &LIMB_BITS[1..] } else { &[] };
    distinct(std::iter::once(BigInt::one()).chain(limbs.iter().filter_map(inverse).map(BigInt::from)))
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        kept.extend((!kept.contains(&item)).then_some(item));
        kept
    })
}

impl<F: Field> Edges<F> {
    pub(super) fn new() -> Self {
        let characteristic = F::characteristic();
        let (prime, factors) = (BigInt::from(characteristic.clone()), representations(&characteristic));
        let images = |integers: &[BigInt]| {
            let stored =
                factors.iter().flat_map(|factor| integers.iter().map(move |integer| integer * factor));
            Vec::from_iter(distinct(stored.map(|x| reduced(x, &prime))).iter().map(F::from_integer))
        };
        let [mut core, mut all] = integers(&characteristic).map(|list| images(&list));
        let all_ones = (BigInt::one() << prime.bits().saturating_sub(1)) - 1;
        let mut full = images(&[(-1).into(), all_ones]);
        let basis = if prime.is_zero() { Vec::new() } else { F::prime_field_basis() };
        if basis.len() > 1 {
            let sum = |vectors: &[F]| vectors.iter().fold(F::zero(), |sum, vector| sum + vector.clone());
            // In a binary field these are the single bits, and the runs of ones from either end.
            let shapes =
                |at: usize| [basis[at].clone(), -basis[at].clone(), -sum(&basis[..at]), -sum(&basis[at..])];
            all.extend((1..basis.len()).flat_map(shapes));
            core.extend([1, basis.len() / 2, basis.len() - 1].into_iter().flat_map(shapes));
            full = Vec::from_iter(full.into_iter().map(|scalar| scalar * sum(&basis)));
            core.extend_from_slice(&full);
        }
        all.splice(..0, core.iter().cloned());
        Self { core, all, full }
    }

    /// Pairs of edges, and pairs whose sum, difference or product is one. `general` are elements of no special form.
    pub(super) fn pairs(&self, general: &[F]) -> Vec<[F; 2]> {
        let mut pairs =
            Vec::from_iter(self.core.iter().flat_map(|a| self.core.iter().map(|b| [a.clone(), b.clone()])));
        let inverses = Vec::from_iter(general.iter().map(|a| a.inverse().unwrap_or_else(F::one)));
        for (number, edge) in self.all.iter().enumerate() {
            // A few other edges, spread over the list.
            let others = (1..=6).map(|turn| {
                &self.all[(number * (2 * turn + 1) + turn * self.all.len() / 7) % self.all.len()]
            });
            pairs.extend(others.clone().chain([edge]).map(|other| [edge.clone(), other.clone()]));
            let turns = if number < self.core.len() { general.len() } else { general.len().min(2) };
            for at in (number..number + turns).map(|at| at % general.len()) {
                pairs.push([general[at].clone(), edge.clone() * inverses[at].clone()]);
                pairs.push([general[at].clone(), edge.clone()]);
            }
            for a in others.take(2).chain(general.get(number % general.len().max(1))) {
                pairs.extend([edge.clone() - a.clone(), a.clone() - edge.clone()].map(|b| [a.clone(), b]));
            }
        }
        pairs
    }
}
