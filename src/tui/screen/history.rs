//! What was typed earlier, for the arrow keys to recall.

/// The latest entry is the last, and none is there twice.
pub(crate) struct History<T>(Vec<T>);

impl<T> Default for History<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone + PartialEq> History<T> {
    pub(crate) fn remember(&mut self, entry: &T) {
        if self.0.last() != Some(entry) {
            self.0.retain(|earlier| earlier != entry);
            self.0.push(entry.clone());
        }
    }

    /// The entry before or after `current`. One that is not among them comes after the latest.
    pub(crate) fn beside(&self, current: &T, direction: isize) -> Option<&T> {
        let place = self.0.iter().position(|entry| entry == current).unwrap_or(self.0.len());
        self.0.get(place.checked_add_signed(direction.signum())?)
    }

    pub(crate) fn latest_first(&self) -> impl Iterator<Item = &T> {
        self.0.iter().rev()
    }
}
