//! The rasteriser's triangles against the shapes that they stand for.

use super::*;
use crate::shape::triangle::area_vector;

const GAP: f64 = 0.002;

fn facets_of(shape: &dyn Shape, face: usize) -> Vec<[Point64; 3]> {
    let (to_world, eye) = (&Transform::identity(), point(3.0, 4.0, 20.0));
    let detail = Detail { to_world, eye, least_gap: GAP, gap_per_distance: 0.0, segments: None };
    let mut facets = Vec::new();
    shape.facets(face, &detail, &mut |corners| facets.push(corners));
    facets
}

#[test]
fn facets_face_outward_and_lie_within_the_gap() {
    for (name, shape) in bounded_shapes() {
        for face in 0..shape.face_count() {
            let primitive = shape.primitive(face, &Transform::identity()).unwrap();
            for corners @ [a, b, c] in facets_of(&*shape, face) {
                let (middle, normal) =
                    (a + (b - a + (c - a)) / 3.0, area_vector(corners).normalize());
                assert!(widen(primitive.normal(middle.cast())).dot(&normal) > 0.99, "{name}");
                // A ray from 0.01 above the facet meets the surface just before it, except where
                // the surface is hidden in a tube's joint. A sphere curves both ways, which doubles
                // its gap.
                let ray =
                    Ray { origin: (middle + normal * 0.01).cast(), direction: narrow(-normal) };
                let mut gaps = Vec::new();
                primitive.intersect(&ray, |hit| gaps.push(0.01 - f64::from(hit.t)));
                // Where it is hollow, as in a torus's hole, it lies just behind the facet.
                let least =
                    if name == "torus" || name.ends_with("lathe") { -2.0 * GAP } else { -1e-5 };
                let is_close = gaps.iter().any(|gap| (least..2.0 * GAP).contains(gap));
                assert!(is_close || name == "tube", "{name}: {gaps:?}");
            }
        }
    }
}

#[test]
fn facets_cover_their_shape_once() {
    for (name, shape) in bounded_shapes() {
        let facets = (0..shape.face_count()).flat_map(|face| facets_of(&*shape, face));
        let area: f64 = facets.map(|corners| area_vector(corners).norm() / 2.0).sum();
        // The tube's joint has one half sphere of radius ½, where its area counts two.
        let expected = shape.area() - if name == "tube" { PI / 2.0 } else { 0.0 };
        assert!((0.99..1.000_001).contains(&(area / expected)), "{name}: {area} of {expected}");
    }
}
