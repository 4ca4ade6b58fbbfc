//! Property tests for an implementation of [`Field`], behind the feature `laws`.
//!
//! [`field_laws!`](crate::field_laws) runs them all. Each is also a function that takes a strategy for
//! the field's elements and returns the first [`Violation`], shrunk. The seed is fixed, so a run repeats.
//!
//! [`across_fields!`](crate::across_fields) checks a property of your own over many fields, on [`elements`],
//! [`polynomials`], [`sparse_vectors`] or [`circuits`].
//!
//! ```
//! use starshift::{field::TestField, laws};
//!
//! laws::axioms(&laws::elements::<TestField>())?;
//! # Ok::<(), laws::Violation>(())
//! ```

mod across;
mod algebra;
mod cases;
mod convolution;
mod edges;
mod fast_paths;
mod runner;
mod small_fields;
mod strategies;
mod structures;

#[doc(hidden)]
pub use across::with_default_primes;
pub use algebra::{axioms, integers, lifting, roots_of_unity};
pub use convolution::partial_convolution;
pub use fast_paths::fast_paths;
pub use proptest;
#[doc(hidden)]
pub use runner::check_over;
pub use runner::{Verdict, Violation};
pub use small_fields::{F4, F243, F256};
pub use strategies::elements;
pub use structures::{circuits, polynomials, sparse_vectors};

use std::marker::PhantomData;

use proptest::strategy::BoxedStrategy;

use crate::field::{Field, Liftable};

/// Lets the macro check the lifting law only on a type that is [`Liftable`]. For such a type,
/// `Probe::lifting` exists and takes precedence. For any other, the call resolves to
/// [`NotLiftable::lifting`], which checks nothing.
#[doc(hidden)]
#[derive(Debug)]
pub struct Probe<F>(pub PhantomData<F>);

impl<F: Liftable> Probe<F> {
    pub fn lifting(&self, elements: &BoxedStrategy<F>) -> Verdict {
        lifting(elements)
    }
}

#[doc(hidden)]
pub trait NotLiftable<F> {
    fn lifting(&self, _: &BoxedStrategy<F>) -> Verdict {
        Ok(())
    }
}

impl<F: Field> NotLiftable<F> for Probe<F> {}

/// Defines a test module that checks every law of [`laws`](crate::laws) on a field.
///
/// The arguments are the module's name, the type, and optionally a proptest strategy for its elements,
/// which is [`laws::elements`](crate::laws::elements) otherwise. The law of
/// [`Liftable`](crate::field::Liftable) is checked if the type implements that trait.
///
/// The module is `#[cfg(test)]`, so its tests are built and run by `cargo test`, in a crate or an
/// integration test. As a doctest, the example below only compiles, and checks no law. To check one
/// outside a test, call its function in [`laws`](crate::laws).
///
/// ```no_run
/// use starshift::field::{Field, TestField};
/// use starshift::laws::proptest::prelude::*;
///
/// starshift::field_laws!(any_elements, TestField);
/// starshift::field_laws!(small_elements, TestField, (0..100u64).prop_map(TestField::from_u64));
/// # fn main() {}
/// ```
#[macro_export]
macro_rules! field_laws {
    ($module:ident, $field:ty $(,)?) => {
        $crate::field_laws!($module, $field, $crate::laws::elements::<$field>());
    };
    ($module:ident, $field:ty, $strategy:expr $(,)?) => {
        #[cfg(test)]
        mod $module {
            #[allow(unused_imports)]
            use {super::*, $crate::laws::NotLiftable as _};

            fn field_elements() -> $crate::laws::proptest::strategy::BoxedStrategy<$field> {
                $crate::laws::proptest::strategy::Strategy::boxed($strategy)
            }

            #[test]
            fn axioms() -> $crate::laws::Verdict {
                $crate::laws::axioms(&field_elements())
            }

            #[test]
            fn integers() -> $crate::laws::Verdict {
                $crate::laws::integers::<$field>()?;
                $crate::laws::Probe::<$field>(::std::marker::PhantomData).lifting(&field_elements())
            }

            #[test]
            fn roots_of_unity() -> $crate::laws::Verdict {
                $crate::laws::roots_of_unity::<$field>()
            }

            #[test]
            fn fast_paths() -> $crate::laws::Verdict {
                $crate::laws::fast_paths(&field_elements())
            }

            #[test]
            fn partial_convolution() -> $crate::laws::Verdict {
                $crate::laws::partial_convolution(&field_elements())
            }
        }
    };
}
