//! A shared read-only array, on the heap or in a mapped file.
#![allow(unsafe_code)]

use std::any::Any;
use std::fmt;
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;

/// A slice that keeps its owner alive. Cloning it copies no elements.
#[derive(Clone)]
pub(crate) struct Array<T> {
    elements: NonNull<[T]>,
    _owner: Arc<dyn Any + Send + Sync>,
}

// SAFETY: the elements are only ever read, and their owner is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T: Pod> Array<T> {
    /// The given bytes of a mapped file, or `None` if they lie outside it or do not form whole,
    /// aligned elements.
    pub(crate) fn mapped(map: &Arc<Mmap>, bytes: Range<usize>) -> Option<Self> {
        let elements: &[T] = bytemuck::try_cast_slice(map.get(bytes)?).ok()?;
        Some(Self { elements: NonNull::from(elements), _owner: map.clone() })
    }
}

impl<T> Array<T> {
    /// All but the first `count` elements.
    pub(crate) fn skip(self, count: usize) -> Self {
        Self { elements: NonNull::from(&self[count..]), _owner: self._owner }
    }
}

impl<T: Send + Sync + 'static> From<Vec<T>> for Array<T> {
    fn from(elements: Vec<T>) -> Self {
        let owner = Arc::new(elements);
        Self { elements: NonNull::from(owner.as_slice()), _owner: owner }
    }
}

impl<T: Send + Sync + 'static> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the owner lives as long as `self`, and never moves or changes the elements.
        unsafe { self.elements.as_ref() }
    }
}

impl<T> fmt::Debug for Array<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Array({} elements)", self.len())
    }
}
