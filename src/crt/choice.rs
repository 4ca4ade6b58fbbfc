//! Choosing fields from a family, and recombining the results over them.

use num_bigint::BigUint;
use num_traits::Zero;

use super::family::Family;
use super::instance::{Instance, Request};
use super::integers::Integers;
use super::member::Member;
use super::recombination::recombine;
use crate::runtime::{Error, Held, Result, Run, ensure};

/// Builds the circuit over a member.
pub(super) type Build<'a> = &'a dyn Fn(&Member) -> Result<Box<dyn Instance>>;

/// Roughly how many field elements a circuit takes, for the limit on memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    /// Held by the gates, in every field that is in use.
    pub(crate) tables: usize,
    /// Held during an evaluation, in one field at a time.
    pub(crate) vectors: usize,
}

/// The fields that one circuit has been built over so far, and those left to try.
pub(super) struct Choice<'a> {
    pub(super) family: &'a Family,
    run: &'a Run,
    footprint: Footprint,
    /// The tables of the instances.
    held: Held<'a>,
    instances: Vec<(&'a Member, Box<dyn Instance>)>,
    untried: Vec<&'a Member>,
    reserves_called: bool,
    /// The members in which the circuit could not be built.
    passed_over: Vec<&'a Member>,
    /// The largest order of ω that the circuit has asked for in vain, or 0.
    needed_order: BigUint,
}

impl<'a> Choice<'a> {
    pub(super) fn new(family: &'a Family, run: &'a Run, footprint: Footprint) -> Self {
        Self {
            family,
            run,
            footprint,
            held: run.memory.share(),
            instances: Vec::new(),
            untried: family.members.iter().collect(),
            reserves_called: false,
            passed_over: Vec::new(),
            needed_order: BigUint::ZERO,
        }
    }

    /// The circuit over the first field that it can be built in.
    pub(super) fn first(&mut self, build: Build) -> Result<(&Member, &dyn Instance)> {
        if self.instances.is_empty() && !self.add(build)? && !(self.call_reserves() && self.add(build)?) {
            let family = format!("the family {}", self.family.name());
            return Err(match (self.passed_over.is_empty(), self.needed_order.is_zero()) {
                (true, _) => Error::invalid(format!("{family} has no fields")),
                (false, true) => Error::DivisionByZero,
                (false, false) => Error::field_too_small(family, self.needed_order.clone()),
            });
        }
        Ok((self.instances[0].0, &*self.instances[0].1))
    }

    /// Whether each entry of the outputs is zero in the first field, for a circuit without inputs.
    pub(super) fn zeros(&mut self, build: Build) -> Result<Vec<bool>> {
        let run = self.run;
        self.first(build).and_then(|(member, instance)| member.enter(|| instance.zeros(run)))
    }

    /// The exact results, given that none exceeds `bound` in magnitude, or `None` if the fields run out.
    pub(super) fn solve(
        &mut self,
        build: Build,
        request: Request,
        bound: &BigUint,
    ) -> Result<Option<Vec<Integers>>> {
        // Results have either sign, so the moduli must tell 2 * bound + 1 values apart.
        let range = (bound * 2u8).max(BigUint::ONE);
        let (mut results, mut modulus) = (Vec::new(), BigUint::ONE);
        let (mut next, mut recombined) = (0, self.run.memory.share());
        while modulus <= range {
            if !self.reaches(next, &range / &modulus, build)? {
                let always_divided_by_zero = next > 0 && results.is_empty();
                return if always_divided_by_zero { Err(Error::DivisionByZero) } else { Ok(None) };
            }
            let (member, instance) = &self.instances[next];
            next += 1;
            self.run.reserve(self.footprint.vectors, member.element_bytes)?;
            let residues = match member.enter(|| instance.residues(request, self.run)) {
                // The divisor may be zero only modulo this characteristic.
                Err(Error::DivisionByZero) => continue,
                residues => residues?,
            };
            let prime = member.characteristic();
            results = if results.is_empty() {
                residues
            } else {
                // The old and the new big integers, each with an allocation, and the residues between them.
                recombined
                    .resize(residues.iter().map(Integers::len).sum(), 104 + bound.bits() as usize / 4)?;
                let both = results.iter().zip(&residues);
                both.map(|(old, new)| recombine(old, &modulus, new, &prime)).collect::<Result<_>>()?
            };
            modulus *= prime;
        }
        Ok(Some(results))
    }

    /// Lets the reserves of enough proven order be tried, unless that was done before.
    pub(super) fn call_reserves(&mut self) -> bool {
        let enough = |member: &&Member| member.proven_order() >= self.needed_order;
        let called: Vec<_> = self.family.reserves.iter().filter(enough).collect();
        let is_first_call = !std::mem::replace(&mut self.reserves_called, true);
        self.untried.extend(called.into_iter().filter(|_| is_first_call));
        is_first_call
    }

    /// The choice of fields, worded for people.
    pub(super) fn describe(&self) -> String {
        let used: Vec<_> = self.instances.iter().map(|(member, _)| member.name()).collect();
        let mut text = format!("over {} [{}]", self.family.name(), used.join(", "));
        if !self.passed_over.is_empty() {
            let names: Vec<_> = self.passed_over.iter().map(|member| member.name()).collect();
            text += &format!(", after a collision in {}", names.join(", "));
        }
        text
    }

    /// Whether the characteristics of the instances from `start` on multiply to more than `range`, after
    /// adding as many as that takes.
    fn reaches(&mut self, start: usize, range: BigUint, build: Build) -> Result<bool> {
        let (mut product, mut next) = (BigUint::ONE, start);
        while product <= range {
            if next == self.instances.len() && !self.add(build)? {
                return Ok(false);
            }
            product *= self.instances[next].0.characteristic();
            next += 1;
        }
        Ok(true)
    }

    /// Builds the circuit over the next field that can have it. False if none is left.
    fn add(&mut self, build: Build) -> Result<bool> {
        while !self.untried.is_empty() {
            let member = self.untried.remove(0);
            let (characteristic, name) = (member.characteristic(), member.name());
            ensure!(!characteristic.is_zero(), "{name} has characteristic 0, so it cannot be in a family");
            if self.instances.iter().any(|(used, _)| used.characteristic() == characteristic) {
                continue;
            }
            let Footprint { tables, vectors } = self.footprint;
            self.run.reserve(tables * member.building_bytes() + vectors * member.element_bytes, 1)?;
            match build(member) {
                Ok(instance) => {
                    self.run.fields().insert(name);
                    self.instances.push((member, instance));
                    self.held
                        .resize(tables, self.instances.iter().map(|(used, _)| used.element_bytes).sum())?;
                    return Ok(true);
                }
                Err(Error::FieldTooSmall { needed_order, .. }) => {
                    // The fields that are proven to have such an element go first.
                    self.untried.sort_by_cached_key(|member| member.proven_order() < needed_order);
                    self.needed_order = needed_order.max(std::mem::take(&mut self.needed_order));
                }
                Err(Error::DivisionByZero) => {}
                Err(error) => return Err(error),
            }
            self.passed_over.push(member);
        }
        Ok(false)
    }
}
