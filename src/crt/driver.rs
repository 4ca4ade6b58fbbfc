//! The driver: a blueprint's outputs and derivatives over the integers.

use std::fmt;
use std::sync::LazyLock;

use num_rational::BigRational;

use super::blueprint::Blueprint;
use super::choice::{Choice, Footprint};
use super::family::Family;
use super::instance::Request;
use super::integers::Integers;
use super::plan::Plan;
use super::solver::{Solver, Trust};
use crate::runtime::{Limits, Result, Run, Tuning};

/// Evaluates and differentiates a [`Blueprint`] over the integers. The [module's page](super) has an example.
///
/// The circuit is built in each field that the results have needed. Those over the first 32 fields are kept for later calls.
pub struct Driver<'a, B> {
    pub(crate) blueprint: B,
    solver: Solver<'a>,
}

impl<'a, B: Blueprint> Driver<'a, B> {
    /// A driver that draws on `family`. Nothing is built yet.
    pub fn new(blueprint: B, family: &'a Family) -> Self {
        static UNLIMITED: LazyLock<Run> =
            LazyLock::new(|| Run::new(Limits { memory: u64::MAX, terms: u64::MAX }, Tuning::default(), None));
        let choice = Choice::new(family, &UNLIMITED, Footprint::default());
        Self { blueprint, solver: Solver::new(choice, Trust::Guarded, &UNLIMITED) }
    }

    /// A driver that counts its work towards `run`, and keeps to its limits. The blueprint's bounds must be proved.
    pub(crate) fn within(blueprint: B, family: &'a Family, run: &'a Run, footprint: Footprint) -> Self {
        Self { blueprint, solver: Solver::new(Choice::new(family, run, footprint), Trust::Proved, run) }
    }

    /// Lets wide results be computed over the integers themselves. The circuit must be cheap to build over them.
    pub(crate) fn integral(mut self, footprint: Footprint) -> Self {
        self.solver.trust = Trust::Integral(footprint.tables + footprint.vectors);
        self
    }

    /// The exact outputs. An input that no output depends on may be left empty.
    ///
    /// # Errors
    /// - [`InvalidInput`](crate::Error::InvalidInput) for the wrong number or length of inputs, for a result that is no
    ///   integer, and if the bound is beyond a finite family and the circuit is not
    ///   [multilinear](Blueprint::is_multilinear). The same if the bound is [refuted](super#bounds) and the circuit
    ///   cannot be built over the rationals.
    /// - [`DivisionByZero`](crate::Error::DivisionByZero) if a divisor is zero.
    /// - [`FieldTooSmall`](crate::Error::FieldTooSmall) if every field fails in that way.
    /// - Any other error of [`Blueprint::build`].
    pub fn evaluate(&mut self, inputs: &[&Integers]) -> Result<Vec<Integers>> {
        self.solve(Request { output: None, by: None, inputs, weights: &[] })
    }

    /// The exact partial derivatives of Σ weight · output, by each input that is named in `with_respect_to`.
    /// There is a vector of `weights` for each output.
    ///
    /// In each field this is [`weighted_sum`](crate::circuit::Differentiable::weighted_sum) and then
    /// [`gradient`](crate::circuit::Differentiable::gradient). An input that the derivatives do not depend
    /// on may be left empty.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), and an unknown input in `with_respect_to`.
    pub fn gradient(
        &mut self,
        with_respect_to: &[usize],
        inputs: &[&Integers],
        weights: &[&Integers],
    ) -> Result<Vec<Integers>> {
        self.solve(Request { output: None, by: Some(with_respect_to), inputs, weights })
    }

    /// [`evaluate`](Self::evaluate) for outputs that may be fractions.
    ///
    /// # Errors
    /// [`evaluate`](Self::evaluate) for results that may be fractions.
    ///
    /// ```
    /// use starshift::{BigRational, Result, circuit::ScalarCircuit, prelude::*};
    ///
    /// struct Quotient;
    ///
    /// impl Blueprint for Quotient {
    ///     fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
    ///         ScalarCircuit::build(2, |x| vec![&x[0] / &x[1]])
    ///     }
    /// }
    ///
    /// let (family, [one, two, six]) = (Family::ntt(), [1, 2, 6].map(|x| Integers::from(vec![x])));
    /// let mut driver = Driver::new(Quotient, &family);
    /// assert_eq!(driver.evaluate_rational(&[&two, &six])?, [[BigRational::new(1.into(), 3.into())]]);
    /// assert_eq!(driver.gradient_rational(&[1], &[&two, &six], &[&one])?[0][0].to_string(), "-1/18");
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn evaluate_rational(&mut self, inputs: &[&Integers]) -> Result<Vec<Vec<BigRational>>> {
        self.solver.rationals(&self.blueprint, Request { output: None, by: None, inputs, weights: &[] })
    }

    /// [`gradient`](Self::gradient) for derivatives that may be fractions.
    ///
    /// # Errors
    /// [`gradient`](Self::gradient) for results that may be fractions.
    pub fn gradient_rational(
        &mut self,
        with_respect_to: &[usize],
        inputs: &[&Integers],
        weights: &[&Integers],
    ) -> Result<Vec<Vec<BigRational>>> {
        self.solver
            .rationals(&self.blueprint, Request { output: None, by: Some(with_respect_to), inputs, weights })
    }

    /// [`evaluate`](Self::evaluate), as if `output` were the only one.
    pub(crate) fn evaluate_output(&mut self, output: usize, inputs: &[&Integers]) -> Result<Integers> {
        Ok(self.solve(Request { output: Some(output), by: None, inputs, weights: &[] })?.swap_remove(0))
    }

    /// [`gradient`](Self::gradient), as if `output` were the only one.
    pub(crate) fn gradient_of_output<const N: usize>(
        &mut self,
        output: usize,
        with_respect_to: [usize; N],
        inputs: &[&Integers],
        weights: &Integers,
    ) -> Result<[Integers; N]> {
        let request =
            Request { output: Some(output), by: Some(&with_respect_to), inputs, weights: &[weights] };
        let mut derivatives = self.solve(request)?;
        Ok(std::array::from_fn(|number| std::mem::take(&mut derivatives[number])))
    }

    /// For a circuit without inputs, whether each entry of its outputs is zero in the first field.
    pub(crate) fn zeros_in_first_field(&mut self) -> Result<Vec<bool>> {
        self.solver.choice.zeros(&|member| self.blueprint.instance(member))
    }

    fn solve(&mut self, request: Request) -> Result<Vec<Integers>> {
        self.solver.integers(&self.blueprint, request)
    }
}

/// Names the family and the fields in use, as in `over ntt [F(63*2^44+1)]`, and the rationals if they have given results.
impl<B> fmt::Display for Driver<'_, B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.solver.choice.describe())?;
        formatter.write_str(if self.solver.has_used_rationals { ", and over the rationals" } else { "" })
    }
}
