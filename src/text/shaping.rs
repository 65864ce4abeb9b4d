//! From a paragraph's characters to clusters of glyphs, in the order that they are read.

use super::face::Face;
use super::fonts::Fonts;
use crate::base::{Error, Job, Result};
use crate::model::text::{Caps, Script as Position, TextRun};
use harfrust::{Buffer, Direction, Feature, Script, ShapeOptions, ShaperFont, Tag};
use kurbo::Vec2;
use std::sync::Arc;
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo};

/// Photoshop's sizes for small capitals, and for superscripts and subscripts.
const SMALL_CAP: f64 = 0.7;
const SMALL_SCRIPT: f64 = 0.583;
const SCRIPT_SHIFT: f64 = 0.333;
/// How much faux bold thickens a stem, in ems.
pub const FAUX_BOLD: f64 = 0.03;
/// Past this tracking, a ligature would show as a clump.
const LOOSEST_LIGATURE: f64 = 25.0;

/// Glyphs that cannot be parted. Lengths are in the text's own space.
#[derive(Clone)]
pub struct Cluster {
    /// Its first character, and that character's byte in the paragraph.
    pub character: char,
    pub start: usize,
    pub run: usize,
    pub face: Arc<Face>,
    /// Each with its offset from the pen: along the line, and towards the next line.
    pub glyphs: Vec<(u32, Vec2)>,
    /// The width and the height of an em.
    pub em: Vec2,
    pub advance: f64,
    /// The part of the advance that tracking adds.
    pub tracking: f64,
    pub level: Level,
    /// It stands up in a vertical line, and its offsets are from the middle of that line.
    pub is_upright: bool,
}

/// A character, and all that decides how it is shaped.
struct Letter {
    character: char,
    start: usize,
    run: usize,
    face: Arc<Face>,
    script: Script,
    level: Level,
    is_upright: bool,
    /// A small letter drawn as a shrunken capital.
    is_small_cap: bool,
}

pub struct Shaper<'a, 'f> {
    pub job: &'a Job,
    pub fonts: &'a mut Fonts<'f>,
    pub runs: &'a [TextRun],
    pub faces: &'a [Arc<Face>],
    pub is_vertical: bool,
    /// The characters that no font has.
    pub missing: Vec<char>,
}

/// The scripts and symbols that stand upright in vertical text, after Unicode's annex 50.
fn stands_upright(character: char) -> bool {
    matches!(u32::from(character),
        0x1100..=0x11ff | 0x2460..=0x24ff | 0x25a0..=0x27bf | 0x2e80..=0xa4cf | 0xa960..=0xa97f | 0xac00..=0xd7ff
        | 0xf900..=0xfaff | 0xfe10..=0xfe1f | 0xfe30..=0xfe6f | 0xff01..=0xff60 | 0xffe0..=0xffe7
        | 0x1b000..=0x1b2ff | 0x1f000..=0x1faff | 0x20000..=0x3ffff)
}

pub fn is_line_break(character: char) -> bool {
    matches!(character, '\u{3}' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_unseen(character: char) -> bool {
    character.is_control() || is_line_break(character)
}

const MOST_MARKS: usize = 8;

/// The shaper joins a letter and a mark into one character where the font has that.
fn has_with_marks(face: &Face, letter: char, marks: &[char]) -> bool {
    let is_selector = |mark: char| matches!(mark, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}');
    let add = |letter: char, mark: &char| {
        let joined = harfrust::unicode::compose(letter.into(), (*mark).into()).and_then(char::from_u32);
        joined.filter(|joined| face.has(*joined)).or((is_selector(*mark) || face.has(*mark)).then_some(letter))
    };
    marks.iter().try_fold(letter, add).is_some_and(|letter| face.has(letter))
}

impl Shaper<'_, '_> {
    /// `run_at` gives the run of a byte of `text`. Also tells whether the paragraph reads from the right.
    pub fn paragraph(&mut self, text: &str, run_at: impl Fn(usize) -> usize) -> Result<(Vec<Cluster>, bool)> {
        let bidi = ParagraphBidiInfo::new(text, None);
        let mut letters: Vec<Letter> = Vec::new();
        let is_own = |script: &Script| ![Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(script);
        let script_of = |character: char| Some(harfrust::unicode::script(character.into())).filter(is_own);
        let mut script = text.chars().find_map(script_of).unwrap_or(Script::COMMON);
        for (start, character) in text.char_indices() {
            self.job.check()?;
            let run = run_at(start);
            let (runs, faces) = (self.runs, self.faces);
            let style = &runs[run];
            script = script_of(character).unwrap_or(script);
            // A mark or a joiner goes with the character before it.
            let is_mark = |at: usize| matches!(bidi.original_classes[at], BidiClass::NSM | BidiClass::BN);
            let base = letters.last().filter(|_| is_mark(start));
            let is_upright =
                base.map_or(style.upright || stands_upright(character), |base| base.is_upright) && self.is_vertical;
            let face = match base {
                Some(base) => base.face.clone(),
                None => {
                    let after = text[start..].char_indices().skip(1).take(MOST_MARKS);
                    let marks = after.take_while(|(at, _)| bidi.original_classes[start + at] == BidiClass::NSM);
                    self.face_for(character, &Vec::from_iter(marks.map(|(_, mark)| mark)), faces[run].clone())?
                }
            };
            let is_small_cap = style.caps == Caps::Small
                && !face.has_small_caps
                && base.map_or(character.is_lowercase(), |base| base.is_small_cap);
            let level = if is_upright { Level::ltr() } else { bidi.levels[start] };
            let letter = |character| Letter {
                character,
                start,
                run,
                face: face.clone(),
                script,
                level,
                is_upright,
                is_small_cap,
            };
            if style.caps == Caps::All || is_small_cap {
                letters.extend(character.to_uppercase().map(letter));
            } else {
                letters.push(letter(character));
            }
        }
        let (mut clusters, mut done) = (Vec::new(), 0);
        let runs = self.runs;
        for item in letters.chunk_by(|a, b| Self::shape_together(runs, a, b)) {
            self.item(item, [&letters[..done], &letters[done + item.len()..]], &mut clusters)?;
            done += item.len();
        }
        Ok((clusters, bidi.paragraph_level.is_rtl()))
    }

    /// One font for a letter and its marks, since a font places marks only on its own glyphs.
    fn face_for(&mut self, letter: char, marks: &[char], usual: Arc<Face>) -> Result<Arc<Face>> {
        // A selector asks for the emoji of a character that has a plain form too.
        let wants_color = marks.contains(&'\u{fe0f}') && !usual.has_color;
        let is_missing = !is_unseen(letter) && !usual.has(letter);
        if (wants_color || (is_missing && letter >= '\u{1f000}'))
            && let Some(face) = self.fonts.emoji(letter)?
        {
            return Ok(face);
        }
        if is_unseen(letter) || has_with_marks(&usual, letter, marks) {
            return Ok(usual);
        }
        let mut found = self.fonts.fallback(|face| has_with_marks(face, letter, marks))?;
        if found.is_none() && !usual.has(letter) {
            found = self.fonts.fallback(|face| face.has(letter))?;
        }
        if found.is_none() && is_missing {
            return Ok(self.fonts.emoji(letter)?.unwrap_or(usual));
        }
        Ok(found.map_or(usual, |(face, _)| face))
    }

    /// A change of colour or of decoration parts neither a kerned pair nor joined letters.
    fn shape_together(runs: &[TextRun], a: &Letter, b: &Letter) -> bool {
        let key = |letter: &Letter| {
            let run = &runs[letter.run];
            let style =
                (run.font_size, run.horizontal_scale, run.vertical_scale, run.script, run.caps, run.baseline_shift);
            (Arc::as_ptr(&letter.face), letter.script, letter.level, letter.is_upright, letter.is_small_cap, style)
        };
        key(a) == key(b) && !is_unseen(a.character) && !is_unseen(b.character)
    }

    fn features(&self, item: &[Letter]) -> Vec<Feature> {
        let (mut features, mut start) = (Vec::new(), 0);
        for letters in item.chunk_by(|a, b| a.run == b.run) {
            let (run, end) = (&self.runs[letters[0].run], start + letters.len());
            let mut set = |tag, on: bool, from: usize, to: usize| {
                features.push(Feature { tag: Tag::new(tag), value: on.into(), start: from as u32, end: to as u32 });
            };
            // Photoshop marks a paragraph's first character as not kerned, since nothing comes before it.
            if !run.auto_kerning && (letters.len() > 1 || letters[0].start > 0) {
                set(b"kern", false, start, end);
            }
            if !run.ligatures || run.tracking.abs() > LOOSEST_LIGATURE {
                [b"liga", b"clig"].into_iter().for_each(|tag| set(tag, false, start, end));
            } else if end < item.len() && letters[0].level.is_ltr() {
                // One glyph cannot be in two styles.
                set(b"liga", false, end, end + 1);
            }
            if run.discretionary_ligatures {
                set(b"dlig", true, start, end);
            }
            if run.caps == Caps::Small {
                set(b"smcp", true, start, end);
            }
            start = end;
        }
        features
    }

    fn item(&mut self, item: &[Letter], [before, after]: [&[Letter]; 2], clusters: &mut Vec<Cluster>) -> Result<()> {
        let (first, mut buffer) = (&item[0], Buffer::new());
        (0..).zip(item).for_each(|(index, letter)| buffer.push(letter.character.into(), index));
        buffer.set_content_type(Some(harfrust::ContentType::Unicode));
        buffer.set_pre_context(
            &before[before.len().saturating_sub(5)..].iter().map(|letter| letter.character).collect::<String>(),
        );
        buffer.set_post_context(&after.iter().take(5).map(|letter| letter.character).collect::<String>());
        buffer.set_script(Some(first.script));
        let runs_down = first.is_upright && first.face.has_vertical_metrics;
        buffer.set_direction(match first.level.is_rtl() {
            _ if runs_down => Direction::TopToBottom,
            true => Direction::RightToLeft,
            false => Direction::LeftToRight,
        });
        let mut features = self.features(item);
        if first.is_upright {
            features.extend([b"kern", b"liga", b"clig"].map(|tag| Feature::new(Tag::new(tag), 0, ..)));
        }
        self.job.spend(item.len() as u64 * (256 + features.len() as u64))?;
        harfrust::shape(&ShaperFont::new(&first.face.shaper), &mut buffer, ShapeOptions::new().features(&features))
            .map_err(|error| Error::unsupported(format!("the text cannot be shaped: {error}")))?;

        let glyphs: Vec<_> = buffer.glyph_infos().iter().zip(buffer.glyph_positions()).collect();
        let start = clusters.len();
        for glyphs in glyphs.chunk_by(|a, b| a.0.cluster == b.0.cluster) {
            let Some(letter) = item.get(glyphs[0].0.cluster as usize) else { continue };
            let mut cluster = self.empty_cluster(letter);
            let (unit, mut pen) = (cluster.em * letter.face.unit, Vec2::ZERO);
            let scaled = |x: i32, y: i32| Vec2::new(f64::from(x) * unit.x, -f64::from(y) * unit.y);
            for (glyph, place) in glyphs.iter().filter(|_| !is_unseen(letter.character)) {
                if glyph.glyph_id == 0 && !self.missing.contains(&letter.character) && self.missing.len() < 20 {
                    self.missing.push(letter.character);
                }
                cluster.glyphs.push((glyph.glyph_id, pen + scaled(place.x_offset, place.y_offset)));
                pen += scaled(place.x_advance, place.y_advance);
            }
            self.space(&mut cluster, pen, runs_down);
            clusters.push(cluster);
        }
        if first.level.is_rtl() {
            clusters[start..].reverse();
        }
        Ok(())
    }

    fn empty_cluster(&self, letter: &Letter) -> Cluster {
        let Letter { character, start, run, level, is_upright, .. } = *letter;
        let style = &self.runs[run];
        let size = style.font_size
            * if letter.is_small_cap { SMALL_CAP } else { 1.0 }
            * if style.script == Position::Normal { 1.0 } else { SMALL_SCRIPT };
        let em = Vec2::new(size * style.horizontal_scale, size * style.vertical_scale);
        let (face, glyphs) = (letter.face.clone(), Vec::new());
        Cluster { character, start, run, face, glyphs, em, advance: 0.0, tracking: 0.0, level, is_upright }
    }

    /// Gives a cluster its advance, and turns its glyphs' offsets from the font's directions into the line's.
    fn space(&self, cluster: &mut Cluster, pen: Vec2, runs_down: bool) {
        if cluster.glyphs.is_empty() {
            return;
        }
        let (style, face, em) = (&self.runs[cluster.run], &cluster.face, cluster.em);
        let (mut shift, along) = (Vec2::ZERO, if cluster.is_upright { em.y } else { em.x });
        cluster.advance = if runs_down {
            pen.y
        } else if cluster.is_upright {
            em.y
        } else {
            pen.x
        };
        if cluster.is_upright {
            // A font with no vertical metrics has its capitals centred in an em.
            let centring =
                if runs_down { Vec2::ZERO } else { Vec2::new(-pen.x / 2.0, em.y * (1.0 + face.cap_height) / 2.0) };
            cluster.glyphs.iter_mut().for_each(|(_, at)| *at = Vec2::new(at.y + centring.y, -at.x - centring.x));
        } else if self.is_vertical {
            shift.y += em.y * face.cap_height / 2.0;
        }
        if style.tsume > 0.0
            && let Some(ink) = face.outline(cluster.glyphs[0].0).filter(|ink| !ink.is_empty())
        {
            let (ink, at) = (kurbo::Shape::bounding_box(&ink), cluster.glyphs[0].1.x);
            let (from, to) = if cluster.is_upright { (ink.y0, ink.y1) } else { (ink.x0, ink.x1) };
            let [before, after] =
                [at + from * along, cluster.advance - at - to * along].map(|side| side.max(0.0) * style.tsume.min(1.0));
            (shift.x, cluster.advance) = (-before, cluster.advance - before - after);
        }
        let raise = match style.script {
            Position::Normal => 0.0,
            Position::Superscript => SCRIPT_SHIFT,
            Position::Subscript => -SCRIPT_SHIFT,
        };
        shift.y -= style.baseline_shift + raise * style.font_size * style.vertical_scale;
        let kerning = if cluster.start > 0 { style.kerning * along / 1000.0 } else { 0.0 };
        let bold = if style.faux_bold { FAUX_BOLD * along } else { 0.0 };
        shift.x += bold / 2.0 + if cluster.level.is_ltr() { kerning } else { 0.0 };
        cluster.tracking = style.tracking * along / 1000.0;
        cluster.advance += cluster.tracking + kerning + bold;
        cluster.glyphs.iter_mut().for_each(|(_, at)| *at += shift);
    }
}
