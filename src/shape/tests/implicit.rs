//! Implicit solids against the shapes that their formulas describe.

use super::curved::{assert_ends, ends, line, random_lines, torus};
use super::*;
use crate::formula::Formula;
use crate::shape::{implicit::Implicit, solid::Solid};

fn implicit(formula: &str, reach: f64) -> Implicit {
    let bounds = Bounds::around(Point64::origin(), Vector64::repeat(reach));
    Implicit::new(Formula::parse(formula).unwrap(), bounds).unwrap()
}

#[test]
fn a_formula_has_the_spans_of_its_shape() {
    let pairs: [(&str, f64, &dyn Solid); 7] = [
        ("x^2 + y^2 + z^2 - 4", 2.0, &sphere(false)),
        ("1e9 * (sqrt(x*x + y*y + z*z) - 2)^3", 300.0, &sphere(false)),
        ("min(0, x^2 + y^2 + z^2 - 4)", 3.0, &sphere(false)),
        ("-sqrt(4 - x^2 - y^2 - z^2) - 1", 3.0, &sphere(false)),
        ("(x^2 + y^2 + z^2 + 0.84)^2 - 4*(x^2 + z^2)", 1.5, &torus(1.0, 0.4)),
        ("max(abs(x) - 1, abs(y) - 0.7, abs(z) - 1.3)", 1.3, &cuboid(false)),
        ("max(sqrt(x^2 + z^2) - (1 - y)/2, -1 - y)", 1.0, &cone(0.0, None)),
    ];
    for (formula, reach, shape) in pairs {
        let solid = implicit(formula, reach);
        for line in random_lines(400) {
            assert_ends(&ends(&solid, &line), &ends(shape, &line), 1e-6);
        }
    }
}

#[test]
fn no_thin_part_is_missed() {
    let shell = implicit("abs(sqrt(x^2 + y^2 + z^2) - 2) - 1e-7", 3.0);
    for line in random_lines(300) {
        let middles = ends(&sphere(false), &line).into_iter().flat_map(|t| [t; 2]);
        assert_ends(&ends(&shell, &line), &Vec::from_iter(middles), 1e-5);
    }
    // A speck a millionth wide, which nothing in the formula's values elsewhere hints at.
    let speck = implicit("1 - 2*exp(-1e12 * ((x - 0.3)^2 + y^2 + z^2))", 1.0);
    let radius = 1e-6 * 2f64.ln().sqrt();
    assert_ends(
        &ends(&speck, &line([0.3, 0.0, 1.0], [0.0, 0.0, -1.0])),
        &[1.0 - radius, 1.0 + radius],
        1e-12,
    );
    // sin 200x is below −0.999 in one thin layer for each of its periods.
    assert_eq!(
        ends(&implicit("sin(200*x) + 0.999", PI / 2.0), &line([-2.0, 0.1, 0.2], [1.0, 0.1, 0.0]))
            .len(),
        200
    );
}

#[test]
fn jumps_and_poles_are_surfaces_too() {
    let along_x = line([0.0, 0.1, 0.2], [1.0, 0.0, 0.0]);
    assert_ends(
        &ends(&implicit("mod(x, 1) - 0.25", 1.2), &along_x),
        &[-1.0, -0.75, 0.0, 0.25, 1.0, 1.2],
        1e-9,
    );
    assert_ends(&ends(&implicit("1/(x - 0.31) + 2", 1.0), &along_x), &[-0.19, 0.31], 1e-9);
}

#[test]
fn solids_that_touch_have_no_wall_between_them() {
    let halves =
        implicit("max(min(abs(x - 0.5), abs(x + 0.5)) - 0.5, abs(y) - 0.7, abs(z) - 1.3)", 2.0);
    for line in random_lines(1000) {
        assert_ends(&ends(&halves, &line), &ends(&cuboid(false), &line), 1e-6);
    }
}

#[test]
fn the_normal_is_right_where_a_formula_jumps_ends_or_is_flat() {
    for formula in [
        "sqrt(0.5 - z) + x^2 + y^2 - 9",
        "(0.5 - z)^1.5 + x + y - 9",
        "floor(z + 0.5) - 0.5 + 0.1*x",
        "mod(z + 1, 1.5)*0.1 + x - 9 + 18*floor((z + 1)/1.5)",
        "1/(z - 0.5) + y*0.1",
        "asin(z/2 + 0.75) + x - 9",
        "z - 0.5 + sqrt(max(x - 5, 0))",
        "min(z - 0.5, 0)",
    ] {
        let solid = implicit(formula, 1.0);
        for k in 0..20 {
            let (t, local_hit) =
                nearest(&solid, [0.03 * k as f32, 0.2, 3.0], [-0.01 * k as f32, 0.0, -1.0])
                    .unwrap();
            assert!((local_hit.point.z - 0.5).abs() < 1e-6, "{formula}: {t}");
            assert!((solid.normal(&local_hit) - Vector64::z()).norm() < 1e-6, "{formula}");
        }
    }
}

#[test]
fn its_normal_is_the_gradient_and_its_box_caps_it() {
    assert_hit(&implicit("x^2 + y^2 + z^2 - 4", 2.0), [0.0, 0.0, 5.0], AWAY, 3.0, [0.5, 0.5]);
    let hill = implicit("z - x*y", 1.0);
    let (t, local_hit) = nearest(&hill, [0.5, 0.4, 3.0], AWAY).unwrap();
    assert!(
        (t - 2.8).abs() < 1e-6
            && (hill.normal(&local_hit) - Vector64::new(-0.4, -0.5, 1.0).normalize()).norm() < 1e-6
    );
    let (t, local_hit) = nearest(&hill, [3.0, 0.4, -0.5], [-1.0, 0.0, 0.0]).unwrap();
    assert!(t == 2.0 && hill.normal(&local_hit) == Vector64::x());
}
