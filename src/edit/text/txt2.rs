//! Keeps the document's `Txt2` in step with a layer. Photoshop trusts it over the layer's own EngineData.
//!
//! Only the one text, its frame and the set of fonts are touched. The glyphs that Photoshop composed for the old
//! string are a cache, and are left out.

use super::Revision;
use super::sheets::{FontSet, Sheet, StoredRuns, paint, units, weight};
use crate::base::{Error, Job, Result};
use crate::engine_data::{EngineData, Kind, Splices, Tree, Value};
use crate::model::smart_object::Orientation;
use crate::model::text::settings::Key;
use crate::model::text::{TextContent, TextKind};
use crate::model::values::Bounds;
use crate::source::Span;

const RESOURCES: Key = ["0", "DocumentResources"];
const LIST: Key = ["0", "Resources"];
const RESOURCE: Key = ["0", "Resource"];
const TAG: Key = ["99", "StreamTag"];
const NAME: Key = ["0", "Name"];
const TYPE: Key = ["0", "Type"];
const FONTS: [Key; 3] = [RESOURCES, ["1", "FontSet"], LIST];
const FONT_NAME: [Key; 3] = [RESOURCE, ["0", "Identifier"], NAME];
const FRAMES: [Key; 3] = [RESOURCES, ["8", "TextFrameSet"], LIST];
const TEXTS: [Key; 2] = [["1", "DocumentObjects"], ["1", "TextObjects"]];
const MODEL: Key = ["0", "Model"];
const TEXT: Key = ["0", "Text"];
const OWN_FRAMES: [Key; 2] = [["1", "View"], ["0", "Frames"]];
const RUNS: Key = ["0", "RunArray"];
const DATA: Key = ["0", "RunData"];
const LENGTH: Key = ["1", "Length"];
const STORY_SHEET: Key = ["10", "StorySheet"];

/// The keys of one kind of run.
struct RunKeys {
    list: Key,
    sheet: Key,
    features: Key,
    parent: Key,
}

const PARAGRAPHS: RunKeys = RunKeys {
    list: ["5", "ParagraphRun"],
    sheet: ["0", "ParagraphSheet"],
    features: ["5", "Features"],
    parent: ["6", "Parent"],
};
const STYLES: RunKeys = RunKeys {
    list: ["6", "StyleRun"],
    sheet: ["0", "StyleSheet"],
    features: ["6", "Features"],
    parent: ["5", "Parent"],
};

/// Which of the two spellings of each key a file uses.
#[derive(Clone, Copy)]
struct Spelling(usize);

impl Spelling {
    fn of(data: &EngineData) -> Self {
        Self(usize::from(data.root().get(RESOURCES[1]).is_some()))
    }

    fn path(self, keys: &[Key]) -> Vec<&'static str> {
        keys.iter().map(|key| key[self.0]).collect()
    }

    fn get<'a>(self, value: Value<'a>, keys: &[Key]) -> Option<Value<'a>> {
        value.at(&self.path(keys))
    }

    fn dictionary<const N: usize>(self, entries: [(&[Key], Tree); N]) -> Tree {
        entries.into_iter().fold(Tree::default(), |all, (keys, value)| all.with(&self.path(keys), value))
    }

    fn runs(
        self,
        job: &Job,
        keys: &RunKeys,
        old: Option<Value>,
        sheets: Vec<Sheet>,
        fonts: &mut FontSet,
    ) -> Result<Tree> {
        let stored = old.and_then(|old| self.get(old, &[keys.list, RUNS])).into_iter().flat_map(Value::items);
        let stored = StoredRuns::new(
            stored.filter_map(|run| Some((self.get(run, &[DATA, keys.sheet])?, self.get(run, &[LENGTH])?.number()?))),
        );
        let (mut runs, mut leases) = (Vec::new(), Vec::new());
        for sheet in sheets {
            job.check()?;
            let origin = stored.at(sheet.origin);
            leases.push(job.lease(origin.map_or(0, weight), "Txt2")?);
            let mut tree = match origin.map_or(Tree::word(0), Tree::from) {
                whole @ Tree::Dictionary(_) => whole,
                // A run that changes nothing is just the number of a named sheet.
                parent => self.dictionary([(&[NAME], "".into()), (&[keys.parent], parent)]),
            };
            let features = tree.at(&self.path(&[keys.features]));
            sheet.font.into_iter().for_each(|font| features.set(&self.path(&[["0", "Font"]]), fonts.place_of(font)));
            for (key, value) in sheet.changes.into_iter().filter_map(|setting| setting.in_document) {
                features.set(&self.path(&[key]), value);
            }
            if let Some((model, values)) = sheet.color.map(paint) {
                let color = self.dictionary([(&[TYPE], model), (&[["1", "Values"]], values)]);
                let paint = self.dictionary([(&[TAG], Tree::word("/SimplePaint")), (&[["0", "Color"]], color)]);
                features.set(&self.path(&[["53", "FillColor"]]), paint);
            }
            runs.push(self.dictionary([(&[DATA, keys.sheet], tree), (&[LENGTH], Tree::word(sheet.len))]));
        }
        Ok(Tree::Array(runs))
    }

    /// A layer keeps kerning on the character after the gap, and `Txt2` on the one before.
    fn kerning(self, text: &TextContent) -> Tree {
        let after = text
            .runs
            .iter()
            .enumerate()
            .map(|(index, run)| (run.kerning as i32, units(&run.text).saturating_sub(usize::from(index == 0))));
        let closing = (0, 1 + usize::from(!text.value.is_empty()));
        let run = |(kerning, len): (i32, usize)| {
            let data =
                if kerning == 0 { Tree::default() } else { self.dictionary([(&[["0", "Kern"]], Tree::word(kerning))]) };
            self.dictionary([(&[DATA], data), (&[LENGTH], Tree::word(len))])
        };
        after.chain([closing]).filter(|(_, len)| *len > 0).map(run).collect()
    }

    fn model(self, job: &Job, revision: &Revision, old: Option<Value>, fonts: &mut FontSet) -> Result<Tree> {
        let mut model = self.dictionary([
            (&[TEXT], Tree::from(&*revision.stored_text())),
            (
                &[PARAGRAPHS.list, RUNS],
                self.runs(job, &PARAGRAPHS, old, revision.paragraph_sheets(old.is_none()), fonts)?,
            ),
            (&[STYLES.list, RUNS], self.runs(job, &STYLES, old, revision.run_sheets(old.is_none()), fonts)?),
        ]);
        if revision.new.runs.iter().any(|run| run.kerning != 0.0) {
            model.set(&self.path(&[["8", "KernRun"], RUNS]), self.kerning(&revision.new));
        }
        if let Some(story) = old.and_then(|old| self.get(old, &[STORY_SHEET])) {
            model.set(&self.path(&[STORY_SHEET]), story);
        }
        if old.is_none() || revision.new.anti_alias != revision.old.anti_alias {
            model.set(&self.path(&[STORY_SHEET, ["0", "AntiAlias"]]), revision.new.anti_alias.number());
            model.set(&self.path(&[STORY_SHEET, ["2", "UseFractionalGlyphWidths"]]), true);
        }
        Ok(model)
    }

    fn frame(self, text: &TextContent) -> Tree {
        let (mut frame, mark) = (Tree::default(), if text.frame.is_some() { -2 } else { -1 });
        if let Some(path) = &text.path {
            let points = path.segments.iter().flatten().flat_map(|point| [point.x, point.y]).map(Tree::from);
            let data = self.dictionary([
                (&[TYPE], Tree::word(2)),
                (&[["6", "TextOnPathTRange"]], Tree::Array(vec![path.start.into(), path.end.into()])),
                (&[["11", "PathData"], ["0", "Flip"]], path.flipped.into()),
            ]);
            let points: (&[Key], _) = (&[RESOURCE, ["1", "Bezier"], ["0", "Points"]], Tree::from_iter(points));
            return self.dictionary([points, (&[RESOURCE, ["2", "Data"]], data)]);
        }
        if let Some(Bounds { left, top, right, bottom }) = text.frame {
            let corners = [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
            let sides = corners.windows(2).flat_map(|side| [side[0], side[0], side[1], side[1]]);
            frame
                .set(&self.path(&[["1", "Bezier"], ["0", "Points"]]), Tree::from_iter(sides.flatten().map(Tree::from)));
        }
        let data = self.dictionary([
            (&[TYPE], Tree::word(u8::from(text.frame.is_some()))),
            (&[["1", "LineOrientation"]], Tree::word(2 * u8::from(text.orientation == Orientation::Vertical))),
            (&[["6", "TextOnPathTRange"]], Tree::Array(vec![f64::from(mark).into(); 2])),
            (&[["11", "PathData"], ["4", "Spacing"]], Tree::word(mark)),
        ]);
        self.dictionary([(&[RESOURCE], frame.with(&self.path(&[["2", "Data"]]), data))])
    }
}

/// `Txt2` with its fonts and named styles, and no texts.
pub fn emptied(job: &Job, txt2: &Span) -> Result<Vec<u8>> {
    let (bytes, mut splices) = (txt2.read(job)?, Splices::default());
    let data = EngineData::parse(job, &bytes, txt2.offset())?;
    let lists = [&TEXTS[..], &FRAMES].into_iter().filter_map(|keys| Spelling::of(&data).get(data.root(), keys));
    lists.for_each(|list| splices.replace(list, &Tree::Array(Vec::new())));
    Ok(splices.apply(&bytes))
}

/// `Txt2` with the revision in place of the text at `index`, or after the last if there is none. Gives its index too.
/// A copy starts from the text at `index`, and goes after the last.
pub fn revise(
    job: &Job,
    txt2: &Span,
    revision: &Revision,
    index: Option<usize>,
    is_copy: bool,
) -> Result<(Vec<u8>, usize)> {
    let bytes = txt2.read(job)?;
    let data = EngineData::parse(job, &bytes, txt2.offset())?;
    let spelling = Spelling::of(&data);
    let array = |keys: &[Key]| {
        let found = spelling.get(data.root(), keys).filter(|value| value.kind() == Kind::Array);
        found.ok_or_else(|| Error::corrupt("Its texts, fonts or frames are missing").at(txt2.offset()))
    };
    let (texts, stored_fonts, frames) = (array(&TEXTS)?, array(&FONTS)?, array(&FRAMES)?);
    let mut fonts = FontSet::new(stored_fonts.items().map(|font| spelling.get(font, &FONT_NAME)?.string()));
    let (old, mut splices) = (index.and_then(|index| texts.items().nth(index)), Splices::default());

    // Another program may have changed the layer and left `Txt2` as it was. Then its sheets are not the layer's.
    let is_current = |model: &Value| {
        let text = spelling.get(*model, &[TEXT]).and_then(Value::string).unwrap_or_default();
        text.strip_suffix('\r').unwrap_or(&text).replace('\r', "\n") == revision.old.value
    };
    let old_model = old.and_then(|old| spelling.get(old, &[MODEL])).filter(is_current);
    let model = spelling.model(job, revision, old_model, &mut fonts)?;

    let own_frames = old.and_then(|old| spelling.get(old, &OWN_FRAMES));
    let place = own_frames.and_then(|own| spelling.get(own.items().next()?, &[RESOURCE])?.number());
    let own_frames = match own_frames.zip(place.and_then(|place| frames.items().nth(place as usize))) {
        Some((own, frame)) if !is_copy => {
            if revision.new.kind != TextKind::Path && (revision.changes_frame() || old_model.is_none()) {
                splices.replace(frame, &spelling.frame(&revision.new));
            }
            own.into()
        }
        other => {
            let copied = other.filter(|_| old_model.is_some()).map(|(_, frame)| frame.into());
            splices.append(frames, &copied.unwrap_or_else(|| spelling.frame(&revision.new)));
            Tree::Array(vec![spelling.dictionary([(&[RESOURCE], Tree::word(frames.items().count()))])])
        }
    };
    for name in fonts.added() {
        let font = spelling.dictionary([
            (&[RESOURCE, TAG], Tree::word("/CoolTypeFont")),
            (&FONT_NAME, name.into()),
            (&[RESOURCE, FONT_NAME[1], ["2", "Type"]], Tree::word(0)),
        ]);
        splices.append(stored_fonts, &font);
    }
    let text = spelling.dictionary([(&[MODEL], model), (&OWN_FRAMES, own_frames)]);
    let old = old.filter(|_| !is_copy);
    match old {
        Some(old) => splices.replace(old, &text),
        None => splices.append(texts, &text),
    }
    Ok((splices.apply(&bytes), old.and(index).unwrap_or_else(|| texts.items().count())))
}
