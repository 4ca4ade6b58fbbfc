//! Labels, which say what kinds of points may be paired.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::runtime::{MAX_POINTS, Result, ensure};

/// Some columns of text for each point, such as an atom's element, or its residue and its name.
///
/// Two points may be paired only if they agree in every column. In a pattern, `*` agrees with anything, and `ASP|GLU`
/// with either. In a scene both are plain text.
///
/// ```
/// use starshift::Labels;
///
/// let atoms = Labels::new(["HIS", "CA", "ASP|GLU", "*"], 2)?;
/// assert_eq!(atoms.point_count(), 2);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Labels {
    columns: usize,
    /// A number for each text.
    words: HashMap<String, u32>,
    /// For each *class*, which is the points with the same cells, the numbers of those.
    cells: Vec<u32>,
    classes: Vec<u32>,
}

impl Labels {
    /// From `columns` cells for each point, one point after another.
    ///
    /// # Errors
    /// No columns, cells that do not make whole rows, or over 2^31 cells.
    pub fn new(cells: impl IntoIterator<Item: AsRef<str>>, columns: usize) -> Result<Self> {
        ensure!(columns != 0, "labels need at least one column");
        let mut labels = Self { columns, words: HashMap::new(), cells: Vec::new(), classes: Vec::new() };
        let (mut known, mut row, mut count) = (HashMap::new(), SmallVec::<[u32; 4]>::new(), 0);
        for cell in cells {
            count += 1;
            ensure!(count <= MAX_POINTS, "there are more than {MAX_POINTS} labels");
            let (text, next) = (cell.as_ref(), labels.words.len() as u32);
            let word = labels.words.get(text).copied();
            row.push(word.unwrap_or_else(|| *labels.words.entry(text.to_owned()).or_insert(next)));
            if row.len() == columns {
                let next = known.len() as u32;
                labels.classes.push(*known.entry(std::mem::take(&mut row)).or_insert_with_key(|row| {
                    labels.cells.extend_from_slice(row);
                    next
                }));
            }
        }
        ensure!(row.is_empty(), "{count} labels do not make rows of {columns} columns");
        Ok(labels)
    }

    /// No rows, in as many columns as these have.
    #[cfg(feature = "table")]
    pub(crate) fn emptied(&self) -> Self {
        Self { columns: self.columns, words: HashMap::new(), cells: Vec::new(), classes: Vec::new() }
    }

    /// The number of rows.
    pub fn point_count(&self) -> usize {
        self.classes.len()
    }

    /// The class of each row.
    pub(crate) fn classes(&self) -> &[u32] {
        &self.classes
    }

    pub(crate) fn class_count(&self) -> usize {
        self.cells.len() / self.columns
    }

    /// Refuses labels that are not for `rows` points.
    pub(crate) fn check_count(&self, name: &str, rows: usize) -> Result<()> {
        let count = self.point_count();
        ensure!(count == rows, "the {name} has {rows} points but labels for {count}");
        Ok(())
    }
}

/// Which classes of a pattern agree with which of a scene.
#[derive(Clone, Debug)]
pub(crate) struct Agreement {
    columns: usize,
    /// For each cell of the pattern's classes, the scene's words that it accepts, or `None` for all.
    accepted: Vec<Option<SmallVec<[u32; 2]>>>,
    scene_cells: Vec<u32>,
}

impl Agreement {
    pub(crate) fn new(pattern: &Labels, scene: &Labels) -> Result<Self> {
        let (own, other) = (pattern.columns, scene.columns);
        ensure!(own == other, "the pattern has {own} columns of labels, but the scene has {other}");
        let mut by_word = vec![None; pattern.words.len()];
        for (text, &word) in &pattern.words {
            let choices = || text.split('|').map(str::trim).chain([text.as_str()]);
            if choices().all(|choice| choice != "*") {
                by_word[word as usize] =
                    Some(choices().filter_map(|choice| scene.words.get(choice).copied()).collect());
            }
        }
        let accepted = pattern.cells.iter().map(|&word| by_word[word as usize].clone()).collect();
        Ok(Self { columns: own, accepted, scene_cells: scene.cells.clone() })
    }

    #[inline]
    pub(crate) fn holds(&self, pattern_class: u32, scene_class: u32) -> bool {
        let accepted = &self.accepted[pattern_class as usize * self.columns..][..self.columns];
        let words = &self.scene_cells[scene_class as usize * self.columns..];
        accepted
            .iter()
            .zip(words)
            .all(|(accepted, word)| accepted.as_ref().is_none_or(|them| them.contains(word)))
    }
}
