//! The tokens of CIF 1.1.

use crate::table::source::{MAX_LINE, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The name of an item, such as `_atom_site.Cartn_x`.
    Tag,
    Loop,
    /// The start of a data block.
    Block,
    Value,
    End,
}

/// The token at hand, and the rest of its line.
pub struct Tokens {
    pub token: Token,
    /// Without quotes. It is empty for the values `.` and `?`, which mean that there is none.
    pub text: Vec<u8>,
    line: Vec<u8>,
    at: usize,
}

impl Tokens {
    pub fn new(source: &mut Source) -> Result<Self, String> {
        let mut tokens = Self { token: Token::End, text: Vec::new(), line: Vec::new(), at: 0 };
        tokens.advance(source)?;
        Ok(tokens)
    }

    pub fn advance(&mut self, source: &mut Source) -> Result<(), String> {
        self.text.clear();
        while matches!(self.line[self.at..].trim_ascii_start(), [] | [b'#', ..]) {
            if !self.next_line(source)? {
                self.token = Token::End;
                return Ok(());
            }
            if self.line.starts_with(b";") {
                return self.text_field(source);
            }
        }
        let rest = self.line[self.at..].trim_ascii_start();
        let ends_word = |at: usize| rest.get(at).is_none_or(u8::is_ascii_whitespace);
        let (text, length);
        if let quote @ (b'\'' | b'"') = rest[0] {
            // A quote closes a value only before white space, so `'C1''` is the name C1'.
            let end =
                (1..rest.len()).find(|at| rest[*at] == quote && ends_word(at + 1)).ok_or_else(|| {
                    format!(
                        "a quote in line {} does not close, so the file is damaged or cut short",
                        source.lines
                    )
                })?;
            (self.token, text, length) = (Token::Value, &rest[1..end], end + 1);
        } else {
            length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
            let word = &rest[..length];
            (self.token, text) = match word {
                b"." | b"?" => (Token::Value, &[][..]),
                [b'_', ..] => (Token::Tag, word),
                _ if word.eq_ignore_ascii_case(b"loop_") => (Token::Loop, word),
                _ if starts_with(word, "data_") => (Token::Block, word),
                _ => (Token::Value, word),
            };
        }
        self.text.extend_from_slice(text);
        self.at = self.line.len() - rest.len() + length;
        Ok(())
    }

    fn next_line(&mut self, source: &mut Source) -> Result<bool, String> {
        let line = source.line()?;
        self.line.clear();
        self.line.extend_from_slice(line.unwrap_or_default());
        self.at = 0;
        Ok(line.is_some())
    }

    /// Reads a value that runs from one line that starts with a semicolon to the next.
    fn text_field(&mut self, source: &mut Source) -> Result<(), String> {
        let first = source.lines;
        self.text.extend_from_slice(&self.line[1..]);
        while self.text.len() <= MAX_LINE && self.next_line(source)? {
            if self.line.starts_with(b";") {
                (self.token, self.at) = (Token::Value, 1);
                return Ok(());
            }
            self.text.push(b'\n');
            self.text.extend_from_slice(&self.line);
        }
        Err(format!(
            "the text that opens in line {first} does not close within {MAX_LINE} bytes, \
             so the file is damaged or cut short"
        ))
    }
}

/// Whether `word` starts with `prefix` in any letter case, as keywords and tags may.
pub fn starts_with(word: &[u8], prefix: &str) -> bool {
    word.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
}
