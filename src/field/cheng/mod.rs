//! The paper's *Constructing Large-Order Elements*: extension fields in which X + 1 provably has a large order.

mod element;
mod extension;
mod fixed;
mod run_time;
#[cfg(test)]
mod tests;

pub use fixed::Cheng;
pub(crate) use run_time::RunTimeCheng;
