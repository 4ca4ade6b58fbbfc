//! Sets of integer indices: keys, sorting, supports, moduli and sweeps of pairs. Nothing here knows a field.

pub(crate) mod fold;
pub(crate) mod key;
mod labels;
pub(crate) mod moduli;
pub(crate) mod radix;
pub(crate) mod sorted;
pub(crate) mod support;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use fold::{Fold, capacity_for, modulus_for};
pub(crate) use key::{Key, with_key};
pub(crate) use labels::Agreement;
pub use labels::Labels;
pub(crate) use moduli::Moduli;
pub(crate) use sorted::{Cursor, StableSort, by_key, ranked, reflected, sort_by, spread, top};
pub(crate) use support::{Support, Wrap, joint_span};
pub(crate) use sweep::{Sweep, Window, merge_repeats};
