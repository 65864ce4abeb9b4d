//! Spot inks, printed over a finished picture of the document.
//!
//! An ink filters what lies under it. The more solid it is, the more it covers that instead.

use super::output::{self, Bitmap, ImageOptions, Origin, Samples};
use super::stored::Stored;
use crate::base::{Error, Job, Result, Sample, quoted, with_sample};
use crate::format::ColorMode;
use crate::model::Document;
use crate::model::metadata::{ChannelKind, ExtraChannel};

pub fn print(job: &Job, document: &Document, mut bitmap: Bitmap, options: &ImageOptions) -> Result<Bitmap> {
    // A multichannel document's picture is made of its inks already.
    if options.spot_inks == Some(false)
        || bitmap.area.is_empty()
        || document.header().color_mode == ColorMode::Multichannel
    {
        return Ok(bitmap);
    }
    for ink in document.extra_channels(job)?.iter().filter(|channel| channel.kind == ChannelKind::Spot) {
        let name = quoted(&ink.name);
        if options.sheet.is_some() {
            job.warn(Error::unsupported(format!("The spot ink {name} is left out of the document's own colour")))?;
            continue;
        }
        if options.spot_inks.is_none() {
            job.warn(Error::unsupported(format!("The spot ink {name} is not shown; set spotInks to print it")))?;
            continue;
        }
        if ink.color.is_none() {
            job.warn(Error::unsupported(format!(
                "The colour of the spot ink {name} is not known, so black stands in"
            )))?;
        }
        let Some(plane) = job.salvage(document.composite_plane(job, ink.index))? else { continue };
        let (canvas, area, size) = (document.canvas(), bitmap.area, [bitmap.width, bitmap.height]);
        let framing = Some(output::Framing { area, size, is_cut_last: false });
        let same = ImageOptions { framing, ignore_profile: true, depth: options.depth, ..Default::default() };
        let paper = with_sample!(plane.depth, T => {
            output::draw(job, document, &mut Stored::<T>::gray(plane, canvas), canvas, &same, Origin::Composite)?
        });
        match (&mut bitmap.samples, &paper.samples) {
            (Samples::Eight(out), Samples::Eight(paper)) => lay(out, paper, ink),
            (Samples::Sixteen(out), Samples::Sixteen(paper)) => lay(out, paper, ink),
            (Samples::Float(out), Samples::Float(paper)) => lay(out, paper, ink),
            _ => return Err(Error::internal("An ink was drawn at another depth")),
        }
    }
    Ok(bitmap)
}

/// `paper` is grey, and white where there is no ink. Both are RGBA with straight alpha.
fn lay<T: Sample>(out: &mut [T], paper: &[T], ink: &ExtraChannel) {
    let (color, solidity) = (ink.color.unwrap_or_default().unit(), ink.opacity.unwrap_or(0.0).min(1.0) as f32);
    for (pixel, paper) in out.as_chunks_mut::<4>().0.iter_mut().zip(paper.as_chunks::<4>().0) {
        let (amount, alpha) = (1.0 - paper[0].unit(), pixel[3].unit());
        if amount > 0.0 {
            let total = amount + alpha * (1.0 - amount);
            for (level, color) in pixel.iter_mut().zip(color) {
                let under = level.unit() * alpha;
                let printed = color * (solidity + (1.0 - solidity) * (under + 1.0 - alpha));
                *level = T::from_unit((printed * amount + under * (1.0 - amount)) / total);
            }
            pixel[3] = T::from_unit(total);
        }
    }
}
