//! Iterating over a result that makes each row when it is asked for.

use std::iter::FusedIterator;
use std::ops::Range;

/// A result, or a reference to one. Nothing outside the crate can name this.
pub trait Rows {
    type Row;

    fn row(&self, number: usize) -> Option<Self::Row>;
}

impl<R: Rows> Rows for &R {
    type Row = R::Row;

    fn row(&self, number: usize) -> Option<R::Row> {
        (*self).row(number)
    }
}

/// The rows of a result, such as [`Repeats`](crate::Repeats), from either end. It knows its length,
/// and skips rows without making them.
#[derive(Clone, Debug)]
pub struct Iter<R> {
    result: R,
    left: Range<usize>,
}

impl<R> Iter<R> {
    pub(crate) fn new(len: usize, result: R) -> Self {
        Self { result, left: 0..len }
    }
}

impl<R: Rows> Iterator for Iter<R> {
    type Item = R::Row;

    fn next(&mut self) -> Option<R::Row> {
        self.result.row(self.left.next()?)
    }

    fn nth(&mut self, skipped: usize) -> Option<R::Row> {
        self.result.row(self.left.nth(skipped)?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl<R: Rows> DoubleEndedIterator for Iter<R> {
    fn next_back(&mut self) -> Option<R::Row> {
        self.result.row(self.left.next_back()?)
    }
}

impl<R: Rows> ExactSizeIterator for Iter<R> {}

impl<R: Rows> FusedIterator for Iter<R> {}
