//! What the blueprints of all convolutions have in common.

/// The methods of [`Blueprint`](crate::crt::Blueprint), other than `build`, for a circuit with inputs x and y
/// whose outputs are convolutions of them. No entry of a convolution takes an entry of x or y twice, and nor
/// does an entry of its derivative.
macro_rules! convolution_bounds {
    () => {
        fn bound(&self, inputs: &[Norms]) -> BigUint {
            inputs[0].product_bound(&inputs[1])
        }

        fn gradient_bound(&self, by: usize, inputs: &[Norms], weights: &[Norms]) -> BigUint {
            weights.iter().map(|weights| inputs[1 - by].product_bound(weights)).sum()
        }

        fn is_multilinear(&self) -> bool {
            true
        }
    };
}

pub(super) use convolution_bounds;
