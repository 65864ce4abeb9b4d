//! The fonts that setting a template's texts would need, and that are not there.

use crate::base::{Error, Job, Result, quoted};
use crate::model::{Document, ROOT};
use crate::render::contents::{DEEPEST, OPENING_COST};
use crate::text::Fonts;

impl Document {
    /// Adds those of this document and of the ones embedded in it to `missing`, in order of first use.
    pub fn list_missing_fonts(&self, job: &Job, fonts: &mut Fonts, depth: u8, missing: &mut Vec<String>) -> Result<()> {
        for font in self.fonts(job)? {
            if !missing.contains(&font) && fonts.named(&font)?.is_none() {
                missing.push(font);
            }
        }
        let shown = Vec::from_iter(self.subtree(ROOT).filter_map(|id| self.file_shown_by(job, id).ok().flatten()));
        for file in self.linked_files.iter().filter(|file| shown.contains(&file.info.id)) {
            let Some(data) = file.data.as_ref() else { continue };
            if data.slice(0, 4).read(job)? != b"8BPS"[..] {
                continue;
            }
            job.spend(OPENING_COST)?;
            let too_deep = || Err(Error::unsupported("its contents are nested too deep"));
            let inner = if depth < DEEPEST { Self::open(&job.lenient_attempt(), data.clone()) } else { too_deep() };
            let listed = inner.and_then(|inner| inner.list_missing_fonts(job, fonts, depth + 1, missing));
            job.salvage(listed.map_err(|error| error.within(quoted(&file.info.name))))?;
        }
        Ok(())
    }
}
