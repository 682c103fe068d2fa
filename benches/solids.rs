//! The solids beside POV-Ray, where that is installed, and the cost of drilling more holes:
//! `cargo bench --bench solids`.
//!
//! Whole processes are timed in turn, on all cores and with one sample a pixel. Each ratio is the
//! median over the turns. `-- DIR` keeps the scenes and the pictures in that folder.

#[path = "common/process.rs"]
mod process;

use lancer::{Value, json};
use nalgebra::Vector2;
use process::{LANCER, command, differing, median, timed};
use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

const SIZE: u32 = 2048;
const TURNS: usize = 5;
const LIGHTS: [[f64; 3]; 2] = [[9.0, 14.0, 8.0], [-8.0, 10.0, 9.0]];

/// An object in the languages of both renderers. That for POV-Ray lacks its closing brace.
#[derive(Clone)]
struct Object {
    json: Value,
    pov: String,
}

fn pov<const N: usize>(vector: [f64; N]) -> String {
    format!("<{}>", vector.map(|x| x.to_string()).join(","))
}

fn sphere(center: [f64; 3], radius: f64) -> Object {
    let json = json!({"type": "sphere", "center": center, "radius": radius});
    Object { json, pov: format!("sphere {{{}, {radius}", pov(center)) }
}

fn cuboid(min: [f64; 3], max: [f64; 3]) -> Object {
    Object {
        json: json!({"type": "box", "min": min, "max": max}),
        pov: format!("box {{{}, {}", pov(min), pov(max)),
    }
}

fn cone((base, radius): ([f64; 3], f64), (top, top_radius): ([f64; 3], f64)) -> Object {
    let json = json!({"type": "cone", "base": base, "top": top, "radius": radius, "top_radius": top_radius});
    Object { json, pov: format!("cone {{{}, {radius}, {}, {top_radius}", pov(base), pov(top)) }
}

fn cylinder(base: [f64; 3], top: [f64; 3], radius: f64) -> Object {
    let json = json!({"type": "cylinder", "base": base, "top": top, "radius": radius});
    Object { json, pov: format!("cylinder {{{}, {}, {radius}", pov(base), pov(top)) }
}

/// POV-Ray's `sturm` solver would be more exact, and slower.
fn torus(radius: f64, tube_radius: f64) -> Object {
    let json = json!({"type": "torus", "radius": radius, "tube_radius": tube_radius});
    Object { json, pov: format!("torus {{{radius}, {tube_radius}") }
}

/// POV-Ray's `union` keeps the inner walls, which is quicker than its `merge`, and looks the same
/// when opaque.
fn combined(operation: &str, objects: Vec<Object>) -> Object {
    let inner: String = objects.iter().map(|object| format!("{}}}\n", object.pov)).collect();
    let objects = Vec::from_iter(objects.into_iter().map(|object| object.json));
    Object {
        json: json!({"type": operation, "objects": objects}),
        pov: format!("{operation} {{\n{inner}"),
    }
}

impl Object {
    /// Turned about x and then about y, by angles in degrees, and then moved.
    fn placed(mut self, [tilt, turn]: [f64; 2], shift: [f64; 3]) -> Self {
        self.json["transform"] = json!([
            {"rotate": {"axis": [1, 0, 0], "degrees": tilt}}, {"rotate": {"degrees": turn}}, {"translate": shift},
        ]);
        self.pov += &format!(" rotate <{tilt},{turn},0> translate {}", pov(shift));
        self
    }
}

/// A pipe flange with a branch: bored, countersunk, grooved, and with a quarter cut away.
fn part() -> Vec<Object> {
    let body = vec![
        cylinder([0.0; 3], [0.0, 0.6, 0.0], 3.4),
        cone(([0.0, 0.5, 0.0], 2.0), ([0.0, 1.6, 0.0], 1.4)),
        cylinder([0.0, 1.0, 0.0], [0.0, 5.0, 0.0], 1.4),
        cylinder([-3.0, 3.2, 0.0], [3.0, 3.2, 0.0], 0.8),
        combined(
            "intersection",
            vec![sphere([0.0, 3.2, 0.0], 2.1), cuboid([-1.7, 1.5, -1.7], [1.7, 4.6, 1.7])],
        ),
    ];
    let mut all = vec![
        combined("union", body),
        cylinder([0.0, -1.0, 0.0], [0.0, 6.0, 0.0], 1.0),
        cylinder([-4.0, 3.2, 0.0], [4.0, 3.2, 0.0], 0.5),
        torus(1.2, 0.1).placed([0.0; 2], [0.0, 5.0, 0.0]),
        cuboid([0.0, 2.0, 0.0], [4.0, 6.0, 4.0]),
    ];
    for (x, z) in (0..8).map(|bolt| (TAU * f64::from(bolt) / 8.0).sin_cos()) {
        let at = |y: f64| [2.7 * x, y, 2.7 * z];
        all.extend([cylinder(at(-1.0), at(1.0), 0.25), cone((at(0.35), 0.2), (at(0.7), 0.55))]);
    }
    vec![combined("difference", all).placed([0.0; 2], [0.0, 0.01, 0.0])]
}

/// A thousand rings in a heap. The golden ratio spreads their places and their tilts evenly.
fn tori() -> Vec<Object> {
    let ring = |k: u32| {
        let share = |step: f64| (f64::from(k) * step).fract();
        let (out, (x, z)) = ((f64::from(k) / 1000.0).sqrt(), (TAU * share(0.618_034)).sin_cos());
        let place = [4.0 * out * x, 0.5 + 5.0 * (1.0 - out) * share(0.754_878), 4.0 * out * z];
        torus(0.4, 0.08).placed([180.0 * share(0.569_840), 360.0 * share(0.414_214)], place)
    };
    (0..1000).map(ring).collect()
}

/// A vase with a wall. POV-Ray gets the same Catmull-Rom spline as Bézier curves, here by the
/// formula of Yuksel, Schaefer and Keyser (2011). The profile is a loop, so no end needs a rule of
/// its own.
fn lathe() -> Vec<Object> {
    let outside = [
        [0.4, 0.05],
        [1.5, 0.1],
        [1.2, 0.6],
        [2.5, 2.0],
        [2.6, 3.2],
        [1.2, 4.6],
        [1.1, 5.3],
        [1.8, 6.0],
    ];
    let inside =
        [[1.6, 6.1], [0.9, 5.3], [1.0, 4.5], [2.4, 3.1], [2.3, 2.1], [0.9, 0.7], [0.4, 0.05]];
    let profile = [&outside[..], &inside].concat();
    let count = profile.len() - 1;
    let handle = |[before, point, after]: [usize; 3]| {
        let [a, b, c] = [before, point, after].map(|k| Vector2::<f64>::from(profile[k % count]));
        let (d, e) = ((b - a).norm().sqrt(), (c - b).norm().sqrt());
        pov::<2>(
            ((c * d * d - a * e * e + b * (2.0 * d * d + 3.0 * d * e + e * e))
                / (3.0 * d * (d + e)))
                .into(),
        )
    };
    let curves = (0..count).map(|k| {
        let handles = [handle([k + count - 1, k, k + 1]), handle([k + 2, k + 1, k])];
        format!("{}, {}, {}", pov(profile[k]), handles.join(", "), pov(profile[k + 1]))
    });
    let pov = format!("lathe {{bezier_spline {}, {}", 4 * count, Vec::from_iter(curves).join(", "));
    vec![Object { json: json!({"type": "lathe", "smooth": true, "profile": profile}), pov }]
}

/// An upright plate with holes on a spiral, which take a third of its area however many they are.
fn plate(holes: u32) -> Vec<Object> {
    let hole = |k: u32| {
        let (out, angle) =
            (3.0 * ((f64::from(k) + 0.5) / f64::from(holes)).sqrt(), 2.399_963 * f64::from(k));
        let at = |z: f64| [out * angle.cos(), 3.3 + out * angle.sin(), z];
        cylinder(at(-1.0), at(1.0), 2.0 / f64::from(holes).sqrt())
    };
    let blank = cuboid([-3.3, 0.0, -0.1], [3.3, 6.6, 0.1]);
    vec![combined("difference", [blank].into_iter().chain((0..holes).map(hole)).collect())]
}

/// Writes the objects on a floor, as `NAME.json` and `NAME.pov`.
fn write(folder: &Path, name: &str, objects: &[Object]) {
    let (from, at) = ([3.0, 7.0, 10.0], [0.0, 2.6, 0.0]);
    let material =
        json!({"diffuse": [0.8, 0.5, 0.2], "specular": 0.5, "shininess": 40, "model": "phong"});
    let lights =
        LIGHTS.map(|position| json!({"type": "point", "position": position, "intensity": 0.55}));
    let scene = json!({
        "image": {"width": SIZE, "height": SIZE, "encoding": "linear"},
        "camera": {"position": from, "look_at": at, "fov": 45},
        "sampler": {"type": "regular", "samples": 1},
        "filter": {"type": "box"},
        "lights": [{"type": "ambient", "intensity": 0.1}, lights[0], lights[1]],
        "objects": [
            {"type": "plane", "material": {"diffuse": 0.7}},
            {"type": "group", "material": material, "objects": Vec::from_iter(objects.iter().map(|own| &own.json))},
        ],
    });
    // `right -x` makes POV-Ray's world right-handed.
    let mut text = format!(
        "#version 3.7;\nglobal_settings {{assumed_gamma 1}}\ncamera {{location {} right -x up y angle 45 look_at {}}}\n\
         plane {{y, 0 pigment {{rgb 0.7}} finish {{ambient 0.1 diffuse 1}}}}\n\
         #default {{pigment {{rgb <0.8,0.5,0.2>}} finish {{ambient 0.1 diffuse 1 phong 0.5 phong_size 40}}}}\n",
        pov(from),
        pov(at)
    );
    text.extend(LIGHTS.map(|position| format!("light_source {{{} rgb 0.55}}\n", pov(position))));
    text.extend(objects.iter().map(|object| format!("{}}}\n", object.pov)));
    std::fs::write(folder.join(format!("{name}.json")), scene.to_string()).unwrap();
    std::fs::write(folder.join(format!("{name}.pov")), text).unwrap();
}

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = &process::arguments().pop().map_or(temporary.path().to_owned(), PathBuf::from);
    let lancer = |name: &str| command(folder, LANCER, &format!("render {name}.json -o {name}.ppm"));
    let has_povray = command(folder, "povray", "--version").output().is_ok();
    println!("{SIZE} x {SIZE}");
    for (name, objects) in [("part", part()), ("tori", tori()), ("lathe", lathe())] {
        write(folder, name, &objects);
        let mut ours = lancer(name);
        print!("{name:6} lancer {:6.3} s", median((0..TURNS).map(|_| timed(&mut ours).0)));
        if has_povray {
            let options = format!(
                "+I{name}.pov +O{name}-povray.ppm +FP +W{SIZE} +H{SIZE} -A -D File_Gamma=1"
            );
            let mut theirs = command(folder, "povray", &options);
            let ratio = median((0..TURNS).map(|_| timed(&mut theirs).0 / timed(&mut ours).0));
            let share =
                differing(["", "-povray"].map(|end| folder.join(format!("{name}{end}.ppm"))));
            print!(" | {ratio:5.2}x POV-Ray | {:.3}% of the picture differs", 100.0 * share);
        }
        println!();
    }
    let [mut few, mut many] = [100, 1000].map(|holes| {
        write(folder, &format!("plate{holes}"), &plate(holes));
        lancer(&format!("plate{holes}"))
    });
    let ratio = median((0..TURNS).map(|_| timed(&mut many).0 / timed(&mut few).0));
    println!("a plate with 1,000 holes takes {ratio:.2} times as long as one with 100");
    if !has_povray {
        println!("POV-Ray is not installed");
    }
}
