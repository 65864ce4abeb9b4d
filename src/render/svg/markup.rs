//! SVG as text. All that comes from a document is a number, or goes through `escaped`.

use crate::base::{Rect, Sample};
use kurbo::{BezPath, PathEl, Point};
use std::fmt::Display;

/// Stands for the start of every id until the file is whole. `escaped` never gives it.
const PREFIX: char = '\u{1}';

pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' | '\n' | '\t' => out += &format!("&#{};", u32::from(character)),
            // XML has no way to hold these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(' '),
            _ => out.push(character),
        }
    }
    out
}

pub fn number(value: impl Into<f64>) -> String {
    let value: f64 = value.into();
    if value.is_finite() { ((value.clamp(-1e9, 1e9) * 1000.0).round() / 1000.0 + 0.0).to_string() } else { "0".into() }
}

pub fn hex(srgb: [f32; 3]) -> String {
    let [r, g, b] = srgb.map(u8::from_unit);
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// An opening tag, without its end.
#[derive(Clone)]
pub struct Element {
    name: &'static str,
    attributes: String,
}

impl Element {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: String::new() }
    }

    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.attributes += &format!(" {name}=\"{value}\"");
        self
    }

    pub fn with_some(self, name: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |element, value| element.with(name, value))
    }

    pub fn with_numbers<const N: usize>(self, names: [&str; N], values: [f64; N]) -> Self {
        names.into_iter().zip(values).fold(self, |element, (name, value)| element.with(name, number(value)))
    }

    pub fn within(self, area: kurbo::Rect) -> Self {
        self.with_numbers(["x", "y", "width", "height"], [area.x0, area.y0, area.width(), area.height()])
    }

    pub fn empty(&self) -> String {
        format!("<{}{}/>\n", self.name, self.attributes)
    }

    pub fn around(&self, body: &str) -> String {
        format!("<{0}{1}>\n{body}</{0}>\n", self.name, self.attributes)
    }

    pub fn around_if_needed(&self, body: String) -> String {
        if self.attributes.is_empty() { body } else { self.around(&body) }
    }
}

/// `role` is `fill` or `stroke`.
pub fn painted(element: Element, role: &str, paint: &str, opacity: f32) -> Element {
    element.with(role, paint).with_some(&format!("{role}-opacity"), (opacity < 1.0).then(|| number(opacity)))
}

pub fn path(curves: &BezPath) -> Element {
    let step = |letter: char, points: &[Point]| {
        let numbers = points.iter().flat_map(|point| [number(point.x), number(point.y)]);
        format!("{letter}{}", Vec::from_iter(numbers).join(" "))
    };
    let steps = curves.iter().map(|element| match element {
        PathEl::MoveTo(to) => step('M', &[to]),
        PathEl::LineTo(to) => step('L', &[to]),
        PathEl::QuadTo(control, to) => step('Q', &[control, to]),
        PathEl::CurveTo(first, second, to) => step('C', &[first, second, to]),
        PathEl::ClosePath => step('Z', &[]),
    });
    Element::new("path").with("d", String::from_iter(steps))
}

#[derive(Default)]
pub struct Definitions {
    markup: String,
    count: usize,
}

impl Definitions {
    /// Gives the reference to it.
    pub fn add(&mut self, element: Element, body: &str) -> String {
        self.count += 1;
        self.markup += &element.with("id", format_args!("{PREFIX}{}", self.count)).around(body);
        format!("url(#{PREFIX}{})", self.count)
    }
}

/// `view` gives the size of its own coordinates.
pub fn file([width, height]: [usize; 2], view: Rect, definitions: Definitions, body: &str) -> String {
    let is_stretched = width * view.height() != height * view.width();
    let root = Element::new("svg")
        .with("xmlns", "http://www.w3.org/2000/svg")
        .with_some(
            "xmlns:xlink",
            [body, &definitions.markup]
                .iter()
                .any(|part| part.contains("<image"))
                .then_some("http://www.w3.org/1999/xlink"),
        )
        .with("width", width)
        .with("height", height)
        .with("viewBox", format_args!("0 0 {} {}", view.width(), view.height()))
        .with_some("preserveAspectRatio", is_stretched.then_some("none"))
        .with_some("style", body.contains("mix-blend-mode").then_some(super::ISOLATED));
    if definitions.count == 0 {
        return root.around(body);
    }
    // Ids that follow from the contents let any number of these files lie in one page.
    let (mut sum, whole) =
        (flate2::Crc::new(), root.around(&(Element::new("defs").around(&definitions.markup) + body)));
    sum.update(whole.as_bytes());
    whole.replace(PREFIX, &format!("p{:x}-", sum.sum()))
}
