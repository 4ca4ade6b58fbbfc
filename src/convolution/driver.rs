//! The CRT driver: convolutions over the integers, from circuits over the fields of a family.

use num_bigint::{BigInt, BigUint};
use num_traits::{Euclid, Zero};

use super::blueprint::{Blueprint, Side};
use super::family::{Family, Instance, Member};
use super::integers::Integers;
use super::run::Run;
use crate::error::{Error, Result};

/// One blueprint, built over as many fields as the values so far have needed.
pub(crate) struct Driver<'a> {
    blueprint: Blueprint,
    run: &'a Run<'a>,
    instances: Vec<(Member, Box<dyn Instance>)>,
    /// The members still to try, last first.
    untried: Vec<Member>,
    /// The names of the members whose nodes collided.
    collided: Vec<String>,
    in_reserve: bool,
}

impl<'a> Driver<'a> {
    pub(crate) fn new(blueprint: Blueprint, run: &'a Run<'a>) -> Self {
        let untried: Vec<_> = run.family().members.iter().rev().copied().collect();
        Self { blueprint, run, instances: Vec::new(), untried, collided: Vec::new(), in_reserve: false }
    }

    /// The exact vector on `side`, from the other two in the order of [`Side`].
    pub(crate) fn solve(&mut self, side: Side, given: [&Integers; 2]) -> Result<Integers> {
        self.solve_with(0, side, given)
    }

    /// [`solve`](Self::solve), where z is the circuit's output number `output`.
    pub(crate) fn solve_with(
        &mut self,
        output: usize,
        side: Side,
        given: [&Integers; 2],
    ) -> Result<Integers> {
        let bound = given[0].product_bound(given[1]);
        let len = self.blueprint.lengths()[side as usize];
        if bound.is_zero() {
            return Ok(Integers::Small(vec![0; len]));
        }
        self.run.reserve(len, 64 + bound.bits() as usize / 4)?;
        // Entries have either sign, so the moduli must tell 2 * bound + 1 values apart.
        let Some(fields) = self.fields_for(&(bound * 2u32))? else {
            return self.solve_in_parts(output, side, given);
        };
        let mut combined = None;
        for (member, instance) in &self.instances[..fields] {
            self.run.charge(self.blueprint.cost())?;
            let residues =
                (instance.residues(output, side, given, self.run)?, (member.characteristic)().into());
            combined = Some(match combined {
                Some(so_far) => recombine(so_far, residues)?,
                None => residues,
            });
        }
        Ok(combined.map_or(Integers::Small(Vec::new()), |(values, _)| values))
    }

    /// The choice of fields, worded for people.
    pub(crate) fn describe(&self) -> String {
        let names: Vec<_> = self.instances.iter().map(|(member, _)| (member.name)()).collect();
        let (circuit, family) = (self.blueprint.name(), self.run.family().name());
        let mut text = format!(
            "{circuit} circuit of {} sums over {family} [{}]",
            self.blueprint.lengths()[2],
            names.join(", ")
        );
        if !self.collided.is_empty() {
            text += &format!(", after a collision in {}", self.collided.join(", "));
        }
        text
    }

    /// How many instances have characteristics whose product exceeds `range`, if the family has them.
    fn fields_for(&mut self, range: &BigUint) -> Result<Option<usize>> {
        let (mut product, mut fields) = (BigUint::ONE, 0);
        while product <= *range {
            if fields == self.instances.len() && !self.add_instance()? {
                return Ok(None);
            }
            product *= (self.instances[fields].0.characteristic)();
            fields += 1;
        }
        Ok(Some(fields))
    }

    /// Builds the circuit over the next member whose nodes are distinct. False if none is left.
    fn add_instance(&mut self) -> Result<bool> {
        while let Some(member) = self.untried.pop() {
            let characteristic = (member.characteristic)();
            if characteristic.is_zero() {
                return Err(Error::invalid(format!(
                    "{} has characteristic 0, so it cannot be in a family",
                    (member.name)()
                )));
            }
            let used = || self.instances.iter().map(|(used, _)| used);
            if used().any(|used| (used.characteristic)() == characteristic) {
                continue;
            }
            let held = used().map(|used| used.element_bytes).sum();
            let held = if self.blueprint.nodes().is_some() { held } else { 0 };
            self.run.reserve(self.blueprint.elements(), held + member.element_bytes)?;
            match (member.build)(&self.blueprint, self.run) {
                Ok(instance) => {
                    self.instances.push((member, instance));
                    return Ok(true);
                }
                Err(Error::FieldTooSmall { field, .. }) => self.collided.push(field),
                Err(error) => return Err(error),
            }
        }
        if !self.instances.is_empty() {
            return Ok(false);
        }
        self.call_up_reserves()?;
        self.add_instance()
    }

    /// Turns to the fields whose order is provably enough.
    fn call_up_reserves(&mut self) -> Result<()> {
        let family = self.run.family();
        let Some(nodes) = self.blueprint.nodes() else {
            return Err(Error::invalid(format!("the family {} has no fields", family.name())));
        };
        if std::mem::replace(&mut self.in_reserve, true) {
            return Err(Error::FieldTooSmall {
                field: format!("the family {}", family.name()),
                needed_order: nodes.span.clone(),
            });
        }
        self.untried
            .extend(family.reserves.iter().rev().filter(|member| (member.proven_order)() >= nodes.span));
        Ok(())
    }

    /// Halves the larger vector's digits, or at last its support, and solves for each half.
    fn solve_in_parts(&mut self, output: usize, side: Side, given: [&Integers; 2]) -> Result<Integers> {
        let norms = given.map(Integers::norms);
        let units = norms.iter().all(|(largest, _)| *largest == BigUint::ONE);
        let split = usize::from(if units { norms[1].1 < norms[0].1 } else { norms[1].0 > norms[0].0 });
        if units && norms[split].1 == BigUint::ONE {
            return Err(Error::invalid(format!(
                "the family {} cannot tell 1 from -1",
                self.run.family().name()
            )));
        }
        let bits = if units { 0 } else { norms[split].0.bits() / 2 };
        let parts = if units { given[split].split_support() } else { given[split].split_digits(bits) };
        let mut solve = |part| {
            let mut given = given;
            given[split] = part;
            self.solve_with(output, side, given).map(Integers::into_big)
        };
        let (high, low) = (solve(&parts[0])?, solve(&parts[1])?);
        Ok(Integers::from_big(high.into_iter().zip(low).map(|(high, low)| (high << bits) + low).collect()))
    }
}

/// From the residues nearest to zero modulo two coprime moduli to those modulo their product.
fn recombine(
    (values, modulus): (Integers, BigInt),
    (residues, prime): (Integers, BigInt),
) -> Result<(Integers, BigInt)> {
    let inverse = modulus
        .modinv(&prime)
        .ok_or_else(|| Error::invalid(format!("the characteristic {prime} is not prime")))?;
    let product = &modulus * &prime;
    let half = &product >> 1;
    let lift = |index| {
        let value = values.get(index);
        let lifted = ((residues.get(index) - &value) * &inverse).rem_euclid(&prime) * &modulus + value;
        if lifted > half { lifted - &product } else { lifted }
    };
    Ok((Integers::from_big((0..values.len()).map(lift).collect()), product))
}

/// The representative nearest to zero of a residue in `0..modulus`.
pub(super) fn nearest_to_zero(residue: BigInt, modulus: &BigInt) -> BigInt {
    if &residue * 2 > *modulus { residue - modulus } else { residue }
}
