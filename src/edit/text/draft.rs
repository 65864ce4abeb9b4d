//! What a caller asks of a text, laid over what the text is.

use super::inherit::{inherit, pair_paragraphs};
use crate::base::{Error, Job, Result, argument};
use crate::model::smart_object::{Orientation, Warp, WarpStyle};
use crate::model::text::{AntiAlias, Paragraph, TextContent, TextKind, TextRun};
use crate::model::values::Bounds;
use crate::model::values::slot::check;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_with::rust::double_option;

/// Some fields of a typed value.
type Fields = serde_json::Map<String, serde_json::Value>;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct TextDraft {
    value: Option<String>,
    runs: Option<Vec<Fields>>,
    style: Fields,
    paragraphs: Vec<Fields>,
    #[serde(rename = "box", with = "double_option")]
    frame: Option<Option<Bounds>>,
    transform: Option<[f64; 6]>,
    orientation: Option<Orientation>,
    anti_alias: Option<AntiAlias>,
    #[serde(with = "double_option")]
    warp: Option<Option<Fields>>,
}

/// A text as it will be, and what each part of it was made from.
pub struct Revision {
    pub old: TextContent,
    pub new: TextContent,
    /// For each new run, an old one.
    pub run_origins: Vec<usize>,
    pub paragraph_origins: Vec<usize>,
}

/// About what a run or a paragraph takes while its sheets are written.
const SHEET_BYTES: u64 = 16 << 10;
const FARTHEST: f64 = 1e6;

fn overlay<T: Serialize + DeserializeOwned>(base: &T, fields: &Fields) -> Result<T> {
    let mut merged = serde_json::to_value(base).map_err(|error| Error::internal(error.to_string()))?;
    merged.as_object_mut().into_iter().for_each(|merged| merged.extend(fields.clone()));
    argument::decode(&merged)
}

/// Only what changes is checked, so that a file's own odd values do not stand in the way.
macro_rules! check_changes {
    ($old:expr, $new:expr, $($field:ident $name:literal $range:expr),* $(,)?) => {
        $(if $new.$field != $old.$field {
            check("a number", $new.$field, $range).map_err(|error| error.under($name))?;
        })*
    };
}

fn restyle(old: &TextRun, fields: &Fields) -> Result<TextRun> {
    if fields.is_empty() {
        return Ok(old.clone());
    }
    let mut new = TextRun { drawing: old.drawing, ..overlay(old, fields)? };
    check_changes!(old, new,
        font_size "fontSize" 0.01..=100_000.0,
        leading "leading" 0.0..=FARTHEST,
        tracking "tracking" -1000.0..=10_000.0,
        kerning "kerning" -1000.0..=10_000.0,
        horizontal_scale "horizontalScale" 0.01..=10.0,
        vertical_scale "verticalScale" 0.01..=10.0,
        baseline_shift "baselineShift" -FARTHEST..=FARTHEST,
        tsume "tsume" 0.0..=1.0,
    );
    if new.font != old.font {
        check("the length of a font's name", new.font.chars().count(), 1..=127)?;
    }
    if new.color != old.color {
        new.color = new.color.settled().map_err(|error| error.under("color"))?;
    }
    (new.tracking, new.kerning) = (new.tracking.round(), new.kerning.round());
    new.auto_leading &= !fields.contains_key("leading") || fields.contains_key("autoLeading");
    new.auto_kerning &= new.kerning == old.kerning || new.kerning == 0.0 || fields.contains_key("autoKerning");
    Ok(new)
}

fn relay(old: &Paragraph, fields: Option<&Fields>, text: &str) -> Result<Paragraph> {
    let new = fields.map_or_else(|| Ok(old.clone()), |fields| overlay(old, fields))?;
    check_changes!(old, new,
        first_line_indent "firstLineIndent" -FARTHEST..=FARTHEST,
        start_indent "startIndent" -FARTHEST..=FARTHEST,
        end_indent "endIndent" -FARTHEST..=FARTHEST,
        space_before "spaceBefore" -FARTHEST..=FARTHEST,
        space_after "spaceAfter" -FARTHEST..=FARTHEST,
        auto_leading "autoLeading" 0.0..=5.0,
    );
    Ok(Paragraph { text: text.into(), ..new })
}

fn with_plain_breaks(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// An old run's style for other characters, which kerning set by hand does not suit.
fn passed_on(old: &TextRun, text: &str, is_kept: bool) -> TextRun {
    let run = TextRun { text: text.into(), ..old.clone() };
    if is_kept || run.kerning == 0.0 { run } else { TextRun { kerning: 0.0, auto_kerning: true, ..run } }
}

impl TextDraft {
    pub fn revise(&self, job: &Job, mut old: TextContent) -> Result<Revision> {
        let blank = TextContent::blank();
        old.runs = if old.runs.is_empty() { blank.runs } else { old.runs };
        old.paragraphs = if old.paragraphs.is_empty() { blank.paragraphs } else { old.paragraphs };
        let (runs, run_origins): (Vec<TextRun>, _) = self.runs(job, &old)?.into_iter().unzip();
        let value: String = runs.iter().map(|run| &*run.text).collect();
        let _lease = job.lease((value.split('\n').count() + runs.len()) as u64 * SHEET_BYTES, "The text")?;

        let mut paragraph_origins = pair_paragraphs(&old.value, &value);
        paragraph_origins.iter_mut().for_each(|origin| *origin = (*origin).min(old.paragraphs.len() - 1));
        let texts = value.split_inclusive('\n').chain([""]).zip(&paragraph_origins).enumerate();
        let paragraphs = texts.map(|(index, (text, origin))| {
            relay(&old.paragraphs[*origin], self.paragraphs.get(index).or(self.paragraphs.last()), text)
                .map_err(|error| error.at_index(index.min(self.paragraphs.len().saturating_sub(1))).under("paragraphs"))
        });
        let mut new = TextContent { paragraphs: paragraphs.collect::<Result<_>>()?, runs, value, ..old.clone() };
        self.place(&mut new)?;
        Ok(Revision { old, new, run_origins, paragraph_origins })
    }

    fn runs(&self, job: &Job, old: &TextContent) -> Result<Vec<(TextRun, usize)>> {
        let styles: Vec<TextRun> = old.runs.iter().map(|run| TextRun { text: String::new(), ..run.clone() }).collect();
        let mut given = Vec::new();
        for (index, fields) in self.runs.iter().flatten().enumerate() {
            let text = fields.get("text").and_then(|text| text.as_str());
            let text = with_plain_breaks(text.ok_or_else(|| Error::wrong_type("Expected each run to have a text"))?);
            let origin = index.min(styles.len() - 1);
            let base = passed_on(&styles[origin], "", text == old.runs[origin].text);
            // The style for all is the weaker where a run differs from the text as it was, and else the stronger.
            let own = serde_json::to_value(&base).unwrap_or_default();
            let is_own = |key: &String, value| !self.style.contains_key(key) || own.get(key) != Some(value);
            let mut all = self.style.clone();
            all.extend(fields.iter().filter(|(key, value)| is_own(key, value)).map(|(k, v)| (k.clone(), v.clone())));
            let restyled = restyle(&base, &all).map_err(|error| {
                let of_style = restyle(&base, &self.style).err().map(|error| error.under("style"));
                of_style.unwrap_or_else(|| error.at_index(index).under("runs"))
            });
            given.push((TextRun { text, ..restyled? }, origin));
        }
        let joined = self.runs.as_ref().map(|_| given.iter().map(|(run, _)| &*run.text).collect::<String>());
        // A text that was read, spread and changed in one of the two has the other as it was.
        let value = match (self.value.as_deref().map(with_plain_breaks), joined) {
            (Some(value), Some(joined)) if value != joined && value != old.value && joined != old.value => {
                return Err(Error::out_of_range("Expected the texts of the runs, joined, to equal the value"));
            }
            (Some(value), Some(joined)) if value != joined && value != old.value => Some(value),
            (_, Some(_)) => None,
            (value, None) => Some(value.unwrap_or_else(|| old.value.clone())),
        };
        if given.is_empty() {
            for (origin, (run, style)) in old.runs.iter().zip(&styles).enumerate() {
                let text = if value.is_some() { run.text.clone() } else { String::new() };
                given.push((
                    TextRun { text, ..restyle(style, &self.style).map_err(|error| error.under("style"))? },
                    origin,
                ));
            }
        }
        let mut runs = match value {
            Some(value) => spread(job, &given, &old.value, &value)?,
            None => given.clone(),
        };
        runs.retain(|(run, _)| !run.text.is_empty());
        if runs.is_empty() {
            runs.extend(given.first().map(|(run, origin)| (passed_on(run, "", false), *origin)));
        }
        Ok(runs)
    }

    fn place(&self, text: &mut TextContent) -> Result<()> {
        if let Some(frame) = self.frame.filter(|frame| *frame != text.frame) {
            if let Some(Bounds { left, top, right, bottom }) = frame {
                check("the box's left", left, -FARTHEST..=FARTHEST)?;
                check("the box's top", top, -FARTHEST..=FARTHEST)?;
                check("the box's width", right - left, 0.01..=FARTHEST)?;
                check("the box's height", bottom - top, 0.01..=FARTHEST)?;
            }
            (text.frame, text.bounds, text.path) = (frame, frame.or(text.bounds), None);
            text.kind = if frame.is_some() { TextKind::Box } else { TextKind::Point };
        }
        if let Some(transform @ [a, b, c, d, ..]) = self.transform.filter(|transform| *transform != text.transform) {
            transform.into_iter().try_for_each(|number| check("a transform's number", number, -1e8..=1e8).map(drop))?;
            if (a * d - b * c).abs() < 1e-12 {
                return Err(Error::out_of_range("Expected a transform that does not flatten the text"));
            }
            text.transform = transform;
        }
        text.orientation = self.orientation.unwrap_or(text.orientation);
        text.anti_alias = self.anti_alias.unwrap_or(text.anti_alias);
        if let Some(warp) = &self.warp {
            let base = text.warp.take().unwrap_or_else(|| Warp::preset(WarpStyle::Arc, 50.0));
            text.warp =
                warp.as_ref().map(|warp| overlay(&base, warp)).transpose().map_err(|error| error.under("warp"))?;
            text.warp.take_if(|warp| warp.style == WarpStyle::None);
            if let Some(warp) = &text.warp {
                if matches!(warp.style, WarpStyle::Custom | WarpStyle::Cylinder) {
                    return Err(Error::out_of_range("Expected a preset warp, since text takes no mesh or cylinder"));
                }
                check("bend", warp.bend, -100.0..=100.0)?;
                check("horizontalDistortion", warp.horizontal_distortion, -100.0..=100.0)?;
                check("verticalDistortion", warp.vertical_distortion, -100.0..=100.0)?;
            }
        }
        Ok(())
    }
}

/// The styles of `runs`, which spell `old`, over `new`.
fn spread(job: &Job, runs: &[(TextRun, usize)], old: &str, new: &str) -> Result<Vec<(TextRun, usize)>> {
    let _lease =
        job.lease((old.len() + new.len()) as u64 * 64 + new.split('\n').count() as u64 * SHEET_BYTES, "The text")?;
    // At worst, each new paragraph is compared with all the old text.
    job.spend(new.split(['\n', '\u{3}']).count() as u64 * old.len() as u64)?;
    let ends: Vec<usize> =
        runs.iter().scan(0, |end, (run, _)| Some(*end + run.text.len()).inspect(|new| *end = *new)).collect();
    let styles: Vec<TextRun> = runs.iter().map(|(run, _)| passed_on(run, "", true)).collect();
    let mut spread: Vec<(TextRun, usize)> = Vec::new();
    for heir in inherit(old, &ends, new) {
        let text = new.get(heir.range).ok_or_else(|| Error::corrupt("The runs do not fit the text"))?;
        let (mut run, origin) = (passed_on(&styles[heir.run], text, heir.is_kept), runs[heir.run].1);
        // Photoshop marks an opening character as not kerned, since nothing comes before it. That is no style.
        if !heir.is_kept && runs[heir.run].0.text.chars().nth(1).is_none() {
            run.auto_kerning |= styles.get(heir.run + 1).is_some_and(|next| next.auto_kerning);
        }
        match spread.last_mut() {
            Some((last, from))
                if (*from, last.kerning, last.auto_kerning) == (origin, run.kerning, run.auto_kerning) =>
            {
                last.text += text
            }
            _ => spread.push((run, origin)),
        }
    }
    Ok(spread)
}
