//! What it is to be a circuit, and a differentiable one.

use super::graph::Graph;
use super::scalar::ScalarCircuit;
use super::{baur_strassen, graphviz, lowering, transposition};
use crate::field::Field;
use crate::runtime::Result;

/// A function from vectors to vectors over `F`, given as a graph of gates.
///
/// ```
/// use starshift::circuit::{Builder, Circuit};
/// use starshift::field::{Field, Ntt63};
///
/// let mut builder = Builder::new();
/// let x = builder.input(2);
/// let squares = builder.mul(x, x)?;
/// let circuit = builder.finish(&[squares])?;
/// let outputs = circuit.evaluate(&[&[3, 4].map(Ntt63::from_u64)])?;
/// assert_eq!(outputs[0], [9, 16].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
pub trait Circuit<F: Field> {
    /// The gates.
    fn graph(&self) -> &Graph<F>;

    /// The outputs for these inputs. An input that no output depends on may be left empty.
    ///
    /// Each gate runs once, and a vector is freed or reused after its last reader.
    ///
    /// # Errors
    /// [`DivisionByZero`](crate::Error::DivisionByZero), or
    /// [`InvalidInput`](crate::Error::InvalidInput) for the wrong number or length of inputs. An error too for a
    /// vector that no memory holds.
    fn evaluate(&self, inputs: &[&[F]]) -> Result<Vec<Vec<F>>> {
        self.graph().outputs_at(inputs)
    }

    /// The same function in the paper's scalar gates. Inputs and outputs are laid end to end.
    ///
    /// The result has a gate for every field operation, so this is for small sizes. Products of polynomials
    /// become those of [`defaults`](crate::field::defaults), even in a field that overrides them.
    ///
    /// # Errors
    /// [`DivisionByZero`](crate::Error::DivisionByZero) if the circuit divides by a constant zero. The result
    /// divides by zero at the same inputs as the circuit does.
    fn lower(&self) -> Result<ScalarCircuit<F>> {
        lowering::lower(self.graph()).map(ScalarCircuit)
    }

    /// The graph in Graphviz's DOT language.
    fn to_dot(&self) -> String {
        graphviz::render(self.graph())
    }
}

/// A circuit that the Baur-Strassen pass applies to. An empty `impl` block is enough.
///
/// A derivative has the same inputs, and one output for each input named in `with_respect_to`. It has
/// only the gates that those outputs need, and is differentiable in turn. The pass takes time linear
/// in the number of gates, and adds a constant number of gates for each.
///
/// ```
/// use starshift::circuit::{Builder, Circuit, Differentiable};
/// use starshift::field::{Field, Ntt63};
///
/// let mut builder = Builder::new();
/// let x = builder.input(2);
/// let norm = builder.dot(x, x)?;
/// let gradient = builder.finish(&[norm])?.gradient(&[0])?;
/// let outputs = gradient.evaluate(&[&[3, 4].map(Ntt63::from_u64)])?;
/// assert_eq!(outputs[0], [6, 8].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
pub trait Differentiable<F: Field>: Circuit<F> {
    /// The partial derivatives of a circuit whose only output is a single element.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) for any other outputs, or an unknown input.
    fn gradient(&self, with_respect_to: &[usize]) -> Result<Graph<F>> {
        baur_strassen::gradient(self.graph(), with_respect_to)
    }

    /// The circuit for Σ weight · output, which has a [`gradient`](Self::gradient). It has one more
    /// input for each output, after the others, to hold that output's weights.
    ///
    /// # Errors
    /// None, unless overridden.
    fn weighted_sum(&self) -> Result<Graph<F>> {
        baur_strassen::weighted_sum(self.graph())
    }

    /// The circuit of the transposed matrix, if this circuit is linear in all its inputs together. It has an input for
    /// each output and an output for each input, and costs as much up to a constant factor.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) if a gate multiplies two values that depend on the inputs, or divides
    /// by one, even if that cancels later. The same if the outputs are not zero where the inputs are.
    ///
    /// ```
    /// use starshift::prelude::*;
    ///
    /// let mut builder = Builder::new();
    /// let x = builder.input(3);
    /// let sum = builder.wrap(x, 1)?;
    /// let copies = builder.finish(&[sum])?.transpose()?;
    /// assert_eq!(copies.evaluate(&[&[Ntt63::from(7)]])?, [[Ntt63::from(7); 3]]);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    fn transpose(&self) -> Result<Graph<F>> {
        transposition::transpose(self.graph())
    }
}

impl<F: Field> Circuit<F> for Graph<F> {
    fn graph(&self) -> &Self {
        self
    }
}

impl<F: Field> Differentiable<F> for Graph<F> {}

impl<F: Field> Circuit<F> for ScalarCircuit<F> {
    fn graph(&self) -> &Graph<F> {
        &self.0
    }
}

impl<F: Field> Differentiable<F> for ScalarCircuit<F> {}
