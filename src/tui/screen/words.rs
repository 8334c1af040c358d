//! Numbers as they stand in the explorer's sentences.

use crate::numbers::{counted, grouped};

/// Such as `1,200`.
pub(crate) fn figure(value: usize) -> String {
    grouped(value)
}

/// Such as `twice` or `1,200 times`.
pub(crate) fn times(count: usize) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => counted(count, "time"),
    }
}

/// Such as `0.4%` or `37%`. Only none is `0%`, and only all is `100%`.
pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        ..=0.0 => "0%".into(),
        ..0.1 => "<0.1%".into(),
        value @ ..9.95 => format!("{value:.1}%"),
        value @ ..100.0 => format!("{:.0}%", value.min(99.0)),
        _ => "100%".into(),
    }
}
