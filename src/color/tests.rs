use super::{Profile, Space, cmyk, gamma, lab};
use crate::base::Depth;
use lcms2::{CIExyY, CIExyYTRIPLE, ToneCurve};

fn assert_levels(got: [f32; 3], wanted: [u8; 3], tolerance: f32) {
    let near = got.iter().zip(wanted).all(|(got, wanted)| (got * 255.0 - f32::from(wanted)).abs() <= tolerance);
    assert!(near, "{:?} is not {wanted:?}", got.map(|value| value * 255.0));
}

fn adobe_rgb() -> Vec<u8> {
    let xy = |x, y| CIExyY { x, y, Y: 1.0 };
    let primaries = CIExyYTRIPLE { Red: xy(0.64, 0.33), Green: xy(0.21, 0.71), Blue: xy(0.15, 0.06) };
    let curve = ToneCurve::new(563.0 / 256.0);
    lcms2::Profile::new_rgb(&xy(0.3127, 0.329), &primaries, &[&curve; 3]).unwrap().icc().unwrap()
}

#[test]
fn the_fitted_polynomial_follows_the_formula() {
    let light: Vec<f32> = (0..=12_000).map(|step| step as f32 / 10_000.0).collect();
    let mut encoded = light.clone();
    gamma::encode(&mut encoded);
    assert!(light.iter().zip(encoded).all(|(light, got)| (gamma::from_linear(*light) - got).abs() < 1e-5));
}

#[test]
fn adobe_rgb_converts_both_ways() {
    // sRGB's pure green is (144, 255, 60) in Adobe RGB, and its pure red is (219, 0, 0).
    let profile = Profile::get(Space::Rgb, Depth::Eight, &adobe_rgb());
    assert_levels(profile.color_to_srgb([219.0 / 255.0, 0.0, 0.0, 0.0]), [255, 0, 0], 1.0);
    let [r, g, b, _] = profile.color_from_srgb([0.0, 1.0, 0.0]);
    assert_levels([r, g, b], [144, 255, 60], 1.0);
}

#[test]
fn srgb_is_left_alone_and_a_wrong_profile_is_reported() {
    assert!(Profile::get(Space::Rgb, Depth::Eight, &lcms2::Profile::new_srgb().icc().unwrap()).is_srgb());
    assert!(Profile::get(Space::Cmyk, Depth::Eight, &adobe_rgb()).is_broken);
    assert!(Profile::get(Space::Rgb, Depth::Eight, b"not a profile").is_broken);
}

#[test]
fn lab_matches_published_values() {
    assert_levels(lab::to_srgb([54.29, 80.81, 69.89]), [255, 0, 0], 1.0);
    assert_levels(lab::to_srgb([50.0, 0.0, 0.0]), [119, 119, 119], 0.5);
}

#[test]
fn the_press_model_gives_photoshops_swatches_and_inverts() {
    assert_levels(cmyk::to_srgb([1.0, 0.0, 0.0, 0.0]), [0, 174, 239], 3.0);
    assert_levels(cmyk::to_srgb([0.0, 1.0, 1.0, 0.0]), [237, 28, 36], 3.0);
    assert_levels(cmyk::to_srgb([0.0, 0.0, 0.0, 1.0]), [35, 31, 32], 1.0);
    for color in [[200u8, 120, 80], [128, 128, 128], [255, 255, 255], [60, 90, 140]] {
        assert_levels(cmyk::to_srgb(cmyk::from_srgb(color.map(|level| f32::from(level) / 255.0))), color, 4.0);
    }
    // Photoshop's own black for SWOP.
    let inks = cmyk::from_srgb([0.0; 3]);
    assert!(inks.iter().zip([0.75, 0.68, 0.67, 0.9]).all(|(got, wanted)| (got - wanted).abs() < 0.08), "{inks:?}");
}
