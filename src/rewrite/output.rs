//! One output: encoded and compressed as its input was, and written whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::write::{DeflateEncoder, GzEncoder};

use super::plan::Job;
use crate::corpus::read::Compression;
use crate::storage::atomic_file::AtomicFile;
use crate::{Encoding, Error, Result};

/// A writer that must be told of the end.
trait Layer: Write + Send {
    fn end(self: Box<Self>) -> io::Result<Sink>;
}

/// Where the bytes end up.
enum Sink {
    File(AtomicFile),
    Stdout(io::Stdout),
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.write(bytes),
            Self::Stdout(stdout) => stdout.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::File(file) => file.flush(),
            Self::Stdout(stdout) => stdout.flush(),
        }
    }
}

impl Layer for Sink {
    fn end(self: Box<Self>) -> io::Result<Sink> {
        Ok(*self)
    }
}

macro_rules! layers {
    ($($encoder:ty),*) => {
        $(impl Layer for $encoder {
            fn end(self: Box<Self>) -> io::Result<Sink> {
                self.finish()
            }
        })*
    };
}

layers!(
    GzEncoder<Sink>,
    Bgzf,
    zstd::Encoder<'static, Sink>,
    lzma_rust2::XzWriter<Sink>,
    bzip2::write::BzEncoder<Sink>
);

/// Each at the level that its own tool takes by default.
fn packed(sink: Sink, compression: Option<Compression>) -> io::Result<Box<dyn Layer>> {
    Ok(match compression {
        None => Box::new(sink),
        Some(Compression::Gzip) => Box::new(GzEncoder::new(sink, flate2::Compression::default())),
        Some(Compression::Bgzf) => Box::new(Bgzf { sink, block: Vec::new() }),
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(sink, 0)?;
            encoder.include_checksum(true)?;
            Box::new(encoder)
        }
        Some(Compression::Xz) => {
            Box::new(lzma_rust2::XzWriter::new(sink, lzma_rust2::XzOptions::with_preset(6))?)
        }
        Some(Compression::Bzip2) => {
            Box::new(bzip2::write::BzEncoder::new(sink, bzip2::Compression::best()))
        }
    })
}

/// Gzip in members that each give their own size, and an empty one to end with.
struct Bgzf {
    sink: Sink,
    block: Vec<u8>,
}

impl Bgzf {
    /// Even if it does not shrink, a block of this many bytes has a size that fits in 16 bits.
    const BLOCK: usize = 0xFF00;
    const HEADER: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0";

    fn end_block(&mut self) -> io::Result<()> {
        let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(&self.block)?;
        let trailer = [crc32fast::hash(&self.block), self.block.len() as u32].map(u32::to_le_bytes);
        let rest = [&encoder.finish()?, trailer.as_flattened()].concat();
        let last_byte = (Self::HEADER.len() + 1 + rest.len()) as u16;
        self.block.clear();
        self.sink.write_all(&[Self::HEADER, &last_byte.to_le_bytes(), &rest].concat())
    }

    fn finish(mut self) -> io::Result<Sink> {
        if !self.block.is_empty() {
            self.end_block()?;
        }
        self.end_block().map(|()| self.sink)
    }
}

impl Write for Bgzf {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == Self::BLOCK {
            self.end_block()?;
        }
        self.block.write(&bytes[..bytes.len().min(Self::BLOCK - self.block.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

/// An output in the making. Dropping it leaves no file.
pub(super) struct Output {
    name: PathBuf,
    encoding: Option<Encoding>,
    writer: BufWriter<Box<dyn Layer>>,
}

impl Output {
    pub(super) fn create(
        job: &Job,
        makes_folders: bool,
        encoding: Option<Encoding>,
    ) -> Result<Self> {
        let (name, sink) = match &job.output {
            Some(path) => {
                if let Some(folder) = path.parent().filter(|_| makes_folders) {
                    std::fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
                }
                (path.as_path(), Sink::File(AtomicFile::create(path)?))
            }
            None => (Path::new("standard output"), Sink::Stdout(io::stdout())),
        };
        let layer = packed(sink, job.compression).map_err(|error| Error::io(name, error))?;
        Ok(Self { name: name.into(), encoding, writer: BufWriter::with_capacity(1 << 18, layer) })
    }

    /// If it has an encoding, `bytes` are whole characters of UTF-8.
    pub(super) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match self.encoding {
            Some(encoding) => {
                self.writer.write_all(&encoding.encode(&String::from_utf8_lossy(bytes)))
            }
            None => self.writer.write_all(bytes),
        };
        written.map_err(|error| self.failed(error))
    }

    #[cfg(feature = "parquet")]
    pub(super) fn writer(&mut self) -> &mut (dyn Write + Send) {
        &mut self.writer
    }

    pub(super) fn failed(&self, error: io::Error) -> Error {
        Error::io(&self.name, error)
    }

    pub(super) fn finish(self) -> Result<()> {
        let failed = |error| Error::io(&self.name, error);
        let layer = self.writer.into_inner().map_err(|error| failed(error.into_error()))?;
        match layer.end().map_err(failed)? {
            Sink::File(file) => file.commit(),
            Sink::Stdout(mut stdout) => stdout.flush().map_err(failed),
        }
    }
}
