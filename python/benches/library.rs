//! The library's side of `overhead.py`. It is given two files of raw `i64` coordinates and their dimensions. For each
//! line of its input, it prepares the scene, searches it, and prints the seconds and the number of matches.

use std::error::Error;
use std::time::Instant;

use starshift::{Options, Pattern, Scene};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, pattern, scene, dimensions] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: library PATTERN SCENE DIMENSIONS".into());
    };
    let read = |path| {
        std::fs::read(path)
            .map(|bytes| Vec::from_iter(bytes.as_chunks().0.iter().copied().map(i64::from_ne_bytes)))
    };
    let (pattern, scene, dimensions) = (read(pattern)?, read(scene)?, dimensions.parse()?);
    for _ in std::io::stdin().lines() {
        let start = Instant::now();
        let found =
            Scene::new(&scene, dimensions)?.find(&Pattern::new(&pattern, dimensions)?, 0, &Options::new())?;
        println!("{} {}", start.elapsed().as_secs_f64(), found.len());
    }
    Ok(())
}
