//! The words that follow a phrase, with their counts.
//!
//! `cargo run --example next_word -- corpora/prose.txt "of the"`

use sufflex::{Corpus, FollowingOptions, Index, IndexOptions, ReadOptions, Source, Unit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, phrase] = &arguments[..] else { return Err("give a path and a phrase".into()) };
    let (corpus, _) = Corpus::read(&[Source::from_argument(path)], &ReadOptions::default())?;
    let index = Index::build(&corpus, &IndexOptions::default().unit(Unit::Word).ignore_case(true))?;
    for next in index.following(phrase, &FollowingOptions::default().limit(10))? {
        println!("{:6} {}", next.count, String::from_utf8_lossy(&corpus.excerpt(next.example)));
    }
    Ok(())
}
