//! The columns of a table of atoms.

use crate::table::column::Column;
use crate::table::contents::{Contents, Records, Rows};

/// `resi` is the residue's number, followed by its insertion code if it has one.
pub const NAMES: [&str; 9] = ["chain", "resn", "resi", "atom", "altloc", "element", "x", "y", "z"];

pub fn contents(format: String, atoms: impl Records + 'static) -> Contents {
    let column = |name| match name {
        "x" | "y" | "z" => Column { unit: "Angstrom".to_owned(), ..Column::new(name, true) },
        _ => Column::new(name, name == "resi"),
    };
    Contents { format, columns: NAMES.map(column).into(), rows: Rows::Other(Box::new(atoms)) }
}
