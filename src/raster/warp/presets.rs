//! The preset warps, each as the control points of Bézier patches over a rectangle at the origin.
//!
//! A file stores only a preset's name and amounts. These nets are the ones that the Patchy project measured in Photoshop.

use super::net::Net;
use crate::model::smart_object::{Orientation, Warp, WarpStyle};
use kurbo::{Point, Size, Vec2};
use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

type Row = [Point; 4];

/// An arc over the chord from `(0, y)` to `(width, y)` that rises for a positive `bend`, and is half a circle at 1.
/// `lift` moves it outwards, about the same centre.
fn arc(width: f64, y: f64, bend: f64, lift: f64) -> Row {
    let angle = bend.abs() * FRAC_PI_2;
    let (sin, cos) = angle.sin_cos();
    let handle = 4.0 / 3.0 * (angle / 2.0).tan() * (width / 2.0 / sin + lift);
    let end = Vec2::new(-lift * sin, -lift * cos);
    let [end, inner] = [end, end + Vec2::new(cos, -sin) * handle].map(|at| Point::new(at.x, y + at.y * bend.signum()));
    let mirrored = |point: Point| Point::new(width - point.x, point.y);
    [end, inner, mirrored(inner), mirrored(end)]
}

fn bent(style: WarpStyle, bend: f64, size @ Size { width, height }: Size) -> Net {
    use WarpStyle::*;
    let level = |y: f64| -> Row { from_fn(|column| Point::new(width * column as f64 / 3.0, y)) };
    let swayed =
        |y: f64, by: [f64; 4]| -> Row { from_fn(|column| level(y + 2.0 * by[column] * bend * height)[column]) };
    let (swing, sway_back) = ([0.0, -1.0, 1.0, 0.0], [0.0, 1.0, -1.0, 0.0]);
    // The arc of no angle has no centre.
    let arc = |y: f64, bend: f64, lift: f64| match bend.abs() < 1e-6 {
        true => level(y - lift * bend.signum()),
        false => arc(width, y, bend, lift),
    };
    let with_inner_ring = |moves: [Vec2; 4]| {
        let mut rows: [Row; 4] = from_fn(|row| level(height * row as f64 / 3.0));
        for ((row, column), by) in [(1, 1), (1, 2), (2, 2), (2, 1)].into_iter().zip(moves) {
            rows[row][column] += Vec2::new(by.x * width, by.y * height);
        }
        Net::of(&rows)
    };
    let swollen = |across: f64| {
        let [x, y] = [across * bend * width / 2.0, bend * height / 2.0];
        let (middle, centre) = (height / 2.0, width / 2.0);
        let rows = [
            [(0.0, 0.0), (centre, -y), (width, 0.0)],
            [(-x, middle), (centre, middle), (width + x, middle)],
            [(0.0, height), (centre, height + y), (width, height)],
        ];
        Net::of(&rows.map(|row| row.map(Point::from)))
    };
    match style {
        Arc if bend >= 0.0 => Net::of(&[arc(height, bend.abs(), height), arc(height, bend, 0.0)]),
        Arc => bent(Arc, -bend, size).flipped(height),
        ArcUpper => Net::of(&[arc(0.0, bend, 0.0), level(height)]),
        ArcLower => bent(ArcUpper, bend, size).flipped(height),
        Arch => Net::of(&[arc(0.0, bend, 0.0), arc(height, bend, 0.0)]),
        Bulge => Net::of(&[arc(0.0, bend, 0.0), arc(height, -bend, 0.0)]),
        ShellUpper => {
            let (mut near, turn) = (level(height / 3.0), Vec2::from_angle(bend * FRAC_PI_2) * (height * 2.0 / 3.0));
            (near[0], near[3]) = (Point::new(-turn.y, height - turn.x), Point::new(width + turn.y, height - turn.x));
            let rim = if bend > 0.0 { arc(height, bend, height) } else { arc(0.0, bend, 0.0) };
            Net::of(&[rim, near, level(height * 2.0 / 3.0), level(height)])
        }
        ShellLower => bent(ShellUpper, bend, size).flipped(height),
        Flag => Net::of(&[swayed(0.0, swing), swayed(height, swing)]),
        Wave => Net::of(&[level(0.0), swayed(height / 2.0, sway_back), level(height)]),
        Fish => Net::of(&[swayed(0.0, swing), swayed(height, sway_back)]),
        Rise => Net::of(&[0.0, height].map(|y| swayed(y, [1.0, 1.0, 0.0, 0.0]))),
        Fisheye => with_inner_ring(
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|way| Vec2::from(way) * bend / 1.5),
        ),
        Inflate => swollen(1.0),
        Squeeze => swollen(-1.0),
        // Each point moves towards the next one round the ring.
        Twist if bend > 0.0 => with_inner_ring([(bend, 0.0), (0.0, bend), (-bend, 0.0), (0.0, -bend)].map(Vec2::from)),
        Twist => with_inner_ring([(0.0, -bend), (bend, 0.0), (0.0, bend), (-bend, 0.0)].map(Vec2::from)),
        None | Custom | Cylinder => Net::of(&[level(0.0), level(height)]),
    }
}

pub fn net(warp: &Warp, size: Size) -> Net {
    let [bend, across, down] = [warp.bend, warp.horizontal_distortion, warp.vertical_distortion]
        .map(|amount| (amount / 100.0).clamp(-1.0, 1.0));
    let net = match warp.orientation == Orientation::Vertical && warp.style != WarpStyle::Twist {
        true => bent(warp.style, bend, Size::new(size.height, size.width)).transposed(),
        false => bent(warp.style, bend, size),
    };
    net.tapered(down).transposed().tapered(across).transposed()
}

/// Two patches side by side, whose top and bottom are halves of ellipses.
pub fn cylinder(warp: &Warp, Size { width, height }: Size) -> [[Point; 7]; 4] {
    const HANDLE: f64 = 0.552_284_75;
    const ACROSS: [f64; 7] = [-1.0, -1.0, -HANDLE, 0.0, HANDLE, 1.0, 1.0];
    const SAG: [f64; 7] = [0.0, HANDLE, 1.0, 1.0, 1.0, HANDLE, 0.0];
    let curve = |index: usize| {
        warp.values.as_ref().and_then(|values| values.get(index)).map_or(0.0, |sag| sag.clamp(-4.0, 4.0))
    };
    from_fn(|row| {
        let down = row as f64 / 3.0;
        let sag = curve(4) + (curve(5) - curve(4)) * down;
        from_fn(|column| {
            Point::new((1.0 + ACROSS[column]) * width / 2.0, height * down + SAG[column] * sag * width / 2.0)
        })
    })
}
