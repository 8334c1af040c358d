//! Telling text from other data.

use super::detect::{SAMPLE, is_odd, is_wide};
use super::{Encoding, changes};

/// Whether `bytes` are not text in any encoding.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    is_binary_in(bytes, None)
}

/// Whether `bytes`, said to be in `given`, are not text.
pub(in crate::corpus) fn is_binary_in(bytes: &[u8], given: Option<Encoding>) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let is_invalid = || str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    let is_odd_if_narrow = match memchr::memchr(0, bytes) {
        None => is_invalid() && count_controls(sample) > 1 + sample.len() / 20,
        Some(nul) => !is_text_with_nuls(bytes, is_invalid()) && !turns_wide(bytes, nul),
    };
    is_odd_if_narrow && !is_wide(bytes, given)
}

/// Whether `bytes` hold no control characters but NULs and those of text.
pub(in crate::corpus) fn is_printable(bytes: &[u8]) -> bool {
    count_controls(bytes) <= bytes.len() / 100
}

/// NULs are not counted.
fn count_controls(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte != 0 && byte.is_ascii() && is_odd(byte.into())).count()
}

/// A crash or a rotation leaves a run of NULs in a log, and some programs end each line with one.
/// Strings with NULs between them have more runs than lines, and other data has control bytes.
fn is_text_with_nuls(bytes: &[u8], is_invalid: bool) -> bool {
    /// In fewer bytes than this, controls may be missing by chance.
    const TELLING: usize = 200;
    let nuls = memchr::memchr_iter(0, bytes).count();
    let others = bytes.len() - nuls;
    if others == 0 || (is_invalid && others < TELLING) || count_controls(bytes) > others / 100 {
        return false;
    }
    let later_runs = bytes.iter().zip(&bytes[1..]).filter(|&(&a, &b)| a != 0 && b == 0).count();
    let runs = later_runs + usize::from(bytes[0] == 0);
    let [newlines, returns] = [b'\n', b'\r'].map(|end| memchr::memchr_iter(end, bytes).count());
    runs <= newlines.max(returns) + usize::from(nuls >= 4 * runs)
}

/// Whether text that has no NUL before `nul` goes on in UTF-16.
fn turns_wide(bytes: &[u8], nul: usize) -> bool {
    let near = &bytes[..bytes.len().min(nul + SAMPLE)];
    changes::into_wide(near).is_some_and(|(start, _)| !is_binary(&bytes[..start]))
}
