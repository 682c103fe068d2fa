//! From the reference tracer's log to the tree that an explanation shows.

use super::optics::{Refraction, angle_of_incidence};
use super::tree::{
    Blocker, Blur, FloorReport, LightSample, Lobes, MaterialReport, MediumReport, Node, Object,
    PbrReport, Reading, SolidReport, Source, Surface, Texel,
};
use crate::accel::Hit;
use crate::description::line_finder;
use crate::light::Area;
use crate::limits;
use crate::material::Gloss;
use crate::math::{Color, Line, Ray};
use crate::reference::{LightRecord, Log, RayRecord};
use crate::scene::{Bounce, LightPart, ObjectSource, Scene, SurfacePoint};
use crate::shape::csg::PlacedCsg;
use crate::shape::solid::{Operand, Spans};
use crate::texture::{Channel, Tap};
use std::cell::Cell;
use std::collections::HashMap;
use std::iter::Peekable;
use std::slice::Iter;

type LineFinder<'a> = Box<dyn Fn(&[String]) -> Option<usize> + 'a>;

/// The ray tree in a log, with its objects named as the scene's file has them.
pub(super) fn ray_tree(scene: &Scene, log: &Log) -> Node {
    let line_of = scene.text.clone().map(|text| Box::new(line_finder(text)) as _);
    let geometry = &scene.world.geometry;
    let hits = log.rays.iter().flat_map(|record| geometry.accel.nearest_hits(&record.ray.line).0);
    let hits_by_rank = hits.map(|hit| (geometry.rank(&hit), hit)).collect();
    let builder = TreeBuilder { scene, line_of, hits_by_rank, hit_count: Cell::new(0) };
    builder.node(&log.rays[0], 1, &mut log.rays[1..].iter().peekable())
}

struct TreeBuilder<'a> {
    scene: &'a Scene,
    line_of: Option<LineFinder<'a>>,
    /// A hit on each object that a ray has met. A body knows only its object's rank.
    hits_by_rank: HashMap<u64, Hit<'a>>,
    /// The number of hits that have been numbered so far.
    hit_count: Cell<usize>,
}

impl TreeBuilder<'_> {
    /// The node of one ray. Its descendants are taken from the records that follow it.
    fn node(&self, record: &RayRecord, depth: u32, later: &mut Peekable<Iter<RayRecord>>) -> Node {
        let (world, ray, path) = (&self.scene.world, record.ray.line, record.path());
        let hit = record.point.as_ref().map(|point| self.surface(point, record));
        let mut children = Vec::new();
        while let Some(child) = later.next_if(|next| next.ray.path.generation > path.generation) {
            let is_bounce = child.ray.path.last_bounce != Some(Bounce::Continued);
            children.push(self.node(child, depth + u32::from(is_bounce), later));
        }
        let fog = record.ray.path.weight * record.ray.fog_light(world, record.point.as_ref());
        let adds = path.weight * record.opacity() * record.local.sum() + fog;
        Node {
            kind: match path.last_bounce {
                None => "eye",
                Some(Bounce::Reflected) => "reflected",
                Some(Bounce::Refracted) => "refracted",
                Some(Bounce::Continued) => "continued",
            },
            origin: world.in_scene(ray.origin).into(),
            direction: ray.direction.into(),
            weight: path.weight.into(),
            is_repeated: path.layer > 0,
            is_in_fog: world.fog.is_some(),
            is_cut_off: depth >= world.settings.max_depth
                && record.point.as_ref().is_some_and(bounces),
            transmittance: match record.floor {
                Some(_) => record.ray.transmittance_to_background(world),
                None => record.transmittance,
            },
            medium: self.medium(record),
            tested: world.geometry.accel.nearest_hits(&ray).1,
            solids: self.solids(&ray, record.point.as_ref()),
            hit,
            floor: record.floor.map(|floor| FloorReport {
                position: world.in_scene(floor.point).into(),
                dimming: floor.dimming,
                ambient_light: world.ambient,
                lights: record.lights.iter().map(|light| self.light(None, light)).collect(),
            }),
            blur: self.blur(record),
            local: record.local,
            fog,
            adds,
            total: children.iter().fold(adds, |sum, child| sum + child.total),
            children,
        }
    }

    /// The body that a ray runs through.
    fn medium(&self, record: &RayRecord) -> Option<MediumReport> {
        let interior = &record.ray.interior;
        interior.filling().map(|body| MediumReport {
            object: self.hits_by_rank.get(&body.object).map(|hit| self.object(hit)),
            ior: interior.index() as f32,
            absorption: body.absorption,
        })
    }

    /// The CSGs along a ray that ends at this point, in the order of the file.
    fn solids(&self, ray: &Ray, end: Option<&SurfacePoint>) -> Vec<SolidReport> {
        let geometry = &self.scene.world.geometry;
        let mut met =
            geometry.accel.csgs_along(ray, end.map_or(f32::INFINITY, |point| point.hit.t));
        met.sort_by_key(|(_, _, hit)| geometry.rank(hit));
        let report = |(placed, ray, _): (&PlacedCsg, Ray, _)| {
            self.solid(
                &Operand { source: Some(placed.source), ..placed.csg.as_operand() },
                &placed.line(&ray),
            )
        };
        met.into_iter().filter_map(report).collect()
    }

    /// The intervals of an operand and of its own operands. `None` for one that is not written as
    /// an operand, but is one of the solids of a group.
    fn solid(&self, operand: &Operand, line: &Line) -> Option<SolidReport> {
        let (source, within) = (operand.source?, operand.transform.inverse_line(line));
        let all = operand.solid.as_csg().into_iter().flat_map(|csg| &csg.operands);
        let written = all.filter(|own| own.source.is_some());
        let met = written.clone().filter(|own| !intervals(own, &within).is_empty());
        let operands = Vec::from_iter(met.filter_map(|own| self.solid(own, &within)));
        Some(SolidReport {
            source: self.source(self.scene.world.geometry.source(source)),
            intervals: intervals(operand, line),
            operands_missed: written.count() - operands.len(),
            operands,
        })
    }

    fn source(&self, written: &ObjectSource) -> Source {
        Source {
            kind: written.kind.to_owned(),
            name: written.name.as_deref().map(str::to_owned),
            path: written.path().join("."),
            file: self.scene.file.as_ref().map(|file| file.display().to_string()),
            line: self.line_of.as_ref().and_then(|line_of| line_of(&written.path())),
        }
    }

    fn object(&self, hit: &Hit) -> Object {
        let geometry = &self.scene.world.geometry;
        let [own, instance] = geometry.sources(hit).map(|written| Some(self.source(written?)));
        Object { id: geometry.object_id(hit), source: own.unwrap_or_default(), instance }
    }

    fn surface(&self, point: &SurfacePoint, record: &RayRecord) -> Surface {
        let (world, geometry, material) =
            (&self.scene.world, &self.scene.world.geometry, point.material);
        let context = geometry.texture_context(point, record.ray.differentials.as_ref());
        let relief = [
            ("bump", material.bump.as_ref().map(|bump| &bump.texture)),
            ("normal_map", material.normal_map.as_ref().map(|map| &map.texture)),
            ("clearcoat_normal_map", material.coat_normal_map.as_ref().map(|map| &map.texture)),
        ];
        let maps = material.maps.iter().map(|(parameter, texture)| {
            (serde_json::json!(parameter).as_str().unwrap_or_default().to_owned(), texture)
        });
        let reading = |(parameter, texture): (String, &std::sync::Arc<crate::texture::Texture>)| {
            let mut texels = Vec::new();
            let mut note = |Tap { level, texel, weight, value }| {
                texels.push(Texel { level, at: texel, weight, value: value.into() })
            };
            let value = texture.read(&context.point(texture), &mut note);
            let is_weighted = texture.image().is_some_and(|image| image.weights_by_alpha);
            let coverage: f32 = texels.iter().map(|texel| texel.weight * texel.value[3]).sum();
            if is_weighted && texture.channel != Channel::One(3) && coverage > 0.0 {
                texels.iter_mut().for_each(|texel| texel.weight *= texel.value[3] / coverage);
            }
            Reading { parameter, value, texels }
        };
        let unbumped = geometry
            .smooth_normal(point)
            .map(|normal| normal * normal.dot(&point.face_normal).signum());
        let refracts = point.is_glass() && point.parameters.opacity > 0.0;
        self.hit_count.set(self.hit_count.get() + 1);
        Surface {
            number: self.hit_count.get(),
            object: self.object(&point.hit),
            face: point.hit.face,
            t: point.hit.t,
            position: world.in_scene(point.position).into(),
            entering: point.is_entering,
            coincides_with: self.coinciding(point, &record.ray.line),
            eta: refracts.then_some(point.eta),
            angle_of_incidence: angle_of_incidence(point),
            refraction: refracts
                .then(|| Refraction::at(point, self.medium(record).map(|medium| medium.ior))),
            barycentric: geometry.triangle(&point.hit).map(|_| point.hit.barycentric),
            uv: context.uv_derivatives(0).0.uv.cast().into(),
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
                priority: material.priority,
                values: *point.parameters,
            },
            highlight_share: point
                .highlight_share(world.lighting_model(material), world.fog.is_some()),
            gouraud: point.is_gouraud,
            lobes: record.gloss.and_then(|gloss| lobes(point, gloss)),
            ambient_light: record
                .lights
                .iter()
                .fold(world.ambient, |sum, light| sum + light.received.ambient),
            // No lights are sampled where the surface is cut away.
            lights: match point.parameters.opacity > 0.0 {
                true => record.lights.iter().map(|light| self.light(Some(point), light)).collect(),
                false => Vec::new(),
            },
        }
    }

    /// The other objects whose surfaces coincide with this point, where the ray hits it.
    fn coinciding(&self, point: &SurfacePoint, ray: &Ray) -> Vec<Object> {
        let geometry = &self.scene.world.geometry;
        let (mut hits, _) = geometry.accel.nearest_hits(ray);
        hits.truncate(geometry.coincident_count(ray, &hits));
        hits.retain(|hit| geometry.rank(hit) != geometry.rank(&point.hit));
        hits.sort_by_key(|hit| geometry.rank(hit));
        hits.dedup_by_key(|hit| geometry.rank(hit));
        hits.iter().take(limits::COINCIDENT_SURFACES).map(|hit| self.object(hit)).collect()
    }

    /// A light at a point, or else at the floor.
    fn light(&self, point: Option<&SurfacePoint>, record: &LightRecord) -> LightSample {
        let (world, occluders) = (&self.scene.world, record.occluders.as_ref());
        let (source, to_light) = (record.source, record.illumination.to_light);
        let (kind, term) = match source {
            LightPart::Direct { light, .. } => (world.lights[light].kind.name(), None),
            LightPart::Lamps { .. } => ("environment", Some("lamps")),
            LightPart::Sky { .. } => ("environment", Some("sky")),
            LightPart::Occlusion { .. } => ("ambient", None),
        };
        let area = match source {
            LightPart::Direct { light, .. } => world.lights[light].area(),
            _ => None,
        };
        let parts = area.map(Area::parts);
        let highlight_cosine = |point: &SurfacePoint| {
            world.lighting_model(point.material).cosine(point.normal, to_light, point.to_eye)
        };
        let highlight = |point: &SurfacePoint| {
            let (model, shininess) =
                (world.lighting_model(point.material), point.parameters.shininess);
            let own = model.highlight(point.normal, to_light, point.to_eye, shininess);
            match source {
                LightPart::Direct { .. } => own,
                _ => {
                    record.received.specular.mean()
                        / (record.color * record.visibility).mean().max(f32::MIN_POSITIVE)
                }
            }
        };
        let ((light, part), crossed) = (
            world.numbers_of(source),
            occluders.into_iter().flat_map(|occluders| &occluders.crossed),
        );
        LightSample {
            source,
            light,
            kind,
            shape: area.map(Area::shape_name),
            part,
            parts,
            term,
            color: record.color,
            to_light: to_light.into(),
            distance: record.illumination.distance,
            n_dot_l: point.map_or(to_light.y, |point| point.normal.dot(&to_light)),
            highlight_cosine: point.map_or(0.0, highlight_cosine),
            highlight: point.map_or(0.0, highlight),
            falloff: record.illumination.strength * parts.unwrap_or(1) as f32,
            attenuation: record.illumination.strength,
            tested: occluders.map(|occluders| occluders.cost),
            blocked_by: occluders
                .and_then(|occluders| occluders.blocker)
                .map(|hit| Blocker { object: self.object(&hit), distance: hit.t }),
            passes_through: crossed.map(|hit| self.object(hit)).collect(),
            visibility: record.visibility,
            arrives: record.color * record.visibility,
            glossy: record.received.glossy,
        }
    }

    /// How a ray has been blurred, if it has.
    fn blur(&self, record: &RayRecord) -> Option<Blur> {
        let (world, path) = (&self.scene.world, &record.ray.path);
        let left_out = || {
            (world.background.color(record.ray.line.direction) - record.local.emission)
                .map(|x| x.max(0.0))
        };
        (path.solid_angle > 0.0).then(|| Blur {
            density: 1.0 / path.solid_angle,
            left_to_shadow_rays: if record.point.is_none() { left_out() } else { Color::BLACK },
        })
    }
}

/// A point's lobes, unless they are those of a plain, smooth surface.
fn lobes(point: &SurfacePoint, gloss: Gloss) -> Option<Lobes> {
    let pbr = gloss.kind.is_pbr.then(|| PbrReport {
        base_color: point.parameters.pbr.base_color,
        metallic: point.parameters.pbr.metallic,
        coat_weight: gloss.coat_weight,
        coat_alpha: gloss.coat.alpha,
        sheen: gloss.sheen.in_uniform_light(),
    });
    (pbr.is_some() || point.is_blurring(&gloss)).then_some(Lobes {
        alpha: gloss.base.alpha,
        masked: gloss.base.masked,
        pbr,
    })
}

/// Whether a point has a reflected or a refracted ray to send.
fn bounces(point: &SurfacePoint) -> bool {
    !(point.weight(Bounce::Reflected) + point.weight(Bounce::Refracted)).is_black()
}

/// Where the whole of a line lies inside an operand.
fn intervals(operand: &Operand, line: &Line) -> Vec<[f64; 2]> {
    let mut spans = Spans::new();
    operand.spans(line, [f64::NEG_INFINITY, f64::INFINITY], &mut spans);
    spans.iter().map(|span| [span.enter.t, span.leave.t]).collect()
}
