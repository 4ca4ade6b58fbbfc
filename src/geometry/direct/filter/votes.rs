//! The filter for the plane, which is a Hough transform. Each edge that agrees with a ray votes for the rotations and
//! scales that would match them, and a site passes if one of those has enough votes.

use std::f64::consts::TAU;

use super::edges::Edges;
use super::star::Star;
use crate::geometry::direct::sites::SITES;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::length;

/// Angles are in 2^16 parts of a turn, and a *column* of votes is 2^8 of those.
const TURN: f64 = 65_536.0;
const COLUMNS: usize = 256;
/// Votes are bytes, and this many are added as one word.
const WORD: usize = 8;
/// A *row* of votes is for one range of scales. It has room for a word that starts in its last column.
const ROW_BYTES: usize = COLUMNS + WORD;
const MAX_ROWS: usize = 64;
/// Logarithms of scales and lengths are in this many parts of a row.
const ROW_PARTS: i32 = 16;

/// A count starts so far below this bit that the last vote needed sets it.
const ENOUGH: u8 = 128;

/// An edge between sites, with the directions and the logarithms of the lengths that a matching ray can have.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    place: u8,
    first_angle: u16,
    angles: u16,
    logs: [i16; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Ballot {
    rows: usize,
    least_scale: f64,
    /// Parts of a row for each unit of a natural logarithm.
    parts: f64,
}

impl Ballot {
    pub(super) fn new(problem: &Problem) -> Self {
        let (least, most) = problem.scale_range();
        let range = (most / least).ln();
        let height = (TAU / COLUMNS as f64).max(range / (MAX_ROWS - 1) as f64);
        Self { rows: (range / height) as usize + 1, least_scale: least, parts: f64::from(ROW_PARTS) / height }
    }

    /// How many sites vote together: a power of two, and so few that their rows stay in the first-level cache.
    pub(super) fn sites(&self) -> usize {
        SITES / self.rows.next_power_of_two()
    }

    /// Every rounding is outward, by at least one part.
    pub(super) fn describe(&self, place: u8, edge: &[f64], length: f64) -> Edge {
        let half = if length > 1.0 { length.recip().asin() / TAU * TURN + 2.0 } else { TURN };
        let first_angle = (edge[1].atan2(edge[0]) / TAU * TURN - half).floor() as i32 as u16;
        let log = |length: f64| length.max(0.0).ln() * self.parts;
        let logs = if self.rows > 1 { [log(length - 1.0) - 3.0, log(length + 1.0) + 3.0] } else { [0.0; 2] };
        Edge { place, first_angle, angles: (2.0 * half + 2.0) as u16, logs: logs.map(|log| log as i16) }
    }

    /// A bit for each site that passes, and the work done. `counts` is scratch space.
    pub(super) fn passing(&self, star: &Star, edges: &Edges<Edge>, counts: &mut Vec<u8>) -> (u128, usize) {
        counts.clear();
        counts.resize(self.sites() * self.rows * ROW_BYTES, ENOUGH - star.needed.min(ENOUGH.into()) as u8);
        let (mut passed, mut work) = (0, counts.len() / 64);
        for ray in &star.rays {
            let angle = ray.edge[1].atan2(ray.edge[0]) / TAU * TURN;
            let angle = (if star.mirrored { -angle } else { angle }).round() as i32 as u16;
            let log = ((length(&ray.edge) * self.least_scale).ln() * self.parts).round() as i32;
            let row = |edge_log: i16| {
                ((i32::from(edge_log) - log) / ROW_PARTS).clamp(0, self.rows as i32 - 1) as usize
            };
            let agreeing = edges.between(ray.lengths);
            work += 60 + agreeing.len() * if self.rows > 1 { 8 } else { 3 };
            for edge in agreeing {
                let first = usize::from(edge.first_angle.wrapping_sub(angle));
                let columns = (first >> 8, ((first & 255) + usize::from(edge.angles)) / 256 + 1);
                let rows = if self.rows > 1 { row(edge.logs[0])..row(edge.logs[1]) + 1 } else { 0..1 };
                for row in rows {
                    let row =
                        &mut counts[(usize::from(edge.place) * self.rows + row) * ROW_BYTES..][..ROW_BYTES];
                    if vote(row, columns) {
                        passed |= 1 << edge.place;
                    }
                }
            }
        }
        (passed, work)
    }
}

/// Adds a vote to `count` columns from `first` on, around the circle, and says whether one of them has enough. A count
/// can overflow into its neighbours only after that.
#[inline(always)]
fn vote(row: &mut [u8], (mut first, count): (usize, usize)) -> bool {
    const ONES: u64 = u64::from_le_bytes([1; WORD]);
    let (mut left, mut seen) = (count.min(COLUMNS), 0);
    loop {
        let now = left.min(WORD).min(COLUMNS - first);
        let bytes = row[first..].first_chunk_mut().expect("a row has room for a word");
        let word = u64::from_le_bytes(*bytes).wrapping_add(ONES >> (8 * (WORD - now)));
        (*bytes, seen) = (word.to_le_bytes(), seen | word);
        (first, left) = ((first + now) % COLUMNS, left - now);
        if left == 0 {
            return seen & (ONES * u64::from(ENOUGH)) != 0;
        }
    }
}
