//! The options of `starshift find`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use starshift::sky::TangentPlane;

use super::common::{Common, Listing};
use super::values::{self, Distance, Keep, Mismatches, Where};
use crate::grid::Step;

#[derive(Args)]
#[command(after_help = "\
Examples:
  starshift find pattern.csv scene.csv -k 2
      Integer points, of which two may be missing
  starshift find theme.csv sonata.csv --columns 1,2 --grid 1/24,1
      Onsets and pitches, snapped to a grid
  starshift find orion.csv sky.csv --tolerance 0.1 --rigid -k 1 --plot orion.svg
      Real points, turned by any angle
  starshift find a.cat b.cat --keep 50:MAG_AUTO --tolerance 1 --rigid -k 20%
      The 50 brightest stars of two catalogues
  starshift find a.fits b.fits --sky --tolerance 1arcsec --rigid -k 20% --pairs
      RA and Dec, with a row for each pair of stars
  starshift find site.pdb *.cif.gz --where atom=CA --tolerance 0.5 --rigid
      Some atoms, in many structures

Exit status: 0 found, 1 certainly none, 2 bad input or usage, 3 stopped at --time-limit.")]
pub struct Find {
    /// Table with a point per row; - is standard input
    pub pattern: PathBuf,
    /// Tables with a point per row, each searched on its own
    #[arg(value_name = "SCENE", required = true)]
    pub scenes: Vec<PathBuf>,
    /// Total weight of pattern points that may be missing: a number, or a share such as 20%
    #[arg(short = 'k', long, value_name = "K", default_value = "0", allow_negative_numbers = true)]
    pub mismatches: Mismatches,
    /// Pattern column of positive integer weights
    #[arg(long, value_name = "COL")]
    pub weight: Option<String>,
    /// Coordinates, by name or 1-based number [default: x,y,z and the like, else all numeric columns]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// The same, for the pattern alone
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub pattern_columns: Vec<String>,
    /// The same, for the scene alone
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub scene_columns: Vec<String>,
    /// Keep the rows with one of these values in a column; may be repeated
    #[arg(long = "where", value_name = "COL=A,B")]
    pub shared_where: Vec<Where>,
    /// The same, for the pattern alone
    #[arg(long, value_name = "COL=A,B")]
    pub pattern_where: Vec<Where>,
    /// The same, for the scene alone
    #[arg(long, value_name = "COL=A,B")]
    pub scene_where: Vec<Where>,
    /// Keep the N rows that are least in a column, or with N:-COL the greatest
    #[arg(long, value_name = "N:COL")]
    pub keep: Option<Keep>,
    /// The same, for the pattern alone
    #[arg(long, value_name = "N:COL")]
    pub pattern_keep: Option<Keep>,
    /// The same, for the scene alone
    #[arg(long, value_name = "N:COL")]
    pub scene_keep: Option<Keep>,
    /// Snap to multiples of a step such as 0.01 or 1/24, one for all axes or one each
    #[arg(long, value_name = "STEP", value_delimiter = ',', allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["tolerance", "Tolerant"])]
    pub grid: Vec<Step>,
    /// Draw the scene with the matches
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print a row for each pair of points, with every column of both files
    #[arg(long, conflicts_with = "count")]
    pub pairs: bool,
    #[command(flatten)]
    pub listing: Listing,
    /// Match real points within this Euclidean distance
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    #[arg(help_heading = TOLERANT)]
    pub tolerance: Option<Distance>,
    #[command(flatten)]
    pub tolerant: Tolerant,
    #[command(flatten)]
    pub common: Common,
}

const TOLERANT: &str = "Matching within a tolerance";

#[derive(Args)]
#[group(requires = "tolerance", multiple = true)]
#[command(next_help_heading = TOLERANT)]
pub struct Tolerant {
    /// Slack, below 0.5: no point of a row is further than (1 + E) D from its partner [default: 0.1]
    #[arg(long, value_name = "E", value_parser = values::positive, allow_negative_numbers = true)]
    pub epsilon: Option<f64>,
    /// Allow rotations too
    #[arg(long)]
    pub rigid: bool,
    /// Allow or demand reflections, with --rigid [default: no]
    #[arg(long, requires_ifs = [("allow", "rigid"), ("only", "rigid")])]
    pub mirror: Option<Mirror>,
    /// Print the whole net of placements instead of a row per occurrence
    #[arg(long)]
    pub cover: bool,
    /// Project RA and Dec onto a tangent plane, in arcseconds; D may then be 1arcsec, 2arcmin or 0.1deg
    #[arg(long)]
    pub sky: bool,
    /// The centre of that plane, in degrees [default: the scene's mean direction]
    #[arg(long, value_name = "RA,DEC", value_parser = values::centre, requires = "sky", allow_hyphen_values = true)]
    pub centre: Option<TangentPlane>,
    /// Keep the points within this angle of the centre; a bare number has the unit of D
    #[arg(long, value_name = "R", requires = "sky", allow_negative_numbers = true)]
    pub radius: Option<Distance>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Mirror {
    No,
    Allow,
    Only,
}
