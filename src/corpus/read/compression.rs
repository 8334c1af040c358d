//! Compressed streams, known by their first bytes.

use std::io::{self, BufReader, Read};

/// A way that an input may be compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    /// The blocked gzip of bioinformatics.
    Bgzf,
    Zstd,
    Xz,
    Bzip2,
}

/// The largest window that zstd or xz may ask for: 2 GiB, as `zstd --long=31` does.
const WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

impl Compression {
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', ..] => Some(Self::Bgzf),
            [0x1F, 0x8B] | [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which pzstd starts.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            // Text can start with these four, so a block or the stream's end has to follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => [b"1AY&SY", b"\x17rE8P\x90"]
                .iter()
                .any(|magic| magic.starts_with(&rest[..rest.len().min(magic.len())]))
                .then_some(Self::Bzip2),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip | Self::Bgzf => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    /// Reads every member of the stream, and fails if the last is not whole.
    pub(super) fn decoder<'a>(
        self,
        mut packed: Box<dyn Read + 'a>,
    ) -> io::Result<Box<dyn Read + 'a>> {
        if self == Self::Bgzf {
            packed = Box::new(Bgzf { packed, tail: Vec::new() });
        }
        let packed = BufReader::with_capacity(1 << 16, packed);
        Ok(match self {
            Self::Gzip | Self::Bgzf => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(WINDOW_LOG)?;
                Box::new(decoder)
            }
            Self::Xz => {
                Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, 1 << (WINDOW_LOG - 10)))
            }
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
        })
    }
}

/// BGZF that is cut between two blocks is still valid gzip, but lacks its empty last block.
struct Bgzf<R> {
    packed: R,
    tail: Vec<u8>,
}

/// The checksum and the length of an empty member.
const EMPTY_TRAILER: [u8; 8] = [0; 8];

impl<R: Read> Read for Bgzf<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.packed.read(buffer)?;
        self.tail.extend_from_slice(&buffer[count.saturating_sub(EMPTY_TRAILER.len())..count]);
        self.tail.drain(..self.tail.len().saturating_sub(EMPTY_TRAILER.len()));
        if count == 0 && !buffer.is_empty() && self.tail != EMPTY_TRAILER {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "no BGZF end marker"));
        }
        Ok(count)
    }
}
