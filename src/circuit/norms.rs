//! How large the integers in a circuit can grow, by the triangle inequality at each gate.

use num_bigint::BigUint;

use super::graph::{Gate, Graph, Operation};
use super::linear::Linear;
use crate::field::Field;

/// A longer bound calls for over 5,000 primes. The integers themselves are then the quicker way, above all if the bound
/// comes from repeated products of values that in truth cancel.
const MAX_BITS: u64 = 1 << 18;

/// The magnitude of an element of characteristic 0, if it is an integer.
type Magnitude<F> = fn(&F) -> Option<BigUint>;

/// How large the entries of a vector are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Norms {
    /// The largest magnitude: the paper's Δ.
    pub largest: BigUint,
    /// The sum of the magnitudes.
    pub total: BigUint,
}

impl Norms {
    /// A bound on any sum of products that takes each entry of either vector at most once, as an entry of
    /// their convolution does. It is at most Δ² min(|A|, |B|).
    pub fn product_bound(&self, other: &Self) -> BigUint {
        (&self.largest * &other.total).min(&self.total * &other.largest)
    }
}

/// The magnitudes in an integer matrix.
#[derive(Default)]
struct MatrixNorms {
    entry: BigUint,
    /// The largest sum over a row, and over a column.
    row: BigUint,
    column: BigUint,
}

impl<F: Field> Graph<F> {
    /// A bound on the entries of the outputs, for integer inputs with at most these norms. `None` if the circuit divides,
    /// or has a constant that is no integer, or if the bound is too long to be of use.
    pub(crate) fn bound(&self, inputs: &[Norms], magnitude: Magnitude<F>) -> Option<BigUint> {
        let mut known: Vec<Norms> = Vec::with_capacity(self.gates.len());
        for (gate, &len) in self.gates.iter().zip(&self.lengths) {
            let Norms { largest, total } = match *gate {
                Gate::Input(number) => inputs[number].clone(),
                Gate::Constant(ref values) => norms_of(values, magnitude)?,
                Gate::Binary(operation, a, b) => binary(operation, &known[a], &known[b])?,
                Gate::Linear { ref map, transposed, operand } => {
                    let (MatrixNorms { entry, row, column }, input) =
                        (matrix(map, magnitude)?, &known[operand]);
                    let (row, column) = if transposed { (column, row) } else { (row, column) };
                    Norms {
                        largest: (row * &input.largest).min(entry * &input.total),
                        total: column * &input.total,
                    }
                }
            };
            if total.bits() > MAX_BITS {
                return None;
            }
            known.push(Norms { total: (&largest * len).min(total.clone()), largest: largest.min(total) });
        }
        Some(self.outputs.iter().map(|&gate| &known[gate].largest).max().cloned().unwrap_or_default())
    }
}

fn norms_of<F>(values: &[F], magnitude: Magnitude<F>) -> Option<Norms> {
    let magnitudes: Vec<_> = values.iter().map(magnitude).collect::<Option<_>>()?;
    Some(Norms { total: magnitudes.iter().sum(), largest: magnitudes.into_iter().max().unwrap_or_default() })
}

fn binary(operation: Operation, a: &Norms, b: &Norms) -> Option<Norms> {
    let (largest, total) = match operation {
        Operation::Add | Operation::Sub => (&a.largest + &b.largest, &a.total + &b.total),
        Operation::Mul => (&a.largest * &b.largest, a.product_bound(b)),
        Operation::Convolve | Operation::Correlate => (a.product_bound(b), &a.total * &b.total),
        Operation::Div => return None,
    };
    Some(Norms { largest, total })
}

fn matrix<F: Field>(map: &Linear<F>, magnitude: Magnitude<F>) -> Option<MatrixNorms> {
    let (from, to) = map.shape(false);
    // Each column has a single 1.
    let moving = |row: usize| MatrixNorms { entry: BigUint::ONE, row: row.into(), column: BigUint::ONE };
    let column = |index| {
        let unit = Vec::from_iter((0..from).map(|other| F::from_u64((other == index).into())));
        map.apply(false, unit.into()).ok()
    };
    Some(match map {
        Linear::Scatter { positions, .. } => {
            let mut counts = vec![0; to];
            positions
                .iter()
                .for_each(|&at| counts.get_mut(at as usize).into_iter().for_each(|count| *count += 1));
            moving(counts.into_iter().max().unwrap_or(0))
        }
        Linear::Wrap { .. } => moving(from.div_ceil(to)),
        Linear::Reverse(_) => moving(1),
        Linear::Scale(factors) => {
            let entry = norms_of(factors, magnitude)?.largest;
            MatrixNorms { row: entry.clone(), column: entry.clone(), entry }
        }
        // Every row and column of these Toeplitz matrices is a part of the first column.
        Linear::Multiply(_) | Linear::Divide(_) => {
            let Norms { largest, total } = norms_of(&column(0)?, magnitude)?;
            MatrixNorms { entry: largest, row: total.clone(), column: total }
        }
        Linear::Transform(_) | Linear::Tree(_) | Linear::Custom(_) => {
            let (mut norms, mut rows) = (MatrixNorms::default(), vec![BigUint::ZERO; to]);
            for index in 0..from {
                let entries = column(index)?;
                let Norms { largest, total } = norms_of(&entries, magnitude)?;
                (norms.entry, norms.column) = (norms.entry.max(largest), norms.column.max(total));
                rows.iter_mut()
                    .zip(entries.iter().filter_map(magnitude))
                    .for_each(|(sum, entry)| *sum += entry);
            }
            MatrixNorms { row: rows.into_iter().max().unwrap_or_default(), ..norms }
        }
    })
}
