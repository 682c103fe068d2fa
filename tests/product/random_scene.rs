//! Seeded random scenes, which between them use every shape, light, texture and material key.

use crate::support::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// The image that the scenes read, from their own folder.
pub const IMAGE: &str = "texels.png";
/// The tiles that they read. Some of the first few are missing.
pub const TILES: &str = "tile.<UDIM>.png";

/// The glTF model that they read, whose materials have every layer.
pub const MODEL: &str = "layers.gltf";

/// The sample points that they read.
pub const POINTS: &str = "points.txt";

pub struct Generator {
    random: Xoshiro256PlusPlus,
    /// Whether it keeps to the cameras and the objects that the rasteriser can draw.
    is_for_rasteriser: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), is_for_rasteriser: false }
    }

    pub fn for_rasteriser(seed: u64) -> Self {
        Self { is_for_rasteriser: true, ..Self::new(seed) }
    }

    /// Objects on a floor. Many lie on a grid, so that they touch, and are flush with one another.
    pub fn scene(&mut self) -> Value {
        let floor = self.pick([
            json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]}),
            json!({"type": "box", "min": [-6, -1, -6], "max": [6, 0, 6]}),
            json!({"type": "sphere", "center": [0, -1e6, 0], "radius": 1e6}),
        ]);
        let mut objects = vec![with(floor, json!({"material": {"diffuse": 0.7, "reflect": 0.1}}))];
        objects.extend((0..10).map(|_| self.object(true)));
        if self.chance(0.25) {
            let water =
                json!({"diffuse": 0, "transmit": 1, "ior": 1.2, "absorption": [0.1, 0.05, 0.02]});
            objects.push(json!({"type": "box", "min": [-9, -2, -9], "max": [9, self.pick([2.9, 12.0]), 12], "material": water}));
        }
        let (width, height) = (self.random.random_range(30..44), self.random.random_range(20..30));
        let mut scene = json!({
            "image": {"width": width, "height": height, "transparent": self.chance(0.3)},
            "camera": self.camera(),
            "sampler": {"type": self.pick(sampler_names()), "samples": self.pick([1, 4, 9]), "seed": self.random.random::<u32>()},
            "filter": {"type": self.pick(["box", "box", "cone"])},
            "max_depth": self.random.random_range(2..7),
            "background": self.pick([json!(0.3), json!({"type": "gradient", "colors": [0, 1]}), json!({"type": "image", "file": IMAGE})]),
            "fog": self.chance(0.2).then(|| json!({"color": self.color(), "density": 0.06})),
            "lights": [{"type": "ambient", "intensity": 0.1}, self.light(), self.light()],
            "definitions": {"thing": self.object(false)},
            "objects": objects,
        });
        // An implicit solid cannot be displaced, and may inherit a material from far above it.
        let has_implicit = |object: &Value| object.to_string().contains("implicit");
        let is_in_thing = has_implicit(&scene["definitions"]);
        for object in scene["objects"].as_array_mut().unwrap() {
            if has_implicit(object) || (is_in_thing && object["type"] == "instance") {
                remove_displacement(object);
            }
        }
        if is_in_thing {
            remove_displacement(&mut scene["definitions"]);
        }
        if self.chance(0.5) {
            self.soften(&mut scene);
        }
        if self.chance(0.15) {
            let own = json!({"type": "file", "file": POINTS, "randomize": self.pick(["none", "shift", "owen"])});
            scene["sampler"] = with(scene["sampler"].take(), own);
        }
        scene
    }

    /// Adds some of soft light, rough surfaces, a physically based model and a floor.
    fn soften(&mut self, scene: &mut Value) {
        if self.chance(0.6) {
            scene["background"] = json!({"type": "studio", "rotate": self.number(0.0, 360.0)});
        }
        let occlusion = json!({"distance": self.pick([Some(0.7), None]), "samples": 2});
        let soft_lights = [
            (
                0.8,
                json!({"type": "environment", "color": self.color(), "samples": self.pick([1, 3])}),
            ),
            (0.4, json!({"type": "ambient", "intensity": 0.2, "occlusion": occlusion})),
        ];
        for (chance, light) in soft_lights {
            if self.chance(chance) {
                scene["lights"].as_array_mut().unwrap().push(light);
            }
        }
        scene["backdrop"] = json!(self.chance(0.3).then(|| self.color()));
        let objects = scene["objects"].as_array_mut().unwrap();
        for material in objects.iter_mut().filter_map(|object| object.get_mut("material")) {
            if self.chance(0.6)
                && (material.get("reflect").is_some() || material.get("transmit").is_some())
            {
                material["roughness"] = if self.chance(0.3) {
                    self.smooth_texture()
                } else {
                    json!(self.number(0.05, 1.0))
                };
            }
        }
        if self.chance(0.6) {
            let transform = json!([{"translate": [self.number(-1.0, 1.0), 0.1, 1.7]}]);
            objects.push(json!({"type": "mesh", "file": MODEL, "pbr": true, "fit": 3, "transform": transform}));
        }
        if self.chance(0.5) {
            objects.remove(0);
            let height = self.pick([Some(-0.05), Some(0.3)]);
            scene["floor"] =
                json!({"height": height, "opacity": 0.9, "in_mirrors": self.chance(0.7)});
        }
    }

    fn camera(&mut self) -> Value {
        let view = json!({"position": [self.number(-3.0, 3.0), 3, 7], "look_at": [self.number(-0.3, 0.3), 0.6, 0]});
        let kinds = [
            json!({"fov": 35}),
            json!({"fov": 35, "aperture": 0.4}),
            json!({"type": "orthographic", "height": 4.1}),
            json!({"type": "oblique", "height": 4.1, "style": "cabinet"}),
            json!({"type": "fisheye", "fov": 50}),
            json!({"type": "panorama", "position": [0.2, 1.9, 1.6]}),
        ];
        let kind = self.pick(kinds.into_iter().take(if self.is_for_rasteriser { 4 } else { 6 }));
        with(with(view, kind), json!({"near": self.chance(0.2).then_some(6.3)}))
    }

    fn light(&mut self) -> Value {
        let bulb = json!({"position": [self.number(-5.0, 5.0), self.number(2.0, 6.0), self.number(-2.0, 5.0)], "attenuation": [1, 0.02, 0.01]});
        let keys = match self.random.random_range(0..6) {
            0 => json!({"type": "point"}),
            1 => {
                return json!({"type": "directional", "direction": [self.number(-1.0, 1.0), -1, -0.4]});
            }
            2 => {
                json!({"type": "spot", "look_at": [0, 0, 0], "angle": 30, "soft_edge": 8, "falloff": self.pick(["smooth", "quadratic"])})
            }
            3 => json!({"type": "spot", "direction": [0, -1, 0], "angle": 70, "concentration": 2}),
            4 => json!({"type": "rectangle", "sides": [[1, 0, 0], [0, 0.3, 1]], "samples": 2}),
            _ => json!({"type": "sphere", "radius": 0.5, "samples": 3}),
        };
        with(with(bulb, keys), json!({"color": self.color(), "intensity": 1.5}))
    }

    fn object(&mut self, may_nest: bool) -> Value {
        let tube =
            json!({"base": [0, 0, 0], "top": [0, 1, 0], "radius": 0.5, "caps": self.chance(0.8)});
        let shading = self.pick(["flat", "gouraud", "phong"]);
        let shape = match self.random.random_range(0..if may_nest { 17 } else { 14 }) {
            _ if self.chance(0.2) => self.curved_shape(),
            _ if !self.is_for_rasteriser && self.chance(0.15) => self.combination(2),
            0 => {
                json!({"type": "sphere", "center": [0, 0.5, 0], "radius": 0.5, "mapping": self.pick(["spherical", "net"])})
            }
            1 => with(tube, json!({"type": "cylinder"})),
            2 => with(tube, json!({"type": "cylinder", "label": {"material": self.material()}})),
            3 => with(tube, json!({"type": "cone", "top_radius": self.pick([0.0, 0.2])})),
            4 => {
                json!({"type": "disc", "center": [0, 0, 0], "normal": [0, 1, 0], "radius": 0.9, "mapping": self.pick(["planar", "polar", "radial", "elliptical"])})
            }
            5..8 => {
                json!({"type": "box", "min": [-0.5, 0, -0.5], "max": [0.5, 1, 0.5], "mapping": self.pick(["faces", "net"])})
            }
            8 => {
                json!({"type": "quad", "vertices": [[-1, 0, 0.5], [1, 0, 0.5], [0.8, 1.2, 0.5], [-0.7, 1, 0.5]], "mapping": self.pick(["bilinear", "projective"])})
            }
            9 => {
                json!({"type": "triangle", "vertices": [[-1, 0, 0], [1, 0, 0], [0, 1.5, -0.3]], "uvs": [[0, 0], [2, 0], [1, 2]],
                "normals": [[-0.3, 0, 1], [0.3, 0, 1], [0, 0.5, 1]], "colors": [self.color(), self.color(), 1]})
            }
            10 => {
                json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "fit": 1.2, "shading": shading,
                "mapping": self.pick(["planar", "spherical", "cylindrical"])})
            }
            11 => json!({"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
                "faces": [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], "shading": shading}),
            12 => {
                json!({"type": "spheres", "centers": [[-0.4, 0.3, 0], [0.1, 0.4, 0.1], [0.3, 1, -0.2]],
                "radii": self.pick([json!(0.3), json!([0.3, 0.4, 0.2])]), "colors": [self.color(), 1, self.color()]})
            }
            13 => {
                json!({"type": "tube", "points": [[-0.6, 0.3, 0], [0, 1.1, 0.2], [0.5, 0.4, -0.1]], "radius": 0.22,
                "colors": self.pick([json!([1, [1, 0, 0], 0.2]), Value::Null])})
            }
            14 => json!({"type": "group", "objects": [self.object(false)]}),
            _ => json!({"type": "instance", "of": "thing"}),
        };
        let mut transform = Vec::new();
        if self.chance(0.4) {
            let turn = json!({"rotate": {"axis": [1, 2, self.number(-2.0, 2.0)], "degrees": self.number(0.0, 360.0)}});
            transform.extend([
                self.pick([
                    json!({"scale": [1.4, 0.7, 1]}),
                    json!({"mirror": [1, 0, 0]}),
                    json!({"shear": {"xy": 0.3}}),
                ]),
                turn,
            ]);
        }
        if may_nest {
            let cell = [
                self.random.random_range(-4..5),
                2 * self.random.random_range(0..4) / 3,
                self.random.random_range(-2..3),
            ];
            transform.push(json!({"translate": cell.map(|steps| f64::from(steps) / 2.0)}));
        }
        let material = self.chance(if may_nest { 1.0 } else { 0.5 }).then(|| self.material());
        with(
            shape,
            json!({"material": material, "transform": transform, "casts_shadow": self.chance(0.85)}),
        )
    }

    fn curved_shape(&mut self) -> Value {
        let smooth = self.chance(0.5);
        let points = (0..16).map(|k| {
            [0.4 * f64::from(k % 4) - 0.6, 0.3 * f64::from(k / 4), self.number(-0.3, 0.3)]
        });
        let patch = json!({"type": "bezier", "patches": [Vec::from_iter(points)]});
        let open = json!({"type": "lathe", "profile": [[0, 0], [0.5, 0.2], [0.2, 0.7], [0.4, 1]], "smooth": smooth});
        let closed = self.closed_shape(0..3);
        self.pick([patch, open, closed.clone(), closed])
    }

    /// A solid of one of some kinds. The rasteriser can draw all but the first.
    fn closed_shape(&mut self, kinds: std::ops::Range<u32>) -> Value {
        let smooth = self.chance(0.5);
        match self.random.random_range(kinds) {
            0 if !self.is_for_rasteriser => {
                json!({"type": "implicit", "formula": "x^2 + z^2 - 0.3 + 0.1*sin(7*y)", "min": [-0.5, 0, -1], "max": [1, 1, 1]})
            }
            0 | 1 => {
                json!({"type": "torus", "center": [0, 0.2, 0], "radius": 0.5, "tube_radius": 0.2})
            }
            2 => {
                json!({"type": "prism", "outline": [[-0.6, -0.5], [0.6, -0.5], [0.5, 0.5], [-0.5, 0.5]], "smooth": smooth,
                "holes": [[[-0.2, 0], [0.2, 0], [0, 0.3]]]})
            }
            3 => {
                json!({"type": "lathe", "profile": [[0, 0], [0.6, 0.3], [0.3, 0.9], [0, 1]], "smooth": smooth})
            }
            4 => json!({"type": "sphere", "center": [0.1, 0.7, 0.2], "radius": 0.5}),
            5 => json!({"type": "cylinder", "radius": 0.3, "label": {"material": self.material()}}),
            6 => {
                json!({"type": "mesh", "file": project("scenes/meshes/ball.obj"), "fit": 1, "shading": self.pick(["gouraud", "phong"])})
            }
            _ => json!({"type": "box", "min": [-0.5, 0, -0.5], "max": [0.5, 1, 0.5]}),
        }
    }

    /// A CSG, some of whose operands have materials of their own.
    fn combination(&mut self, depth: u32) -> Value {
        let operands = [(); 2].map(|()| {
            let solid = if depth > 1 && self.chance(0.3) { self.combination(depth - 1) } else { self.closed_shape(0..9) };
            let transform = [json!({"translate": [self.pick([0.0, 0.25]), self.pick([0.0, 0.25]), 0]})];
            with(solid, json!({"transform": transform, "material": self.chance(0.4).then(|| self.material())}))
        });
        json!({"type": self.pick(["union", "intersection", "difference"]), "objects": operands})
    }

    fn material(&mut self) -> Value {
        let mut material = json!({"diffuse": self.paint()});
        if self.chance(0.5) {
            material = json!({
                "diffuse": 0.05, "transmit": self.pick([json!(0.9), json!([1, 0.8, 0.6])]), "ior": self.pick([1.0, 1.33, 1.5]),
                "fresnel": self.chance(0.5),
            });
        }
        let optional = [
            ("ambient", 0.2, self.paint()),
            ("specular", 0.5, self.paint()),
            ("shininess", 0.4, json!(self.number(2.0, 80.0))),
            ("shininess", 0.1, with(self.texture(), json!({"multiply": 30}))),
            ("model", 0.5, json!("phong")),
            ("emission", 0.1, self.paint()),
            ("reflect", 0.3, self.paint()),
            ("transmit", 0.1, self.texture()),
            ("priority", 0.3, json!(self.random.random_range(0..3))),
            ("absorption", 0.25, self.paint()),
            ("opacity", 0.15, json!(self.pick([0.0, 0.5]))),
            ("opacity", 0.15, self.texture()),
            ("vertex_colors", 0.3, json!(false)),
            ("bump", 0.15, json!({"texture": self.smooth_texture(), "height": 0.03})),
            (
                "normal_map",
                0.15,
                json!({"texture": self.smooth_texture(), "strength": 0.5, "convention": self.pick(["opengl", "directx"])}),
            ),
            (
                "displacement",
                0.1,
                json!({"texture": self.smooth_texture(), "height": 0.1, "midlevel": 0.5, "vector": self.chance(0.5), "edge_length": 0.15}),
            ),
        ];
        for (key, chance, value) in optional {
            if self.chance(chance) {
                material[key] = value;
            }
        }
        material
    }

    fn paint(&mut self) -> Value {
        if self.chance(0.5) { self.texture() } else { self.color() }
    }

    fn texture(&mut self) -> Value {
        let procedure = json!({"colors": [self.color(), self.color()], "stops": [0.1, 0.9], "space": self.pick(["surface", "object"]), "axis": [1, 1, 0]});
        let kind = match self.random.random_range(0..8) {
            0..3 => json!({
                "type": "image", "file": self.pick([IMAGE, IMAGE, IMAGE, TILES]), "wrap": self.pick(["repeat", "mirror", "clamp", "border"]), "border": 0.4,
                "filter": self.pick(["nearest", "bilinear", "bicubic", "trilinear", "anisotropic"]), "origin": self.pick(["bottom_left", "top_left"]),
                "channel": self.pick([None, None, Some("green")]), "encoding": self.pick([None, Some("linear")]),
            }),
            3 => json!({"type": "grid"}),
            4 | 5 => {
                with(procedure, json!({"type": self.pick(["checker", "stripes", "gradient"])}))
            }
            6 => with(procedure, json!({"type": self.pick(["noise", "turbulence"]), "octaves": 2})),
            _ => with(
                procedure,
                json!({"type": self.pick(["marble", "wood"]), "octaves": 2, "distortion": 0.5}),
            ),
        };
        with(
            kind,
            json!({"scale": self.number(0.5, 3.0), "rotate": self.number(0.0, 90.0), "offset": self.number(0.0, 1.0)}),
        )
    }

    /// One without cliffs, whose slope would be unbounded.
    fn smooth_texture(&mut self) -> Value {
        self.pick([
            json!({"type": "noise", "scale": 3, "octaves": 2}),
            json!({"type": "image", "file": IMAGE, "filter": "bicubic"}),
        ])
    }

    fn color(&mut self) -> Value {
        json!([(); 3].map(|()| self.number(0.1, 0.9)))
    }

    fn number(&mut self, low: f64, high: f64) -> f64 {
        self.random.random_range(low..high)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.random.random_bool(share)
    }

    fn pick<T>(&mut self, options: impl IntoIterator<Item = T>) -> T {
        let mut options = Vec::from_iter(options);
        options.swap_remove(self.random.random_range(0..options.len()))
    }
}

fn remove_displacement(value: &mut Value) {
    match value {
        Value::Object(keys) => {
            keys.remove("displacement");
            keys.values_mut().for_each(remove_displacement);
        }
        Value::Array(entries) => entries.iter_mut().for_each(remove_displacement),
        _ => {}
    }
}
