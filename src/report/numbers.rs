//! Numbers as text, for programs.

#[inline]
pub(super) fn write_integer(value: impl itoa::Integer, line: &mut Vec<u8>) {
    line.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

pub(super) fn write_decimal(value: f64, line: &mut Vec<u8>) {
    let text = format!("{value:.3}");
    line.extend_from_slice(text.trim_end_matches('0').trim_end_matches('.').as_bytes());
}
