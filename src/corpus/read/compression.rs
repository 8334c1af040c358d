//! Compressed streams, known by their first bytes.

use std::io::{self, BufRead, Read};

/// A way that an input may be compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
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

    /// Reads one member. That of xz takes in all that follow it.
    fn member(self, packed: Packed<'_>) -> io::Result<Member<'_>> {
        Ok(match self {
            Self::Gzip | Self::Bgzf => {
                Member::Gzip(Box::new(flate2::bufread::GzDecoder::new(packed)))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
                decoder.window_log_max(WINDOW_LOG)?;
                Member::Zstd(decoder)
            }
            Self::Xz => {
                let limit = 1 << (WINDOW_LOG - 10);
                Member::Xz(Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, limit)))
            }
            Self::Bzip2 => Member::Bzip2(bzip2::bufread::BzDecoder::new(packed)),
        })
    }

    /// Reads every member of a stream that starts in this way, and fails if the last is not whole.
    pub(super) fn decoder<'a>(self, packed: Box<dyn Read + 'a>) -> io::Result<impl Read + 'a> {
        let member = self.member(Packed { source: packed, buffer: Vec::new(), used: 0 })?;
        Ok(Members { member: Some(member), first: self, last: self, is_last_empty: true })
    }
}

enum Member<'a> {
    Gzip(Box<flate2::bufread::GzDecoder<Packed<'a>>>),
    Zstd(zstd::Decoder<'static, Packed<'a>>),
    Xz(Box<lzma_rust2::XzReader<Packed<'a>>>),
    Bzip2(bzip2::bufread::BzDecoder<Packed<'a>>),
}

impl<'a> Member<'a> {
    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
        }
    }

    fn into_rest(self) -> Packed<'a> {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
        }
    }
}

/// Compressed files that were joined. Tapes and some downloads pad them with zeros.
struct Members<'a> {
    member: Option<Member<'a>>,
    first: Compression,
    last: Compression,
    is_last_empty: bool,
}

impl Members<'_> {
    fn advance(&mut self) -> io::Result<()> {
        let Some(mut rest) = self.member.take().map(Member::into_rest) else { return Ok(()) };
        while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            rest.consume(zeros);
        }
        let head = rest.peek()?;
        if head.is_empty() {
            // BGZF that is cut between two blocks is still valid gzip, but lacks its empty last one.
            return match [self.first, self.last] == [Compression::Bgzf; 2] && !self.is_last_empty {
                true => Err(io::Error::new(io::ErrorKind::UnexpectedEof, "no BGZF end marker")),
                false => Ok(()),
            };
        }
        let other = || io::Error::new(io::ErrorKind::InvalidData, "other data follows it");
        (self.last, self.is_last_empty) = (Compression::of(head).ok_or_else(other)?, true);
        self.member = Some(self.last.member(rest)?);
        Ok(())
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            match member.reader().read(buffer)? {
                0 => self.advance()?,
                count => {
                    self.is_last_empty = false;
                    return Ok(count);
                }
            }
        }
        Ok(0)
    }
}

/// A buffered reader that can show the whole signature of the next member.
struct Packed<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    used: usize,
}

impl Packed<'_> {
    fn peek(&mut self) -> io::Result<&[u8]> {
        const LONGEST_SIGNATURE: usize = 16;
        if self.buffer.len() - self.used < LONGEST_SIGNATURE {
            self.buffer.drain(..std::mem::take(&mut self.used));
            self.source.by_ref().take(1 << 16).read_to_end(&mut self.buffer)?;
        }
        Ok(&self.buffer[self.used..])
    }
}

impl BufRead for Packed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used < self.buffer.len() { Ok(&self.buffer[self.used..]) } else { self.peek() }
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}
