//! Gathers scene points that nearly coincide, so that an anchor is tried once on each such site.

use std::ops::ControlFlow;

use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::pose::distance;
use crate::geometry::problem::Problem;
use crate::geometry::tree::Tree;

/// A site's radius, as a share of the tolerance. Wider sites are fewer, but bind an anchor less.
const RADIUS: f64 = 0.5;

/// Scene points such that every other lies within the spread of one of them.
pub(super) struct Sites<'a> {
    scene: &'a Tree,
    /// The sites and their spreads, unless every scene point is one.
    thinned: Option<(Tree, Vec<f64>)>,
    tolerance: f64,
    /// The largest value of [`reach`](Self::reach).
    pub(super) widest_reach: f64,
}

impl<'a> Sites<'a> {
    pub(super) fn new(problem: &'a Problem, tolerance: f64, meter: &mut Meter) -> Metered<Self> {
        let scene: &Tree = &problem.scene;
        let mut taken: Vec<bool> = vec![false; scene.len()];
        let mut leaders: Vec<(u32, f64)> = Vec::new();
        for leader in scene.indices() {
            if taken[leader as usize] {
                continue;
            }
            let mut spread: f64 = 0.0;
            let _: ControlFlow<()> = scene.ball(scene.point(leader), RADIUS * tolerance, |member: u32| {
                if !std::mem::replace(&mut taken[member as usize], true) {
                    spread = spread.max(distance(scene.point(leader), scene.point(member)));
                }
                ControlFlow::Continue(())
            });
            leaders.push((leader, spread));
            meter.count(PROBE)?;
        }
        let widest: f64 = leaders.iter().map(|&(_, spread): &(u32, f64)| spread).fold(0.0, f64::max);
        let thinned: Option<(Tree, Vec<f64>)> = (leaders.len() < scene.len()).then(|| {
            let points = leaders.iter().flat_map(|&(leader, _): &(u32, f64)| scene.point(leader));
            let (tree, origins): (Tree, Vec<u32>) = Tree::new(points.copied().collect(), problem.dimensions);
            (tree, origins.iter().map(|&origin: &u32| leaders[origin as usize].1).collect())
        });
        Ok(Self { scene, thinned, tolerance, widest_reach: tolerance + widest })
    }

    #[inline]
    pub(super) fn tree(&self) -> &Tree {
        self.thinned.as_ref().map_or(self.scene, |(tree, _): &(Tree, Vec<f64>)| tree)
    }

    /// How far from the site a pattern point can be when it matches one of the site's points.
    #[inline]
    pub(super) fn reach(&self, site: u32) -> f64 {
        self.tolerance
            + self.thinned.as_ref().map_or(0.0, |(_, spreads): &(Tree, Vec<f64>)| spreads[site as usize])
    }

    /// Whether more than `count` sites lie within two tolerances of this one.
    pub(super) fn is_crowded(&self, site: u32, count: usize) -> bool {
        let mut seen: usize = 0;
        let too_many = |_: u32| {
            seen += 1;
            if seen > count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.tree().ball(self.tree().point(site), 2.0 * self.tolerance, too_many).is_break()
    }
}
