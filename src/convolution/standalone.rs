//! The two sparse convolution circuits as public [`Circuit`]s, for building on by hand.

use super::circuits::SparseCircuit;
use super::sumset::Summands;
use crate::circuit::{Circuit, Differentiable, Graph};
use crate::context::Context;
use crate::field::Field;
use crate::index::{Key, Support, joint_span, with_key};
use crate::options::{Engine, Options};
use crate::runtime::{Result, ensure};

/// The paper's *Sparse Convolution Circuit* for z = x * y: inputs x on A and y on B, and output z on T ⊇ A +
/// B.
///
/// It has O(t log² t) scalar gates over a field with roots of unity, where t = |T|.
///
/// ```
/// use starshift::circuit::Circuit;
/// use starshift::convolution::VandermondeCircuit;
/// use starshift::field::{Field, Ntt63};
///
/// let circuit = VandermondeCircuit::new(&[-5, 0], &[0, 5], &[-5, 0, 5])?;
/// let (x, y) = ([1, 2].map(Ntt63::from_u64), [10, 100].map(Ntt63::from_u64));
/// assert_eq!(circuit.evaluate(&[&x, &y])?[0], [10, 120, 200].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct VandermondeCircuit<F>(Graph<F>);

/// A circuit for the same function as [`VandermondeCircuit`], by rounds of folded products.
///
/// It is several times faster and needs no element of large order, so it works over any field. On
/// indices that defeat its fixed moduli, it is the Vandermonde circuit, or if the field is too small for that, one with
/// a product for each of up to 2^28 pairs.
///
/// ```
/// use starshift::circuit::Circuit;
/// use starshift::convolution::PeelingCircuit;
/// use starshift::field::{Field, SmallPrime};
///
/// let circuit = PeelingCircuit::new(&[0, 1 << 80], &[0, 1 << 80], &[0, 1 << 80, 1 << 81])?;
/// let ones = [1, 1].map(SmallPrime::<2>::from_u64);
/// assert_eq!(circuit.evaluate(&[&ones, &ones])?[0], [1, 0, 1].map(SmallPrime::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeelingCircuit<F>(Graph<F>);

macro_rules! sparse_circuit {
    ($name:ident, $engine:expr) => {
        impl<F: Field> $name<F> {
            /// The circuit for three strictly ascending lists, in time near the length of `sums`.
            ///
            /// # Errors
            /// [`Error::InvalidInput`](crate::Error::InvalidInput) if a list does not ascend or a sum is not
            /// in `sums`, which is checked. [`Error::FieldTooSmall`](crate::Error::FieldTooSmall) if the
            /// Vandermonde circuit's nodes collide.
            pub fn new(a: &[i128], b: &[i128], sums: &[i128]) -> Result<Self> {
                checked([a, b, sums], $engine, &Context::new(&Options::new()))?.over().map(Self)
            }
        }

        impl<F: Field> Circuit<F> for $name<F> {
            fn graph(&self) -> &Graph<F> {
                &self.0
            }
        }

        impl<F: Field> Differentiable<F> for $name<F> {}
    };
}

sparse_circuit!(VandermondeCircuit, Engine::Scaling);
sparse_circuit!(PeelingCircuit, Engine::Folded);

/// The circuit for A, B and T, once they are known to ascend and T to hold every sum.
fn checked<'a>(lists: [&[i128]; 3], engine: Engine, context: &'a Context) -> Result<SparseCircuit<'a>> {
    let ascend = lists.iter().all(|list| list.is_sorted_by(|a, b| a < b));
    ensure!(ascend, "a circuit's indices must be strictly ascending");
    let (a, b, sums) = (Support::of(lists[0])?, Support::of(lists[1])?, Support::of(lists[2])?);
    with_key!(joint_span(&[&a, &b, &sums]).bits(), K => {
        let (left, right) = (a.keys::<K>(), b.keys());
        let summands = Summands { sets: [&left, &right], expected: sums.len(), limit: sums.len(), likeness: &[] };
        summands.find_within(&sums, |sum| a.low() + b.low() + sum.to_u128() as i128, context)?;
        // The superset may start below the least sum, so one operand is raised to match.
        let lead = if left.is_empty() || right.is_empty() { 0 } else { a.low() + b.low() - sums.low() };
        let left: Vec<_> = left.iter().map(|key| key.plus(K::from_u128(lead.unsigned_abs()))).collect();
        SparseCircuit::new([&left, &right], &sums.keys(), engine, context)
    })
}
