//! Numbers as text, for programs and for people.

#[inline]
pub(super) fn write_integer(value: impl itoa::Integer, line: &mut Vec<u8>) {
    line.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

pub(super) fn write_decimal(value: f64, line: &mut Vec<u8>) {
    let text = format!("{value:.3}");
    line.extend_from_slice(text.trim_end_matches('0').trim_end_matches('.').as_bytes());
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(value: u64) -> String {
    let digits = value.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row` or `1,200 rows`, for a noun whose plural ends in `s`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}
