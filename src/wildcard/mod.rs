//! Matching a pattern with wildcards in a sparse text: [`find`], or [`find_with_text_wildcards`] if the text has
//! wildcards too.

mod in_both;
mod in_pattern;
mod symbols;

pub use in_both::find_with_text_wildcards;
pub use in_pattern::find;
