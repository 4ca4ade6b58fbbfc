//! `find --tolerance`.

use super::Job;
use super::points::PointFile;
use crate::args::Find;
use crate::failure::Failure;
use crate::plot::Plot;

pub fn search(_: &Job, _: &Find, _: f64, _: [PointFile; 2], _: Option<&mut Plot>) -> Result<u64, Failure> {
    Err(Failure::refused("--tolerance is not available yet"))
}
