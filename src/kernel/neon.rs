//! The NEON back end of 64-bit ARM: the instructions for [`Doubles`], in two registers.

use std::arch::aarch64::*;

use super::doubles::{Doubles, Instructions};
use super::lanes::Job;
use super::modulus::Modulus;
use super::pairs::{self, Halves};

#[derive(Clone, Copy)]
struct Neon;

type Vector = [float64x2_t; 2];

#[target_feature(enable = "neon")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    job.run(Doubles::new(modulus, Neon));
}

#[target_feature(enable = "neon")]
pub(super) fn run_on_pairs(modulus: &Modulus, job: impl Job) {
    pairs::run(modulus, Doubles::new(modulus, Neon), job);
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: used only in methods that take a `Neon`, and only the two functions above make one.
        unsafe { $body }
    };
}

/// Evaluates `$body` for each of the two registers of the named vectors, which it reads as doubles, words or halves.
macro_rules! each {
    (doubles $($name:ident),+ => $body:expr) => {
        each!(std::convert::identity, std::convert::identity, $($name),+ => $body)
    };
    (words $($name:ident),+ => $body:expr) => {
        each!(vreinterpretq_u64_f64, vreinterpretq_f64_u64, $($name),+ => $body)
    };
    (halves $($name:ident),+ => $body:expr) => {
        each!(vreinterpretq_u32_f64, vreinterpretq_f64_u32, $($name),+ => $body)
    };
    ($read:path, $write:path, $($name:ident),+ => $body:expr) => {
        simd!([
            { $(let $name = $read($name[0]);)+ $write($body) },
            { $(let $name = $read($name[1]);)+ $write($body) },
        ])
    };
}

impl Instructions for Neon {
    type Vector = Vector;

    #[inline(always)]
    fn load(self, words: &[u64; 4]) -> Vector {
        // SAFETY: each load has two words.
        unsafe { [vld1q_f64(words.as_ptr().cast()), vld1q_f64(words[2..].as_ptr().cast())] }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64; 4], vector: Vector) {
        // SAFETY: each store has two words.
        unsafe {
            vst1q_f64(words.as_mut_ptr().cast(), vector[0]);
            vst1q_f64(words[2..].as_mut_ptr().cast(), vector[1]);
        }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Vector {
        self.splat_two(word, word)
    }

    #[inline(always)]
    fn splat_two(self, first: u64, second: u64) -> Vector {
        simd!([vdupq_n_f64(f64::from_bits(first)), vdupq_n_f64(f64::from_bits(second))])
    }

    #[inline(always)]
    fn swap_halves(self, a: Vector, b: Vector) -> (Vector, Vector) {
        ([a[0], b[0]], [a[1], b[1]])
    }

    #[inline(always)]
    fn swap_lanes(self, a: Vector, b: Vector) -> (Vector, Vector) {
        (each!(doubles a, b => vzip1q_f64(a, b)), each!(doubles a, b => vzip2q_f64(a, b)))
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        each!(doubles a, b => vaddq_f64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        each!(doubles a, b => vsubq_f64(a, b))
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        each!(doubles a, b => vmulq_f64(a, b))
    }

    #[inline(always)]
    fn add_product(self, total: Vector, a: Vector, b: Vector) -> Vector {
        each!(doubles total, a, b => vfmaq_f64(total, a, b))
    }

    #[inline(always)]
    fn sub_product(self, total: Vector, a: Vector, b: Vector) -> Vector {
        each!(doubles total, a, b => vfmsq_f64(total, a, b))
    }

    /// NEON has only the negative of the error. Subtracting that may give -0.
    #[inline(always)]
    fn add_error(self, total: Vector, [a, b]: [Vector; 2], rounded: Vector) -> Vector {
        self.sub(total, self.sub_product(rounded, a, b))
    }

    #[inline(always)]
    fn if_negative(self, value: Vector, raised: Vector, plain: Vector) -> Vector {
        each!(doubles value, raised, plain => vbslq_f64(vcltzq_f64(value), raised, plain))
    }

    #[inline(always)]
    fn xor(self, a: Vector, b: Vector) -> Vector {
        each!(words a, b => veorq_u64(a, b))
    }

    #[inline(always)]
    fn halves(self, words: Vector) -> (Vector, Vector) {
        (
            each!(words words => vandq_u64(words, vdupq_n_u64(u32::MAX.into()))),
            each!(words words => vshrq_n_u64::<32>(words)),
        )
    }

    #[inline(always)]
    fn add_integers(self, a: Vector, b: Vector) -> Vector {
        each!(words a, b => vaddq_u64(a, b))
    }

    #[inline(always)]
    fn sub_modulo(self, a: Vector, b: Vector, modulus: Vector) -> Vector {
        each!(words a, b, modulus => vaddq_u64(vsubq_u64(a, b), vandq_u64(vcltq_u64(a, b), modulus)))
    }

    #[inline(always)]
    fn add_short_product(self, total: Vector, a: Vector, b: Vector) -> Vector {
        each!(words total, a, b => vmlal_u32(total, vmovn_u64(a), vmovn_u64(b)))
    }
}

impl Halves for Doubles<Neon> {
    #[inline(always)]
    fn add_halves(self, a: Vector, b: Vector) -> Vector {
        each!(halves a, b => vaddq_u32(a, b))
    }

    #[inline(always)]
    fn sub_halves(self, a: Vector, b: Vector) -> Vector {
        each!(halves a, b => vsubq_u32(a, b))
    }

    #[inline(always)]
    fn mul_halves(self, a: Vector, b: Vector) -> Vector {
        each!(halves a, b => vmulq_u32(a, b))
    }

    #[inline(always)]
    fn min_halves(self, a: Vector, b: Vector) -> Vector {
        each!(halves a, b => vminq_u32(a, b))
    }

    #[inline(always)]
    fn lower(self, words: Vector) -> Vector {
        each!(halves words => vtrn1q_u32(words, words))
    }

    #[inline(always)]
    fn upper(self, words: Vector) -> Vector {
        each!(halves words => vtrn2q_u32(words, words))
    }

    #[inline(always)]
    fn blend(self, low: Vector, high: Vector) -> Vector {
        each!(halves low, high => vtrn2q_u32(vtrn1q_u32(low, low), high))
    }

    #[inline(always)]
    fn high_products(self, a: Vector, b: Vector) -> Vector {
        each!(halves a, b => {
            let (first, second) = (vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b));
            vuzp2q_u32(vreinterpretq_u32_u64(first), vreinterpretq_u32_u64(second))
        })
    }
}
