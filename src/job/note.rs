//! What a search has to tell besides its rows.

use std::fmt;

use crate::table::Table;

/// A remark about the input or the answer. It names options as the command spells them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// How much it matters.
    pub kind: NoteKind,
    /// One or more lines.
    pub text: String,
}

/// The kinds of [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// What was read, or what was proved.
    Report,
    /// The report of a table from which bad rows were left out.
    Skipped,
    /// The answer may not be the one that was wanted: a guess has a plausible rival, or a file declares something that
    /// is not obeyed.
    Warning,
    /// What to try next, when there is no match.
    Advice,
}

impl NoteKind {
    pub(super) fn note(self, text: impl Into<String>) -> Note {
        Note { kind: self, text: text.into() }
    }
}

impl Note {
    /// What was read from the `used` columns of a table, and what is in doubt about its layout. The report has the caller's
    /// `remarks`, and the number of `repeated` rows. If the search `is_quiet`, there is a report only of skipped rows.
    #[doc(hidden)]
    pub fn of_table(
        table: &Table,
        used: &[usize],
        is_quiet: bool,
        mut remarks: Vec<String>,
        repeated: impl FnOnce() -> usize,
    ) -> Vec<Self> {
        let kind = if table.has_skipped() { NoteKind::Skipped } else { NoteKind::Report };
        let report = (!is_quiet || table.has_skipped()).then(|| {
            remarks
                .extend(Some(repeated()).filter(|count| *count > 0).map(|count| format!("{count} repeated")));
            kind.note(table.summary(used, &remarks))
        });
        report.into_iter().chain(table.doubts().map(|doubt| Self::warning(&table.name, doubt))).collect()
    }

    /// A warning about the table with this `name`.
    pub(super) fn warning(name: &str, doubt: impl fmt::Display) -> Self {
        NoteKind::Warning.note(format!("{name}: {doubt}"))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = if self.kind == NoteKind::Warning { "warning: " } else { "" };
        write!(formatter, "{prefix}{}", self.text)
    }
}
