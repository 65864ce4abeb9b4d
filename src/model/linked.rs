//! "Linked Layer": the files behind smart objects.

use crate::base::{Error, Job, Limit, Result, entropy, quoted, value};
use crate::format::descriptor::Descriptor;
use crate::format::{Block, Cursor, Key, LayerSection, Output, Put};
use crate::source::{Span, Walker, portable};
use macro_rules_attribute::apply;

pub const KEYS: [&Key; 4] = [b"lnk2", b"lnkD", b"lnk3", b"lnkE"];
/// Room for the names and descriptors that come before a file's bytes.
const LONGEST_HEAD: u64 = 32 << 10;

/// Whether a file's bytes are in the document.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum LinkKind {
    Embedded,
    External,
    Alias,
}

/// What a document says of a file that its smart objects show.
#[apply(value)]
pub struct LinkedFileInfo {
    /// The id that smart objects refer to it by.
    pub id: String,
    /// The file's name.
    pub name: String,
    /// Whether its bytes are in the document.
    pub kind: LinkKind,
    /// The four-letter type, such as `'8BPB'` or `'png '`.
    pub file_type: String,
    /// Its length in bytes.
    pub size: u64,
    /// Where an external file was on the author's machine. It is never opened.
    pub path: Option<String>,
}

portable! { json LinkedFileInfo }

#[derive(Clone)]
pub struct LinkedFile {
    pub info: LinkedFileInfo,
    pub data: Option<Span>,
    /// The block that holds it, and its whole entry there: length, record and padding.
    pub entry: Option<(Key, Span)>,
    /// Its bytes are new, and its entry is out of date.
    pub is_replaced: bool,
    /// An edit has turned a layer that showed it into plain pixels.
    pub was_shown: bool,
    /// The width over the height of the contents that edits have replaced.
    pub designed_shape: Option<f64>,
    /// Whether it is enlarged as hard squares, once an edit has settled that.
    pub is_hard: Option<bool>,
    /// Its block and its whole entry in the document that it was copied from.
    pub copied_entry: Option<(Key, Span)>,
}

portable! { LinkedFile { info, data, entry, is_replaced, was_shown, designed_shape, is_hard, copied_entry } }

impl LinkedFile {
    pub fn new(id: String, name: String, file_type: &str, data: Span) -> Self {
        let (kind, file_type, size) = (LinkKind::Embedded, file_type.into(), data.len());
        let info = LinkedFileInfo { id, name, kind, file_type, size, path: None };
        Self { is_replaced: true, ..Self::of(info, Some(data), None) }
    }

    fn of(info: LinkedFileInfo, data: Option<Span>, entry: Option<(Key, Span)>) -> Self {
        let (is_replaced, was_shown, designed_shape, is_hard, copied_entry) = Default::default();
        Self { info, data, entry, is_replaced, was_shown, designed_shape, is_hard, copied_entry }
    }

    /// The same file in memory, as another document can take it.
    pub fn loaded(&self, job: &Job) -> Result<Self> {
        let stored = self.copied_entry.as_ref().or(self.entry.as_ref().filter(|_| !self.is_replaced));
        let copied_entry = stored.map(|(key, entry)| entry.load(job).map(|entry| (*key, entry))).transpose()?;
        let data = match (&self.data, &copied_entry) {
            (Some(data), Some((_, entry))) => {
                Some(entry.slice(data.offset().saturating_sub(entry.offset()), data.len()))
            }
            (data, _) => data.as_ref().map(|data| data.load(job)).transpose()?,
        };
        Ok(Self { data, entry: None, is_replaced: true, copied_entry, ..self.clone() })
    }

    fn block_key(&self) -> &Key {
        self.copied_entry.as_ref().map_or(KEYS[0], |(key, _)| key)
    }

    /// Writes an entry of version 2, which has no fields after the bytes.
    fn write(&self, out: &mut Output) -> Result<()> {
        if let Some((_, entry)) = &self.copied_entry {
            out.span(entry).padding((entry.len() % 4) as usize, 4);
            return Ok(());
        }
        let (LinkedFileInfo { id, name, file_type, size, .. }, mut record) = (&self.info, Output::default());
        record.raw(b"liFD").u32(2).pascal(id.as_bytes(), 1).unicode(&format!("{name}\0"));
        record.raw(&[file_type.as_bytes(), &[0; 4]].concat()[..4]).raw(if file_type.starts_with("8BP") {
            b"8BIM"
        } else {
            &[0; 4]
        });
        record.u64(*size).u8(0).span(self.embedded()?);
        let len = record.len();
        out.u64(len).append(record).padding((len % 4) as usize, 4);
        Ok(())
    }

    pub fn embedded(&self) -> Result<&Span> {
        let outside = || {
            Error::not_found(format!(
                "{} is not in the document, and links are never followed",
                quoted(&self.info.name)
            ))
        };
        self.data.as_ref().ok_or_else(outside)
    }

    pub fn index(job: &Job, section: &LayerSection) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        for block in section.blocks.iter().filter(|block| KEYS.contains(&&block.key)) {
            let mut walker = Walker::new(job, block.data.clone());
            while walker.remaining() >= 8 {
                let start = walker.unread().clone();
                let len = walker.number(8)?;
                let mut record = walker.section(len);
                walker.skip(len.wrapping_neg() % 4);
                let entry = (block.key, start.slice(0, walker.offset() - start.offset()));
                let read = Self::read(job, &mut record, entry).map_err(|error| error.within("A linked file"));
                let Some(file) = job.salvage(read)? else { break };
                files.push(file);
                job.limits.check(Limit::Memory, size_of_val(&files[..]) as u64, "The list of linked files")?;
            }
        }
        Ok(files)
    }

    fn read(job: &Job, record: &mut Walker, entry: (Key, Span)) -> Result<Self> {
        let head = record.peek(LONGEST_HEAD)?;
        let mut cursor = Cursor::new(&head, record.offset());
        let kind = match &cursor.key()? {
            b"liFD" => LinkKind::Embedded,
            b"liFE" => LinkKind::External,
            b"liFA" => LinkKind::Alias,
            _ => return Err(cursor.corrupt("The kind is not known")),
        };
        let version = cursor.u32()?;
        let (id, name) = (String::from_utf8_lossy(&cursor.pascal(1)?).into(), cursor.unicode()?);
        let (file_type, _creator, size) = (cursor.key()?, cursor.key()?, cursor.u64()?);
        if cursor.u8()? != 0 {
            Descriptor::read(job, &mut cursor)?;
        }
        let file_type = String::from_utf8_lossy(&file_type).trim_end_matches('\0').into();
        let mut info = LinkedFileInfo { id, name, kind, file_type, size, path: None };
        if kind == LinkKind::External {
            let link = Descriptor::read(job, &mut cursor)?;
            info.path =
                ["fullPath", "originalPath", "relPath"].into_iter().find_map(|key| link.text(key)).map(Into::into);
            cursor.skip(if version > 3 { 16 } else { 0 });
            info.size = cursor.u64().unwrap_or(size);
        }
        let data = (kind == LinkKind::Embedded).then(|| record.unread().slice(cursor.position() as u64, size));
        if let Some(data) = data.as_ref().filter(|data| data.len() < size) {
            return Err(Error::truncated(format!("{} is cut short", quoted(&info.name))).at(data.end()));
        }
        Ok(Self::of(info, data, Some(entry)))
    }
}

/// Rewrites the section's blocks of linked files so that they hold the new files and not the unwanted ones.
pub fn write_changes(
    section: &mut LayerSection,
    files: &[LinkedFile],
    is_wanted: impl Fn(&LinkedFile) -> bool,
) -> Result<()> {
    let mut added: Vec<&LinkedFile> = files.iter().filter(|file| file.is_replaced && is_wanted(file)).collect();
    let gone = files.iter().filter(|file| file.is_replaced || !is_wanted(file));
    let gone: Vec<&(Key, Span)> = gone.filter_map(|file| file.entry.as_ref()).collect();
    for key in added.iter().map(|file| file.block_key()) {
        if section.block(key).is_none() {
            section.set_block(key, Span::default());
        }
    }
    for block in std::mem::take(&mut section.blocks) {
        let (start, end) = (block.data.offset(), block.data.end());
        let inside = gone.iter().filter(|(key, entry)| *key == block.key && (start..end).contains(&entry.offset()));
        let cuts: Vec<&Span> = inside.map(|(_, entry)| entry).collect();
        let added = Vec::from_iter(added.extract_if(.., |file| *file.block_key() == block.key));
        if cuts.is_empty() && added.is_empty() {
            section.blocks.push(block);
            continue;
        }
        // New files go first, where damage further on cannot hide them.
        let (mut data, mut at) = (Output::default(), start);
        added.into_iter().try_for_each(|file| file.write(&mut data))?;
        for cut in cuts {
            data.span(&block.data.slice(at - start, cut.offset().saturating_sub(at)));
            at = cut.end();
        }
        if !data.span(&block.data.skip(at - start)).is_empty() {
            section.blocks.push(Block::of_parts(block.key, data));
        }
    }
    Ok(())
}

/// A random UUID, such as Photoshop gives each file and each placing of one.
pub fn fresh_id() -> String {
    let (high, low) = (entropy::random(), entropy::random());
    let (first, second, third) = (high >> 32, high >> 16 & 0xffff, high & 0xfff);
    format!("{first:08x}-{second:04x}-4{third:03x}-{:04x}-{:012x}", 0x8000 | low >> 50, low & 0xffff_ffff_ffff)
}
