//! What the driver asks of a circuit.

use num_bigint::BigUint;

use crate::circuit::Circuit;
use crate::circuit::norms::Norms;
use crate::field::Field;
use crate::runtime::Result;

/// A function from integer vectors to integer or rational vectors, as a circuit that can be built over any field.
/// Only [`build`](Self::build) is required. The [module's page](super) has an example.
///
/// # Laws
/// - Over every field, the circuit computes the image of the same function over the rationals.
/// - The bounds hold. The driver [guards](super#bounds) against a wrong one, but that is no proof.
pub trait Blueprint {
    /// The circuit over `F`. The driver takes its [graph](Circuit::graph).
    ///
    /// For the three default primes and Goldilocks, `F` is the field's own type. For any other field it is a stand-in,
    /// whose elements work only during this call, so keep none. A thread or a rayon task of your own must enter this
    /// call's [`Scope`](crate::field::Scope) before it touches an element.
    ///
    /// # Errors
    /// On [`FieldTooSmall`](crate::Error::FieldTooSmall) or [`DivisionByZero`](crate::Error::DivisionByZero)
    /// the driver moves on to another field. It returns any other error.
    fn build<F: Field>(&self) -> Result<impl Circuit<F>>;

    /// A bound on the magnitude of every entry of the outputs, for all inputs with at most these norms. For a fraction
    /// in lowest terms, it bounds both the numerator and the denominator.
    ///
    /// The default is 0 for all inputs, which asks the driver to [derive a bound](super#bounds) from the gates.
    fn bound(&self, _inputs: &[Norms]) -> BigUint {
        BigUint::ZERO
    }

    /// The same for the derivatives of Σ weight · output by the input number `by`. There are norms in
    /// `weights` for each output.
    ///
    /// The default is Cauchy's estimate: no derivative of a polynomial exceeds its values at distance 1. It
    /// needs [`bound`](Self::bound) to hold for complex inputs too, as any bound does that comes from the
    /// triangle inequality. Override it for a function that is no polynomial, or to save fields.
    fn gradient_bound(&self, by: usize, inputs: &[Norms], weights: &[Norms]) -> BigUint {
        let mut nearby = inputs.to_vec();
        nearby[by].largest += 1u8;
        nearby[by].total += 1u8;
        self.bound(&nearby) * weights.iter().map(|norms| &norms.total).sum::<BigUint>()
    }

    /// Whether the outputs are linear in each input while the others are fixed, as a convolution is. Having degree one is
    /// not enough: ad − bc is linear in the rows (a, b) and (c, d), but not in a alone.
    ///
    /// If so, results may be larger than all the fields of a finite family together, since the driver can then split
    /// the inputs into digits. That takes time exponential in the number of inputs.
    fn is_multilinear(&self) -> bool {
        false
    }
}
