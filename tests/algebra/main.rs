//! Fields, polynomials, circuits and the driver. Their tests share one executable, so that each algorithm is compiled once for
//! each field.

mod circuits;
mod crt;
mod driver;
mod families;
mod faults;
mod fields;
mod integers;
mod lengths;
mod polynomials;
mod series;
mod sparse;
mod transposition;

use starshift::prelude::*;

/// A fixed stream of well-mixed words.
struct Dice(u64);

impl Dice {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let word = (self.0 ^ self.0 >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        word ^ word >> 32
    }

    fn below(&mut self, end: usize) -> usize {
        (self.word() % end as u64) as usize
    }

    /// Of either sign, and below 2^`bits` in magnitude.
    fn integer(&mut self, bits: usize) -> BigInt {
        let words = (0..bits.div_ceil(64)).fold(BigInt::ZERO, |high, _| (high << 64) + self.word());
        (words >> (bits.next_multiple_of(64) - bits)) * [1, -1][self.below(2)]
    }

    fn elements<F: Field>(&mut self, len: usize) -> Vec<F> {
        let omega = F::large_order_element(0);
        (0..len).map(|_| F::from_u64(self.word()) + omega.pow(self.word() >> 48)).collect()
    }
}

/// The first `len` coefficients of a product, term by term.
fn schoolbook<T: Clone + Zero + std::ops::Mul<Output = T>>(a: &[T], b: &[T], len: usize) -> Vec<T> {
    let mut product = vec![T::zero(); len];
    for (power, x) in a.iter().enumerate().take(len) {
        product[power..].iter_mut().zip(b).for_each(|(sum, y)| *sum = sum.clone() + x.clone() * y.clone());
    }
    product
}

fn cause<T: std::fmt::Debug>(result: starshift::Result<T>) -> String {
    result.unwrap_err().to_string()
}

/// Calls a generic function over a field of each kind: with transforms, lifted, chosen at run time with and without roots
/// of unity, an extension, and tiny ones.
macro_rules! over_fields {
    ($check:ident) => {{
        $check::<Ntt63>();
        $check::<Goldilocks>();
        $check::<starshift::laws::F243>();
        $check::<starshift::field::Binary64>();
        for prime in [2, 3, 65_537, 998_244_353, (1 << 61) - 1] {
            ModP::with(prime, $check::<ModP>).unwrap();
        }
    }};
}

use over_fields;
