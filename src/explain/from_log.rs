//! The observer that follows one sample. A bundle holds at most one of its rays, since each ray
//! spawns at most one of each kind; and bundles are traced depth first.

use super::tree::{
    Blocker, LightSample, MaterialReport, Node, Object, Reading, Source, Surface, Texel,
};
use crate::accel::{BUNDLE_SIZE, Hit};
use crate::description::line_finder;
use crate::material::Local;
use crate::math::{Color, RayDifferentials};
use crate::render::{Observer, Path, Paths, Shadows};
use crate::sampling::SampleId;
use crate::scene::{Bounce, ObjectSource, Scene, SurfacePoint};
use crate::texture::Tap;

type LineFinder<'a> = Box<dyn Fn(&[String]) -> Option<usize> + 'a>;

pub(super) struct Recorder<'a> {
    scene: &'a Scene,
    line_of: Option<LineFinder<'a>>,
    pub followed: Option<SampleId>,
    /// The followed sample's place in the bundle that is being traced.
    place: Option<usize>,
    /// The rays from the eye to the one in hand.
    open: Vec<Node>,
}

impl<'a> Recorder<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let line_of = scene.text.as_deref().map(|text| Box::new(line_finder(text)) as _);
        Self { scene, line_of, followed: None, place: None, open: Vec::new() }
    }

    pub fn into_tree(mut self) -> Option<Node> {
        self.close_down_to(1);
        self.open.pop()
    }

    fn close_down_to(&mut self, depth: usize) {
        while self.open.len() > depth.max(1) {
            let [child, mut parent] = [(); 2].map(|()| self.open.pop().expect("two are open"));
            parent.total += child.total;
            parent.children.push(child);
            self.open.push(parent);
        }
    }

    fn object(&self, hit: &Hit) -> Object {
        let source = |written: &ObjectSource| Source {
            kind: written.kind.clone(),
            name: written.name.clone(),
            path: written.path.join("."),
            file: self.scene.file.as_ref().map(|file| file.display().to_string()),
            line: self.line_of.as_ref().and_then(|line_of| line_of(&written.path)),
        };
        let geometry = &self.scene.world.geometry;
        let [own, instance] = geometry.sources(hit).map(|written| written.map(source));
        Object { id: geometry.object_id(hit), source: own.unwrap_or_default(), instance }
    }

    fn surface(&self, point: &SurfacePoint, differentials: Option<&RayDifferentials>) -> Surface {
        let (world, geometry, material) =
            (&self.scene.world, &self.scene.world.geometry, point.material);
        let context = geometry.texture_context(point, differentials);
        let relief = [
            ("bump", material.bump.as_ref().map(|bump| &bump.texture)),
            ("normal_map", material.normal_map.as_ref().map(|map| &map.texture)),
        ];
        let maps = material
            .maps
            .iter()
            .map(|(parameter, texture)| (format!("{parameter:?}").to_lowercase(), texture));
        let reading = |(parameter, texture): (String, &std::sync::Arc<crate::texture::Texture>)| {
            let mut texels = Vec::new();
            let mut note = |Tap { level, texel, weight, value }| {
                texels.push(Texel { level, at: texel, weight, value: value.into() })
            };
            Reading { parameter, value: texture.read(&context.point(texture), &mut note), texels }
        };
        let unbumped = geometry
            .smooth_normal(point)
            .map(|normal| normal * normal.dot(&point.face_normal).signum());
        Surface {
            object: self.object(&point.hit),
            face: point.hit.face,
            t: point.hit.t,
            position: world.in_scene(point.position).into(),
            entering: point.is_entering,
            barycentric: geometry.triangle(&point.hit).map(|_| point.hit.barycentric),
            uv: context.uv_derivatives(0).0.uv.into(),
            geometric_normal: point.face_normal.into(),
            normal_before_relief: unbumped.unwrap_or(point.face_normal).into(),
            normal: point.normal.into(),
            textures: maps
                .chain(
                    relief
                        .into_iter()
                        .filter_map(|(name, texture)| Some((name.to_owned(), texture?))),
                )
                .map(reading)
                .collect(),
            material: MaterialReport {
                model: world.lighting_model(material),
                ior: material.ior,
                values: *point.parameters,
            },
            gouraud: point.is_gouraud,
            ambient_light: world.ambient,
            lights: Vec::new(),
        }
    }
}

impl Observer for Recorder<'_> {
    type Note = ();

    fn notes(&self) -> &[(); BUNDLE_SIZE] {
        &[(); BUNDLE_SIZE]
    }

    fn began(&mut self, samples: &[SampleId]) {
        self.place = samples.iter().position(|sample| Some(*sample) == self.followed);
    }

    fn traced(&mut self, paths: &Paths, points: &[SurfacePoint]) {
        let Some(index) =
            { paths.rays.rays }.find(|&ray| Some(paths.paths[ray].sample()) == self.place)
        else {
            return;
        };
        let (world, ray) = (&self.scene.world, paths.rays.ray(index));
        let point = points.iter().find(|point| point.hit.ray == index);
        self.close_down_to(paths.generation.into());
        self.open.push(Node {
            kind: match paths.kind {
                None => "eye",
                Some(Bounce::Reflected) => "reflected",
                Some(Bounce::Refracted) => "refracted",
                Some(Bounce::Continued) => "continued",
            },
            origin: world.in_scene(ray.origin).into(),
            direction: ray.direction.into(),
            weight: paths.paths[index].weight.into(),
            tested: world.geometry.accel.cost(&ray),
            hit: point.map(|point| self.surface(point, paths.differentials.get(index))),
            local: Local::default(),
            adds: Color::BLACK,
            total: Color::BLACK,
            children: Vec::new(),
        });
    }

    fn shadowed(&mut self, &Shadows { light, part, paths, points, lighting, lit }: &Shadows) {
        let is_followed =
            |point: &SurfacePoint| Some(paths.paths[point.hit.ray].sample()) == self.place;
        let Some(index) = points
            .iter()
            .position(is_followed)
            .filter(|&index| points[index].parameters.opacity > 0.0)
        else {
            return;
        };
        let (world, point, ray) =
            (&self.scene.world, &points[index], lighting.shadow_rays.ray(index));
        let limit = lighting.shadow_rays.limit[index];
        let walk = lighting
            .shadow_rays
            .rays
            .contains(index)
            .then(|| world.geometry.accel.obstacles(&ray, limit));
        let (blocker, crossed) =
            walk.as_ref().map_or((None, &[][..]), |(_, blocker, crossed)| (*blocker, crossed));
        let light_sample = LightSample {
            light,
            kind: world.lights[light].kind.name(),
            part,
            color: world.lights[light].color,
            to_light: ray.direction.into(),
            distance: limit,
            n_dot_l: point.normal.dot(&ray.direction),
            highlight: world.lighting_model(point.material).highlight(
                point.normal,
                ray.direction,
                point.to_eye,
                point.parameters.shininess,
            ),
            attenuation: lighting.strength[index],
            tested: walk.as_ref().map(|walk| walk.0),
            blocked_by: blocker
                .filter(|_| !lit.contains(index))
                .map(|hit| Blocker { object: self.object(&hit), distance: hit.t }),
            passes_through: crossed.iter().map(|hit| self.object(hit)).collect(),
            arrives: if lit.contains(index) { lighting.color.get(index) } else { Color::BLACK },
        };
        if let Some(surface) = self.open.last_mut().and_then(|node| node.hit.as_mut()) {
            surface.lights.push(light_sample);
        }
    }

    fn added(&mut self, path: &Path, opacity: f32, local: &Local) {
        if let Some(node) = self.open.last_mut().filter(|_| Some(path.sample()) == self.place) {
            let adds = path.weight * opacity * local.sum();
            (node.local, node.adds, node.total) = (*local, adds, adds);
        }
    }
}
