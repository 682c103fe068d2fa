//! Each algorithm against brute force, or against another that works in a different way.

use super::seed_fill::Connectivity;
use super::*;
use crate::math::hash;
use std::collections::BTreeSet;

/// A seeded stream of whole numbers from −reach to reach.
fn numbers(seed: u64, reach: i32) -> impl FnMut() -> i32 {
    let mut count = 0;
    move || {
        count += 1;
        (hash(seed, count) % (2 * reach as u64 + 1)) as i32 - reach
    }
}

/// Points with small whole coordinates, which often lie exactly on each other's lines.
fn points(seed: u64, count: usize, reach: i32) -> Vec<Point2> {
    let mut next = numbers(seed, reach);
    (0..count).map(|_| Point2::new(next().into(), next().into())).collect()
}

fn square(reach: i32) -> impl Iterator<Item = Pixel> {
    (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| [x, y]))
}

fn at([x, y]: Pixel) -> Point2 {
    Point2::new(x.into(), y.into())
}

fn filled(polygon: &[Point2]) -> Vec<Pixel> {
    let mut pixels = Vec::new();
    scan_fill::fill(sides(polygon), |y, columns, _| pixels.extend(columns.map(|x| [x, y])));
    pixels
}

fn is_on_a_side_line(polygon: &[Point2], point: Point2) -> bool {
    sides(polygon).any(|side| edge_function(side, point).abs() < 1e-9 && side[0] != side[1])
}

#[test]
fn lines_take_the_nearest_pixel_in_all_octants() {
    let from = [2, -1];
    for to in square(13) {
        let (mut by_equation, mut bresenham) = (Vec::new(), Vec::new());
        line::by_equation(from, to, |pixel, _| by_equation.push(pixel));
        line::bresenham(from, to, |pixel, _| bresenham.push(pixel));
        let major = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let distance = |pixel| edge_function([at(from), at(to)], at(pixel)).abs();
        for pixels in [by_equation, bresenham] {
            assert_eq!(pixels.len() as i32, (to[major] - from[major]).abs() + 1);
            assert_eq!([pixels[0], pixels[pixels.len() - 1]], [from, to]);
            for (step, &pixel) in (0..).zip(&pixels) {
                assert_eq!((pixel[major] - from[major]).abs(), step);
                let mut column = square(14).filter(|other| other[major] == pixel[major]);
                assert!(column.all(|other| distance(pixel) <= distance(other)), "to {to:?}");
            }
        }
    }
}

#[test]
fn an_antialiased_line_is_its_band_under_a_cone() {
    // The cone is summed over a fine grid, where the band covers it.
    let seen = |distance: f64| {
        let cells = square(400).map(|cell| (at(cell) + Point2::repeat(0.5)) / 400.0);
        let weight = |cell: Point2| (1.0 - cell.norm()).max(0.0) * 3.0 / std::f64::consts::PI;
        cells.filter(|cell| (cell.x - distance).abs() < 0.5).map(weight).sum::<f64>() / 160_000.0
    };
    for distance in [0.0, 0.25, 0.5, 1.0, 1.25, 1.5] {
        assert!((gupta_sproull::intensity(distance) - seen(distance)).abs() < 1e-4, "{distance}");
    }
    for to in square(6).filter(|&to| to != [0, 0]) {
        gupta_sproull::gupta_sproull([0, 0], to, |column, _| {
            for shaded in column {
                let area = edge_function([Point2::zeros(), at(to)], at(shaded.pixel));
                assert!((shaded.distance - area.abs() / at(to).norm()).abs() < 1e-12);
            }
        });
    }
}

/// In each column and each row of an ellipse's box, the pixel that is nearest to the curve.
fn nearest_to_ellipse([a, b]: [i32; 2]) -> [Vec<Pixel>; 2] {
    let other = |along: i32, own: i32, other: i32| {
        (f64::from(other) * (1.0 - (f64::from(along) / f64::from(own)).powi(2)).sqrt()).round()
            as i32
    };
    [(0..=a).map(|x| [x, other(x, a, b)]).collect(), (0..=b).map(|y| [other(y, b, a), y]).collect()]
}

#[test]
fn circles_take_the_nearest_pixel_in_all_octants() {
    for radius in 1..60 {
        let mut found = BTreeSet::new();
        circle::octant(radius, |pixel, _| found.extend(circle::mirrored(pixel)));
        let is_nearest = |&[x, y]: &Pixel| {
            let (short, long) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
            f64::from(radius * radius - short * short).sqrt().round() == f64::from(long)
        };
        assert_eq!(found, square(radius).filter(is_nearest).collect(), "radius {radius}");
    }
}

#[test]
fn ellipses_are_closed_and_stay_within_a_pixel_of_the_curve() {
    for radii @ [a, b] in (1..30).flat_map(|a| (1..30).map(move |b| [a, b])) {
        let mut pixels = Vec::new();
        ellipse::quadrant(radii, |step| {
            let middle = at(step.pixel)
                + [Point2::new(1.0, -0.5), Point2::new(0.5, -1.0)][usize::from(step.region) - 1];
            let [a, b] = radii.map(f64::from);
            assert_eq!(step.d, (b * middle.x).powi(2) + (a * middle.y).powi(2) - (a * b).powi(2));
            pixels.push(step.pixel);
        });
        assert_eq!([pixels[0], pixels[pixels.len() - 1]], [[0, b], [a, 0]]);
        for pair in pixels.windows(2) {
            let step = [pair[1][0] - pair[0][0], pair[0][1] - pair[1][1]];
            assert!([[1, 0], [0, 1], [1, 1]].contains(&step), "{radii:?}: {pair:?}");
        }
        // Only the pixel at which the regions meet may be nearest in neither its column nor its
        // row.
        let nearest = nearest_to_ellipse(radii).concat();
        let strays = pixels.iter().filter(|pixel| !nearest.contains(pixel));
        assert!(strays.count() <= 1, "{radii:?}");
    }
}

#[test]
fn the_two_line_clippers_agree() {
    let window = HalfSpace::window(Point2::new(-3.0, -2.0), Point2::new(4.0, 3.0));
    let mut accepted = 0;
    for seed in 0..20_000 {
        let scale = if seed % 2 == 0 { 1.0 } else { 0.987_654_321 };
        let line = [0, 1].map(|end| points(seed, 2, 9)[end] * scale);
        let first = cohen_sutherland::clip(line, &window, |_, _, _| {});
        let second = liang_barsky::clip(line, &window, |_| {});
        assert_eq!(first.is_some(), second.is_some(), "{line:?}");
        let on_line = (0..=16).map(|k| line[0].lerp(&line[1], f64::from(k) / 16.0));
        let mut inside = on_line.filter(|&point| cohen_sutherland::outcode(point, &window) == 0);
        let Some((first, second)) = first.zip(second) else {
            assert!(inside.next().is_none(), "{line:?}");
            continue;
        };
        assert!((first[0] - second[0]).norm() + (first[1] - second[1]).norm() < 1e-9, "{line:?}");
        assert!(inside.all(|point| (first[0] - point).dot(&(first[1] - point)) < 1e-9));
        accepted += 1;
    }
    assert!(accepted > 5000);
}

#[test]
fn both_line_clippers_keep_a_corner_that_is_given_in_decimals() {
    for seed in 0..2000 {
        let [corner, along] = [0, 1].map(|k| points(seed, 2, 40)[k]);
        let (along, reach) =
            (Point2::new(1.0 + along.x.abs(), -1.0 - along.y.abs()), (seed % 3 + 1) as f64);
        let window = HalfSpace::window(corner / 10.0, corner.add_scalar(50.0) / 10.0);
        let line = [corner - along, corner + along * reach].map(|end| end / 10.0);
        let first = cohen_sutherland::clip(line, &window, |_, _, _| {});
        for ends in [first, liang_barsky::clip(line, &window, |_| {})] {
            assert!(
                ends.unwrap().iter().all(|end| (end - corner / 10.0).norm() < 1e-12),
                "{line:?}"
            );
        }
    }
}

#[test]
fn a_clipped_polygon_covers_what_both_it_and_the_window_cover() {
    let (min, max) = (Point2::new(-4.5, -3.5), Point2::new(5.5, 2.5));
    for seed in 0..300 {
        let polygon = points(seed, 3 + seed as usize % 5, 9);
        let clipped =
            HalfSpace::window(min, max).iter().fold(polygon.clone(), |polygon, border| {
                sutherland_hodgman::clip(&polygon, |point| border.distance(point), |_| {}).to_vec()
            });
        for point in square(9).map(at).filter(|&point| !is_on_a_side_line(&polygon, point)) {
            let covers = |polygon| inside::by_crossings(sides(polygon), point, |_, _| {});
            assert_eq!(covers(&clipped), covers(&polygon) && min < point && point < max);
        }
    }
}

#[test]
fn a_scan_fill_covers_the_pixels_whose_winding_number_is_odd() {
    for seed in 0..300 {
        let polygon = points(seed, 3 + seed as usize % 6, 8);
        let pixels = filled(&polygon);
        for pixel in square(9) {
            // The top-left rule is the same as moving each pixel a little in x, and far less in y.
            let (moved, mut total) = (at(pixel) + Point2::new(1e-3, 1e-6), 0.0);
            inside::by_angles(sides(&polygon), moved, |_, sum| total = sum);
            let is_odd = (total / std::f64::consts::TAU).round() % 2.0 != 0.0;
            assert_eq!(pixels.contains(&pixel), is_odd, "seed {seed} at {pixel:?}");
            assert_eq!(inside::by_crossings(sides(&polygon), at(pixel), |_, _| {}), is_odd);
        }
    }
}

#[test]
fn triangles_that_share_an_edge_neither_overlap_nor_leave_a_gap() {
    let frame = [[-8, -8], [0, -8], [8, -8], [8, 3], [8, 8], [-8, 8]].map(at);
    for seed in 0..200 {
        let center = points(seed, 1, 7)[0] * if seed % 2 == 0 { 1.0 } else { 1.0 / 3.0 };
        let mut pixels = Vec::from_iter(sides(&frame).flat_map(|[a, b]| filled(&[a, b, center])));
        pixels.sort_by_key(|&[x, y]| [y, x]);
        assert!(pixels.into_iter().eq(square(8).filter(|&[x, y]| x < 8 && y < 8)), "seed {seed}");
    }
}

#[test]
fn a_seed_fill_reaches_what_a_flood_from_pixel_to_pixel_reaches() {
    for (seed, connectivity) in (0..200).zip([Connectivity::Four, Connectivity::Eight].repeat(100))
    {
        let mut next = numbers(seed, 8);
        let walls = BTreeSet::from_iter((0..170).map(|_| [next(), next()]));
        let is_wall = |pixel: Pixel| walls.contains(&pixel) || at(pixel).amax() > 8.0;
        let (mut flooded, mut pending) = (BTreeSet::new(), vec![[0, 0]]);
        while let Some(pixel @ [x, y]) = pending.pop() {
            if !is_wall(pixel) && flooded.insert(pixel) {
                let steps =
                    square(1).filter(|[x, y]| x * y == 0 || connectivity == Connectivity::Eight);
                pending.extend(steps.map(|step| [x + step[0], y + step[1]]));
            }
        }
        let mut pixels = Vec::new();
        seed_fill::fill([0, 0], connectivity, is_wall, |step| {
            pixels.extend(step.span.into_iter().flatten().map(|x| [x, step.seed[1]]));
        });
        pixels.sort_unstable();
        assert!(pixels.into_iter().eq(flooded), "seed {seed}");
    }
}

#[test]
fn a_polygon_is_convex_if_no_side_has_corners_on_both_its_sides() {
    let mut convex = 0;
    for seed in 0..3000 {
        let polygon = points(seed, 3 + seed as usize % 3, 1000);
        let is_supporting = |side| {
            let mut values = polygon.iter().map(|&corner| edge_function(side, corner));
            values.clone().all(|value| value >= 0.0) || values.all(|value| value <= 0.0)
        };
        let is_convex = convexity::is_convex(&convexity::turns(&polygon));
        assert_eq!(is_convex, sides(&polygon).all(is_supporting), "seed {seed}");
        if is_convex {
            convex += 1;
            for point in points(!seed, 20, 600) {
                let point = point + Point2::new(0.123, 0.045_678);
                let by_angles = inside::by_angles(sides(&polygon), point, |_, _| {});
                assert_eq!(inside::by_half_planes(sides(&polygon), point, |_| {}), by_angles);
            }
        }
    }
    assert!((1000..2000).contains(&convex));
}
