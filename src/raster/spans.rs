//! Stretches of one row of samples, and their sum over the rows of a pixel.

use super::shape::{COLUMNS, Sampling};
use crate::base::{Buffer, Job, Rect, Result};

/// The columns at which the row goes in and out, in rising order.
#[derive(Clone, Default)]
pub struct Spans(Vec<i64>);

impl Spans {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn fill(&mut self, is_inside: bool) {
        self.clear();
        self.set_from(i64::MIN, is_inside);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set_from(&mut self, column: i64, is_inside: bool) {
        if is_inside != (self.0.len() % 2 == 1) {
            self.0.push(column);
        }
    }

    /// Becomes what `rule` makes of being inside each of two others.
    pub fn join(&mut self, first: &Self, second: &Self, rule: impl Fn(bool, bool) -> bool) -> &Self {
        self.fill(rule(false, false));
        let (mut a, mut b) = (0, 0);
        while let Some(column) = [first.0.get(a), second.0.get(b)].into_iter().flatten().min() {
            (a, b) =
                (a + usize::from(first.0.get(a) == Some(column)), b + usize::from(second.0.get(b) == Some(column)));
            self.set_from(*column, rule(a % 2 == 1, b % 2 == 1));
        }
        self
    }

    /// The same with itself as the first. `spare` is room to work in.
    pub fn update(&mut self, other: &Self, spare: &mut Self, rule: impl Fn(bool, bool) -> bool) {
        spare.join(self, other, rule);
        std::mem::swap(self, spare);
    }
}

/// The covered samples in a row of pixels.
pub struct Counts {
    /// How many more each pixel has than the one before.
    steps: Buffer<i32>,
    columns: std::ops::Range<i64>,
    samples: f32,
    work: usize,
}

impl Counts {
    pub fn new(job: &Job, area: Rect, sampling: Sampling) -> Result<Self> {
        let left = i64::from(area.left) * COLUMNS;
        let (steps, columns) =
            (job.alloc(area.width() as u64 + 2, "A row")?, left..left + area.width() as i64 * COLUMNS);
        Ok(Self { steps, columns, samples: (COLUMNS * sampling.rows()) as f32, work: 0 })
    }

    pub fn add(&mut self, spans: &Spans) {
        for (index, column) in spans.0.iter().enumerate() {
            let change = 1 - 2 * (index % 2) as i32;
            let column = ((*column).max(self.columns.start).min(self.columns.end) - self.columns.start) as u64;
            let (pixel, before) = ((column / COLUMNS as u64) as usize, (column % COLUMNS as u64) as i32);
            self.steps[pixel] += change * (COLUMNS as i32 - before);
            self.steps[pixel + 1] += change * before;
        }
        self.work += spans.0.len();
    }

    /// Writes the row as shares from 0 to 1, and starts the next. `work` is what went into finding its spans.
    pub fn take(&mut self, job: &Job, work: usize, out: &mut [f32]) -> Result<()> {
        let (mut count, mut share) = (0, 0.0);
        for (out, step) in out.iter_mut().zip(self.steps.iter()) {
            if *step != 0 {
                count += step;
                share = count as f32 / self.samples;
            }
            *out = share;
        }
        self.steps.fill(0);
        job.check().and_then(|()| job.spend((work + std::mem::take(&mut self.work) + out.len()) as u64))
    }
}
