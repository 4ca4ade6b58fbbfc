//! The error that ends the reading of a file.

/// Why a file cannot be read: its name, the place, the cause and the remedy.
#[derive(Debug, PartialEq, Eq)]
pub struct ReadError(pub String);

/// The cause and the remedy, for a file that needs more than `max_memory` bytes.
pub fn over_memory(max_memory: u64) -> String {
    format!("its contents are over the limit on memory, {max_memory} bytes. Raise --max-memory")
}
