//! NFF, the Neutral File Format of Eric Haines' Standard Procedural Databases.
//!
//! NFF does not specify a shading model. This reader uses Phong's, with an ambient light of 0.1,
//! and the image is stored without the sRGB curve, as the published pictures were.

use super::faces::{push_fan, too_many_corners};
use super::model::{Model, Piece, Raw, Smoothness};
use super::words::Words;
use super::{Assets, chunks, text};
use crate::accel::large_vec;
use crate::error::{Diagnostic, shortened};
use crate::material::{LightingModel, Material, MaterialParameters};
use crate::math::{Color, Frame, Point64, Vector64, direction_of_64, direction_or_zero, narrow};
use crate::shape::mesh::{Mesh, indices_up_to};
use crate::shape::{Shape, cone::Cone, inside::Inside, sphere::Sphere};
use serde_json::{Value, json};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// Parses one chunk of the file, and holds what it has read.
struct Reader<'a> {
    words: Words<'a>,
    /// All the chunk's polygons. Material slot k is the chunk's kth material, counting from 1. Slot
    /// 0 is the last material defined before the chunk.
    mesh: Mesh,
    /// The spheres and cones, with their material slots.
    round: Vec<(Arc<dyn Shape>, usize)>,
    materials: Vec<Material>,
    /// The scene keys that this chunk sets, each as a path of names and a value.
    keys: Vec<(&'static [&'static str], Value)>,
    lights: Vec<(Vector64, Option<Vector64>)>,
    /// The number of spheres and cones that were skipped because they have no size.
    skipped: usize,
}

pub(super) fn read(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Model, Diagnostic> {
    let text = text::without_wide_encoding(bytes);
    if !Words::new(&text).has_more() {
        return Err(Diagnostic::error("the file is empty"));
    }
    let begins_shape =
        |_: &[u8], line: &[u8]| matches!(line, [b'p', b'p' | b' ', ..] | [b's' | b'c', b' ', ..]);
    let chunks =
        chunks::read_all(chunks::cut(&text, begins_shape), |chunk| Reader::read(&text, chunk))?;

    let mut scene = json!({"background": 0, "image": {"encoding": "linear"}});
    let (mut pieces, mut materials, mut lights, mut skipped) =
        (Vec::new(), Vec::new(), Vec::new(), 0);
    let mut mesh =
        Mesh::new(large_vec(chunks.iter().map(|part| part.mesh.positions.len()).sum()), Vec::new());
    for chunk in chunks {
        append(&mut mesh, chunk.mesh, materials.len() as u32);
        pieces.extend(chunk.round.into_iter().map(|(shape, slot)| {
            Piece::new(Raw::Other(shape), vec![(materials.len() + slot).checked_sub(1)])
        }));
        for material in chunk.materials {
            materials.push((format!("f{}", materials.len() + 1), Some(material)));
        }
        for (path, value) in chunk.keys {
            *path.iter().fold(&mut scene, |table, key| &mut table[key]) = value;
        }
        lights.extend(chunk.lights);
        skipped += chunk.skipped;
    }
    if skipped > 0 {
        assets.warn(
            Diagnostic::warning(format!(
                "{skipped} of the spheres and cones have no size, and are left out"
            ))
            .in_file(path),
        );
    }
    if !lights.is_empty() {
        let white = Vector64::repeat(1.0 / (lights.len() as f64).sqrt());
        let lights = lights.iter().map(|(position, color)| {
            let (position, color) = (triple(*position), triple(color.unwrap_or(white)));
            json!({"type": "point", "position": position, "color": color})
        });
        scene["lights"] = lights.chain([json!({"type": "ambient", "intensity": 0.1})]).collect();
    }
    let slots = [None].into_iter().chain((0..materials.len()).map(Some)).collect();
    pieces.push(Piece::new(Raw::Mesh(Box::new(mesh), Smoothness::Flat), slots));
    Ok(Model {
        scene: scene.as_object().cloned().unwrap_or_default(),
        ..Model::of_pieces(pieces, materials)
    })
}

fn triple(vector: Vector64) -> Value {
    json!([vector.x, vector.y, vector.z])
}

/// Appends a chunk's polygons to the mesh of the earlier chunks. `materials` is the number of
/// materials that those chunks defined, by which this chunk's slots are offset.
fn append(all: &mut Mesh, mut part: Mesh, materials: u32) {
    let shift = |triangles: &mut [[u32; 3]], by: usize| {
        triangles.as_flattened_mut().iter_mut().for_each(|k| *k = k.saturating_add(by as u32));
    };
    shift(part.normals.indices.as_deref_mut().unwrap_or_default(), all.normals.values.len());
    shift(&mut part.triangles, all.positions.len());
    all.normals.append(part.normals, all.triangles.len());
    all.triangles.extend(part.triangles);
    all.positions.extend(part.positions);
    all.material_slots.extend(part.material_slots.into_iter().map(|slot| slot + materials));
}

impl<'a> Reader<'a> {
    fn read(text: &'a [u8], chunk: Range<usize>) -> Result<Self, Diagnostic> {
        let mut reader = Self {
            words: Words::starting_at(text, chunk.start),
            mesh: Mesh::default(),
            round: Vec::new(),
            materials: Vec::new(),
            keys: Vec::new(),
            lights: Vec::new(),
            skipped: 0,
        };
        while reader.words.has_more_before(chunk.end) {
            reader.entity()?;
        }
        Ok(reader)
    }

    fn set_vector(&mut self, path: &'static [&'static str]) -> Result<(), Diagnostic> {
        self.vector().map(|vector| self.keys.push((path, triple(vector))))
    }

    fn set_number(&mut self, path: &'static [&'static str]) -> Result<(), Diagnostic> {
        self.number().map(|number| self.keys.push((path, number.into())))
    }

    fn entity(&mut self) -> Result<(), Diagnostic> {
        match self.words.word() {
            b"p" => self.polygon(false)?,
            b"pp" => self.polygon(true)?,
            b"s" => {
                let (center, radius) = (self.vector()?.into(), self.number()?);
                let sphere = Sphere { center, radius: radius.abs(), cube_net: false };
                self.add_round((radius != 0.0).then_some(sphere), radius < 0.0);
            }
            b"c" => {
                let (base, base_radius, top, top_radius) =
                    (self.vector()?, self.number()?, self.vector()?, self.number()?);
                let (height, radii) = ((top - base).norm(), [base_radius.abs(), top_radius.abs()]);
                let frame =
                    direction_of_64(top - base).filter(|_| radii != [0.0; 2]).map(Frame::with_y);
                let cone = |frame| Cone {
                    base: base.into(),
                    frame,
                    height,
                    radii,
                    capped: false,
                    label: None,
                };
                self.add_round(frame.map(cone), base_radius <= 0.0 && top_radius <= 0.0);
            }
            b"f" => self.material()?,
            b"l" => {
                let position = self.vector()?;
                let has_color = self.words.clone().optional_number().is_some();
                let color = if has_color { Some(self.color()?) } else { None };
                self.lights.push((position, color));
            }
            b"b" => self.color().map(|color| self.keys.push((&["background"], triple(color))))?,
            b"v" => {}
            b"from" => self.set_vector(&["camera", "position"])?,
            b"at" => self.set_vector(&["camera", "look_at"])?,
            b"up" => self.set_vector(&["camera", "up"])?,
            b"angle" => {
                self.set_number(&["camera", "fov"])?;
                self.keys.push((&["camera", "fov_spans"], "centers".into()));
            }
            // The clipping planes are for rasterisers.
            b"hither" | b"yon" => drop(self.number()?),
            b"resolution" => {
                self.set_number(&["image", "width"])?;
                self.set_number(&["image", "height"])?;
            }
            word => {
                let unknown = self
                    .words
                    .error(format!("`{}` is not a keyword of NFF", shortened(&text::string(word))));
                return Err(unknown.hint("expected one of v, b, l, f, s, c, p, pp; is there a number too many before it?"));
            }
        }
        Ok(())
    }

    /// Reads the next number, even if it is on a later line: NFF gives line breaks no meaning.
    #[inline(always)]
    fn number(&mut self) -> Result<f64, Diagnostic> {
        self.words.plain_number().map_or_else(|| self.any_number(), Ok)
    }

    #[inline(never)]
    fn any_number(&mut self) -> Result<f64, Diagnostic> {
        self.words.has_more();
        self.words.number().and_then(|value| {
            if value.is_finite() { Ok(value) } else { Err(self.words.expected("a finite number")) }
        })
    }

    #[inline]
    fn vector(&mut self) -> Result<Vector64, Diagnostic> {
        Ok(Vector64::new(self.number()?, self.number()?, self.number()?))
    }

    fn color(&mut self) -> Result<Vector64, Diagnostic> {
        Ok(self.vector()?.map(|channel| channel.max(0.0)))
    }

    /// Adds a sphere or a cone. Of one with negative radii, only the inside is seen.
    fn add_round(&mut self, shape: Option<impl Shape>, is_negative: bool) {
        let shape: Arc<dyn Shape> = match shape {
            Some(shape) if is_negative => Arc::new(Inside(shape)),
            Some(shape) => Arc::new(shape),
            None => return self.skipped += 1,
        };
        self.round.push((shape, self.materials.len()));
    }

    /// Reads a material, written as `f r g b Kd Ks Shine T ior`.
    fn material(&mut self) -> Result<(), Diagnostic> {
        let color = Color::from(<[f32; 3]>::from(narrow(self.color()?)));
        let mut weight = || self.number().map(|value| value.max(0.0) as f32);
        let (diffuse, specular, shininess, transmit, ior) = (
            color * weight()?,
            Color::grey(weight()?),
            weight()?,
            Color::grey(weight()?),
            weight()?,
        );
        let base = MaterialParameters {
            diffuse,
            ambient: diffuse,
            specular,
            reflect: specular,
            shininess,
            transmit,
            ..MaterialParameters::BLACK
        };
        let material = Material {
            base,
            model: LightingModel::Phong,
            ior: if ior > 0.0 { ior } else { 1.0 },
            ..Material::default()
        };
        self.materials.push(material);
        Ok(())
    }

    #[inline]
    fn polygon(&mut self, has_normals: bool) -> Result<(), Diagnostic> {
        let count = self.number()?;
        if count < 3.0 || count != f64::from(count as u32) {
            return Err(self.words.expected("a whole number of corners, at least 3"));
        }
        let (count, first_vertex, first_triangle) =
            (count as usize, self.mesh.positions.len(), self.mesh.triangles.len());
        too_many_corners(count).map_or(Ok(()), |many| Err(self.words.error(many)))?;
        let first_normal = self.mesh.normals.values.len() as u32;
        for _ in 0..count {
            let position = Point64::from(self.vector()?);
            self.mesh.positions.push(position);
            if has_normals {
                let normal = direction_or_zero(self.vector()?);
                self.mesh.normals.values.push(normal);
            }
        }
        match count {
            3 => push_fan(&mut self.mesh.triangles, 3, |k| (first_vertex + k) as u32),
            _ => self
                .mesh
                .add_polygon(&(0..count).map(|k| (first_vertex + k) as u32).collect::<Vec<_>>()),
        }
        self.mesh.material_slots.resize(self.mesh.triangles.len(), self.materials.len() as u32);
        if has_normals {
            let indices = indices_up_to(&mut self.mesh.normals.indices, first_triangle);
            indices.extend(
                self.mesh.triangles[first_triangle..]
                    .iter()
                    .map(|corners| corners.map(|k| k - first_vertex as u32 + first_normal)),
            );
        }
        Ok(())
    }
}
