//! The torus, the lathe and the prism against closed forms.

use super::*;
use crate::math::{Line, spline::Point2};
use crate::shape::prism::{self, Fault};
use crate::shape::solid::{Solid, Spans};
use crate::shape::{csg::Shell, lathe::Lathe, torus::Torus};

pub(super) const VASE: [[f64; 2]; 5] =
    [[0.0, -1.0], [0.9, -0.8], [1.1, 0.0], [0.5, 0.7], [0.0, 1.0]];

pub(super) fn torus(radius: f64, tube_radius: f64) -> Torus {
    Torus { center: Point64::origin(), radius, tube_radius }
}

fn points(list: &[[f64; 2]]) -> Vec<Point2> {
    list.iter().map(|&point| point.into()).collect()
}

pub(super) fn lathe(profile: &[[f64; 2]], is_smooth: bool) -> Lathe {
    Lathe::new(&points(profile), is_smooth).unwrap()
}

fn square(half_side: f64) -> Vec<Point2> {
    points(&[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]])
        .iter()
        .map(|corner| corner * half_side)
        .collect()
}

/// A square of side 2 with a square hole of side 1, which is 1 high.
pub(super) fn washer(is_smooth: bool) -> Mesh {
    prism::mesh(&[square(1.0), square(0.5)], 1.0, is_smooth).unwrap()
}

/// Where a line enters and leaves a solid, in order.
pub(super) fn ends(solid: &dyn Solid, line: &Line) -> Vec<f64> {
    let mut spans = Spans::new();
    solid.spans(line, [f64::NEG_INFINITY, f64::INFINITY], &mut spans);
    spans.iter().flat_map(|span| [span.enter.t, span.leave.t]).collect()
}

pub(super) fn line(origin: [f64; 3], direction: [f64; 3]) -> Line {
    Line { origin: origin.into(), direction: direction.into() }
}

/// Lines that pass near the origin. Many are level or upright, or nearly so.
pub(super) fn random_lines(count: usize) -> impl Iterator<Item = Line> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    (0..count).map(move |index| {
        let [target, mut direction] =
            [(); 2].map(|()| Vector64::from_fn(|_, _| random.random_range(-1.0..1.0)));
        let tiny = [0.0, 1e-12, 1e-8, 1e-6, 1e-3][index / 4 % 5];
        match index % 4 {
            0 => direction.y *= tiny,
            1 => (direction.x, direction.z) = (direction.x * tiny, direction.z * tiny),
            _ => {}
        }
        let direction = direction.normalize();
        Line { origin: (target - direction * 5.0).into(), direction }
    })
}

#[track_caller]
pub(super) fn assert_ends(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near && found.len() == expected.len(), "found {found:?}, expected {expected:?}");
}

#[test]
fn a_torus_has_its_depths_and_its_map() {
    let ring = torus(2.0, 0.5);
    // At the height 0.3, the tube is √(0.5² − 0.3²) = 0.4 wide on either side.
    assert_ends(
        &ends(&ring, &line([0.0, 0.3, 5.0], [0.0, 0.0, -1.0])),
        &[2.6, 3.4, 6.6, 7.4],
        1e-12,
    );
    assert_ends(&ends(&ring, &line([0.0, 5.0, 0.0], [0.0, -1.0, 0.0])), &[], 0.0);
    assert_hit(&ring, [0.0, 0.0, 5.0], AWAY, 2.5, [0.5, 0.5]);
    assert_hit(&ring, [2.0, 3.0, 0.0], [0.0, -1.0, 0.0], 2.5, [0.75, 0.75]);
}

#[test]
fn a_thin_torus_is_exact_from_far_away() {
    let (tube_radius, ring) = (1e-5, torus(1.0, 1e-5));
    for (index, Line { direction, .. }) in random_lines(2000).enumerate() {
        // The line is aimed at a point inside the tube, so it must have a span around that point.
        let (sin, cos) = (index as f64).sin_cos();
        let inside = point(sin, 0.0, cos) + Vector64::new(sin, cos, 0.0) * (0.9 * tube_radius);
        let line = Line { origin: inside - direction * 1e6, direction };
        let found = ends(&ring, &line);
        assert!(found.chunks(2).any(|span| span[0] < 1e6 && 1e6 < span[1]), "{line:?}: {found:?}");
        for at in found.iter().map(|&t| line.at(t)) {
            assert!(
                ((at.x.hypot(at.z) - 1.0).hypot(at.y) / tube_radius - 1.0).abs() < 1e-3,
                "{line:?}"
            );
        }
    }
}

#[test]
fn a_straight_lathe_is_the_cone_with_its_profile() {
    let upward = [[0.0, -1.0], [1.0, -1.0], [0.4, 1.0], [0.0, 1.0]];
    let downward = [upward[3], upward[2], upward[1], upward[0]];
    let on_axis =
        [line([0.0, 5.0, 0.0], [0.0, -1.0, 0.0]), line([0.0, 1.0, 0.0], [0.1, -1.0, 0.0])];
    for turned in [upward, downward].map(|profile| lathe(&profile, false)) {
        for line in random_lines(4000).chain(on_axis) {
            assert_ends(&ends(&turned, &line), &ends(&cone(0.4, None), &line), 1e-6);
        }
        // The base is 1 long, the side √4.36, and the top 0.4.
        let v = (1.0 + 4.36f32.sqrt() / 2.0) / (1.4 + 4.36f32.sqrt());
        assert_hit(&turned, [3.0, 0.0, 0.0], [-1.0, 0.0, 0.0], 2.3, [0.75, v]);
        let normal = turned.normal(&nearest(&turned, [0.0, 0.0, 3.0], AWAY).unwrap().1);
        assert!((normal - Vector64::new(0.0, 0.6, 2.0).normalize()).norm() < 1e-9);
    }
}

#[test]
fn a_smooth_lathe_through_points_of_a_circle_is_a_sphere_or_a_torus() {
    let arc = |center: f64, radius: f64, turns: f64| {
        let at = |step: u32| {
            (2.0 * PI * turns * f64::from(step % if turns == 1.0 { 64 } else { 65 }) / 64.0)
                .sin_cos()
        };
        Vec::from_iter((0..=64).map(at).map(|(sin, cos)| {
            [center + radius * if sin.abs() < 1e-9 { 0.0 } else { sin }, -radius * cos]
        }))
    };
    let (ball, ring) = (lathe(&arc(0.0, 1.0, 0.5), true), lathe(&arc(1.0, 0.4, 1.0), true));
    let mut hits = 0;
    for line in random_lines(1000) {
        for at in ends(&ball, &line).into_iter().map(|t| line.at(t)) {
            assert!((at.coords.norm() - 1.0).abs() < 1e-4, "{at}");
        }
        let found = ends(&ring, &line);
        assert_eq!(found.len(), ends(&torus(1.0, 0.4), &line).len());
        assert!(
            found
                .iter()
                .map(|&t| line.at(t))
                .all(|at| ((at.x.hypot(at.z) - 1.0).hypot(at.y) - 0.4).abs() < 1e-5)
        );
        hits += found.len();
    }
    assert!(hits > 1000);
    assert!((ball.area() / (4.0 * PI) - 1.0).abs() < 1e-4);
    let top = nearest(&ball, [0.0, 3.0, 0.0], [0.0, -1.0, 0.0]).unwrap();
    assert!(top.0 == 2.0 && (ball.normal(&top.1) - Vector64::y()).norm() < 1e-9);
}

#[test]
fn no_ray_slips_between_a_lathes_bands() {
    let vase = lathe(&VASE, true);
    for (index, Line { direction, .. }) in random_lines(3000).enumerate() {
        // From inside, through the circle on which two bands meet.
        let ([r, y], (sin, cos)) = (VASE[index % 5], (index as f64).sin_cos());
        let origin = Point::from(narrow(direction * 0.2));
        let ray =
            [origin.into(), (narrow(Vector64::new(r * sin, y, r * cos)) - origin.coords).into()];
        assert!(nearest(&vase, ray[0], ray[1]).is_some(), "{ray:?}");
    }
}

#[test]
fn a_prism_is_closed_around_its_hole() {
    let shell = Shell::new(&[(&washer(false), Transform::identity())]).ok().unwrap();
    assert!(!shell.is_inside_out && (washer(false).area() - 18.0).abs() < 1e-12);
    assert_ends(
        &ends(&shell, &line([0.0, 0.5, 3.0], [0.0, 0.0, -1.0])),
        &[2.0, 2.5, 3.5, 4.0],
        1e-12,
    );
    // This line runs through edges on the top and on the bottom.
    assert_ends(&ends(&shell, &line([0.75, 3.0, 0.75], [0.0, -1.0, 0.0])), &[2.0, 3.0], 1e-12);
    assert_hit(&washer(false), [0.8, 3.0, -0.6], [0.0, -1.0, 0.0], 2.0, [0.9, 0.8]);

    // Halfway between two corners, the spline has the weights (−1, 9, 9, −1)/16, and so lies at 1.25.
    let (t, local_hit) = nearest(&washer(true), [0.0, 0.3, 3.0], AWAY).unwrap();
    assert!(
        (t - 1.75).abs() < 1e-4 && (washer(true).normal(&local_hit) - Vector64::z()).norm() < 1e-4
    );
    assert!(Shell::new(&[(&washer(true), Transform::identity())]).is_ok());

    for shift in [-5e5, 5e5] {
        let far = [[0.0, 0.0], [3.0, 0.0], [3.2, 0.5], [1.0, 4.0]]
            .map(|[x, z]| Point2::new(x + shift, z));
        assert!(prism::mesh(&[far.into()], 1.0, true).is_ok());
    }
}

#[test]
fn a_prism_refuses_contours_that_cross_or_stray() {
    let fault = |contours: &[Vec<Point2>]| prism::mesh(contours, 1.0, false).err().unwrap();
    let moved =
        |x: f64| Vec::from_iter(square(0.5).iter().map(|corner| corner + Point2::new(x, 0.0)));
    let bow_tie = points(&[[0.0, 0.0], [2.0, 1.0], [2.0, 0.0], [0.0, 2.0]]);
    let in_line = points(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]);
    for contours in [
        [bow_tie].as_slice(),
        &[in_line],
        &[square(1.0), moved(0.8)],
        &[square(1.0), moved(0.5)],
        &[square(1.0), square(1.0)],
    ] {
        assert!(matches!(fault(contours), Fault::Crosses { .. }), "{contours:?}");
    }
    assert_eq!(fault(&[square(1.0), moved(3.0)]), Fault::Astray { contour: 1 });
    assert_eq!(fault(&[square(1.0), square(0.5), square(0.2)]), Fault::Astray { contour: 2 });
    assert_eq!(fault(&[square(1.0), points(&[[0.0; 2]; 3])]), Fault::TooFewPoints { contour: 1 });
}
