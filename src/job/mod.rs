//! A whole search of one [`Table`](crate::table::Table) in another, with the options of `starshift find`. This needs the
//! feature `table`.
//!
//! The command and the Python package both hand their options to a [`Request`], so each option has one meaning. The request
//! chooses the columns and rows, snaps or projects the points, searches, and returns its warnings as [`Note`]s.
//!
//! ```
//! use starshift::Options;
//! use starshift::job::{Found, Request};
//! use starshift::table::{Settings, Table};
//!
//! let pattern = Table::from_bytes("pattern", "x,y\n0,0\n3,4\n", Settings::new())?;
//! let scene = Table::from_bytes("scene", "id,Y_IMAGE,X_IMAGE\n1,20,10\n2,50,50\n3,24.1,13\n", Settings::new())?;
//! let answer = Request::new().set("tolerance", "0.5")?.find(pattern, scene, &Options::new())?;
//! let Found::Placements(found) = answer.found else { panic!("a tolerance gives placements") };
//! assert_eq!(found.placements[0].pairs, [Some(0), Some(2)]);
//! # Ok::<(), starshift::Error>(())
//! ```

// A search takes these steps. `Roles` says which columns of each table hold what. A `PointTable` reads those columns, and
// gives the `Chosen` points. A `PatternInput` and a `PreparedScene` hold them ready, and the `PreparedPattern` searches.
//
// The hidden items let the command and the Python package take the steps one by one. Any release may change them.

#[doc(hidden)]
pub mod advice;
mod answer;
#[doc(hidden)]
mod cells;
#[doc(hidden)]
mod chosen;
mod correspond;
mod distance;
#[doc(hidden)]
mod grid;
mod labels;
#[doc(hidden)]
mod memory;
mod note;
#[doc(hidden)]
mod options;
#[doc(hidden)]
mod pattern;
#[doc(hidden)]
mod point_table;
mod request;
#[doc(hidden)]
mod roles;
#[doc(hidden)]
pub mod running;
#[doc(hidden)]
mod scene;
mod search;
mod sky;
mod tolerance_hint;
#[doc(hidden)]
mod values;

pub use answer::Answer;
pub use note::{Note, NoteKind};
pub use request::Request;
pub use search::Found;
#[doc(hidden)]
pub use {
    cells::distinct_names,
    chosen::Chosen,
    grid::Step,
    memory::allowance,
    options::{OPTIONS, OptionSpec},
    pattern::{PatternInput, PreparedPattern},
    point_table::PointTable,
    roles::Roles,
    scene::PreparedScene,
    values::with_unit,
};
