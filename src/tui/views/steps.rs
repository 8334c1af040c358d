//! How keys step through a setting's values.

use super::Effect;

/// The round number next above or below `value`: every one to 10, and then ever wider apart.
pub(super) fn round_step(value: usize, direction: isize) -> usize {
    let decades = (0..12).flat_map(|power| {
        [10, 12, 15, 20, 25, 30, 40, 50, 75]
            .map(|step: usize| step.saturating_mul(10usize.saturating_pow(power)))
    });
    let mut ladder = (1..10).chain(decades);
    let next = if direction > 0 {
        ladder.find(|&step| step > value)
    } else {
        ladder.rfind(|&step| step < value)
    };
    next.unwrap_or(value)
}

/// The one of `choices` that follows `current`, and the first after the last.
pub(super) fn next_of<T: Copy + PartialEq>(choices: &[T], current: T) -> T {
    let place = choices.iter().position(|&choice| choice == current).unwrap_or(0);
    choices[(place + 1) % choices.len()]
}

pub(super) fn only_one_unit() -> Effect {
    Effect::remark("A sequence has no unit but its residues")
}

pub(super) fn no_parts() -> Effect {
    Effect::remark("Only text has sentences, lines and paragraphs to keep within")
}

pub(super) fn only_one_strand() -> Effect {
    Effect::remark("Only DNA and RNA have a second strand")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_step_between_round_numbers_and_stop_at_one() {
        assert_eq!([1, 9, 20, 21, 75].map(|value| round_step(value, 1)), [2, 10, 25, 25, 100]);
        assert_eq!([1, 10, 21, 100].map(|value| round_step(value, -1)), [1, 9, 20, 75]);
    }
}
