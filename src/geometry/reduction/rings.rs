//! Finds the last angle of a rigid motion by cyclic instances of exact matching.
//!
//! Points are written in cylindrical coordinates. The radius and height are rounded to a *ring*, and the
//! angle to a *step* on that ring, so a rotation becomes a cyclic shift of the steps. Inner rings need fewer
//! steps for the same error, and the rings with 2^j steps form level j. Each level is one instance. A step of
//! one level is an arc that halves into steps of the next, so the missing weights of the levels are added
//! along the binary tree of arcs.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;

use super::lattice::{CELL_BYTES, weighted_pattern};
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::spatial::Vector;
use crate::runtime::Attempt;
use crate::{Match, Pattern, Scene};

/// A point in cylindrical coordinates about the axis of rotation. In the plane its height is 0.
#[derive(Clone, Copy)]
pub(super) struct Polar {
    radius: f64,
    height: f64,
    angle: f64,
}

impl Polar {
    pub(super) fn new(coordinates: &Vector) -> Self {
        let (x, y) = (coordinates[0], coordinates[1]);
        Self { radius: x.hypot(y), height: coordinates.get(2).copied().unwrap_or(0.0), angle: y.atan2(x) }
    }
}

/// The pattern points whose rings have the same number of steps.
struct Level {
    /// The number of steps is 2 to this power.
    depth: u32,
    /// The radius and height of each ring, by rising radius.
    rings: Vec<(f64, f64)>,
    pattern: Pattern,
    weight: u128,
}

/// A pattern, prepared for a search over its rotations about one axis.
pub(super) struct Rings {
    levels: Vec<Level>,
    /// How far a rotation by half a step may move a point. It is also the spacing of the rings.
    error: f64,
}

/// For each ring, by its rounded radius and height, the steps and weights of its points.
type RingPoints = BTreeMap<(i64, i64), Vec<(i64, u128)>>;

/// The exact matches of a level in rising order: each step, with the weight that is missing there.
type Matches = Vec<(u64, u128)>;

/// The least depth at which a rotation by half a step moves a point at this radius by at most `error`.
fn depth(radius: f64, error: f64) -> u32 {
    ((PI * radius / error).ceil() as u64).next_power_of_two().ilog2()
}

impl Rings {
    pub(super) fn new(points: impl Iterator<Item = (Polar, u128)>, error: f64) -> Attempt<Self> {
        let mut levels: BTreeMap<u32, RingPoints> = BTreeMap::new();
        for (point, weight) in points {
            let depth = depth(point.radius, error);
            let ring = ((point.radius / error).round() as i64, (point.height / error).round() as i64);
            let step = ((point.angle / TAU * (1_i64 << depth) as f64).floor() as i64).rem_euclid(1 << depth);
            levels.entry(depth).or_default().entry(ring).or_default().push((step, weight));
        }
        let mut prepared = Vec::new();
        for (depth, rings) in levels {
            let (mut cells, mut weights) = (Vec::new(), Vec::new());
            for (ring, points) in (0..).zip(rings.values()) {
                cells.extend(points.iter().flat_map(|&(step, _)| [ring, step]));
                weights.extend(points.iter().map(|&(_, weight)| weight));
            }
            let rings = rings.keys().map(|&(radius, height)| (radius as f64 * error, height as f64 * error));
            let pattern = weighted_pattern(&cells, 2, &weights)?;
            prepared.push(Level { depth, rings: rings.collect(), pattern, weight: weights.iter().sum() });
        }
        Ok(Self { levels: prepared, error })
    }

    /// A net of the rotations that leave a weight of at most `spare` farther than `radius` from the scene.
    /// For each such rotation, one of the angles returned puts the points that it matches within `error` of
    /// where it puts them.
    pub(super) fn angles(
        &self,
        scene: &[Polar],
        radius: f64,
        spare: u128,
        meter: &mut Meter,
    ) -> Attempt<Vec<f64>> {
        // Rounding to a ring moves a point by up to half the spacing, both in radius and in height.
        let radius = radius + self.error * std::f64::consts::FRAC_1_SQRT_2;
        let cells: Vec<_> = self.levels.iter().map(|level| level.cells(scene, radius)).collect();
        meter.count(PROBE * scene.len() + 5 * cells.iter().map(Vec::len).sum::<usize>())?;
        let mut matches = vec![Vec::new(); self.levels.len()];
        let unmatched = self.levels.iter().zip(&cells).filter(|(_, cells)| cells.is_empty());
        let mut certain: u128 = unmatched.map(|(level, _)| level.weight).sum();
        // `certain` is the weight that is missing at every angle. The outer levels are the most selective, so
        // searching them first raises it soonest.
        for ((level, cells), found) in self.levels.iter().zip(&cells).zip(&mut matches).rev() {
            if certain <= spare && !cells.is_empty() {
                *found = level.search(cells, spare - certain, meter)?;
                certain += found.iter().map(|&(_, missing)| missing).min().unwrap_or(level.weight);
            }
        }
        let mut angles = Vec::new();
        if certain <= spare {
            self.join(&matches, (0, 0), spare, &mut angles);
        }
        Ok(angles)
    }

    /// Collects the angles within one of the 2^depth arcs of the circle, given that the coarser levels leave
    /// a weight of `spare` that may be missing. The arc is halved as long as a finer level has a match in it.
    fn join(&self, matches: &[Matches], (depth, arc): (u32, u64), mut spare: u128, angles: &mut Vec<f64>) {
        let mut is_open = false;
        let mut certain = 0;
        for (level, matches) in self.levels.iter().zip(matches).filter(|(level, _)| level.depth >= depth) {
            let finer = level.depth - depth;
            let first = matches.partition_point(|&(step, _)| step >> finer < arc);
            let inside =
                matches.get(first).and_then(|&(step, missing)| (step >> finer == arc).then_some(missing));
            if finer == 0 {
                let Some(rest) = spare.checked_sub(inside.unwrap_or(level.weight)) else { return };
                spare = rest;
            } else if inside.is_some() {
                is_open = true;
            } else {
                certain += level.weight;
            }
        }
        if certain > spare {
            return;
        }
        if is_open {
            self.join(matches, (depth + 1, 2 * arc), spare, angles);
            self.join(matches, (depth + 1, 2 * arc + 1), spare, angles);
        } else {
            angles.push((arc as f64 + 0.5) * TAU / (1_u64 << depth) as f64);
        }
    }
}

impl Level {
    /// The scene of this level's instance: the cells (ring, v) for which some angle from step v to step v + 2
    /// is within `radius` of a scene point. A point in step u, rotated by an angle in step s, lands in that
    /// range for v = u + s. The circle is laid out twice, so that a plain shift can stand for a cyclic one.
    fn cells(&self, scene: &[Polar], radius: f64) -> Vec<i64> {
        let steps = 1 << self.depth;
        let mut cells = Vec::new();
        for point in scene {
            let first = self.rings.partition_point(|ring| ring.0 < point.radius - radius);
            let near = self.rings[first..].iter().take_while(|ring| ring.0 <= point.radius + radius);
            for (ring, &(ring_radius, height)) in (first as i64..).zip(near) {
                let remaining =
                    radius * radius - (ring_radius - point.radius).powi(2) - (height - point.height).powi(2);
                if remaining < 0.0 {
                    continue;
                }
                let across = 4.0 * ring_radius * point.radius;
                let width = if remaining < across { 2.0 * (remaining / across).sqrt().asin() } else { PI };
                let step = |angle: f64| (angle / TAU * steps as f64).floor() as i64;
                for cell in (step(point.angle - width) - 1..=step(point.angle + width)).take(steps as usize) {
                    cells.extend([ring, cell.rem_euclid(steps), ring, cell.rem_euclid(steps) + steps]);
                }
            }
        }
        cells
    }

    /// The steps at which some point matches and no more than `spare` is missing.
    fn search(&self, cells: &[i64], spare: u128, meter: &Meter) -> Attempt<Matches> {
        let mut matches = Vec::new();
        let mut keep = |found: &Match| {
            if found.shift[0] == 0 && (0..1 << self.depth).contains(&found.shift[1]) {
                matches.push((found.shift[1] as u64, found.missing));
            }
            ControlFlow::Continue(())
        };
        meter.run.reserve(cells.len(), CELL_BYTES)?;
        Scene::new(cells, 2)?.search(&self.pattern, spare.min(self.weight - 1), meter.run, &mut keep)?;
        Ok(matches)
    }
}
