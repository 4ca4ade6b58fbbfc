//! `find --tolerance`.

use starshift::geometry::{self, Mirror, Placement, Query};

use super::job::Job;
use super::points::{PointFile, Points};
use crate::args::{self, Find};
use crate::failure::Failure;
use crate::plot::{Mark, Plot};
use crate::print::{Fields, Format, numbered};
use crate::read::plain::Reals;

/// Prints the placements and returns their number.
pub fn search(
    job: &Job,
    args: &Find,
    tolerance: f64,
    files: [PointFile; 2],
    plot: Option<&mut Plot>,
) -> Result<u64, Failure> {
    let [mut pattern_file, mut scene_file] = files;
    let dimensions = pattern_file.axes.len();
    let (pattern, distinct) = read(job, &mut pattern_file, dimensions)?;
    let total_weight = match &pattern.weights {
        Some(weights) => weights.iter().copied().map(u128::from).sum(),
        None => distinct as u128,
    };
    let mut query = Query::new(tolerance)
        .mismatches(args.mismatches.of(total_weight).map_err(Failure::Refused)?)
        .rigid(args.tolerant.rigid)
        .cover(args.tolerant.cover)
        .mirror(match args.tolerant.mirror {
            None | Some(args::Mirror::No) => Mirror::No,
            Some(args::Mirror::Allow) => Mirror::Allow,
            Some(args::Mirror::Only) => Mirror::Only,
        });
    if let Some(epsilon) = args.tolerant.epsilon {
        query = query.epsilon(epsilon);
    }
    if let Some(weights) = &pattern.weights {
        query = query.weights(weights);
    }
    let (scene, _) = read(job, &mut scene_file, dimensions)?;

    let mut placements =
        geometry::find(&pattern.coordinates, &scene.coordinates, dimensions, &query, &job.options)?;
    // Even `--limit 0` keeps one placement, because the exit status says whether there is any.
    placements.truncate(args.listing.most().max(1).try_into().unwrap_or(usize::MAX));

    if !args.listing.count {
        // People read the table format, so it leaves out the columns that would tell them nothing new.
        let is_full = job.printer.format != Format::Table;
        let report = Report {
            dimensions,
            has_flags: is_full
                || placements.iter().any(|placement| placement.mirrored || placement.undetermined),
            has_rotation: is_full || args.tolerant.rigid && dimensions > 2,
            scene_rows: (job.printer.format == Format::Jsonl).then(|| scene_file.data_rows(&scene)),
            pattern_rows: (pattern_file.keep.is_some() || pattern_file.table.has_skipped())
                .then(|| pattern_file.data_rows(&pattern)),
        };
        job.printer.header(report.header());
        job.printer.rows(placements.iter().zip(0..args.listing.rows()), |fields, (placement, _)| {
            report.print(placement, fields)
        });
    }
    if let Some(plot) = plot {
        draw(plot, &pattern.coordinates, &scene.coordinates, &placements, dimensions);
    }
    Ok(placements.len() as u64)
}

/// A file's points, and how many are distinct.
fn read(job: &Job, file: &mut PointFile, dimensions: usize) -> Result<(Points<f64>, usize), Failure> {
    let points = file.read(&Reals, &mut |row, _, column| row.real(column))?;
    // Each slice is paired with a copy of its first coordinate, so that most comparisons in the sort need
    // not follow the slice's pointer.
    let mut distinct: Vec<_> = points.coordinates.chunks(dimensions).map(|point| (point[0], point)).collect();
    distinct.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    distinct.dedup();
    let distinct = distinct.len();
    job.stage("read", &file.table.name);
    file.report(job, &points, distinct, Vec::new());
    Ok((points, distinct))
}

/// The columns of the results.
struct Report {
    dimensions: usize,
    has_flags: bool,
    has_rotation: bool,
    /// The data row of each scene point, if pairs are printed.
    scene_rows: Option<Vec<u64>>,
    /// The data row of each pattern point, if `--keep` or skipped rows may have left out some of the
    /// file's.
    pattern_rows: Option<Vec<u64>>,
}

impl Report {
    fn header(&self) -> String {
        let mut names = vec![numbered("shift", self.dimensions), "missing,rms,max_residual,angle".to_owned()];
        if self.has_flags {
            names.push("mirrored,undetermined".to_owned());
        }
        names.push(numbered("centroid", self.dimensions));
        if self.has_rotation {
            names.extend(
                (1..=self.dimensions).map(|row| numbered(&format!("rotation_{row}"), self.dimensions)),
            );
        }
        names.join(",")
    }

    fn print(&self, placement: &Placement, fields: &mut Fields) {
        let reals = |fields: &mut Fields, values: &[f64]| fields.list(values.iter().copied(), Fields::real);
        reals(fields.key("shift"), &placement.shift);
        fields.key("missing").integer(placement.missing);
        fields.key("rms").real(placement.rms);
        fields.key("max_residual").real(placement.max_residual);
        match placement.angle() {
            Some(angle) => fields.key("angle").real(angle.to_degrees()),
            None => fields.key("angle").null(),
        }
        if self.has_flags {
            fields.key("mirrored").literal(&placement.mirrored.to_string());
            fields.key("undetermined").literal(&placement.undetermined.to_string());
        }
        reals(fields.key("centroid"), &placement.centroid);
        if self.has_rotation {
            fields.key("rotation").list(placement.rotation.chunks(self.dimensions), reals);
        }
        if let Some(scene_rows) = &self.scene_rows {
            fields.key("pairs").list(&placement.pairs, |fields, pair| match pair {
                Some(row) => fields.integer(scene_rows[*row]),
                None => fields.null(),
            });
            if let Some(rows) = &self.pattern_rows {
                fields.key("pattern_rows").list(rows.iter().copied(), Fields::integer);
            }
        }
    }
}

fn draw(plot: &mut Plot, pattern: &[f64], scene: &[f64], placements: &[Placement], dimensions: usize) {
    plot.is_euclidean = true;
    plot.scene =
        scene.chunks(dimensions).map(|point| [point[0], point.get(1).copied().unwrap_or(0.0)]).collect();
    for placement in placements.iter().take(Plot::matches_drawn(pattern.len() / dimensions)) {
        let mark = |(point, pair): (&[f64], &Option<usize>)| {
            let mut position = [0.0; 2];
            for (axis, row) in placement.rotation.chunks(dimensions).take(2).enumerate() {
                position[axis] =
                    placement.shift[axis] + row.iter().zip(point).map(|(a, b)| a * b).sum::<f64>();
            }
            Mark { position, is_missing: pair.is_none() }
        };
        plot.matches.push(pattern.chunks(dimensions).zip(&placement.pairs).map(mark).collect());
    }
}
