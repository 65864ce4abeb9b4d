//! ICC device links and abstract profiles, as cubes of RGB in which red varies fastest.

use crate::base::Sample;

const SAMPLED_SIZE: usize = 33;

/// The cube's size and its numbers, or `None` if the profile does not map RGB to RGB.
pub fn sample(bytes: &[u8]) -> Option<(usize, Vec<f32>)> {
    let convert = super::icc::link(bytes)?;
    let level = |index: usize| (index % SAMPLED_SIZE) as f32 / (SAMPLED_SIZE - 1) as f32;
    let node = |index| convert([level(index), level(index / SAMPLED_SIZE), level(index / SAMPLED_SIZE.pow(2))]);
    Some((SAMPLED_SIZE, (0..SAMPLED_SIZE.pow(3)).flat_map(node).collect()))
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// A `multiLocalizedUnicodeType` with one English string.
fn localized(text: &str) -> Vec<u8> {
    let text: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    [&b"mluc"[..], &words(&[0, 1, 12]), b"enUS", &words(&[text.len() as u32, 28]), &text].concat()
}

/// A `lutAToBType` in which all but the table changes nothing. Blue varies fastest in it.
fn table_tag(size: usize, cube: &[[f32; 3]]) -> Vec<u8> {
    let mut table = [&[size as u8; 3][..], &[0; 13], &[2, 0, 0, 0]].concat();
    for index in 0..cube.len() {
        let (red, green, blue) = (index / (size * size), index / size % size, index % size);
        table.extend(
            cube[(blue * size + green) * size + red].iter().flat_map(|value| u16::from_unit(*value).to_be_bytes()),
        );
    }
    table.resize(table.len().next_multiple_of(4), 0);
    const ONE: u32 = 1 << 16;
    let straight = [&b"curv"[..], &[0; 8]].concat().repeat(3);
    let matrix = words(&[ONE, 0, 0, 0, ONE, 0, 0, 0, ONE, 0, 0, 0]);
    let parametric = [&b"para"[..], &words(&[0, 3 << 16, ONE, ONE, 0, ONE, 0])].concat().repeat(3);
    let offsets = words(&[32, 68, 116, 152, 152 + table.len() as u32]);
    [&b"mAB \0\0\0\0\x03\x03\0\0"[..], &offsets, &straight, &matrix, &straight, &table, &parametric].concat()
}

/// A version 4 device link with the tags that Photoshop gives its own.
pub fn build(size: usize, cube: &[[f32; 3]]) -> Vec<u8> {
    let nameless = [&b"mluc"[..], &words(&[0, 0, 12])].concat();
    let step = [&[0; 20][..], &nameless, &nameless].concat();
    let tags = [
        (b"desc", localized("Color lookup")),
        (b"cprt", localized("No copyright")),
        (b"pseq", [&b"pseq"[..], &words(&[0, 2]), &step, &step].concat()),
        (b"A2B0", table_tag(size, cube)),
    ];
    let mut profile = vec![0; 128];
    profile[8..24].copy_from_slice(b"\x04\0\0\0linkRGB RGB ");
    profile[24..30].copy_from_slice(&[0x07, 0xd0, 0, 1, 0, 1]);
    profile[36..40].copy_from_slice(b"acsp");
    profile[68..80].copy_from_slice(&words(&[0xf6d6, 0x1_0000, 0xd32d]));
    profile.extend(words(&[tags.len() as u32]));
    let mut end = (profile.len() + 12 * tags.len()) as u32;
    for (key, data) in &tags {
        profile.extend(words(&[u32::from_be_bytes(**key), end, data.len() as u32]));
        end += data.len() as u32;
    }
    profile[..4].copy_from_slice(&end.to_be_bytes());
    profile.extend(tags.into_iter().flat_map(|(_, data)| data));
    profile
}

/// Whether a profile has more tags than its table. The ICC requires them.
pub fn is_complete(profile: &[u8]) -> bool {
    profile.get(128..).and_then(<[u8]>::first_chunk).is_some_and(|count| u32::from_be_bytes(*count) > 1)
}

#[cfg(test)]
mod tests {
    use lcms2::{Flags, Intent, PixelFormat, Profile, Transform};

    #[test]
    fn little_cms_reads_the_link_that_we_build_and_so_do_we() {
        // Red and blue change places.
        let cube: Vec<[f32; 3]> = (0..8u8).map(|node| [node >> 2, node >> 1 & 1, node & 1].map(f32::from)).collect();
        let (link, format, mut pixels) = (super::build(2, &cube), PixelFormat::RGB_8, [[255u8, 0, 0]]);
        let chain = [&Profile::new_icc(&link).unwrap()];
        let transform = Transform::new_multiprofile(&chain, format, format, Intent::Perceptual, Flags::NO_OPTIMIZE);
        transform.unwrap().transform_in_place(&mut pixels);
        assert_eq!(pixels, [[0, 0, 255]]);
        let (size, table) = super::sample(&link).unwrap();
        assert_eq!(table[3 * (size - 1)..][..3], [0.0, 0.0, 1.0]);
    }
}
