//! FLINT's `nmod_poly` functions that `Polynomial` has too, on vectors of coefficients.

use std::mem::MaybeUninit;

use flint3_sys as sys;

use crate::measure::{fastest, in_turns};

/// The operations that are compared.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Division,
    Gcd,
    ExtendedGcd,
    MinimalPolynomial,
    Derivative,
    TaylorShift,
    Roots,
}

/// The functions on power series that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Log,
    Exp,
    Pow,
    Sqrt,
    Compose,
    Revert,
}

/// The exponent of the power.
pub const EXPONENT: u64 = 1_000;

/// The offset of the Taylor shift.
pub const OFFSET: u64 = 123_456_789;

/// An `nmod_poly` that frees itself.
struct Owned(sys::nmod_poly_struct);

impl Owned {
    fn new(coefficients: &[u64], prime: u64) -> Self {
        let mut polynomial = MaybeUninit::uninit();
        // SAFETY: the polynomial is initialized first, and setting a coefficient makes room for it.
        unsafe {
            sys::nmod_poly_init(polynomial.as_mut_ptr(), prime);
            for (power, &coefficient) in coefficients.iter().enumerate().rev() {
                sys::nmod_poly_set_coeff_ui(polynomial.as_mut_ptr(), power as i64, coefficient);
            }
            Self(polynomial.assume_init())
        }
    }

    fn coefficients(&self) -> Vec<u64> {
        // SAFETY: a polynomial holds `length` coefficients.
        (0..self.0.length as usize).map(|power| unsafe { *self.0.coeffs.add(power) }).collect()
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: it was initialized, and is not used again.
        unsafe { sys::nmod_poly_clear(&mut self.0) }
    }
}

/// The results of an operation on `a`, and on `b` if it takes two polynomials, and its time.
pub fn run(operation: Operation, a: &[u64], b: &[u64], prime: u64) -> (Vec<Vec<u64>>, f64) {
    let [left, right] = [a, b].map(|coefficients| Owned::new(coefficients, prime));
    let (left, right) = (&left.0, &right.0);
    fastest(|| {
        let mut results = [(); 3].map(|()| Owned::new(&[], prime));
        let [first, second, third] = results.each_mut().map(|result| &mut result.0);
        // SAFETY: all the polynomials are initialized with one modulus, and no result is also an operand.
        unsafe {
            match operation {
                Operation::Division => sys::nmod_poly_divrem(first, second, left, right),
                Operation::Gcd => sys::nmod_poly_gcd(first, left, right),
                Operation::ExtendedGcd => sys::nmod_poly_xgcd(first, second, third, left, right),
                Operation::Derivative => sys::nmod_poly_derivative(first, left),
                Operation::TaylorShift => sys::nmod_poly_taylor_shift(first, left, OFFSET),
                Operation::MinimalPolynomial => minimal_polynomial(first, a),
                Operation::Roots => return vec![roots(left)],
            }
        }
        results.iter().map(Owned::coefficients).filter(|result| !result.is_empty()).collect()
    })
}

/// The first `a.len()` terms of a function of `a`, or of `a` at `b`. Then FLINT's time and that of `ours`, in turns.
pub fn series(
    function: Series,
    [a, b]: [&[u64]; 2],
    prime: u64,
    ours: &mut dyn FnMut(),
) -> (Vec<u64>, [f64; 2]) {
    let (len, [left, right]) = (a.len() as i64, [a, b].map(|coefficients| Owned::new(coefficients, prime)));
    let run = || {
        let mut result = Owned::new(&[], prime);
        // SAFETY: all the polynomials are initialized with one modulus, and the result is no operand.
        unsafe {
            match function {
                Series::Log => sys::nmod_poly_log_series(&mut result.0, &left.0, len),
                Series::Exp => sys::nmod_poly_exp_series(&mut result.0, &left.0, len),
                Series::Pow => sys::nmod_poly_pow_trunc(&mut result.0, &left.0, EXPONENT, len),
                Series::Sqrt => sys::nmod_poly_sqrt_series(&mut result.0, &left.0, len),
                Series::Compose => sys::nmod_poly_compose_series(&mut result.0, &left.0, &right.0, len),
                Series::Revert => sys::nmod_poly_revert_series(&mut result.0, &left.0, len),
            }
        }
        result
    };
    let mut result = None;
    let times = in_turns([&mut || result = Some(run()), ours]);
    (result.map(|result| result.coefficients()).unwrap_or_default(), times)
}

/// # Safety
/// `result` must be initialized.
unsafe fn minimal_polynomial(result: &mut sys::nmod_poly_struct, sequence: &[u64]) {
    let mut state = MaybeUninit::<sys::nmod_berlekamp_massey_struct>::uninit();
    let state = state.as_mut_ptr();
    // SAFETY: the state is initialized before use and cleared after.
    unsafe {
        sys::nmod_berlekamp_massey_init(state, result.mod_.n);
        sys::nmod_berlekamp_massey_add_points(state, sequence.as_ptr(), sequence.len() as i64);
        sys::nmod_berlekamp_massey_reduce(state);
        sys::nmod_poly_make_monic(result, (*state).V1.as_ptr());
        sys::nmod_berlekamp_massey_clear(state);
    }
}

/// The distinct roots, ascending.
///
/// # Safety
/// `polynomial` must be initialized, and not zero.
unsafe fn roots(polynomial: &sys::nmod_poly_struct) -> Vec<u64> {
    let mut factors = MaybeUninit::<sys::nmod_poly_factor_struct>::uninit();
    let (factors, prime) = (factors.as_mut_ptr(), polynomial.mod_.n);
    // SAFETY: the list is initialized before use and cleared after, and holds `num` factors X - root.
    unsafe {
        sys::nmod_poly_factor_init(factors);
        sys::nmod_poly_roots(factors, polynomial, 0);
        let root = |number| (prime - *(*(*factors).p.add(number)).coeffs) % prime;
        let mut roots: Vec<_> = (0..(*factors).num as usize).map(root).collect();
        sys::nmod_poly_factor_clear(factors);
        roots.sort_unstable();
        roots
    }
}
