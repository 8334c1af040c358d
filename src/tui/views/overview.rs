//! The corpus and its index in figures and charts.

use std::time::Duration;

use ratatui::layout::{Position, Rect};

use super::{Context, Effect, Tab, View};
use crate::query::Occurrence;
use crate::request::{Question, Session, StatsFlags, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, fold, take_bottom, take_left};
use crate::tui::screen::charts::{Bin, fitting_bins};
use crate::tui::screen::passage::heading;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, percent};
use crate::tui::system::task::{Answer, State};
use crate::{Index, Result};

const LABEL_WIDTH: usize = 12;

struct Facts {
    lines: Vec<(&'static str, String)>,
    /// Each LCP value and how often it occurs, with all the long ones under the least of them.
    lcp_counts: Vec<(usize, usize)>,
    longest: usize,
}

impl Facts {
    fn of(index: &Index, session: &Session) -> Result<Self> {
        let (statistics, times) = (index.statistics()?, session.times());
        let seconds = |time: Duration| match time.as_millis() {
            short @ ..1000 => format!("{short} ms"),
            _ => format!("{:.1} s", time.as_secs_f64()),
        };
        let size = |bytes: usize| crate::memory::format_size(bytes as u64);
        let distinct = usize::try_from(statistics.distinct_substrings);
        let mut lines = vec![
            ("Length", units(index, statistics.length)),
            ("Documents", figure(statistics.documents)),
            (
                "Alphabet",
                format!(
                    "{}, effectively {:.1}",
                    figure(statistics.alphabet_size),
                    statistics.effective_alphabet_size
                ),
            ),
            (
                "LCP",
                format!("longest {}, mean {:.1}", figure(statistics.max_lcp), statistics.mean_lcp),
            ),
            (
                "Substrings",
                distinct.map_or_else(|_| statistics.distinct_substrings.to_string(), figure)
                    + " different",
            ),
            (
                "Algorithm",
                format!("{}: {}", statistics.algorithm.name(), statistics.algorithm_reason),
            ),
        ];
        lines.push(("Read in", seconds(times.read)));
        if session.saved().is_none() {
            let (sort, lcp) = (seconds(index.sort_time()), seconds(index.lcp_time()));
            lines.push(("Built in", format!("sort {sort}, LCP {lcp}")));
        }
        let sizes =
            format!("text {}, arrays {}", size(statistics.bytes), size(statistics.index_bytes));
        lines.push(("Memory", sizes));
        lines.extend(peak_memory().map(|peak| ("Peak", size(peak))));
        let lcp_counts =
            index.lcp_histogram()?.into_iter().enumerate().take(statistics.max_lcp + 1).collect();
        Ok(Self { lines, lcp_counts, longest: statistics.max_lcp })
    }

    /// Each line's label and text, folded to `width`.
    fn folded(&self, width: u16) -> Vec<(&str, &str)> {
        let room = usize::from(width).saturating_sub(LABEL_WIDTH + 1);
        let lines = self.lines.iter().flat_map(|(label, text)| {
            fold(text, room)
                .into_iter()
                .enumerate()
                .map(move |(row, line)| (if row == 0 { *label } else { "" }, line))
        });
        lines.collect()
    }

    fn bins(&self, rows: usize) -> Vec<Bin> {
        let (short, long) = self.lcp_counts.split_at(self.lcp_counts.len().min(u8::MAX.into()));
        let mut bins = fitting_bins(short, rows.saturating_sub(long.len()));
        let label = |least| format!("{least}–{}", figure(self.longest));
        bins.extend(long.iter().map(|&(least, count)| Bin { label: label(least), count }));
        bins
    }
}

/// The most memory that this process has held, where the system tells.
fn peak_memory() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}

#[derive(Clone, Default)]
pub(super) struct Overview {
    facts: Answer<(), Facts>,
    /// For a number of equal stretches, the share of each that lies in repeats.
    density: Answer<usize, Vec<f64>>,
    /// Where the density chart was last drawn.
    chart: Rect,
    stretch: usize,
    /// The first of the figures on show.
    top: usize,
}

impl Overview {
    fn draw_density(&mut self, canvas: &mut Canvas, area: Rect, context: &Context) {
        let (shares, least) =
            (self.density.shown(), context.shading.shown().map(|shading| shading.min_length));
        let note = shares.zip(least).map(|(shares, least)| {
            let mean = shares.iter().sum::<f64>() / shares.len().max(1) as f64;
            format!("about {} in repeats of {} or more", percent(mean), figure(least))
        });
        let mut chart = canvas.titled(area, "Repeats along the corpus", &note.unwrap_or_default());
        take_left(&mut chart, 1);
        self.chart = Rect { width: chart.width.saturating_sub(1), ..chart };
        let Some(shares) = shares else { return canvas.awaiting(chart, context.shading.state()) };
        self.stretch = self.stretch.min(shares.len().saturating_sub(1));
        let most = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let heights: Vec<f64> = shares.iter().map(|share| share / most).collect();
        canvas.skyline(self.chart, &heights, Some(self.stretch));
    }
}

impl View for Overview {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Overview)
    }

    fn refresh(&mut self, context: &mut Context) {
        let (index, session) = (context.index.clone(), context.session.clone());
        self.facts.want(&context.workers, &(), move |(), _| Facts::of(&index, &session));
        // The figures come first: they are quick, and the peak of memory is then that of the build.
        if self.facts.shown().is_some() {
            context.want_shading();
        }
        if let Some(shading) = context.shading.shown().cloned() {
            self.density.want(&context.workers, &self.chart.width.into(), move |&stretches, _| {
                Ok(shading.coverage.density(stretches, shading.min_length))
            });
        }
    }

    fn state<'a>(&'a self, context: &'a Context) -> State<'a> {
        self.facts.state().then(context.shading.state()).then(self.density.state())
    }

    fn retry(&mut self) {
        self.facts.retry();
        self.density.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let (Rect { width, height, .. }, muted) = (area, canvas.theme.muted);
        let pane = take_bottom(&mut area, if height < 26 { 0 } else { height - 22 });
        let density = take_bottom(&mut area, (height / 3).min(7));
        self.draw_density(canvas, density, context);
        canvas.context(pane, context.corpus(), self.selection(context));
        let figures = take_left(&mut area, if width < 70 { width } else { width * 11 / 20 });
        canvas.divider(take_left(&mut area, 1));
        let figures = canvas.titled(figures, "Corpus and index", "");
        let histogram = canvas.titled(area, "LCP histogram", "value, suffixes");
        let Some(facts) = self.facts.shown() else {
            return canvas.awaiting(figures, self.facts.state());
        };
        let lines = facts.folded(figures.width);
        self.top = self.top.min(lines.len().saturating_sub(figures.height.into()));
        for (row, (label, line)) in lines[self.top..].iter().enumerate() {
            let mut pen = canvas.pen(figures, row);
            pen.column(LABEL_WIDTH).gap(1).put(label, muted);
            pen.put(line, PLAIN);
        }
        canvas.histogram(histogram, &facts.bins(histogram.height.into()));
    }

    fn caption(&self, context: &Context) -> String {
        let share = self.density.shown().and_then(|shares| shares.get(self.stretch));
        let Some((&share, span)) = share.zip(self.selection(context)) else { return String::new() };
        let (name, place) = heading(context.corpus(), span);
        format!("{} of the chosen stretch repeats · {name} · {place}", percent(share))
    }

    fn selection(&self, context: &Context) -> Option<Occurrence> {
        let (text, stretches) = (context.index.text(), self.density.shown()?.len());
        Some(text.span((self.stretch * text.forward_len()).checked_div(stretches)?, 0).into())
    }

    fn copy(&self, _: &Context) -> Option<Vec<u8>> {
        let lines =
            self.facts.shown()?.lines.iter().map(|(label, text)| format!("{label}: {text}\n"));
        Some(lines.collect::<String>().into())
    }

    fn export(&self, context: &Context) -> Option<Export> {
        Some(Export::rows(context.request(&context.index, Question::Stats(StatsFlags {})), None))
    }

    fn go(&mut self, motion: Motion, _: &Context) {
        self.top = self.top.saturating_add_signed(motion.rows(self.chart.height.into()));
    }

    fn click(&mut self, point: Position, _: &Context) -> bool {
        let stretch = point.x.saturating_sub(self.chart.x).into();
        self.chart.contains(point) && std::mem::replace(&mut self.stretch, stretch) == stretch
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        if let Action::Sideways(direction) = action {
            self.stretch = self.stretch.saturating_add_signed(direction);
        }
        Effect::show_text(self.selection(context).filter(|_| action == Action::Open))
    }
}
