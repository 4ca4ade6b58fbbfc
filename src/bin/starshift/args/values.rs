//! The values that the options for running take: times and sizes.

use std::time::Duration;

use starshift::job::with_unit;

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = with_unit(text).and_then(|(amount, unit)| match unit.as_str() {
        "ms" => Some(amount / 1e3),
        "" | "s" => Some(amount),
        "m" | "min" => Some(amount * 60.0),
        "h" => Some(amount * 3600.0),
        _ => None,
    });
    let seconds = seconds.ok_or("expected a positive time such as 10, 500ms, 2m or 1h")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let size = with_unit(text).and_then(|(amount, unit)| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix)?;
        Some(amount * 1024_f64.powi(power as i32))
    });
    size.map(|size| size as u64).ok_or("expected a size such as 512M or 4G")
}

/// The modulus of a cyclic convolution, which may be as large as the range of the indices.
pub fn modulus(text: &str) -> Result<u128, String> {
    let modulus = text.parse().ok().filter(|modulus| (1..=1 << 125).contains(modulus));
    modulus.ok_or_else(|| "the modulus must be a whole number from 1 to 2^125".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale_their_amounts() {
        assert_eq!(
            ["10", "500ms", "1.5m", "1e3s"].map(|text| duration(text).unwrap().as_millis()),
            [10_000, 500, 90_000, 1_000_000]
        );
        assert_eq!(
            ["100", "2k", "1.5GiB", "3MB"].map(|text| bytes(text).unwrap()),
            [100, 2048, 3 << 29, 3 << 20]
        );
        for text in ["0", "-1", "NaN", "5 parsecs", ""] {
            assert!(duration(text).is_err() && bytes(text).is_err(), "{text}");
        }
    }
}
