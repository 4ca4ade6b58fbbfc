//! Square roots.

use num_bigint::BigInt;

use super::blocks::{TERMWISE_LEN, head, raised};
use crate::field::Field;
use crate::poly::{Operand, Polynomial, block_len, finite_basis, padded, series_inverse};
use crate::runtime::{Error, Result, check_allocation, ensure};

/// A square root, in O(M(len)) and in any characteristic.
///
/// If the lowest coefficient that is not zero is 1, so is the root's. Otherwise, in a prime field, the root's is the
/// smaller of the two as an integer.
///
/// # Errors
/// [`Error::InvalidInput`] if the series is no square. In characteristic 0, also if that lowest coefficient is not 1.
///
/// ```
/// use starshift::{prelude::*, series};
///
/// assert_eq!(series::sqrt(&[0, 0, 4, 12, 9].map(Ntt63::from), 4)?, [0, 2, 3, 0].map(Ntt63::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn sqrt<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    check_allocation::<F>(len)?;
    let Some(half) = F::from_u64(2).inverse() else { return in_characteristic_two(series, len) };
    let Some(zeros) = series.iter().position(|term| !term.is_zero()) else { return Ok(vec![F::zero(); len]) };
    ensure!(zeros % 2 == 0, "the series is no square: its lowest term has the odd power {zeros}");
    let (series, shift) = (&series[zeros..], zeros / 2);
    Ok(raised(&continued(series, root_of(&series[0])?, &half, len.saturating_sub(shift))?, shift, len))
}

/// Squaring is additive here, so the root is taken term by term.
fn in_characteristic_two<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    let odd = (1..head(series, 2 * len).len()).step_by(2).find(|&power| !series[power].is_zero());
    if let Some(power) = odd {
        return Err(Error::invalid(format!(
            "the series is no square: in characteristic 2, it has a term of odd power {power}"
        )));
    }
    // In a field of q elements, x^q = x.
    let exponent = BigInt::from(1) << (F::prime_field_basis().len() - 1);
    let root = |term: &F| {
        let root = term.pow_integer(&exponent).filter(|root| root.clone() * root.clone() == *term);
        root.ok_or_else(|| {
            Error::invalid(format!("{} is larger than its `prime_field_basis` says", F::name()))
        })
    };
    Ok(padded(&series.iter().step_by(2).take(len).map(root).collect::<Result<Vec<_>>>()?, len))
}

fn root_of<F: Field>(square: &F) -> Result<F> {
    if square.is_one() {
        return Ok(F::one());
    }
    let not_one = |_| {
        Error::invalid("in characteristic 0, the lowest coefficient of a series must be 1 for a square root")
    };
    let basis = finite_basis::<F>().map_err(not_one)?;
    let roots = Polynomial::new(vec![-square.clone(), F::zero(), F::one()]).roots_in_span(&basis)?;
    let least = roots.into_iter().min_by_key(|root| F::lifting().map(|lifting| lifting.integer(root)));
    least.ok_or_else(|| {
        Error::invalid(format!("the series is no square, since its lowest coefficient {square:?} is none"))
    })
}

/// The root g whose constant term is `first`. Each further term or block is what the earlier ones leave of the series,
/// divided by twice the first term or block.
fn continued<F: Field>(series: &[F], first: F, half: &F, len: usize) -> Result<Vec<F>> {
    // Half of the products in a square repeat the others, so this goes further than the exponential does.
    if len <= 4 * TERMWISE_LEN {
        let factor = first.inverse().ok_or(Error::DivisionByZero)? * half.clone();
        let (mut root, mut backwards) = (padded(series, len), vec![F::zero(); len]);
        root.iter_mut().take(1).for_each(|term| *term = first.clone());
        for next in 1..len {
            let twice = F::dot(&root[1..next.div_ceil(2)], &backwards[len - next + 1..]);
            let middle =
                if next % 2 == 0 { root[next / 2].clone() * root[next / 2].clone() } else { F::zero() };
            let carried = twice.clone() + twice + middle;
            root[next] = (root[next].clone() - carried) * factor.clone();
            backwards[len - next] = root[next].clone();
        }
        return Ok(root);
    }
    let block = block_len::<F>(len, len);
    let mut root = continued(series, first, half, block)?;
    let mut inverse = series_inverse(&root, block)?;
    F::scale_slice(&mut inverse, half);
    let inverse = Operand::new(&inverse, 2 * block, len + block);
    // Window i is the root's blocks i and i + 1. The earlier blocks come latest first.
    let (mut windows, mut earlier) = (Vec::new(), Vec::new());
    for start in (block..len).step_by(block) {
        earlier.insert(0, inverse.like(&root[start - block..]));
        windows.extend(start.checked_sub(2 * block).map(|from| inverse.like(&root[from..])));
        // The latest block also serves as the last window, whose upper half is not known yet.
        let (count, pairs) =
            (block.min(len - start), earlier.iter().zip(windows.iter().chain(&earlier[..1])));
        let mut rest = padded(series.get(start..).unwrap_or(&[]), count);
        F::sub_slices(&mut rest, &Operand::sum_of_products(pairs, block..block + count));
        root.extend(inverse.times(&rest, 0..count));
    }
    Ok(root)
}
