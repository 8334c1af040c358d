//! Finding the encodings of an input, and following them through it.

use std::collections::VecDeque;

use super::transcoder::{Transcoded, Transcoder};
use super::{Encoding, changes, detect};
use crate::numbers::{counted, grouped};

/// Turns an input into UTF-8, byte order marks included. Bytes are first surveyed, all at once or
/// a large part at a time, and then decoded in steps of any size.
pub(in crate::corpus) struct Decoder {
    given: Option<Encoding>,
    /// The UTF-16 or UTF-32 that holds where the survey has got to, and where it began.
    wide: Option<(Encoding, u64)>,
    /// The encoding of all that is not wide; `None` while that is only ASCII.
    narrow: Option<Encoding>,
    /// The last encoding that the survey has planned for.
    planned: Option<Encoding>,
    /// Where other encodings start.
    upcoming: VecDeque<(u64, Encoding)>,
    /// How many bytes have been decoded.
    position: u64,
    transcoder: Transcoder,
    found: Found,
}

/// How an input was decoded.
#[derive(Clone, Debug, Default)]
pub(in crate::corpus) struct Found {
    /// The first encoding that is not UTF-8.
    pub(in crate::corpus) encoding: Option<Encoding>,
    /// What was guessed.
    guess: Option<String>,
    /// An encoding in which some bytes were not valid.
    lossy: Option<Encoding>,
    /// Where the encoding first changes, and how often it does.
    changes: Option<(u64, usize)>,
}

impl Found {
    /// Whether encoding the text again would not give back the bytes.
    pub(in crate::corpus) fn is_lossy(&self) -> bool {
        self.lossy.is_some() || self.changes.is_some()
    }

    /// What the user should know.
    pub(in crate::corpus) fn note(&self) -> Option<String> {
        let lossy = self.lossy.map(|encoding| {
            format!(
                "read as {}, but some bytes are not valid in it and became U+FFFD; \
                 name another with --encoding",
                encoding.name()
            )
        });
        let changes = self.changes.map(|(first, count)| {
            format!(
                "the encoding changes {}, first at byte {}, and each part is read in its own",
                if count == 1 { "once".to_owned() } else { counted(count, "time") },
                grouped(first)
            )
        });
        let notes = Vec::from_iter(changes.into_iter().chain(lossy.or(self.guess.clone())));
        (!notes.is_empty()).then(|| notes.join("; "))
    }
}

impl Decoder {
    /// A byte order mark wins over `given`; with neither, the encoding is detected.
    pub(in crate::corpus) fn new(given: Option<Encoding>) -> Self {
        Self {
            given,
            wide: None,
            narrow: None,
            planned: None,
            upcoming: VecDeque::new(),
            position: 0,
            transcoder: Transcoder::new(Encoding::UTF8),
            found: Found::default(),
        }
    }

    /// Looks at the bytes that come next, and returns how many of them may be decoded now. Just so
    /// many are to be, before the next survey.
    pub(in crate::corpus) fn survey(&mut self, bytes: &[u8], is_last: bool) -> usize {
        let usable = bytes.len().saturating_sub(if is_last { 0 } else { changes::LOOKAHEAD });
        if self.planned.is_none() {
            self.begin(bytes, is_last);
        }
        let mut at = 0;
        loop {
            let (rest, position) = (&bytes[at..], self.position + at as u64);
            let change = match self.wide {
                _ if self.given.is_some() => None,
                Some((order, start)) => {
                    changes::out_of_wide(rest, (position - start) as usize % 2, order, is_last)
                }
                None => changes::into_wide(rest).map(|(length, order)| (length, Some(order))),
            };
            let encoding = match (self.wide, change) {
                (Some((wide, _)), _) => wide,
                (None, Some((length, _))) => self.narrow_encoding(&rest[..length]),
                (None, None) if is_last => self.narrow_encoding(rest),
                (None, None) => self.narrow_encoding(detect::without_cut_character(rest)),
            };
            self.plan(position, encoding);
            let Some((length, next)) = change.filter(|(length, _)| at + length <= usable) else {
                return usable;
            };
            at += length;
            self.wide = next.map(|order| (order, position + length as u64));
            self.found.changes.get_or_insert((position + length as u64, 0)).1 += 1;
        }
    }

    fn begin(&mut self, bytes: &[u8], is_last: bool) {
        let marked = detect::mark(bytes).map(|(found, _)| found);
        match marked.or(self.given) {
            Some(stated) if stated.is_wide() => self.wide = Some((stated, 0)),
            Some(stated) => {
                self.narrow = Some(stated);
                if marked.is_some() && self.given.is_none() {
                    let end = changes::into_wide(bytes).map_or(bytes.len(), |(end, _)| end);
                    self.found.guess = detect::note_on_strays(&bytes[..end], is_last);
                }
            }
            None => {
                let unmarked = detect::unmarked_start(bytes, is_last);
                self.wide = unmarked.map(|order| (order, 0));
                self.found.guess = unmarked.map(detect::note_on_guess);
            }
        }
    }

    fn narrow_encoding(&mut self, bytes: &[u8]) -> Encoding {
        if let Some(chosen) = self.narrow.filter(|_| self.position > 0 && self.given.is_none()) {
            self.found.guess =
                detect::note_on_late_doubt(bytes, chosen).or(self.found.guess.take());
        } else if self.narrow.is_none()
            && let Some((encoding, note)) = detect::guess(bytes)
        {
            self.narrow = Some(encoding);
            self.found.guess = note.or(self.found.guess.take());
        }
        self.narrow.unwrap_or(Encoding::UTF8)
    }

    fn plan(&mut self, position: u64, encoding: Encoding) {
        match self.planned.replace(encoding) {
            None => self.transcoder = Transcoder::new(encoding),
            Some(last) if last != encoding => self.upcoming.push_back((position, encoding)),
            Some(_) => {}
        }
        self.found.encoding =
            self.found.encoding.or((encoding != Encoding::UTF8).then_some(encoding));
    }

    /// The encoding of the bytes that come next.
    pub(super) fn encoding(&self) -> Encoding {
        self.transcoder.encoding
    }

    /// Whether all that has been surveyed is UTF-8.
    pub(super) fn is_all_utf8(&self) -> bool {
        self.found.encoding.is_none()
    }

    /// Decodes `bytes`, up to where another encoding starts. If one does, returns those after that.
    pub(in crate::corpus) fn decode<'a>(
        &mut self,
        bytes: &'a [u8],
        is_last: bool,
        to: &mut Transcoded,
    ) -> Option<&'a [u8]> {
        let end = self.position + bytes.len() as u64;
        let next = self.upcoming.front().copied().filter(|&(start, _)| start <= end);
        let (now, later) =
            bytes.split_at((next.map_or(end, |next| next.0) - self.position) as usize);
        self.transcoder.feed(now, is_last || next.is_some(), to);
        self.position += now.len() as u64;
        if self.transcoder.is_lossy {
            self.found.lossy.get_or_insert(self.transcoder.encoding);
        }
        self.transcoder = Transcoder::new(next?.1);
        self.upcoming.pop_front();
        Some(later)
    }

    pub(in crate::corpus) fn found(&self) -> &Found {
        &self.found
    }
}
