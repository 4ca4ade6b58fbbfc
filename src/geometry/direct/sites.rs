//! Clusters scene points that nearly coincide, so that an anchor is tried once for each cluster.
//!
//! The clustering is greedy: each point that is not yet taken becomes a *site*, and takes the free points
//! near it.

use std::ops::{ControlFlow, Range};

use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{KdTree, distance};
use crate::runtime::{Attempt, Heuristic};

/// The radius of a cluster, as a fraction of the tolerance. Wider clusters are fewer, but constrain an anchor less. A
/// margin: `twins`.
const RADIUS: f64 = 0.5;

/// Clustering needs a second k-d tree. It is skipped if it removes at most one point in this many, and no cluster has
/// more than `SMALL_CLUSTER` points. Margins: `million`.
const MIN_SAVING_DIVISOR: usize = 256;
const SMALL_CLUSTER: usize = 3;

/// Sites are tried in *runs* of this many, so that one word has a bit for each. Counted.
pub(super) const SITES: usize = u128::BITS as usize;

/// One representative scene point for each cluster.
pub(crate) struct Sites<'a> {
    scene: &'a KdTree,
    /// The sites, unless every scene point is one.
    thinned: Option<KdTree>,
    /// For each site, δ plus the radius of its cluster. A pattern point that matches a point of the cluster
    /// lands within this distance of the site.
    pub(super) radii: Vec<f64>,
    tolerance: f64,
    pub(super) max_radius: f64,
}

impl<'a> Sites<'a> {
    pub(crate) fn new(problem: &'a Problem, meter: &mut Meter) -> Attempt<Self> {
        let (scene, tolerance) = (&problem.scene, problem.radii.delta);
        let mut taken = vec![false; scene.len()];
        let mut leaders = Vec::new();
        let mut most = 0;
        for leader in scene.indices() {
            if taken[leader as usize] {
                continue;
            }
            let (mut spread, mut members) = (0.0_f64, 0);
            let _ = scene.ball(scene.point(leader), RADIUS * tolerance, |member| {
                if !std::mem::replace(&mut taken[member as usize], true) {
                    members += 1;
                    spread = spread.max(distance(scene.point(leader), scene.point(member)));
                }
                ControlFlow::Continue(())
            });
            leaders.push((leader, spread));
            most = most.max(members);
            meter.count(PROBE)?;
        }
        // With labels, a site must be one scene point.
        let pays = scene.len() - leaders.len() > scene.len() / MIN_SAVING_DIVISOR || most > SMALL_CLUSTER;
        let is_worthwhile = !problem.has_labels() && problem.switches.applies(Heuristic::Clusters, pays);
        let mut radii = vec![tolerance; scene.len()];
        let thinned = is_worthwhile.then(|| {
            let points = leaders.iter().flat_map(|&(leader, _)| scene.point(leader));
            let (tree, origins) = KdTree::new(points.copied().collect(), problem.dimensions);
            radii = origins.iter().map(|&origin| tolerance + leaders[origin as usize].1).collect();
            tree
        });
        let max_radius = radii.iter().copied().fold(tolerance, f64::max);
        Ok(Self { scene, thinned, radii, tolerance, max_radius })
    }

    #[inline]
    pub(super) fn tree(&self) -> &KdTree {
        self.thinned.as_ref().unwrap_or(self.scene)
    }

    pub(super) fn run(&self, number: usize) -> Range<usize> {
        number * SITES..self.tree().len().min((number + 1) * SITES)
    }

    /// Whether more than `count` sites lie within two tolerances of this one.
    pub(super) fn is_dense(&self, site: u32, count: usize) -> bool {
        let mut seen = 0;
        let too_many = |_| {
            seen += 1;
            if seen > count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.tree().ball(self.tree().point(site), 2.0 * self.tolerance, too_many).is_break()
    }
}
