//! Bars, strips and histograms made of block characters.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Pen};
use super::glyphs;
use super::theme::PLAIN;
use super::words::figure;

const ACROSS: [&str; 9] = [" ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"];
const UPWARD: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// A share of `cells` in eighths of a cell. Anything above nothing gets one, so that it shows.
fn eighths(share: f64, cells: usize) -> usize {
    (share.clamp(0.0, 1.0) * (cells * 8) as f64).ceil() as usize
}

pub(crate) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// `part` against `whole` on a logarithmic scale, for values that span many magnitudes.
pub(crate) fn logarithmic(part: usize, whole: usize) -> f64 {
    (part as f64).ln_1p() / (whole.max(1) as f64).ln_1p()
}

impl Pen<'_> {
    /// Fills `share` of the next `cells`.
    pub(crate) fn bar(&mut self, share: f64, cells: usize) -> &mut Self {
        let (length, style) = (eighths(share, cells), self.theme.bar);
        self.column(cells).repeat(ACROSS[8], length / 8, style).put(ACROSS[length % 8], style);
        self
    }
}

/// One bar of a histogram.
pub(crate) struct Bin {
    pub(crate) label: String,
    pub(crate) count: usize,
}

impl Canvas<'_> {
    /// Columns as high as their `shares` of `area`, the `marked` one standing out.
    pub(crate) fn skyline(&mut self, area: Rect, shares: &[f64], marked: Option<usize>) {
        let (theme, rows) = (self.theme, usize::from(area.height));
        for row in 0..rows {
            let mut pen = self.pen(area, rows - 1 - row);
            for (column, &share) in shares.iter().enumerate() {
                let level = eighths(share, rows).saturating_sub(row * 8).min(8);
                match level {
                    _ if marked == Some(column) && row == 0 => pen.put("◆", theme.shared),
                    0 if row == 0 => pen.put("·", theme.muted),
                    _ => pen.put(UPWARD[level], theme.bar),
                };
            }
        }
    }

    /// One row a bin, on a logarithmic scale. Bins that do not fit are added to the last row.
    pub(crate) fn histogram(&mut self, area: Rect, bins: &[Bin]) {
        let rows = bins.len().min(area.height.into());
        let mut shown: Vec<(String, usize)> =
            bins[..rows].iter().map(|bin| (bin.label.clone(), bin.count)).collect();
        if let Some((label, count)) = shown.last_mut().filter(|_| rows < bins.len()) {
            *label = format!("{}+", label.split('–').next().unwrap_or_default());
            *count = bins[rows - 1..].iter().map(|bin| bin.count).sum();
        }
        let most = shown.iter().map(|&(_, count)| count).max().unwrap_or(0);
        let label_width = shown.iter().map(|(label, _)| glyphs::width(label)).max().unwrap_or(0);
        let count_width = figure(most).len();
        let muted = self.theme.muted;
        for (row, (label, count)) in shown.iter().enumerate() {
            let mut pen = self.pen(area, row);
            pen.right(label, label_width + 1, muted);
            pen.right(figure(*count), count_width + 2, PLAIN).gap(1);
            pen.bar(logarithmic(*count, most), pen.room().saturating_sub(1));
        }
    }
}

/// Gathers `(value, count)` pairs in rising order into bins that grow by `factor`.
fn widening_bins(counts: &[(usize, usize)], factor: usize) -> Vec<Bin> {
    let (Some(&(mut low, _)), Some(&(last, _))) = (counts.first(), counts.last()) else {
        return Vec::new();
    };
    let (mut bins, mut rest) = (Vec::new(), counts);
    while low <= last {
        let next = if low < 2 { low + 1 } else { factor.saturating_pow(low.ilog(factor) + 1) };
        let high = (next - 1).clamp(low, last);
        let (inside, later) = rest.split_at(rest.partition_point(|&(value, _)| value <= high));
        let label = match high - low {
            0 => figure(low),
            _ => format!("{}–{}", figure(low), figure(high)),
        };
        bins.push(Bin { label, count: inside.iter().map(|&(_, count)| count).sum() });
        (low, rest) = (high + 1, later);
    }
    bins
}

/// [`widening_bins`], as fine as will fit in `rows`.
pub(crate) fn fitting_bins(counts: &[(usize, usize)], rows: usize) -> Vec<Bin> {
    let mut choices = [2, 4, 10].map(|factor| widening_bins(counts, factor)).into_iter();
    choices.find(|bins| bins.len() <= rows).unwrap_or_else(|| widening_bins(counts, 10))
}
