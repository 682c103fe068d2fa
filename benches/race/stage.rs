//! A scene that all three renderers can draw, as NFF and in POV-Ray's language.

use crate::common::{Mesh, Vector, lines, words};

/// NFF's material: red, green, blue, diffuse, specular, shininess, transmittance and index.
pub type Material = [f64; 8];

pub enum Shape {
    Sphere(Vector, f64),
    Cone([(Vector, f64); 2]),
    /// With the normals at its corners, if it is smooth.
    Triangle([Vector; 3], Option<[Vector; 3]>),
}

#[derive(Default)]
pub struct Stage {
    pub from: Vector,
    pub at: Vector,
    pub up: Vector,
    pub angle: f64,
    pub background: Vector,
    /// Positions, and colours if they are given.
    pub lights: Vec<(Vector, Option<Vector>)>,
    pub objects: Vec<(Material, Vec<Shape>)>,
}

impl Stage {
    pub fn paint(&mut self, material: Material) {
        self.objects.push((material, Vec::new()));
    }

    pub fn add(&mut self, shape: Shape) {
        self.objects.last_mut().expect("a material comes before the shapes").1.push(shape);
    }

    pub fn add_mesh(&mut self, mesh: &Mesh, place: impl Fn(Vector) -> Vector) {
        for triangle in &mesh.triangles {
            self.add(Shape::Triangle(triangle.map(|k| place(mesh.positions[k])), None));
        }
    }

    /// Polygons are cut into triangles, so that every renderer is given the same ones.
    pub fn from_nff(text: &str) -> Self {
        let mut stage = Self::default();
        let mut words = text
            .lines()
            .flat_map(|line| line.split('#').next().unwrap().split_whitespace())
            .peekable();
        while let Some(keyword) = words.next() {
            let numbers: Vec<f64> = std::iter::from_fn(|| {
                words.next_if(|word| word.parse::<f64>().is_ok())?.parse().ok()
            })
            .collect();
            let vector = |at: usize| Vector::from_column_slice(&numbers[at..at + 3]);
            match keyword {
                "from" => stage.from = vector(0),
                "at" => stage.at = vector(0),
                "up" => stage.up = vector(0),
                "angle" => stage.angle = numbers[0],
                "b" => stage.background = vector(0),
                "l" => stage.lights.push((vector(0), (numbers.len() > 3).then(|| vector(3)))),
                "f" => stage.paint(numbers[..].try_into().expect("a material has eight numbers")),
                "s" => stage.add(Shape::Sphere(vector(0), numbers[3].abs())),
                "c" => stage.add(Shape::Cone([0, 4].map(|at| (vector(at), numbers[at + 3].abs())))),
                "p" | "pp" => {
                    let (count, stride) = (numbers[0] as usize, 3 * keyword.len());
                    let corners: Vec<Vector> = (0..count).map(|k| vector(1 + k * stride)).collect();
                    for cut in triangulated(&corners) {
                        let normals = (stride == 6).then(|| cut.map(|k| vector(4 + k * stride)));
                        stage.add(Shape::Triangle(cut.map(|k| corners[k]), normals));
                    }
                }
                _ => {}
            }
        }
        stage
    }

    fn colored_lights(&self) -> impl Iterator<Item = (Vector, Vector)> {
        let white = Vector::repeat(1.0 / (self.lights.len() as f64).sqrt());
        self.lights.iter().map(move |(position, color)| (*position, color.unwrap_or(white)))
    }

    pub fn nff(&self) -> String {
        let shape = |shape: &Shape| match shape {
            Shape::Sphere(center, radius) => format!("s {} {radius:.6}", words(center)),
            Shape::Cone(ends) => format!(
                "c {}",
                ends.map(|(at, radius)| format!("{} {radius:.6}", words(&at))).join(" ")
            ),
            Shape::Triangle(corners, None) => {
                format!("p 3\n{}", corners.each_ref().map(words).join("\n"))
            }
            Shape::Triangle(corners, Some(normals)) => {
                format!(
                    "pp 3\n{}",
                    [0, 1, 2].map(|k| words(&corners[k]) + " " + &words(&normals[k])).join("\n")
                )
            }
        };
        let [from, at, up, background] =
            [&self.from, &self.at, &self.up, &self.background].map(words);
        format!("b {background}\nv\nfrom {from}\nat {at}\nup {up}\nangle {}\n", self.angle)
            + &lines(
                self.colored_lights()
                    .map(|(at, color)| format!("l {} {}", words(&at), words(&color))),
            )
            + &lines(self.objects.iter().map(|(material, shapes)| {
                format!("f {}\n", material.map(|x| x.to_string()).join(" "))
                    + &lines(shapes.iter().map(shape))
            }))
    }

    pub fn pov(&self) -> String {
        let object = |(material, shapes): &(Material, Vec<Shape>)| {
            let [r, g, b, diffuse, specular, shininess, transmit, ior] = *material;
            // POV-Ray takes what a surface transmits from what it scatters.
            let diffuse = diffuse / (1.0 - transmit).max(1e-3);
            let material = format!(
                "pigment {{rgbt <{r},{g},{b},{transmit}>}} interior {{ior {}}} finish {{ambient {} diffuse {diffuse} \
                 phong {specular} phong_size {shininess} reflection {specular}}}",
                ior.max(1.0),
                0.1 * diffuse
            );
            let (mut round, mut flat) = (Vec::new(), Vec::new());
            for shape in shapes {
                match shape {
                    Shape::Sphere(center, radius) => {
                        round.push(format!("sphere {{{}, {radius:.6}}}", pov(center)))
                    }
                    Shape::Cone([(a, r), (b, s)]) => {
                        round.push(format!("cone {{{}, {r:.6}, {}, {s:.6} open}}", pov(a), pov(b)))
                    }
                    Shape::Triangle(corners, None) => {
                        flat.push(format!("triangle {{{}}}", corners.each_ref().map(pov).join(",")))
                    }
                    Shape::Triangle(corners, Some(normals)) => flat.push(format!(
                        "smooth_triangle {{{}}}",
                        [0, 1, 2].map(|k| pov(&corners[k]) + "," + &pov(&normals[k])).join(",")
                    )),
                }
            }
            let whole = |(kind, parts): (&str, Vec<String>)| {
                (!parts.is_empty())
                    .then(|| format!("{kind} {{\n{}\n{material}}}", parts.join("\n")))
            };
            lines([("union", round), ("mesh", flat)].into_iter().filter_map(whole))
        };
        self.pov_view() + &lines(self.objects.iter().map(object))
    }

    /// All but the objects. `right -x` makes POV-Ray's world right-handed.
    pub fn pov_view(&self) -> String {
        let [from, at, up, background] =
            [&self.from, &self.at, &self.up, &self.background].map(pov);
        format!(
            "#version 3.7;\nglobal_settings {{assumed_gamma 1 max_trace_level 5}}\nbackground {{rgb {background}}}\n\
             camera {{location {from} right -x up y sky {up} angle {} look_at {at}}}\n",
            self.angle
        ) + &lines(
            self.colored_lights()
                .map(|(at, color)| format!("light_source {{{} rgb {}}}", pov(&at), pov(&color))),
        )
    }
}

fn pov(vector: &Vector) -> String {
    format!("<{}>", words(vector).replace(' ', ","))
}

/// Triangles that run the same way round as the polygon.
fn triangulated(corners: &[Vector]) -> Vec<[usize; 3]> {
    let area = |[a, b, c]: [usize; 3]| (corners[b] - corners[a]).cross(&(corners[c] - corners[a]));
    let normal: Vector = (2..corners.len()).map(|k| area([0, k - 1, k])).sum();
    let flat = corners.iter().map(|corner| [1, 2].map(|step| corner[(normal.iamax() + step) % 3]));
    let mut indices: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let turned = |&[a, b, c]: &[usize; 3]| {
        if area([a, b, c]).dot(&normal) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    indices.as_chunks().0.iter().map(turned).collect()
}
