//! The dot plot: each passage is a line, from where it starts on both sides to where it ends.

use std::ops::Range;

use ratatui::layout::{Position, Rect, Size};

use crate::query::Occurrence;
use crate::query::passages::{Passage, Passages};
use crate::tui::screen::canvas::Canvas;
use crate::{Control, Result, Strand};

/// The bit of each dot of a Braille cell, by its row and column.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    /// The best passage that crosses it, and its strand.
    passage: Option<(usize, Strand)>,
}

/// The first side runs to the right, and the second downward.
pub(super) struct Plot {
    size: Size,
    /// The bytes of the joined documents along each axis.
    axes: [Range<usize>; 2],
    cells: Vec<Cell>,
}

impl Plot {
    pub(super) fn new(passages: &Passages, size: Size, control: &Control) -> Result<Self> {
        let corpus = passages.corpus();
        let axes = passages.documents().map(|documents| match documents.is_empty() {
            true => 0..0,
            false => {
                corpus.document_range(documents.start).start
                    ..corpus.document_range(documents.end - 1).end
            }
        });
        let mut cells = vec![Cell::default(); usize::from(size.width) * usize::from(size.height)];
        let plot = Self { size, axes, cells: Vec::new() };
        if plot.axes[0] == plot.axes[1] {
            // A text against itself: the diagonal, as a guide.
            plot.trace([plot.axes[0].start; 2], [plot.axes[0].end; 2], &mut |cell, dot| {
                cells[cell].dots |= dot;
            });
        }
        for (row, passage) in passages.iter().enumerate() {
            control.check()?;
            plot.trace_passage(passages, passage, &mut |cell, dot| {
                cells[cell].dots |= dot;
                cells[cell].passage.get_or_insert((row, passage.second.strand));
            });
        }
        Ok(Self { cells, ..plot })
    }

    fn trace_passage(
        &self,
        passages: &Passages,
        passage: Passage,
        mark: &mut dyn FnMut(usize, u8),
    ) {
        let ends = |span: Occurrence| {
            let base = passages.corpus().document_range(span.document).start;
            let (start, end) = (base + span.start, base + span.end);
            if span.strand == Strand::Forward { (start, end) } else { (end, start) }
        };
        let (across, down) = (ends(passage.first), ends(passage.second));
        self.trace([across.0, down.0], [across.1, down.1], mark);
    }

    /// Calls `mark` with the cell and the bit of each dot on the line between two pairs of offsets.
    fn trace(&self, from: [usize; 2], to: [usize; 2], mark: &mut dyn FnMut(usize, u8)) {
        let dots = [usize::from(self.size.width) * 2, usize::from(self.size.height) * 4];
        if dots.contains(&0) {
            return;
        }
        let scaled = |offsets: [usize; 2]| {
            [0, 1].map(|axis| {
                let along = offsets[axis].saturating_sub(self.axes[axis].start);
                (along * dots[axis] / self.axes[axis].len().max(1)).min(dots[axis] - 1)
            })
        };
        let (from, to) = (scaled(from), scaled(to));
        let steps = from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1])).max(1);
        for step in 0..=steps {
            let [x, y] = [0, 1]
                .map(|axis| (from[axis] * (steps - step) + to[axis] * step + steps / 2) / steps);
            mark(y / 4 * usize::from(self.size.width) + x / 2, DOTS[y % 4][x % 2]);
        }
    }

    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        passages: &Passages,
        selected: Option<usize>,
    ) {
        let (theme, mut chosen) = (canvas.theme, vec![0; self.cells.len()]);
        if let Some(passage) = selected.and_then(|row| passages.get(row)) {
            self.trace_passage(passages, passage, &mut |cell, dot| chosen[cell] |= dot);
        }
        let width = usize::from(self.size.width).max(1);
        for (row, (cells, chosen)) in self.cells.chunks(width).zip(chosen.chunks(width)).enumerate()
        {
            let mut pen = canvas.pen(area, row);
            for (cell, &chosen) in cells.iter().zip(chosen) {
                let (dots, style) = match cell.passage {
                    _ if chosen != 0 => (chosen, theme.mark),
                    Some((_, Strand::Forward)) => (cell.dots, theme.accent),
                    Some((_, Strand::Reverse)) => (cell.dots, theme.shared),
                    None => (cell.dots, theme.muted),
                };
                let symbol = char::from_u32(0x2800 + u32::from(dots)).filter(|_| dots != 0);
                pen.repeat(symbol.unwrap_or(' ').encode_utf8(&mut [0; 4]), 1, style);
            }
        }
    }

    /// The passage that is nearest to `point`, if the plot was drawn in `area` and that holds it.
    pub(super) fn nearest(&self, area: Rect, point: Position) -> Option<usize> {
        let point =
            area.contains(point).then(|| [point.x - area.x, point.y - area.y].map(usize::from))?;
        let width = usize::from(self.size.width).max(1);
        let candidates = self.cells.iter().enumerate().filter_map(|(number, cell)| {
            // A cell is about twice as high as it is wide.
            let (across, down) =
                (point[0].abs_diff(number % width), 2 * point[1].abs_diff(number / width));
            Some((across * across + down * down, cell.passage?.0))
        });
        candidates.min().map(|(_, row)| row)
    }
}
