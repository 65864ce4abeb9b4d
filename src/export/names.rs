//! The syntax of Photoshop's Generator, in which a name lists files: `200% icon@2x.png, 48x? small/icon.jpg8`.
//!
//! A name that starts with `default` lists sizes, folders and suffixes instead, which every layer's files are made in.

use crate::base::{Error, Result, quoted, value};
use macro_rules_attribute::apply;

/// @internal
/// A picture is padded or cropped to this many pixels. It lies in the middle, moved by `x` and `y`.
#[apply(value)]
#[derive(Copy)]
pub struct Page {
    pub width: u32,
    pub height: u32,
    pub x: i32,
    pub y: i32,
}

/// @internal
/// A factor, or else one side or both in pixels.
#[apply(value)]
#[derive(Copy, Default)]
pub struct Sizing {
    pub scale: Option<f64>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub page: Option<Page>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wish {
    pub sizing: Sizing,
    /// Each with its closing slash.
    pub folders: String,
    /// A file's name without its extension, or a default's suffix.
    pub stem: String,
    /// As it was written, so in any case.
    pub extension: String,
    /// From 1 to 100, or for a PNG its bits.
    pub quality: Option<u32>,
}

const EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "gif", "svg", "webp"];

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|character| !test(character)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn one_of(&mut self, characters: &[char]) -> Option<char> {
        let first = self.0.chars().next()?;
        self.0 = self.0.strip_prefix(characters)?;
        Some(first)
    }

    /// Reads nothing unless `read` succeeds, and then also the spaces that follow.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = Reader(self.0);
        read(&mut ahead).inspect(|_| self.0 = ahead.0.trim_start())
    }

    fn number(&mut self) -> Option<f64> {
        Some(self.take_while(|character| character.is_ascii_digit() || character == '.'))
            .filter(|digits| !digits.ends_with('.'))?
            .parse()
            .ok()
    }

    /// A number with its unit, or a question mark.
    fn side(&mut self) -> Option<Option<(f64, &'a str)>> {
        if self.one_of(&['?']).is_some() {
            return Some(None);
        }
        let number = self.number()?;
        let unit =
            self.0.get(..2).filter(|unit| unit.bytes().all(|letter| letter.is_ascii_alphabetic())).unwrap_or_default();
        self.0 = &self.0[unit.len()..];
        Some(Some((number, unit)))
    }

    fn page(&mut self) -> Option<Page> {
        self.one_of(&['['])?;
        let width = self.number()?;
        let height = if self.one_of(&['x', 'X']).is_some() { self.number()? } else { width };
        let mut shift =
            || self.attempt(|ahead| Some(if ahead.one_of(&['+', '-'])? == '-' { -1.0 } else { 1.0 } * ahead.number()?));
        let [x, y] = [shift(), shift()].map(|pixels| pixels.unwrap_or(0.0).clamp(-1e7, 1e7) as i32);
        self.one_of(&[']']).map(|_| Page { width: width.min(1e7) as u32, height: height.min(1e7) as u32, x, y })
    }

    /// `resolution` is in pixels per inch.
    fn sizing(&mut self, resolution: f64) -> Result<Sizing> {
        let scale = self
            .attempt(|ahead| ahead.number().filter(|_| ahead.one_of(&['%']).is_some()))
            .map(|percent| percent / 100.0);
        let sides = self.attempt(|ahead| {
            let width = ahead.attempt(Self::side).filter(|_| scale.is_none())?;
            ahead.attempt(|ahead| ahead.one_of(&['x', 'X']))?;
            Some([width, ahead.side()?]).filter(|_| ahead.0.is_empty() || ahead.0.starts_with(' '))
        });
        let in_pixels = |(length, unit): (f64, &str)| match &*unit.to_ascii_lowercase() {
            "" | "px" => Ok(length),
            "in" => Ok(length * resolution),
            "cm" => Ok(length * resolution / 2.54),
            "mm" => Ok(length * resolution / 25.4),
            _ => Err(Error::unsupported(format!("the unit {} is not one of px, in, cm and mm", quoted(unit)))),
        };
        let [width, height] = sides.unwrap_or_default().map(|side| side.map(in_pixels).transpose());
        let sizing = Sizing { scale, width: width?, height: height?, page: self.attempt(Self::page) };
        let page = sizing.page.map(|page| f64::from(page.width.min(page.height)));
        match [sizing.scale, sizing.width, sizing.height, page].into_iter().flatten().all(f64::is_normal) {
            true => Ok(sizing),
            false => Err(Error::unsupported("its size is zero, or has no end")),
        }
    }
}

/// One step of a path, which every file system takes for a plain name.
fn safe(step: &str) -> String {
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];
    let is_barred = |character: char| {
        character.is_control()
            || "<>:\"\\|?*!".contains(character)
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let name = step.replace(is_barred, "_");
    let first = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port = first.strip_prefix("com").or(first.strip_prefix("lpt"));
    let is_port = port.is_some_and(|rest| rest.chars().count() == 1 && rest.chars().all(char::is_numeric));
    if is_port || DEVICES.contains(&&*first) { format!("_{name}") } else { name }
}

/// The folders, and what follows them.
fn split_path(path: &str) -> Result<(String, &str)> {
    let (steps, last) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let folder = |step: &str| match step.trim().trim_end_matches(['.', ' ']) {
        name if name.is_empty() || name.starts_with('.') => {
            Err(Error::unsupported("a folder's name is empty or starts with a dot"))
        }
        name => Ok(safe(name) + "/"),
    };
    Ok((steps.split_terminator('/').map(folder).collect::<Result<_>>()?, last))
}

fn quality(extension: &str, text: &str) -> Result<Option<u32>> {
    let percent = || match text.strip_suffix('%') {
        Some(percent) => percent.parse().ok(),
        None => text.parse::<u32>().ok().and_then(|tenths| tenths.checked_mul(10)),
    };
    let known = match (extension, text) {
        (_, "") => return Ok(None),
        ("png", "8" | "24" | "32") => text.parse().ok(),
        ("png", "24a") => Some(32),
        ("jpg" | "jpeg" | "webp", _) => percent().filter(|percent| (1..=100).contains(percent)),
        _ => None,
    };
    known.map(Some).ok_or_else(|| Error::unsupported(format!("{extension} has no quality {}", quoted(text))))
}

/// A plus within brackets is a sign.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut is_bracketed = false;
    let parts = list.split(move |character| {
        is_bracketed =
            character == '[' || (is_bracketed && matches!(character, '0'..='9' | 'x' | 'X' | '.' | '+' | '-'));
        character == ',' || (character == '+' && !is_bracketed)
    });
    parts.map(str::trim)
}

/// `None` for an item that names no image file.
fn file(item: &str, resolution: f64) -> Option<Result<Wish>> {
    let (front, ending) = item.rsplit_once('.')?;
    let mut ending = Reader(ending);
    let extension = ending.take_while(|letter| letter.is_ascii_alphabetic());
    let (known, rest) = (extension.to_ascii_lowercase(), ending.0.strip_prefix('-').unwrap_or(ending.0));
    if !EXTENSIONS.contains(&&*known) || !(rest.is_empty() || rest.starts_with(|first: char| first.is_ascii_digit())) {
        return None;
    }
    // With the dot, `2x2.png` is a name and not a size.
    let mut reader = Reader(&item[..=front.len()]);
    let wish = reader.sizing(resolution).and_then(|sizing| {
        let (folders, name) = split_path(reader.0.strip_suffix('.').unwrap_or_default())?;
        if name.trim_start().is_empty() || name.trim_start().starts_with('.') {
            return Err(Error::unsupported("its name is empty or starts with a dot"));
        }
        Ok(Wish {
            sizing,
            folders,
            stem: safe(name.trim_start()),
            extension: extension.into(),
            quality: quality(&known, rest)?,
        })
    });
    Some(wish.map_err(|error| error.within(format_args!("{} is left out", quoted(item)))))
}

pub fn files(name: &str, resolution: f64) -> Vec<Result<Wish>> {
    if defaults(name, resolution).is_some() {
        return Vec::new();
    }
    items(name).filter_map(|item| file(item, resolution)).collect()
}

/// `None` for a name that gives no defaults. Each has a size or a folder, which tells it from `default button.png`.
pub fn defaults(name: &str, resolution: f64) -> Option<Vec<Result<Wish>>> {
    let list = name.trim_start().strip_prefix("default").filter(|list| list.starts_with(char::is_whitespace))?;
    let default = |item: &str| {
        let mut reader = Reader(item);
        let sizing = reader.sizing(resolution)?;
        let (folders, suffix) = split_path(reader.0)?;
        Ok(Wish { sizing, folders, stem: safe(suffix.trim()), extension: String::new(), quality: None })
    };
    let all = items(list).map(|item| {
        default(item).map_err(|error: Error| error.within(format_args!("the default {} is left out", quoted(item))))
    });
    let all = Vec::from_iter(all);
    let says_how = |wish: &Result<Wish>| {
        wish.as_ref().map_or(true, |it| {
            it.sizing != Sizing::default() || !it.folders.is_empty() || it.stem.starts_with(['@', '-', '_'])
        })
    };
    (all.iter().any(says_how) && items(list).all(|item| file(item, resolution).is_none())).then_some(all)
}

impl Wish {
    /// This file as a default makes it. Its own size comes first.
    pub fn under(&self, default: &Self) -> Self {
        let has_size = Sizing { page: None, ..self.sizing } != Sizing::default();
        let sizing = Sizing {
            page: self.sizing.page.or(default.sizing.page),
            ..if has_size { self.sizing } else { default.sizing }
        };
        Self {
            sizing,
            folders: default.folders.clone() + &self.folders,
            stem: safe(&(self.stem.clone() + &default.stem)),
            ..self.clone()
        }
    }

    pub fn path(&self) -> String {
        format!("{}{}.{}", self.folders, self.stem, self.extension)
    }
}
