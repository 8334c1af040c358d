//! The duplicated code in some folders, as JSON.
//!
//! `cargo run --example clones -- corpora/shop`

use sufflex::{DupsOptions, Likeness, ReadOptions, Source};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sources: Vec<Source> = std::env::args_os().skip(1).map(Source::from_argument).collect();
    let options = DupsOptions::default().likeness(Likeness::Renamed);
    let found = sufflex::dups(&sources, &ReadOptions::default(), &options)?;
    found.unreadable.iter().for_each(|error| eprintln!("{error}"));
    println!("{}", serde_json::to_string_pretty(&found)?);
    Ok(())
}
