//! New text for a layer, worked out ahead and committed later.

use super::{Revision, TextDraft, txt2};
use crate::base::{Error, Job, Result};
use crate::edit::{Change, LayerPixels, Parts, Place};
use crate::format::LayerRecord;
use crate::model::text::{self, TextContent, TypeTool};
use crate::model::values::{Bounds, Color};
use crate::model::{Document, NodeId};
use crate::source::Span;

/// Which text of `Txt2` a layer's starts from.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Own,
    /// That of the layer which it is a copy of.
    Copied,
    /// None, since it comes from elsewhere.
    Foreign,
}

pub struct TextEdit {
    tool: TypeTool,
    /// `None` where the document has no `Txt2`, or one that cannot be kept true.
    txt2: Option<Span>,
    /// `None` leaves the old ones.
    pixels: Option<LayerPixels>,
    /// Where the text stood when the edit began.
    anchor: [f64; 2],
}

fn not_text() -> Error {
    Error::wrong_type("Only a text layer can take text")
}

impl TextEdit {
    /// `node` is `None` for a new layer, and `ink` is the box of the glyphs in the text's own space.
    pub fn new(
        job: &Job,
        document: &Document,
        node: Option<NodeId>,
        revision: &Revision,
        (ink, pixels): (Option<Bounds>, Option<LayerPixels>),
        entry: Entry,
    ) -> Result<Self> {
        let looking = job.lenient_attempt();
        let old = node.map(|node| TypeTool::of(&looking, document.record(node)?)).transpose()?.flatten();
        let others = document.nodes.iter().enumerate().filter(|(id, _)| Some(*id) != node);
        let taken: Vec<usize> =
            others.filter_map(|(_, other)| TypeTool::of(&looking, &other.record).ok()??.index()).collect();
        // Some writers give every layer the same index.
        let stored = old.as_ref().and_then(TypeTool::index).filter(|_| entry != Entry::Foreign);
        let own = stored.filter(|index| !taken.contains(index) && entry == Entry::Own);
        let revised = document.outline.layers.block(b"Txt2").map(|block| {
            let revised = txt2::revise(
                job,
                &block.data,
                revision,
                if entry == Entry::Own { own } else { stored },
                entry == Entry::Copied,
            );
            job.salvage(revised.map_err(|error| error.within("Txt2 is left out, since it cannot be updated")))
        });
        let revised = revised.transpose()?;
        // The named styles go with `Txt2`.
        let loses_styles = matches!(revised, Some(None)) || entry == Entry::Foreign;
        let (txt2, index) = revised.flatten().unzip();
        let index = index.or(own).unwrap_or_else(|| taken.iter().max().map_or(0, |last| last + 1));
        Ok(Self {
            tool: TypeTool::revised(job, old.as_ref(), revision, ink, index, loses_styles)?,
            txt2: txt2.map(Span::from),
            pixels,
            anchor: [revision.old.transform[4], revision.old.transform[5]],
        })
    }
}

impl Document {
    pub fn text_to_edit(&self, job: &Job, id: NodeId) -> Result<TextContent> {
        let record = self.record(id)?;
        record.first_block(&text::KEYS).ok_or_else(not_text)?;
        let unreadable = || Error::corrupt(format!("{}: its text cannot be read", self.label(record)));
        self.text(job, record)?.ok_or_else(unreadable)
    }

    pub fn set_text(&mut self, job: &Job, id: NodeId, mut edit: TextEdit) -> Result<()> {
        let mut record = self.editable(id)?;
        // The layer may have been moved while its glyphs were drawn.
        let mut cursor = record.first_block(&text::KEYS).ok_or_else(not_text)?.cursor();
        cursor.skip(2 + 4 * 8);
        let (dx, dy) = (cursor.real()? - edit.anchor[0], cursor.real()? - edit.anchor[1]);
        edit.tool.transform[4] += dx;
        edit.tool.transform[5] += dy;
        record.remove_blocks(&[b"tySh"]);
        record.set_block(b"TySh", edit.tool.to_bytes());
        match edit.pixels {
            Some(pixels) => self.commit_pixels(job, id, record, pixels.moved(dx, dy))?,
            None => self.commit(id, record),
        }
        self.set_txt2(edit.txt2);
        Ok(())
    }

    pub fn add_text_layer(
        &mut self,
        job: &Job,
        place: Place,
        change: &Change,
        parts: &Parts,
        edit: TextEdit,
    ) -> Result<NodeId> {
        let furnish = |record: &mut LayerRecord| {
            record.set_block(b"TySh", edit.tool.to_bytes());
            edit.pixels.into_iter().for_each(|pixels| pixels.store(record));
            Ok(())
        };
        let id = self.add_layer(job, place, change, parts, furnish)?;
        self.set_txt2(edit.txt2);
        Ok(id)
    }

    /// Gives a copied layer's text a place of its own in `Txt2`. `foreign` is the document that it came from, if another.
    pub(in crate::edit) fn enter_copied_text(
        &mut self,
        job: &Job,
        id: NodeId,
        (text, recolor): (TextContent, impl Fn(Color) -> Color),
        foreign: Option<&Self>,
    ) -> Result<()> {
        let enter =
            |document: &mut Self, id: NodeId, text: TextContent, entry: Entry, recolor: &dyn Fn(Color) -> Color| {
                if document.record(id)?.block(b"TySh").is_none() {
                    return Ok(());
                }
                let mut revision = TextDraft::default().revise(job, text)?;
                revision.new.runs.iter_mut().for_each(|run| run.color = recolor(run.color));
                let edit = TextEdit::new(job, document, Some(id), &revision, (None, None), entry)?;
                document.set_text(job, id, edit)
            };
        // Only `Txt2` can hold a curve. Once there is one, it has to have every text.
        let lent = foreign.and_then(|source| source.outline.layers.block(b"Txt2"));
        if let Some(lent) = lent.filter(|_| text.path.is_some() && self.outline.layers.block(b"Txt2").is_none()) {
            let others = (0..id).filter_map(|other| Some((other, self.text(job, &self.nodes[other].record).ok()??)));
            let others = Vec::from_iter(others);
            self.set_txt2(Some(txt2::emptied(job, &lent.data)?.into()));
            others
                .into_iter()
                .try_for_each(|(other, text)| enter(self, other, text, Entry::Foreign, &|color| color))?;
        }
        enter(self, id, text, if foreign.is_some() { Entry::Foreign } else { Entry::Copied }, &recolor)
    }

    fn set_txt2(&mut self, txt2: Option<Span>) {
        self.document_text = Default::default();
        match txt2 {
            Some(txt2) => self.outline.layers.set_block(b"Txt2", txt2),
            None => self.outline.layers.blocks.retain(|block| &block.key != b"Txt2"),
        }
    }
}
