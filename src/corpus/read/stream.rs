//! The bytes of one input, a chunk or a line at a time.

use std::cell::Cell;
use std::fs::{File, Metadata};
use std::io::{self, BufRead, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::compression::Compression;
use crate::corpus::encoding::UTF8_MARK;
use crate::{Control, Error, Result};

/// The bytes that are read at once. The first chunk is what the format is told from.
pub(super) const CHUNK: usize = 1 << 17;

/// What standard input is called, as a document and in messages.
pub(super) const STDIN_NAME: &str = "-";

/// An open input, with its next chunk at hand.
pub(super) struct Stream<'a> {
    pub(super) name: String,
    /// Known for a regular file.
    pub(super) metadata: Option<Metadata>,
    /// The regular file that holds just these bytes, if there is one.
    pub(super) path: Option<PathBuf>,
    /// Empty only at the end.
    chunk: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    has_ended: bool,
    compression: Option<Compression>,
    /// How many bytes have been taken from the file itself.
    taken: Rc<Cell<u64>>,
}

/// Part of a line, without its line end. A long line comes in several.
pub(super) struct Piece<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) starts_line: bool,
    pub(super) ends_line: bool,
    /// 1-based.
    pub(super) line: u64,
}

impl<'a> Stream<'a> {
    pub(super) fn of_file(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        let name = spelled(path.as_os_str().as_encoded_bytes());
        let path = metadata.is_some().then(|| path.to_owned());
        Ok(Self { path, ..Self::new(name, file, metadata)? })
    }

    pub(super) fn of_stdin() -> Result<Self> {
        Self::new(STDIN_NAME.to_owned(), io::stdin(), None)
    }

    pub(super) fn new(
        name: String,
        bytes: impl Read + 'a,
        metadata: Option<Metadata>,
    ) -> Result<Self> {
        let taken = Rc::default();
        let room = metadata.as_ref().map_or(0, |file| file.len().min(CHUNK as u64) as usize + 1);
        let mut stream = Self {
            name,
            metadata,
            path: None,
            chunk: Vec::with_capacity(room),
            rest: Box::new(Counting { bytes, taken: Rc::clone(&taken) }),
            has_ended: false,
            compression: None,
            taken,
        };
        stream.advance()?;
        Ok(stream)
    }

    /// Unpacks the stream if it is compressed, and again if a download has compressed it twice.
    pub(super) fn decompressed(mut self) -> Result<Self> {
        for _ in 0..2 {
            let Some(compression) = Compression::of(&self.chunk) else { break };
            let rest = std::mem::replace(&mut self.rest, Box::new(io::empty()));
            let packed = Cursor::new(std::mem::take(&mut self.chunk)).chain(rest);
            (self.compression, self.has_ended, self.path) = (Some(compression), false, None);
            self.rest =
                compression.decoder(Box::new(packed)).map_err(|error| self.failure(error))?;
            self.advance()?;
        }
        Ok(self)
    }

    pub(super) fn chunk(&self) -> &[u8] {
        &self.chunk
    }

    /// How many bytes there are in all, if that is known.
    pub(super) fn size(&self) -> Option<u64> {
        self.metadata.as_ref().filter(|_| self.compression.is_none()).map(Metadata::len)
    }

    /// A guess at the size, on the high side.
    pub(super) fn likely_size(&self) -> u64 {
        let expansion = if self.compression.is_some() { 6 } else { 1 };
        self.metadata.as_ref().map_or(0, |file| file.len().saturating_mul(expansion))
    }

    fn advance(&mut self) -> Result<()> {
        self.chunk.clear();
        if !self.has_ended {
            let read = self.rest.by_ref().take(CHUNK as u64).read_to_end(&mut self.chunk);
            self.has_ended = read.map_err(|error| self.failure(error))? < CHUNK;
        }
        Ok(())
    }

    fn failure(&self, error: io::Error) -> Error {
        let Some(compression) = self.compression.filter(|_| error.raw_os_error().is_none()) else {
            return Error::io(&self.name, error);
        };
        let fault =
            if error.kind() == io::ErrorKind::UnexpectedEof { "cut short" } else { "damaged" };
        let (kind, advice) = (compression.name(), "--input-format raw reads it without unpacking");
        Error::malformed(&self.name, format!("the {kind} data is {fault} ({error}); {advice}"))
    }

    fn report(&self, meter: Meter) -> Result<()> {
        let size = self.metadata.as_ref().map(Metadata::len).filter(|&size| size > 0);
        meter.report(size.map(|size| self.taken.get() as f64 / size as f64))
    }

    /// The rest of the stream, for a parser that pulls. [`error_of`] gives back its errors.
    pub(super) fn reader<'s>(&'s mut self, meter: Meter<'s>) -> impl BufRead + use<'s, 'a> {
        Pulled { stream: self, meter, used: 0 }
    }

    pub(super) fn for_each_chunk(
        &mut self,
        meter: Meter,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        while !self.chunk.is_empty() {
            self.report(meter)?;
            visit(&self.chunk)?;
            self.advance()?;
        }
        Ok(())
    }

    /// Visits every line, whether LF, CRLF, CR or the end of the input ends it. A piece that starts
    /// a line is empty only if the line is.
    pub(super) fn for_each_piece(
        &mut self,
        meter: Meter,
        mut visit: impl FnMut(Piece) -> Result<()>,
    ) -> Result<()> {
        let (mut line, mut starts_line, mut follows_return) = (1, true, false);
        self.for_each_chunk(meter, |chunk| {
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', chunk).chain([chunk.len()]) {
                let (mut bytes, ending) = (&chunk[start..end], chunk.get(end));
                start = end + 1;
                if bytes.is_empty() && ending.is_none() {
                    break;
                }
                let is_second_half = follows_return && bytes.is_empty() && ending == Some(&b'\n');
                follows_return = ending == Some(&b'\r');
                if is_second_half {
                    continue;
                }
                if starts_line {
                    // Joined files have a mark wherever one of them began.
                    bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
                }
                if ending.is_some() || !bytes.is_empty() {
                    visit(Piece { bytes, starts_line, ends_line: ending.is_some(), line })?;
                    starts_line = ending.is_some();
                    line += u64::from(starts_line);
                }
            }
            Ok(())
        })?;
        if starts_line {
            Ok(())
        } else {
            visit(Piece { bytes: &[], starts_line, ends_line: true, line })
        }
    }
}

struct Pulled<'s, 'a> {
    stream: &'s mut Stream<'a>,
    meter: Meter<'s>,
    /// How much of the chunk has been given out.
    used: usize,
}

impl BufRead for Pulled<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.stream.chunk.len() {
            self.used = 0;
            let advanced = self.stream.advance().and_then(|()| self.stream.report(self.meter));
            advanced.map_err(io::Error::other)?;
        }
        Ok(&self.stream.chunk[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Pulled<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}

/// The error that came out of [`Stream::reader`] for the input `name`.
pub(crate) fn error_of(error: io::Error, name: &str) -> Error {
    error.downcast().unwrap_or_else(|error| Error::io(name, error))
}

/// Reports the progress of one input among several.
#[derive(Clone, Copy)]
pub(super) struct Meter<'a> {
    pub(super) control: &'a Control,
    pub(super) done: usize,
    pub(super) total: usize,
}

impl Meter<'_> {
    fn report(self, within: Option<f64>) -> Result<()> {
        let within = within.or((self.total > 1).then_some(0.0));
        let overall = |within: f64| (self.done as f64 + within.min(1.0)) / self.total as f64;
        self.control.report("reading", within.map(overall))
    }
}

struct Counting<R> {
    bytes: R,
    taken: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counting<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer).inspect(|&count| self.taken.set(self.taken.get() + count as u64))
    }
}

/// `bytes` as a name: what is not UTF-8 is spelled `\xNN`.
pub(super) fn spelled(bytes: &[u8]) -> String {
    let mut name = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        name.push_str(chunk.valid());
        name.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    name
}
