//! Opening a file or standard input, and reading one that is no table.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::settings::{Settings, over_memory};
use super::source::{Source, Stream};
use crate::runtime::Error;

/// A file's name for messages, its bytes and its size. `-` is standard input.
pub fn open_stream(path: &Path) -> Result<(String, Stream, u64), Error> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin()), 0));
    }
    let name = path.display().to_string().replace('\n', "\\n");
    let file = File::open(path).map_err(|error| failure(&name, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    Ok((name, Box::new(file), size))
}

pub fn failure(name: &str, problem: impl Display) -> Error {
    Error::invalid(format!("{name}: {problem}"))
}

/// The name of a file that is plain text and no table, and all its text. The caller will need
/// `expansion` more bytes for each byte of it.
pub fn read_text(path: &Path, settings: &Settings, expansion: usize) -> Result<(String, String), Error> {
    let (name, stream, _) = open_stream(path)?;
    let most = settings.memory() / (2 + expansion as u64);
    let mut bytes = Vec::new();
    let source = Source::new(stream).and_then(|source| source.unpacked()?.decoded(settings.encoding));
    let source = source.map_err(|problem| failure(&name, problem))?;
    source.into_stream().take(most).read_to_end(&mut bytes).map_err(|error| failure(&name, error))?;
    if bytes.len() as u64 == most {
        return Err(failure(&name, over_memory(settings.memory())));
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((name, text)),
        Err(error) => {
            let byte = error.utf8_error().valid_up_to() + 1;
            Err(failure(
                &name,
                format_args!("byte {byte} is not UTF-8. Name the code page, as in --encoding windows-1252"),
            ))
        }
    }
}
