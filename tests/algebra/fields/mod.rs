//! The fields themselves: their arithmetic, their laws and their products.

mod adapters;
mod arithmetic;
mod ark;
mod growth;
mod laws;
mod laws_broken;
mod orders;
mod products;
mod run_time;
