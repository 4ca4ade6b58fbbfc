//! Pointwise arithmetic on slices of residues.

use super::backend::Backend;
use super::lanes::{Job, Lanes};
use super::modulus::Modulus;
use super::portable::Portable;
use crate::runtime::for_chunks;

/// Slices of this length and more are shared between threads. A word takes a quarter of a nanosecond.
pub(super) const SHARED_WORDS: usize = 1 << 18;

/// Slice arithmetic for one prime on one back end. Operands are at least as long as the target.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic<'a> {
    pub(crate) modulus: &'a Modulus,
    pub(crate) backend: Backend,
}

impl Modulus {
    /// Slice arithmetic on the active back end.
    #[inline]
    pub(crate) fn arithmetic(&self) -> Arithmetic<'_> {
        Arithmetic { modulus: self, backend: Backend::active() }
    }
}

impl Arithmetic<'_> {
    pub(crate) fn add(self, target: &mut [u64], other: &[u64]) {
        self.apply(target, other, other, Add);
    }

    pub(crate) fn sub(self, target: &mut [u64], other: &[u64]) {
        self.apply(target, other, other, Sub);
    }

    pub(crate) fn mul(self, target: &mut [u64], other: &[u64]) {
        self.apply(target, other, other, Mul);
    }

    /// `target += a * b`.
    pub(crate) fn mul_add(self, target: &mut [u64], a: &[u64], b: &[u64]) {
        self.apply(target, a, b, MulAdd);
    }

    /// `target *= factor`. Entries need only be below 2^50, so this also reduces them.
    pub(crate) fn scale(self, target: &mut [u64], factor: u64) {
        if factor == 0 { target.fill(0) } else { self.apply(target, &[], &[], Scale(factor)) }
    }

    /// `target += factor * other`. Entries of `other` need only be below 2^50.
    pub(crate) fn add_scaled(self, target: &mut [u64], other: &[u64], factor: u64) {
        if factor != 0 {
            self.apply(target, other, other, AddScaled(factor));
        }
    }

    /// Writes the residues of any `words` to `target`.
    pub(crate) fn reduce(self, target: &mut [u64], words: &[u64]) {
        self.apply(target, words, words, Reduce(self.modulus.two_to_32));
    }

    /// Turns canonical factors into the entries of a twiddle table.
    pub(super) fn encode(self, target: &mut [u64]) {
        self.apply(target, &[], &[], Encode);
    }

    #[inline]
    fn apply(self, target: &mut [u64], a: &[u64], b: &[u64], rule: impl Rule) {
        if target.len() >= SHARED_WORDS {
            return self.apply_shared(target, a, b, rule);
        }
        self.backend.run(self.modulus, Pointwise { modulus: self.modulus, target, a, b, rule });
    }

    #[inline(never)]
    fn apply_shared(self, target: &mut [u64], a: &[u64], b: &[u64], rule: impl Rule) {
        for_chunks(target, SHARED_WORDS / 4, &|offset, part| {
            self.apply(part, &a[offset.min(a.len())..], &b[offset.min(b.len())..], rule);
        });
    }
}

/// What becomes of one vector of the target.
trait Rule: Copy + Sync {
    /// Whether `a` and `b` are read. If not, they may be empty.
    const READS_OPERANDS: bool;

    fn apply<L: Lanes>(self, lanes: L, target: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector;
}

/// Declares a rule by the canonical vector that it gives. It may carry a non-zero factor, which it sees as a twiddle.
macro_rules! rule {
    ($name:ident $(($factor:ident))?, reads: $reads:expr, |$lanes:ident, $target:ident, $a:ident, $b:ident| $body:expr) => {
        #[derive(Clone, Copy)]
        struct $name $((rule!(@word $factor)))?;

        impl Rule for $name {
            const READS_OPERANDS: bool = $reads;

            #[inline(always)]
            fn apply<L: Lanes>(self, $lanes: L, $target: L::Vector, $a: L::Vector, $b: L::Vector) -> L::Vector {
                $(let $factor = $lanes.twiddle($lanes.encode($lanes.splat(self.0)));)?
                $body
            }
        }
    };
    (@word $factor:ident) => { u64 };
}

rule!(Add, reads: true, |lanes, target, a, _b| lanes.add(target, a));
rule!(Sub, reads: true, |lanes, target, a, _b| lanes.sub(target, a));
rule!(Mul, reads: true, |lanes, target, a, _b| lanes.leave(lanes.product(lanes.enter(target), lanes.enter(a))));
rule!(MulAdd, reads: true, |lanes, target, a, b| {
    lanes.add(target, lanes.leave(lanes.product(lanes.enter(a), lanes.enter(b))))
});
rule!(Scale(factor), reads: false, |lanes, target, _a, _b| lanes.leave(lanes.times(lanes.enter(target), factor)));
rule!(AddScaled(factor), reads: true, |lanes, target, a, _b| {
    lanes.add(target, lanes.leave(lanes.times(lanes.enter(a), factor)))
});
rule!(Reduce(two_to_32), reads: true, |lanes, _target, a, _b| lanes.reduce(a, two_to_32));
rule!(Encode, reads: false, |lanes, target, _a, _b| lanes.encode(target));

struct Pointwise<'a, R> {
    modulus: &'a Modulus,
    target: &'a mut [u64],
    a: &'a [u64],
    b: &'a [u64],
    rule: R,
}

impl<R: Rule> Pointwise<'_, R> {
    /// The rule's result for the vector at `start`.
    #[inline(always)]
    fn at<L: Lanes>(&self, lanes: L, start: usize) -> L::Vector {
        let value = lanes.load(&self.target[start..]);
        if !R::READS_OPERANDS {
            return self.rule.apply(lanes, value, value, value);
        }
        self.rule.apply(lanes, value, lanes.load(&self.a[start..]), lanes.load(&self.b[start..]))
    }

    /// Applies the rule to all whole vectors.
    #[inline(always)]
    fn sweep<L: Lanes>(&mut self, lanes: L) {
        let len = self.target.len();
        let targets = self.target.chunks_exact_mut(L::WIDTH);
        if R::READS_OPERANDS {
            let (a, b) = (&self.a[..len], &self.b[..len]);
            for ((target, a), b) in targets.zip(a.chunks_exact(L::WIDTH)).zip(b.chunks_exact(L::WIDTH)) {
                lanes.store(target, self.rule.apply(lanes, lanes.load(target), lanes.load(a), lanes.load(b)));
            }
        } else {
            for target in targets {
                let value = lanes.load(target);
                lanes.store(target, self.rule.apply(lanes, value, value, value));
            }
        }
    }
}

impl<R: Rule> Job for Pointwise<'_, R> {
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        let len = self.target.len();
        if len.is_multiple_of(L::WIDTH) {
            return self.sweep(lanes);
        }
        let Some(start) = len.checked_sub(L::WIDTH) else { return self.sweep(Portable(*self.modulus)) };
        // The last vector overlaps the one before it, so it is computed first.
        let last = self.at(lanes, start);
        self.sweep(lanes);
        lanes.store(&mut self.target[start..], last);
    }
}
