//! Tubes, against their definition by the distance from an axis.

use super::*;

#[test]
fn a_tube_is_mapped_from_tip_to_tip_without_a_twist() {
    let bent = tube(&[point(0.0, 0.0, 0.0), point(0.0, 3.0, 0.0), point(4.0, 3.0, 0.0)], 0.5);
    assert_hit(&bent, [0.0, 1.5, 2.0], AWAY, 1.5, [0.5, 2.0 / 8.0]);
    assert_hit(&bent, [2.0, 3.0, 2.0], AWAY, 1.5, [0.5, 5.5 / 8.0]);
    assert_hit(&bent, [4.3, 3.0, 2.0], AWAY, 1.6, [0.5, 7.8 / 8.0]);
    // The outside of the joint is a sphere around (0, 3, 0).
    assert!((nearest(&bent, [-0.18, 3.24, 2.0], AWAY).unwrap().0 - 1.6).abs() < 1e-5);
}

/// The hits must be just the places where the distance from the axis passes through the radius.
#[test]
fn a_tube_has_a_surface_only_where_its_inside_ends() {
    let (mut random, mut crossings) = (Xoshiro256PlusPlus::seed_from_u64(2), 0);
    for trial in 0..300 {
        let mut vector = || Vector64::from_fn(|_, _| random.random_range(-1.0..1.0));
        let [a, b, c] =
            [[-2.0, 0.0], [0.0, 2.0], [2.0, 0.0]].map(|[x, y]| point(x, y, 0.0) + vector() * 0.6);
        let points = [&[a, b, c][..], &[a, a.lerp(&b, 0.4), b], &[a, b, c, a]][trial % 3].to_vec();
        let shape = tube(&points, 0.3);
        let distance = |point: Point64| {
            let steps = (0..=400).map(|step| f64::from(step) / 400.0);
            let along =
                points.windows(2).flat_map(|ends| steps.clone().map(|s| ends[0].lerp(&ends[1], s)));
            along.map(|on_axis| (point - on_axis).norm()).fold(f64::INFINITY, f64::min)
        };
        let (origin, target) = (vector().normalize() * 6.0, points[1].coords + vector() * 0.3);
        let ray =
            Ray { origin: narrow(origin).into(), direction: narrow((target - origin).normalize()) };
        let mut hits = Vec::new();
        for face in 0..shape.face_count() {
            let primitive = shape.primitive(face, &Transform::identity()).unwrap();
            primitive.intersect(&ray, |hit| hits.push(hit.t));
        }
        crossings += hits.len();
        assert!(
            hits.iter().all(|&t| (distance(ray.at(t).cast()) - 0.3).abs() < 2e-4),
            "trial {trial}"
        );
        for t in (0..60).map(|step| 4.0 + step as f32 / 15.0) {
            let (passed, gap) =
                (hits.iter().filter(|&&hit| hit < t).count(), distance(ray.at(t).cast()) - 0.3);
            assert!(gap.abs() < 1e-3 || (passed % 2 == 1) == (gap < 0.0), "trial {trial}");
        }
    }
    assert!(crossings > 300);
}
