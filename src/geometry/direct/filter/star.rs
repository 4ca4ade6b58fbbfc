//! The edges from a start's first anchor to the points nearest to it, of which some number must be matched.

use crate::geometry::direct::groups::sure_matches;
use crate::geometry::direct::start::Start;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Vector, length, minus};

/// Ranges of lengths are widened by this fraction, which is far more than their rounding errors. A margin.
const MARGIN: f64 = 1e-9;

/// An edge of the pattern, in units of the slack.
pub(super) struct Ray {
    pub(super) edge: Vector,
    /// The lengths that a matching edge between sites can have.
    pub(super) lengths: (f64, f64),
}

pub(super) struct Star {
    /// By rising length.
    pub(super) rays: Vec<Ray>,
    /// Every placement of the start matches at least this many of them.
    pub(super) needed: usize,
    pub(super) mirrored: bool,
}

impl Star {
    /// With just enough rays that `wanted` are matched, if the start has those.
    pub(super) fn new(problem: &Problem, start: &Start, wanted: usize, slack: f64) -> Self {
        let edge = |point| -> Vector {
            let edge = minus(problem.pattern.point(point), problem.pattern.point(start.first));
            edge.into_iter().map(|part| part / slack).collect()
        };
        // A point this near could match the first anchor's own site, so it is never a ray.
        let (least, most) = problem.scale_range();
        let mut points = start.after.to_vec();
        points.retain(|&point| least * length(&edge(point)) > 1.0 + MARGIN);
        points.sort_by_cached_key(|&point| length(&edge(point)).to_bits());
        let counts: Vec<_> = (0..points.len()).collect();
        points.truncate(
            counts.partition_point(|&count| sure_matches(problem, &points[..count], start.spare) < wanted),
        );
        let ray = |&point| {
            let (edge, apart) = (edge(point), length(&edge(point)));
            Ray {
                edge,
                lengths: (least * apart * (1.0 - MARGIN) - 1.0, (most * apart + 1.0) * (1.0 + MARGIN)),
            }
        };
        let needed = sure_matches(problem, &points, start.spare);
        Self { rays: points.iter().map(ray).collect(), needed, mirrored: start.mirrored }
    }

    pub(super) fn reach(&self) -> f64 {
        self.rays.last().map_or(0.0, |ray| ray.lengths.1)
    }

    /// Drops the rays that reach farther than `longest`, as if they were all matched.
    pub(super) fn shorten(&mut self, longest: f64) {
        let kept = self.rays.partition_point(|ray| ray.lengths.1 <= longest);
        self.needed = self.needed.saturating_sub(self.rays.len() - kept);
        self.rays.truncate(kept);
    }
}
