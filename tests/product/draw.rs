//! `lancer draw`, against examples that are worked by hand.

use crate::support::*;

fn drawn(arguments: &str) -> Value {
    Folder::new().run(&format!("draw {arguments} --json")).done().json()
}

/// One column of the table of steps.
fn column(sheet: &Value, key: &str) -> Value {
    sheet["steps"].as_array().unwrap().iter().map(|step| step[key].clone()).collect()
}

#[test]
fn a_steep_line_has_one_pixel_in_each_row() {
    let pixels = json!([[1, 1], [2, 2], [3, 3], [3, 4], [4, 5], [5, 6]]);
    let bresenham = drawn("line 1,1 5,6 --algorithm bresenham");
    assert_eq!(bresenham["pixels"], pixels);
    assert_eq!(column(&bresenham, "e"), json!([3, 1, -1, 7, 5, 3]));
    assert_eq!(drawn("line 1,1 5,6 --algorithm equation")["pixels"], pixels);

    let level = drawn("line 0,0 1,0 --algorithm gupta-sproull");
    assert_eq!(level["pixels"], json!([[0, -1], [0, 0], [0, 1], [1, -1], [1, 0], [1, 1]]));
    // The three pixels of a column share out the whole cone.
    let shares = [0, 1, 2].map(|k| level["intensities"][k].as_f64().unwrap() as f32);
    assert_near(shares, [0.11, 0.78, 0.11], 1e-3);
}

#[test]
fn points_may_be_negative_and_options_may_follow_them() {
    assert_eq!(drawn("line -2,-1 0,-1")["pixels"], json!([[-2, -1], [-1, -1], [0, -1]]));
    let clipped = drawn("clip -4,0 (4,2) --window -2,-.5,2,9 --algorithm liang-barsky");
    assert_eq!(clipped["clipped"], json!([[-2.0, 0.5], [2.0, 1.5]]));
}

#[test]
fn a_circle_and_an_ellipse_follow_their_midpoints() {
    let circle = drawn("circle 3,-2 10");
    assert_eq!(column(&circle, "y"), json!([10, 10, 10, 10, 9, 9, 8, 7]));
    assert_eq!(column(&circle, "h"), json!([-9, -6, -1, 6, -3, 8, 5, 6]));
    assert_eq!(circle["pixels"].as_array().unwrap().len(), 56);
    assert_eq!(circle["pixels"][0], json!([3, 8]));
    assert_eq!(drawn("circle 1,1 0")["pixels"], json!([[1, 1]]));

    let ellipse = drawn("ellipse 0,0 8 6");
    assert_eq!(column(&ellipse, "x"), json!([0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8]));
    assert_eq!(column(&ellipse, "y"), json!([6, 6, 6, 6, 5, 5, 4, 3, 2, 1, 0]));
}

#[test]
fn clipping_keeps_what_is_in_the_window() {
    let by_outcodes = drawn("clip -2,1 10,7 --window 0,0,8,5");
    assert_eq!(by_outcodes["clipped"], json!([[0.0, 2.0], [6.0, 5.0]]));
    assert_eq!(column(&by_outcodes, "code_b"), json!(["1010", "1010", "0000"]));
    assert_eq!(drawn("clip -2,4 2,9 --window 0,0,8,5")["clipped"], Value::Null);

    let polygon = drawn("clip -2,0 2,0 2,4 --window 0,-1,9,9");
    let corners = polygon["clipped"].as_array().unwrap();
    // The polygon may start at any of its corners.
    let first = corners.iter().position(|at| *at == json!([0.0, 0.0])).unwrap();
    let in_order = json!([&corners[first..], &corners[..first]].concat());
    assert_eq!(in_order, json!([[0.0, 0.0], [2.0, 0.0], [2.0, 4.0], [0.0, 2.0]]));
    assert_eq!(drawn("clip -2,0 0,0 0,4 --window 0,-1,9,9")["clipped"], Value::Null);
}

#[test]
fn fills_cover_the_inside_and_an_eight_connected_one_leaks() {
    let count = |sheet: &Value| sheet["pixels"].as_array().unwrap().len();
    assert_eq!(count(&drawn("fill 0,0 5,0 5,3 0,3")), 15);
    // The diamond's outline is |x| + |y| = 3, and 13 pixels lie within it, on a grid of 9 x 9.
    let diamond = "fill 3,0 0,3 -3,0 0,-3 --seed 0,0";
    let (four, eight) = (drawn(diamond), drawn(&format!("{diamond} --connectivity 8")));
    assert_eq!((count(&four), &four["escaped"]), (13, &json!(false)));
    assert_eq!((count(&eight), &eight["escaped"]), (81 - 12, &json!(true)));
}

#[test]
fn polygons_are_tested_for_points_and_for_convexity() {
    const NOTCHED: &str = "0,0 2,1 1,2 2,3 0,3";
    const STAR: &str = "0,10 -6,-8 10,3 -10,3 6,-8";
    let inside = |polygon, point, test| {
        drawn(&format!("inside {polygon} --point {point} --algorithm {test}"))["inside"] == true
    };
    for test in ["angles", "crossings"] {
        assert!(inside(NOTCHED, "0.5,2", test) && !inside(NOTCHED, "1.5,2", test));
    }
    assert!(
        inside("0,0 0,4 4,0", "1,1", "half-planes") && !inside("0,0 0,4 4,0", "5,0", "half-planes")
    );
    // The outline goes twice around the middle of a star.
    assert!(inside(STAR, "0,0", "angles") && !inside(STAR, "0,0", "crossings"));
    assert_eq!(drawn("inside 0,0 3,0 0,3 --point 1.1,1.9")["on_outline"], true);

    assert_eq!(drawn(&format!("convex {NOTCHED}"))["concave_corners"], json!([3]));
    let star = drawn(&format!("convex {STAR}"));
    assert_eq!((&star["convex"], &star["turning_number"]), (&json!(false), &json!(2)));
    assert_eq!(drawn("convex 0,0 0,1 0.1,0.9 0.3,0.7 1,0 0,0")["convex"], true);
    assert_eq!(drawn("convex 0,0 1,1 2,2")["convex"], false);
}

#[test]
fn every_exercise_prints_a_table_and_draws_well_formed_svg() {
    let folder = Folder::new();
    for (exercise, heading) in [
        ("line 0,0 0,0 --algorithm gupta-sproull", "distance  intensity"),
        ("line 0,0 900,-2000 --y-down", "e  next"),
        ("circle 0,0 5", "h  next"),
        ("ellipse 0,0 0 4", "region"),
        ("clip 1,1 1,1 --window 0,0,2,2", "code_a"),
        ("clip -1,0 3,1 --window 0,0,2,2 --algorithm liang-barsky", "t_enter"),
        ("clip -1,0 3,1 1,5 --window 0,0,2,2", "output"),
        ("fill 0,0 4.5,1 2,6", "dx_dy"),
        ("fill 0,0 6,1 2,6 --seed 2,2", "pushed"),
        ("inside 0,0 4,1 2,6 --point 2,2 --algorithm angles", "sum"),
        ("convex 0,0 4,0 8,0 2,6", "cross"),
    ] {
        assert_says(&folder.run(&format!("draw {exercise} -o a.svg")).done().out, &[heading]);
        let svg = String::from_utf8(folder.read("a.svg")).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{exercise}");
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    }
}

#[test]
fn bad_exercises_are_refused_with_their_cause() {
    let folder = Folder::new();
    for (exercise, code, cause) in [
        ("line 0,0 1.5,2", 2, "two whole numbers"),
        ("line 0,0 2000000000,-2000000000", 1, "not within ±1000000"),
        ("line 0,0 900000,5", 1, "the limit is 262144"),
        ("circle 0,0 -3", 2, "a whole number from 0"),
        ("circle 0,0 2000000000", 1, "the limit is 262144"),
        ("clip 0,0 nan,1 --window 0,0,1,1", 1, "the coordinate NaN"),
        ("clip 0,0 1,1 --window 0,0,0,1", 1, "the window has no area"),
        ("clip 0,0 1,1 2,0 --window 0,0,1,1 --algorithm liang-barsky", 2, "two ends of a line"),
        ("fill 0,0 1,1 0,0", 1, "this has 2"),
        ("fill 0,0 9000,0 0,9000", 1, "the polygon's box"),
        ("fill 0,0 4,0 0,4 --seed 2,0", 1, "(2, 0) lies on the outline"),
        ("fill 0,0 4,0 0,4 --seed 4,4", 1, "(4, 4) lies outside the polygon"),
        ("convex 0,0 4,0 4,0 0,4", 1, "P3 is the same as P2"),
        ("fill 0,0 4,0 0,4 --algorithm seed", 2, "--seed"),
        ("inside 0,0 2,1 1,2 2,3 0,3 --point 1,1 --algorithm half-planes", 1, "only for a convex"),
        ("line 0,0 1,1 -o line.png", 1, "should end in .svg"),
    ] {
        folder.run(&format!("draw {exercise}")).refused(code, &[cause]);
    }
    assert!(folder.names().is_empty());
}

#[test]
fn the_manual_shows_the_table_that_is_printed() {
    let page = std::fs::read_to_string(project("docs/draw.md")).unwrap().replace("\r\n", "\n");
    let printed = Folder::new().run("draw line 1,1 5,6").done().out;
    assert_says(&page, &[&format!("$ lancer draw line 1,1 5,6\n{printed}```")]);
}
