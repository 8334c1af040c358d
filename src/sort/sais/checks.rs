//! What holds after each phase, for debug builds. In a long text they look only here and there.

use crate::sort::text::Text;
use crate::storage::{Bits, Position, Symbol};

/// Up to about a thousand of `0..length`.
fn probes(length: usize) -> impl Iterator<Item = usize> {
    (0..length).step_by(length / 1024 + 1)
}

/// Whether neighbouring `suffixes` are in order, as far as their first symbols tell.
pub(super) fn rise<S: Symbol, P: Position>(text: Text<S, P>, suffixes: &[P]) -> bool {
    let start = |slot: usize| {
        let symbols = text.symbols[suffixes[slot].get()..].iter().take(16);
        symbols.take_while(|&&symbol| !text.separated || symbol != S::ZERO)
    };
    probes(suffixes.len()).skip(1).all(|slot| start(slot - 1).le(start(slot)))
}

pub(super) fn are_sorted_lms<S: Symbol, P: Position>(
    text: Text<S, P>,
    lms: &Bits,
    sorted: &[P],
) -> bool {
    probes(sorted.len()).all(|slot| lms.contains(sorted[slot].get())) && rise(text, sorted)
}

/// Whether each entry is in its own bucket, with no empty slot after it there.
pub(super) fn are_at_bucket_ends<S: Symbol, P: Position>(text: Text<S, P>, slots: &[P]) -> bool {
    probes(slots.len()).filter(|&slot| slots[slot] != P::ZERO).all(|slot| {
        let bucket = text.bucket(text.symbols[slots[slot].get()].get());
        bucket.contains(&slot) && (slot + 1 == bucket.end || slots[slot + 1] != P::ZERO)
    })
}

/// Whether each bucket has L-type suffixes of its symbol up to `l_ends`, and none from there.
pub(super) fn hold_l_types<S: Symbol, P: Position>(
    text: Text<S, P>,
    s_types: &Bits,
    l_ends: &[P],
    slots: &[P],
    mark: usize,
) -> bool {
    probes(slots.len()).all(|slot| {
        let symbol = text.bucket_starts[1..].partition_point(|end| end.get() <= slot);
        let suffix = slots[slot].get() & !mark;
        match slot < l_ends[symbol].get() {
            true => text.symbols[suffix].get() == symbol && !s_types.contains(suffix),
            false => suffix == 0 || s_types.contains(suffix),
        }
    })
}
