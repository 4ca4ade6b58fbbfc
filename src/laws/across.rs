//! One property, checked over many fields.

use num_bigint::BigUint;

use super::runner::Verdict;
use crate::field::{BigModP, ModP};

/// Checks a property over every field that the crate ships, or over a list of your own. Its value is a
/// [`Verdict`](crate::laws::Verdict), which a test can return.
///
/// The first argument names the field's type for the rest. Each input is drawn from a proptest strategy, with a
/// fixed seed, and is shrunk if the property fails. The property may use `assert!`, `prop_assert!` and `?`.
///
/// ```
/// use starshift::laws::{elements, polynomials};
/// use starshift::{across_fields, prelude::*};
///
/// across_fields!(F, (a in elements::<F>(), b in elements::<F>()) => assert_eq!(&a * &b, b * a))?;
///
/// across_fields!(F in [TestField, Goldilocks], cases = 8, (f in polynomials::<F>(50)) => {
///     assert_eq!((&f * &f).derivative(), &f * f.derivative() * F::from(2));
/// })?;
/// # Ok::<(), starshift::laws::Violation>(())
/// ```
///
/// There are 32 cases for each field unless `cases` says otherwise. Without a list, the fields are the three NTT
/// primes, the three ready arkworks fields, `TestField`, `Cheng<U6>`, `Binary64`, `ModP` modulo 2^64 - 59, and
/// `BigModP` modulo 2^127 - 1. If your own list has one of the last two, choose its prime around the macro.
///
/// `F in wide` adds fields in which coincidences are common: those of 2, 3, [4](crate::laws::F4),
/// [243](crate::laws::F243), [256](crate::laws::F256) and 65,537 elements. The last has roots of unity, but few.
///
/// ```
/// use starshift::{across_fields, laws::elements, prelude::*};
///
/// let verdict = across_fields!(F in wide, (a in elements::<F>()) => assert!(a.is_zero() || !(a.clone() * F::from(3)).is_zero()));
/// assert!(verdict.unwrap_err().to_string().contains("F(3)"));
/// ```
#[macro_export]
macro_rules! across_fields {
    ($field:ident, $($rest:tt)+) => {
        $crate::laws::with_default_primes(|| $crate::across_fields!($field in [
            $crate::field::Ntt63, $crate::field::Ntt247, $crate::field::Ntt207, $crate::field::TestField,
            $crate::field::Cheng<$crate::field::typenum::U6>, $crate::field::Binary64,
            $crate::field::ark::Goldilocks, $crate::field::ark::Bn254Scalar, $crate::field::ark::Bls381Scalar,
            $crate::field::ModP, $crate::field::BigModP
        ], $($rest)+))
    };
    ($field:ident in wide, $($rest:tt)+) => {
        $crate::across_fields!($field in [
            $crate::field::SmallPrime<2>, $crate::field::SmallPrime<3>, $crate::laws::F4, $crate::laws::F243,
            $crate::laws::F256, $crate::field::Ntt<65_537>
        ], $($rest)+).and_then(|()| $crate::across_fields!($field, $($rest)+))
    };
    ($field:ident in [$($type:ty),+ $(,)?], cases = $cases:expr, $inputs:tt => $property:expr $(,)?) => {
        $crate::laws::Verdict::Ok(())$(.and_then(|()| {
            type $field = $type;
            $crate::across_fields!(@one $field, $cases, $inputs => $property)
        }))+
    };
    ($field:ident in $types:tt, $inputs:tt => $property:expr $(,)?) => {
        $crate::across_fields!($field in $types, cases = 32, $inputs => $property)
    };
    (@one $field:ident, $cases:expr, ($($input:pat in $strategy:expr),+ $(,)?) => $property:expr) => {{
        let inputs = $crate::laws::proptest::strategy::Strategy::boxed(($($strategy,)+));
        // Whether an element is `Copy` differs from field to field, so one text cannot suit these lints in all.
        #[allow(clippy::op_ref, clippy::clone_on_copy)]
        $crate::laws::check_over::<$field, _>(stringify!($property), $cases, inputs, &|($($input,)+)| {
            let () = $property;
            Ok(())
        })
    }};
}

/// Runs `check` with a prime chosen for each of the fields that need one.
#[doc(hidden)]
pub fn with_default_primes(check: impl FnOnce() -> Verdict) -> Verdict {
    let mersenne = (BigUint::ONE << 127) - 1u8;
    ModP::with(u64::MAX - 58, || BigModP::with(&mersenne, check)).flatten().expect("both are primes")
}
