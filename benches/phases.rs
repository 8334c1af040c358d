//! How long each phase of a build takes, and for how much of that only one thread has work.

mod support;

use std::time::Duration;

use sufflex::{Corpus, Index, IndexOptions, Step};
use support::{corpus, row, table};

const TEXTS: [&str; 6] = ["dna", "english", "proteins", "sources", "xml", "strains"];

/// The steps of a build on two threads. A thread that the system holds up leaves the other alone,
/// so each step has the least of its times in several runs.
fn steps_of(name: &str) -> Vec<Step> {
    let text = Corpus::from_bytes([std::fs::read(corpus(name)).expect("a readable corpus")]);
    let run = |_| {
        let index = Index::build(&text, &IndexOptions::default().threads(2));
        let steps = sufflex::take_steps();
        assert_eq!(index.expect("the build succeeds").suffix_count(), text.document_text(0).len());
        steps
    };
    let least = |mut steps: Vec<Step>, again: Vec<Step>| {
        assert!(steps.iter().map(|step| step.name).eq(again.iter().map(|step| step.name)));
        for (step, again) in steps.iter_mut().zip(again) {
            (step.time, step.alone) = (step.time.min(again.time), step.alone.min(again.alone));
        }
        steps
    };
    (0..support::runs()).map(run).reduce(least).expect("at least one run")
}

/// The seconds of the steps with a name, or of all; and those of them with one thread.
fn seconds(steps: &[Step], name: Option<&str>) -> (f64, f64) {
    let wanted = steps.iter().filter(|step| name.is_none_or(|name| step.name == name));
    let sum = |part: fn(&Step) -> Duration| wanted.clone().map(part).sum::<Duration>();
    (sum(|step| step.time).as_secs_f64(), sum(|step| step.alone).as_secs_f64())
}

fn main() {
    let texts = TEXTS.map(steps_of);
    let all = texts.concat();
    let mut names = Vec::new();
    for step in &all {
        if !names.contains(&Some(step.name)) {
            names.push(Some(step.name));
        }
    }
    let columns = [&["Phase", "Share of the time, %", "Alone, %"], &TEXTS[..]].concat();
    table("The time in which one of two threads has work, in all and on each text", &columns);
    let percent = |(whole, part): (f64, f64)| {
        if whole > 0.0 { format!("{:.1}", 100.0 * part / whole) } else { String::new() }
    };
    for name in names.into_iter().chain([None]) {
        let share = (seconds(&all, None).0, seconds(&all, name).0);
        let mut cells = vec![name.unwrap_or("all").to_owned(), percent(share)];
        cells.extend([&all].into_iter().chain(&texts).map(|steps| percent(seconds(steps, name))));
        row(&cells);
    }
    // Amdahl's law, with all the time alone taken to be work that cannot be shared.
    let (time, alone) = seconds(&all, None);
    let work = 2.0 * time - alone;
    let sixteen = alone + (work - alone) / 16.0;
    println!("\nAt that share, 16 cores are {:.1} times one core.", work / sixteen);
}
