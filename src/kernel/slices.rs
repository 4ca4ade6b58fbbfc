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
    const READS_OPERANDS: bool = true;

    fn apply<L: Lanes>(self, lanes: L, target: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector;
}

macro_rules! rule {
    ($name:ident, |$lanes:ident, $target:ident, $a:ident, $b:ident| $small:expr) => {
        #[derive(Clone, Copy)]
        struct $name;

        impl Rule for $name {
            #[inline(always)]
            fn apply<L: Lanes>(self, $lanes: L, target: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
                let [$target, $a, $b] = [$lanes.enter(target), $lanes.enter(a), $lanes.enter(b)];
                $lanes.leave($small)
            }
        }
    };
}

rule!(Add, |lanes, target, a, _b| lanes.shrink(lanes.sum(target, a)));
rule!(Sub, |lanes, target, a, _b| lanes.shrink(lanes.difference(target, a)));
rule!(Mul, |lanes, target, a, _b| lanes.product(target, a));
rule!(MulAdd, |lanes, target, a, b| lanes.shrink(lanes.sum(target, lanes.product(a, b))));

#[derive(Clone, Copy)]
struct Scale(u64);

impl Rule for Scale {
    const READS_OPERANDS: bool = false;

    #[inline(always)]
    fn apply<L: Lanes>(self, lanes: L, target: L::Vector, _: L::Vector, _: L::Vector) -> L::Vector {
        lanes.leave(lanes.times(lanes.enter(target), lanes.twiddle(lanes.encode(lanes.splat(self.0)))))
    }
}

#[derive(Clone, Copy)]
struct Encode;

impl Rule for Encode {
    const READS_OPERANDS: bool = false;

    #[inline(always)]
    fn apply<L: Lanes>(self, lanes: L, target: L::Vector, _: L::Vector, _: L::Vector) -> L::Vector {
        lanes.encode(target)
    }
}

struct Pointwise<'a, R> {
    modulus: &'a Modulus,
    target: &'a mut [u64],
    a: &'a [u64],
    b: &'a [u64],
    rule: R,
}

impl<R: Rule> Pointwise<'_, R> {
    /// Applies the rule to all whole vectors from `start` on, and returns where they end.
    #[inline(always)]
    fn sweep<L: Lanes>(&mut self, lanes: L, start: usize) -> usize {
        let end = self.target.len() / L::WIDTH * L::WIDTH;
        let targets = self.target[start..end].chunks_exact_mut(L::WIDTH);
        if R::READS_OPERANDS {
            let (a, b) = (&self.a[start..end], &self.b[start..end]);
            for ((target, a), b) in targets.zip(a.chunks_exact(L::WIDTH)).zip(b.chunks_exact(L::WIDTH)) {
                lanes.store(target, self.rule.apply(lanes, lanes.load(target), lanes.load(a), lanes.load(b)));
            }
        } else {
            for target in targets {
                let value = lanes.load(target);
                lanes.store(target, self.rule.apply(lanes, value, value, value));
            }
        }
        end
    }
}

impl<R: Rule> Job for Pointwise<'_, R> {
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        let done = self.sweep(lanes, 0);
        if done < self.target.len() {
            self.sweep(Portable(*self.modulus), done);
        }
    }
}
