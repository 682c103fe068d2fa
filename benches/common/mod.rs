//! Meshes and files that the benchmarks make for themselves.

use nalgebra::Vector3;
use std::f64::consts::TAU;
use std::fmt::Write;

pub type Vector = Vector3<f64>;

pub struct Mesh {
    pub positions: Vec<Vector>,
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The surface over the unit square, as two triangles for each cell of a grid.
    pub fn grid([columns, rows]: [usize; 2], surface: impl Fn(f64, f64) -> Vector) -> Self {
        let cells = |columns, rows| (0..rows).flat_map(move |y| (0..columns).map(move |x| (x, y)));
        let position = |(x, y)| surface(x as f64 / columns as f64, y as f64 / rows as f64);
        let halves = |(x, y)| {
            let (a, b) = (y * (columns + 1) + x, (y + 1) * (columns + 1) + x);
            [[a, a + 1, b + 1], [a, b + 1, b]]
        };
        Self {
            positions: cells(columns + 1, rows + 1).map(position).collect(),
            triangles: cells(columns, rows).flat_map(halves).collect(),
        }
    }

    /// A ribbed trefoil knot of about so many triangles, within 3.7 of the origin.
    pub fn knot(triangles: usize) -> Self {
        let around = (triangles as f64 / 20.0).sqrt().round() as usize;
        Self::knot_of([around, triangles / 2 / around])
    }

    /// The knot with so many cells around its tube, and so many along it.
    pub fn knot_of(cells: [usize; 2]) -> Self {
        let curve = |t: f64| {
            Vector::new(
                t.sin() + 2.0 * (2.0 * t).sin(),
                t.cos() - 2.0 * (2.0 * t).cos(),
                -(3.0 * t).sin(),
            )
        };
        Self::grid(cells, |u, v| {
            let (t, angle) = (TAU * v, TAU * u);
            let along = (curve(t + 1e-4) - curve(t - 1e-4)).normalize();
            let side = along.cross(&Vector::z()).normalize();
            let radius = 0.55 + 0.05 * (5.0 * angle + 24.0 * t).sin();
            curve(t) + (side * angle.cos() + along.cross(&side) * angle.sin()) * radius
        })
    }

    /// The mesh as a file: `obj`, `stl`, `nff` or `ply` in text, or else binary PLY.
    pub fn file(&self, kind: &str) -> Vec<u8> {
        let points = || self.positions.iter().map(words);
        let corners = |triangle: &[usize; 3]| triangle.map(|k| words(&self.positions[k]));
        let ply_header = |layout: &str| {
            format!(
                "ply\nformat {layout} 1.0\nelement vertex {}\nproperty float x\nproperty float y\n\
                 property float z\nelement face {}\nproperty list uchar int vertex_indices\nend_header\n",
                self.positions.len(),
                self.triangles.len()
            )
        };
        let faces = self.triangles.iter();
        let text = match kind {
            "obj" => {
                lines(points().map(|point| format!("v {point}")))
                    + &lines(faces.map(|[a, b, c]| format!("f {} {} {}", a + 1, b + 1, c + 1)))
            }
            "ply" => {
                ply_header("ascii")
                    + &lines(points())
                    + &lines(faces.map(|[a, b, c]| format!("3 {a} {b} {c}")))
            }
            "nff" => lines(faces.map(|face| format!("p 3\n{}", corners(face).join("\n")))),
            "stl" => {
                let facet = |face| {
                    let vertices = corners(face).join("\nvertex ");
                    format!("facet normal 0 0 0\nouter loop\nvertex {vertices}\nendloop\nendfacet")
                };
                format!("solid\n{}endsolid\n", lines(faces.map(facet)))
            }
            _ => {
                let mut bytes = ply_header("binary_little_endian").into_bytes();
                bytes.extend(
                    self.positions.iter().flatten().flat_map(|&x| (x as f32).to_le_bytes()),
                );
                for face in faces {
                    bytes.push(3);
                    bytes.extend(face.iter().flat_map(|&k| (k as u32).to_le_bytes()));
                }
                return bytes;
            }
        };
        text.into_bytes()
    }
}

pub fn words(vector: &Vector) -> String {
    format!("{:.6} {:.6} {:.6}", vector.x, vector.y, vector.z)
}

pub fn lines(each: impl Iterator<Item = String>) -> String {
    each.fold(String::new(), |mut text, line| {
        writeln!(text, "{line}").unwrap();
        text
    })
}
