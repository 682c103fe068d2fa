//! The scenes of the assignments. They use a small part of the scene format, so that a student's
//! tracer, and the [one that makes slips](super::tracer), need to know no more than this file.

mod files;
pub(super) mod graded;
pub(super) mod images;
pub(super) mod variation;
pub(super) mod warm_ups;

use crate::material::LightingModel;
use crate::math::Vector64;
use images::Texels;

/// Red, green and blue, in linear light.
pub(super) type Rgb = Vector64;

pub(super) struct Scene {
    pub size: [u32; 2],
    pub samples: u32,
    pub max_depth: u32,
    pub camera: Camera,
    /// The colours of the sky straight down and straight up.
    pub sky: [Rgb; 2],
    pub ambient: Rgb,
    pub lights: Vec<Light>,
    /// False where there are lights, but the student has not yet met shadows.
    pub has_shadows: bool,
    pub materials: Vec<Material>,
    pub objects: Vec<Object>,
}

pub(super) struct Camera {
    pub position: Vector64,
    pub look_at: Vector64,
    pub up: Vector64,
    /// The vertical field of view, in degrees.
    pub fov: f64,
}

pub(super) struct Light {
    pub position: Vector64,
    pub color: Rgb,
}

#[derive(Clone)]
pub(super) struct Material {
    /// One word, by which a report also calls the objects that are made of it.
    pub name: &'static str,
    pub diffuse: Paint,
    pub specular: Rgb,
    pub shininess: f64,
    pub model: LightingModel,
    pub reflect: Rgb,
    pub transmit: Rgb,
    pub ior: f64,
}

#[derive(Clone)]
pub(super) enum Paint {
    Plain(Rgb),
    /// Squares of side 1 in (u, v).
    Checker([Rgb; 2]),
    Image(Texels),
}

pub(super) struct Object {
    pub shape: Shape,
    /// An index into the scene's materials.
    pub material: usize,
}

pub(super) enum Shape {
    /// The plane y = 0.
    Floor,
    Sphere {
        center: Vector64,
        radius: f64,
    },
    Triangle {
        vertices: [Vector64; 3],
        colors: Option<[Rgb; 3]>,
        uvs: Option<[[f64; 2]; 3]>,
    },
}

impl Material {
    pub fn matte(name: &'static str, diffuse: Paint) -> Self {
        Self {
            name,
            diffuse,
            specular: Rgb::zeros(),
            shininess: 1.0,
            model: LightingModel::BlinnPhong,
            reflect: Rgb::zeros(),
            transmit: Rgb::zeros(),
            ior: 1.0,
        }
    }

    pub fn plain(name: &'static str, color: [f64; 3]) -> Self {
        Self::matte(name, Paint::Plain(color.into()))
    }

    pub fn shiny(self, specular: f64, shininess: f64) -> Self {
        Self { specular: Rgb::repeat(specular), shininess, ..self }
    }

    pub fn phong(self) -> Self {
        Self { model: LightingModel::Phong, ..self }
    }

    pub fn mirror(name: &'static str, reflect: [f64; 3]) -> Self {
        Self { reflect: reflect.into(), ..Self::plain(name, [0.04; 3]).shiny(0.6, 200.0) }
    }

    pub fn glass(name: &'static str, transmit: [f64; 3], ior: f64) -> Self {
        let clear = Self::plain(name, [0.0; 3]).shiny(0.6, 200.0);
        Self { reflect: Rgb::repeat(0.08), transmit: transmit.into(), ior, ..clear }
    }
}

impl Scene {
    /// A checkered floor under a blue sky, in an ambient light that shows every colour as it is.
    pub fn empty(size: [u32; 2], camera: Camera) -> Self {
        let checker = Paint::Checker([[0.75, 0.72, 0.65].into(), [0.34, 0.36, 0.4].into()]);
        Self {
            size,
            samples: 1,
            max_depth: 1,
            camera,
            sky: [[1.0, 1.0, 1.0].into(), [0.0, 0.25, 0.85].into()],
            ambient: Rgb::repeat(1.0),
            lights: Vec::new(),
            has_shadows: true,
            materials: vec![Material::matte("floor", checker)],
            objects: vec![Object { shape: Shape::Floor, material: 0 }],
        }
    }

    /// Adds a point light. The first one also turns the ambient light down.
    pub fn light(&mut self, position: [f64; 3], color: [f64; 3]) {
        self.ambient = Rgb::repeat(0.18);
        self.lights.push(Light { position: position.into(), color: color.into() });
    }

    /// Adds an object, and its material unless there is one of that name.
    pub fn add(&mut self, material: &Material, shape: Shape) {
        let known = self.materials.iter().position(|own| own.name == material.name);
        self.objects.push(Object { shape, material: known.unwrap_or(self.materials.len()) });
        self.materials.extend(known.is_none().then(|| material.clone()));
    }

    pub fn sphere(&mut self, material: &Material, center: [f64; 3], radius: f64) {
        self.add(material, Shape::Sphere { center: center.into(), radius });
    }

    pub fn triangle(&mut self, material: &Material, vertices: [[f64; 3]; 3]) {
        let vertices = vertices.map(Vector64::from);
        self.add(material, Shape::Triangle { vertices, colors: None, uvs: None });
    }

    /// The image textures that the materials use.
    pub fn images(&self) -> impl Iterator<Item = &Texels> {
        self.materials.iter().filter_map(|material| match &material.diffuse {
            Paint::Image(texels) => Some(texels),
            _ => None,
        })
    }
}
