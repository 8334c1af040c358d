//! What a stream may pass through on its way to a parser.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

use super::stream::CHUNK;
use crate::corpus::encoding::{Decoder, Transcoded};

const ESCAPE: u8 = 0x1B;

/// Reads any encoding as UTF-8, and cleans nothing.
pub(super) struct Decoding<R> {
    stored: R,
    decoder: Rc<RefCell<Decoder>>,
    /// What the decoder has yet to see, or has only looked ahead at.
    waiting: Vec<u8>,
    decoded: Transcoded,
    /// How much of `decoded` has been given out.
    used: usize,
    has_ended: bool,
}

impl<R> Decoding<R> {
    pub(super) fn new(stored: R, decoder: Rc<RefCell<Decoder>>) -> Self {
        let (waiting, decoded) = Default::default();
        Self { stored, decoder, waiting, decoded, used: 0, has_ended: false }
    }
}

impl<R: Read> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.used == self.decoded.text.len() && !self.has_ended {
            self.decoded.text.clear();
            self.used = 0;
            self.has_ended =
                self.stored.by_ref().take(CHUNK as u64).read_to_end(&mut self.waiting)? < CHUNK;
            let mut decoder = self.decoder.borrow_mut();
            let usable = decoder.survey(&self.waiting, self.has_ended);
            let mut rest = Some(&self.waiting[..usable]);
            while let Some(bytes) = rest {
                rest = decoder.decode(bytes, self.has_ended, &mut self.decoded);
            }
            self.waiting.drain(..usable);
        }
        (&self.decoded.text[self.used..]).read(buffer).inspect(|count| self.used += count)
    }
}

/// Drops the codes with which `grep` and others colour text for a terminal.
pub(super) struct Uncoloured<R> {
    coloured: R,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Text,
    AfterEscape,
    InCode,
}

impl State {
    /// Keeps at the start of `bytes` those that are text, and returns how many they are.
    fn filter(&mut self, bytes: &mut [u8]) -> usize {
        if *self == Self::Text && memchr::memchr(ESCAPE, bytes).is_none() {
            return bytes.len();
        }
        let mut kept = 0;
        for at in 0..bytes.len() {
            let (next, is_text) = match (*self, bytes[at]) {
                (_, ESCAPE) => (Self::AfterEscape, false),
                (Self::AfterEscape, b'[' | b'(') | (Self::InCode, b' '..=b'?') => {
                    (Self::InCode, false)
                }
                (Self::InCode, b'@'..=b'~') => (Self::Text, false),
                _ => (Self::Text, true),
            };
            (*self, bytes[kept]) = (next, bytes[at]);
            kept += usize::from(is_text);
        }
        kept
    }
}

impl<R> Uncoloured<R> {
    pub(super) fn new(coloured: R) -> Self {
        Self { coloured, state: State::Text }
    }
}

impl<R: Read> Read for Uncoloured<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.coloured.read(buffer)?;
            let kept = self.state.filter(&mut buffer[..count]);
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

pub(super) fn without_colours(bytes: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memchr(ESCAPE, bytes).is_none() {
        return bytes.into();
    }
    let (mut plain, mut state) = (bytes.to_vec(), State::Text);
    let kept = state.filter(&mut plain);
    plain.truncate(kept);
    plain.into()
}
