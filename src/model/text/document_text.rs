//! What only the document's `Txt2` knows of each text: its curve, where its box lies, and its named styles.

use super::TextRun;
use super::settings::Style;
use crate::base::{Job, Result, value};
use crate::engine_data::{EngineData, Tree, Value};
use crate::model::values::Point;
use crate::source::Span;
use macro_rules_attribute::apply;
use std::sync::Arc;

/// The curve that text runs along.
#[apply(value)]
pub struct TextPath {
    /// Cubic Bézier segments of four points each, in the text's own space.
    pub segments: Vec<[Point; 4]>,
    /// Where the text may start, counted in segments.
    pub start: f64,
    /// Where it has to end.
    pub end: f64,
    /// Whether it runs the other way, on the other side.
    pub flipped: bool,
}

/// The character settings of a paragraph style or a character style, with those that it inherits.
#[derive(Default, PartialEq)]
pub struct NamedStyle {
    /// In the syntax and under the keys of a layer's EngineData.
    pub settings: Vec<u8>,
    pub font: Option<String>,
}

/// Where each stretch of a text ends, in UTF-16 units, and its style. Empty where none has one.
pub type NamedRuns = Vec<(usize, Arc<NamedStyle>)>;

#[derive(Default)]
pub struct DocumentText {
    pub path: Option<TextPath>,
    /// From where a box is stored to where it is.
    pub frame_shift: Point,
    /// The string that `styles` are for.
    pub units: Vec<u16>,
    /// Those of its paragraphs, and then those of its characters.
    pub styles: [NamedRuns; 2],
}

const PATH_FRAME: f64 = 2.0;
const LONGEST_CHAIN: usize = 16;
const LONGEST_SETTING: usize = 256;

/// The keys of one kind of style: of its list, of a text's runs, of a sheet's parent, and of its character settings.
const KINDS: [(&str, &str, &str, &[&str]); 2] = [("6", "5", "6", &["5", "32"]), ("5", "6", "5", &["6"])];

impl DocumentText {
    /// One for each text, in the order of their `TextIndex`.
    pub fn read_all(job: &Job, txt2: &Span) -> Result<Vec<Self>> {
        let bytes = txt2.read(job)?;
        let data = EngineData::parse(job, &bytes, txt2.offset())?;
        let list = |path: &[&str]| Vec::from_iter(data.root().at(path).into_iter().flat_map(Value::items));
        let mut frames: Vec<_> = list(&["0", "8", "0"]).into_iter().map(read_frame).collect();
        let fonts = list(&["0", "1", "0"]);
        let named = KINDS.map(|(set, _, parent, features)| {
            let sheets = list(&["0", set, "0"]);
            Vec::from_iter(
                (0..sheets.len()).map(|index| Arc::new(read_style(&sheets, index, parent, features, &fonts))),
            )
        });
        let read = |text: Value| {
            let frame = text.at(&["1", "0"]).and_then(|own| own.items().next()?.get("0")?.number());
            let (path, frame_shift) =
                frame.and_then(|place| frames.get_mut(place as usize)?.take()).unwrap_or_default();
            let styles = [0, 1].map(|kind| read_runs(text, KINDS[kind].1, KINDS[kind].2, &named[kind]));
            let units =
                text.at(&["0", "0"]).filter(|_| styles.iter().any(|runs| !runs.is_empty())).and_then(Value::units);
            Self { path, frame_shift, units: units.unwrap_or_default(), styles }
        };
        Ok(list(&["1", "1"]).into_iter().map(read).collect())
    }
}

fn read_frame(frame: Value) -> Option<(Option<TextPath>, Point)> {
    let settings = frame.at(&["0", "2"])?;
    let matrix: Vec<f64> = settings.get("2").into_iter().flat_map(Value::numbers).collect();
    let [a, b, c, d, e, f] = matrix.try_into().unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    let curve = frame.at(&["0", "1", "0"]).filter(|_| settings.get("0").and_then(Value::number) == Some(PATH_FRAME));
    let path = curve.map(|curve| {
        let place = |&[x, y]: &[f64; 2]| Point { x: a * x + c * y + e, y: b * x + d * y + f };
        let points: Vec<Point> = Vec::from_iter(curve.numbers()).as_chunks().0.iter().map(place).collect();
        let (segments, range) =
            (points.as_chunks().0.to_vec(), Vec::from_iter(settings.get("6").into_iter().flat_map(Value::numbers)));
        let [start, end] =
            range.try_into().ok().filter(|[start, _]: &[f64; 2]| *start >= 0.0).unwrap_or([0.0, segments.len() as f64]);
        TextPath {
            segments,
            start,
            end,
            flipped: settings.at(&["11", "0"]).is_some_and(|flip| flip.source() == b"true"),
        }
    });
    Some((path, Point { x: e, y: f }))
}

/// Sheet 0 is the normal one, which each layer has a copy of.
fn read_style(sheets: &[Value], index: usize, parent: &str, features: &[&str], fonts: &[Value]) -> NamedStyle {
    let above = |index: &usize| Some(sheets.get(*index)?.at(&["0", parent])?.number()? as usize);
    let chain = std::iter::successors(Some(index), above).take_while(|index| *index > 0).take(LONGEST_CHAIN);
    let chain: Vec<Value> = chain.filter_map(|index| sheets.get(index)?.get("0")?.at(features)).collect();
    let nearest =
        |path: &[&str]| chain.iter().find_map(|own| own.at(path)).filter(|it| it.source().len() < LONGEST_SETTING);
    let mut settings = Vec::new();
    for setting in if chain.is_empty() { Vec::new() } else { TextRun::default().settings() } {
        let ((name, usual), key) = (setting.in_layer, setting.in_document.map(|(key, _)| key[0]));
        let Some(value) = key.and_then(|key| nearest(&[key])) else { continue };
        // Some flags of a layer are numbers here.
        let flag = value.number().filter(|_| usual == Tree::from(true) || usual == Tree::from(false));
        let source = flag.map_or(value.source(), |number| if number == 0.0 { b"false" } else { b"true" });
        settings.extend([b"/", name.as_bytes(), b" ", source, b" "].concat());
    }
    if let Some((model, values)) = nearest(&["53", "0", "0"]).zip(nearest(&["53", "0", "1"])) {
        settings.extend([b"/FillColor << /Type ", model.source(), b" /Values ", values.source(), b" >>"].concat());
    }
    let font = nearest(&["0"]).and_then(|place| fonts.get(place.number()? as usize)?.at(&["0", "0", "0"]));
    NamedStyle { settings, font: font.filter(|name| name.source().len() < 1024).and_then(Value::string) }
}

fn read_runs(text: Value, key: &str, parent: &str, named: &[Arc<NamedStyle>]) -> NamedRuns {
    let (mut runs, mut end, mut has_style) = (NamedRuns::new(), 0usize, false);
    let stored = text.at(&["0", key, "0"]).filter(|_| named.len() > 1);
    for run in stored.into_iter().flat_map(Value::items) {
        end = end.saturating_add(run.get("1").and_then(Value::number).unwrap_or(0.0) as usize);
        // A run that changes nothing is just the number of its style.
        let index = run.at(&["0", "0"]).and_then(|sheet| sheet.get(parent).unwrap_or(sheet).number());
        let style = named.get(index.unwrap_or(0.0) as usize).unwrap_or(&named[0]);
        has_style |= **style != NamedStyle::default();
        runs.pop_if(|(_, last)| last == style);
        runs.push((end, style.clone()));
    }
    if has_style { runs } else { Vec::new() }
}
