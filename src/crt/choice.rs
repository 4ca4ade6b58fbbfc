//! Choosing fields from a family, and recombining the results over them.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::family::Family;
use super::instance::{Instance, Request};
use super::integers::Integers;
use super::member::Member;
use super::recombination::recombine;
use crate::runtime::{Error, Held, Result, Run, ensure};

/// The circuits over this many fields are kept for later calls. Those over further drawn primes are built each time,
/// so that the memory does not grow with their number.
const KEPT: usize = 32;

/// If the circuit fails in this many drawn primes in a row, no more are tried.
const MOST_FAILURES: usize = 8;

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
    instances: Vec<(Member, Box<dyn Instance>)>,
    untried: Vec<&'a Member>,
    /// The number of the next prime to draw.
    drawn: usize,
    /// The most primes that one call has used besides those of `instances`.
    unkept: usize,
    reserves_called: bool,
    /// The names of the fields in which the circuit could not be built.
    passed_over: Vec<String>,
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
            drawn: 0,
            unkept: 0,
            reserves_called: false,
            passed_over: Vec::new(),
            needed_order: BigUint::ZERO,
        }
    }

    /// The circuit over the first field that it can be built in.
    pub(super) fn first(&mut self, build: Build) -> Result<(&Member, &dyn Instance)> {
        let is_built = !self.instances.is_empty()
            || self.add(build)?
            || self.call_reserves() && self.add(build)?
            || self.draw(build)?;
        if !is_built {
            let family = format!("the family {}", self.family.name());
            return Err(match (self.passed_over.is_empty(), self.needed_order.is_zero()) {
                (true, _) => Error::invalid(format!("{family} has no fields")),
                (false, true) => Error::DivisionByZero,
                (false, false) => Error::field_too_small(family, self.needed_order.clone()),
            });
        }
        Ok((&self.instances[0].0, &*self.instances[0].1))
    }

    /// Whether each entry of the outputs is zero in the first field, for a circuit without inputs.
    pub(super) fn zeros(&mut self, build: Build) -> Result<Vec<bool>> {
        let run = self.run;
        self.first(build).and_then(|(member, instance)| member.enter(|| instance.zeros(run)))
    }

    /// The results modulo a product of characteristics that exceeds `range`, nearest to zero, and that product. `None`
    /// if the fields run out.
    pub(super) fn solve(
        &mut self,
        build: Build,
        request: Request,
        range: &BigUint,
    ) -> Result<Option<(Vec<Integers>, BigInt)>> {
        let (mut residues, mut modulus, mut held) = (Vec::new(), BigUint::ONE, self.run.memory.share());
        let (mut next, mut unkept, mut failures) = (0, 0, 0);
        // The primes whose circuits are not kept are drawn anew by each call.
        let mut first_unkept = None;
        let outcome = loop {
            if modulus > *range && !residues.is_empty() {
                break Ok(true);
            }
            let is_kept =
                next < self.instances.len().max(KEPT) || !self.untried.is_empty() || !self.family.is_endless;
            first_unkept = first_unkept.or((!is_kept).then_some(self.drawn));
            let has_next = match self.family.is_endless {
                true if residues.is_empty() && failures >= MOST_FAILURES => Ok(false),
                true => self.has_instance(next, build),
                false => self.reaches(next, range / &modulus, build),
            };
            if has_next != Ok(true) {
                break has_next;
            }
            let (member, instance) = &self.instances[next];
            let prime = member.characteristic();
            let results = (self.run.reserve(self.footprint.vectors, member.element_bytes))
                .and_then(|()| member.enter(|| instance.residues(request, self.run)));
            if is_kept {
                next += 1;
            } else {
                self.instances.pop();
                unkept += 1;
            }
            match results {
                // The divisor may be zero only modulo this characteristic.
                Err(Error::DivisionByZero) => failures += 1,
                Err(error) => break Err(error),
                Ok(results) => {
                    modulus *= &prime;
                    residues.push((prime, results));
                }
            }
            // The residues so far, and the big integers that they become, each with an allocation.
            let entries = residues.get(1).map_or(0, |(_, results)| results.iter().map(Integers::len).sum());
            if let Err(error) = held.resize(entries, 56 + 8 * residues.len() + modulus.bits() as usize / 4) {
                break Err(error);
            }
        };
        (self.drawn, self.unkept) = (first_unkept.unwrap_or(self.drawn), self.unkept.max(unkept));
        match outcome? {
            true => recombine(residues).map(Some),
            false if residues.is_empty() && failures > 0 => Err(Error::DivisionByZero),
            false => Ok(None),
        }
    }

    /// Whether some field in use has this characteristic.
    pub(super) fn uses(&self, characteristic: &BigUint) -> bool {
        self.instances.iter().any(|(used, _)| used.characteristic() == *characteristic)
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
        let further =
            if self.unkept > 0 { format!(" and {} further primes", self.unkept) } else { String::new() };
        let mut text = format!("over {} [{}]{further}", self.family.name(), used.join(", "));
        if !self.passed_over.is_empty() {
            text += &format!(", after a collision in {}", self.passed_over.join(", "));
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

    /// Whether there is an instance number `index`, after adding one if that is the next.
    fn has_instance(&mut self, index: usize, build: Build) -> Result<bool> {
        Ok(index < self.instances.len() || self.add(build)? || self.draw(build)?)
    }

    /// Builds the circuit over the next member that can have it. False if none is left.
    fn add(&mut self, build: Build) -> Result<bool> {
        while !self.untried.is_empty() {
            let member = self.untried.remove(0).clone();
            if self.try_field(member, build)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Builds the circuit over the next drawn prime that can have it. False if the family draws none, or they keep failing.
    fn draw(&mut self, build: Build) -> Result<bool> {
        for _ in 0..if self.family.is_endless { MOST_FAILURES } else { 0 } {
            self.drawn += 1;
            if self.try_field(Member::drawn(self.drawn - 1), build)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds the instance over `member`, unless its characteristic is in use or the circuit cannot be built over it.
    fn try_field(&mut self, member: Member, build: Build) -> Result<bool> {
        let (characteristic, name) = (member.characteristic(), member.name());
        ensure!(!characteristic.is_zero(), "{name} has characteristic 0, so it cannot be in a family");
        if self.uses(&characteristic) {
            return Ok(false);
        }
        let Footprint { tables, vectors } = self.footprint;
        self.run.reserve(tables * member.building_bytes() + vectors * member.element_bytes, 1)?;
        match build(&member) {
            Ok(instance) => {
                let bytes = member.element_bytes
                    + self.instances.iter().map(|(used, _)| used.element_bytes).sum::<usize>();
                self.held.resize(tables, bytes)?;
                self.run.fields().extend((self.instances.len() < KEPT).then_some(name));
                self.instances.push((member, instance));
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
        self.passed_over.push(name);
        Ok(false)
    }
}
