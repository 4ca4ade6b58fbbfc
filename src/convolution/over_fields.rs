//! Convolutions over any field, prepared once for their indices and evaluated for many values.

use super::blueprint::{Blueprint, Side, evaluate, solve_for};
use super::key::{Key, with_key};
use super::options::{Engine, Options};
use super::partial::{Partial, WANTED};
use super::run::Run;
use super::sumset::Summands;
use super::support::{Support, Wrap, joint_span};
use super::triple::Layout;
use crate::circuit::{Graph, gather, scatter};
use crate::error::{Error, Result};
use crate::field::Field;

/// The convolution of vectors on fixed supports A and B, on all of A + B.
///
/// Preparing and evaluating take time near |A + B|. [`Engine::Scaling`] uses the paper's algorithms
/// throughout, and any other engine the peeling circuit. Indices come in any order, and the values of
/// repeated ones add up.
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
    /// Its list is the circuit's sums.
    result: Support,
    circuit: Graph<F>,
    options: Options,
}

impl<F: Field> SparseConvolution<F> {
    /// Finds A + B and builds the circuit.
    ///
    /// # Errors
    /// An index of 2^125 or more in magnitude, a limit or cancellation from `options`, or
    /// [`Error::FieldTooSmall`] if the Vandermonde circuit is needed and its nodes collide.
    pub fn new(a: &[i128], b: &[i128], options: &Options) -> Result<Self> {
        Self::prepare(a, b, Wrap::NONE, options)
    }

    /// The same with all indices taken into `0..modulus`.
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
        let given: [&[F]; 2] = [&on_support(x, &self.operands[0])?, &on_support(y, &self.operands[1])?];
        on_support(&evaluate(Side::Sums, &self.circuit, given, &Run::new(&self.options))?, &self.result)
    }

    fn prepare(a: &[i128], b: &[i128], wrap: Wrap, options: &Options) -> Result<Self> {
        let run = Run::new(options);
        let operands = [wrap.support(a.iter().copied())?, wrap.support(b.iter().copied())?];
        let (blueprint, result) = lay_out(&operands, wrap, &run)?;
        Ok(Self { operands, result, circuit: blueprint.circuit(&run)?, options: options.clone() })
    }
}

fn lay_out([a, b]: &[Support; 2], wrap: Wrap, run: &Run) -> Result<(Blueprint, Support)> {
    let engine = run.search_engine(run.options.engine);
    with_key!(joint_span(&[a, b]).bits(), K => {
        let (left, right) = (a.keys(), b.keys());
        let summands = Summands::new([&left, &right], run.max_terms(0));
        let sums = summands.find(engine, run)?.ok_or_else(|| run.too_many_terms(0))?.sums;
        let result = Support::new(sums.iter().map(|sum: &K| wrap.reduce(a.low() + b.low() + sum.to_u128() as i128)))?;
        Ok((Blueprint::sparse(&left, &right, &sums, engine, run)?, result))
    })
}

/// The convolution of vectors on fixed supports A and B, at some wanted indices C only.
///
/// It is the Baur-Strassen derivative of a sparse convolution circuit. Preparing and evaluating take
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
    indices: Partial,
    layout: Layout,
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

    /// The same with all indices taken modulo `modulus`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and a modulus of 0.
    pub fn cyclic(a: &[i128], b: &[i128], wanted: &[i128], modulus: u64, options: &Options) -> Result<Self> {
        Self::prepare([a, b, wanted], None, Wrap::modulo(modulus)?, options)
    }

    /// [`new`](Self::new), or with a modulus [`cyclic`](Self::cyclic), given the paper's T ⊇ C - B.
    /// Takes time near |A| + |T|, whether or not the promise holds.
    ///
    /// # Errors
    /// As for those, and [`Error::InvalidInput`] if `superset` lacks a difference.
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
        let [operand, weights] = {
            let mut values =
                [on_support(x, &self.indices.supports[0])?, on_support(y, &self.indices.supports[1])?];
            values.rotate_left(self.layout.given(WANTED)[0]);
            values
        };
        let weights = scatter(&weights, &self.layout.places, self.layout.sums);
        let entries = evaluate(
            self.layout.side(WANTED),
            &self.derivative,
            [&operand, &weights],
            &Run::new(&self.options),
        )?;
        let turns = self.indices.wanted_places().map(|places| gather(&entries, places));
        let add = |mut sum: Vec<F>, turn: Vec<F>| {
            F::add_slices(&mut sum, &turn);
            sum
        };
        Ok(turns.reduce(add).unwrap_or_default())
    }

    /// The derivative that [`evaluate`](Self::evaluate) runs, to draw, lower or measure.
    pub fn circuit(&self) -> &Graph<F> {
        &self.derivative
    }

    fn prepare(
        [a, b, wanted]: [&[i128]; 3],
        superset: Option<&[i128]>,
        wrap: Wrap,
        options: &Options,
    ) -> Result<Self> {
        let run = Run::new(options);
        let indices =
            Partial::new(wrap.support(a.iter().copied())?, wrap.support(b.iter().copied())?, wanted, wrap)?;
        let (layout, blueprint) = indices.lay_out(superset, run.search_engine(options.engine), &run)?;
        let derivative = solve_for(layout.side(WANTED), &blueprint.circuit(&run)?)?;
        Ok(Self { indices, layout, derivative, options: options.clone() })
    }
}

/// From one value per entry of a list to one per index of its support.
fn on_support<F: Field>(values: &[F], support: &Support) -> Result<Vec<F>> {
    if values.len() != support.places.len() {
        return Err(Error::invalid(format!(
            "{} values were given for {} indices",
            values.len(),
            support.places.len()
        )));
    }
    Ok(scatter(values, &support.places, support.len()))
}
