//! The options for running that the command and Python share, and the remedies for the library's refusals.

use std::time::Instant;

use super::values::one_of;
use crate::{Engine, Error, Family, Limit, Options, Result, Stage};

pub const ENGINES: [&str; 4] = ["auto", "direct", "folded", "scaling"];
pub const FIELDS: [&str; 4] = ["auto", "ntt", "cheng", "ark"];

/// The options with one of [`ENGINES`] and one of [`FIELDS`].
pub fn options(engine: &str, field: &str) -> Result<Options> {
    crate::field::Backend::selected()?;
    let refusal =
        |option, value, expected| Error::invalid(format!("--{option} cannot be {value:?}: {expected}"));
    let engines = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling];
    let engine = one_of::<_, 4>(engine, std::array::from_fn(|at| (ENGINES[at], engines[at])))
        .map_err(|expected| refusal("engine", engine, expected))?;
    let families = [None, Some(Family::ntt as fn() -> Family), Some(Family::cheng), Some(Family::ark)];
    let family = one_of::<_, 4>(field, std::array::from_fn(|at| (FIELDS[at], families[at])))
        .map_err(|expected| refusal("field", field, expected))?;
    Ok(Options { family: family.map(|family| family()), ..Options::new().engine(engine) })
}

/// An error in words, with the option that would help.
pub fn with_remedy(error: &Error) -> String {
    let remedy = match error {
        Error::FieldTooSmall { .. } => "Use --field auto",
        Error::LimitExceeded { limit, .. } => match limit {
            Limit::Memory => "Raise --max-memory, if the machine has more",
            Limit::Terms => "Raise --max-terms if it set this limit, or split the input",
            Limit::Dimensions => "Choose fewer coordinates with --columns",
            Limit::PackedWidth => "Use a coarser --grid, or fewer --columns",
            Limit::Cells => "Raise --epsilon, or use --engine direct without --cover",
            Limit::Points | Limit::Length => "Split the input",
        },
        _ => return error.to_string(),
    };
    format!("{error}. {remedy}")
}

/// Tells the monitor of a stage that began at `start`.
pub(super) fn report_stage(options: &Options, name: &'static str, start: Instant, detail: String) {
    if let Some(monitor) = &options.monitor {
        monitor.stage(&Stage { name, detail, work: 0, elapsed: start.elapsed() });
    }
}
