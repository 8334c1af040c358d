//! Arrays of text positions, in four or five bytes each.

use bytemuck::{Pod, Zeroable};

use super::{Array, Position, prefetch, prefetch_far};

/// A position below 2^40, little-endian.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct WidePosition([u8; 5]);

impl WidePosition {
    #[inline]
    pub(crate) fn new(position: usize) -> Self {
        let [a, b, c, d, e, ..] = (position as u64).to_le_bytes();
        Self([a, b, c, d, e])
    }

    #[inline]
    pub(crate) fn get(self) -> usize {
        let [a, b, c, d, e] = self.0;
        u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]) as usize
    }
}

/// Positions or lengths, as wide as the text needs.
#[derive(Clone, Debug)]
pub(crate) enum Positions {
    Narrow(Array<u32>),
    Wide(Array<WidePosition>),
}

impl Positions {
    /// Takes over `values`, but for the first `skipped`.
    pub(crate) fn new<P: Position>(values: Vec<P>, skipped: usize) -> Self {
        match bytemuck::try_cast_vec::<P, u32>(values) {
            Ok(narrow) => Self::Narrow(Array::from(narrow).skip(skipped)),
            Err((_, wide)) => {
                let mut packed = super::with_capacity(wide.len() - skipped);
                packed.extend(wide[skipped..].iter().map(|value| WidePosition::new(value.get())));
                Self::Wide(packed.into())
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Narrow(values) => values.len(),
            Self::Wide(values) => values.len(),
        }
    }

    /// The value at `index`, or 0 past the end, which only a damaged saved index can ask for.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> usize {
        match self {
            Self::Narrow(values) => values.get(index).map_or(0, |&value| value as usize),
            Self::Wide(values) => values.get(index).map_or(0, |value| value.get()),
        }
    }

    #[inline]
    pub(crate) fn prefetch(&self, index: usize) {
        match self {
            Self::Narrow(values) => prefetch(values, index),
            Self::Wide(values) => prefetch(values, index),
        }
    }

    #[inline]
    pub(crate) fn prefetch_far(&self, index: usize) {
        match self {
            Self::Narrow(values) => prefetch_far(values, index),
            Self::Wide(values) => prefetch_far(values, index),
        }
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Narrow(values) => bytemuck::cast_slice(values),
            Self::Wide(values) => bytemuck::cast_slice(values),
        }
    }
}

impl From<Vec<u32>> for Positions {
    fn from(values: Vec<u32>) -> Self {
        Self::Narrow(values.into())
    }
}
