//! FLINT's sparse product, timed without its conversions.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use flint3_sys as sys;
use starshift::BigInt;

use crate::measure::fastest;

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
