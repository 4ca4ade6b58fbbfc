//! The law suite passes three fields that are written as people write them, and catches each slip that is planted in one.

mod binary;
mod mersenne;
mod montgomery;

use std::cell::Cell;

use starshift::laws::{self, Verdict};
use starshift::prelude::*;

thread_local!(static PLANTED: Cell<&'static str> = const { Cell::new("") });

fn slips(name: &str) -> bool {
    PLANTED.get() == name
}

/// The operators of a field, from its methods `plus`, `minus`, `times` and `negated`.
macro_rules! operators {
    ($type:ty) => {
        crate::operators!($type, Add add plus, Sub sub minus, Mul mul times);

        impl std::ops::Neg for $type {
            type Output = Self;

            fn neg(self) -> Self {
                self.negated()
            }
        }
    };
    ($type:ty, $($operator:ident $method:ident $own:ident),*) => {$(
        impl std::ops::$operator for $type {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$own(other)
            }
        }
    )*};
}

use operators;

fn suite<F: Liftable>() -> Verdict {
    let elements = laws::elements::<F>();
    laws::axioms(&elements)?;
    laws::integers::<F>()?;
    laws::lifting(&elements)?;
    laws::roots_of_unity::<F>()?;
    laws::fast_paths(&elements)
}

/// Plants each slip that `source` names, and returns their number.
fn catches_all<F: Liftable>(source: &'static str) -> usize {
    assert_eq!(suite::<F>(), Ok(()));
    let mut names: Vec<_> =
        source.split("slips(\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    names.sort_unstable();
    names.dedup();
    let passes = |name: &&&'static str| {
        PLANTED.set(name);
        suite::<F>().is_ok()
    };
    assert_eq!(Vec::from_iter(names.iter().filter(passes)), [&""; 0]);
    names.len()
}

// `docs/fields.md` quotes the sum of these counts.

#[test]
fn in_two_limbs_after_montgomery() {
    assert_eq!(catches_all::<montgomery::Element>(include_str!("montgomery.rs")), 24);
}

#[test]
fn in_the_fast_paths_of_a_mersenne_prime() {
    assert_eq!(catches_all::<mersenne::Element>(include_str!("mersenne.rs")), 23);
}

#[test]
fn in_a_binary_field() {
    assert_eq!(catches_all::<binary::Element>(include_str!("binary.rs")), 8);
}
