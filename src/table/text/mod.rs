//! Text tables whose cells are parted by a delimiter: plain ones, whose layout is guessed, and those of
//! ECSV, SExtractor, DAOPHOT and XYZ, whose headers declare it.

mod catalogue;
mod columns;
mod comments;
mod dialect;
mod ecsv;
mod frames;
mod header;
mod layout;
mod respell;
mod rows;
mod sample;
mod scan;
mod top;
mod units;
mod xyz;

pub use rows::Text;
pub use sample::Kind;
pub use xyz::{skip_frames, starts as is_xyz};
