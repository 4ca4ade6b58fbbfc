//! FLINT's side of the grid: `nmod_poly` for a prime of one word, and `gr_poly` over `mpn_mod` for a wider one.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use flint3_sys as sys;
use starshift::BigUint;

use super::work::Work;

unsafe extern "C" {
    /// Only a FLINT built with its fast `fft_small` module has this function. Calling it makes a slower
    /// build fail to link, instead of losing the race unfairly.
    fn get_default_mpn_ctx() -> *mut c_void;
    /// The bindings lack this one.
    fn _gr_ctx_init_mpn_mod(context: *mut sys::gr_ctx_struct, modulus: *const u64, words: i64) -> c_int;
}

/// Over `mpn_mod` FLINT does not choose between quadratic and fast methods. Below this size we take the former.
const QUADRATIC_LEN: i64 = 32;

/// The integers modulo a prime. An element is its words, lowest first.
pub enum Ring {
    Word(u64),
    Wide(Box<MaybeUninit<sys::gr_ctx_struct>>, usize),
}

impl Ring {
    pub fn new(prime: &BigUint) -> Self {
        // SAFETY: it takes no arguments.
        assert!(!unsafe { get_default_mpn_ctx() }.is_null());
        let words = prime.to_u64_digits();
        if let [word] = words[..] {
            return Self::Word(word);
        }
        let mut context = Box::new_uninit();
        // SAFETY: the first call initializes the context from as many words as it is told.
        unsafe {
            assert_eq!(_gr_ctx_init_mpn_mod(context.as_mut_ptr(), words.as_ptr(), words.len() as i64), 0);
            assert_eq!(sys::gr_ctx_set_is_field(context.as_mut_ptr(), sys::truth_t_T_TRUE), 0);
        }
        Self::Wide(context, words.len())
    }

    /// The words of an element.
    pub fn width(&self) -> usize {
        match self {
            Self::Word(_) => 1,
            Self::Wide(_, width) => *width,
        }
    }

    /// Writes the results, one after the other, over those of the last run: FLINT allocates none.
    pub fn run(&mut self, work: Work, a: &[u64], b: &[u64], results: &mut Vec<u64>) {
        let width = self.width();
        let room =
            if matches!(work, Work::Product | Work::Lopsided) { a.len() + b.len() - width } else { a.len() };
        results.resize(room, 0);
        let (n, m) = ((a.len() / width) as i64, (b.len() / width) as i64);
        let (a, b, result) = (a.as_ptr(), b.as_ptr(), results.as_mut_ptr());
        let remainder = result.wrapping_add((n - m + 1) as usize * width);
        let mut len = (room / width) as i64;
        // SAFETY: `Work::operands` has a no shorter than b, both with non-zero ends, and `results` has room.
        unsafe {
            match self {
                Self::Word(prime) => {
                    let modulus = || {
                        let mut modulus = MaybeUninit::uninit();
                        sys::nmod_init(modulus.as_mut_ptr(), *prime);
                        modulus.assume_init()
                    };
                    match work {
                        Work::Product | Work::Lopsided => sys::_nmod_poly_mul(result, a, n, b, m, modulus()),
                        Work::Inverse => sys::_nmod_poly_inv_series(result, a, n, n, modulus()),
                        Work::Division => sys::_nmod_poly_divrem(result, remainder, a, n, b, m, modulus()),
                        Work::Gcd => {
                            len = sys::_nmod_poly_gcd(result, a, n, b, m, modulus());
                            sys::_nmod_poly_make_monic(result, result, len, modulus());
                        }
                        Work::Evaluation => sys::_nmod_poly_evaluate_nmod_vec(result, a, n, b, n, modulus()),
                        Work::Interpolation => {
                            sys::_nmod_poly_interpolate_nmod_vec(result, b, a, n, modulus())
                        }
                    }
                }
                Self::Wide(context, _) => {
                    let (ring, short) = (context.as_mut_ptr(), n < QUADRATIC_LEN);
                    let (a, b, result, remainder) = (a.cast(), b.cast(), result.cast(), remainder.cast());
                    let status = match work {
                        Work::Product | Work::Lopsided => sys::_gr_poly_mul(result, a, n, b, m, ring),
                        Work::Inverse => sys::_gr_poly_inv_series(result, a, n, n, ring),
                        Work::Division => sys::_gr_poly_divrem(result, remainder, a, n, b, m, ring),
                        Work::Gcd => {
                            sys::_gr_poly_gcd(result, &mut len, a, n, b, m, ring)
                                | sys::_gr_poly_make_monic(result, result, len, ring)
                        }
                        Work::Evaluation if short => {
                            sys::_gr_poly_evaluate_vec_iter(result, a, n, b, n, ring)
                        }
                        Work::Evaluation => sys::_gr_poly_evaluate_vec_fast(result, a, n, b, n, ring),
                        Work::Interpolation if short => {
                            sys::_gr_poly_interpolate_newton(result, b, a, n, ring)
                        }
                        Work::Interpolation => sys::_gr_poly_interpolate_fast(result, b, a, n, ring),
                    };
                    assert_eq!(status, 0, "FLINT failed at {}", work.name());
                }
            }
        }
        results.truncate(len as usize * width);
    }
}

impl Drop for Ring {
    fn drop(&mut self) {
        if let Self::Wide(context, _) = self {
            // SAFETY: it was initialized, and is not used again.
            unsafe { sys::gr_ctx_clear(context.as_mut_ptr()) }
        }
    }
}
