//! What the driver asks of a circuit.

use num_bigint::BigUint;

use super::integers::Norms;
use crate::circuit::Circuit;
use crate::field::Field;
use crate::runtime::Result;

/// A function from integer vectors to integer vectors, as a circuit that can be built over any field.
/// The [module's page](super) has an example.
///
/// # Laws
/// - Over every field, the circuit computes the image of the same function over the integers.
/// - The bounds hold. The driver cannot check them, and a result beyond its bound comes back wrong.
pub trait Blueprint {
    /// The circuit over `F`. The driver takes its [graph](Circuit::graph).
    ///
    /// For the three default primes and Goldilocks, `F` is the field's own type. For any other member of a
    /// family it is one stand-in type, which passes each operation on to that member. Its elements are boxed and
    /// work only during this call, on its thread, so keep none. The finished circuit runs on the member's own type.
    ///
    /// # Errors
    /// On [`FieldTooSmall`](crate::Error::FieldTooSmall) or [`DivisionByZero`](crate::Error::DivisionByZero)
    /// the driver moves on to another field. It returns any other error.
    fn build<F: Field>(&self) -> Result<impl Circuit<F>>;

    /// A bound on the magnitude of every entry of the outputs, for all inputs with at most these norms.
    fn bound(&self, inputs: &[Norms]) -> BigUint;

    /// The same for the derivatives of Σ weight · output by the input number `by`. There are norms in
    /// `weights` for each output.
    ///
    /// The default is Cauchy's estimate: no derivative of a polynomial exceeds its values at distance 1. It
    /// needs [`bound`](Self::bound) to hold for complex inputs too, as any bound does that comes from the
    /// triangle inequality. Override it for a circuit that divides by its inputs, or to save fields.
    fn gradient_bound(&self, by: usize, inputs: &[Norms], weights: &[Norms]) -> BigUint {
        let mut nearby = inputs.to_vec();
        nearby[by].largest += 1u8;
        nearby[by].total += 1u8;
        self.bound(&nearby) * weights.iter().map(|norms| &norms.total).sum::<BigUint>()
    }

    /// Whether the outputs are linear in each input while the others are fixed, as a convolution is.
    ///
    /// If so, results may be larger than all the fields of a family together, since the driver can then split
    /// the inputs into digits.
    fn is_multilinear(&self) -> bool {
        false
    }
}
