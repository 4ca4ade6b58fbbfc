//! The options of a search: their names, their help, and which of them go together.

/// One option.
pub struct OptionSpec {
    pub name: &'static str,
    /// What `--help` calls its value. A flag has none.
    pub value: &'static str,
    pub help: &'static str,
    /// One of these options must be given with it, unless there are none.
    pub(super) needs: &'static [&'static str],
    pub(super) excludes: &'static [&'static str],
}

const fn option(name: &'static str, value: &'static str, help: &'static str) -> OptionSpec {
    OptionSpec { name, value, help, needs: &[], excludes: &[] }
}

const fn tolerant(name: &'static str, value: &'static str, help: &'static str) -> OptionSpec {
    option(name, value, help).needs(&["tolerance"])
}

impl OptionSpec {
    const fn needs(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    const fn excludes(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    /// Whether each use adds to the values of the earlier ones, and does not replace them.
    pub fn accumulates(&self) -> bool {
        self.value.ends_with("A,B") || self.name == "grid"
    }

    /// Whether it belongs to matching within a tolerance.
    pub fn is_tolerant(&self) -> bool {
        self.name == "tolerance" || !self.needs.is_empty()
    }
}

const FOR_PATTERN: &str = "The same, for the pattern alone";
const FOR_SCENE: &str = "The same, for the scene alone";

/// In the order of `--help`.
#[rustfmt::skip]
pub const OPTIONS: &[OptionSpec] = &[
    option("mismatches", "K",
        "Total weight of pattern points that may be missing: a number, or a share such as 20% [default: 0, or 90% with --best]"),
    option("best", "", "Find the placement that misses the least, and prove that none is better").excludes(&["cover"]),
    option("one-to-one", "", "Let no two pattern points share a partner"),
    option("label", "A,B",
        "Pair points only if these columns agree; in the pattern, * agrees with anything and A|B with either"),
    option("pattern-label", "A,B", FOR_PATTERN),
    option("scene-label", "A,B", FOR_SCENE),
    option("weight", "COL", "Pattern column of positive integer weights"),
    option("columns", "A,B", "Coordinates, by name or 1-based number [default: x,y,z and the like, else all numeric columns]"),
    option("pattern-columns", "A,B", FOR_PATTERN),
    option("scene-columns", "A,B", FOR_SCENE),
    option("where", "COL=A,B", "Keep the rows with one of these values in a column; may be repeated"),
    option("pattern-where", "COL=A,B", FOR_PATTERN),
    option("scene-where", "COL=A,B", FOR_SCENE),
    option("keep", "N:COL", "Keep the N rows that are least in a column, or with N:-COL the greatest"),
    option("pattern-keep", "N:COL", FOR_PATTERN),
    option("scene-keep", "N:COL", FOR_SCENE),
    option("grid", "STEP", "Snap to multiples of a step such as 0.01 or 1/24, one for all axes or one each")
        .excludes(&["tolerance"]),
    option("tolerance", "D", "Match real points within this Euclidean distance, or with A,B within a tolerance for each axis"),
    tolerant("epsilon", "E", "Slack, below 0.5: no point of a row is further than (1 + E) D from its partner [default: 0.1]"),
    tolerant("rigid", "", "Allow rotations too"),
    tolerant("scale", "MIN:MAX", "Allow any scale in this range: scene = scale * rotation * pattern + shift"),
    tolerant("mirror", "no|allow|only", "Allow or demand reflections, with --rigid [default: no]"),
    tolerant("cover", "", "Print the whole net of placements instead of a row per occurrence"),
    tolerant("shifts-only", "", "Print only the shift of each occurrence, which takes near-linear time however many there are")
        .excludes(&["rigid", "scale", "cover", "best"]),
    tolerant("max-shift", "S", "Allow only placements that move the pattern's centroid by at most S"),
    option("max-angle", "A", "Allow only rotations by at most A degrees").needs(&["rigid"]),
    tolerant("fit", "MODEL",
        "Refit each row to its true pairs: same, affine, projective or polynomial:N. With --best, the last three grow small patches")
        .excludes(&["cover", "shifts-only"]),
    option("sky", "", "Project RA and Dec onto a tangent plane, in arcseconds; D may then be 1arcsec, 2arcmin or 0.1deg")
        .needs(&["tolerance", "grid"]),
    option("centre", "RA,DEC", "The centre of that plane, in degrees [default: the scene's mean direction]").needs(&["sky"]),
    option("radius", "R", "Keep the points within this angle of the centre; a bare number has the unit of D").needs(&["sky"]),
];
