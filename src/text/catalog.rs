//! Finds font files and the names in them, reading only the two small tables that hold names.

use crate::base::{Error, Job, Result, quoted_path};
use crate::format::Cursor;
use crate::source::Span;
use parking_lot::Mutex;
use skrifa::raw::tables::{fvar::Fvar, name::Name};
use skrifa::raw::types::NameId;
use skrifa::raw::{FontData, FontRead};
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};

const MOST_FACES: u32 = 256;
const MOST_INSTANCES: usize = 512;
const LARGEST_TABLE: u32 = 1 << 20;
const DEEPEST_FOLDER: usize = 16;
const MOST_REMEMBERED: usize = 20_000;
const MOST_FOLDERS: usize = 64;

/// One font in a file: a member of a collection, or a named instance of a variable font.
pub struct Listing {
    /// The PostScript name, and then any other that it goes by.
    pub names: Vec<String>,
    pub index: u32,
    pub instance: Option<u32>,
}

/// A file as it was at one time, so that one which is replaced is read again.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    pub path: PathBuf,
    len: u64,
    modified: Option<SystemTime>,
    /// Unpacking an archive sets the other time back, but nothing can set this one.
    changed: (i64, i64),
}

impl Stamp {
    fn new(path: &Path, metadata: &std::fs::Metadata) -> Self {
        #[cfg(unix)]
        let changed =
            (std::os::unix::fs::MetadataExt::ctime(metadata), std::os::unix::fs::MetadataExt::ctime_nsec(metadata));
        #[cfg(not(unix))]
        let changed = (0, 0);
        Self { path: path.into(), len: metadata.len(), modified: metadata.modified().ok(), changed }
    }

    fn is_current(&self) -> bool {
        std::fs::metadata(&self.path).is_ok_and(|now| Self::new(&self.path, &now) == *self)
    }

    /// A change within the same tick of the file system's clock would not show.
    fn is_settled(&self) -> bool {
        self.modified.and_then(|time| time.elapsed().ok()).is_some_and(|age| age > Duration::from_secs(2))
    }
}

/// The fonts in and below a folder, and all that was looked at to find them.
#[derive(Default)]
struct Walk {
    found: Vec<FontFile>,
    stamps: Vec<Stamp>,
    seen: HashSet<PathBuf>,
    /// Something could not be read, and may be the next time.
    is_partial: bool,
}

#[derive(Clone)]
pub enum Origin {
    File(Stamp),
    Bytes(Span),
}

#[derive(Clone)]
pub struct FontFile {
    pub origin: Origin,
    pub listings: Arc<[Listing]>,
}

fn list(job: &Job, file: &Span) -> Result<Vec<Listing>> {
    let head = file.slice(0, 12 + 4 * u64::from(MOST_FACES)).read(job)?;
    let mut cursor = Cursor::new(&head, 0);
    let starts = match &cursor.key()? {
        b"ttcf" => {
            let (_version, count) = (cursor.u32()?, cursor.u32()?);
            cursor.list(count.min(MOST_FACES), Cursor::u32)?
        }
        b"\0\x01\0\0" | b"OTTO" | b"true" => vec![0],
        _ => return Err(Error::unsupported("It is not a TrueType or OpenType font")),
    };
    let mut listings = Vec::new();
    for (index, start) in (0..).zip(starts) {
        let directory = file.slice(start.into(), 12 + 16 * 128).read(job)?;
        let mut cursor = Cursor::new(&directory, start.into());
        let (_version, count, _search) = (cursor.u32()?, cursor.u16()?, cursor.take(6)?);
        let tables =
            cursor.list(count.min(128), |cursor| Ok((cursor.key()?, cursor.several::<u32, 3>(Cursor::u32)?)))?;
        let table = |tag: &[u8; 4]| {
            let [_checksum, offset, len] =
                tables.iter().find(|(own, _)| own == tag).map(|(_, place)| *place).unwrap_or_default();
            file.slice(offset.into(), len.min(LARGEST_TABLE).into()).read(job)
        };
        list_face(&table(b"name")?, &table(b"fvar")?, index, &mut listings);
    }
    if listings.is_empty() { Err(Error::corrupt("It has no PostScript name")) } else { Ok(listings) }
}

fn list_face(names: &[u8], variations: &[u8], index: u32, listings: &mut Vec<Listing>) -> Option<()> {
    let names = Name::read(FontData::new(names)).ok()?;
    let name = |id: NameId| {
        let records = names.name_record().iter().filter(|record| record.name_id() == id);
        let english = records.min_by_key(|record| !matches!(record.language_id(), 0 | 0x409))?;
        Some(english.string(names.string_data()).ok()?.chars().take(127).collect::<String>())
    };
    let all = [name(NameId::POSTSCRIPT_NAME)?].into_iter().chain(name(NameId::FULL_NAME));
    listings.push(Listing { names: all.collect(), index, instance: None });

    let instances = Fvar::read(FontData::new(variations)).ok()?.instances().ok()?;
    let family = name(NameId::TYPOGRAPHIC_FAMILY_NAME).or_else(|| name(NameId::FAMILY_NAME))?;
    for (place, instance) in (0..).zip(instances.iter().take(MOST_INSTANCES).map_while(|instance| instance.ok())) {
        let made = name(instance.subfamily_name_id).map(|style| format!("{family}-{style}").replace(' ', ""));
        let names = instance.post_script_name_id.and_then(name).into_iter().chain(made).collect();
        listings.push(Listing { names, index, instance: Some(place) });
    }
    Some(())
}

fn unreadable(what: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| error.within(format_args!("The font {what} cannot be read"))
}

impl FontFile {
    pub fn of_bytes(job: &Job, bytes: Span) -> Result<Self> {
        Ok(Self {
            listings: list(job, &bytes).map_err(unreadable("in a buffer"))?.into(),
            origin: Origin::Bytes(bytes),
        })
    }

    fn of_file(job: &Job, path: &Path, metadata: &std::fs::Metadata) -> Result<Self> {
        static LISTED: Mutex<BTreeMap<Stamp, Arc<[Listing]>>> = Mutex::new(BTreeMap::new());
        let stamp = Stamp::new(path, metadata);
        if let Some(listings) = LISTED.lock().get(&stamp).cloned() {
            return Ok(Self { origin: Origin::File(stamp), listings });
        }
        let listings: Arc<[Listing]> = list(job, &Span::open_file(path)?)?.into();
        let mut listed = LISTED.lock();
        if listed.len() >= MOST_REMEMBERED {
            listed.clear();
        }
        listed.insert(stamp.clone(), listings.clone());
        Ok(Self { origin: Origin::File(stamp), listings })
    }

    /// A file, which has to be a font, or the fonts in and below a folder.
    pub fn at_path(job: &Job, path: &Path) -> Result<Vec<Self>> {
        static WALKED: Mutex<BTreeMap<PathBuf, Arc<Walk>>> = Mutex::new(BTreeMap::new());
        let known = WALKED.lock().get(path).cloned();
        if let Some(known) = known.filter(|known| known.stamps.iter().all(Stamp::is_current)) {
            return Ok(known.found.clone());
        }
        let metadata = std::fs::metadata(path).map_err(Error::from).map_err(unreadable(quoted_path(path)))?;
        if !metadata.is_dir() {
            return Ok(vec![Self::of_file(job, path, &metadata).map_err(unreadable(quoted_path(path)))?]);
        }
        let mut walk = Walk::default();
        walk.enter(job, path, 0)?;
        let (found, mut walked) = (walk.found.clone(), WALKED.lock());
        if walked.len() >= MOST_FOLDERS {
            walked.clear();
        }
        if !walk.is_partial && walk.stamps.iter().all(Stamp::is_settled) {
            walked.insert(path.into(), Arc::new(walk));
        }
        Ok(found)
    }

    /// The system's fonts, which are looked for once, when the first is needed.
    pub fn of_system(job: &Job) -> Result<&'static [Self]> {
        static FOUND: OnceLock<Vec<FontFile>> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Ok(found);
        }
        // All later calls share the list, so this call's limits must not shorten it.
        let mut search = Job::default();
        search.stop = job.stop.clone();
        let mut walk = Walk::default();
        system_folders().iter().try_for_each(|folder| walk.enter(&search, folder, 0))?;
        Ok(FOUND.get_or_init(|| walk.found))
    }
}

impl Walk {
    /// What cannot be read is passed over.
    fn enter(&mut self, job: &Job, folder: &Path, depth: usize) -> Result<()> {
        if depth > DEEPEST_FOLDER || !folder.canonicalize().is_ok_and(|real| self.seen.insert(real)) {
            self.is_partial = true;
            return Ok(());
        }
        let (Ok(metadata), Ok(entries)) = (std::fs::metadata(folder), folder.read_dir()) else {
            self.is_partial = true;
            return Ok(());
        };
        self.stamps.push(Stamp::new(folder, &metadata));
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        for path in paths {
            job.check()?;
            let is = |kind| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind));
            match std::fs::metadata(&path) {
                Ok(metadata) if metadata.is_dir() => self.enter(job, &path, depth + 1)?,
                Ok(metadata) if metadata.is_file() && ["ttf", "otf", "ttc", "otc"].into_iter().any(is) => {
                    self.stamps.push(Stamp::new(&path, &metadata));
                    match FontFile::of_file(job, &path, &metadata) {
                        Ok(file) => self.found.push(file),
                        Err(error) if error.code() == crate::base::Code::Limit => return Err(error),
                        Err(_) => self.is_partial = true,
                    }
                }
                other => self.is_partial |= other.is_err(),
            }
        }
        Ok(())
    }
}

fn system_folders() -> Vec<PathBuf> {
    let (under, fixed): (&[(&str, &str)], &[&str]) = if cfg!(windows) {
        (&[("LOCALAPPDATA", "Microsoft/Windows/Fonts"), ("SystemRoot", "Fonts")], &[])
    } else if cfg!(target_os = "macos") {
        (&[("HOME", "Library/Fonts")], &["/Library/Fonts", "/System/Library/Fonts"])
    } else {
        let own = &[("XDG_DATA_HOME", "fonts"), ("HOME", ".local/share/fonts"), ("HOME", ".fonts")];
        (own, &["/usr/local/share/fonts", "/usr/share/fonts", "/opt/fonts"])
    };
    let under =
        under.iter().filter_map(|(variable, folder)| Some(PathBuf::from(std::env::var_os(variable)?).join(folder)));
    under.chain(fixed.iter().map(PathBuf::from)).collect()
}
