//! Where lines end: as late as Unicode's rules allow, like Photoshop's single-line composer.

use super::shaping::{Cluster, is_line_break};
use crate::model::text::{Justification, Paragraph, TextRun};
use kurbo::Vec2;
use std::ops::RangeInclusive;

/// Forgives the rounding in a box that was drawn to fit its text exactly.
pub const SLACK: f64 = 0.01;
const TAB: f64 = 36.0;
/// A ragged line that ends this near the edge is left without a hyphen.
const HYPHENATION_ZONE: f64 = 36.0;
/// The lengths of the words that are hyphenated.
const LONG_WORD: RangeInclusive<usize> = 6..=40;
const SOFT_HYPHEN: char = '\u{ad}';

pub fn is_space(cluster: &Cluster) -> bool {
    matches!(cluster.character, ' ' | '\u{3000}') || is_line_break(cluster.character)
}

pub fn hangs(cluster: &Cluster) -> bool {
    ".,:;-'\"‘’“”«»–—、。".contains(cluster.character)
}

#[derive(Default)]
pub struct Line {
    /// In clusters. Spaces at the end may stick out.
    pub len: usize,
    pub hyphen: Option<Cluster>,
    /// There was no place to break at.
    pub cuts_word: bool,
}

pub struct Breaker<'a> {
    style: &'a Paragraph,
    runs: &'a [TextRun],
    /// The bytes that a line may start at, without a hyphen before and with one.
    breaks: Vec<usize>,
    syllables: Vec<usize>,
}

fn english_syllables(text: &str) -> Vec<usize> {
    let (mut starts, mut at) = (Vec::new(), 0);
    for piece in text.split_inclusive(|character: char| !character.is_alphabetic()) {
        let word = piece.trim_end_matches(|character: char| !character.is_alphabetic());
        if word.is_ascii() && LONG_WORD.contains(&word.len()) {
            let mut end = at;
            for syllable in hypher::hyphenate(word, hypher::Lang::English) {
                starts.extend((end > at).then_some(end));
                end += syllable.len();
            }
        }
        at += piece.len();
    }
    starts
}

/// A hyphen in the style of the cluster before it.
fn hyphen_after(before: &Cluster) -> Option<Cluster> {
    let (glyph, advance) = before.face.hyphen()?;
    let glyphs = vec![(glyph, Vec2::new(0.0, before.glyphs.first().map_or(0.0, |(_, at)| at.y)))];
    Some(Cluster { character: '-', glyphs, advance: advance * before.em.x, tracking: 0.0, ..before.clone() })
}

impl<'a> Breaker<'a> {
    pub fn new(style: &'a Paragraph, runs: &'a [TextRun], may_hyphenate: bool) -> Self {
        let breaks = unicode_linebreak::linebreaks(&style.text).map(|(at, _)| at).collect();
        let syllables = if may_hyphenate && style.hyphenate { english_syllables(&style.text) } else { Vec::new() };
        Self { style, runs, breaks, syllables }
    }

    /// Also gives the tabs on the line their widths.
    pub fn next_line(&self, clusters: &mut [Cluster], measure: f64) -> Line {
        use Justification::{Center, Left, Right};
        let zone = if matches!(self.style.justification, Left | Right | Center) { HYPHENATION_ZONE } else { 0.0 };
        let (mut pen, mut best, mut word_start) = (0.0, None, f64::MIN);
        for index in 0..clusters.len() {
            if clusters[index].character == '\t' {
                clusters[index].advance = TAB - pen % TAB;
            }
            let cluster = &clusters[index];
            if is_line_break(cluster.character) {
                return Line { len: index + 1, ..Line::default() };
            }
            let may_part = |before: &&Cluster| {
                before.start != cluster.start && !(self.runs[before.run].no_break && self.runs[cluster.run].no_break)
            };
            if let Some(before) = clusters[..index].last().filter(may_part) {
                let is_break = self.breaks.binary_search(&cluster.start).is_ok();
                let is_syllable = self.syllables.binary_search(&cluster.start).is_ok()
                    && self.runs[cluster.run].drawing.is_english
                    && measure - word_start > zone;
                if is_syllable || is_break && before.character == SOFT_HYPHEN {
                    let hyphen = hyphen_after(before).filter(|hyphen| pen + hyphen.advance <= measure + SLACK);
                    best = hyphen.map(|hyphen| Line { len: index, hyphen: Some(hyphen), cuts_word: false }).or(best);
                } else if is_break {
                    (best, word_start) = (Some(Line { len: index, ..Line::default() }), pen);
                }
            }
            pen += cluster.advance;
            let may_stick_out = is_space(cluster) || self.style.hanging_punctuation && hangs(cluster);
            if pen - cluster.tracking > measure + SLACK && !may_stick_out {
                return best.unwrap_or(Line { len: index.max(1), hyphen: None, cuts_word: true });
            }
        }
        Line { len: clusters.len(), ..Line::default() }
    }
}
