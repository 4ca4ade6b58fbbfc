//! Linear gates: maps that know their transposes.

use std::borrow::Cow;
use std::fmt::Debug;
use std::sync::Arc;

use crate::field::{Field, Transform, defaults};
use crate::kernel::{copies, map_all, with_room};
use crate::poly::{Divider, Multiplier, ProductTree};
use crate::runtime::{Result, ensure};

/// A linear map of your own, for [`Builder::linear`](super::Builder::linear).
///
/// Its transpose is all that the Baur-Strassen pass needs. It is lowered as a matrix, found by applying
/// it to unit vectors. Gates that are not linear are composed from the builder's products.
///
/// # Law
/// ⟨`apply(x)`, y⟩ = ⟨x, `apply_transposed(y)`⟩ for all x and y.
///
/// ```
/// use starshift::circuit::LinearGate;
/// use starshift::field::Field;
///
/// /// Swaps two entries, and is its own transpose.
/// #[derive(Debug)]
/// struct Swap;
///
/// impl<F: Field> LinearGate<F> for Swap {
///     fn input_len(&self) -> usize { 2 }
///     fn output_len(&self) -> usize { 2 }
///     fn apply(&self, x: &[F]) -> Vec<F> { vec![x[1].clone(), x[0].clone()] }
///     fn apply_transposed(&self, y: &[F]) -> Vec<F> { self.apply(y) }
/// }
/// ```
pub trait LinearGate<F>: Debug + Send + Sync {
    /// The length of what [`apply`](Self::apply) takes.
    fn input_len(&self) -> usize;

    /// The length of what [`apply`](Self::apply) returns.
    fn output_len(&self) -> usize;

    /// The map.
    fn apply(&self, input: &[F]) -> Vec<F>;

    /// Its transpose.
    fn apply_transposed(&self, input: &[F]) -> Vec<F>;

    /// The label in drawings and errors.
    fn name(&self) -> String {
        "custom".to_owned()
    }
}

/// A position outside every vector: a scatter drops the entry, and a gather reads zero.
pub(crate) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) enum Linear<F> {
    /// Adds each entry to its position in a vector of length `to`. The transpose gathers.
    Scatter {
        positions: Arc<Vec<u32>>,
        to: usize,
    },
    /// Adds entry i to position i mod `to`. The transpose repeats.
    Wrap {
        from: usize,
        to: usize,
    },
    Reverse(usize),
    Scale(Arc<[F]>),
    Transform(Transform),
    Multiply(Arc<Multiplier<F>>),
    Divide(Arc<Divider<F>>),
    /// The pass up a product tree. The transpose is the pass down.
    Tree(Arc<ProductTree<F>>),
    Custom(Arc<dyn LinearGate<F>>),
}

impl<F: Field> Linear<F> {
    /// The lengths of the input and the output.
    pub(super) fn shape(&self, transposed: bool) -> (usize, usize) {
        let (from, to) = match self {
            Self::Scatter { positions, to } => (positions.len(), *to),
            Self::Wrap { from, to } => (*from, *to),
            Self::Reverse(len) | Self::Transform(Transform { len, .. }) => (*len, *len),
            Self::Scale(factors) => (factors.len(), factors.len()),
            Self::Multiply(multiplier) => (multiplier.inputs, multiplier.outputs),
            Self::Divide(divider) => (divider.inputs, divider.outputs),
            Self::Tree(tree) => (tree.node_count(), tree.node_count()),
            Self::Custom(gate) => (gate.input_len(), gate.output_len()),
        };
        if transposed { (to, from) } else { (from, to) }
    }

    pub(super) fn name(&self, transposed: bool) -> String {
        let name = match self {
            Self::Scatter { .. } if transposed => return "gather".to_owned(),
            Self::Scatter { .. } => "scatter",
            Self::Wrap { .. } => "wrap",
            Self::Reverse(_) => "reverse",
            Self::Scale(_) => "scale",
            Self::Transform(_) => "transform",
            Self::Multiply(_) => "multiply",
            Self::Divide(_) => "divide",
            Self::Tree(_) => "tree",
            Self::Custom(gate) => &gate.name(),
        };
        format!("{name}{}", if transposed { "ᵀ" } else { "" })
    }

    /// Applies the map. An owned input may be overwritten.
    pub(super) fn apply(&self, transposed: bool, input: Cow<[F]>) -> Result<Vec<F>> {
        let (_, len) = self.shape(transposed);
        let in_place = |input: Cow<[F]>, change: &dyn Fn(&mut [F]) -> Result<()>| {
            let mut data = owned(input);
            change(&mut data).map(|()| data)
        };
        let output = match (self, transposed) {
            (Self::Scatter { positions, .. }, false) => scatter(&input, positions, len),
            (Self::Scatter { positions, .. }, true) => gather(&input, positions),
            (Self::Wrap { .. }, false) => wrap(input, len),
            (Self::Wrap { .. }, true) => repeat(&input, len),
            (Self::Reverse(_), _) => crate::poly::reversed(&input),
            (Self::Scale(factors), _) => in_place(input, &|data| {
                F::mul_slices(data, factors);
                Ok(())
            })?,
            (Self::Transform(transform), false) => in_place(input, &|data| F::transform(data, *transform))?,
            (Self::Transform(transform), true) => {
                Self::Transform(transform.transposed()).apply(false, input)?
            }
            (Self::Multiply(multiplier), false) => multiplier.apply(&input),
            (Self::Multiply(multiplier), true) => multiplier.apply_transposed(&input),
            (Self::Divide(divider), false) => divider.apply(&input),
            (Self::Divide(divider), true) => divider.apply_transposed(&input),
            (Self::Tree(tree), false) => tree.combine(input.into_owned()),
            (Self::Tree(tree), true) => tree.distribute(input.into_owned()),
            (Self::Custom(gate), false) => gate.apply(&input),
            (Self::Custom(gate), true) => gate.apply_transposed(&input),
        };
        let returned = output.len();
        ensure!(returned == len, "the gate {} returned {returned} entries, not {len}", self.name(transposed));
        Ok(output)
    }
}

/// The vector itself, or a copy if others still read it.
pub(super) fn owned<F: Field>(vector: Cow<[F]>) -> Vec<F> {
    match vector {
        Cow::Borrowed(shared) => map_all(shared, F::clone),
        Cow::Owned(vector) => vector,
    }
}

pub(crate) fn scatter<F: Field>(input: &[F], positions: &[u32], len: usize) -> Vec<F> {
    let mut output = copies(F::zero(), len);
    for (value, &position) in input.iter().zip(positions) {
        if let Some(target) = output.get_mut(position as usize) {
            *target = target.clone() + value.clone();
        }
    }
    output
}

pub(crate) fn gather<F: Field>(input: &[F], positions: &[u32]) -> Vec<F> {
    let zero = F::zero();
    map_all(positions, |&position| input.get(position as usize).unwrap_or(&zero).clone())
}

/// Works in place if most of the input's memory stays in use.
fn wrap<F: Field>(input: Cow<[F]>, len: usize) -> Vec<F> {
    match input {
        Cow::Owned(mut data) if (len..4 * len).contains(&data.len()) => {
            let (first, rest) = data.split_at_mut(len);
            rest.chunks(len).for_each(|turn| F::add_slices(first, turn));
            data.truncate(len);
            data
        }
        _ => defaults::wrapped(&input, len),
    }
}

fn repeat<F: Field>(period: &[F], len: usize) -> Vec<F> {
    let mut output = with_room(len);
    output.extend_from_slice(&period[..len.min(period.len())]);
    while output.len() < len {
        output.extend_from_within(..output.len().min(len - output.len()));
    }
    output
}
