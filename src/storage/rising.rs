//! A stack of rising numbers that stays small on periodic text, where it is as deep as the text
//! is long, but rises in even steps.

/// Between this many and twice as many of the top numbers are kept as they are.
const PLAIN: usize = if cfg!(test) { 2 } else { 1 << 12 };

#[derive(Default)]
pub(crate) struct RisingStack {
    /// Empty only if the whole stack is.
    top: Vec<usize>,
    below: Vec<Steps>,
}

/// `count` numbers that are `size` apart.
struct Steps {
    last: usize,
    size: u32,
    count: u32,
}

impl RisingStack {
    /// Adds a number that is greater than the last.
    #[inline]
    pub(crate) fn push(&mut self, number: usize) {
        if self.top.len() == 2 * PLAIN {
            self.fold();
        }
        self.top.push(number);
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<usize> {
        self.top.last().copied()
    }

    #[inline]
    pub(crate) fn pop_if(&mut self, test: impl FnOnce(usize) -> bool) -> Option<usize> {
        let popped = self.top.pop_if(|last| test(*last))?;
        if self.top.is_empty() && !self.below.is_empty() {
            self.unfold();
        }
        Some(popped)
    }

    pub(crate) fn clear(&mut self) {
        self.top.clear();
        self.below.clear();
    }

    #[cold]
    fn fold(&mut self) {
        for number in self.top.drain(..PLAIN) {
            if let Some(steps) = self.below.last_mut()
                && let Ok(size) = u32::try_from(number - steps.last)
                && (steps.count == 1 || steps.size == size)
                && steps.count < u32::MAX
            {
                *steps = Steps { last: number, size, count: steps.count + 1 };
            } else {
                self.below.push(Steps { last: number, size: 0, count: 1 });
            }
        }
    }

    #[cold]
    fn unfold(&mut self) {
        while self.top.len() < PLAIN
            && let Some(Steps { last, size, count }) = self.below.pop()
        {
            self.top.push(last);
            if count > 1 {
                self.below.push(Steps { last: last - size as usize, size, count: count - 1 });
            }
        }
        self.top.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_behaves_as_a_vector_and_folds_even_steps() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut stack, mut plain) = (RisingStack::default(), Vec::new());
        for _ in 0..2000 {
            let step = [1, 2, 1 << 20][random.usize(..3)];
            for _ in 0..random.usize(..12) {
                plain.push(plain.last().unwrap_or(&0) + step);
                stack.push(plain[plain.len() - 1]);
            }
            (0..random.usize(..12)).for_each(|_| assert_eq!(stack.pop_if(|_| true), plain.pop()));
            assert_eq!((stack.pop_if(|_| false), stack.last()), (None, plain.last().copied()));
        }
        stack.clear();
        (0..1000).for_each(|number| stack.push(7 * number));
        assert_eq!(stack.below.len(), 1);
    }
}
