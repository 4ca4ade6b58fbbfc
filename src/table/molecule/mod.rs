//! The formats of the Protein Data Bank. Both give the same columns, and a row per atom record of one model, in the order
//! of the file.

mod atoms;
pub mod mmcif;
pub mod pdb;
mod tokens;
