//! The log-log plot of the search race.

use plotters::prelude::*;

use crate::measure::Outcome;
use crate::methods::{Curves, METHODS};

/// Okabe and Ito's colours, which stay apart under colour blindness.
pub const COLOURS: [RGBColor; 6] = [
    BLACK,
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
];

pub fn draw(path: &str, panels: &[(&str, Curves)]) -> Outcome {
    let root = SVGBackend::new(path, (960, 420)).into_drawing_area();
    root.fill(&WHITE)?;
    for (area, (name, curves)) in root.split_evenly((1, panels.len())).iter().zip(panels) {
        let mut chart = ChartBuilder::on(area)
            .caption(name, ("sans-serif", 20))
            .margin(16)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d((90.0..1.1e6).log_scale(), (1e-6..200.0).log_scale())?;
        let power = |value: &f64| format!("{value:.0e}");
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 15))
            .x_desc("scene points")
            .y_desc("seconds, one thread")
            .x_label_formatter(&power)
            .y_label_formatter(&power)
            .draw()?;
        for ((method, curve), colour) in METHODS.into_iter().zip(curves).zip(COLOURS) {
            // The curve of `auto` lies on that of the engine it picks, so it is drawn first, wide and pale.
            let style =
                if method == "auto" { colour.mix(0.25).stroke_width(8) } else { colour.stroke_width(2) };
            let key = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
            chart.draw_series(LineSeries::new(curve.iter().copied(), style))?.label(method).legend(key);
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(("sans-serif", 15))
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3))
            .draw()?;
    }
    Ok(root.present()?)
}
