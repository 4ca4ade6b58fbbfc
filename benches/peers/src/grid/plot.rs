//! The plot of the grid: a panel for each operation, and a curve for each field.

use plotters::prelude::*;

use super::Row;
use crate::measure::Outcome;
use crate::plot::COLOURS;

pub fn draw(path: &str, rows: &[Row]) -> Outcome {
    let root = SVGBackend::new(path, (1040, 560)).into_drawing_area();
    root.fill(&WHITE)?;
    let areas = root.split_evenly((2, 4));
    let panels: Vec<_> = rows.chunk_by(|a, b| a.work == b.work).collect();
    for (area, panel) in areas.iter().zip(&panels) {
        let speeds = (0.25..16.0).log_scale().base(2.0).with_key_points(vec![0.5, 1.0, 2.0, 4.0, 8.0]);
        let mut chart = ChartBuilder::on(area)
            .caption(panel[0].work.name(), ("sans-serif", 18))
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(30)
            .build_cartesian_2d((15.0..3e6).log_scale(), speeds)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 14))
            .x_desc("terms")
            .x_label_formatter(&|size| format!("{size:.0e}"))
            .y_label_formatter(&|speed| format!("{speed}"))
            .draw()?;
        chart.draw_series(LineSeries::new([(15.0, 1.0), (3e6, 1.0)], BLACK.mix(0.25).stroke_width(5)))?;
        for (row, colour) in panel.iter().zip(COLOURS) {
            let curve = row.ratios.iter().map(|&(size, ratio)| (size as f64, ratio));
            chart.draw_series(LineSeries::new(curve, colour.stroke_width(2)))?;
        }
    }
    // The legend takes the place of one more panel.
    let (legend, font) = (&areas[panels.len()], TextStyle::from(("sans-serif", 17)));
    legend.draw_text("FLINT's time over ours", &font, (40, 40))?;
    for ((row, colour), y) in panels[0].iter().zip(COLOURS).zip((80..).step_by(26)) {
        legend.draw(&PathElement::new([(40, y + 6), (70, y + 6)], colour.stroke_width(3)))?;
        legend.draw_text(row.field, &font, (80, y))?;
    }
    Ok(root.present()?)
}
