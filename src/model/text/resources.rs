//! A text's `ResourceDict`: its fonts and its normal sheets. Each layer has a copy, and most copies are alike.

use super::{Paragraph, TextRun};
use crate::base::{Job, Result};
use crate::engine_data::{EngineData, Value};
use bytes::Bytes;
use parking_lot::Mutex;
use std::sync::Arc;

const KEY: &str = "ResourceDict";
const MOST_KNOWN: usize = 8;

#[derive(Default)]
pub struct Resources {
    pub fonts: Vec<String>,
    pub run: TextRun,
    /// The normal sheet's place in `fonts`.
    pub font: usize,
    pub paragraph: Paragraph,
}

/// The last that a document's layers had, each with its stored bytes.
#[derive(Default)]
pub struct KnownResources(Mutex<Vec<(Bytes, Arc<Resources>)>>);

impl Resources {
    fn read(root: Value) -> Self {
        let mut own = Self::default();
        let Some(all) = root.get(KEY).or_else(|| root.get("DocumentResources")) else { return own };
        let normal = |set: &str, chosen: &str, data: &str| {
            all.get(set)?.items().nth(all.get(chosen).and_then(Value::number).unwrap_or(0.0) as usize)?.get(data)
        };
        own.run.lay_over(normal("StyleSheetSet", "TheNormalStyleSheet", "StyleSheetData"), &mut own.font);
        own.paragraph.lay_over(normal("ParagraphSheetSet", "TheNormalParagraphSheet", "Properties"));
        // A name is short, and a forged long one would be copied into every run.
        let name = |font: Value| font.get("Name").filter(|name| name.source().len() < 1024)?.string();
        let fonts = all.get("FontSet").into_iter().flat_map(Value::items).take(u16::MAX.into());
        Self { fonts: fonts.map(|font| name(font).unwrap_or_default()).collect(), ..own }
    }
}

impl KnownResources {
    /// A layer's EngineData as far as its `EngineDict`, and its resources. A second copy of those, at the end, stays unread.
    pub fn parse<'a>(&self, job: &Job, bytes: &'a Bytes, offset: u64) -> Result<(EngineData<'a>, Arc<Resources>)> {
        let engine = EngineData::parse_through(job, bytes, offset, &["EngineDict"])?;
        let end = engine.root().get("EngineDict").map_or(0, |found| found.range().end);
        let start = bytes.len() - bytes[end..].trim_ascii_start().len();
        let rest = bytes.slice(start..);
        if !rest.starts_with(b"/ResourceDict") {
            let whole = EngineData::parse_through(job, bytes, offset, &["EngineDict", KEY])?;
            return Ok((engine, Arc::new(Resources::read(whole.root()))));
        }
        if let Some((_, known)) = self.0.lock().iter().find(|(stored, _)| rest.starts_with(stored)) {
            return Ok((engine, known.clone()));
        }
        let parsed = EngineData::parse_through(job, &rest, offset + start as u64, &[KEY])?;
        let (resources, mut known) = (Arc::new(Resources::read(parsed.root())), self.0.lock());
        if let Some(found) = parsed.root().get(KEY) {
            known.truncate(MOST_KNOWN - 1);
            known.insert(0, (rest.slice(..found.range().end), resources.clone()));
        }
        Ok((engine, resources))
    }
}
