//! Numbers as they stand in sentences.

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(value: impl Whole) -> String {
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
pub(crate) fn counted(count: impl Whole, noun: &str) -> String {
    let figure = grouped(count);
    format!("{figure} {noun}{}", if figure == "1" { "" } else { "s" })
}

/// The types that counts have.
pub(crate) trait Whole: std::fmt::Display {}

impl Whole for u64 {}
impl Whole for usize {}
