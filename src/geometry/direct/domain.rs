//! The sites that each point of a pool may still match: its *domain*, as in constraint satisfaction.
//!
//! The lists of sites share one stack, so the search for anchors backtracks by truncating it.

use std::ops::Range;

use super::sites::Sites;
use crate::geometry::spatial::{squared_distance, unrolled};

/// A point of the pool that is not yet an anchor or counted as missing, with its candidates.
#[derive(Clone)]
pub(super) struct Domain {
    pub(super) point: u32,
    /// The sites that it may still match, as a range of the stack. Empty until they are looked up.
    pub(super) candidates: Range<usize>,
    /// Its distance from the nearest anchor.
    pub(super) baseline: f64,
}

/// A spherical shell. A site lies in it if its distance from `centre` differs from `radius` by at most
/// `slack` plus the site's own radius.
pub(super) struct Shell<'a> {
    pub(super) centre: &'a [f64],
    pub(super) radius: f64,
    pub(super) slack: f64,
}

/// Drops the sites from `start` on that lie outside the shell.
pub(super) fn keep_within(stack: &mut Vec<u32>, start: usize, sites: &Sites, shell: &Shell) {
    let (coordinates, radii) = (sites.tree().coordinates(), &sites.radii);
    let listed = &mut stack[start..];
    // Which sites pass is unpredictable, so the loop has no branch on it.
    let kept = unrolled(
        shell.centre.len(),
        #[inline(always)]
        |dimensions| {
            let mut kept = 0;
            for index in 0..listed.len() {
                let site = listed[index] as usize;
                let position = &coordinates[site * dimensions..][..dimensions];
                let squared = squared_distance(position, &shell.centre[..dimensions]);
                let slack = shell.slack + radii[site];
                let (inner, outer) = (shell.radius - slack, shell.radius + slack);
                listed[kept] = site as u32;
                kept += usize::from((inner * inner.abs() <= squared) & (squared <= outer * outer));
            }
            kept
        },
    );
    stack.truncate(start + kept);
}
