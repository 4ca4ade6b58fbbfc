//! What a plot shows, in the units of the data.

use std::path::Path;

/// Beyond these, marks hide each other and only make the file larger.
const MOST_MATCHES: usize = 200;
const MOST_MARKS: usize = 200_000;

/// The first two coordinates of a point. The second is 0 in one dimension.
pub type Position = [f64; 2];

/// A pattern point, at the position where a match puts it.
#[derive(Clone, Copy)]
pub struct Mark {
    pub position: Position,
    pub is_missing: bool,
}

pub struct Plot {
    pub(super) title: String,
    /// The names of all the coordinates.
    pub(super) axes: Vec<String>,
    pub scene: Vec<Position>,
    pub matches: Vec<Vec<Mark>>,
    /// After a fit, the pairs of the first match: each placed point, and its partner.
    pub residuals: Vec<[Position; 2]>,
    /// Whether both axes have one unit, so that shapes must be kept.
    pub is_euclidean: bool,
}

impl Plot {
    pub fn new(pattern: &str, scene: &str, axes: Vec<String>) -> Self {
        let short = |path| Path::new(path).file_name().unwrap_or_default().display().to_string();
        let title = format!("{} in {}", short(pattern), short(scene));
        Self {
            title,
            axes,
            scene: Vec::new(),
            matches: Vec::new(),
            residuals: Vec::new(),
            is_euclidean: false,
        }
    }

    /// How many matches of a pattern of `points` are drawn.
    pub fn matches_drawn(points: usize) -> usize {
        (MOST_MARKS / points.max(1)).clamp(1, MOST_MATCHES)
    }

    /// Where to measure integers from: zero, unless they are so far off that their ticks would look alike.
    pub fn origin(coordinates: impl Iterator<Item = i64> + Clone) -> i128 {
        const FAR: i128 = 1_000_000;
        let low = i128::from(coordinates.clone().min().unwrap_or(0));
        let high = i128::from(coordinates.max().unwrap_or(0));
        if low.abs() > FAR * (high - low + 1) { low } else { 0 }
    }

    /// Notes on an axis that its positions count from `origin`.
    pub fn measure_from(&mut self, axis: usize, origin: &str) {
        self.axes[axis] +=
            &origin.strip_prefix('-').map_or_else(|| format!(" − {origin}"), |size| format!(" + {size}"));
    }
}
