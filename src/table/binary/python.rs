//! The Python literals that the header of a `.npy` file is written in.

/// Far deeper than any dtype nests, and far from the end of the stack.
const MAX_DEPTH: usize = 32;

pub enum Literal<'a> {
    /// A string without its quotes. Escapes are left as they are.
    Text(&'a str),
    /// A number, `True`, `False` or `None`.
    Word(&'a str),
    /// A list or a tuple, or the keys and values of a dictionary in turn.
    Group(Vec<Literal<'a>>),
}

impl<'a> Literal<'a> {
    /// The literal that starts `text`.
    pub fn parse(mut text: &'a str) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    fn take(text: &mut &'a str, depth: usize) -> Option<Self> {
        *text = text.trim_start();
        // Python 2 marks Unicode strings.
        *text = text.strip_prefix('u').unwrap_or(text);
        if let Some(rest) = text.strip_prefix(['(', '[', '{']).filter(|_| depth < MAX_DEPTH) {
            *text = rest;
            let mut items = Vec::new();
            loop {
                *text = text.trim_start_matches([' ', '\n', ',', ':']);
                if let Some(rest) = text.strip_prefix([')', ']', '}']) {
                    *text = rest;
                    return Some(Self::Group(items));
                }
                items.push(Self::take(text, depth + 1)?);
            }
        }
        if let Some(rest) = text.strip_prefix(['\'', '"']) {
            let (quote, mut is_escaped) = (text.as_bytes()[0], false);
            let end = rest.bytes().position(|byte| {
                let closes = byte == quote && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                closes
            })?;
            *text = &rest[end + 1..];
            return Some(Self::Text(&rest[..end]));
        }
        let (word, rest) = text.split_at(text.find(|letter: char| !letter.is_ascii_alphanumeric())?);
        *text = rest;
        (!word.is_empty()).then_some(Self::Word(word))
    }

    /// The value for `key`, if this is a dictionary.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Group(items) = self else { return None };
        items.chunks(2).find(|pair| matches!(pair[0], Self::Text(own) if own == key))?.get(1)
    }

    /// The numbers in a tuple such as `(6, 2)`.
    pub fn sizes(&self) -> Option<Vec<u64>> {
        let Self::Group(items) = self else { return None };
        let size = |item: &Self| match item {
            Self::Word(word) => word.trim_end_matches('L').parse().ok(),
            _ => None,
        };
        items.iter().map(size).collect()
    }
}
