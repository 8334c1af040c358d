//! The syntax of JSON, as far as finding the bounds of values needs it.
//!
//! A parser that builds values would not tell where they are stored, which `dedup` must know, and
//! would refuse the `NaN` and `Infinity` that Python writes.

use std::ops::Range;

use super::window::Fault;

/// A name, without its quotes, and the bounds of its value.
pub(super) type Member = (Range<usize>, Range<usize>);

/// A place in some JSON.
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at }
    }

    /// Moves to the next byte that is no white space, and gives it.
    #[inline]
    fn peek(&mut self) -> Result<u8, Fault> {
        loop {
            match *self.bytes.get(self.at).ok_or(Fault::Unfinished)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                byte => return Ok(byte),
            }
        }
    }

    /// Moves past `byte` if it is next.
    #[inline]
    fn takes(&mut self, byte: u8) -> Result<bool, Fault> {
        let is_next = self.peek()? == byte;
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    #[inline]
    fn expect(&mut self, byte: u8, cause: &'static str) -> Result<(), Fault> {
        if self.takes(byte)? { Ok(()) } else { Err(Fault::At(self.at, cause)) }
    }

    /// Moves past the rest of a string. Its escapes are checked only if it is decoded.
    fn string(&mut self) -> Result<Range<usize>, Fault> {
        let start = self.at;
        loop {
            let found = memchr::memchr3(b'"', b'\n', b'\r', &self.bytes[self.at..]);
            let end = self.at + found.ok_or(Fault::Unfinished)?;
            if self.bytes[end] != b'"' {
                return Err(Fault::At(end, "the line ends inside a string"));
            }
            let slashes = self.bytes[start..end].iter().rev().take_while(|&&byte| byte == b'\\');
            self.at = end + 1;
            if slashes.count() % 2 == 0 {
                return Ok(start..end);
            }
        }
    }

    fn name(&mut self) -> Result<Range<usize>, Fault> {
        self.expect(b'"', "expected a name in double quotes")?;
        let name = self.string()?;
        self.expect(b':', "expected `:`").map(|()| name)
    }

    fn scalar(&mut self) -> Result<(), Fault> {
        let rest = &self.bytes[self.at..];
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let word = &rest[..rest.iter().position(|byte| !is_part(byte)).ok_or(Fault::Unfinished)?];
        let is_valid = match word.strip_prefix(b"-").unwrap_or(word) {
            b"NaN" | b"Infinity" => true,
            digits @ [b'0'..=b'9', ..] => {
                digits.iter().all(u8::is_ascii_digit)
                    || str::from_utf8(digits).is_ok_and(|number| number.parse::<f64>().is_ok())
            }
            _ => matches!(word, b"true" | b"false" | b"null"),
        };
        if !is_valid {
            return Err(Fault::At(self.at, "expected a value"));
        }
        self.at += word.len();
        Ok(())
    }

    /// Moves past the comma before the next item of a list, or else past the list's `end`.
    #[inline]
    fn goes_on(&mut self, end: u8) -> Result<bool, Fault> {
        if self.takes(b',')? {
            return Ok(true);
        }
        let cause = if end == b'}' { "expected `,` or `}`" } else { "expected `,` or `]`" };
        self.expect(end, cause).map(|()| false)
    }

    /// Moves past a value of any depth, without recursion.
    pub(super) fn value(&mut self) -> Result<Range<usize>, Fault> {
        self.peek()?;
        let (start, mut ends) = (self.at, Vec::new());
        loop {
            match self.peek()? {
                opening @ (b'{' | b'[') => {
                    let end = if opening == b'{' { b'}' } else { b']' };
                    self.at += 1;
                    if !self.takes(end)? {
                        ends.push(end);
                        if end == b'}' {
                            self.name()?;
                        }
                        continue;
                    }
                }
                b'"' => {
                    self.at += 1;
                    self.string()?;
                }
                _ => self.scalar()?,
            }
            loop {
                let Some(&end) = ends.last() else { return Ok(start..self.at) };
                if self.goes_on(end)? {
                    if end == b'}' {
                        self.name()?;
                    }
                    break;
                }
                ends.pop();
            }
        }
    }

    /// Moves past the object or array that starts here, and lists its members. Those of an array
    /// have empty names.
    pub(super) fn members(&mut self, members: &mut Vec<Member>) -> Result<(), Fault> {
        let end = if self.peek()? == b'{' { b'}' } else { b']' };
        self.at += 1;
        members.clear();
        let mut goes_on = !self.takes(end)?;
        while goes_on {
            let name = if end == b'}' { self.name()? } else { 0..0 };
            members.push((name, self.value()?));
            goes_on = self.goes_on(end)?;
        }
        Ok(())
    }
}
