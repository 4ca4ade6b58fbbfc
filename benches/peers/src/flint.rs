//! The few FLINT calls that are raced, each timed without its conversions.

use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;

use flint3_sys as sys;
use starshift::BigInt;

use crate::measure::fastest;

unsafe extern "C" {
    /// Only a FLINT built with its fast `fft_small` module has this function. Calling it makes a slower
    /// build fail to link, instead of losing the race unfairly.
    fn get_default_mpn_ctx() -> *mut c_void;
}

/// The product, evaluation (`a` at `b`) or interpolation (`b` at `a`) modulo `prime`, and its time.
pub fn dense(work: &str, a: &[u64], b: &[u64], prime: u64) -> (Vec<u64>, f64) {
    assert_eq!(a.len(), b.len());
    let len = a.len() as i64;
    let mut result = vec![0; if work == "product" { 2 * a.len() - 1 } else { a.len() }];
    let (target, a, b) = (result.as_mut_ptr(), a.as_ptr(), b.as_ptr());
    // SAFETY: each array has the length that its function is told, and `nmod_init` fills the modulus.
    let ((), seconds) = unsafe {
        assert!(!get_default_mpn_ctx().is_null());
        let mut polynomial = MaybeUninit::<sys::nmod_poly_struct>::uninit();
        sys::nmod_poly_init(polynomial.as_mut_ptr(), prime);
        let modulus = || polynomial.assume_init_read().mod_;
        fastest(|| match work {
            "product" => sys::_nmod_poly_mul(target, a, len, b, len, modulus()),
            "evaluation" => sys::_nmod_poly_evaluate_nmod_vec_fast(target, a, len, b, len, modulus()),
            _ => sys::_nmod_poly_interpolate_nmod_vec_fast(target, a, b, len, modulus()),
        })
    };
    (result, seconds)
}

/// A term of a polynomial in several variables.
pub type Term = (Vec<u64>, i64);

/// The product by `fmpz_mpoly_mul`, as each term's `index` and coefficient in descending order, and its time.
pub fn sparse(factors: [&[Term]; 2], index: impl Fn(&[u64]) -> i128) -> (Vec<(i128, BigInt)>, f64) {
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
        let (mut exponents, mut digits) = (vec![0; variables], [0; 128]);
        let term = |number| {
            sys::fmpz_mpoly_get_term_exp_ui(exponents.as_mut_ptr(), product, number, context);
            let coefficient = (*product).coeffs.add(number as usize);
            assert!(sys::fmpz_bits(coefficient) < 400);
            let text = CStr::from_ptr(sys::fmpz_get_str(digits.as_mut_ptr(), 16, coefficient));
            (index(&exponents), BigInt::parse_bytes(text.to_bytes(), 16).expect("FLINT prints an integer"))
        };
        let terms = (0..(*product).length).map(term).collect();
        [a, b, product].into_iter().for_each(|polynomial| sys::fmpz_mpoly_clear(polynomial, context));
        sys::fmpz_mpoly_ctx_clear(context);
        (terms, seconds)
    }
}
