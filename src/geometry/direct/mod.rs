//! The direct engine: a search for anchors, least-squares bounds, and branch and bound over the motions.
//!
//! Only a bound ever rejects a placement. Heuristics choose the order of the search and propose rows.
//!
//! 1. [`groups`] splits the pattern so that every placement that holds matches enough of some compact group.
//! 2. [`anchors`] pairs a few points of each group with the scene, in every way that the bounds allow.
//!    With many mismatches, a [`filter`] goes first.
//! 3. [`candidate`] grows each such seed into a candidate region of motions, or refutes it. Every placement
//!    that [holds](super::find) lies in some candidate region, and ICP from those proposes the rows.
//! 4. [`completeness`] proves by [`branch_and_bound`] that the rows account for every candidate region, and adds rows
//!    where they do not. [`improvement`] proves instead that no region holds a better row.
//!
//! `docs/geometry.md` lists the heuristics, and says what is meant by a *counted* constant and a *margin*.

mod anchors;
mod bounding_balls;
mod branch_and_bound;
mod candidate;
mod completeness;
mod correspondences;
mod cover;
mod domain;
mod filter;
mod goal;
mod groups;
mod improvement;
mod motion_box;
mod pairings;
mod plan;
mod proposals;
mod seeding;
mod shell_cache;
mod sites;
mod start;
mod targets;

pub(super) use bounding_balls::BoundingBalls;
pub(super) use branch_and_bound::{BranchAndBound, Decision, Node};
pub(super) use candidate::CandidateRegion;
pub(super) use completeness::Proof;
pub(super) use cover::cover;
pub(super) use goal::Goal;
pub(super) use groups::sure_matches;
pub(super) use improvement::improve;
pub(super) use plan::Plan;
pub(super) use proposals::Proposals;
pub(super) use seeding::Seeding;
pub(super) use sites::Sites;
