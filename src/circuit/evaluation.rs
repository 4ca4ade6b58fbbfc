//! Running a circuit: one loop over its gates, with no recursion.

use std::borrow::Cow;

use super::graph::{Gate, Graph, Operation};
use super::linear::{Linear, owned};
use crate::field::{Field, batch_inverse};
use crate::poly;
use crate::runtime::work::{product_cost, transform_cost, tree_pass_cost};
use crate::runtime::{Result, check_allocation, ensure};

impl<F: Field> Graph<F> {
    pub(super) fn outputs_at(&self, inputs: &[&[F]]) -> Result<Vec<Vec<F>>> {
        self.run(inputs.iter().copied().map(Cow::Borrowed).collect(), &|_| Ok(()))
    }

    /// Evaluates the circuit, and may overwrite the inputs that it owns. Before each gate, `charge` gets the
    /// gate's work and may stop the run.
    pub(crate) fn run(
        &self,
        mut inputs: Vec<Cow<[F]>>,
        charge: &dyn Fn(u64) -> Result<()>,
    ) -> Result<Vec<Vec<F>>> {
        let (wanted, given) = (self.inputs.len(), inputs.len());
        ensure!(given == wanted, "the circuit has {wanted} inputs, not {given}");
        check_allocation::<F>(self.lengths.iter().copied().max().unwrap_or(0))?;
        let mut values = Values::new(self);
        for (gate, &len) in self.gates.iter().zip(&self.lengths) {
            charge(self.work(gate, len))?;
            let value: Cow<[F]> = match gate {
                Gate::Input(number) => {
                    let given = inputs[*number].len();
                    ensure!(given == len, "input {number} of the circuit has {len} entries, not {given}");
                    std::mem::take(&mut inputs[*number])
                }
                Gate::Constant(constant) => Cow::Borrowed(constant),
                Gate::Binary(operation, a, b) => {
                    let first = values.take_if_last(*a);
                    let first = first.unwrap_or(Cow::Borrowed(&values.vectors[*a]));
                    Cow::Owned(operation.apply(first, &values.vectors[*b])?)
                }
                Gate::Linear { map, transposed, operand } => {
                    let input = values.take_if_last(*operand);
                    let input = input.unwrap_or(Cow::Borrowed(&values.vectors[*operand]));
                    Cow::Owned(map.apply(*transposed, input)?)
                }
            };
            values.vectors.push(value);
            gate.operands().for_each(|operand| values.release(operand));
        }
        let output = |&gate| {
            let vector =
                values.take_if_last(gate).map_or_else(|| values.vectors[gate].to_vec(), Cow::into_owned);
            values.release(gate);
            vector
        };
        Ok(self.outputs.iter().map(output).collect())
    }

    /// The work of a gate whose result has `len` entries.
    fn work(&self, gate: &Gate<F>, len: usize) -> u64 {
        let longest = gate.operands().map(|operand| self.lengths[operand]).fold(len, usize::max);
        match gate {
            Gate::Binary(Operation::Convolve | Operation::Correlate, ..) => product_cost(longest),
            Gate::Linear { map: Linear::Multiply(_) | Linear::Divide(_), .. } => product_cost(2 * longest),
            Gate::Linear { map: Linear::Transform(_), .. } => transform_cost(len),
            Gate::Linear { map: Linear::Tree(_), .. } => tree_pass_cost(len),
            _ => 0,
        }
    }
}

/// The gates' vectors, each kept until its last reader.
struct Values<'a, F: Field> {
    vectors: Vec<Cow<'a, [F]>>,
    readers: Vec<usize>,
}

impl<'a, F: Field> Values<'a, F> {
    fn new(graph: &Graph<F>) -> Self {
        let mut readers = vec![0; graph.gates.len()];
        for gate in graph.gates.iter().flat_map(Gate::operands).chain(graph.outputs.iter().copied()) {
            readers[gate] += 1;
        }
        Self { vectors: Vec::with_capacity(readers.len()), readers }
    }

    fn take_if_last(&mut self, gate: usize) -> Option<Cow<'a, [F]>> {
        (self.readers[gate] == 1).then(|| std::mem::take(&mut self.vectors[gate]))
    }

    fn release(&mut self, gate: usize) {
        self.take_if_last(gate);
        self.readers[gate] -= 1;
    }
}

/// One of the slice methods of [`Field`].
type Pointwise<F> = fn(&mut [F], &[F]);

impl Operation {
    pub(super) fn apply<F: Field>(self, first: Cow<[F]>, second: &[F]) -> Result<Vec<F>> {
        let (pointwise, second): (Pointwise<F>, &[F]) = match self {
            Self::Add => (F::add_slices, second),
            Self::Sub => (F::sub_slices, second),
            Self::Mul => (F::mul_slices, second),
            Self::Div => (F::mul_slices, &batch_inverse(second)?),
            Self::Convolve => return Ok(poly::product(&first, second)),
            Self::Correlate => return poly::middle_product(&first, &poly::reversed(second)),
        };
        let mut result = owned(first);
        pointwise(&mut result, second);
        Ok(result)
    }
}
