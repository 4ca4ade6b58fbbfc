//! FLINT's sparse and dense products over the integers, timed without their conversions.

use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;

use flint3_sys as sys;
use starshift::BigInt;

use crate::measure::{fastest, in_turns};

/// A term of a polynomial in several variables.
pub type Term = (Vec<u64>, i64);

/// The product by `fmpz_mpoly_mul`, as its exponents row by row and its coefficients in ascending order, and its time.
pub fn sparse(factors: [&[Term]; 2]) -> (Vec<i64>, Vec<BigInt>, f64) {
    let variables = factors[0][0].0.len();
    let mut context = MaybeUninit::uninit();
    let mut polynomials = [const { MaybeUninit::<sys::fmpz_mpoly_struct>::uninit() }; 3];
    let (context, [a, b, product]) =
        (context.as_mut_ptr(), polynomials.each_mut().map(MaybeUninit::as_mut_ptr));
    // SAFETY: everything is initialized before use and cleared after, and exponent arrays have one entry
    // per variable.
    unsafe {
        sys::fmpz_mpoly_ctx_init(context, variables as i64, sys::ordering_t_ORD_LEX);
        [a, b, product].into_iter().for_each(|polynomial| sys::fmpz_mpoly_init(polynomial, context));
        for (polynomial, terms) in [a, b].into_iter().zip(factors) {
            terms.iter().for_each(|(exponents, value)| {
                sys::fmpz_mpoly_push_term_si_ui(polynomial, *value, exponents.as_ptr(), context)
            });
            sys::fmpz_mpoly_sort_terms(polynomial, context);
        }
        let ((), seconds) = fastest(|| {
            // Like ours, each run makes a new result.
            sys::fmpz_mpoly_clear(product, context);
            sys::fmpz_mpoly_init(product, context);
            sys::fmpz_mpoly_mul(product, a, b, context);
        });
        let (mut row, mut exponents, mut coefficients) = (vec![0; variables], Vec::new(), Vec::new());
        for number in (0..(*product).length).rev() {
            sys::fmpz_mpoly_get_term_exp_ui(row.as_mut_ptr(), product, number, context);
            exponents.extend(row.iter().map(|&exponent| exponent as i64));
            coefficients.push(integer((*product).coeffs.add(number as usize)));
        }
        [a, b, product].into_iter().for_each(|polynomial| sys::fmpz_mpoly_clear(polynomial, context));
        sys::fmpz_mpoly_ctx_clear(context);
        (exponents, coefficients, seconds)
    }
}

/// The product by `fmpz_poly_mul`. Then its time and those of `ours`, in turns.
pub fn dense(factors: [&[BigInt]; 2], [first, second]: [&mut dyn FnMut(); 2]) -> (Vec<BigInt>, [f64; 3]) {
    let mut polynomials = [const { MaybeUninit::<sys::fmpz_poly_struct>::uninit() }; 3];
    let ([a, b, product], mut value) = (polynomials.each_mut().map(MaybeUninit::as_mut_ptr), 0);
    // SAFETY: everything is initialized before use and cleared after. An integer of 0 is an initialized `fmpz`.
    unsafe {
        [a, b, product].into_iter().for_each(|polynomial| sys::fmpz_poly_init(polynomial));
        for (polynomial, coefficients) in [a, b].into_iter().zip(factors) {
            for (power, coefficient) in (0..).zip(coefficients) {
                let text = CString::new(coefficient.to_str_radix(16)).expect("digits are no NUL");
                sys::fmpz_set_str(&mut value, text.as_ptr(), 16);
                sys::fmpz_poly_set_coeff_fmpz(polynomial, power, &value);
            }
        }
        let mut theirs = || {
            sys::fmpz_poly_clear(product);
            sys::fmpz_poly_init(product);
            sys::fmpz_poly_mul(product, a, b);
        };
        let times = in_turns([&mut theirs, first, second]);
        let coefficients =
            (0..(*product).length as usize).map(|power| integer((*product).coeffs.add(power))).collect();
        [a, b, product].into_iter().for_each(|polynomial| sys::fmpz_poly_clear(polynomial));
        sys::fmpz_set_ui(&mut value, 0);
        (coefficients, times)
    }
}

/// # Safety
/// `value` must point to an initialized `fmpz`.
unsafe fn integer(value: *const sys::fmpz) -> BigInt {
    // SAFETY: the buffer has room for the digits, a sign and the NUL.
    unsafe {
        let mut digits = vec![0; sys::fmpz_sizeinbase(value, 16) + 2];
        let text = CStr::from_ptr(sys::fmpz_get_str(digits.as_mut_ptr(), 16, value));
        BigInt::parse_bytes(text.to_bytes(), 16).expect("FLINT prints an integer")
    }
}
