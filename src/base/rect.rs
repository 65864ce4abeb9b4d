//! Rectangles of whole pixels.

use super::value;
use macro_rules_attribute::apply;
use std::ops::Range;

/// A rectangle in document pixels.
#[apply(value)]
#[derive(Copy, Default, Eq)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// One past the last column.
    pub right: i32,
    /// One past the last row.
    pub bottom: i32,
}

impl Rect {
    /// Coordinates stay within this, so that sums and differences of a few of them cannot overflow.
    pub const REACH: i32 = 1 << 28;
    pub const EVERYWHERE: Self = Self::new(-Self::REACH, -Self::REACH, Self::REACH, Self::REACH);

    pub const fn new(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        const fn bounded(value: i32) -> i32 {
            if value < -Rect::REACH {
                -Rect::REACH
            } else if value > Rect::REACH {
                Rect::REACH
            } else {
                value
            }
        }
        Self { left: bounded(left), top: bounded(top), right: bounded(right), bottom: bounded(bottom) }
    }

    pub fn sized(width: u32, height: u32) -> Self {
        Self::new(0, 0, width.min(Self::REACH as u32) as i32, height.min(Self::REACH as u32) as i32)
    }

    /// The smallest rectangle of pixels around a real one.
    pub fn around(real: kurbo::Rect) -> Self {
        Self::new(real.x0.floor() as i32, real.y0.floor() as i32, real.x1.ceil() as i32, real.y1.ceil() as i32)
    }

    pub fn real(self) -> kurbo::Rect {
        kurbo::Rect::new(self.left.into(), self.top.into(), self.right.into(), self.bottom.into())
    }

    #[inline]
    pub fn width(self) -> usize {
        (self.right - self.left).max(0) as usize
    }

    #[inline]
    pub fn height(self) -> usize {
        (self.bottom - self.top).max(0) as usize
    }

    pub fn area(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    pub fn rows(self) -> Range<i32> {
        self.top..self.bottom
    }

    pub fn with_rows(self, rows: Range<i32>) -> Self {
        Self { top: rows.start, bottom: rows.end, ..self }
    }

    /// What is left of it without a rectangle that lies inside: above, to the left, to the right and below.
    pub fn without(self, hole: Self) -> [Self; 4] {
        [
            Self { bottom: hole.top, ..self },
            Self { left: self.left, right: hole.left, ..hole },
            Self { left: hole.right, right: self.right, ..hole },
            Self { top: hole.bottom, ..self },
        ]
    }

    /// Cuts the rectangle into bands of `height` rows, from the top.
    pub fn bands(self, height: usize) -> impl ExactSizeIterator<Item = Self> + Send {
        let height = height.clamp(1, Self::REACH as usize);
        self.rows().step_by(height).map(move |top| self.with_rows(top..self.bottom.min(top + height as i32)))
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        let shared = Self { left, top, right: self.right.min(other.right), bottom: self.bottom.min(other.bottom) };
        if shared.is_empty() { Self::default() } else { shared }
    }

    pub fn contains(self, other: Self) -> bool {
        other.is_empty() || self.intersect(other) == other
    }

    pub fn union(self, other: Self) -> Self {
        if other.is_empty() {
            return self;
        }
        if self.is_empty() {
            return other;
        }
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }

    /// Adds a margin on every side. An empty rectangle stays empty.
    pub fn grow(self, margin: i32) -> Self {
        if self.is_empty() {
            return self;
        }
        let (left, top) = (self.left.saturating_sub(margin), self.top.saturating_sub(margin));
        Self::new(left, top, self.right.saturating_add(margin), self.bottom.saturating_add(margin))
    }

    pub fn shift(self, dx: i32, dy: i32) -> Self {
        let (left, top) = (self.left.saturating_add(dx), self.top.saturating_add(dy));
        Self::new(left, top, self.right.saturating_add(dx), self.bottom.saturating_add(dy))
    }

    /// Where row `y` of `part` lies in a buffer that covers this rectangle.
    #[inline]
    pub fn span_of(self, part: Self, y: i32) -> Range<usize> {
        let start = (y - self.top) as usize * self.width() + (part.left - self.left) as usize;
        start..start + part.width()
    }
}
