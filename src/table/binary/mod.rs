//! Tables whose rows all take the same number of bytes: NumPy's arrays, and the rows of FITS and binary PLY.

pub mod array;
pub mod element;
pub mod npy;
mod python;
