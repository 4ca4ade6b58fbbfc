//! The paper's *Exact Translations with Mismatches to Constellation*, from d dimensions to one: a point's
//! coordinates become the digits of one integer.
//!
//! The search adds a scene point to a reflected pattern point, both taken from the corner of their
//! boxes. Each axis has a radix above the two extents together, so such a sum never carries: equal sums
//! mean equal shifts, of either sign on every axis, and ascending sums are ascending shifts.

use num_bigint::BigUint;

use super::points::Points;
use crate::index::{Key, with_key};
use crate::runtime::{Limit, Result};

/// With two bits to spare, keys and the paper's N stay below the order of the reserve fields.
const MAX_BITS: u32 = 252;

pub(super) struct Packing {
    axes: Vec<Axis>,
    /// The length of the largest sum.
    pub(super) bits: u32,
    /// The pattern's extents that the radices allow for. The first axis needs no radix, and has 0.
    pub(super) room: Vec<u64>,
}

/// The radix is `factor << shift`. It can take 65 bits, so it is rounded up to 32 significant ones.
struct Axis {
    factor: u64,
    shift: u32,
    /// The shift that the digit 0 stands for.
    least_shift: i128,
}

impl Packing {
    /// A packing with room for the pattern, and on each axis at least the `least_room`, if that is given.
    pub(super) fn new(scene: &Points, pattern: &Points, least_room: &[u64]) -> Result<Self> {
        let mut room = pattern.extents.clone();
        room.iter_mut().zip(least_room).for_each(|(room, &least)| *room = least.max(*room));
        room[0] = 0;
        let (mut axes, mut largest) = (Vec::new(), BigUint::ZERO);
        for (axis, &room) in room.iter().enumerate() {
            let [reach, digits] = [pattern.extents[axis], room]
                .map(|extent| u128::from(scene.extents[axis]) + u128::from(extent));
            let shift = digits.bits().saturating_sub(32);
            let factor = (digits >> shift) as u64 + 1;
            let least_shift = i128::from(scene.corner[axis])
                - i128::from(pattern.corner[axis])
                - i128::from(pattern.extents[axis]);
            axes.push(Axis { factor, shift, least_shift });
            largest = ((largest * factor) << shift) + reach;
        }
        Limit::PackedWidth.check(largest.bits().into(), MAX_BITS.into())?;
        Ok(Self { axes, bits: largest.bits() as u32, room })
    }

    /// Whether the sums have at most one bit more than those of `other`, and take keys of the same width.
    pub(super) fn is_nearly_as_short_as(&self, other: &Self) -> bool {
        let words = |bits| with_key!(bits, K => K::WORDS);
        self.bits <= other.bits + 1 && words(self.bits) == words(other.bits)
    }

    /// The points' keys, ascending.
    pub(super) fn pack<K: Key>(&self, points: &Points) -> Vec<K> {
        points.offsets.chunks_exact(self.axes.len()).map(|point| self.key(point)).collect()
    }

    /// The keys of the points reflected in the far corner of their box, ascending: the last point first.
    pub(super) fn pack_reflected<K: Key>(&self, points: &Points) -> Vec<K> {
        let corner: K = self.key(&points.extents);
        let last_first = points.offsets.chunks_exact(self.axes.len()).rev();
        last_first.map(|point| corner.minus(self.key(point))).collect()
    }

    #[inline]
    fn key<K: Key>(&self, point: &[u64]) -> K {
        let append = |key: K, (axis, &digit): (&Axis, &u64)| {
            key.times(axis.factor).shl(axis.shift).plus(K::from_u64(digit))
        };
        self.axes[1..].iter().zip(&point[1..]).fold(K::from_u64(point[0]), append)
    }

    /// The shift that takes a pattern point to a scene point whose keys, one reflected, add up to `sum`.
    pub(super) fn unpack_shift<K: Key>(&self, mut sum: K, shift: &mut [i128]) {
        for (axis, coordinate) in self.axes.iter().zip(shift.iter_mut()).skip(1).rev() {
            let (rest, leading) = sum.shr(axis.shift).div_rem(axis.factor);
            *coordinate =
                axis.least_shift + (i128::from(leading) << axis.shift) + i128::from(sum.digit(0, axis.shift));
            sum = rest;
        }
        shift[0] = self.axes[0].least_shift + sum.to_u128() as i128;
    }
}
