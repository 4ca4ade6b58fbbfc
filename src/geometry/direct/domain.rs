//! The candidate sites of a group's points, as a stack that the search for anchors pushes and pops.

use std::ops::Range;

use super::sites::Sites;
use crate::geometry::spatial::vector::{squared_distance, unrolled};

/// A point of the window that is neither paired nor lost.
#[derive(Clone)]
pub(super) struct Domain {
    pub(super) point: u32,
    /// The sites that it may still match, as a range of the stack. Empty until they are looked up.
    pub(super) candidates: Range<usize>,
    /// Its distance from the nearest anchor.
    pub(super) baseline: f64,
}

/// The sites whose distance from `centre` is within `slack`, and their own reach, of `radius`.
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
