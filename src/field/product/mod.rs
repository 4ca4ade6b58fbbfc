//! Ways to multiply polynomials that need nothing but a field's arithmetic.

mod schonhage;

pub(super) use schonhage::schonhage_strassen;

use super::traits::Field;

/// Karatsuba's saving outweighs its additions and allocations above this length.
const KARATSUBA_BASE_LEN: usize = 24;

/// A way to multiply modulo X^len - 1 for a power of two, which may decline.
pub(super) type CyclicProduct<F> = fn(&[F], &[F], usize) -> Option<Vec<F>>;

/// The product, term by term.
pub(crate) fn schoolbook<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let (short, long) = by_length(a, b);
    if short.is_empty() {
        return Vec::new();
    }
    let mut product = vec![F::zero(); a.len() + b.len() - 1];
    let mut row = long.to_vec();
    for (offset, factor) in short.iter().enumerate() {
        row.clone_from_slice(long);
        F::scale_slice(&mut row, factor);
        F::add_slices(&mut product[offset..], &row);
    }
    product
}

/// The product with one [`Field::dot`] for each coefficient.
pub(super) fn by_dot_products<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let (short, long) = by_length(a, b);
    let Some(degree) = short.len().checked_sub(1) else { return Vec::new() };
    let reversed: Vec<_> = short.iter().rev().cloned().collect();
    let coefficient = |power: usize| {
        F::dot(&reversed[degree.saturating_sub(power)..], &long[power.saturating_sub(degree)..])
    };
    (0..long.len() + degree).map(coefficient).collect()
}

/// The product from three of half the size, in O(n^1.59) operations.
pub(crate) fn karatsuba<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let (short, long) = by_length(a, b);
    let half = long.len().div_ceil(2);
    if short.len() <= KARATSUBA_BASE_LEN {
        return schoolbook(a, b);
    }
    if short.len() <= half {
        return by_pieces(long, short.len(), &|piece| karatsuba(piece, short));
    }
    let mut product = karatsuba(&a[..half], &b[..half]);
    let high = karatsuba(&a[half..], &b[half..]);
    let mut middle = karatsuba(&wrapped(a, half), &wrapped(b, half));
    F::sub_slices(&mut middle, &product);
    F::sub_slices(&mut middle, &high);
    product.push(F::zero());
    product.extend(high);
    F::add_slices(&mut product[half..], &middle);
    product
}

/// The product of `long` with a polynomial that `times` multiplies by, `piece_len` terms at a time.
pub(crate) fn by_pieces<F: Field>(long: &[F], piece_len: usize, times: &dyn Fn(&[F]) -> Vec<F>) -> Vec<F> {
    let mut product = Vec::new();
    for (number, piece) in long.chunks(piece_len).enumerate() {
        let part = times(piece);
        product.resize(number * piece_len + part.len(), F::zero());
        F::add_slices(&mut product[number * piece_len..], &part);
    }
    product
}

/// The product through `cyclic`, or term by term if an operand has at most `short_len` terms.
pub(super) fn through_cyclic<F: Field>(
    a: &[F],
    b: &[F],
    short_len: usize,
    cyclic: CyclicProduct<F>,
) -> Option<Vec<F>> {
    if a.len().min(b.len()) <= short_len {
        return Some(schoolbook(a, b));
    }
    let len = a.len() + b.len() - 1;
    let size = len.next_power_of_two();
    // A product that only just exceeds a power of two is left to wrap around, and then repaired from
    // the much shorter product of the operands' lowest terms.
    let excess = len - size / 2;
    if excess > size / 8 {
        let mut product = cyclic(a, b, size)?;
        product.truncate(len);
        return Some(product);
    }
    let mut product = cyclic(a, b, size / 2)?;
    let lowest = through_cyclic(&a[..excess.min(a.len())], &b[..excess.min(b.len())], short_len, cyclic)?;
    product.reserve_exact(excess);
    product.extend_from_within(..excess);
    F::sub_slices(&mut product[size / 2..], &lowest[..excess]);
    product[..excess].clone_from_slice(&lowest[..excess]);
    Some(product)
}

/// The remainder of a polynomial modulo X^len - 1: `len` coefficients.
pub(crate) fn wrapped<F: Field>(coefficients: &[F], len: usize) -> Vec<F> {
    let (first, rest) = coefficients.split_at(len.min(coefficients.len()));
    let mut remainder = Vec::with_capacity(len);
    remainder.extend_from_slice(first);
    remainder.resize(len, F::zero());
    rest.chunks(len.max(1)).for_each(|turn| F::add_slices(&mut remainder, turn));
    remainder
}

/// The shorter operand, and then the longer.
pub(super) fn by_length<'a, F>(a: &'a [F], b: &'a [F]) -> (&'a [F], &'a [F]) {
    if a.len() < b.len() { (a, b) } else { (b, a) }
}
