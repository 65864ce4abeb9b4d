use super::packbits::{self, Fit, SLACK};
use super::{rows, zip};
use crate::base::Depth;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::io::Write;

fn runs() -> impl Strategy<Value = Vec<u8>> {
    let run = (any::<u8>(), prop_oneof![1usize..4, 1usize..300]).prop_map(|(value, count)| vec![value; count]);
    vec(prop_oneof![run, vec(any::<u8>(), 0..200)], 0..12).prop_map(|parts| parts.concat())
}

#[test]
fn unpacks_a_hand_worked_row() {
    let mut row = [9; 6];
    assert_eq!(packbits::unpack(&[0xfd, 7, 0x80, 1, 4, 5], 6, &mut row, 6), Fit::Exact);
    assert_eq!(row, [7, 7, 7, 7, 4, 5]);
    assert_eq!(packbits::unpack(&[0xff, 1], 2, &mut row, 6), Fit::Short);
    assert_eq!(row, [1, 1, 0, 0, 0, 0]);
    assert_eq!(packbits::unpack(&[0xf0, 2], 2, &mut row, 6), Fit::Long);
    assert_eq!(row, [2; 6]);
}

#[test]
fn float_prediction_regroups_bytes_by_significance() {
    // 1.0 is 3f800000 and 2.0 is 40000000, so the regrouped row is 3f 40 80 00 00 00 00 00.
    let mut out = [0f32; 2];
    rows::decode(&[0x3f, 1, 0x40, 0x80, 0, 0, 0, 0], Depth::ThirtyTwo, true, bytemuck::cast_slice_mut(&mut out));
    assert_eq!(out, [1.0, 2.0]);
}

#[test]
fn a_set_bit_is_black() {
    let mut out = [7; 10];
    rows::decode(&[0b1010_0000, 0b0100_0000], Depth::One, false, &mut out);
    assert_eq!(out, [0, 255, 0, 255, 255, 255, 255, 255, 255, 0]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn packbits_round_trips(row in runs(), is_even: bool) {
        let mut packed = Vec::new();
        packbits::pack(&row, &mut packed);
        if is_even {
        packbits::make_even(&mut packed, 0);
        prop_assert_eq!(packed.len() % 2, 0);
        }
        prop_assert!(packed.len() <= packbits::worst_case(row.len()));
        let mut out = vec![0; row.len() + SLACK];
        prop_assert_eq!(packbits::unpack(&packed, packed.len(), &mut out, row.len()), Fit::Exact);
        prop_assert_eq!(&out[..row.len()], &row[..]);
    }

    #[test]
    fn the_wide_unpacker_equals_the_plain_one(packed in vec(any::<u8>(), 0..700), len in 0usize..700, width in 0usize..3000) {
        let len = len.min(packed.len());
        let (mut wide, mut plain) = (vec![1; width + SLACK], vec![2; width]);
        let fit = packbits::unpack(&packed, len, &mut wide, width);
        prop_assert_eq!(fit, packbits::unpack_exactly(&packed[..len], &mut plain));
        prop_assert_eq!(&wide[..width], &plain[..]);
    }

    #[test]
    fn rows_round_trip(words in vec(any::<u32>(), 0..100), predicted: bool) {
        let bytes: &[u8] = bytemuck::cast_slice(&words);
        let bits: Vec<u8> = words.iter().map(|word| (word & 1) as u8 * 255).collect();
        for (depth, samples) in [(Depth::One, &bits[..]), (Depth::Eight, bytes), (Depth::Sixteen, bytes), (Depth::ThirtyTwo, bytes)] {
            let (mut stored, mut out) = (Vec::new(), vec![0; samples.len()]);
            rows::encode(samples, depth, predicted, &mut stored);
            rows::decode(&stored, depth, predicted, &mut out);
            prop_assert_eq!(&out[..], samples);
        }
    }

    #[test]
    fn zip_round_trips_in_pieces(data in runs(), piece in 1usize..64) {
        let mut deflater = zip::deflater();
        deflater.write_all(&data).unwrap();
        let packed = deflater.finish().unwrap();
        let (mut inflater, mut out, mut from, mut to) = (zip::Inflater::default(), vec![0; data.len()], 0, 0);
        while to < out.len() {
            let (taken, made) = inflater.inflate(&packed[from..packed.len().min(from + piece)], &mut out[to..]).unwrap();
            prop_assert!(taken + made > 0);
            (from, to) = (from + taken, to + made);
        }
        prop_assert_eq!(out, data);
    }
}
