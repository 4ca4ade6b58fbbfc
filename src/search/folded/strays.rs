//! Telling the *core* of a set, the points that share its repeating structure, from the *strays*.
//!
//! A stray adds a whole copy of the other summand to a sumset, so strays are accounted for apart. Every split
//! here gives the right answer, and a bad one costs time only.

use super::correlation::{correlate, dropped_bits};
use crate::index::{Cursor, Key, Moduli, capacity_for, spread};
use crate::runtime::Result;
use crate::search::cost;
use crate::search::problem::Problem;

/// Steps between pattern points by which strays are told from the rest of the scene.
const SAMPLED_STEPS: usize = 8;
/// A pattern point is a stray if it lands under none of this many placements, and a placement if none of this
/// many points land.
const SAMPLED_PLACEMENTS: usize = 16;

/// A bound on the weight that any placement matches among `points`.
pub(super) fn most_matched<K: Key>(problem: &Problem<K>, points: &[K]) -> Result<u128> {
    let fold = Moduli::new(&[&problem.pattern]).fair(
        &problem.pattern,
        capacity_for(2 * problem.scene.len())?,
        problem.context,
    )?;
    let (by_residue, _) = correlate(problem, points, fold)?;
    let (most, dropped) = (by_residue.into_iter().max().unwrap_or(0) as u128, dropped_bits(problem));
    Ok((most << dropped) + problem.pattern.len() as u128 * ((1 << dropped) - 1))
}

/// The scene points that have another one a sampled step of the pattern away, and the rest.
pub(super) fn split_scene<K: Key>(problem: &Problem<K>) -> Result<[Vec<K>; 2]> {
    let (scene, pattern) = (problem.scene, &problem.pattern);
    let mut linked = vec![false; scene.len()];
    for sample in 0..SAMPLED_STEPS {
        let ends = [0, 1].map(|stream| pattern[spread(sample, stream, pattern.len())]);
        let (step, mut cursor) = (ends[0].max(ends[1]).minus(ends[0].min(ends[1])), Cursor::new(scene));
        for (point, key) in scene.iter().enumerate() {
            if let Some(other) = cursor.find(key.plus(step)).filter(|&other| other != point) {
                (linked[point], linked[other]) = (true, true);
            }
        }
        problem.context.charge(cost::probes(problem, scene.len() as u64))?;
    }
    Ok([true, false].map(|wanted| {
        scene.iter().zip(&linked).filter_map(|(&key, &linked)| (linked == wanted).then_some(key)).collect()
    }))
}

/// Pattern keys that weigh more than `weight`, which must be below the total. They are of the core if enough are.
pub(super) fn core_anchors<K: Key>(problem: &Problem<K>, weight: u128) -> Vec<K> {
    let (scene, pattern) = (problem.scene, &problem.pattern);
    let placements = (0..SAMPLED_PLACEMENTS)
        .map(|sample| (scene[spread(sample, 0, scene.len())], pattern[spread(sample, 1, pattern.len())]));
    let is_core =
        |key| placements.clone().any(|(point, other)| other != key && problem.lands(point.plus(other), key));
    let least = problem.points_to_reach(weight + 1);
    let (mut anchors, mut reached) = (Vec::new(), 0);
    let points = (0..pattern.len().min(2 * least + SAMPLED_PLACEMENTS)).map(|depth| problem.point(depth));
    for (key, weight_of_key) in points.filter(|&(key, _)| is_core(key)) {
        anchors.push(key);
        reached += weight_of_key;
        if reached > weight {
            return anchors;
        }
    }
    (0..least).map(|depth| problem.point(depth).0).collect()
}

/// The places in the pattern of the points that land for no sampled candidate, ascending.
pub(super) fn in_pattern<K: Key>(problem: &Problem<K>, sums: &[K]) -> Vec<usize> {
    // The sum c puts key b on c - b, so descending keys walk up the scene.
    let mut strays = Vec::from_iter((0..problem.pattern.len()).rev());
    for sample in 0..SAMPLED_PLACEMENTS {
        let (sum, mut scene) = (sums[spread(sample, 0, sums.len())], Cursor::new(problem.scene));
        strays.retain(|&place| scene.find_difference(sum, problem.pattern[place]).is_none());
    }
    strays.reverse();
    strays
}

/// The ascending `sums` under which none of a sample of the pattern's `keys` lands.
pub(super) fn in_candidates<K: Key>(problem: &Problem<K>, sums: &[K], keys: &[K]) -> Vec<K> {
    let mut strays = sums.to_vec();
    for sample in 0..SAMPLED_PLACEMENTS {
        let (key, mut scene) = (keys[spread(sample, 0, keys.len())], Cursor::new(problem.scene));
        strays.retain(|&sum| scene.find_difference(sum, key).is_none());
    }
    strays
}
