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
    let layers = len.ilog2();
    let table = twiddles(layers + u32::from(negacyclic), direction.inverts());
    for step in 0..layers {
        let depth = if direction.spreads() { step } else { layers - 1 - step };
        let factors: &[F] = &table[usize::from(negacyclic) << depth..][..1 << depth];
        for (block, factor) in blocks.chunks_exact_mut(len >> depth).zip(factors.iter().cycle()) {
            let (low, high) = block.split_at_mut(block.len() / 2);
            for (x, y) in low.iter_mut().zip(high) {
                (*x, *y) = if direction.spreads() {
                    let turned = y.clone() * factor.clone();
                    (x.clone() + turned.clone(), x.clone() - turned)
                } else {
                    (x.clone() + y.clone(), (x.clone() - y.clone()) * factor.clone())
                };
            }
        }
    }
    if let Some(scale) = direction.inverts().then(|| F::from_u64(len as u64).inverse()).flatten() {
        scale_slice(blocks, &scale);
    }
    Ok(())
}

/// The first half of the powers of the root of order 2^`log_order`, in bit-reversed order.
fn twiddles<F: Field>(log_order: u32, inverted: bool) -> Vec<F> {
    let square = |root: &F| Some(root.clone() * root.clone());
    let top = if inverted { F::root_of_unity().inverse() } else { Some(F::root_of_unity()) };
    // From the order 2^two_adicity down to the order 4.
    let roots: Vec<_> =
        std::iter::successors(top, square).take(F::two_adicity().saturating_sub(1) as usize).collect();
    let mut table = vec![F::one()];
    for root in roots.iter().rev().take(log_order.saturating_sub(1) as usize) {
        let half = table.len();
        table.extend_from_within(..);
        scale_slice(&mut table[half..], root);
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

/// Whether `F` has a cyclic transform of length `len`.
pub(crate) fn has_transform<F: Field>(len: usize) -> bool {
    len.is_power_of_two() && len.ilog2() <= F::two_adicity()
}

/// The product through [`Field::multiply_cyclic`], or `None` if the field lacks the transform.
pub(crate) fn multiply_by_transforms<F: Field>(a: &[F], b: &[F]) -> Option<Vec<F>> {
    through_cyclic(a, b, SCHOOLBOOK_LEN, |a, b, len| {
        has_transform::<F>(len).then(|| F::multiply_cyclic(a, b, len))
    })
}
