//! Results that are too large for a finite family, from the results for parts of a multilinear circuit's inputs.

use std::cmp::Reverse;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::family::Family;
use super::instance::Request;
use super::integers::Integers;
use crate::runtime::{Error, Result};

/// Splits one vector in which the results are linear, and adds up what `solve` returns for its parts.
pub(super) fn solve_in_parts(
    request: Request,
    family: &Family,
    solve: &mut dyn FnMut(Request) -> Result<Vec<Integers>>,
) -> Result<Vec<Integers>> {
    let norms = request.norms();
    let Request { by, inputs, weights, .. } = request;
    // A derivative is linear in every input but its own, so each is split in its own way.
    if let Some(by @ [_, _, ..]) = by {
        let each = by.chunks(1).map(|one| solve(Request { by: Some(one), ..request }));
        return Ok(each.collect::<Result<Vec<_>>>()?.concat());
    }
    // Results are linear in all the weights together, so one output's weights are separated from the rest.
    let mut weighted = (0..weights.len()).filter(|output| !norms[inputs.len() + output].total.is_zero());
    if let (Some(first), Some(_)) = (weighted.next(), weighted.next()) {
        let zeros: Vec<_> = weights.iter().map(|vector| Integers::from(vec![0; vector.len()])).collect();
        let (mut alone, mut rest) = (Vec::from_iter(&zeros), weights.to_vec());
        std::mem::swap(&mut alone[first], &mut rest[first]);
        let [alone, rest] = [&alone, &rest].map(|weights| solve(Request { weights, ..request }));
        return Ok(shift_and_add(&alone?, 0, &rest?));
    }
    // The largest entries are split first. Among vectors of 0, 1 and -1, the sparsest takes the fewest splits.
    let splits = (0..norms.len()).filter(|&at| by != Some(&[at]) && norms[at].total > BigUint::ONE);
    let too_small = format!("the family {} is too small even for inputs of 1 and -1", family.name());
    let vector = splits.max_by_key(|&at| (&norms[at].largest, Reverse(&norms[at].total)));
    let vector = vector.ok_or(Error::invalid(too_small))?;
    let (mut given, bits) = ([inputs, weights].concat(), norms[vector].largest.bits() / 2);
    let parts = if bits == 0 { given[vector].split_support() } else { given[vector].split_digits(bits) };
    let [high, low] = parts.each_ref().map(|part| {
        given[vector] = part;
        let (inputs, weights) = given.split_at(inputs.len());
        solve(Request { inputs, weights, ..request })
    });
    Ok(shift_and_add(&high?, bits, &low?))
}

/// `high` · 2^`bits` + `low`, entry by entry.
fn shift_and_add(high: &[Integers], bits: u64, low: &[Integers]) -> Vec<Integers> {
    let entry = |(high, low): (BigInt, BigInt)| (high << bits) + low;
    high.iter().zip(low).map(|(high, low)| high.iter().zip(low.iter()).map(entry).collect()).collect()
}
