//! The bytes of a file, a chunk at a time, with UTF-16 turned into UTF-8.

use std::borrow::Cow;
use std::io::{self, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Bytes read at a time: few system calls, and the chunk stays in the second-level cache.
pub const CHUNK: usize = 1 << 16;

/// A window on a stream. It grows only when nothing in it was consumed.
pub struct Source {
    stream: Box<dyn Read>,
    window: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
}

impl Source {
    pub fn new(stream: Box<dyn Read>) -> io::Result<Self> {
        let mut source = Self { stream, window: vec![0; CHUNK], start: 0, end: 0, ended: false };
        source.fill()?;
        Ok(source)
    }

    /// The bytes that were read and not yet consumed.
    pub fn bytes(&self) -> &[u8] {
        &self.window[self.start..self.end]
    }

    /// Whether nothing follows [`bytes`](Self::bytes).
    pub fn ended(&self) -> bool {
        self.ended
    }

    /// Reads at least `size` bytes at a time from now on.
    pub fn widen(&mut self, size: usize) {
        if !self.ended {
            self.window.resize(self.window.len().max(size), 0);
        }
    }

    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Reads until the window is full or the stream ends, so that no guess depends on a pipe's timing.
    pub fn fill(&mut self) -> io::Result<()> {
        self.window.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        if self.end == self.window.len() {
            self.window.resize(2 * self.end, 0);
        }
        while !self.ended && self.end < self.window.len() {
            match self.stream.read(&mut self.window[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// The rest of the bytes, as a stream.
    pub fn into_stream(self) -> impl Read {
        Cursor::new(self.bytes().to_vec()).chain(self.stream.take(if self.ended { 0 } else { u64::MAX }))
    }

    /// Decodes by the byte-order mark, else by `declared`. An undeclared code page passes unchanged:
    /// digits and delimiters are the same in all of them.
    pub fn decoded(mut self, declared: Option<&'static Encoding>) -> io::Result<Self> {
        let marked = Encoding::for_bom(self.bytes());
        self.consume(marked.map_or(0, |(_, length)| length));
        match marked.unzip().0.or(declared).or_else(|| unmarked_utf16(self.bytes())) {
            Some(encoding) if encoding != encoding_rs::UTF_8 => Self::new(Box::new(
                DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self.into_stream()),
            )),
            _ => Ok(self),
        }
    }
}

/// In UTF-16, digits and delimiters leave every other byte zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let head = &head[..head.len().min(1024)];
    [(UTF_16LE, 0), (UTF_16BE, 1)].into_iter().find_map(|(encoding, low)| {
        let is_ascii = |pair: &&[u8]| pair[1 - low] == 0 && (b'\t'..=b'~').contains(&pair[low]);
        (4 * head.chunks_exact(2).filter(is_ascii).count() > head.len()).then_some(encoding)
    })
}

/// A cell as text: UTF-8 if it is that, else Windows-1252.
pub fn to_text(cell: &[u8]) -> Cow<'_, str> {
    str::from_utf8(cell).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(cell).0, Cow::Borrowed)
}

/// A cell as a message shows it: quoted, short, and with control characters escaped.
pub fn quote(cell: &[u8]) -> String {
    const SHOWN: usize = 48;
    let text = to_text(cell);
    let start: String = text.chars().take(SHOWN).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}
