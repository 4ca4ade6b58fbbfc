//! The sparse convolution circuit that an engine calls for.

use std::fmt;

use num_bigint::BigUint;

use super::all_pairs::AllPairs;
use super::bilinear::convolution_bounds;
use super::peeling::Schedule;
use super::vandermonde::Supports;
use crate::circuit::{Builder, Circuit, Graph, NOWHERE};
use crate::context::Context;
use crate::crt::{Blueprint, Driver, Footprint, Norms};
use crate::field::Field;
use crate::index::Key;
use crate::options::Engine;
use crate::runtime::{Error, Held, Limit, Result, Run};

/// A circuit with inputs x on A and y on B, and the output z = x * y on T ⊇ A + B.
pub(crate) struct SparseCircuit<'a> {
    method: Construction,
    /// The sizes of A, B and T.
    lengths: [usize; 3],
    run: &'a Run,
    _held: Held<'a>,
}

enum Construction {
    Peeling(Schedule),
    /// `stalled` holds the sets if this stands in for peeling, since a field may be too small for it.
    Vandermonde {
        supports: Supports,
        stalled: Option<AllPairs>,
    },
}

impl<'a> SparseCircuit<'a> {
    /// The peeling circuit, or the paper's if peeling stalls or the engine is [`Engine::Scaling`].
    pub(crate) fn new<K: Key>(operands: [&[K]; 2], sums: &[K], engine: Engine, run: &'a Run) -> Result<Self> {
        Limit::Terms.check(sums.len() as u128, u128::from(NOWHERE) - 1)?;
        let schedule = if engine == Engine::Scaling { None } else { Schedule::new(operands, sums, run)? };
        let indices = operands[0].len() + operands[1].len() + sums.len();
        let has_stalled = schedule.is_none() && engine != Engine::Scaling;
        let each = size_of::<K>() + if has_stalled { AllPairs::INDEX_BYTES } else { 0 };
        let _held = run.hold(schedule.as_ref().map_or(indices * each, Schedule::bytes), 1)?;
        let vandermonde = || Construction::Vandermonde {
            supports: Supports::new(operands, sums),
            stalled: has_stalled.then(|| AllPairs::new(operands, sums)),
        };
        let method = schedule.map_or_else(vandermonde, Construction::Peeling);
        Ok(Self { method, lengths: [operands[0].len(), operands[1].len(), sums.len()], run, _held })
    }

    pub(crate) fn into_driver(self, context: &'a Context) -> Driver<'a, Self> {
        let footprint = self.footprint();
        let is_peeling = matches!(self.method, Construction::Peeling(_));
        let driver = context.driver(self, footprint);
        if is_peeling { driver.integral(footprint) } else { driver }
    }

    fn footprint(&self) -> Footprint {
        match &self.method {
            Construction::Peeling(schedule) => {
                let (indices, modulus) = (self.lengths.iter().sum::<usize>(), schedule.moduli().max());
                Footprint { tables: 0, vectors: 4 * indices + 10 * modulus.unwrap_or(0) }
            }
            Construction::Vandermonde { supports, .. } => supports.footprint(),
        }
    }

    /// The circuit over a field that the caller has chosen. If peeling has stalled and the field is too small for the
    /// Vandermonde circuit, it has a product for each pair.
    pub(crate) fn over<F: Field>(&self) -> Result<Graph<F>> {
        match (self.near_linear(), &self.method) {
            (Err(Error::FieldTooSmall { .. }), Construction::Vandermonde { stalled: Some(pairs), .. })
                if pairs.are_few() =>
            {
                pairs.circuit(self.run)
            }
            (outcome, _) => outcome,
        }
    }

    /// The peeling or the Vandermonde circuit, unless that takes too much memory.
    fn near_linear<F: Field>(&self) -> Result<Graph<F>> {
        let Footprint { tables, vectors } = self.footprint();
        self.run.reserve(tables + vectors, size_of::<F>().max(8))?;
        let mut builder = Builder::new();
        let (x, y) = (builder.input(self.lengths[0]), builder.input(self.lengths[1]));
        let z = match &self.method {
            Construction::Peeling(schedule) => schedule.convolve(&mut builder, x, y)?,
            Construction::Vandermonde { supports, .. } => {
                supports.plain_trees(self.run)?.convolve(&mut builder, x, y)?
            }
        };
        builder.finish(&[z])
    }
}

impl Blueprint for SparseCircuit<'_> {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        self.near_linear()
    }

    convolution_bounds!();
}

impl fmt::Display for SparseCircuit<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if matches!(self.method, Construction::Peeling(_)) { "peeling" } else { "Vandermonde" };
        write!(formatter, "{name} circuit of {} sums", self.lengths[2])
    }
}
