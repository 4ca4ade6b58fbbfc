//! The bytes of a file, a chunk at a time: unpacked, and with UTF-16 turned into UTF-8.

use std::borrow::Cow;
use std::io::{Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::gzip::Gzip;
use super::record::{is_line_end, line_length, next_line};

/// Bytes read at a time: few system calls, and the chunk stays in the second-level cache.
pub const CHUNK: usize = 1 << 16;

/// The longest line, in bytes: room for forty numbers of the most digits.
pub const MAX_LINE: usize = 4 << 20;

/// The number of records that the guesses about a text rest on. A later row that contradicts them is
/// reported as an error, not misread.
pub const SAMPLE_ROWS: usize = 200;

/// A download is sometimes packed once more on its way. Without a limit, a file could unpack to itself.
const MAX_GZIP_LAYERS: usize = 4;

pub type Stream = Box<dyn Read + Send + Sync>;

/// A window on a stream. It grows only when nothing in it was consumed.
pub struct Source {
    stream: Stream,
    window: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    pub is_gzipped: bool,
    /// The lines that were consumed.
    pub lines: u64,
    /// Warnings about the file as a whole, such as the parts of it that are left unread.
    pub doubts: Vec<String>,
}

impl Source {
    pub fn new(stream: Stream) -> Result<Self, String> {
        let mut source = Self { stream, window: vec![0; CHUNK], ended: false, ..Self::empty() };
        source.fill(usize::MAX)?;
        Ok(source)
    }

    pub fn empty() -> Self {
        let (stream, window, doubts) = (Box::new(std::io::empty()), Vec::new(), Vec::new());
        Self { stream, window, start: 0, end: 0, ended: true, is_gzipped: false, lines: 0, doubts }
    }

    /// Closes the file and frees the window.
    pub fn close(&mut self) {
        *self =
            Self { is_gzipped: self.is_gzipped, doubts: std::mem::take(&mut self.doubts), ..Self::empty() };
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

    /// Reads until the window is full or the stream ends, so that no guess depends on a pipe's timing. A
    /// window that was full is doubled, up to `most` bytes.
    fn fill(&mut self, most: usize) -> Result<(), String> {
        self.window.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        if self.end == self.window.len() {
            self.window.resize(most.min(2 * self.end), 0);
        }
        while !self.ended && self.end < self.window.len() {
            match self.stream.read(&mut self.window[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.to_string()),
            }
        }
        Ok(())
    }

    /// Reads on until `count` bytes are at hand, and says whether the file has so many. The window grows
    /// with what arrives, so a header that overstates a size costs no memory.
    pub fn has(&mut self, count: usize) -> Result<bool, String> {
        while self.bytes().len() < count && !self.ended {
            self.fill(count)?;
        }
        Ok(self.bytes().len() >= count)
    }

    /// Passes over `count` bytes, or as many as are left, and returns how many that was.
    pub fn skip(&mut self, count: u64) -> Result<u64, String> {
        let mut left = count;
        while left > 0 && self.has(1)? {
            let step = left.min(self.bytes().len() as u64);
            self.consume(step as usize);
            left -= step;
        }
        Ok(count - left)
    }

    /// Reads up to `most` further bytes of a gzipped file. The checksum is tested if they reach the end.
    pub fn verify(&mut self, most: u64) -> Result<(), String> {
        self.skip(if self.is_gzipped { most } else { 0 }).map(drop)
    }

    /// Reads on, to find the end of the line at hand.
    pub fn extend_line(&mut self) -> Result<(), String> {
        if self.bytes().len() > MAX_LINE { Err(self.too_long()) } else { self.fill(usize::MAX) }
    }

    /// The error for a next line that is too long.
    pub fn too_long(&self) -> String {
        format!(
            "line {} is over the limit on line length, {MAX_LINE} bytes. \
             Put each row on its own line, and close every quote",
            self.lines + 1
        )
    }

    /// The length of the next line with its end, or 0 if there is none.
    fn whole_line(&mut self) -> Result<usize, String> {
        loop {
            match next_line(self.bytes(), 0, self.ended) {
                Some(length) => return Ok(length),
                None => self.extend_line()?,
            }
        }
    }

    /// The next line, without its end.
    pub fn peek_line(&mut self) -> Result<Option<&[u8]>, String> {
        Ok((self.whole_line()? > 0).then(|| &self.bytes()[..line_length(self.bytes())]))
    }

    /// Consumes the next line, and returns it without its end.
    pub fn line(&mut self) -> Result<Option<&[u8]>, String> {
        let length @ 1.. = self.whole_line()? else { return Ok(None) };
        self.consume(length);
        self.lines += 1;
        let line = &self.window[self.start - length..self.start];
        Ok(Some(&line[..line_length(line)]))
    }

    /// Whether the line that was just consumed is the last, and has no line end.
    pub fn ends_in_mid_line(&self) -> bool {
        self.bytes().is_empty() && self.window[..self.start].last().is_some_and(|byte| !is_line_end(*byte))
    }

    /// Reads on until there are enough lines for the guesses, not counting comments.
    pub fn fill_sample(&mut self) -> Result<(), String> {
        let is_row = |line: &&[u8]| {
            line.iter().any(u8::is_ascii_digit)
                && !matches!(line.trim_ascii_start(), [b'#' | b'%' | b'/' | b'\\', ..])
        };
        while !self.ended
            && self.bytes().len() <= MAX_LINE
            && self.bytes().split(|byte| is_line_end(*byte)).filter(is_row).nth(SAMPLE_ROWS).is_none()
        {
            self.fill(usize::MAX)?;
        }
        Ok(())
    }

    /// The rest of the bytes, as a stream.
    pub fn into_stream(self) -> impl Read + Send + Sync {
        Cursor::new(self.bytes().to_vec()).chain(self.stream.take(if self.ended { 0 } else { u64::MAX }))
    }

    /// Unpacks gzip as the bytes are read, so that the expanded file is never held.
    pub fn unpacked(mut self) -> Result<Self, String> {
        for _ in 0..=MAX_GZIP_LAYERS {
            if !self.bytes().starts_with(b"\x1f\x8b") {
                return Ok(self);
            }
            let stream = Gzip::new(self.into_stream());
            self = Self { is_gzipped: true, ..Self::new(Box::new(stream))? };
        }
        Err(format!("it is over the limit of {MAX_GZIP_LAYERS} layers of gzip"))
    }

    /// Decodes by the byte-order mark, else by `declared`. An undeclared code page passes unchanged:
    /// digits and delimiters are the same in all of them.
    pub fn decoded(mut self, declared: Option<&'static Encoding>) -> Result<Self, String> {
        let marked = Encoding::for_bom(self.bytes());
        self.consume(marked.map_or(0, |(_, length)| length));
        match marked.unzip().0.or(declared).or_else(|| unmarked_utf16(self.bytes())) {
            Some(encoding) if encoding != encoding_rs::UTF_8 => {
                let is_gzipped = self.is_gzipped;
                let stream =
                    DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self.into_stream());
                Ok(Self { is_gzipped, ..Self::new(Box::new(stream))? })
            }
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
