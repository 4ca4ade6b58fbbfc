//! Suggesting a tolerance, when exact matching has met real numbers.

use crate::Error;

/// The scene's spacing over the tolerance that is suggested. Few points then have a partner by chance.
const SPACING_PER_TOLERANCE: f64 = 10.0;

/// Adds to the refusal of a fraction a tolerance that suits the scene's `spacing`.
pub(super) fn suggest_tolerance(refusal: Error, spacing: Option<f64>) -> Error {
    let Some(spacing) = spacing else { return refusal };
    let rounded = |value: f64, digits: usize| format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    Error::invalid(format!(
        "{refusal}. The scene's points lie about {} apart, so try --tolerance {} --best",
        rounded(spacing, 2),
        rounded(spacing / SPACING_PER_TOLERANCE, 1)
    ))
}
