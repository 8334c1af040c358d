//! Notes on flags that were given, but have nothing to act on.

pub(super) fn notes(_: &clap::Command, _: &clap::ArgMatches) -> Vec<String> {
    Vec::new()
}
