//! Colours, and the gradients whose geometry SVG has.

use super::Writer;
use super::markup::{self, Element, number};
use crate::base::Result;
use crate::model::values::{Fill, GradientStyle};
use crate::render::paint::{Paint, RampTable};
use kurbo::Vec2;

const STEPS: usize = 1024;
/// How far the straight lines between stops may stray from the ramp.
const TOLERANCE: f32 = 1.0 / 255.0;

/// The samples after `from`, up to `to`, that straight lines have to go through.
fn corners(samples: &[[f32; 4]], from: usize, to: usize, kept: &mut Vec<usize>) {
    let stray = |at: usize| {
        let share = (at - from) as f32 / (to - from) as f32;
        (0..4)
            .map(|c| (samples[from][c] + (samples[to][c] - samples[from][c]) * share - samples[at][c]).abs())
            .fold(0.0, f32::max)
    };
    match (from + 1..to).max_by(|a, b| stray(*a).total_cmp(&stray(*b))).filter(|worst| stray(*worst) > TOLERANCE) {
        Some(worst) => [(from, worst), (worst, to)].into_iter().for_each(|(from, to)| corners(samples, from, to, kept)),
        None => kept.push(to),
    }
}

impl Writer<'_> {
    pub(super) fn hex(&self, color: [f32; 4]) -> String {
        markup::hex(self.builder.profile.color_to_srgb(color))
    }

    /// Places from 0 to 1, with their sRGB and alpha.
    fn stops(&self, ramp: &RampTable) -> Vec<(f64, [f32; 4])> {
        let sample = |step: usize| {
            let [a, b, c, d, alpha] = ramp.at(step as f32 / STEPS as f32);
            let [r, g, b] = self.builder.profile.color_to_srgb([a, b, c, d]);
            [r, g, b, alpha]
        };
        let (samples, mut kept) = (Vec::from_iter((0..=STEPS).map(sample)), vec![0]);
        corners(&samples, 0, STEPS, &mut kept);
        kept.into_iter().map(|step| (step as f64 / STEPS as f64, samples[step])).collect()
    }

    /// The value of a `fill` or a `stroke`. An aligned gradient spans `frame`.
    pub(super) fn paint(&mut self, fill: &Fill, frame: kurbo::Rect) -> Result<Option<String>> {
        let gradient = match fill {
            Fill::Pattern(_) => return Ok(None),
            _ => match Paint::new(&self.builder, fill, kurbo::Point::ZERO)? {
                Paint::Gradient(gradient) => gradient,
                Paint::Solid(color) => return Ok(Some(self.hex(color))),
                _ => return Ok(None),
            },
        };
        let ((start, axis), mut stops) = (gradient.axis(frame), self.stops(&gradient.ramp));
        // Photoshop samples at a pixel's corner, and SVG at its centre.
        let start = self.to_file * (start + Vec2::new(0.5, 0.5)).to_point();
        let line = |from: kurbo::Point| {
            let to = start + axis;
            Element::new("linearGradient").with_numbers(["x1", "y1", "x2", "y2"], [from.x, from.y, to.x, to.y])
        };
        let element = match gradient.settings.style {
            _ if axis.hypot() < 1.0 => return Ok(None),
            GradientStyle::Linear => line(start),
            GradientStyle::Radial => {
                Element::new("radialGradient").with_numbers(["cx", "cy", "r"], [start.x, start.y, axis.hypot()])
            }
            GradientStyle::Reflected => {
                let side = |way: f64| stops.iter().map(move |(place, color)| (0.5 + way * place / 2.0, *color));
                stops = side(-1.0).rev().chain(side(1.0).skip(1)).collect();
                line(start - axis)
            }
            _ => return Ok(None),
        };
        let stop = |(place, [r, g, b, alpha]): (f64, [f32; 4])| {
            let stop = Element::new("stop").with("offset", format_args!("{}%", number(100.0 * place)));
            stop.with("stop-color", markup::hex([r, g, b]))
                .with_some("stop-opacity", (alpha < 1.0).then(|| number(alpha)))
                .empty()
        };
        let stops = String::from_iter(stops.into_iter().map(stop));
        Ok(Some(self.definitions.add(element.with("gradientUnits", "userSpaceOnUse"), &stops)))
    }
}
