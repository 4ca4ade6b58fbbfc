//! The bodies of [`Field`]'s fast paths as they are when not overridden.
//!
//! An override can fall back on them, and the law suite compares overrides against them.

pub(crate) use super::product::wrapped;
use super::product::{schonhage_strassen, through_cyclic};
use super::traits::Field;
use super::transform::Transform;
use crate::kernel::Direction;
use crate::runtime::Result;

/// Operands up to this length are multiplied term by term.
pub(crate) const SCHOOLBOOK_LEN: usize = 8;

/// The largest degree over the prime field that [`prime_field_basis`] looks for, so that it ends in an infinite field.
const MAX_DEGREE: usize = 1 << 12;

/// The default of [`Field::prime_field_basis`]: as many powers of ω as it takes steps x → x^p to return to ω.
pub fn prime_field_basis<F: Field>() -> Vec<F> {
    let (omega, prime) = (F::large_order_element(0), F::characteristic().into());
    let conjugates = std::iter::successors(omega.pow_integer(&prime), |x| x.pow_integer(&prime));
    let degree = conjugates.take(MAX_DEGREE).position(|x| x == omega).map_or(1, |steps| steps + 1);
    std::iter::successors(Some(F::one()), |power| Some(power.clone() * omega.clone())).take(degree).collect()
}

/// The default of [`Field::add_slices`].
pub fn add_slices<F: Field>(target: &mut [F], other: &[F]) {
    target.iter_mut().zip(other).for_each(|(x, y)| *x = x.clone() + y.clone());
}

/// The default of [`Field::sub_slices`].
pub fn sub_slices<F: Field>(target: &mut [F], other: &[F]) {
    target.iter_mut().zip(other).for_each(|(x, y)| *x = x.clone() - y.clone());
}

/// The default of [`Field::mul_slices`].
pub fn mul_slices<F: Field>(target: &mut [F], other: &[F]) {
    target.iter_mut().zip(other).for_each(|(x, y)| *x = x.clone() * y.clone());
}

/// The default of [`Field::mul_add_slices`].
pub fn mul_add_slices<F: Field>(target: &mut [F], a: &[F], b: &[F]) {
    for ((x, a), b) in target.iter_mut().zip(a).zip(b) {
        *x = x.clone() + a.clone() * b.clone();
    }
}

/// The default of [`Field::scale_slice`].
pub fn scale_slice<F: Field>(target: &mut [F], factor: &F) {
    target.iter_mut().for_each(|x| *x = x.clone() * factor.clone());
}

/// The default of [`Field::add_scaled_slice`].
pub fn add_scaled_slice<F: Field>(target: &mut [F], other: &[F], factor: &F) {
    target.iter_mut().zip(other).for_each(|(x, y)| *x = x.clone() + factor.clone() * y.clone());
}

/// The default of [`Field::dot`].
pub fn dot<F: Field>(a: &[F], b: &[F]) -> F {
    a.iter().zip(b).fold(F::zero(), |sum, (x, y)| sum + x.clone() * y.clone())
}

/// The default of [`Field::transform`]: radix 2, in O(n log n) operations per block.
///
/// # Errors
/// Those of [`Transform::check`].
pub fn transform<F: Field>(blocks: &mut [F], transform: Transform) -> Result<()> {
    transform.check::<F>(blocks.len())?;
    if blocks.is_empty() {
        return Ok(());
    }
    let Transform { len, negacyclic, direction } = transform;
    let table = twiddles(len.ilog2() + u32::from(negacyclic), direction.inverts());
    for block in blocks.chunks_exact_mut(len) {
        butterflies(block, negacyclic.into(), &table, direction.spreads());
    }
    if let Some(scale) = direction.inverts().then(|| F::from_u64(len as u64).inverse()).flatten() {
        scale_slice(blocks, &scale);
    }
    Ok(())
}

/// All the layers of the block whose twiddle factor is `table[index]`. Its halves have the indices 2 `index` and
/// 2 `index` + 1. A long block finishes one half before the other, so that most layers run in the cache.
fn butterflies<F: Field>(block: &mut [F], index: usize, table: &[F], spreads: bool) {
    const CACHED_BYTES: usize = 1 << 14;
    let (len, layers) = (block.len(), block.len().ilog2());
    let layer = |block: &mut [F], depth: u32| {
        let first = index << depth;
        for (number, part) in (first..).zip(block.chunks_exact_mut(len >> depth)) {
            let ((low, high), factor) = (part.split_at_mut(len >> (depth + 1)), &table[number]);
            let pairs = low.iter_mut().zip(high);
            let cross = |x: F, y: F| (x.clone() + y.clone(), x - y);
            match (number, spreads) {
                (0, _) => pairs.for_each(|(x, y)| (*x, *y) = cross(x.clone(), y.clone())),
                (_, true) => pairs.for_each(|(x, y)| (*x, *y) = cross(x.clone(), y.clone() * factor.clone())),
                (_, false) => pairs.for_each(|(x, y)| {
                    let (sum, difference) = cross(x.clone(), y.clone());
                    (*x, *y) = (sum, difference * factor.clone());
                }),
            }
        }
    };
    if len <= 2 || size_of_val(block) <= CACHED_BYTES {
        return (0..layers).for_each(|step| layer(block, if spreads { step } else { layers - 1 - step }));
    }
    if spreads {
        layer(block, 0);
    }
    (2 * index..)
        .zip(block.chunks_exact_mut(len / 2))
        .for_each(|(index, half)| butterflies(half, index, table, spreads));
    if !spreads {
        layer(block, 0);
    }
}

/// The first half of the powers of the root of order 2^`log_order`, or of its inverse, in bit-reversed order.
fn twiddles<F: Field>(log_order: u32, inverted: bool) -> Vec<F> {
    let squares = std::iter::successors(Some(F::root_of_unity()), |root| Some(root.clone() * root.clone()));
    // From the order 2^log_order down to the order 4.
    let roots =
        squares.skip((F::two_adicity() - log_order) as usize).take(log_order.saturating_sub(1) as usize);
    let (mut table, mut inverse) = (vec![F::one()], -F::one());
    for root in Vec::from_iter(roots).iter().rev() {
        // The inverse of a root is the root times the inverse of its square.
        inverse = inverse * root.clone();
        let half = table.len();
        table.extend_from_within(..);
        scale_slice(&mut table[half..], if inverted { &inverse } else { root });
    }
    table
}

/// The default of [`Field::multiply`]: by transforms if the field has the roots of unity for them.
/// If not, by Karatsuba for short operands and by Schönhage-Strassen, in O(n log n log log n), for long.
pub fn multiply<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    multiply_by_transforms(a, b).unwrap_or_else(|| schonhage_strassen(a, b))
}

/// The default of [`Field::multiply_cyclic`]: by transforms if `len` is a power of two that the field
/// has a root of unity for, and otherwise by wrapping [`Field::multiply`].
///
/// # Panics
/// As [`Field::multiply_cyclic`] does.
pub fn multiply_cyclic<F: Field>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let by_transforms = || -> Result<Vec<F>> {
        let (mut product, mut other) = (wrapped(a, len), wrapped(b, len));
        F::transform(&mut product, Transform::cyclic(len, Direction::Forward))?;
        F::transform(&mut other, Transform::cyclic(len, Direction::Forward))?;
        F::mul_slices(&mut product, &other);
        F::transform(&mut product, Transform::cyclic(len, Direction::Inverse))?;
        Ok(product)
    };
    let product = if has_transform::<F>(len) { by_transforms().ok() } else { None };
    product.unwrap_or_else(|| wrapped(&F::multiply(a, b), len))
}

/// Whether products modulo X^len - 1 go through a transform in `F`.
pub(crate) fn has_transform<F: Field>(len: usize) -> bool {
    len.is_power_of_two() && len.ilog2() <= product_two_adicity::<F>()
}

/// The two-adicity, as far as products use it.
pub(crate) fn product_two_adicity<F: Field>() -> u32 {
    if F::prefers_transforms() { F::two_adicity() } else { 0 }
}

/// The product through [`Field::multiply_cyclic`], or `None` if the field lacks the transform.
pub(crate) fn multiply_by_transforms<F: Field>(a: &[F], b: &[F]) -> Option<Vec<F>> {
    through_cyclic(a, b, SCHOOLBOOK_LEN, |a, b, len| {
        has_transform::<F>(len).then(|| F::multiply_cyclic(a, b, len))
    })
}
