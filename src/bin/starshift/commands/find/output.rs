//! The rows of the whole answer, over all scenes: one per match, or one per pair.

use std::collections::HashMap;
use std::ops::ControlFlow;

use starshift::job::{Chosen, PointTable, distinct_names};
use starshift::table::number::Role;

use crate::args::Find;
use crate::plot::Plot;
use crate::print::{Fields, Printer};

pub struct Output<'a> {
    args: &'a Find,
    pub printer: &'a Printer,
    /// Under `--pairs`, the names of the pattern's columns, and those that any scene has.
    pub names: [Vec<String>; 2],
    /// With several scenes, the path of the one whose turn it is.
    pub scene: Option<String>,
    pub plot: Option<Plot>,
    /// The matches so far, printed or not.
    pub count: u64,
    /// Whether a fit has left rows out, or has found no patch.
    pub is_unproved: bool,
    has_header: bool,
    is_closed: bool,
}

/// The cells that `--pairs` prints for the points of one file.
pub struct Side<'a> {
    file: &'a PointTable,
    prefix: &'static str,
    /// For each point, its data row and its place among the rows that were read.
    rows: Vec<(u64, usize)>,
    /// The name of each column of the output, and the file's column for it if it has one.
    columns: Vec<(String, Option<usize>)>,
}

const PREFIXES: [&str; 2] = ["pattern", "scene"];

impl<'a> Output<'a> {
    pub fn new(args: &'a Find, printer: &'a Printer) -> Self {
        let names = Default::default();
        Self {
            args,
            printer,
            names,
            scene: None,
            plot: None,
            count: 0,
            is_unproved: false,
            has_header: false,
            is_closed: false,
        }
    }

    /// Prints the header, unless an earlier scene has. `columns` are those of a row per match.
    pub fn begin(&mut self, mut columns: Vec<String>) {
        if std::mem::replace(&mut self.has_header, true) || self.args.listing.count {
            return;
        }
        if self.args.pairs {
            columns = ["match", "residual", "pattern_row", "scene_row"].map(String::from).into();
            for (prefix, names) in PREFIXES.iter().zip(&self.names) {
                columns.extend(names.iter().map(|name| format!("{prefix}_{name}")));
            }
        }
        self.printer.header(self.scene.iter().map(|_| "scene".to_owned()).chain(columns));
    }

    /// How many more matches are of use. Even `--limit 0` needs one, because the exit status says whether
    /// there is any. A plot states their number, so it needs them even if the pipe is closed.
    pub fn room(&self) -> u64 {
        let has_use = !self.is_closed || self.plot.is_some();
        if has_use { self.args.listing.most().max(1).saturating_sub(self.count) } else { 0 }
    }

    /// Counts a match, and says whether it is to be printed.
    pub fn admit(&mut self) -> bool {
        self.count += 1;
        self.count <= self.args.listing.rows() && !self.is_closed
    }

    pub fn row(&mut self, fill: impl FnOnce(&mut Fields)) {
        let written = self.printer.row(|fields| {
            if let Some(scene) = &self.scene {
                fields.key("scene").text(scene);
            }
            fill(fields);
        });
        self.is_closed = written == ControlFlow::Break(());
    }

    /// The pattern's side and the scene's, if `--pairs` is given.
    pub fn sides<'f>(&self, files: [(&'f PointTable, &Chosen); 2]) -> Option<[Side<'f>; 2]> {
        let side = |at: usize| {
            let ((file, points), prefix) = (files[at], PREFIXES[at]);
            let own: HashMap<_, _> = distinct_names(&file.table).into_iter().zip(0..).collect();
            let column = |name| (format!("{prefix}_{name}"), own.get(name).copied());
            let places = (0..points.len()).map(|point| points.place(point));
            let rows = file.data_rows(points).into_iter().zip(places).collect();
            Side { file, prefix, rows, columns: self.names[at].iter().map(column).collect() }
        };
        self.args.pairs.then(|| [0, 1].map(side))
    }

    /// Prints the match that was just admitted, with a row for each pattern point that has a partner.
    /// `residual` prints the distance between the two.
    pub fn pairs(
        &mut self,
        sides: &[Side; 2],
        partners: &[Option<usize>],
        residual: impl Fn(&mut Fields, [usize; 2]),
    ) {
        let number = self.count;
        for pair in partners.iter().enumerate().filter_map(|(point, partner)| Some([point, (*partner)?])) {
            self.row(|fields| {
                fields.key("match").integer(number);
                residual(fields.key("residual"), pair);
                for (side, point) in sides.iter().zip(pair) {
                    fields.key(&format!("{}_row", side.prefix)).integer(side.rows[point].0);
                }
                sides.iter().zip(pair).for_each(|(side, point)| side.print(point, fields));
            });
        }
    }
}

impl Side<'_> {
    fn print(&self, point: usize, fields: &mut Fields) {
        let PointTable { table, cells, .. } = self.file;
        for (name, column) in &self.columns {
            let fields = fields.escaped_key(name);
            let Some(column) = *column else {
                fields.null();
                continue;
            };
            let text = cells.get(self.rows[point].1, column);
            // Where a point may part thousands, `1.234` is not the number that JSON would make of it.
            let is_plain = table.marks().point == Role::Decimal || !text.contains('.');
            fields.cell(&text, table.columns()[column].is_numeric && is_plain);
        }
    }
}
