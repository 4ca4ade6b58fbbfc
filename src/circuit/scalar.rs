//! The paper's *Arithmetic Circuit*: every gate is one `+`, `-`, `×` or `÷`.

use super::baur_strassen::gradient;
use super::graph::Graph;
use super::tracing::{Scalar, Tape};
use crate::field::Field;
use crate::runtime::Result;

/// An arithmetic circuit as the paper defines it.
///
/// As a [`Circuit`](super::Circuit), each of its inputs and outputs is a vector of length one.
///
/// ```
/// use starshift::circuit::ScalarCircuit;
/// use starshift::field::{Field, Ntt63};
///
/// let circuit = ScalarCircuit::build(2, |x| vec![&x[0] * &x[0] * &x[1] + &x[1]])?;
/// let point = [3, 5].map(Ntt63::from_u64);
/// assert_eq!(circuit.values(&point)?, [Ntt63::from_u64(50)]);
/// assert_eq!(circuit.derivatives(0)?.values(&point)?, [30, 10].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ScalarCircuit<F>(pub(super) Graph<F>);

impl<F: Field> ScalarCircuit<F> {
    /// The circuit of the operations by which `outputs` computes its results from `inputs` variables.
    ///
    /// # Errors
    /// [`DivisionByZero`](crate::Error::DivisionByZero) if a result divides a constant by zero, and
    /// [`InvalidInput`](crate::Error::InvalidInput) if it uses another circuit's variables. An error too
    /// if no memory holds that many variables.
    pub fn build(inputs: usize, outputs: impl FnOnce(&[Scalar<F>]) -> Vec<Scalar<F>>) -> Result<Self> {
        let (tape, variables) = Tape::with_inputs(inputs)?;
        tape.finish(&outputs(&variables)).map(Self)
    }

    /// The outputs at a point, in time linear in the size.
    ///
    /// # Errors
    /// As for [`Circuit::evaluate`](super::Circuit::evaluate).
    pub fn values(&self, point: &[F]) -> Result<Vec<F>> {
        Ok(self.0.outputs_at(&point.chunks(1).collect::<Vec<&[F]>>())?.concat())
    }

    /// The paper's size: gates plus edges.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// The circuit of the partial derivatives of output number `output`, by each input in turn.
    ///
    /// Its size is at most five times this one's, plus two: each operation adds at most four others,
    /// and the only new constants are 0 and 1.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) if there is no such output.
    pub fn derivatives(&self, output: usize) -> Result<Self> {
        let inputs: Vec<_> = (0..self.0.inputs.len()).collect();
        gradient(&self.0.select_outputs(&[output])?, &inputs).map(Self)
    }
}
