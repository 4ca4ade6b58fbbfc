//! A switch for each heuristic of the search within a tolerance.
//!
//! A heuristic changes the time, and which of the valid fits is shown, but never the contract. The tests check that with
//! each one off and with each one eager, and the benchmark `heuristics` shows what each is worth. `docs/geometry.md`
//! describes them.

/// How a heuristic is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "tuning"), allow(dead_code))]
pub enum Setting {
    /// Where it is expected to pay.
    #[default]
    On,
    /// Never.
    Off,
    /// Wherever it is valid, so that tiny inputs reach it.
    Eager,
}

macro_rules! heuristics {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The heuristics, each with the file in `src/geometry/` that explains it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Heuristic { $($(#[$doc])* $name,)* }

        impl Heuristic {
            /// Every heuristic.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

heuristics! {
    /// `spatial/near_table.rs`
    NearTable,
    /// `results/zone.rs`
    Zone,
    /// `bounds/`
    Bounds,
    /// `schedule/limited.rs`
    AllowedRegions,
    /// `direct/sites.rs`
    Clusters,
    /// `direct/shell_cache.rs`
    ShellCache,
    /// `direct/filter/`
    Filter,
    /// `direct/filter/votes.rs`
    Sectors,
    /// `direct/groups.rs`
    Leaning,
    /// `direct/groups.rs`
    ShortestPair,
    /// `direct/anchors.rs`
    DenseSites,
    /// `direct/anchors.rs`
    ExtraAnchors,
    /// `direct/candidate.rs`
    Precheck,
    /// `direct/candidate.rs`
    AnchorRegions,
    /// `direct/bounding_balls.rs`
    Balls,
    /// `direct/bounding_balls.rs`
    WideBalls,
    /// `direct/correspondences.rs`
    Lens,
    /// `direct/targets.rs`
    Reweighting,
    /// `direct/pairings.rs`
    Pairings,
    /// `direct/proposals.rs`
    Proposals,
    /// `schedule/regions.rs`
    Reversal,
    /// `schedule/listing.rs`
    StricterSearch,
    /// `shifts/soundness.rs`
    Soundness,
    /// `shifts/lattice.rs`
    OwnLattice,
}

/// The setting of each heuristic.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Switches(pub(crate) [Setting; Heuristic::ALL.len()]);

impl Switches {
    #[inline]
    pub(crate) fn is_on(&self, heuristic: Heuristic) -> bool {
        self.0[heuristic as usize] != Setting::Off
    }

    pub(crate) fn is_eager(&self, heuristic: Heuristic) -> bool {
        self.0[heuristic as usize] == Setting::Eager
    }

    /// Whether to use a heuristic in a place where it `pays`, or is not expected to.
    #[inline]
    pub(crate) fn applies(&self, heuristic: Heuristic, pays: bool) -> bool {
        self.is_eager(heuristic) || (pays && self.is_on(heuristic))
    }
}
