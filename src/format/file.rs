//! The five sections of a file, in order.

use super::{Header, LayerSection, Output, Resource};
use crate::base::{Error, Job, Limit, Result, trace};
use crate::source::{Span, Walker, portable};

/// An index of the file that leaves the layer records unread, which is all that a thumbnail needs.
#[derive(Clone)]
pub struct Outline {
    pub header: Header,
    /// The palette, or a duotone's inks.
    pub color_data: Span,
    pub resources: Vec<Resource>,
    pub resource_tail: Span,
    pub layers: LayerSection,
    /// From the compression method to the end of the file.
    pub composite: Span,
}

portable! { Outline { header, resources, resource_tail, layers, composite } at_hand { color_data } }

impl Outline {
    pub fn read(job: &Job, file: &Span) -> Result<Self> {
        let mut walker = Walker::new(job, file.clone());
        let header = Header::read(&walker.peek(Header::LEN)?)?;
        trace::at(0, format_args!("{header:?}"));
        job.limits.check(Limit::Pixels, header.canvas().area(), "The canvas")?;
        walker.skip(Header::LEN);
        let color_data = section(&mut walker, 4, "colour mode data")?.rest();
        let (resources, resource_tail) = Resource::read_all(section(&mut walker, 4, "image resources")?)?;
        let layers = section(&mut walker, header.format.length_bytes(), "layer section")?;
        let layers = LayerSection::read(layers, header.format)?;
        trace::at(walker.offset(), format_args!("composite, {} bytes", walker.remaining()));
        Ok(Self { header, color_data, resources, resource_tail, layers, composite: walker.rest() })
    }

    /// Writes everything that comes before the composite.
    pub fn write(&self, layer_section: Output) -> Result<Output> {
        let mut out = Output::default();
        self.header.write(&mut out);
        out.length(self.color_data.len(), 4)?.span(&self.color_data);
        let mut resources = Output::default();
        self.resources.iter().try_for_each(|resource| resource.write(&mut resources))?;
        resources.span(&self.resource_tail);
        out.section(resources, 4, 1)?.section(layer_section, self.header.format.length_bytes(), 2)?;
        Ok(out)
    }

    pub fn resource(&self, id: u16) -> Option<&Span> {
        self.resources.iter().find(|resource| resource.id == id).map(|resource| &resource.data)
    }

    /// Replaces, adds or removes a resource.
    pub fn set_resource(&mut self, id: u16, data: Option<Vec<u8>>) {
        match (self.resources.iter_mut().find(|resource| resource.id == id), data) {
            (Some(old), Some(data)) => old.data = data.into(),
            (None, Some(data)) => self.resources.push(Resource::new(id, data)),
            (_, None) => self.resources.retain(|resource| resource.id != id),
        }
    }
}

/// As much of the next section as the file holds.
fn section<'a>(walker: &mut Walker<'a>, width: u64, name: &str) -> Result<Walker<'a>> {
    let offset = walker.offset();
    let len = if walker.remaining() < width { u64::MAX } else { walker.number(width)? };
    trace::at(offset, format_args!("{name}, {len} bytes"));
    if len == u64::MAX {
        walker.skip(width);
    }
    if len > walker.remaining() {
        walker.job.warn(Error::truncated(format!("The file ends before its {name} does")).at(offset))?;
    }
    Ok(walker.section(len))
}
