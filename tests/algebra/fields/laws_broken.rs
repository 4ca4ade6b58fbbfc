//! The law suite finds each fault of a field that is broken on purpose, and shrinks the evidence.

use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

use starshift::BigUint;
use starshift::field::{Ark, Field, Liftable, Lifting, One, Transform, Zero, defaults};
use starshift::laws::{self, Verdict, Violation};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    ShiftedNegation,
    OverflowingProduct,
    ZeroHasAnInverse,
    TruncatedInteger,
    DoubledCharacteristic,
    LowRoot,
    BoastedOrder,
    ShortLift,
    ForgottenTail,
    UnscaledRow,
    ShortDot,
    IgnoredSign,
    LongProduct,
    PanickingProduct,
    UnwrappedOperand,
}

thread_local!(static FAULT: Cell<Fault> = const { Cell::new(Fault::None) });

fn has(fault: Fault) -> bool {
    FAULT.get() == fault
}

const P: u64 = 998_244_353;

/// The integers modulo `P`, with the fault that this thread has chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Faulty(u64);

impl Add for Faulty {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) % P)
    }
}

impl Sub for Faulty {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self((self.0 + P - other.0) % P)
    }
}

impl Mul for Faulty {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let mask = if has(Fault::OverflowingProduct) { u32::MAX.into() } else { u64::MAX };
        Self(((self.0 * other.0) & mask) % P)
    }
}

impl Neg for Faulty {
    type Output = Self;

    fn neg(self) -> Self {
        Self(has(Fault::ShiftedNegation).into()) - self
    }
}

impl Zero for Faulty {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Faulty {
    fn one() -> Self {
        Self(1)
    }
}

impl Field for Faulty {
    fn characteristic() -> BigUint {
        (P << u8::from(has(Fault::DoubledCharacteristic))).into()
    }

    fn from_u64(value: u64) -> Self {
        Self(if has(Fault::TruncatedInteger) { value & 0xffff_ffff } else { value } % P)
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0 || has(Fault::ZeroHasAnInverse)).then(|| self.pow(P - 2))
    }

    fn large_order_element(_: u32) -> Self {
        Self(3).pow(if has(Fault::BoastedOrder) { (P - 1) / 119 } else { 1 })
    }

    fn proven_order() -> BigUint {
        (P - 1).into()
    }

    fn two_adicity() -> u32 {
        23
    }

    fn root_of_unity() -> Self {
        Self(if has(Fault::LowRoot) { 9 } else { 3 }).pow(119)
    }

    fn mul_slices(target: &mut [Self], other: &[Self]) {
        let tail = if has(Fault::ForgottenTail) && other.len() > 8 { other.len() % 8 } else { 0 };
        defaults::mul_slices(target, &other[..other.len() - tail]);
    }

    fn add_scaled_slice(target: &mut [Self], other: &[Self], factor: &Self) {
        defaults::add_scaled_slice(target, other, if has(Fault::UnscaledRow) { &Self(1) } else { factor });
    }

    fn dot(a: &[Self], b: &[Self]) -> Self {
        defaults::dot(&a[..if has(Fault::ShortDot) { a.len().min(8) } else { a.len() }], b)
    }

    fn lifting() -> Option<Lifting<Self>> {
        Some(Lifting::new())
    }

    fn transform(blocks: &mut [Self], mut transform: Transform) -> starshift::Result<()> {
        transform.negacyclic &= !has(Fault::IgnoredSign);
        defaults::transform(blocks, transform)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        assert!(!has(Fault::PanickingProduct) || a.len() < 100, "no domain");
        let mut product = defaults::multiply(a, b);
        if has(Fault::LongProduct) && a.len().min(b.len()) >= 1000 {
            product[999] = Self(0);
        }
        product
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        let kept = if has(Fault::UnwrappedOperand) && !len.is_power_of_two() { len } else { a.len() };
        defaults::multiply_cyclic(&a[..kept.min(a.len())], b, len)
    }
}

impl Liftable for Faulty {
    fn lift(&self) -> Option<BigUint> {
        Some(self.0.into())
    }

    fn lift_words(&self, words: &mut [u64]) -> bool {
        words[0] = if has(Fault::ShortLift) { self.0 & 0xffff } else { self.0 };
        true
    }
}

fn verdict(fault: Fault) -> Verdict {
    FAULT.set(fault);
    let elements = laws::elements::<Faulty>();
    laws::axioms(&elements)?;
    laws::integers::<Faulty>()?;
    laws::Probe::<Faulty>(std::marker::PhantomData).lifting(&elements)?;
    laws::roots_of_unity::<Faulty>()?;
    laws::fast_paths(&elements)
}

fn violation(fault: Fault) -> Violation {
    verdict(fault).expect_err("the fault went unseen")
}

#[test]
fn without_a_fault_the_field_is_lawful() -> Verdict {
    verdict(Fault::None)
}

#[test]
fn each_fault_breaks_its_own_law() {
    for (fault, law) in [
        (Fault::ShiftedNegation, "a + -a = 0"),
        (Fault::OverflowingProduct, "(a * b) * c = a * (b * c)"),
        (Fault::ZeroHasAnInverse, "a * inverse(a) = 1, and only 0 has no inverse"),
        (Fault::TruncatedInteger, "from_u64"),
        (Fault::DoubledCharacteristic, "the characteristic p is prime, so 2^p = 2 mod p"),
        (Fault::LowRoot, "root_of_unity has order 2^two_adicity"),
        (Fault::BoastedOrder, "large_order_element(0) has order at least proven_order"),
        (Fault::ShortLift, "lift_words"),
        (Fault::ForgottenTail, "mul_slices"),
        (Fault::UnscaledRow, "add_scaled_slice"),
        (Fault::ShortDot, "dot"),
        (Fault::IgnoredSign, "transform"),
        (Fault::UnwrappedOperand, "multiply_cyclic"),
    ] {
        assert_eq!(violation(fault).law, law);
    }
    FAULT.set(Fault::ShortLift);
    assert_eq!(laws::fast_paths(&laws::elements::<Faulty>()).unwrap_err().law, "Field::lifting");
}

#[test]
fn an_override_that_is_wrong_only_on_long_operands_is_shrunk_to_its_threshold() {
    let Violation { law, counterexample, detail, .. } = violation(Fault::LongProduct);
    assert_eq!(law, "multiply");
    assert_eq!(counterexample.matches("; 1000]").count(), 2, "{counterexample}");
    assert!(detail.starts_with("at index 999"), "{detail}");
}

#[test]
fn a_panic_is_a_violation_and_a_run_repeats() {
    let found = violation(Fault::PanickingProduct);
    assert_eq!(found.to_string(), "the law \"multiply\" fails at [[Faulty(0); 100], []]: no domain");
    assert_eq!(found, violation(Fault::PanickingProduct));
}

#[derive(ark_ff::SmallFpConfig)]
#[modulus = "4294967291"]
#[generator = "2"]
struct JustUnder32Bits;

/// If this fails, arkworks has mended `SmallFp`, and the warning in `docs/fields.md` can go.
#[test]
fn arkworks_small_fp_is_wrong_just_under_32_bits() {
    let found = laws::axioms(&laws::elements::<Ark<ark_ff::SmallFp<JustUnder32Bits>>>()).unwrap_err();
    // Its sum overflows, which panics in a debug build and gives wrong products in a release build.
    assert!(found.detail.contains("overflow") || found.law.contains('*'), "{found}");
}
