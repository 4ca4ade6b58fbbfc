//! The options of `starshift find`.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use starshift::job::{OPTIONS, OptionSpec, Request};

use super::common::{Common, Listing};

#[derive(Args)]
#[command(after_help = "\
Examples:
  starshift find pattern.csv scene.csv -k 2
      Integer points, of which two may be missing
  starshift find theme.csv sonata.csv --columns 1,2 --grid 1/24,1
      Onsets and pitches, snapped to a grid
  starshift find orion.csv sky.csv --tolerance 0.1 --rigid -k 1 --plot orion.svg
      Real points, turned by any angle
  starshift find a.cat b.cat --keep 50:MAG_AUTO --tolerance 1 --rigid --best --scale 0.5:2 --fit same
      The best placement of the 50 brightest stars of two catalogues, whatever their overlap and scale
  starshift find a.csv b.csv --tolerance 2 --rigid --best --max-angle 5 --fit polynomial:3
      Frames that are roughly aligned, through the distortion of a lens
  starshift find a.fits b.fits --sky --tolerance 1arcsec --rigid -k 20% --pairs
      RA and Dec, with a row for each pair of stars
  starshift find site.pdb *.cif.gz --where atom=CA --label resn --one-to-one --tolerance 0.5 --rigid
      Some atoms with the same types of residue, in many structures

Exit status: 0 found, 1 certainly none, 2 bad input or usage, 3 stopped or not proved, 130 interrupted.")]
pub struct Find {
    /// Table with a point per row; - is standard input
    pub pattern: PathBuf,
    /// Tables with a point per row, each searched on its own
    #[arg(value_name = "SCENE", required = true)]
    pub scenes: Vec<PathBuf>,
    #[command(flatten)]
    pub matching: Matching,
    /// Draw the scene with the matches
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print a row for each pair of points, with every column of both files
    #[arg(long, conflicts_with_all = ["count", "shifts-only"])]
    pub pairs: bool,
    #[command(flatten)]
    pub listing: Listing,
    #[command(flatten)]
    pub common: Common,
}

/// The options that say what to look for. The library lists, parses and checks them.
pub struct Matching(pub Request);

fn argument(spec: &OptionSpec) -> Arg {
    let argument =
        Arg::new(spec.name).long(spec.name).help(spec.help).short((spec.name == "mismatches").then_some('k'));
    let argument = argument.help_heading(spec.is_tolerant().then_some("Matching within a tolerance"));
    match spec.value {
        "" => argument.action(ArgAction::Set).num_args(0).default_missing_value("yes"),
        choices if choices.contains('|') => {
            argument.value_name("CHOICE").value_parser(Vec::from_iter(choices.split('|')))
        }
        name => argument
            .value_name(name)
            .action(if spec.accumulates() { ArgAction::Append } else { ArgAction::Set })
            .allow_negative_numbers(true)
            .allow_hyphen_values(["scale", "centre"].contains(&spec.name)),
    }
}

impl Args for Matching {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Matching {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values =
            |name| matches.get_many::<String>(name).into_iter().flatten().map(move |value| (name, value));
        let request = (OPTIONS.iter().flat_map(|spec| values(spec.name)))
            .try_fold(Request::new(), |request, (name, value)| request.set(name, value))
            .and_then(|request| request.check().map(|()| request));
        let mut request = request.map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, error))?;
        (request.is_quiet, request.keeps_cells) = (matches.get_flag("quiet"), matches.get_flag("pairs"));
        Ok(Self(request))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|matching| *self = matching)
    }
}
