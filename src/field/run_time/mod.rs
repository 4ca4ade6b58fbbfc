//! Prime fields whose prime is chosen at run time.
//!
//! [`Field`](super::Field)'s methods take no context, so they find the prime in the current scope. Each element
//! carries its own prime as well, so that using it under another cannot go unnoticed.

mod big;
mod primality;
mod word;

pub use big::BigModP;
pub use word::ModP;
