//! The options of `starshift find`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use starshift::sky::TangentPlane;

use super::common::{Common, Listing};
use super::distance::{Distance, Tolerance};
use super::values::{self, Keep, Mismatches, Scales, Where};
use crate::failure::Failure;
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
  starshift find a.cat b.cat --keep 50:MAG_AUTO --tolerance 1 --rigid --best --scale 0.5:2
      The best placement of the 50 brightest stars of two catalogues, whatever their overlap and scale
  starshift find a.fits b.fits --sky --tolerance 1arcsec --rigid -k 20% --pairs
      RA and Dec, with a row for each pair of stars
  starshift find site.pdb *.cif.gz --where atom=CA --label resn --one-to-one --tolerance 0.5 --rigid
      Some atoms with the same types of residue, in many structures

Exit status: 0 found, 1 certainly none, 2 bad input or usage, 3 stopped at --time-limit, 130 interrupted.")]
pub struct Find {
    /// Table with a point per row; - is standard input
    pub pattern: PathBuf,
    /// Tables with a point per row, each searched on its own
    #[arg(value_name = "SCENE", required = true)]
    pub scenes: Vec<PathBuf>,
    /// Total weight of pattern points that may be missing: a number, or a share such as 20% [default: 0, or 90% with --best]
    #[arg(short = 'k', long, value_name = "K", allow_negative_numbers = true)]
    pub mismatches: Option<Mismatches>,
    /// Find the placement that misses the least, and prove that none is better
    #[arg(long, conflicts_with = "cover")]
    pub best: bool,
    /// Let no two pattern points share a partner
    #[arg(long)]
    pub one_to_one: bool,
    /// Pair points only if these columns agree; in the pattern, * agrees with anything and A|B with either
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub label: Vec<String>,
    /// The same, for the pattern alone
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub pattern_label: Vec<String>,
    /// The same, for the scene alone
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub scene_label: Vec<String>,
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
    /// Match real points within this Euclidean distance, or with A,B within a tolerance for each axis
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    #[arg(help_heading = TOLERANT)]
    pub tolerance: Option<Tolerance>,
    #[command(flatten)]
    pub tolerant: Tolerant,
    #[command(flatten)]
    pub common: Common,
}

impl Find {
    /// The columns of labels in the pattern, and those in the scenes.
    pub fn labels(&self) -> [&[String]; 2] {
        [&self.pattern_label, &self.scene_label]
            .map(|own| &if own.is_empty() { &self.label } else { own }[..])
    }

    /// The weight that `-k` lets a pattern of this `total` weight miss, if it is given.
    pub fn mismatches_of(&self, total: u128) -> Result<Option<u128>, Failure> {
        self.mismatches.as_ref().map(|given| given.of(total)).transpose().map_err(Failure::Refused)
    }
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
    /// Allow any scale in this range: scene = scale * rotation * pattern + shift
    #[arg(long, value_name = "MIN:MAX", allow_hyphen_values = true)]
    pub scale: Option<Scales>,
    /// Allow or demand reflections, with --rigid [default: no]
    #[arg(long, requires_ifs = [("allow", "rigid"), ("only", "rigid")])]
    pub mirror: Option<Mirror>,
    /// Print the whole net of placements instead of a row per occurrence
    #[arg(long)]
    pub cover: bool,
    /// Print only the shift of each occurrence, which takes near-linear time however many there are
    #[arg(long, conflicts_with_all = ["rigid", "scale", "cover", "best", "pairs"])]
    pub shifts_only: bool,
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
