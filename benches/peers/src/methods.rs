//! The methods in the search race, and the times that they take.

/// Our engines, then the two baselines.
pub const METHODS: [&str; 6] = ["auto", "direct", "folded", "scaling", "Monte Carlo", "sorted sweep"];

/// For each method, its sizes and seconds.
pub type Curves = [Vec<(f64, f64)>; 6];
