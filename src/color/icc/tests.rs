//! Little CMS is the reference.

use super::pipeline::{Curve, Step, run};
use crate::base::Depth;
use crate::color::{Profile, Space, cmyk, lab, link};
use lcms2::{CIExyY, CIExyYTRIPLE, Flags, Intent, PixelFormat, ToneCurve, Transform};

const D65: CIExyY = CIExyY { x: 0.3127, y: 0.329, Y: 1.0 };

fn colors() -> Vec<[u16; 4]> {
    let mut state = 1u32;
    let mut level = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u16 * 257
    };
    [[0; 4], [u16::MAX; 4]].into_iter().chain((0..3000).map(|_| [(); 4].map(|()| level()))).collect()
}

fn little_cms(
    chain: &[&lcms2::Profile],
    [(from, inputs), (to, outputs)]: [(PixelFormat, usize); 2],
    (intent, flags): (Intent, Flags),
) -> Option<Vec<Vec<u16>>> {
    let transform = Transform::<u8, u8>::new_multiprofile(chain, from, to, intent, flags).ok()?;
    let convert = |color: [u16; 4]| {
        let mut out = vec![0u16; outputs];
        transform.transform_pixels(bytemuck::cast_slice(&color[..inputs]), bytemuck::cast_slice_mut(&mut out));
        out
    };
    Some(colors().into_iter().map(convert).collect())
}

/// The largest difference, in levels of 255.
fn furthest(theirs: &[Vec<u16>], ours: impl Fn([f32; 4]) -> Vec<f32>) -> f32 {
    let apart = |(color, theirs): ([u16; 4], &Vec<u16>)| {
        let pairs = ours(color.map(|level| f32::from(level) / 65535.0)).into_iter().zip(theirs);
        pairs.map(|(ours, theirs)| (ours * 255.0 - f32::from(*theirs) / 257.0).abs()).fold(0.0, f32::max)
    };
    colors().into_iter().zip(theirs).map(apart).fold(0.0, f32::max)
}

/// To sRGB, and from it if the profile can go that way.
fn differences(icc: &[u8], space: Space) -> [f32; 2] {
    let (ours, theirs) = (Profile::get(space, Depth::Sixteen, icc), lcms2::Profile::new_icc(icc).unwrap());
    assert!(!ours.is_broken);
    let (format, flags) = match space {
        Space::Gray => (PixelFormat::GRAY_16, Flags::NO_OPTIMIZE),
        Space::Cmyk => (PixelFormat::CMYK_16_REV, Flags::default()),
        _ => (PixelFormat::RGB_16, Flags::NO_OPTIMIZE),
    };
    let (own, rgb, srgb) = ((format, space.channels()), (PixelFormat::RGB_16, 3), lcms2::Profile::new_srgb());
    let how = (Intent::RelativeColorimetric, flags | Flags::BLACKPOINT_COMPENSATION);
    let forward = little_cms(&[&theirs, &srgb], [own, rgb], how).unwrap();
    let back = little_cms(&[&srgb, &theirs], [rgb, own], how).filter(|_| !ours.is_srgb());
    [
        furthest(&forward, |color| ours.color_to_srgb(color).into()),
        back.map_or(0.0, |back| furthest(&back, |[r, g, b, _]| ours.color_from_srgb([r, g, b]).into())),
    ]
}

fn assert_agrees(icc: &[u8], space: Space) {
    let found = differences(icc, space);
    assert!(found.iter().all(|levels| *levels < 0.5), "{found:?} levels apart");
}

#[test]
fn curves_of_every_kind_agree() {
    // Little CMS inverts a table by sampling it, which is a level off where the table is nearly flat.
    let ramp = Vec::from_iter((0..64u16).map(|step| 600 + step * 140 + step * step * 14));
    let curves = [
        ToneCurve::new(1.8),
        ToneCurve::new_tabulated(&ramp),
        ToneCurve::new_parametric(2, &[2.0, 0.9, 0.1]).unwrap(),
        ToneCurve::new_parametric(3, &[2.0, 0.95, 0.04, 0.02]).unwrap(),
        ToneCurve::new_parametric(4, &[2.222, 0.9099, 0.0901, 0.2222, 0.081]).unwrap(),
        ToneCurve::new_parametric(5, &[2.0, 0.99, 0.0, 0.098, 0.1, 0.01, 0.01]).unwrap(),
    ];
    let xy = |x, y| CIExyY { x, y, Y: 1.0 };
    let primaries = CIExyYTRIPLE { Red: xy(0.68, 0.32), Green: xy(0.265, 0.69), Blue: xy(0.15, 0.05) };
    for curve in &curves {
        assert_agrees(&lcms2::Profile::new_rgb(&D65, &primaries, &[curve; 3]).unwrap().icc().unwrap(), Space::Rgb);
        assert_agrees(&lcms2::Profile::new_gray(&D65, curve).unwrap().icc().unwrap(), Space::Gray);
    }
}

#[test]
fn a_table_that_starts_flat_is_undone_exactly() {
    let curve = Curve::Table((0..64).map(|step| (step as f32 / 63.0).powi(2)).collect());
    let steps = [Step::Curves(vec![curve.inverse()])];
    // Halfway between the first two entries.
    assert!((run(&steps, [0.5 / (63.0 * 63.0); 4])[0] - 0.5 / 63.0).abs() < 1e-5);
}

fn words(words: &[usize]) -> Vec<u8> {
    words.iter().flat_map(|word| (*word as u32).to_be_bytes()).collect()
}

fn profile(version: u8, kinds: &[u8; 12], tags: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes =
        [&[0; 8][..], &[version, 0, 0, 0], kinds, &[0; 12], b"acsp", &[0; 88], &words(&[tags.len()])].concat();
    let mut end = bytes.len() + 12 * tags.len();
    for (name, data) in tags {
        bytes.extend([&name[..], &words(&[end, data.len()])].concat());
        end += data.len();
    }
    bytes[..4].copy_from_slice(&words(&[end]));
    [bytes, tags.iter().flat_map(|(_, data)| data.to_vec()).collect()].concat()
}

/// A tag of this kind with a grid of 9 nodes a side.
fn table(kind: &[u8; 4], [inputs, outputs]: [usize; 2], node: impl Fn([f32; 4]) -> Vec<f32>) -> Vec<u8> {
    let width = if kind == b"mft1" { 1 } else { 2 };
    let number = |unit: f32| ((unit.clamp(0.0, 1.0) * 65535.0) as u16).to_be_bytes()[..width].to_vec();
    let place = |index: usize| {
        [1, 2, 3, 4].map(|axis| (index / 9usize.pow(inputs.saturating_sub(axis) as u32) % 9) as f32 / 8.0)
    };
    let mut grid = Vec::from_iter((0..9usize.pow(inputs as u32)).flat_map(|index| node(place(index))).flat_map(number));
    let head = [&kind[..], &[0; 4], &[inputs as u8, outputs as u8]].concat();
    let mut tag = if kind.starts_with(b"mft") {
        let curve = Vec::from_iter((0..=255u8).flat_map(|level| vec![level; width]));
        let (identity, entries) = (words(&[65536, 0, 0, 0, 65536, 0, 0, 0, 65536]), [1, 0].repeat(2 * (width - 1)));
        [head, vec![9, 0], identity, entries, curve.repeat(inputs), grid, curve.repeat(outputs)].concat()
    } else {
        grid.resize(grid.len().next_multiple_of(4), 0);
        let (curves, sizes) =
            ([&b"curv"[..], &[0; 8]].concat().repeat(4), [vec![9; inputs], vec![0; 16 - inputs]].concat());
        [head, vec![0, 0], words(&[32, 0, 0, 80, 32]), curves, sizes, vec![2, 0, 0, 0], grid].concat()
    };
    tag.resize(tag.len().next_multiple_of(4), 0);
    tag
}

fn press(version: u8, [there, back]: [&[u8; 4]; 2]) -> Vec<u8> {
    let full = if there == b"mft2" { 65280.0 / 65535.0 } else { 1.0 };
    let printed = table(there, [4, 3], |inks| {
        let [l, a, b] = lab::from_srgb(cmyk::to_srgb(inks).map(|level| 0.1 + 0.9 * level));
        [l / 100.0, (a + 128.0) / 255.0, (b + 128.0) / 255.0].map(|unit| unit * full).into()
    });
    let separated = table(back, [3, 4], |[l, a, b, _]| {
        let rgb = lab::to_srgb([l / full * 100.0, a / full * 255.0 - 128.0, b / full * 255.0 - 128.0]);
        cmyk::from_srgb(rgb.map(|level| (level - 0.1) / 0.9)).into()
    });
    profile(
        version,
        b"prtrCMYKLab ",
        &[(b"A2B0", &printed), (b"A2B1", &printed), (b"B2A0", &separated), (b"B2A1", &separated)],
    )
}

#[test]
fn presses_in_every_kind_of_table_agree() {
    assert_agrees(&press(2, [b"mft1"; 2]), Space::Cmyk);
    assert_agrees(&press(2, [b"mft2"; 2]), Space::Cmyk);
    assert_agrees(&press(4, [b"mAB ", b"mBA "]), Space::Cmyk);
}

#[test]
fn an_abstract_profile_agrees() {
    let faded = table(b"mft2", [3, 3], |[l, a, b, _]| vec![0.2 + 0.7 * l, 0.25 + a / 2.0, 0.3 + b * a / 2.0]);
    let icc = profile(2, b"abstLab Lab ", &[(b"A2B0", &faded)]);
    let (srgb, theirs, ours) =
        (lcms2::Profile::new_srgb(), lcms2::Profile::new_icc(&icc).unwrap(), super::link(&icc).unwrap());
    let wanted =
        little_cms(&[&srgb, &theirs, &srgb], [(PixelFormat::RGB_16, 3); 2], (Intent::Perceptual, Flags::NO_OPTIMIZE));
    assert!(furthest(&wanted.unwrap(), |[r, g, b, _]| ours([r, g, b]).into()) < 0.5);
}

#[test]
fn a_profile_that_is_cut_short_is_broken() {
    let whole = press(2, [b"mft2"; 2]);
    for len in [20, 130, 200, 30_000] {
        assert!(
            Profile::get(Space::Cmyk, Depth::Eight, &whole[..len]).is_broken && link::sample(&whole[..len]).is_none()
        );
    }
}

#[test]
#[ignore = "needs ICC_PROFILES"]
fn real_profiles_agree() {
    let mut worst = 0f32;
    for file in std::fs::read_dir(std::env::var_os("ICC_PROFILES").unwrap()).unwrap() {
        let (path, spaces) =
            (file.unwrap().path(), [(b"GRAY", Space::Gray), (b"RGB ", Space::Rgb), (b"CMYK", Space::Cmyk)]);
        let icc = std::fs::read(&path).unwrap();
        let Some((_, space)) = spaces.into_iter().find(|(name, _)| icc[16..20] == name[..]) else { continue };
        // The many sRGB profiles are left alone on purpose, though they round differently.
        if !Profile::get(space, Depth::Sixteen, &icc).is_srgb() {
            let [there, back] = differences(&icc, space);
            println!("{there:.2} {back:.2} {}", path.display());
            // The way back has the slack that Little CMS's inverted tables need.
            worst = worst.max(there).max(back - 0.75);
        }
    }
    assert!(worst < 0.5, "{worst} levels apart");
}
