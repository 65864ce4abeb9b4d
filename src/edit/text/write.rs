//! Writes a layer's `TySh`: the descriptor, and the EngineData in it.

use super::Revision;
use super::sheets::{FontSet, Sheet, StoredRuns, paint, weight};
use crate::base::{Job, Result};
use crate::engine_data::{self, EngineData, Tree};
use crate::format::Put;
use crate::format::descriptor::{Descriptor, Value};
use crate::model::smart_object::{Orientation, Warp, WarpStyle};
use crate::model::text::settings::Style;
use crate::model::text::{AntiAlias, Paragraph, TextContent, TextRun, TypeTool};
use crate::model::values::Bounds;

const ADJUSTMENTS: &str = "/Adjustments << /Axis [ 1.0 0.0 1.0 ] /XY [ 0.0 0.0 ] >>";
const BLACK: &str = "<< /Type 1 /Values [ 1.0 0.0 0.0 0.0 ] >>";
/// The settings that we do not model, at Photoshop's defaults.
const COMPOSITION: &str = "/HyphenatedWordSize 6 /PreHyphen 2 /PostHyphen 2 /ConsecutiveHyphens 8 /Zone 36.0
    /WordSpacing [ .8 1.0 1.33 ] /LetterSpacing [ 0.0 0.0 0.0 ] /GlyphSpacing [ 1.0 1.0 1.0 ] /LeadingType 0
    /Burasagari false /KinsokuOrder 0 /EveryLineComposer false";

/// Every file of Photoshop's has these two sets of characters that may not start or end a Japanese line.
const KINSOKU: [(&str, &str, &str); 2] = [
    (
        "PhotoshopKinsokuHard",
        "、。，．・：；？！ー―’”）〕］｝〉》」』】ヽヾゝゞ々ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ゛゜?!)]},.:;℃℉¢％‰",
        "‘“（〔［｛〈《「『【([{￥＄£＠§〒＃",
    ),
    ("PhotoshopKinsokuSoft", "、。，．・：；？！’”）〕］｝〉》」』】ヽヾゝゞ々", "‘“（〔［｛〈《「『【"),
];

impl AntiAlias {
    pub(super) fn number(self) -> Tree {
        use AntiAlias::*;
        let numbered = [(Crisp, 1), (Strong, 2), (Smooth, 3), (Sharp, 4), (PlatformLcd, 6), (Platform, 7)];
        Tree::word(numbered.into_iter().find(|(kind, _)| *kind == self).map_or(0, |(_, number)| number))
    }
}

/// The EngineData of a layer with no text yet.
fn blank(job: &Job) -> Result<Tree> {
    let normal = |style: &dyn Style, rest: &str| -> Result<Tree> {
        let settings = style.settings().into_iter().map(|setting| setting.in_layer);
        Ok(settings.fold(Tree::literal(job, rest)?, |sheet, (key, value)| sheet.with(&[key], value)))
    };
    let character = format!(
        "/Font 0 /StyleRunAlignment 2 /Language 0 /FillColor {BLACK} /StrokeColor {BLACK} /FillFlag true
        /StrokeFlag false /FillFirst true /YUnderline 1 /OutlineWidth 1.0 /CharacterDirection 0 /HindiNumbers false
        /Kashida 1 /DiacriticPos 2"
    );
    let named = || Tree::default().with(&["Name"], "Normal RGB");
    let mut resources = Tree::literal(
        job,
        "/KinsokuSet [ ] /MojiKumiSet [ ] /TheNormalStyleSheet 0 /TheNormalParagraphSheet 0 /ParagraphSheetSet [ ]
        /StyleSheetSet [ ] /FontSet [ ] /SuperscriptSize .583 /SuperscriptPosition .333 /SubscriptSize .583
        /SubscriptPosition .333 /SmallCapSize .7",
    )?;
    for (name, no_start, no_end) in KINSOKU {
        let rules = [("Name", name), ("NoStart", no_start), ("NoEnd", no_end), ("Keep", "―‥"), ("Hanging", "、。.,")];
        resources
            .at(&["KinsokuSet"])
            .push(rules.into_iter().fold(Tree::default(), |set, (key, text)| set.with(&[key], text)));
    }
    for number in 1..=4 {
        resources
            .at(&["MojiKumiSet"])
            .push(Tree::default().with(&["InternalName"], &*format!("Photoshop6MojiKumiSet{number}")));
    }
    let paragraph = named().with(&["DefaultStyleSheet"], Tree::word(0));
    resources
        .at(&["ParagraphSheetSet"])
        .push(paragraph.with(&["Properties"], normal(&Paragraph::default(), COMPOSITION)?));
    resources.at(&["StyleSheetSet"]).push(named().with(&["StyleSheetData"], normal(&TextRun::default(), &character)?));
    let engine = format!(
        "/Editor << >>
        /ParagraphRun << /DefaultRunData << /ParagraphSheet << /DefaultStyleSheet 0 /Properties << >> >> {ADJUSTMENTS} >>
            /RunArray [ ] /RunLengthArray [ ] /IsJoinable 1 >>
        /StyleRun << /DefaultRunData << /StyleSheet << /StyleSheetData << >> >> >>
            /RunArray [ ] /RunLengthArray [ ] /IsJoinable 2 >>
        /GridInfo << /GridIsOn false /ShowGrid false /GridSize 18.0 /GridLeading 22.0 /GridColor {BLACK}
            /GridLeadingFillColor {BLACK} /AlignLineHeightToGridFlags false >>
        /AntiAlias 4 /UseFractionalGlyphWidths true"
    );
    let root = Tree::default().with(&["EngineDict"], Tree::literal(job, &engine)?);
    Ok(root.with(&["ResourceDict"], resources.clone()).with(&["DocumentResources"], resources))
}

fn rendered(job: &Job, text: &TextContent) -> Result<Tree> {
    let (shape, procession) = (u8::from(text.frame.is_some()), u8::from(text.orientation == Orientation::Vertical));
    let direction = 2 * procession;
    let mut child = Tree::literal(
        job,
        &format!(
            "/ShapeType {shape} /Procession {procession} /Lines << /WritingDirection {direction} /Children [ ] >>
            /Cookie << /Photoshop << /ShapeType {shape} >> >>"
        ),
    )?;
    let (key, numbers) = match text.frame {
        Some(Bounds { left, top, right, bottom }) => ("BoxBounds", vec![left, top, right, bottom]),
        None => ("PointBase", vec![0.0; 2]),
    };
    child.set(&["Cookie", "Photoshop", key], Tree::from_iter(numbers.into_iter().map(Tree::from)));
    let base = format!(
        "/ShapeType {shape} /TransformPoint0 [ 1.0 0.0 ] /TransformPoint1 [ 0.0 1.0 ] /TransformPoint2 [ 0.0 0.0 ]"
    );
    child.set(&["Cookie", "Photoshop", "Base"], Tree::literal(job, &base)?);
    let rendered = Tree::literal(job, &format!("/Version 1 /Shapes << /WritingDirection {direction} >>"))?;
    Ok(rendered.with(&["Shapes", "Children"], Tree::Array(vec![child])))
}

fn engine_data(job: &Job, revision: &Revision, old: Option<engine_data::Value>, is_whole: bool) -> Result<Vec<u8>> {
    let mut leases = vec![job.lease(old.map_or(0, weight), "EngineData")?];
    let mut root = old.map_or_else(|| blank(job), |old| Ok(old.into()))?;
    let list = |path: &[&str]| old.and_then(|old| old.at(path)).into_iter().flat_map(engine_data::Value::items);
    let font_names = |set| list(&[set, "FontSet"]).map(|font| font.get("Name")?.string());
    let mut fonts = FontSet::new(font_names("ResourceDict"));
    let mut write = |key, path: [&str; 2], usual: &str, sheets: Vec<Sheet>| -> Result<()> {
        let lengths = list(&["EngineDict", key, "RunLengthArray"]).filter_map(engine_data::Value::number);
        let stored = StoredRuns::new(list(&["EngineDict", key, "RunArray"]).zip(lengths));
        let (mut runs, lengths) = (Vec::new(), Tree::from_iter(sheets.iter().map(|sheet| Tree::word(sheet.len))));
        for sheet in sheets {
            job.check()?;
            let origin = stored.at(sheet.origin);
            leases.push(job.lease(origin.map_or(0, weight), "EngineData")?);
            let mut run = origin.map_or_else(|| Tree::literal(job, usual), |run| Ok(run.into()))?;
            let data = run.at(&path);
            sheet.font.into_iter().for_each(|font| data.set(&["Font"], fonts.place_of(font)));
            sheet.changes.into_iter().for_each(|setting| data.set(&[setting.in_layer.0], setting.in_layer.1));
            if let Some((model, values)) = sheet.color.map(paint) {
                data.set(&["FillColor"], Tree::default().with(&["Type"], model).with(&["Values"], values));
            }
            runs.push(run);
        }
        root.set(&["EngineDict", key, "RunArray"], Tree::Array(runs));
        root.set(&["EngineDict", key, "RunLengthArray"], lengths);
        Ok(())
    };
    let paragraph = format!("/ParagraphSheet << /DefaultStyleSheet 0 /Properties << {COMPOSITION} >> >> {ADJUSTMENTS}");
    write("ParagraphRun", ["ParagraphSheet", "Properties"], &paragraph, revision.paragraph_sheets(old.is_none()))?;
    write("StyleRun", ["StyleSheet", "StyleSheetData"], "<< >>", revision.run_sheets(old.is_none() || is_whole))?;

    let has_one_set = font_names("ResourceDict").eq(font_names("DocumentResources"));
    for name in fonts.added() {
        let zeros = ["Script", "FontType", "Synthetic"].into_iter();
        let font = zeros.fold(Tree::default().with(&["Name"], name), |font, key| font.with(&[key], Tree::word(0)));
        if has_one_set {
            root.at(&["DocumentResources", "FontSet"]).push(font.clone());
        }
        root.at(&["ResourceDict", "FontSet"]).push(font);
    }
    root.set(&["EngineDict", "Editor", "Text"], &*revision.stored_text());
    if revision.new.anti_alias != revision.old.anti_alias || old.is_none() {
        root.set(&["EngineDict", "AntiAlias"], revision.new.anti_alias.number());
    }
    if revision.changes_frame() || old.is_none() {
        root.set(&["EngineDict", "Rendered"], rendered(job, &revision.new)?);
    }
    Ok(root.to_indented())
}

fn rectangle(class: &'static str, Bounds { left, top, right, bottom }: Bounds) -> Value {
    let edges = [("Left", left), ("Top ", top), ("Rght", right), ("Btom", bottom)].into_iter();
    Value::Object(edges.fold(Descriptor::new(class), |all, (key, edge)| all.with(key, Value::Unit(*b"#Pnt", edge))))
}

impl TypeTool {
    /// `old` with a revision written into it. `ink` is the box of the glyphs, and `index` the text's place in `Txt2`.
    /// `is_whole` writes out the settings that runs would otherwise inherit.
    pub fn revised(
        job: &Job,
        old: Option<&Self>,
        revision: &Revision,
        ink: Option<Bounds>,
        index: usize,
        is_whole: bool,
    ) -> Result<Self> {
        let new = &revision.new;
        let parsed = old.map(|old| old.engine_data().and_then(|(bytes, at)| EngineData::parse(job, bytes, at)));
        let parsed = parsed.map(|parsed| job.lenient_attempt().salvage(parsed)).transpose()?.flatten();
        let root = parsed.as_ref().map(EngineData::root).filter(|root| root.get("ResourceDict").is_some());

        let mut text = old.map_or_else(|| Descriptor::new("TxLr"), |old| old.text.clone());
        text.set("Txt ", Value::text(&new.value.replace('\n', "\r")));
        if old.is_none() {
            text.set("textGridding", Value::choice("textGridding", "None"));
        }
        text.set("Ornt", Value::choice("Ornt", new.orientation.id()));
        text.set("AntA", Value::choice("Annt", new.anti_alias.id()));
        for (key, bounds) in [("bounds", new.bounds), ("boundingBox", ink)] {
            bounds.into_iter().for_each(|bounds| text.set(key, rectangle(key, bounds)));
        }
        text.set("TextIndex", Value::Integer(index as i32));
        text.set("EngineData", Value::data(engine_data(job, revision, root, is_whole)?));

        let kept = old.and_then(|old| old.warp.clone()).filter(|_| new.warp == revision.old.warp);
        let warp = kept.unwrap_or_else(|| new.warp.clone().unwrap_or(Warp::preset(WarpStyle::None, 0.0)).describe());
        let tail = old.map(|old| old.tail).unwrap_or_default();
        Ok(Self { transform: new.transform, text, warp: Some(warp), tail })
    }

    /// What `tail` has to hold: the room that the lines take if they are warped, and else zeros.
    pub fn due_tail(&self) -> [u8; 16] {
        if self.warp.as_ref().and_then(|warp| warp.choice("warpStyle")).is_none_or(|style| style == b"warpNone") {
            return [0; 16];
        }
        self.text.object("bounds").map(Bounds::read).map_or(self.tail, |Bounds { left, top, right, bottom }| {
            bytemuck::cast([left, top, right, bottom].map(|edge| (edge as f32).to_be_bytes()))
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.transform.into_iter().fold(out.u16(1), Put::f64).u16(50);
        self.text.write(&mut out);
        self.warp.iter().for_each(|warp| warp.write(out.u16(1)));
        out.raw(&self.tail);
        out
    }

    /// The text's place in `Txt2`.
    pub fn index(&self) -> Option<usize> {
        self.text.number("TextIndex").filter(|index| (0.0..1e9).contains(index)).map(|index| index as usize)
    }
}
