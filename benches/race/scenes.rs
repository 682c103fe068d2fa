//! The scenes of the race. Each stresses something else.

use crate::common::{Mesh, Vector};
use crate::stage::{Material, Shape, Stage};
use lancer::json;
use std::f64::consts::TAU;
use std::path::Path;

const MATTE: Material = [0.9, 0.8, 0.65, 0.9, 0.0, 1.0, 0.0, 1.0];

pub fn generated() -> [(&'static str, Stage); 5] {
    [
        ("knot", knot()),
        ("room", room()),
        ("thicket", thicket()),
        ("mirrors", mirrors()),
        ("glass", glass()),
    ]
}

fn lit(from: [f64; 3], at: [f64; 3], lights: &[[f64; 3]]) -> Stage {
    Stage {
        from: from.into(),
        at: at.into(),
        up: Vector::y(),
        angle: 45.0,
        background: Vector::new(0.2, 0.3, 0.5),
        lights: lights.iter().map(|&position| (position.into(), None)).collect(),
        objects: vec![(MATTE, Vec::new())],
    }
}

fn outdoors() -> Stage {
    let mut stage = lit([3.0, 6.0, 10.0], [0.0, 3.0, 0.0], &[[9.0, 14.0, 8.0], [-8.0, 10.0, 9.0]]);
    stage.add_mesh(&Mesh::grid([1, 1], |u, v| Vector::new(u - 0.5, 0.0, 0.5 - v)), |point| {
        point * 60.0
    });
    stage
}

/// One dense mesh.
fn knot() -> Stage {
    let mut stage = outdoors();
    stage.paint([0.9, 0.5, 0.2, 0.9, 0.0, 1.0, 0.0, 1.0]);
    stage.add_mesh(&Mesh::knot(100_000), |point| point + Vector::y() * 3.4);
    stage
}

/// The same in glass, which scatters the rays.
fn glass() -> Stage {
    let mut stage = outdoors();
    stage.paint([1.0, 1.0, 1.0, 0.05, 0.1, 80.0, 0.85, 1.5]);
    stage.add_mesh(&Mesh::knot(20_000), |point| point + Vector::y() * 3.4);
    stage
}

/// Walls of two triangles each around chairs of slivers and ornaments of specks.
fn room() -> Stage {
    fn block(stage: &mut Stage, center: Vector, size: Vector) {
        for (axis, side) in (0..3).flat_map(|axis| [(axis, -0.5), (axis, 0.5)]) {
            let along = |step: usize, share: f64| Vector::ith((axis + step) % 3, share);
            let face =
                Mesh::grid([1, 1], |u, v| along(0, side) + along(1, u - 0.5) + along(2, v - 0.5));
            stage.add_mesh(&face, |point| center + point.component_mul(&size));
        }
    }
    let mut stage = lit([9.0, 3.2, 5.0], [0.0, 0.5, 0.0], &[[4.0, 3.8, 1.0], [-4.0, 3.8, -1.0]]);
    block(&mut stage, Vector::y() * 2.0, Vector::new(20.0, 4.0, 12.0));
    block(&mut stage, Vector::y() * 0.9, Vector::new(12.0, 0.1, 2.4));
    stage.paint([0.7, 0.2, 0.15, 0.9, 0.0, 1.0, 0.0, 1.0]);
    let ring = |angle: f64| Vector::new((TAU * angle).cos(), 0.0, (TAU * angle).sin());
    let (rod, ornament) =
        (Mesh::grid([48, 1], |u, v| ring(u) * 0.015 + Vector::y() * v), Mesh::knot(6000));
    for (place, side) in (0..14).flat_map(|place| [(place, -1.0), (place, 1.0)]) {
        let seat = Vector::new(0.85 * f64::from(place) - 5.5, 0.5, 1.7 * side);
        block(&mut stage, seat, Vector::new(0.6, 0.05, 0.6));
        for slat in 0..24 {
            let foot = seat + ring(f64::from(slat) / 48.0) * (0.3 * side);
            stage.add_mesh(&rod, |point| {
                foot + point + (foot - seat) * (0.3 * point.y) - Vector::y() * 0.4
            });
        }
        stage.add_mesh(&ornament, |point| Vector::new(seat.x, 1.1, 0.8 * side) + point * 0.05);
    }
    stage
}

/// Unit vectors that lean away from `axis`, evenly all round it.
fn fan(axis: Vector, count: u32, lean: f64) -> impl Iterator<Item = Vector> {
    let across = axis.cross(&Vector::new(0.3, 0.2, 0.9)).normalize();
    (0..count).map(move |k| {
        let (sin, cos) = (TAU * f64::from(k) / f64::from(count)).sin_cos();
        axis * lean.cos() + (across * cos + axis.cross(&across) * sin) * lean.sin()
    })
}

/// Thin slanted cones, whose boxes are mostly empty.
fn thicket() -> Stage {
    fn grow(stage: &mut Stage, foot: Vector, axis: Vector, length: f64) {
        let tip = foot + axis * length;
        stage.add(Shape::Cone([(foot, 0.07 * length), (tip, 0.05 * length)]));
        if length > 0.14 {
            fan(axis, 3, 0.6).for_each(|branch| grow(stage, tip, branch, 0.7 * length));
        }
    }
    let mut stage = outdoors();
    stage.paint([0.3, 0.5, 0.2, 0.9, 0.0, 1.0, 0.0, 1.0]);
    grow(&mut stage, Vector::zeros(), Vector::y(), 2.1);
    stage
}

/// Spheres on spheres, each a mirror.
fn mirrors() -> Stage {
    fn bud(stage: &mut Stage, center: Vector, axis: Vector, radius: f64) {
        stage.add(Shape::Sphere(center, radius));
        for outward in fan(axis, 6, 1.2).filter(|_| radius > 0.02) {
            bud(stage, center + outward * (1.38 * radius), outward, 0.38 * radius);
        }
    }
    let mut stage = outdoors();
    stage.paint([1.0, 0.9, 0.7, 0.5, 0.5, 40.0, 0.0, 1.0]);
    bud(&mut stage, Vector::y() * 2.0, Vector::y(), 2.0);
    stage
}

/// Writes a textured height field of half a million triangles as `scene.json` and `scene.pov`.
pub fn write_terrain(folder: &Path) {
    let height = |x: u32, y: u32| {
        let wave = |k: i32| {
            let (sin, cos) = (2.4 * f64::from(k)).sin_cos();
            (0.02 * 1.5f64.powi(k) * (f64::from(x) * cos + f64::from(y) * sin)).sin()
                / 1.6f64.powi(k)
        };
        0.5 + (0..8).map(wave).sum::<f64>() / 5.4
    };
    let heights = image::ImageBuffer::from_fn(500, 500, |x, y| {
        image::Luma([(65535.0 * height(x, y)) as u16])
    });
    let colors = image::RgbImage::from_fn(500, 500, |x, y| {
        [255.0 * height(x, y), 150.0 + 30.0 * f64::from((x / 25 + y / 25) % 2), 90.0]
            .map(|code| code as u8)
            .into()
    });
    heights.save(folder.join("heights.png")).unwrap();
    colors.save(folder.join("colors.png")).unwrap();

    let stage = lit([0.0, 7.0, 7.0], [0.0, 0.0, 0.0], &[[-12.0, 7.0, 3.0]]);
    let triple = |vector: Vector| <[f64; 3]>::from(vector);
    let texture = |file: &str| json!({"type": "image", "file": file, "wrap": "clamp"});
    let scene = json!({
        "image": {"encoding": "linear"},
        "camera": {"position": triple(stage.from), "look_at": triple(stage.at), "fov": stage.angle},
        "background": triple(stage.background),
        "lights": [{"type": "ambient", "intensity": 0.1}, {"type": "point", "position": triple(stage.lights[0].0)}],
        "objects": [{
            "type": "quad",
            "vertices": [[-5, 0, 5], [5, 0, 5], [5, 0, -5], [-5, 0, -5]],
            "material": {
                "diffuse": texture("colors.png"),
                "displacement": {"texture": texture("heights.png"), "height": 1.5, "edge_length": 0.02},
            },
        }],
    });
    let field = "height_field {png \"heights.png\" gamma 1 smooth \
                 pigment {image_map {png \"colors.png\" gamma srgb interpolate 2} rotate 90*x} \
                 finish {ambient 0.1 diffuse 1} translate <-0.5,0,-0.5> scale <10,1.5,-10>}\n";
    std::fs::write(folder.join("scene.json"), scene.to_string()).unwrap();
    std::fs::write(folder.join("scene.pov"), stage.pov_view() + field).unwrap();
}
