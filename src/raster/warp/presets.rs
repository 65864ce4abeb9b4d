//! The preset warps, each as the control points of Bézier patches over a rectangle at the origin.
//!
//! A file stores only a preset's name and amounts. The arc and the cylinder's outline are checked against Photoshop's
//! pixels; the others follow the shapes that their names stand for.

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

fn between(top: Row, bottom: Row) -> [Row; 4] {
    from_fn(|row| from_fn(|column| top[column].lerp(bottom[column], row as f64 / 3.0)))
}

fn bent(style: WarpStyle, bend: f64, Size { width, height }: Size) -> [Row; 4] {
    let flat: [Row; 4] = from_fn(|row| from_fn(|column| Point::new(width * column as f64, height * row as f64)))
        .map(|row: Row| row.map(|point| Point::new(point.x / 3.0, point.y / 3.0)));
    if bend.abs() < 1e-6 {
        return flat;
    }
    let (top, bottom, centre) = (flat[0], flat[3], Point::new(width / 2.0, height / 2.0));
    let moved =
        |by: &dyn Fn(usize, usize) -> Vec2| from_fn(|row| from_fn(|column| flat[row][column] + by(row, column)));
    // Two ways for a row to sway, and how the rows share in it.
    let swayed = |columns: [f64; 4], rows: [f64; 4]| {
        moved(&|row, column| Vec2::new(0.0, columns[column] * rows[row] * bend * height))
    };
    const SWING: [f64; 4] = [0.0, -2.0, 2.0, 0.0];
    let is_inner = |index: usize| index == 1 || index == 2;
    let inner = |by: &dyn Fn(Vec2) -> Vec2| {
        moved(&|row, column| {
            if is_inner(row) && is_inner(column) { by(flat[row][column] - centre) } else { Vec2::ZERO }
        })
    };
    let swollen = |across: f64, down: f64| {
        moved(&|row, column| {
            let from_centre = flat[row][column] - centre;
            let share = |other: usize, amount: f64| if is_inner(other) { amount * bend } else { 0.0 };
            Vec2::new(from_centre.x * share(row, across), from_centre.y * share(column, down))
        })
    };
    // The half away from the rim stays, and the rim fans out.
    let shell = |rim: f64, bend: f64, outwards: f64| {
        let fan = |lift: f64| arc(width, rim - outwards * height, bend, lift * height);
        if bend * outwards < 0.0 {
            [fan(2.0 / 3.0), fan(1.0)]
        } else {
            [2.0 / 3.0, 1.0].map(|share| arc(width, rim - outwards * height * (1.0 - share), bend, 0.0))
        }
    };
    match style {
        WarpStyle::Arc if bend > 0.0 => between(arc(width, height, bend, height), arc(width, height, bend, 0.0)),
        WarpStyle::Arc => between(arc(width, 0.0, bend, 0.0), arc(width, 0.0, bend, height)),
        WarpStyle::ArcLower => between(top, arc(width, height, -bend, 0.0)),
        WarpStyle::ArcUpper => between(arc(width, 0.0, bend, 0.0), bottom),
        WarpStyle::Arch => between(arc(width, 0.0, bend, 0.0), arc(width, height, bend, 0.0)),
        WarpStyle::Bulge => between(arc(width, 0.0, bend, 0.0), arc(width, height, -bend, 0.0)),
        WarpStyle::ShellLower => {
            let [near, rim] = shell(height, -bend, 1.0);
            [top, flat[1], near, rim]
        }
        WarpStyle::ShellUpper => {
            let [near, rim] = shell(0.0, bend, -1.0);
            [rim, near, flat[2], bottom]
        }
        WarpStyle::Flag => swayed(SWING, [1.0; 4]),
        WarpStyle::Wave => swayed(SWING, [0.0, -2.0 / 3.0, -2.0 / 3.0, 0.0]),
        WarpStyle::Fish => swayed(SWING, [1.0, 1.0 / 3.0, -1.0 / 3.0, -1.0]),
        WarpStyle::Rise => swayed([1.0, 1.0, -1.0, -1.0], [1.0; 4]),
        WarpStyle::Fisheye => inner(&|from_centre| from_centre * 4.0 * bend),
        WarpStyle::Inflate => swollen(2.0 / 3.0, 2.0 / 3.0),
        WarpStyle::Squeeze => swollen(-2.0 / 3.0, 2.0 / 3.0),
        WarpStyle::Twist => inner(&|from_centre| {
            let round = Vec2::new(from_centre.x / width, from_centre.y / height);
            let turned = Vec2::from_angle(round.atan2() + bend * FRAC_PI_2) * round.hypot() * (1.0 + 2.0 * bend.abs());
            Vec2::new(turned.x * width, turned.y * height) - from_centre
        }),
        WarpStyle::None | WarpStyle::Custom | WarpStyle::Cylinder => flat,
    }
}

fn transposed(net: [Row; 4]) -> [Row; 4] {
    from_fn(|row| from_fn(|column| Point::new(net[column][row].y, net[column][row].x)))
}

/// Widens the rows towards the bottom, each about its own middle.
fn tapered(net: [Row; 4], amount: f64) -> [Row; 4] {
    from_fn(|row| {
        let (middle, scale) = (net[row][0].midpoint(net[row][3]), 1.0 + amount * (row as f64 / 1.5 - 1.0));
        net[row].map(|point| middle.lerp(point, scale))
    })
}

pub fn net(warp: &Warp, size: Size) -> [Row; 4] {
    let [bend, across, down] = [warp.bend, warp.horizontal_distortion, warp.vertical_distortion]
        .map(|amount| (amount / 100.0).clamp(-1.0, 1.0));
    let net = match warp.orientation {
        Orientation::Horizontal => bent(warp.style, bend, size),
        Orientation::Vertical => transposed(bent(warp.style, bend, Size::new(size.height, size.width))),
    };
    transposed(tapered(transposed(tapered(net, down)), across))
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
