//! Running a circuit: one loop over its gates, with no recursion.

use std::borrow::Cow;

use super::graph::{Gate, Graph, Operation};
use super::linear::{Linear, owned};
use crate::field::{Field, batch_inverse};
use crate::poly;
use crate::runtime::work::{product_cost, transform_cost, tree_pass_cost};
use crate::runtime::{Error, Result, check_allocation, ensure};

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
        // Elements on the heap may be large, so each is freed after its last reader.
        if self.is_scalar() && !std::mem::needs_drop::<F>() && inputs.iter().all(|input| input.len() == 1) {
            return charge(0).and_then(|()| self.run_on_scalars(&inputs));
        }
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

    /// Whether every gate is one of the paper's.
    fn is_scalar(&self) -> bool {
        self.lengths.iter().all(|&len| len == 1)
            && !self
                .gates
                .iter()
                .any(|gate| matches!(gate, Gate::Linear { map, .. } if !matches!(map, Linear::Wrap { .. })))
    }

    /// Evaluates such a circuit without an allocation for each gate.
    fn run_on_scalars(&self, inputs: &[Cow<[F]>]) -> Result<Vec<Vec<F>>> {
        let mut values: Vec<F> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(match *gate {
                Gate::Input(number) => inputs[number][0].clone(),
                Gate::Constant(ref constant) => constant[0].clone(),
                Gate::Binary(operation, a, b) => {
                    operation.on_scalars(values[a].clone(), values[b].clone())?
                }
                // Wrapping one entry changes nothing.
                Gate::Linear { operand, .. } => values[operand].clone(),
            });
        }
        Ok(self.outputs.iter().map(|&gate| vec![values[gate].clone()]).collect())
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
    pub(super) fn on_scalars<F: Field>(self, a: F, b: F) -> Result<F> {
        Ok(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Div => a * b.inverse().ok_or(Error::DivisionByZero)?,
            Self::Mul | Self::Convolve | Self::Correlate => a * b,
        })
    }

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
