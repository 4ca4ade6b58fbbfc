//! The partners of the pattern's points under one pose, or another map.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Matching, Vector, squared_distance};
use crate::index::StableSort;
use crate::runtime::Attempt;

/// Puts the pattern's points somewhere in the scene.
pub(crate) trait Mapping {
    fn image(&self, problem: &Problem, point: u32) -> Vector;

    /// Calls `visit` with each point and its image, until it returns false. Returns whether it never did.
    fn each_image(&self, problem: &Problem, mut visit: impl FnMut(u32, &[f64]) -> bool) -> bool {
        problem.pattern.indices().all(|point| visit(point, &self.image(problem, point)))
    }
}

impl Mapping for Pose {
    fn image(&self, problem: &Problem, point: u32) -> Vector {
        self.apply(problem.pattern.point(point))
    }

    #[inline(always)]
    fn each_image(&self, problem: &Problem, visit: impl FnMut(u32, &[f64]) -> bool) -> bool {
        self.all_images(problem.pattern.coordinates(), visit)
    }
}

/// A pattern point and its partner in the scene.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(crate) point: u32,
    pub(crate) partner: u32,
    /// The square of their distance. Taking its root would be the slowest part of a probe.
    pub(crate) squared: f64,
}

/// Pairs each pattern point with the nearest agreeing scene point within `radius`, or with a [`distinct`] one if the
/// query asks for that. Returns `None` if the points that have none weigh more than the mismatches allowed.
///
/// With distinct partners, the points of `kept` stay paired, and so do their partners. They must be within (1 + ε)δ.
pub(crate) fn neighbours(
    problem: &Problem,
    (mapping, radius): (&impl Mapping, f64),
    kept: &[(u32, u32)],
    meter: &mut Meter,
) -> Attempt<Option<Vec<Neighbour>>> {
    let mut nearest = Vec::with_capacity(problem.pattern.len());
    let (mut spare, mut probed) = (problem.mismatches, 0);
    let holds = mapping.each_image(
        problem,
        #[inline(always)]
        |point, image| {
            probed += 1;
            let Some((partner, squared)) = problem.nearest(point, image, radius) else {
                return problem.spend(&mut spare, point);
            };
            nearest.push(Neighbour { point, partner, squared });
            true
        },
    );
    meter.count(probed * problem.probe_work(radius))?;
    if !holds {
        return Ok(None);
    }
    if !problem.one_to_one || (kept.is_empty() && !shares_a_partner(&nearest)) {
        return Ok(Some(nearest));
    }
    let found = distinct(problem, mapping, nearest, kept, meter)?;
    let paired: u128 = found.iter().map(|pair| problem.weight(pair.point)).sum();
    Ok((problem.total_weight - paired <= problem.mismatches).then_some(found))
}

fn shares_a_partner(neighbours: &[Neighbour]) -> bool {
    let mut partners: Vec<_> = neighbours.iter().map(|pair| pair.partner).collect();
    partners.sort_unstable();
    partners.windows(2).any(|two| two[0] == two[1])
}

/// A matching within (1 + ε)δ to which no pair can be added. Unless pairs are `kept`, none has more weight. Points
/// beyond that distance keep their nearest neighbour if it is free.
fn distinct(
    problem: &Problem,
    mapping: &impl Mapping,
    mut nearest: Vec<Neighbour>,
    kept: &[(u32, u32)],
    meter: &mut Meter,
) -> Attempt<Vec<Neighbour>> {
    nearest.stable_sort_by_key(|pair| (Reverse(problem.weight(pair.point)), pair.squared.to_bits()));
    let apart =
        |point, partner| squared_distance(&mapping.image(problem, point), problem.scene.point(partner));
    let mut lists = Vec::with_capacity(nearest.len());
    for &Neighbour { point, .. } in &nearest {
        let mut list = Vec::new();
        let _ = problem.candidates(point, &mapping.image(problem, point), problem.radii.sound, |partner| {
            list.push(partner);
            ControlFlow::Continue(())
        });
        list.stable_sort_by_key(|&partner| apart(point, partner).to_bits());
        meter.count(2 * PROBE + 4 * STEP * list.len())?;
        lists.push(list);
    }
    let list = |item: usize| lists[item].as_slice();
    let mut matching = Matching::new(nearest.len(), &list);
    for (item, pair) in nearest.iter().enumerate() {
        if let Some(&(_, partner)) = kept.iter().find(|(point, _)| *point == pair.point) {
            matching.take(item, partner);
        }
    }
    for item in 0..nearest.len() {
        if matching.partners[item].is_none() {
            matching.add(item);
            meter.count(2 * STEP * std::mem::take(&mut matching.steps))?;
        }
    }
    for (item, pair) in nearest.iter().enumerate().filter(|(item, _)| lists[*item].is_empty()) {
        if matching.partners[item].is_none() {
            matching.take(item, pair.partner);
        }
    }
    let paired = |(pair, partner): (&Neighbour, &Option<u32>)| {
        partner.map(|partner| Neighbour { point: pair.point, partner, squared: apart(pair.point, partner) })
    };
    let mut found: Vec<_> = nearest.iter().zip(&matching.partners).filter_map(paired).collect();
    found.sort_unstable_by_key(|pair| pair.point);
    Ok(found)
}
