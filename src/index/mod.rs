//! Sets of integer indices: keys, sorting, supports, moduli and sweeps of pairs. Nothing here knows a field.

pub(crate) mod key;
pub(crate) mod moduli;
pub(crate) mod radix;
pub(crate) mod sorted;
pub(crate) mod support;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
