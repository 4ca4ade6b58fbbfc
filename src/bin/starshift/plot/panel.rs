//! One framed view of the scene and some matches.

use std::collections::BTreeSet;

use svg::node::element::{Group, Path, Rectangle, Text};

use super::contents::{Mark, Plot, Position};
use super::scale::Scale;

/// The side of the frame, and the room around it for ticks and names, in pixels.
const SIDE: f64 = 440.0;
pub const LEFT: f64 = 84.0;
const TOP: f64 = 24.0;
const BOTTOM: f64 = 50.0;
const DIGIT_WIDTH: f64 = 7.5;
pub const WIDTH: f64 = LEFT + SIDE + 36.0;

/// Scene points, or marks, that are drawn one by one. More are drawn as the cells that they occupy.
const MOST_SYMBOLS: usize = 1500;

/// The side of such a cell. It keeps a panel under 200 kB, however many points there are.
const CELL: f64 = 2.0;

/// The length that the longest residual is drawn with, in pixels.
const LONGEST_RESIDUAL: f64 = 30.0;

/// In one dimension, the frame is a strip with a line for the scene and one for each match.
fn frame_height(plot: &Plot) -> f64 {
    if plot.axes.len() == 1 { (14.0 * (plot.matches.len() + 2) as f64).clamp(SIDE / 4.0, SIDE) } else { SIDE }
}

pub fn height(plot: &Plot) -> f64 {
    TOP + frame_height(plot) + BOTTOM
}

/// Text, which is escaped. Characters that XML forbids are replaced.
pub fn label(text: &str, [x, y]: Position, anchor: &str) -> Text {
    const LONGEST: usize = 110;
    let is_forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    let text: String = text.replace(is_forbidden, "\u{fffd}").chars().take(LONGEST).collect();
    Text::new(text).set("x", format!("{x:.1}")).set("y", format!("{y:.1}")).set("text-anchor", anchor)
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Scene,
    Found,
    Missing,
}

impl Symbol {
    /// One path for all the points, which are given in pixels. `crowd` is the number of such symbols in the
    /// panel: above [`MOST_SYMBOLS`], the occupied cells are drawn instead. The colours stay apart for
    /// colour-blind readers.
    pub fn draw(self, points: &[Position], crowd: usize) -> Path {
        let (class, colour, width, outline) = match self {
            Self::Scene => ("scene", "#777", 3.5, "h0"),
            Self::Found => ("found", "#0072b2", 1.6, "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"),
            Self::Missing => ("missing", "#d55e00", 2.0, "m-4-4l8 8m0-8l-8 8"),
        };
        let path = Path::new().set("class", class).set("fill", "none").set("stroke", colour);
        if crowd > MOST_SYMBOLS {
            let opacity = if matches!(self, Self::Scene) { 0.55 } else { 1.0 };
            return path
                .set("stroke-width", CELL)
                .set("stroke-opacity", opacity)
                .set("d", occupied_cells(points));
        }
        let data: String = points.iter().map(|[x, y]| format!("M{x:.1} {y:.1}{outline}")).collect();
        path.set("stroke-width", width).set("stroke-linecap", "round").set("d", data)
    }
}

/// Path data with a stroke for each run of occupied cells in a row.
fn occupied_cells(points: &[Position]) -> String {
    let mut cells = BTreeSet::new();
    cells.extend(points.iter().map(|[x, y]| ((y / CELL) as u16, (x / CELL) as u16)));
    let cells: Vec<_> = cells.into_iter().collect();
    let stroke = |run: &[(u16, u16)]| {
        format!(
            "M{} {}h{}",
            f64::from(run[0].1) * CELL,
            (f64::from(run[0].0) + 0.5) * CELL,
            run.len() as f64 * CELL
        )
    };
    cells.chunk_by(|a, b| (a.0, a.1 + 1) == *b).map(stroke).collect()
}

pub struct Panel<'a> {
    plot: &'a Plot,
    scales: [Scale; 2],
}

impl<'a> Panel<'a> {
    /// A view that holds `positions`, with a `margin` as in [`Scale::new`].
    pub fn around(plot: &'a Plot, positions: impl Iterator<Item = Position>, margin: f64) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for position in positions {
            low = [0, 1].map(|axis| low[axis].min(position[axis]));
            high = [0, 1].map(|axis| high[axis].max(position[axis]));
        }
        let mut scales = [
            Scale::new(low[0], high[0], margin, SIDE),
            Scale::new(low[1], high[1], margin, frame_height(plot)),
        ];
        if plot.is_euclidean && plot.axes.len() > 1 {
            let widest = usize::from(high[1] - low[1] > high[0] - low[0]);
            scales[1 - widest].reach = scales[widest].reach;
        }
        Self { plot, scales }
    }

    pub fn draw(&self, title: &str, matches: &[Vec<Mark>]) -> Group {
        let is_strip = self.plot.axes.len() == 1;
        let bottom = TOP + self.scales[1].pixels;
        let place = |position: Position, line| {
            let on_line = (line + 1) as f64 / (matches.len() + 2) as f64 * self.scales[1].pixels;
            Some([
                LEFT + self.scales[0].pixel(position[0])?,
                bottom - if is_strip { on_line } else { self.scales[1].pixel(position[1])? },
            ])
        };
        let marks = |is_missing| {
            let mut positions = Vec::new();
            for (marks, line) in matches.iter().zip(1..) {
                let chosen = marks.iter().filter(|mark| mark.is_missing == is_missing);
                positions.extend(chosen.filter_map(|mark| place(mark.position, line)));
            }
            positions
        };
        let scene: Vec<_> = self.plot.scene.iter().filter_map(|position| place(*position, 0)).collect();
        let [found, missing] = [false, true].map(marks);
        let crowd = found.len() + missing.len();
        self.frame(title, "scene, then matches")
            .add(Symbol::Scene.draw(&scene, scene.len()))
            .add(Symbol::Found.draw(&found, crowd))
            .add(Symbol::Missing.draw(&missing, crowd))
    }

    /// A magnified stroke from each placed point towards its partner. In one dimension the strokes stand upright.
    pub fn draw_residuals(&self) -> Group {
        let (residuals, [across, upright]) = (&self.plot.residuals, &self.scales);
        let longest =
            residuals.iter().map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).fold(0.0, f64::max);
        let stroke = |[from, to]: &[Position; 2]| {
            let [x, y] = [0, 1]
                .map(|axis| (to[axis] - from[axis]) / longest.max(f64::MIN_POSITIVE) * LONGEST_RESIDUAL);
            let (height, [right, up]) = if self.plot.axes.len() == 1 {
                (upright.pixels / 2.0, [0.0, x])
            } else {
                (upright.pixel(from[1])?, [x, y])
            };
            let start = format!("M{:.1} {:.1}", LEFT + across.pixel(from[0])?, TOP + upright.pixels - height);
            Some([format!("{start}h0"), format!("{start}l{right:.1} {:.1}", -up)])
        };
        let strokes = Vec::from_iter(
            residuals.iter().step_by(residuals.len().div_ceil(MOST_SYMBOLS)).filter_map(stroke),
        );
        let path = |part: usize, class: &str, width: f64| {
            let data = String::from_iter(strokes.iter().map(|stroke| stroke[part].as_str()));
            Path::new()
                .set("class", class)
                .set("stroke", "#0072b2")
                .set("stroke-width", width)
                .set("stroke-linecap", "round")
                .set("d", data)
        };
        let rounded = format!("{longest:.1e}").parse().unwrap_or(longest);
        self.frame(&format!("Its residuals, magnified: the longest is {rounded}"), "residual")
            .add(path(0, "paired", 3.0))
            .add(path(1, "residual", 1.0))
    }

    /// In one dimension the upright axis is no coordinate, and is called `in_strip`.
    fn frame(&self, title: &str, in_strip: &str) -> Group {
        let (height, is_strip) = (self.scales[1].pixels, self.plot.axes.len() == 1);
        let bottom = TOP + height;
        let upright = if is_strip { in_strip } else { &self.plot.axes[1] };
        let upright_ticks = if is_strip { Vec::new() } else { self.scales[1].ticks() };
        let longest = upright_ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
        let beside_ticks = (LEFT - 16.0 - DIGIT_WIDTH * longest as f64).max(12.0);
        let mut group = Group::new()
            .add(label(title, [LEFT, TOP - 8.0], "start").set("font-weight", "bold"))
            .add(label(&self.plot.axes[0], [LEFT + SIDE / 2.0, bottom + 38.0], "middle"))
            .add(
                label(upright, [-TOP - height / 2.0, beside_ticks], "middle").set("transform", "rotate(-90)"),
            );
        let mut lines = String::new();
        for (pixel, text) in self.scales[0].ticks() {
            lines += &format!("M{:.1} {TOP}v{}", LEFT + pixel, height + 4.0);
            group = group.add(label(&text, [LEFT + pixel, bottom + 18.0], "middle"));
        }
        for (pixel, text) in upright_ticks {
            lines += &format!("M{} {:.1}h{}", LEFT - 4.0, bottom - pixel, SIDE + 4.0);
            group = group.add(label(&text, [LEFT - 7.0, bottom - pixel + 4.0], "end"));
        }
        let border = Rectangle::new().set("x", LEFT).set("y", TOP).set("width", SIDE).set("height", height);
        group
            .add(Path::new().set("d", lines).set("stroke", "#e4e4e4"))
            .add(border.set("fill", "none").set("stroke", "#444"))
    }
}
