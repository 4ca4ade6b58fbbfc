//! Steps on slices of coefficients that the algorithms share.

use crate::field::{Field, Transform, defaults};

/// [`middle_product`](super::middle_product) for operands that suit it.
pub(super) fn middle<F: Field>(long: &[F], short: &[F]) -> Vec<F> {
    let mut product = if short.len() <= defaults::SCHOOLBOOK_LEN {
        F::multiply(long, short)
    } else {
        // What wraps around lands below the middle.
        F::multiply_cyclic(long, short, long.len().next_power_of_two())
    };
    product.truncate(long.len());
    product.drain(..short.len() - 1);
    product
}

/// Applies a transform that the field is known to have.
pub(super) fn transform<F: Field>(blocks: &mut [F], transform: Transform) {
    F::transform(blocks, transform).expect("a field applies every transform that passes its check");
}

/// The first `len` coefficients, with zeros for those that are missing.
pub(crate) fn padded<F: Field>(coefficients: &[F], len: usize) -> Vec<F> {
    defaults::wrapped(&coefficients[..len.min(coefficients.len())], len)
}

pub(crate) fn reversed<F: Field>(coefficients: &[F]) -> Vec<F> {
    coefficients.iter().rev().cloned().collect()
}
