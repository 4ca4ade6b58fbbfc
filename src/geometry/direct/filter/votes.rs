//! The filter for the plane, which is a Hough transform. Each edge that agrees with a ray votes for the rotations and
//! scales that would match them, and a site passes if one of those has enough votes. Those are then its seeds.

use std::f64::consts::TAU;

use smallvec::smallvec;

use super::edges::Edges;
use super::star::Star;
use crate::geometry::direct::sites::SITES;
use crate::geometry::motion::{Pair, Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Vector, length};

/// Angles are in 2^16 parts of a turn, and a *column* of votes is 2^8 of those. Counted.
const TURN: f64 = 65_536.0;
const COLUMNS: usize = 256;
/// Votes are bytes, and this many are added as one word. Counted.
const WORD: usize = 8;
/// A *row* of votes is for one range of scales. It has room for a word that starts in its last column. Counted.
const ROW_BYTES: usize = COLUMNS + WORD;
/// With more ranges of scales than this, each is made wider. A margin: `best/scale`.
const MAX_ROWS: usize = 64;
/// Logarithms of scales and lengths are in this many parts of a row. A margin.
const ROW_PARTS: i32 = 16;

/// A count starts so far below this bit that the last vote needed sets it. Counted.
const ENOUGH: u8 = 128;

/// An edge between sites, with the directions and the logarithms of the lengths that a matching ray can have.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    place: u8,
    first_angle: u16,
    angles: u16,
    logs: [i16; 2],
}

/// The motions about a first anchor with an angle and a scale in these ranges. A mirrored one first negates y.
pub(in crate::geometry::direct) struct Sector {
    angles: (f64, f64),
    scales: (f64, f64),
}

impl Sector {
    /// A region that contains those of them which keep the anchor.
    pub(in crate::geometry::direct) fn region(
        &self,
        problem: &Problem,
        anchor: &Pair,
        mirrored: bool,
    ) -> Region {
        let (least, most) = problem.scale_range();
        let [low, high] = [self.scales.0, self.scales.1].map(|scale| scale.clamp(least, most));
        let ((sin, cos), sign) =
            (self.angles.0.midpoint(self.angles.1).sin_cos(), if mirrored { -1.0 } else { 1.0 });
        let pose = Pose::scaled(
            smallvec![cos, -sign * sin, sin, sign * cos],
            low.midpoint(high),
            mirrored,
            anchor.from,
            anchor.to,
        );
        // An arc is longer than its chord.
        let spread = ((high - low) / 2.0).hypot(high * (self.angles.1 - self.angles.0) / 2.0);
        Region::ball(problem, pose, Vector::from_slice(anchor.from), (anchor.radius, spread))
    }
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
        let mut passed = 0;
        let work = self.votes(star, edges, |place, row, columns| {
            if vote(&mut counts[(usize::from(place) * self.rows + row) * ROW_BYTES..][..ROW_BYTES], columns) {
                passed |= 1 << place;
            }
        });
        (passed, work + counts.len() / 64)
    }

    /// Sectors that contain all the rotations and scales with enough votes at one site, and the work done.
    pub(super) fn sectors(&self, star: &Star, edges: &Edges<Edge>, place: u8) -> (Vec<Sector>, usize) {
        let mut counts = vec![0_u32; COLUMNS * self.rows];
        let work = self.votes(star, edges, |voter, row, (first, count)| {
            if voter == place {
                (first..first + count.min(COLUMNS))
                    .for_each(|column| counts[column % COLUMNS * self.rows + row] += 1);
            }
        });
        let scale = |row: usize| self.least_scale * (f64::from(row as i32 * ROW_PARTS) / self.parts).exp();
        let angle = |column: usize| column as f64 * TAU / COLUMNS as f64;
        let (mut sectors, mut is_open) = (Vec::<Sector>::new(), false);
        for (column, counts) in counts.chunks_exact(self.rows).enumerate() {
            let passes = |row: &usize| counts[*row] as usize >= star.needed;
            let rows = (0..self.rows).find(passes).zip((0..self.rows).rfind(passes));
            if let Some((first, last)) = rows {
                let mut sector = Sector {
                    angles: (angle(column), angle(column + 1)),
                    scales: (scale(first), scale(last + 1)),
                };
                if let Some(Sector { angles, scales }) = sectors.pop_if(|_| is_open) {
                    sector.angles.0 = angles.0;
                    sector.scales = (scales.0.min(sector.scales.0), scales.1.max(sector.scales.1));
                }
                sectors.push(sector);
            }
            is_open = rows.is_some();
        }
        (sectors, work + 2 * self.rows * COLUMNS)
    }

    /// Calls `cast` for each vote with its site's place, its row, and its first column and their number. Returns the
    /// work done.
    #[inline(always)]
    fn votes(
        &self,
        star: &Star,
        edges: &Edges<Edge>,
        mut cast: impl FnMut(u8, usize, (usize, usize)),
    ) -> usize {
        let mut work = 0;
        for ray in &star.rays {
            let angle = ray.edge[1].atan2(ray.edge[0]) / TAU * TURN;
            let angle = (if star.mirrored { -angle } else { angle }).round() as i32 as u16;
            let columns = |edge: &Edge| {
                let first = usize::from(edge.first_angle.wrapping_sub(angle));
                (first >> 8, ((first & 255) + usize::from(edge.angles)) / 256 + 1)
            };
            let agreeing = edges.between(ray.lengths);
            work += 60 + agreeing.len() * if self.rows > 1 { 8 } else { 3 };
            if self.rows == 1 {
                agreeing.iter().for_each(|edge| cast(edge.place, 0, columns(edge)));
                continue;
            }
            let log = ((length(&ray.edge) * self.least_scale).ln() * self.parts).round() as i32;
            let row = |edge_log: i16| {
                ((i32::from(edge_log) - log) / ROW_PARTS).clamp(0, self.rows as i32 - 1) as usize
            };
            for edge in agreeing {
                (row(edge.logs[0])..row(edge.logs[1]) + 1)
                    .for_each(|row| cast(edge.place, row, columns(edge)));
            }
        }
        work
    }
}

/// Adds a vote to `count` columns from `first` on, around the circle, and says whether one of them has enough. A count
/// can overflow into its neighbours only after that.
#[inline(always)]
fn vote(row: &mut [u8], (mut first, count): (usize, usize)) -> bool {
    if count <= WORD && first + count <= COLUMNS {
        return add(row, first, count);
    }
    let (mut left, mut has_enough) = (count.min(COLUMNS), false);
    while left > 0 {
        let now = left.min(WORD).min(COLUMNS - first);
        has_enough |= add(row, first, now);
        (first, left) = ((first + now) % COLUMNS, left - now);
    }
    has_enough
}

/// Adds a vote to 1 to [`WORD`] columns that do not wrap around the circle.
#[inline(always)]
fn add(row: &mut [u8], first: usize, count: usize) -> bool {
    const ONES: u64 = u64::from_le_bytes([1; WORD]);
    let bytes = row[first..].first_chunk_mut().expect("a row has room for a word");
    let word = u64::from_le_bytes(*bytes).wrapping_add(ONES >> (8 * (WORD - count)));
    *bytes = word.to_le_bytes();
    word & (ONES * u64::from(ENOUGH)) != 0
}
