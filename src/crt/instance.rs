//! A blueprint's circuit over one field, with the field's type erased.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::integers::Integers;
use crate::circuit::norms::Norms;
use crate::circuit::{Differentiable, Graph};
use crate::field::{Field, Liftable};
use crate::runtime::{Result, Run, ensure};

/// The part of a circuit to evaluate, and where.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// One output, or `None` for all.
    pub(super) output: Option<usize>,
    /// If given, the derivatives of Σ weight · output by these inputs are wanted.
    pub(super) by: Option<&'a [usize]>,
    pub(super) inputs: &'a [&'a Integers],
    /// For derivatives, a vector for each output.
    pub(super) weights: &'a [&'a Integers],
}

impl Request<'_> {
    /// The circuit whose outputs are the results. Its inputs are the `whole` circuit's, and then the weights.
    pub(super) fn circuit<F: Field>(self, whole: &Graph<F>) -> Result<Cow<'_, Graph<F>>> {
        let chosen = self
            .output
            .map_or(Ok(Cow::Borrowed(whole)), |one| whole.select_outputs(&[one]).map(Cow::Owned))?;
        let Some(by) = self.by else { return Ok(chosen) };
        chosen.weighted_sum()?.gradient(by).map(Cow::Owned)
    }

    /// The results in `F`.
    pub(super) fn results<F: Field>(self, whole: &Graph<F>, run: &Run) -> Result<Vec<Vec<F>>> {
        let images = self.inputs.iter().chain(self.weights).map(|input| input.images().into()).collect();
        self.circuit(whole)?.run(images, &|work| run.charge(work))
    }

    /// The norms of the inputs, and then of the weights.
    pub(super) fn norms(self) -> Vec<Norms> {
        self.inputs.iter().chain(self.weights).map(|vector| vector.norms()).collect()
    }
}

pub(super) trait Instance: Send + Sync {
    /// Refuses a request that does not suit the circuit.
    fn check(&self, request: Request) -> Result<()>;

    /// The results modulo the characteristic, as the residues nearest to zero.
    fn residues(&self, request: Request, run: &Run) -> Result<Vec<Integers>>;

    /// For a circuit without inputs, whether each entry of its outputs is zero.
    fn zeros(&self, run: &Run) -> Result<Vec<bool>>;
}

impl<F: Liftable> Instance for Graph<F> {
    fn check(&self, request: Request) -> Result<()> {
        let (inputs, given) = (self.input_lengths().len(), request.inputs.len());
        ensure!(given == inputs, "the circuit has {inputs} inputs, not {given}");
        let Some(by) = request.by else { return Ok(()) };
        ensure!(by.iter().all(|&by| by < inputs), "the circuit has only {inputs} inputs to differentiate by");
        let (outputs, given) =
            (request.output.map_or(self.output_lengths().len(), |_| 1), request.weights.len());
        ensure!(given == outputs, "{given} vectors of weights were given for {outputs} outputs");
        Ok(())
    }

    fn residues(&self, request: Request, run: &Run) -> Result<Vec<Integers>> {
        request.results(self, run)?.into_iter().map(nearest_to_zero).collect()
    }

    fn zeros(&self, run: &Run) -> Result<Vec<bool>> {
        Ok(self.run(Vec::new(), &|work| run.charge(work))?.iter().flatten().map(F::is_zero).collect())
    }
}

/// The integers of least magnitude that have these images.
fn nearest_to_zero<F: Liftable>(values: Vec<F>) -> Result<Integers> {
    let mut all_lift = true;
    let integers = if let Some(modulus) = F::characteristic().to_u64() {
        let lift = |value: F| {
            let mut word = [0];
            all_lift &= value.lift_words(&mut word);
            (if word[0] > modulus / 2 { word[0].wrapping_sub(modulus) } else { word[0] }) as i64
        };
        Integers::Small(values.into_iter().map(lift).collect())
    } else {
        let modulus = BigInt::from(F::characteristic());
        let lift = |value: &F| {
            let residue = value.lift();
            all_lift &= residue.is_some();
            let residue = BigInt::from(residue.unwrap_or_default());
            if &residue * 2 > modulus { residue - &modulus } else { residue }
        };
        values.iter().map(lift).collect()
    };
    ensure!(all_lift, "a result in {} is not the image of an integer", F::name());
    Ok(integers)
}
