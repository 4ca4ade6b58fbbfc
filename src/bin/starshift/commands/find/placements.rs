//! Printing and drawing the placements that are found within a tolerance.

use starshift::geometry::{Model, Placement};
use starshift::job::Chosen;

use super::output::Output;
use super::search::Search;
use crate::plot::{Mark, Plot};
use crate::print::{Fields, Format, numbered};

/// The columns of the results.
pub struct Report {
    dimensions: usize,
    has_flags: bool,
    has_rotation: bool,
    has_scale: bool,
    /// The model whose map is printed.
    fit: Option<Model>,
    /// What each axis is divided by in a distance.
    units: Vec<f64>,
    decimals: Decimals,
    /// The data row of each scene point, if pairs are printed.
    scene_rows: Option<Vec<u64>>,
    /// The data row of each pattern point, if some of the file's may have been left out.
    pattern_rows: Option<Vec<u64>>,
}

/// How many decimals each kind of number is rounded to, if it is rounded.
#[derive(Default)]
struct Decimals {
    length: Option<usize>,
    residual: Option<usize>,
    angle: Option<usize>,
    rotation: Option<usize>,
    scale: Option<usize>,
}

impl Decimals {
    /// Enough that the last digit of any number moves no point of the pattern by over 1% of the tolerance.
    fn within(tolerances: &[f64], most_scale: f64, pattern: &Chosen) -> Self {
        let tolerance = tolerances.iter().copied().fold(f64::INFINITY, f64::min);
        let decimals = |step: f64| {
            let decimals = (2.0 - step.log10().floor()).max(0.0) as usize;
            (decimals <= f64::DIGITS as usize).then_some(decimals)
        };
        // The pattern turns about the origin, so a turn moves its furthest point the most.
        let lengths = pattern.reals.chunks(pattern.dimensions).map(|point| length(point.iter().copied()));
        let radius = lengths.fold(tolerance, f64::max);
        let turn = tolerance / (most_scale * radius);
        Self {
            length: decimals(tolerance),
            residual: decimals(if tolerances.len() > 1 { 1.0 } else { tolerance }),
            angle: decimals(turn.to_degrees()),
            rotation: decimals(turn),
            scale: decimals(tolerance / radius),
        }
    }
}

impl Report {
    pub fn new(search: &Search, found: &[Placement]) -> Self {
        let (args, request, printer, tolerances) =
            (search.args, search.request(), &search.job.printer, &search.input.tolerances);
        let [(pattern_file, pattern), (scene_file, scene)] = search.sides();
        // People read the table format, so it leaves out the columns that would tell them nothing new. With
        // several scenes, the header is out before all rows are known.
        let is_full = printer.format != Format::Table;
        let has_pairs = printer.format == Format::Jsonl && !args.listing.count;
        let may_have_flags = args.scenes.len() > 1 && request.has("rigid");
        Self {
            dimensions: pattern.dimensions,
            has_flags: is_full || may_have_flags || found.iter().any(|row| row.mirrored || row.undetermined),
            has_rotation: is_full || request.has("rigid") && pattern.dimensions > 2,
            fit: request.fit.filter(|model| is_full || !matches!(model, Model::Polynomial(_))),
            has_scale: request.scale.is_some(),
            units: if tolerances.len() > 1 { tolerances.to_vec() } else { vec![1.0; pattern.dimensions] },
            decimals: if printer.is_for_people() {
                Decimals::within(tolerances, request.scale.map_or(1.0, |scales| scales.1), pattern)
            } else {
                Decimals::default()
            },
            scene_rows: has_pairs.then(|| scene_file.data_rows(scene)),
            pattern_rows: (has_pairs && pattern_file.may_lack_rows(pattern))
                .then(|| pattern_file.data_rows(pattern)),
        }
    }

    pub fn header(&self) -> Vec<String> {
        let mut names = numbered("shift", self.dimensions);
        names.extend(["missing", "rms", "max_residual", "angle"].map(String::from));
        names.extend(self.has_scale.then(|| "scale".to_owned()));
        if self.has_flags {
            names.extend(["mirrored", "undetermined"].map(String::from));
        }
        names.extend(numbered("centroid", self.dimensions));
        if self.has_rotation {
            names.extend(
                (1..=self.dimensions).flat_map(|row| numbered(&format!("rotation_{row}"), self.dimensions)),
            );
        }
        let table = |stem: &str, rows: usize, columns| {
            Vec::from_iter((1..=rows).flat_map(|row| numbered(&format!("{stem}_{row}"), columns)))
        };
        match self.fit {
            Some(Model::Affine | Model::Projective) => {
                names.extend(table("matrix", self.dimensions + 1, self.dimensions + 1))
            }
            Some(Model::Polynomial(degree)) => {
                let terms = (1..=usize::from(degree))
                    .fold(1, |terms, power| terms * (self.dimensions + power) / power);
                names.extend(["origin", "unit"].into_iter().flat_map(|stem| numbered(stem, self.dimensions)));
                names.extend(table("coefficients", self.dimensions, terms));
            }
            _ => {}
        }
        names
    }

    pub fn print(&self, placement: &Placement, fields: &mut Fields) {
        let Decimals { length, residual, angle, rotation, scale } = self.decimals;
        let list = |fields: &mut Fields, values: &[f64], decimals| {
            fields.list(values, |fields, value| fields.rounded(*value, decimals));
        };
        list(fields.key("shift"), &placement.shift, length);
        fields.key("missing").integer(placement.missing);
        fields.key("rms").rounded(placement.rms, residual);
        fields.key("max_residual").rounded(placement.max_residual, residual);
        match placement.angle() {
            Some(radians) => fields.key("angle").rounded(radians.to_degrees(), angle),
            None => fields.key("angle").null(),
        }
        if self.has_scale {
            fields.key("scale").rounded(placement.scale, scale);
        }
        if self.has_flags {
            fields.key("mirrored").literal(&placement.mirrored.to_string());
            fields.key("undetermined").literal(&placement.undetermined.to_string());
        }
        list(fields.key("centroid"), &placement.centroid, length);
        if self.has_rotation {
            let rows = placement.rotation.chunks(self.dimensions);
            fields.key("rotation").list(rows, |fields, row| list(fields, row, rotation));
        }
        // The numbers of a map are given in full, since small entries can move far points.
        let table = |fields: &mut Fields, values: &[f64], rows| {
            fields.list(values.chunks(values.len() / rows), |fields, row| list(fields, row, None));
        };
        match placement.map.as_ref().filter(|_| self.fit.is_some()).map(|map| (map, map.matrix())) {
            Some((_, Some(matrix))) => table(fields.key("matrix"), &matrix, self.dimensions + 1),
            Some((map, None)) => {
                list(fields.key("origin"), &map.origin, None);
                list(fields.key("unit"), &map.unit, None);
                table(fields.key("coefficients"), &map.coefficients, self.dimensions);
            }
            None => {}
        }
        if let Some(scene_rows) = &self.scene_rows {
            fields.key("pairs").list(&placement.pairs, |fields, pair| match pair {
                Some(row) => fields.integer(scene_rows[*row]),
                None => fields.null(),
            });
        }
        if let Some(rows) = &self.pattern_rows {
            fields.key("pattern_rows").list(rows.iter().copied(), Fields::integer);
        }
    }

    /// Prints the distance from where a placement puts `point` to its `partner`.
    pub fn print_residual(&self, placement: &Placement, point: &[f64], partner: &[f64], fields: &mut Fields) {
        let errors = image(placement, point).zip(partner).map(|(own, other)| own - other);
        let residual = length(errors.zip(&self.units).map(|(error, unit)| error / unit));
        fields.rounded(residual, self.decimals.residual);
    }
}

fn length(vector: impl Iterator<Item = f64>) -> f64 {
    vector.fold(0.0, f64::hypot)
}

/// The coordinates of the place where a placement puts `point`.
fn image(placement: &Placement, point: &[f64]) -> impl Iterator<Item = f64> {
    placement.apply(point).expect("a placement has the dimensions of its pattern").into_iter()
}

/// Prints and draws the rows of `--shifts-only`.
pub fn print_shifts(search: &Search, shifts: &[Vec<f64>], output: &mut Output) {
    let (tolerances, [(_, pattern), (_, scene)]) = (&search.input.tolerances, search.sides());
    let shifts = &shifts[..shifts.len().min(output.room().try_into().unwrap_or(usize::MAX))];
    let decimals =
        Decimals::within(tolerances, 1.0, pattern).length.filter(|_| output.printer.is_for_people());
    output.begin(numbered("shift", pattern.dimensions));
    for shift in shifts {
        if output.admit() {
            output.row(|fields| {
                fields.key("shift").list(shift, |fields, value| fields.rounded(*value, decimals))
            });
        }
    }
    if let Some(plot) = &mut output.plot {
        let marks = |shift: &Vec<f64>| {
            let image =
                |row| on_paper(pattern.point(row).iter().zip(shift).map(|(value, shift)| value + shift));
            (0..pattern.len()).map(|row| Mark { position: image(row), is_missing: false }).collect()
        };
        draw(plot, scene, shifts.iter().map(marks), pattern.len());
    }
}

/// The first two coordinates.
fn on_paper(mut coordinates: impl Iterator<Item = f64>) -> [f64; 2] {
    [(); 2].map(|()| coordinates.next().unwrap_or(0.0))
}

pub fn marks(placement: &Placement, pattern: &Chosen) -> Vec<Mark> {
    let mark = |(row, pair): (usize, &Option<usize>)| Mark {
        position: on_paper(image(placement, pattern.point(row))),
        is_missing: pair.is_none(),
    };
    placement.pairs.iter().enumerate().map(mark).collect()
}

/// For each pair, where the placement puts the pattern's point, and where its partner lies.
pub fn residuals(placement: &Placement, pattern: &Chosen, scene: &Chosen) -> Vec<[[f64; 2]; 2]> {
    let ends = |(row, partner): (usize, &Option<usize>)| {
        Some([
            on_paper(image(placement, pattern.point(row))),
            on_paper(scene.point((*partner)?).iter().copied()),
        ])
    };
    placement.pairs.iter().enumerate().filter_map(ends).collect()
}

/// Draws the scene, and as many of the matches of a pattern of so many `points` as a plot holds.
pub fn draw(plot: &mut Plot, scene: &Chosen, matches: impl Iterator<Item = Vec<Mark>>, points: usize) {
    plot.is_euclidean = true;
    plot.scene = (0..scene.len()).map(|row| on_paper(scene.point(row).iter().copied())).collect();
    plot.matches.extend(matches.take(Plot::matches_drawn(points)));
}
