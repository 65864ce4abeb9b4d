//! From the names in a text to fonts that can be shaped and drawn.

use super::catalog::{FontFile, Listing, Origin, Stamp};
use super::face::Face;
use crate::base::{Error, Job, Lease, Result, quoted, require_full_build};
use crate::source::Span;
use bytes::Bytes;
use parking_lot::Mutex;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// Where fonts come from, and what stands in for one that is missing.
#[derive(Clone, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FontOptions {
    /// Files and folders. `None` stands for the next buffer.
    fonts: Vec<Option<PathBuf>>,
    system_fonts: bool,
    substitutes: HashMap<String, String>,
    fallback: Vec<String>,
    #[serde(skip)]
    pub buffers: Vec<Span>,
}

impl FontOptions {
    /// What a caller gets who says nothing of fonts.
    pub fn of_system() -> Arc<Self> {
        Arc::new(Self { system_fonts: true, ..Self::default() })
    }
}

/// Parsed fonts are kept up to this size, so that variants of one template do not read them again.
const CACHE_BYTES: usize = 128 << 20;

struct Parsed {
    file: Stamp,
    /// Its index in a collection, and its named instance.
    member: (u32, Option<u32>),
    face: Arc<Face>,
}

/// The most recently used comes last.
static PARSED: Mutex<Vec<Parsed>> = Mutex::new(Vec::new());

pub struct Fonts<'a> {
    job: &'a Job,
    options: &'a FontOptions,
    given: Vec<FontFile>,
    found: HashMap<String, Option<Arc<Face>>>,
    leases: Vec<Lease>,
}

/// A name without its case, spaces and hyphens, and without saying that it is regular.
fn essence(name: &str) -> String {
    let letters: String = name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    letters.strip_suffix("regular").unwrap_or(&letters).into()
}

/// Families whose glyphs are as wide as each other's, so that lines break and end in the same places.
const SAME_METRICS: [&[&str]; 7] = [
    &["Arial", "LiberationSans", "Arimo", "Helvetica", "NimbusSans"],
    &["ArialNarrow", "LiberationSansNarrow", "NimbusSansNarrow"],
    &["TimesNewRoman", "LiberationSerif", "Tinos", "NimbusRoman"],
    &["CourierNew", "LiberationMono", "Cousine", "NimbusMonoPS"],
    &["Calibri", "Carlito"],
    &["Cambria", "Caladea"],
    &["Georgia", "Gelasio"],
];

/// The fonts that can stand in for one that comes with an operating system, in the same style.
fn of_same_metrics(name: &str) -> Vec<String> {
    let name = essence(name).replace("oblique", "italic");
    let twins = |families: &&[&str]| {
        let own = families.iter().filter(|family| **family == families[0] || **family == "Helvetica");
        let style = own.filter_map(|family| name.strip_prefix(&family.to_lowercase())).next()?;
        let style = style.trim_start_matches("ps").trim_end_matches("mt");
        let style = ["", "-Bold", "-Italic", "-BoldItalic"].into_iter().find(|known| essence(known) == style)?;
        Some(families.iter().map(|family| format!("{family}{style}")).collect())
    };
    SAME_METRICS.iter().find_map(twins).unwrap_or_default()
}

fn search<'a>(files: &'a [FontFile], name: &str) -> Option<(&'a Origin, &'a Listing)> {
    let all = || files.iter().flat_map(|file| file.listings.iter().map(move |listing| (&file.origin, listing)));
    let exact = all().find(|(_, listing)| listing.names.first().is_some_and(|own| own == name));
    let wanted = Some(essence(name)).filter(|wanted| !wanted.is_empty());
    exact.or_else(|| all().find(|(_, listing)| listing.names.iter().any(|own| Some(essence(own)) == wanted)))
}

fn load(job: &Job, origin: &Origin, &Listing { index, instance, .. }: &Listing) -> Result<Arc<Face>> {
    require_full_build()?;
    let stamp = match origin {
        Origin::Bytes(bytes) => return Face::new(bytes.read(job)?, index, instance).map(Arc::new),
        Origin::File(stamp) => stamp,
    };
    let mut parsed = PARSED.lock();
    if let Some(place) = parsed.iter().position(|entry| entry.file == *stamp && entry.member == (index, instance)) {
        let face = parsed[place].face.clone();
        parsed[place..].rotate_left(1);
        return Ok(face);
    }
    let sibling = parsed.iter().find(|entry| entry.file == *stamp).map(|entry| entry.face.bytes.clone());
    drop(parsed);
    let read = || -> Result<Bytes> {
        let file = Span::open_file(&stamp.path)?;
        let mut bytes = job.alloc::<u8>(file.len(), "A font")?;
        file.copy_to(0, &mut bytes).map(|()| bytes.into_vec().into())
    };
    let face = Arc::new(Face::new(sibling.map_or_else(read, Ok)?, index, instance)?);
    let mut parsed = PARSED.lock();
    parsed.push(Parsed { file: stamp.clone(), member: (index, instance), face: face.clone() });
    while parsed.len() > 1 && parsed.iter().map(|entry| entry.face.bytes.len()).sum::<usize>() > CACHE_BYTES {
        parsed.remove(0);
    }
    Ok(face)
}

impl<'a> Fonts<'a> {
    pub fn new(job: &'a Job, options: &'a FontOptions) -> Result<Self> {
        let (mut given, mut leases, mut buffers) = (Vec::new(), Vec::new(), options.buffers.iter().cloned());
        for path in &options.fonts {
            require_full_build()?;
            match path {
                Some(path) => given.extend(FontFile::at_path(job, path)?),
                None => {
                    let bytes = buffers.next().unwrap_or_default();
                    leases.push(job.lease(bytes.len(), "A font")?);
                    given.push(FontFile::of_bytes(job, bytes)?);
                }
            }
        }
        Ok(Self { job, options, given, found: HashMap::new(), leases })
    }

    fn find(&mut self, name: &str) -> Result<Option<Arc<Face>>> {
        if let Some(known) = self.found.get(name) {
            return Ok(known.clone());
        }
        self.job.check()?;
        let listed = match search(&self.given, name) {
            None if self.options.system_fonts && cfg!(not(target_arch = "wasm32")) => {
                search(FontFile::of_system(self.job)?, name)
            }
            listed => listed,
        };
        let face = listed.map(|(origin, listing)| load(self.job, origin, listing)).transpose();
        let face = face.map_err(|error| error.within(format_args!("The font {}", quoted(name))))?;
        if let (Some(face), Some((Origin::File(_), _))) = (&face, listed) {
            self.leases.push(self.job.lease(face.bytes.len() as u64, "A font")?);
        }
        self.found.insert(name.into(), face.clone());
        Ok(face)
    }

    /// The font that a name stands for, without any fallback.
    pub fn named(&mut self, name: &str) -> Result<Option<Arc<Face>>> {
        self.find(self.options.substitutes.get(name).map_or(name, String::as_str))
    }

    /// Whether the caller has named a font to draw in place of this one, or `None` if there is nothing to draw it with.
    pub fn is_replaced(&mut self, name: &str) -> Result<Option<bool>> {
        Ok(match self.named(name)? {
            Some(_) => Some(self.options.substitutes.contains_key(name)),
            None => self.fallback(|_| true)?.map(|_| true),
        })
    }

    /// The first of the fallbacks that passes a test, and its name.
    pub fn fallback(&mut self, suits: impl Fn(&Face) -> bool) -> Result<Option<(Arc<Face>, &'a str)>> {
        for name in &self.options.fallback {
            if let Some(face) = self.named(name)?.filter(|face| suits(face)) {
                return Ok(Some((face, name)));
            }
        }
        Ok(None)
    }

    /// A font that has this character in colour: a fallback, or else one of the usual ones.
    pub fn emoji(&mut self, character: char) -> Result<Option<Arc<Face>>> {
        const USUAL: [&str; 4] = ["NotoColorEmoji", "AppleColorEmoji", "SegoeUIEmoji", "TwemojiMozilla"];
        for name in self.options.fallback.iter().map(String::as_str).chain(USUAL) {
            if let Some(face) = self.named(name)?.filter(|face| face.has_color && face.has(character)) {
                return Ok(Some(face));
            }
        }
        Ok(None)
    }

    /// The font for a run, or a fallback with a warning.
    pub fn require(&mut self, name: &str) -> Result<Arc<Face>> {
        if let Some(face) = self.named(name)? {
            return Ok(face);
        }
        let substitute = self.options.substitutes.get(name);
        let missing = match substitute {
            Some(other) => format!("the font {}, the substitute for {}, is not found", quoted(other), quoted(name)),
            None => format!("the font {} is not found", quoted(name)),
        };
        // A font of emoji has no letters to stand in with.
        let mut other =
            self.fallback(|face| !face.has_color || face.has('a'))?.map(|(face, other)| (face, quoted(other)));
        for twin in of_same_metrics(name).into_iter().filter(|_| substitute.is_none()) {
            if other.is_none() {
                other = self.find(&twin)?.map(|face| (face, format!("'{twin}', which has the same metrics,")));
            }
        }
        let Some((face, other)) = other else {
            let advice = match self.options.fallback.first() {
                None => "; give it in fonts, name a substitute or a fallback, or set redraw to false".into(),
                Some(first) => format!(", and nor is any fallback, such as {}", quoted(first)),
            };
            return Err(Error::not_found(missing + &advice));
        };
        self.job.warn(Error::unsupported(format!("{missing}, so {other} stands in")))?;
        Ok(face)
    }

    /// Warns of each fallback that is not there, which would otherwise show only on the day that it is needed.
    pub fn check_fallbacks(&mut self) -> Result<()> {
        for name in &self.options.fallback {
            if self.named(name)?.is_none() {
                self.job.warn(Error::unsupported(format!("the fallback {} is not found", quoted(name))))?;
            }
        }
        Ok(())
    }
}
