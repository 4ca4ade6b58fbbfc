//! One axis of a panel: from data to pixels, with round ticks.

/// Pixels per tick, at least: room for a label of ten characters.
const TICK_SPACING: f64 = 72.0;

#[derive(Clone, Copy)]
pub struct Scale {
    pub middle: f64,
    /// Half of the range that is shown. It is positive.
    pub reach: f64,
    pub pixels: f64,
}

impl Scale {
    /// Shows `low..=high` with a `margin`, as a share of that range, on both sides.
    pub fn new(low: f64, high: f64, margin: f64, pixels: f64) -> Self {
        let (middle, half) =
            if low <= high { (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0) } else { (0.0, 0.0) };
        let reach = if half > 0.0 { half * (1.0 + 2.0 * margin) } else { 1.0 };
        Self { middle, reach: reach.clamp((middle.abs() * 1e-14).max(1e-300), f64::MAX), pixels }
    }

    /// The distance from the low end, if `value` is in view.
    pub fn pixel(&self, value: f64) -> Option<f64> {
        let offset = (value - self.middle) / self.reach;
        (offset.abs() <= 1.0).then_some((offset + 1.0) / 2.0 * self.pixels)
    }

    /// The multiples in view of 1, 2 or 5 times a power of ten: their pixels and labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let least = self.reach * (2.0 * TICK_SPACING / self.pixels);
        let power = least.log10().floor() as i32;
        let (factor, power) = [(1.0, power), (2.0, power), (5.0, power)]
            .into_iter()
            .find(|(factor, _)| factor * 10_f64.powi(power) >= least)
            .unwrap_or((1.0, power + 1));
        let step = factor * 10_f64.powi(power);
        let (nearest, most) = ((self.middle / step).round(), (self.pixels / TICK_SPACING) as i32);
        let tick = |offset| {
            // Going through text gives the float nearest to the round number, whose spelling is short.
            let value: f64 =
                format!("{}e{power}", (nearest + f64::from(offset)) * factor + 0.0).parse().ok()?;
            let (plain, scientific) = (value.to_string(), format!("{value:e}"));
            Some((self.pixel(value)?, if plain.len() > scientific.len().max(7) { scientific } else { plain }))
        };
        (-most..=most).filter_map(tick).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        let labels = |low, high| {
            Scale::new(low, high, 0.01, 440.0).ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>()
        };
        assert_eq!(labels(-0.1, 0.3), ["-0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(0.0, 8e17), ["0", "2e17", "4e17", "6e17", "8e17"]);
        assert_eq!(labels(5e6, 5e6 + 4.0), ["5000000", "5000001", "5000002", "5000003", "5000004"]);
        assert!(!labels(7.0, 7.0).is_empty() && !labels(f64::MIN, f64::MAX).is_empty());
    }
}
