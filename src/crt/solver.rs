//! The driver's logic: which bound to use, whether to believe the results, and when to compute over the rationals.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::choice::Choice;
use super::exact::Exact;
use super::guard::Guard;
use super::instance::Request;
use super::integers::Integers;
use super::parts::solve_in_parts;
use super::plan::Plan;
use super::recombination::fractions;
use crate::runtime::{Error, Result, Run};

/// Above this many bits, products of polynomials over the integers are quicker than one for each prime, since reducing
/// and recombining take more than linear time.
pub(crate) const WIDE_BITS: u64 = 400;

/// How far the driver relies on a blueprint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// A user's: its claims are guarded.
    Guarded,
    /// One of this crate's, whose bounds are proved.
    Proved,
    /// One of this crate's that is also cheap to build over the integers. An evaluation holds this many integers.
    Integral(usize),
}

/// Where the bound on the results comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Claimed,
    Derived,
}

pub(super) struct Solver<'a> {
    pub(super) choice: Choice<'a>,
    pub(super) trust: Trust,
    run: &'a Run,
    guard: Guard,
    /// The circuit over the rationals, once that has been asked for.
    exact: Option<Result<Exact>>,
    /// Whether some results have come from that circuit.
    pub(super) has_used_rationals: bool,
}

impl<'a> Solver<'a> {
    pub(super) fn new(choice: Choice<'a>, trust: Trust, run: &'a Run) -> Self {
        Self { choice, trust, run, guard: Guard::default(), exact: None, has_used_rationals: false }
    }

    pub(super) fn integers(&mut self, plan: &dyn Plan, request: Request) -> Result<Vec<Integers>> {
        let (source, bound) = self.first_bound(plan, request)?;
        let Some(bound) = bound else { return self.exactly(plan, request, Exact::integers)? };
        match self.trust {
            Trust::Integral(held) if self.choice.family.is_endless && bound.bits() > WIDE_BITS => {
                // The integers themselves, and their limbs modulo each prime of a product.
                self.run.reserve(held, 128 + bound.bits() as usize / 3)?;
                return self.exactly(plan, request, Exact::integers)?;
            }
            Trust::Integral(_) | Trust::Proved => return self.by_fields(plan, request, source, &bound),
            Trust::Guarded => {}
        }
        let results = match self.by_fields(plan, request, source, &bound) {
            // The divisor may be a multiple of all the primes that were tried.
            Err(Error::DivisionByZero) => {
                return self.exactly(plan, request, Exact::integers).or(Err(Error::DivisionByZero))?;
            }
            results => results?,
        };
        if source == Bound::Derived && !plan.claims_multilinear() {
            return Ok(results);
        }
        let mut entries = results.iter().flat_map(Integers::iter).map(|entry| (entry, BigInt::one()));
        let is_within = results.iter().all(|vector| vector.norms().largest <= bound);
        let verdict = if is_within {
            self.guard.accepts((plan, &self.choice), request, &mut entries, self.run)
        } else {
            Some(false)
        };
        drop(entries);
        if verdict == Some(true) {
            return Ok(results);
        }
        match self.exactly(plan, request, Exact::integers) {
            Ok(outcome) => outcome,
            Err(_) if verdict.is_none() => Ok(results),
            Err(cause) => Err(refuted(plan, &bound, &cause)),
        }
    }

    pub(super) fn rationals(&mut self, plan: &dyn Plan, request: Request) -> Result<Vec<Vec<BigRational>>> {
        let whole = |vector: Integers| vector.into_big().into_iter().map(BigRational::from).collect();
        let bound = match self.first_bound(plan, request)? {
            (Bound::Claimed, Some(bound)) => bound,
            (_, Some(_)) => return Ok(self.integers(plan, request)?.into_iter().map(whole).collect()),
            (_, None) => return self.exactly(plan, request, Exact::rationals)?,
        };
        let residues = self.residues(plan, request, &(bound.pow(2) * 2u8));
        if let Ok(Some((residues, modulus))) = &residues {
            let limit = bound.clone().into();
            let results: Option<Vec<_>> =
                residues.iter().map(|vector| fractions(vector, modulus, &limit)).collect();
            let accepts = |results: &Vec<Vec<BigRational>>| {
                let mut entries = results.iter().flatten().map(|entry| entry.clone().into_raw());
                self.guard.accepts((plan, &self.choice), request, &mut entries, self.run) == Some(true)
            };
            if let Some(results) = results.filter(accepts) {
                return Ok(results);
            }
        }
        match (self.exactly(plan, request, Exact::rationals), residues) {
            (Ok(outcome), _) => outcome,
            (Err(_), Err(error)) => Err(error),
            (Err(_), Ok(None)) => Err(self.too_small(&bound)),
            (Err(cause), Ok(Some(_))) => Err(refuted(plan, &bound, &cause)),
        }
    }

    /// Checks the request, and finds the bound on its results. There is none if the blueprint claims none and the gates
    /// give none.
    fn first_bound(&mut self, plan: &dyn Plan, request: Request) -> Result<(Bound, Option<BigUint>)> {
        self.choice.first(&|member| plan.instance(member))?.1.check(request)?;
        let asks =
            self.trust == Trust::Guarded && !plan.claims_bound(&request.norms()[..request.inputs.len()]);
        // If the gates cannot be had, the bound of 0 stands as a claim.
        let source = if asks && self.exact(plan).is_ok() { Bound::Derived } else { Bound::Claimed };
        Ok((source, self.bound(plan, request, source)?))
    }

    fn bound(&mut self, plan: &dyn Plan, request: Request, source: Bound) -> Result<Option<BigUint>> {
        match source {
            Bound::Claimed => Ok(Some(plan.claimed_bound(request, &request.norms()))),
            Bound::Derived => self.exact(plan)?.bound(request, &request.norms()),
        }
    }

    fn exact(&mut self, plan: &dyn Plan) -> Result<&Exact> {
        self.exact.get_or_insert_with(|| plan.exact()).as_ref().map_err(Error::clone)
    }

    /// The outcome of a `method` of the circuit over the rationals. The outer error says why that cannot be built.
    fn exactly<T>(
        &mut self,
        plan: &dyn Plan,
        request: Request,
        method: fn(&Exact, Request, &Run) -> Result<T>,
    ) -> Result<Result<T>> {
        let run = self.run;
        let outcome = method(self.exact(plan)?, request, run);
        self.has_used_rationals = true;
        Ok(outcome)
    }

    /// The results, provided that they are integers within the `bound`.
    fn by_fields(
        &mut self,
        plan: &dyn Plan,
        request: Request,
        source: Bound,
        bound: &BigUint,
    ) -> Result<Vec<Integers>> {
        // Results have either sign, so the moduli must tell 2 * bound + 1 values apart.
        let range = bound * 2u8;
        if !plan.claims_multilinear() {
            return self
                .residues(plan, request, &range)?
                .map(|(results, _)| results)
                .ok_or_else(|| self.too_small(bound));
        }
        if let Some((results, _)) = self.choice.solve(&|member| plan.instance(member), request, &range)? {
            return Ok(results);
        }
        solve_in_parts(request, self.choice.family, &mut |part| {
            let smaller = self.bound(plan, part, source)?;
            self.by_fields(plan, part, source, smaller.as_ref().unwrap_or(bound))
        })
    }

    /// [`Choice::solve`], with the reserves if the other fields do not reach.
    fn residues(
        &mut self,
        plan: &dyn Plan,
        request: Request,
        range: &BigUint,
    ) -> Result<Option<(Vec<Integers>, BigInt)>> {
        let outcome = self.choice.solve(&|member| plan.instance(member), request, range);
        let has_run_out =
            matches!(outcome, Ok(None) | Err(Error::DivisionByZero)) && !self.choice.family.is_endless;
        if has_run_out && self.choice.call_reserves() { self.residues(plan, request, range) } else { outcome }
    }

    fn too_small(&self, bound: &BigUint) -> Error {
        Error::invalid(format!(
            "the family {} is too small for results of {} bits",
            self.choice.family.name(),
            bound.bits()
        ))
    }
}

/// The error for results that the guard has refuted, where the circuit cannot be built over the rationals for this `cause`.
fn refuted(plan: &dyn Plan, bound: &BigUint, cause: &Error) -> Error {
    if bound.is_zero() {
        return Error::invalid(format!(
            "the blueprint needs a `bound`, since none can be derived over the rationals: {cause}"
        ));
    }
    let linearity =
        if plan.claims_multilinear() { ", or the circuit is not multilinear as it declares" } else { "" };
    Error::invalid(format!(
        "a result is not an integer within the blueprint's bound of {} bits{linearity}",
        bound.bits()
    ))
}
