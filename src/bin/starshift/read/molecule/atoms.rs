//! The columns of a table of atoms.

use crate::read::column::Column;
use crate::read::contents::{Contents, Records, Rows};

/// `resi` is the residue's number, followed by its insertion code if it has one.
pub const NAMES: [&str; 9] = ["chain", "resn", "resi", "atom", "altloc", "element", "x", "y", "z"];

pub fn contents(format: &str, atoms: impl Records + 'static) -> Contents {
    let columns = NAMES.map(|name| Column::new(name, ["resi", "x", "y", "z"].contains(&name)));
    Contents { format: format.to_owned(), columns: columns.into(), rows: Rows::Other(Box::new(atoms)) }
}
