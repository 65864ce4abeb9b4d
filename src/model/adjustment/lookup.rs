//! Color Lookup. Photoshop keeps the table twice: as the file it was loaded from, and as an ICC device link.

use super::Settings;
use crate::color::link;
use crate::format::{Cursor, LayerRecord};
use crate::model::values::slot::prelude::*;
use std::fmt::Write;

settings! {
    /// Color Lookup.
    pub struct ColorLookup {
        /// The table's name.
        name: String = String::new(),
        /// Photoshop adds noise against banding. The renderer does not.
        dither: bool = true,
        /// Entries along each side of the cube, or 0 where no table was chosen.
        size: usize = 0,
        /// Red, green and blue from 0 to 1 for each entry. Red varies fastest, as in a .cube file.
        table: Vec<f32> = Vec::new(),
    }
}

const LARGEST: usize = 129;

fn parse_cube(text: &[u8]) -> Option<(usize, Vec<f32>)> {
    let (mut size, mut table) = (0, Vec::new());
    for line in String::from_utf8_lossy(text).split(['\n', '\r']).map(str::trim) {
        if let Some(number) = line.strip_prefix("LUT_3D_SIZE") {
            size = number.trim().parse().ok().filter(|size| (2..=LARGEST).contains(size))?;
        } else if line.starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first)) {
            for word in line.split_whitespace() {
                table.push(word.parse().ok().filter(|value: &f32| value.is_finite())?);
            }
        }
    }
    (size > 0 && table.len() == 3 * size.pow(3)).then_some((size, table))
}

impl ColorLookup {
    /// Photoshop draws from the profile alone, which some writers leave out.
    pub fn lacks_profile(job: &Job, record: &LayerRecord) -> Result<bool> {
        let Some(mut cursor) = record.block(b"clrL").map(|block| block.cursor()) else { return Ok(false) };
        cursor.skip(2);
        let descriptor = Descriptor::read(job, &mut cursor)?;
        let has_table = descriptor.data("LUT3DFileData").is_some_and(|(table, _)| !table.is_empty());
        Ok(has_table && !descriptor.data("profile").is_some_and(|(profile, _)| link::is_complete(profile)))
    }
}

impl Settings for ColorLookup {
    fn read(job: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        cursor.skip(2);
        let descriptor = Descriptor::read(job, cursor)?;
        let data = |key| descriptor.data(key).map(|(bytes, _)| bytes).filter(|bytes| !bytes.is_empty());
        let (file, profile) = (data("LUT3DFileData"), data("profile"));
        let cube = file.and_then(|file| parse_cube(file)).or_else(|| link::sample(profile?));
        if cube.is_none() && file.or(profile).is_some() {
            return Err(Error::unsupported("The lookup table cannot be read"));
        }
        let (size, table) = cube.unwrap_or_default();
        let name = descriptor.text("Nm  ").unwrap_or_default().into();
        Ok(Self { name, dither: descriptor.flag("Dthr") != Some(false), size, table })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut descriptor = Descriptor::new("null");
        if self.size > 0 || !self.table.is_empty() {
            let numbers = 3 * check("size", self.size, 2..=LARGEST)?.pow(3);
            check("the table's length", self.table.len(), numbers..=numbers)?;
            let entries = self.table.as_chunks::<3>().0;
            let mut cube = format!("LUT_3D_SIZE {}\n", self.size);
            for [r, g, b] in entries {
                writeln!(cube, "{r} {g} {b}").map_err(|_| Error::internal("A table could not be printed"))?;
            }
            descriptor = descriptor
                .with("lookupType", Value::choice("colorLookupType", "3DLUT"))
                .with("Nm  ", Value::text(&self.name))
                .with("Dthr", Value::Bool(self.dither))
                .with("profile", Value::data(link::build(self.size, entries)))
                .with("LUTFormat", Value::choice("LUTFormatType", "LUTFormatCUBE"))
                .with("dataOrder", Value::choice("colorLookupOrder", "rgbOrder"))
                .with("tableOrder", Value::choice("colorLookupOrder", "bgrOrder"))
                .with("LUT3DFileData", Value::data(cube))
                .with("LUT3DFileName", Value::text(&self.name));
        }
        Ok(descriptor.to_bytes(&[0, 1]))
    }
}
