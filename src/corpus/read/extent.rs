//! How much some inputs hold, before they are read.

use super::{Item, ReadOptions, Reader, Role, Source};
use crate::Result;

/// Text is usually packed to a quarter, and hardly ever to less than this part.
const USUAL_PACKING: u64 = 4;
const TIGHT_PACKING: u64 = 30;
/// A smaller file of a folder is not opened to see whether it is packed.
const SMALL_FILE: u64 = 1 << 16;

/// Guesses at the bytes of some inputs. A pipe counts for nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) likely: u64,
    pub(crate) most: u64,
    /// Whether one is a saved index.
    pub(crate) has_saved: bool,
}

impl Extent {
    pub(crate) fn of(sources: &[Source], options: &ReadOptions) -> Result<Self> {
        let (mut reader, mut extent) = (Reader::new(options), Self::default());
        for item in reader.plan(sources)?.iter().flatten() {
            let path = match item {
                Item::File(path, _) => Some(path),
                Item::Stdin => options.stdin_copy.as_ref(),
                Item::Literal(..) => None,
            };
            let stored = path.and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
            let size = match item {
                Item::File(_, Role::Found) if stored < SMALL_FILE => Some(stored),
                _ => item.size(options),
            };
            extent.likely += size.unwrap_or(stored.saturating_mul(USUAL_PACKING));
            extent.most += size.unwrap_or(stored.saturating_mul(TIGHT_PACKING));
            extent.has_saved |=
                matches!(item, Item::File(path, Role::Named) if reader.is_saved(path));
        }
        Ok(extent)
    }
}
