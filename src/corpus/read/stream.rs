//! The bytes of one input, a chunk or a line at a time.

use std::cell::{Cell, RefCell};
use std::fs::{File, Metadata};
use std::io::{self, BufRead, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::compression::Compression;
use super::filters::{Decoding, Uncoloured};
use crate::corpus::encoding::{Decoder, Encoding, Found, UTF8_MARK};
use crate::{Control, Error, Result};

/// The bytes that are read at once. The first chunk is what the format is told from.
pub(super) const CHUNK: usize = 1 << 17;

/// What standard input is called, as a document and in messages.
pub(super) const STDIN_NAME: &str = "-";

/// An open input, with its next chunk at hand.
pub(crate) struct Stream<'a> {
    pub(super) name: String,
    /// Known for a regular file.
    pub(super) metadata: Option<Metadata>,
    /// The regular file that holds just these bytes, if there is one.
    pub(super) path: Option<PathBuf>,
    /// Empty only at the end.
    chunk: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    has_ended: bool,
    /// The outermost first.
    compressions: Vec<Compression>,
    decoder: Option<Rc<RefCell<Decoder>>>,
    /// How many bytes have been taken from the file itself.
    taken: Rc<Cell<u64>>,
}

/// Part of a line, without its line end. Only a long line comes in several.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) starts_line: bool,
    pub(super) ends_line: bool,
    /// 1-based.
    pub(super) line: u64,
}

impl Piece<'_> {
    pub(super) fn is_whole(&self) -> bool {
        self.starts_line && self.ends_line
    }
}

impl<'a> Stream<'a> {
    pub(crate) fn of_file(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        let name = name_of_path(path);
        let path = metadata.is_some().then(|| path.to_owned());
        Ok(Self { path, ..Self::new(name, file, metadata)? })
    }

    /// Standard input, or the `copy` that was made of it.
    pub(super) fn of_stdin(copy: Option<&Path>) -> Result<Self> {
        match copy {
            Some(copy) => Ok(Self { name: STDIN_NAME.to_owned(), ..Self::of_file(copy)? }),
            None => Self::new(STDIN_NAME.to_owned(), io::stdin(), None),
        }
    }

    pub(crate) fn new(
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
            compressions: Vec::new(),
            decoder: None,
            taken,
        };
        stream.advance()?;
        Ok(stream)
    }

    /// Unpacks the stream if it is compressed, and again if a download has compressed it twice.
    pub(crate) fn decompressed(mut self) -> Result<Self> {
        for _ in 0..2 {
            let Some(compression) = Compression::of(&self.chunk) else { break };
            self.compressions.push(compression);
            let decoder = compression.decoder(self.take_all());
            self.rest = Box::new(decoder.map_err(|error| self.failure(error))?);
            self.advance()?;
        }
        Ok(self)
    }

    /// The stream in UTF-8, but not cleaned: a byte order mark is U+FEFF.
    pub(crate) fn decoded(mut self, given: Option<Encoding>) -> Result<Self> {
        let decoder = Rc::new(RefCell::new(Decoder::new(given)));
        self.rest = Box::new(Decoding::new(self.take_all(), Rc::clone(&decoder)));
        self.decoder = Some(decoder);
        self.advance().map(|()| self)
    }

    pub(super) fn drop_colours(&mut self) -> Result<()> {
        self.rest = Box::new(Uncoloured::new(self.take_all()));
        self.advance()
    }

    /// The chunk and the rest, for a filter that takes their place.
    fn take_all(&mut self) -> Box<dyn Read + 'a> {
        let mut rest = std::mem::replace(&mut self.rest, Box::new(io::empty()));
        // A terminal would wait for more.
        if std::mem::take(&mut self.has_ended) {
            rest = Box::new(io::empty());
        }
        self.path = None;
        Box::new(Cursor::new(std::mem::take(&mut self.chunk)).chain(rest))
    }

    pub(super) fn compressions(&self) -> &[Compression] {
        &self.compressions
    }

    /// How what has been read so far was decoded.
    pub(super) fn decoding(&self) -> Found {
        self.decoder.as_ref().map(|decoder| decoder.borrow().found().clone()).unwrap_or_default()
    }

    pub(crate) fn chunk(&self) -> &[u8] {
        &self.chunk
    }

    /// Whether nothing follows the chunk.
    pub(super) fn is_in_one_chunk(&self) -> bool {
        self.has_ended
    }

    /// How many bytes there are in all, if that is known.
    pub(super) fn size(&self) -> Option<u64> {
        self.metadata.as_ref().filter(|_| self.compressions.is_empty()).map(Metadata::len)
    }

    /// A guess at the size, on the high side.
    pub(super) fn likely_size(&self) -> u64 {
        let expansion = if self.compressions.is_empty() { 1 } else { 6 };
        self.metadata.as_ref().map_or(0, |file| file.len().saturating_mul(expansion))
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        self.chunk.clear();
        if !self.has_ended {
            let read = self.rest.by_ref().take(CHUNK as u64).read_to_end(&mut self.chunk);
            self.has_ended = read.map_err(|error| self.failure(error))? < CHUNK;
        }
        Ok(())
    }

    fn failure(&self, error: io::Error) -> Error {
        let Some(compression) = self.compressions.last().filter(|_| error.raw_os_error().is_none())
        else {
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
    pub(crate) fn reader<'s>(&'s mut self, meter: Meter<'s>) -> impl BufRead + use<'s, 'a> {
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
        /// A line that is shorter comes whole, even if the end of a chunk divides it.
        const SHORT: usize = 4096;
        let (mut line, mut starts_line, mut follows_return) = (1, true, false);
        let mut pass = |mut bytes: &[u8], ends_line: bool| -> Result<bool> {
            if starts_line {
                // Joined files have a mark wherever one of them began.
                bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
            }
            visit(Piece { bytes, starts_line, ends_line, line })?;
            starts_line = ends_line;
            line += u64::from(ends_line);
            Ok(!ends_line)
        };
        let (mut begun, mut is_inside) = (Vec::new(), false);
        self.for_each_chunk(meter, |chunk| {
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', chunk).chain([chunk.len()]) {
                let (bytes, ending) = (&chunk[start..end], chunk.get(end));
                start = end + 1;
                if bytes.is_empty() && ending.is_none() {
                    break;
                }
                let is_second_half = follows_return && bytes.is_empty() && ending == Some(&b'\n');
                follows_return = ending == Some(&b'\r');
                if is_second_half {
                    continue;
                }
                let may_wait = ending.is_none() && !is_inside && begun.len() + bytes.len() < SHORT;
                if may_wait || !begun.is_empty() {
                    begun.extend_from_slice(bytes);
                }
                if !may_wait {
                    is_inside =
                        pass(if begun.is_empty() { bytes } else { &begun }, ending.is_some())?;
                    begun.clear();
                }
            }
            Ok(())
        })?;
        if is_inside || !begun.is_empty() { pass(&begun, true).map(drop) } else { Ok(()) }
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
pub(crate) struct Meter<'a> {
    pub(crate) control: &'a Control,
    pub(crate) done: usize,
    pub(crate) total: usize,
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

/// A path as a name that tells it from all others: what is not UTF-8 is spelled `\xNN`.
pub(crate) fn name_of_path(path: &Path) -> String {
    spelled(path.as_os_str().as_encoded_bytes())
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
