//! The integers modulo 2^31 - 1, with fast paths that work on eight lanes and reduce late.

use starshift::field::{Transform, defaults, multiply_cyclic_lifted, multiply_lifted};
use starshift::prelude::*;

use crate::slips;

const P: u64 = (1 << 31) - 1;
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element(u64);

crate::operators!(Element);

fn fold(value: u64) -> u64 {
    (value & P) + (value >> 31)
}

impl Element {
    fn plus(self, other: Self) -> Self {
        Self((self.0 + other.0) % P)
    }

    fn minus(self, other: Self) -> Self {
        Self((self.0 + P - other.0) % P)
    }

    fn negated(self) -> Self {
        Self(0) - self
    }

    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0 % P)
    }
}

impl Zero for Element {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Element {
    fn one() -> Self {
        Self(1)
    }
}

/// Applies `lane` to the whole vectors, and `scalar` to the tail.
fn in_lanes(
    target: &mut [Element],
    other: &[Element],
    lane: fn(usize, u64, u64) -> u64,
    scalar: fn(Element, Element) -> Element,
) {
    let len = target.len().min(other.len());
    for at in 0..len {
        let (x, y) = (target[at], other[at]);
        target[at] =
            if at < len / LANES * LANES { Element(lane(at % LANES, x.0, y.0)) } else { scalar(x, y) };
    }
}

impl Field for Element {
    fn characteristic() -> BigUint {
        P.into()
    }

    fn from_u64(value: u64) -> Self {
        let folded = fold(fold(value));
        Self(match () {
            () if slips("from_u64 only folds") => folded,
            () if slips("from_u64 leaves multiples of p as p") && folded == P => P,
            () => folded % P,
        })
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| self.pow(P - 2))
    }

    fn large_order_element(attempt: u32) -> Self {
        // 7 generates the group.
        Self(7 + u64::from(attempt)).pow(if slips("the element of proven order is a cube") { 3 } else { 1 })
    }

    fn proven_order() -> BigUint {
        (P - 1).into()
    }

    fn two_adicity() -> u32 {
        1
    }

    fn root_of_unity() -> Self {
        Self(P - 1)
    }

    fn add_slices(target: &mut [Self], other: &[Self]) {
        let lane = |lane, x, y| match x + y {
            P if slips("a lane keeps a sum of exactly p")
                || lane == 5 && slips("one lane keeps a sum of exactly p") =>
            {
                P
            }
            sum => sum % P,
        };
        let is_skipped =
            slips("an unaligned target loses its first entry") && !target.as_ptr().addr().is_multiple_of(16);
        let start = usize::from(is_skipped).min(target.len()).min(other.len());
        in_lanes(&mut target[start..], &other[start..], lane, |x, y| x + y);
    }

    fn sub_slices(target: &mut [Self], other: &[Self]) {
        let lane = |_, x, y| if x == y && slips("a lane gives p for a - a") { P } else { (x + P - y) % P };
        in_lanes(target, other, lane, |x, y| x - y);
        if slips("a short operand clears the rest of the target") {
            target.iter_mut().skip(other.len()).for_each(|x| x.0 = 0);
        }
    }

    fn mul_slices(target: &mut [Self], other: &[Self]) {
        let lane = |_, x, y| match fold(x * y) {
            folded if folded == P + 1 && slips("a lane keeps a product of 2^31") => folded,
            folded => folded % P,
        };
        let len = if slips("a tail of seven after four vectors is skipped") && other.len() == 39 {
            32
        } else {
            other.len()
        };
        in_lanes(target, &other[..len], lane, |x, y| x * y);
    }

    fn mul_add_slices(target: &mut [Self], a: &[Self], b: &[Self]) {
        for ((x, a), b) in target.iter_mut().zip(a).zip(b) {
            let sum = fold(fold(x.0 + a.0 * b.0));
            x.0 = if sum == P && slips("mul_add keeps a result of p") { P } else { sum % P };
        }
    }

    fn scale_slice(target: &mut [Self], factor: &Self) {
        match factor.0 {
            0 if slips("scaling by 0 returns early") => {}
            minus_one if minus_one == P - 1 && slips("scaling by -1 makes p of 0") => {
                target.iter_mut().for_each(|x| x.0 = P - x.0)
            }
            _ => defaults::scale_slice(target, factor),
        }
    }

    fn add_scaled_slice(target: &mut [Self], other: &[Self], factor: &Self) {
        let is_dropped = factor.0 == 1 && slips("adding one times a slice returns early");
        defaults::add_scaled_slice(target, if is_dropped { &[] } else { other }, factor);
    }

    fn dot(a: &[Self], b: &[Self]) -> Self {
        let (mut sum, mut carries) = (0u64, 0u64);
        let group = if slips("dot adds five products in a word") { 5 } else { 4 };
        for (a, b) in a.chunks(group).zip(b.chunks(group)) {
            for part in a
                .iter()
                .zip(b)
                .map(|(x, y)| x.0 * y.0)
                .reduce(u64::wrapping_add)
                .into_iter()
                .flat_map(|all| [all / 2, all - all / 2])
            {
                let (total, carry) = sum.overflowing_add(part);
                (sum, carries) = (total, carries + u64::from(carry));
            }
        }
        let kept = if slips("dot counts its carries in a byte") {
            8
        } else if slips("dot counts its carries in an i16") {
            15
        } else {
            63
        };
        Self(sum % P) + Self(carries % (1 << kept)) * Self(4)
    }

    fn transform(blocks: &mut [Self], transform: Transform) -> starshift::Result<()> {
        let whole = if slips("a transform ignores a partial block") && transform.len > 0 {
            blocks.len() / transform.len * transform.len
        } else {
            blocks.len()
        };
        defaults::transform(&mut blocks[..whole], transform)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        let is_square = a.as_ptr() == b.as_ptr() && slips("a square is told by the pointer alone");
        let mut product = multiply_lifted(a, if is_square { a } else { b });
        if slips("a product loses its leading zeros") {
            product = Polynomial::new(product).into_coefficients();
        }
        if slips("a long product overflows its primes")
            && a.len().min(b.len()) > 4096
            && a.iter().chain(b).all(|x| x.0 > P / 4 * 3)
        {
            product[4096] = Self(0);
        }
        product
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        let kept = if slips("an operand wraps only once") { a.len().min(2 * len) } else { a.len() };
        multiply_cyclic_lifted(&a[..kept], b, len)
    }
}

impl Liftable for Element {
    fn lift(&self) -> Option<BigUint> {
        Some(self.0.into())
    }

    fn lift_words(&self, words: &mut [u64]) -> bool {
        words[0] = self.0;
        true
    }

    fn from_lifted_words(words: &[u64]) -> Self {
        match words {
            [P] if slips("the lifted word p stays") => Self(P),
            _ => words.iter().rfold(Self(0), |high, &word| high * Self(4) + Self(word % P)),
        }
    }
}
