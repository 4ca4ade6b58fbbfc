//! `--plot`: the scene and the matches as SVG, with a close-up of the first match, and after a fit its residuals.

mod contents;
mod panel;
mod scale;

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use svg::Document;
use svg::node::element::Rectangle;
use tempfile::NamedTempFile;

pub use contents::{Mark, Plot};

use crate::failure::Failure;
use panel::{Panel, Symbol, label};

/// The room above the panels, for the title and the legend.
const HEAD: f64 = 64.0;

impl Plot {
    /// Writes the plot whole or not at all. `count` is the number of matches, drawn or not.
    pub fn save(&self, path: &Path, count: u64) -> Result<(), Failure> {
        let write = || {
            let text = self.document(count).to_string() + "\n";
            if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                // A pipe or a device cannot be replaced.
                return fs::write(path, text);
            }
            let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            let mut draft = draft_beside(path)?;
            if let Ok(old) = path.metadata() {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.write_all(text.as_bytes())?;
            draft.as_file().sync_all()?;
            draft.persist(path)?;
            Ok(())
        };
        write().map_err(|error| cannot_write(path, error))
    }

    fn document(&self, count: u64) -> Document {
        let marks = || self.matches.iter().flatten().map(|mark| mark.position);
        let mut panels = vec![
            Panel::around(self, self.scene.iter().copied().chain(marks()), 0.04)
                .draw("The scene", &self.matches),
        ];
        if let Some(first) = self.matches.first() {
            let close_up = Panel::around(self, first.iter().map(|mark| mark.position), 0.15);
            panels.push(close_up.draw("The first match", &self.matches[..1]));
        }
        if !self.residuals.is_empty() {
            panels
                .push(Panel::around(self, self.residuals.iter().map(|ends| ends[0]), 0.15).draw_residuals());
        }
        let (width, height) = (panel::WIDTH * panels.len() as f64, HEAD + panel::height(self));
        let mut document = Document::new()
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height)
            .set("font-family", "sans-serif")
            .set("font-size", 12)
            .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"))
            .add(label(&self.caption(count), [panel::LEFT, 26.0], "start").set("font-size", 16));
        let legend = [
            (Symbol::Scene, "scene point"),
            (Symbol::Found, "pattern point, found"),
            (Symbol::Missing, "pattern point, missing"),
        ];
        for ((symbol, name), left) in legend.into_iter().zip([6.0, 116.0, 276.0]) {
            let at = [panel::LEFT + left, 46.0];
            document =
                document.add(symbol.draw(&[at], 1)).add(label(name, [at[0] + 12.0, at[1] + 4.0], "start"));
        }
        panels.into_iter().enumerate().fold(document, |document, (place, panel)| {
            document.add(panel.set("transform", format!("translate({} {HEAD})", panel::WIDTH * place as f64)))
        })
    }

    fn caption(&self, count: u64) -> String {
        let found = match count {
            0 => "no match".to_owned(),
            1 => "1 match".to_owned(),
            _ if count > self.matches.len() as u64 => {
                format!("{count} matches, the first {} drawn", self.matches.len())
            }
            _ => format!("{count} matches"),
        };
        let view =
            if self.axes.len() > 2 { format!(" (2 of {} axes)", self.axes.len()) } else { String::new() };
        format!("{}: {found}{view}", self.title)
    }
}

/// Refuses, before the search, a plot that could not be written or would replace an input.
pub fn check_destination(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    let is_same =
        |input| fs::canonicalize(input).ok().is_some_and(|input| fs::canonicalize(path).ok() == Some(input));
    if inputs.iter().any(is_same) {
        return Err(cannot_write(path, "it is an input"));
    }
    match path.metadata() {
        Ok(metadata) if metadata.is_dir() => Err(cannot_write(path, "it is a folder")),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        _ if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) => {
            Err(cannot_write(path, "plots are SVG, so its name must end in .svg"))
        }
        _ => draft_beside(path).map(drop).map_err(|error| cannot_write(path, error.kind())),
    }
}

/// A temporary file with a new file's usual permissions, which can be renamed to `path`.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    tempfile::Builder::new().prefix(".starshift").make_in(folder, |draft| fs::File::create_new(draft))
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::refused(format!("cannot write the plot {}: {cause}", path.display()))
}
