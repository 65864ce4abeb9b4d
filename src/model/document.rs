//! An open document. Cloning one is cheap, and shares its source and every record that neither copy edits.

use super::linked::LinkedFile;
use super::metadata::Resolution;
use super::node::{self, Node, NodeId, ROOT, Role};
use super::pattern::Pattern;
use super::text::{DocumentText, KnownResources, TextContent};
use super::values::slot::check;
use crate::base::{Code, Depth, Error, Job, Limit, Rect, Result, quoted};
use crate::color::Profile;
use crate::format::mask::MaskRecord;
use crate::format::plane::{Plane, Stored};
use crate::format::{ColorMode, Cursor, Format, Header, LayerRecord, LayerSection, Outline, resource};
use crate::source::{Span, localize, portable};
use encoding_rs::Encoding;
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub struct Document {
    pub outline: Outline,
    /// The file as it was opened. A created document has none.
    pub source: Option<Span>,
    /// Node 0 is the document itself. A removed node keeps its place, without a parent.
    pub nodes: Vec<Node>,
    pub linked_files: Vec<LinkedFile>,
    pub patterns: Arc<Vec<Pattern>>,
    /// For names that have no Unicode form.
    pub name_encoding: Option<&'static Encoding>,
    /// The stored composite is a picture, and not a placeholder.
    pub has_composite: bool,
    pub is_edited: bool,
    /// An edit has changed the picture since the composite was stored.
    pub is_stale: bool,
    /// An edit has chosen the canvas's size, so the stored data need not bear it out.
    pub has_new_canvas: bool,
    /// Rises with each edit, so that one which was worked out on a copy can tell that the copy is old.
    pub revision: u64,
    /// Nothing has changed the picture since a comp was applied.
    pub comp_is_current: bool,
    /// What went wrong in finding the layers, which every picture drawn from them has to repeat.
    pub layer_damage: Vec<Error>,
    has_all_records: bool,
    pub document_text: Arc<OnceLock<Vec<DocumentText>>>,
    text_resources: Arc<KnownResources>,
}

portable! {
    Document { outline, source, nodes, linked_files, patterns, name_encoding, has_composite, is_edited, is_stale,
        has_new_canvas, revision, comp_is_current, layer_damage, has_all_records }
    derived { document_text, text_resources }
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CreateOptions {
    pub width: u32,
    pub height: u32,
    pub color_mode: ColorMode,
    pub depth: Depth,
    pub resolution: Resolution,
}

impl Document {
    pub fn open(job: &Job, source: Span) -> Result<Self> {
        let mut document = Self::open_composite(job, source)?;
        document.read_layers(job)?;
        document.fetch_metadata(job)?;
        Ok(document)
    }

    /// Opens only as far as the composite needs. `read_layers` does the rest.
    pub fn open_composite(job: &Job, source: Span) -> Result<Self> {
        let mut document = Self::new(Outline::read(job, &source)?, Some(source));
        document.has_composite = document.composite_is_real(job)?;
        Ok(document)
    }

    pub fn read_layers(&mut self, job: &Job) -> Result<()> {
        let (section, walk) = (&self.outline.layers, job.attempt());
        let records = section.read_layers(&walk, self.header().format)?;
        self.has_all_records = records.len() == usize::from(section.count.unsigned_abs());
        self.nodes = node::build_tree(&walk, records)?;
        self.layer_damage = section.damage.iter().cloned().chain(walk.warnings()).collect();
        job.adopt(walk.warnings())?;
        self.linked_files = LinkedFile::index(job, section)?;
        self.patterns = Arc::new(Pattern::index(job, section)?);
        Ok(())
    }

    /// Getters cannot wait, so whatever they may read is brought from a remote source now.
    fn fetch_metadata(&mut self, job: &Job) -> Result<()> {
        const SMALL_BLOCK: u64 = 256 << 10;
        let Outline { resources, layers, color_data, .. } = &mut self.outline;
        let blocks = layers.blocks.iter_mut().filter(|block| match &block.key {
            b"Txt2" | b"Anno" | b"pths" => true,
            b"Lr16" | b"Lr32" | b"Layr" => false,
            _ => block.data.len() <= SMALL_BLOCK,
        });
        let spans = resources.iter_mut().map(|resource| &mut resource.data).chain(blocks.map(|block| &mut block.data));
        localize(job, spans.chain([color_data]))
    }

    pub fn create(job: &Job, options: &CreateOptions, icc: Option<Vec<u8>>) -> Result<Self> {
        let CreateOptions { width, height, color_mode, depth, .. } = *options;
        use {ColorMode::*, Depth::*};
        if !matches!((color_mode, depth), (Rgb | Grayscale, Eight | Sixteen | ThirtyTwo) | (Cmyk, Eight | Sixteen)) {
            return Err(Error::out_of_range("Expected RGB or greyscale at 8, 16 or 32 bits, or CMYK at 8 or 16"));
        }
        let sides = 1..=Format::Psb.longest_side();
        let longest = check("width", width, sides.clone())?.max(check("height", height, sides)?);
        let format = if longest > Format::Psd.longest_side() { Format::Psb } else { Format::Psd };
        let header =
            Header { format, width, height, depth, color_mode, channels: color_mode.space().channels() as u16 };
        job.limits.check(Limit::Pixels, header.canvas().area(), "The canvas")?;
        if icc.as_ref().is_some_and(|icc| Profile::get(color_mode.space(), depth, icc).is_broken) {
            return Err(Error::out_of_range("Expected iccProfile to be an ICC profile for the document's colour mode"));
        }
        let (color_data, resource_tail, composite) = Default::default();
        let layers = LayerSection::default();
        let mut outline = Outline { header, color_data, resources: Vec::new(), resource_tail, layers, composite };
        outline.set_resource(resource::RESOLUTION, Some(options.resolution.to_bytes(None)?));
        // Photoshop would fill in a missing light from its user's preferences.
        outline.set_resource(resource::GLOBAL_ANGLE, Some(120i32.to_be_bytes().into()));
        outline.set_resource(resource::GLOBAL_ALTITUDE, Some(30i32.to_be_bytes().into()));
        outline.set_resource(resource::ICC_PROFILE, icc);
        Ok(Self { is_edited: true, is_stale: true, ..Self::new(outline, None) })
    }

    fn new(outline: Outline, source: Option<Span>) -> Self {
        Self {
            outline,
            source,
            nodes: vec![Node::new(LayerRecord::default(), Role::Document)],
            linked_files: Vec::new(),
            patterns: Arc::default(),
            name_encoding: None,
            has_composite: false,
            is_edited: false,
            is_stale: false,
            has_new_canvas: false,
            revision: 0,
            comp_is_current: true,
            layer_damage: Vec::new(),
            has_all_records: true,
            document_text: Arc::default(),
            text_resources: Arc::default(),
        }
    }

    /// The damage that kept some layer records from being read, if any did.
    pub fn lost_layers(&self) -> Option<&Error> {
        self.layer_damage.iter().find(|error| !self.has_all_records && error.code() != Code::Unsupported)
    }

    pub fn check_unchanged(&self) -> Result<()> {
        self.source.as_ref().map_or(Ok(()), Span::check_unchanged)
    }

    pub fn linked_file(&self, id: &str) -> Result<&LinkedFile> {
        let missing = || Error::not_found(format!("The document has no linked file {}", quoted(id)));
        self.linked_files.iter().find(|file| file.info.id == id).ok_or_else(missing)
    }

    pub fn header(&self) -> &Header {
        &self.outline.header
    }

    pub fn canvas(&self) -> Rect {
        self.header().canvas()
    }

    /// A file with no layer records, whose image data is its Background.
    pub fn is_flat(&self) -> bool {
        self.source.is_some() && self.outline.layers.count == 0 && self.nodes.len() == 1
    }

    pub fn node(&self, id: NodeId) -> Result<&Node> {
        self.nodes.get(id).ok_or_else(|| Error::not_found(format!("There is no node {id}")))
    }

    pub fn record(&self, id: NodeId) -> Result<&LayerRecord> {
        self.node(id).map(|node| &*node.record)
    }

    /// A node and all below it, each before its children and topmost first.
    pub fn subtree(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let mut stack = vec![id];
        std::iter::from_fn(move || {
            let id = stack.pop()?;
            stack.extend(&self.nodes.get(id)?.children);
            Some(id)
        })
    }

    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.nodes.get(id).and_then(|node| node.parent), |id| self.nodes[*id].parent)
    }

    /// Unmarked text is UTF-8 from most exporters, and Mac Roman from Photoshop itself.
    pub fn decode_name(&self, bytes: &[u8]) -> String {
        let guess = if std::str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::MACINTOSH };
        self.name_encoding.unwrap_or(guess).decode_without_bom_handling(bytes).0.into_owned()
    }

    pub fn name(&self, record: &LayerRecord) -> String {
        let unicode = record.block(b"luni").and_then(|block| block.cursor().unicode().ok());
        unicode.unwrap_or_else(|| self.decode_name(&record.name))
    }

    /// What warnings call a node.
    pub fn label(&self, record: &LayerRecord) -> String {
        format!("Layer {}", quoted(&self.name(record)))
    }

    /// Parses a part of a layer. One that is damaged costs a warning and counts as absent.
    pub fn part<T>(
        &self,
        job: &Job,
        record: &LayerRecord,
        what: &str,
        read: impl FnOnce(&Job) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let reading = job.attempt();
        let part = read(&reading);
        let place = |error: Error| error.at(record.offset).within(format_args!("{}, {what}", self.label(record)));
        job.adopt(reading.warnings().into_iter().map(place))?;
        Ok(job.salvage(part.map_err(place))?.flatten())
    }

    /// Parses a resource. One that is damaged costs a warning and counts as absent.
    pub fn resource<T>(&self, job: &Job, id: u16, read: impl FnOnce(&mut Cursor) -> Result<T>) -> Result<Option<T>> {
        let Some(span) = self.outline.resource(id) else { return Ok(None) };
        let value = read(&mut Cursor::new(&span.read(job)?, span.offset()));
        job.salvage(value.map_err(|error| error.within(format_args!("Resource {id}"))))
    }

    pub fn text(&self, job: &Job, record: &LayerRecord) -> Result<Option<TextContent>> {
        let mut failure = None;
        let in_document = |index: usize| {
            let txt2 = &self.outline.layers.block(b"Txt2")?.data;
            if self.document_text.get().is_none() {
                match job.salvage(DocumentText::read_all(job, txt2).map_err(|error| error.within("Txt2"))) {
                    Ok(all) => drop(self.document_text.set(all.unwrap_or_default())),
                    Err(error) => failure = Some(error),
                }
            }
            self.document_text.get()?.get(index)
        };
        let text =
            self.part(job, record, "text", |job| TextContent::of(job, record, &self.text_resources, in_document));
        failure.map_or(text, Err)
    }

    /// The fonts of the runs that have something to show, in order of first use.
    pub fn fonts(&self, job: &Job) -> Result<Vec<String>> {
        let (mut fonts, mut seen) = (Vec::new(), std::collections::HashSet::new());
        for id in self.subtree(ROOT) {
            let runs = self.text(job, self.record(id)?)?.into_iter().flat_map(|text| text.runs);
            let used = runs.filter(|run| !run.font.is_empty() && run.shows());
            fonts.extend(used.map(|run| run.font).filter(|font| seen.insert(font.clone())));
        }
        Ok(fonts)
    }

    /// Where a layer's channel lies: masks have bounds of their own.
    pub fn channel_bounds(&self, record: &LayerRecord, id: i16) -> Result<Rect> {
        if id >= -1 {
            return Ok(record.bounds);
        }
        Ok(MaskRecord::read(record)?.and_then(|masks| masks.header(id)).map(|header| header.bounds).unwrap_or_default())
    }

    pub fn layer_plane(&self, job: &Job, record: &LayerRecord, id: i16) -> Result<Option<Plane>> {
        let Some(stored) = record.channel(id) else { return Ok(None) };
        let (Header { depth, format, .. }, bounds) = (*self.header(), self.channel_bounds(record, id)?);
        Plane::new(job, stored, bounds, depth, format, format!("{}, channel {id}", self.label(record))).map(Some)
    }

    pub fn plane(&self, job: &Job, node: NodeId, id: i16) -> Result<Plane> {
        let record = self.record(node)?;
        self.layer_plane(job, record, id)?
            .ok_or_else(|| Error::not_found(format!("{} has no channel {id}", self.label(record))))
    }

    /// A layer's colour planes and its transparency. A missing colour reads as zeros, with a warning.
    pub fn layer_planes(&self, job: &Job, record: &LayerRecord) -> Result<(Vec<Plane>, Option<Plane>)> {
        let (Header { depth, format, color_mode, .. }, label) = (*self.header(), self.label(record));
        let plane = |id: i16, stored: &Stored| {
            Plane::new(job, stored, record.bounds, depth, format, format!("{label}, channel {id}"))
        };
        let colors = (0..color_mode.space().channels() as i16).map(|id| match record.channel(id) {
            Some(stored) => plane(id, stored),
            None => {
                if !record.bounds.is_empty() {
                    job.warn(Error::corrupt(format!("{label} has no channel {id}")).at(record.offset))?;
                }
                plane(id, &Stored::Alone(Span::loaded(Default::default(), record.offset))).map(Plane::silenced)
            }
        });
        Ok((colors.collect::<Result<_>>()?, record.channel(-1).map(|stored| plane(-1, stored)).transpose()?))
    }

    /// How the document's samples become sRGB.
    pub fn profile(&self, job: &Job) -> Result<Arc<Profile>> {
        let Header { color_mode, depth, .. } = *self.header();
        if color_mode == ColorMode::Duotone
            && let Some(colors) = self.duotone_colors(job)?
        {
            return Ok(Profile::duotone(depth, &colors));
        }
        let applies = !matches!(color_mode, ColorMode::Bitmap | ColorMode::Multichannel);
        let span = self.outline.resource(resource::ICC_PROFILE).filter(|_| applies).cloned().unwrap_or_default();
        let profile = Profile::get(self.picture_space(), depth, &span.read(job)?);
        if profile.is_broken {
            job.warn(Error::unsupported("The ICC profile cannot be used, so a default stands in").at(span.offset()))?;
        }
        Ok(profile)
    }
}
