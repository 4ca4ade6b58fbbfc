//! The binary and ASCII tables of FITS, after version 4.0 of its standard.
//!
//! A file is a sequence of header and data units (HDUs), each padded to whole blocks. It is read front to
//! back, so that it can come through a pipe or from gzip.

mod fields;
mod hdus;
mod header;

pub use hdus::open;
