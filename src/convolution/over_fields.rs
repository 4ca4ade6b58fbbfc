//! Convolutions over any field, prepared once for their indices and evaluated for many values.

use std::borrow::Cow;

use super::circuits::SparseCircuit;
use super::indices::Indices;
use super::partial::Roles;
use super::product::Summed;
use super::sumset::Summands;
use super::triple::{Set, Triple};
use crate::circuit::{Differentiable, Graph, gather, scatter};
use crate::context::Context;
use crate::field::Field;
use crate::index::{Key, Support, Wrap, joint_span, with_key};
use crate::options::{Engine, Options};
use crate::runtime::{Result, ensure};

/// The convolution of vectors on fixed supports A and B, on all of A + B.
///
/// Preparing and evaluating take time near |A + B|. [`Engine::Scaling`](crate::Engine::Scaling) uses the
/// paper's algorithms throughout, and any other engine the peeling circuit. Indices come in any order, and
/// the values of repeated ones add up.
///
/// ```
/// use starshift::field::{Field, Ntt63};
/// use starshift::{Options, convolution::SparseConvolution};
///
/// let product = SparseConvolution::new(&[0, 1000], &[1000, 0], &Options::new())?;
/// assert_eq!(product.support(), [0, 1000, 2000]);
/// let (x, y) = ([1, 2].map(Ntt63::from_u64), [10, 100].map(Ntt63::from_u64));
/// assert_eq!(product.evaluate(&x, &y)?, [100, 210, 20].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SparseConvolution<F> {
    operands: [Support; 2],
    /// The indices of the circuit's outputs.
    result: Support,
    circuit: Graph<F>,
    options: Options,
}

impl<F: Field> SparseConvolution<F> {
    /// Finds A + B and builds the circuit.
    ///
    /// # Errors
    /// An index of 2^125 or more in magnitude, a limit or cancellation from `options`, or
    /// [`Error::FieldTooSmall`](crate::Error::FieldTooSmall) if the nodes of the Vandermonde circuit collide. Unless
    /// that circuit is asked for, this takes indices that defeat peeling and have more than 2^28 pairs.
    pub fn new(a: &[i128], b: &[i128], options: &Options) -> Result<Self> {
        Self::prepare(a, b, Wrap::NONE, options)
    }

    /// [`new`](Self::new) for a cyclic convolution: all indices are taken into `0..modulus`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and a modulus of 0.
    pub fn cyclic(a: &[i128], b: &[i128], modulus: u64, options: &Options) -> Result<Self> {
        Self::prepare(a, b, Wrap::modulo(modulus)?, options)
    }

    /// The indices of the result, ascending.
    pub fn support(&self) -> &[i128] {
        &self.result.indices
    }

    /// The entries on [`support`](Self::support), for one value per index that was given.
    ///
    /// # Errors
    /// The wrong number of values, or cancellation.
    pub fn evaluate(&self, x: &[F], y: &[F]) -> Result<Vec<F>> {
        let inputs = vec![on_support(x, &self.operands[0])?, on_support(y, &self.operands[1])?];
        on_support(&run(&self.circuit, inputs, &self.options)?, &self.result)
    }

    fn prepare(a: &[i128], b: &[i128], wrap: Wrap, options: &Options) -> Result<Self> {
        let context = Context::new(options);
        let operands = [wrap.support(a.iter().copied())?, wrap.support(b.iter().copied())?];
        let (circuit, result) = circuit_on_sumset(&operands, wrap, &context)?;
        Ok(Self { operands, result, circuit: circuit.over()?, options: options.clone() })
    }
}

/// The circuit on A + B, and the indices of its outputs.
fn circuit_on_sumset<'a>(
    [a, b]: &[Support; 2],
    wrap: Wrap,
    context: &'a Context,
) -> Result<(SparseCircuit<'a>, Support)> {
    let engine = context.strategy.search;
    with_key!(joint_span(&[a, b]).bits(), K => {
        let _inputs = Support::hold::<K>(&[a, b], context)?;
        let (left, right) = (a.keys::<K>(), b.keys());
        let summands = Summands::new([&left, &right], context.max_terms(0));
        let sums = summands.find(engine, context)?.ok_or_else(|| context.too_many_terms(0))?.sums;
        // The sums, their support, and the pairs that are sorted to make it.
        let _sums = context.hold(sums.len(), size_of::<K>() + 52)?;
        let result = Support::new(sums.iter().map(|sum| wrap.reduce(a.low() + b.low() + sum.to_u128() as i128)))?;
        Ok((SparseCircuit::new([&left, &right], &sums, engine, context)?, result))
    })
}

/// The convolution of vectors on fixed supports A and B, at some wanted indices C only.
///
/// It is the Baur-Strassen derivative of a sparse convolution circuit, and over a Cheng field the paper's
/// *Partial Convolution modulo Prime*. Preparing and evaluating take
/// time near |A| + |C - B|, or near |B| + |C - A| if that is less, however large A + B is. Engines and
/// indices are as for [`SparseConvolution`].
///
/// ```
/// use starshift::field::{Field, Ntt63};
/// use starshift::{Options, convolution::PartialConvolution};
///
/// let partial = PartialConvolution::new(&[0, 1000], &[0, 1000], &[1000, 7], &Options::new())?;
/// let (x, y) = ([1, 2].map(Ntt63::from_u64), [10, 100].map(Ntt63::from_u64));
/// assert_eq!(partial.evaluate(&x, &y)?, [120, 0].map(Ntt63::from_u64));
/// assert_eq!(partial.evaluate(&x, &x)?, [4, 0].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PartialConvolution<F> {
    indices: Indices,
    roles: Roles,
    derivative: Graph<F>,
    options: Options,
}

impl<F: Field> PartialConvolution<F> {
    /// Finds the difference set, builds its circuit and differentiates it.
    ///
    /// # Errors
    /// As for [`SparseConvolution::new`].
    pub fn new(a: &[i128], b: &[i128], wanted: &[i128], options: &Options) -> Result<Self> {
        Self::prepare([a, b, wanted], None, Wrap::NONE, options)
    }

    /// A cyclic partial convolution: all indices are taken modulo `modulus`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and a modulus of 0.
    pub fn cyclic(a: &[i128], b: &[i128], wanted: &[i128], modulus: u64, options: &Options) -> Result<Self> {
        Self::prepare([a, b, wanted], None, Wrap::modulo(modulus)?, options)
    }

    /// [`new`](Self::new), or with a modulus [`cyclic`](Self::cyclic), given the paper's T ⊇ C - B.
    /// Takes time near |A| + |T|, whether or not the promise holds. Checking it finds C - B itself, and the
    /// circuit is built on that.
    ///
    /// # Errors
    /// As for those, and [`Error::InvalidInput`](crate::Error::InvalidInput) if `superset` lacks a
    /// difference.
    pub fn with_superset(
        a: &[i128],
        b: &[i128],
        wanted: &[i128],
        superset: &[i128],
        modulus: Option<u64>,
        options: &Options,
    ) -> Result<Self> {
        Self::prepare([a, b, wanted], Some(superset), modulus.map_or(Ok(Wrap::NONE), Wrap::modulo)?, options)
    }

    /// The entry at each wanted index, in the order given, for one value per index of `a` and `b`.
    ///
    /// # Errors
    /// The wrong number of values, or cancellation.
    pub fn evaluate(&self, x: &[F], y: &[F]) -> Result<Vec<F>> {
        let values =
            [on_support(x, &self.indices.supports[Set::A])?, on_support(y, &self.indices.supports[Set::B])?];
        let [operand, weights] = match (self.roles.third, values) {
            (Set::A, [x, y]) => [y, x],
            (_, values) => values,
        };
        let inputs = vec![operand, Vec::new(), scatter(&weights, &self.roles.places, self.roles.sums)];
        let entries = run(&self.derivative, inputs, &self.options)?;
        Ok(at_wanted(&self.indices, &entries))
    }

    /// The derivative that [`evaluate`](Self::evaluate) runs, to draw, lower, inspect or measure.
    ///
    /// It is built on the difference set T = C - B, or on C - A if that is smaller, and then x and y change
    /// places below. With a superset it is always C - B. Every vector has one entry for each distinct index.
    ///
    /// | Vector | Entries |
    /// |---|---|
    /// | Input 0 | y on B, by ascending index |
    /// | Input 1 | The variables z on C, by descending index. The derivative does not read it, so it may be empty. |
    /// | Input 2 | x on T, by descending index, with zero where A has no such index |
    /// | The output | x * y on C, by descending index |
    ///
    /// If cyclic, the indices are reduced, and C holds each wanted index twice: as it is, and plus the modulus.
    /// The two entries add up to the result.
    ///
    /// ```
    /// use starshift::{convolution::PartialConvolution, prelude::*};
    ///
    /// // C = {10, 20} and B = {0, 10}, so T = {0, 10, 20}.
    /// let partial = PartialConvolution::with_superset(&[0, 10], &[0, 10], &[10, 20], &[0, 10, 20], None, &Options::new())?;
    /// let (y, x_on_t) = ([1, 100].map(Ntt63::from), [0, 3, 2].map(Ntt63::from));
    /// assert_eq!(partial.circuit().evaluate(&[&y, &[], &x_on_t])?, [[300, 203].map(Ntt63::from)]);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn circuit(&self) -> &Graph<F> {
        &self.derivative
    }

    fn prepare(
        [a, b, wanted]: [&[i128]; 3],
        superset: Option<&[i128]>,
        wrap: Wrap,
        options: &Options,
    ) -> Result<Self> {
        let context = Context::new(options);
        let indices =
            Indices::new(wrap.support(a.iter().copied())?, wrap.support(b.iter().copied())?, wanted, wrap)?;
        let found = circuit_on_differences(&indices, superset, false, &context)?;
        Self::from_circuit(indices, found.expect("pairs were not allowed"), options)
    }

    fn from_circuit(
        indices: Indices,
        (circuit, roles): (SparseCircuit, Roles),
        options: &Options,
    ) -> Result<Self> {
        // The wanted set is the circuit's second input, whichever of A and B is the first.
        let derivative = circuit.over()?.weighted_sum()?.gradient(&[1])?;
        Ok(Self { indices, roles, derivative, options: options.clone() })
    }
}

/// One [`PartialConvolution`], which visits pairs where that is the cheaper way.
pub(crate) fn field_entries<F: Field>(
    [(a, x), (b, y)]: [(&[i128], &[F]); 2],
    wanted: &[i128],
    options: &Options,
) -> Result<Vec<F>> {
    let (context, indices) =
        (Context::new(options), Indices::new(Support::of(a)?, Support::of(b)?, wanted, Wrap::NONE)?);
    let by_pairs = || {
        let (x, y) = (on_support(x, &indices.supports[Set::A])?, on_support(y, &indices.supports[Set::B])?);
        let term = |i: usize, j: usize| Summed(x[i].clone() * y[j].clone());
        let totals = with_key!(indices.bits(), K => indices.with_triple(&context, |triple: &Triple<K>| triple.accumulate(Set::C, &context, term)))?;
        Ok(at_wanted(&indices, &Vec::from_iter(totals.into_iter().map(|total| total.0))))
    };
    let engine = context.strategy.search;
    if engine == Engine::Direct {
        return by_pairs();
    }
    let outcome = circuit_on_differences(&indices, None, engine == Engine::Auto, &context).and_then(
        |found| match found {
            Some(found) => PartialConvolution::from_circuit(indices.clone(), found, options)?.evaluate(x, y),
            None => by_pairs(),
        },
    );
    context.or_leaner(engine, outcome, by_pairs)
}

/// The circuit on C - B if a `superset` of that is given, and otherwise on the smaller of C - B and C - A. `None` if pairs
/// are allowed and cheaper.
fn circuit_on_differences<'a>(
    indices: &Indices,
    superset: Option<&[i128]>,
    allows_pairs: bool,
    context: &'a Context,
) -> Result<Option<(SparseCircuit<'a>, Roles)>> {
    let engine = context.strategy.search;
    with_key!(indices.bits(), K => indices.with_triple(context, |triple: &Triple<K>| {
        let pair_work = if allows_pairs { triple.fewest_pairs() } else { u64::MAX };
        let differences = match superset {
            Some(superset) => Some(indices.differences_within(triple, superset, context)?),
            None => triple.smallest_sumset(&[Set::A, Set::B], pair_work, engine, context)?,
        };
        let Some(differences) = differences else { return Ok(None) };
        let circuit = SparseCircuit::new(triple.without(differences.third), &differences.sums, engine, context)?;
        Ok(Some((circuit, Roles::new(triple, differences))))
    }))
}

/// From the entries on C to those at the wanted indices, in the caller's order.
fn at_wanted<F: Field>(indices: &Indices, entries: &[F]) -> Vec<F> {
    let mut turns = indices.wanted_places().map(|places| gather(entries, places));
    let mut sum = turns.next().unwrap_or_default();
    turns.for_each(|turn| F::add_slices(&mut sum, &turn));
    sum
}

/// The only output of a circuit, unless the monitor cancels.
fn run<F: Field>(circuit: &Graph<F>, inputs: Vec<Vec<F>>, options: &Options) -> Result<Vec<F>> {
    let context = Context::new(options);
    let inputs = inputs.into_iter().map(Cow::Owned).collect();
    Ok(circuit.run(inputs, &|work| context.charge(work))?.swap_remove(0))
}

/// From one value per entry of a list to one per index of its support.
fn on_support<F: Field>(values: &[F], support: &Support) -> Result<Vec<F>> {
    let (given, indices) = (values.len(), support.places.len());
    ensure!(given == indices, "{given} values were given for {indices} indices");
    Ok(scatter(values, &support.places, support.len()))
}
