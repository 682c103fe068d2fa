//! Warnings about scenes that are valid, but will not show what their author expects.

use super::Builder;
use crate::accel::{BUNDLE_SIZE, Bundle, Hit, Hits, Intersector};
use crate::description::format::LightKind;
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::light::{Environment, Kind, Light};
use crate::math::{Bounds, Direction, Ray, direction_of_64, narrow};
use crate::scene::{ObjectSource, SurfacePoint, World, shadow_limit};

/// A face whose normal has at least this cosine with `up` can be a floor.
const LEVEL: f32 = 0.9;
/// Beyond this distance, its square comes near the largest `f32`.
const LARGEST_DISTANCE: f32 = 1e18;

impl Builder<'_> {
    /// `bounds` is the box around all objects but planes.
    pub(super) fn check_picture(
        &mut self,
        world: &World,
        bounds: Option<Bounds<f64>>,
        has_emitter: bool,
    ) {
        let (camera, lights) = (JsonPath::ROOT.key("camera"), JsonPath::ROOT.key("lights"));
        if world.geometry.object_count == 0 {
            let empty = "the scene has no objects, so only the background will show";
            return self.report.add(&JsonPath::ROOT.key("objects"), Diagnostic::warning(empty));
        }
        let has_ambient =
            !world.ambient.is_black() || world.occlusions.iter().any(|own| !own.color.is_black());
        if let Some(Environment { lamps: None, mean_sky, .. }) = world.environment.as_deref()
            && mean_sky.is_black()
        {
            let dark = Diagnostic::warning(
                "the background is black, so the `environment` light gives none",
            );
            self.report
                .add(&lights, dark.hint(r#"add a `background`, such as {"type": "studio"}"#));
        } else if world.lights.is_empty()
            && world.environment.is_none()
            && !has_ambient
            && !has_emitter
        {
            let dark = Diagnostic::warning("the scene has no light, so its objects will be black");
            self.report
                .add(&lights, dark.hint("add one, or leave out `lights` for the default rig"));
        }
        self.check_floor(world);
        self.check_distance(world);
        // A model's default view has it in sight, even if it is too thin for the test to find.
        let is_framed = self.is_model_alone && !self.is_written(&camera);
        if !is_framed && !sees_anything(world) {
            let hint = bounds.map(|bounds| {
                format!("the middle of the objects is at {:.4?}", <[f64; 3]>::from(bounds.center()))
            });
            let blind = Diagnostic::warning("nothing seems to be in view");
            return self.report.add_at_key(&camera, blind.with_hint(hint));
        }

        // The default rig follows the camera, and so says nothing of where the camera should be.
        let own_lights = if self.file.lights.is_some() { &world.lights[..] } else { &[] };
        let up = direction_of_64(self.file.camera.up.into()).map_or_else(Direction::y, narrow);
        let view = ViewSample::of(world);
        if let Some(warning) =
            view.camera_inside(own_lights).or_else(|| view.camera_under_floor(up, bounds))
        {
            self.report.add(&camera.key("position"), warning);
        } else if let ([only], None) = (own_lights, &world.environment)
            && let Some(warning) = view.hidden_light(only, up)
        {
            let mut listed = self.file.lights.iter().flatten();
            let index = listed.position(|light| !matches!(light.kind, LightKind::Ambient { .. }));
            let key =
                if matches!(only.kind, Kind::Directional(_)) { "direction" } else { "position" };
            self.report.add(&lights.index(index.unwrap_or(0)).key(key), warning);
        }
    }

    fn check_floor(&mut self, world: &World) {
        if world.fog.is_some() && world.floor.is_some() && !world.settings.is_transparent {
            let hidden =
                Diagnostic::warning("fog hides the background, and so the floor's shadows on it");
            let hint = "use a `plane` for a floor, or a transparent image";
            self.report.add_at_key(&JsonPath::ROOT.key("fog"), hidden.hint(hint));
        }
    }

    /// A camera that frames vast objects stands too far from them.
    fn check_distance(&mut self, world: &World) {
        if world.camera.pose.position.coords.amax() > LARGEST_DISTANCE {
            let vast = Diagnostic::warning("the objects are too large to trace correctly");
            let hint = "make them smaller than 1e17 units; `fit` does that for a model";
            self.report.add_at_key(&JsonPath::ROOT.key("objects"), vast.hint(hint));
        }
    }
}

/// What a few eye rays, spread over the picture, meet first.
struct ViewSample<'a> {
    world: &'a World,
    points: Vec<SurfacePoint<'a>>,
}

impl<'a> ViewSample<'a> {
    fn of(world: &'a World) -> Self {
        Self { world, points: points_in_view(world, 9) }
    }

    /// A camera in a closed body may be meant, as in a room. It is taken for a mistake if the
    /// scene's lights do not get in, or if there are none and nothing else is in there to see.
    fn camera_inside(&self, lights: &[Light]) -> Option<Diagnostic> {
        let geometry = &self.world.geometry;
        let wall = geometry.opaque_body_around(self.world.camera.pose.position)?;
        let is_wall = |point: &SurfacePoint| geometry.rank(&point.hit) == geometry.rank(&wall);
        let is_plane = |point: &SurfacePoint| geometry.parts[point.hit.part].is_unbounded;
        let is_mistake = match lights {
            [] => self.points.iter().all(|point| is_wall(point) || is_plane(point)),
            _ => lights.iter().all(|light| self.lit_points(light) == 0),
        };
        let glows = self.points.iter().any(|point| !point.parameters.emission.is_black());
        (is_mistake && !glows).then(|| {
            Diagnostic::warning(format!(
                "the camera is inside {}, which is opaque",
                self.name(&wall)
            ))
            .hint("move the camera out; or, if that is a room, put a light in it")
        })
    }

    /// The camera is under the floor if it sees mostly the underside of one level surface, with the
    /// other objects above that and nothing below itself.
    fn camera_under_floor(&self, up: Direction, bounds: Option<Bounds<f64>>) -> Option<Diagnostic> {
        let (world, geometry) = (self.world, &self.world.geometry);
        let is_underside = |point: &&SurfacePoint| {
            point.material.is_opaque() && point.face_normal.dot(&up) < -LEVEL
        };
        let undersides = Vec::from_iter(self.points.iter().filter(is_underside));
        let floor = undersides.first().filter(|_| 2 * undersides.len() > self.points.len())?;
        let to_objects = narrow(bounds?.center() - world.in_scene(floor.position));
        let down = Ray { origin: world.camera.pose.position, direction: -up };
        let is_under = geometry.object_count > 1
            && to_objects.dot(&floor.face_normal) <= floor.ray_offset
            && geometry.accel.all_hits(&down, f32::INFINITY).is_empty();
        is_under.then(|| {
            Diagnostic::warning(format!("the camera is under the floor, {}", self.name(&floor.hit)))
                .hint("raise the camera; the floor hides what stands on it")
        })
    }

    /// The warning for a light that reaches next to nothing in view, because it is shut in or
    /// under the floor.
    fn hidden_light(&self, light: &Light, up: Direction) -> Option<Diagnostic> {
        if 10 * self.lit_points(light) > self.points.len() {
            return None;
        }
        let geometry = &self.world.geometry;
        let body_around = |point| geometry.opaque_body_around(point);
        let around_camera =
            body_around(self.world.camera.pose.position).map(|wall| geometry.rank(&wall));
        let walls: Option<Vec<Hit>> = light.extreme_points().into_iter().map(body_around).collect();
        let shuts_in =
            |wall: &&Hit| geometry.casts_shadow(wall) && Some(geometry.rank(wall)) != around_camera;
        if let Some(wall) = walls.iter().flatten().find(shuts_in) {
            let shut_in = format!("the only light is inside {}, which is opaque", self.name(wall));
            return Some(
                Diagnostic::warning(shut_in)
                    .hint(r#"move the light out, or give that object "casts_shadow": false"#),
            );
        }
        // A camera that looks straight down has some other `up`, but its floor is still level with y.
        let floor = [up, Direction::y()].into_iter().find_map(|up| {
            self.points.iter().find_map(|point| self.floor_before(light, point, up))
        })?;
        let (place, hint) = match light.kind {
            Kind::Directional(_) => (
                "shines from",
                "`direction` is the way that the light travels, so it should point down",
            ),
            _ => ("is", "raise the light; the floor keeps it from what stands there"),
        };
        Some(
            Diagnostic::warning(format!(
                "the only light {place} under the floor, {}",
                self.name(&floor)
            ))
            .hint(hint),
        )
    }

    /// The level, opaque surface that keeps a light below it from a point on it or above it.
    fn floor_before(
        &self,
        light: &Light,
        point: &SurfacePoint<'a>,
        up: Direction,
    ) -> Option<Hit<'a>> {
        let (ray, blocker) = self.shadow(light, point);
        let floor = self.world.geometry.begin_point(blocker?, &ray);
        (ray.direction.dot(&up) < 0.0 && floor.face_normal.dot(&up).abs() > LEVEL)
            .then_some(floor.hit)
    }

    /// The number of points that nothing opaque hides from a light.
    fn lit_points(&self, light: &Light) -> usize {
        self.points.iter().filter(|point| self.shadow(light, point).1.is_none()).count()
    }

    /// The shadow ray from a point to a light, and what blocks it.
    fn shadow(&self, light: &Light, point: &SurfacePoint) -> (Ray, Option<Hit<'a>>) {
        let incoming = light.illuminate(point.position, 0, [0.5; 2]);
        let ray = self.world.geometry.shadow_ray(point, incoming.to_light);
        let limit = shadow_limit(incoming.distance, point.ray_offset);
        (ray, self.world.geometry.accel.occluders(&ray, limit).blocker)
    }

    /// Such as "the sphere `objects.2`".
    fn name(&self, hit: &Hit) -> String {
        let [own, instance] = self.world.geometry.sources(hit);
        instance.or(own).map_or("an object".to_owned(), ObjectSource::title)
    }
}

/// What the eye rays of a grid of `side` x `side` cells meet first.
pub(super) fn points_in_view(world: &World, side: usize) -> Vec<SurfacePoint<'_>> {
    let first_point = |index: usize| {
        let ray = grid_ray(world, [index % side, index / side], side);
        let (hits, _) = world.geometry.accel.nearest_hits(&ray);
        let interface = || world.geometry.interface(&ray, &hits, None, &Default::default(), 0);
        (!hits.is_empty()).then(|| interface().point)
    };
    (0..side * side).filter_map(first_point).collect()
}

/// The eye ray through the middle of a cell, if the picture is divided into `side` x `side` cells.
fn grid_ray(world: &World, cell: [usize; 2], side: usize) -> Ray {
    let aspect = world.settings.width as f32 / world.settings.height as f32;
    let [x, y] = cell.map(|step| (step as f32 + 0.5) / side as f32 - 0.5);
    world.camera.ray([x * aspect, y], [0.0; 2])
}

/// Whether any of a grid of eye rays meets an object.
fn sees_anything(world: &World) -> bool {
    const SIDE: usize = 192;
    let (mut intersector, mut rays) = (Intersector::new(&world.geometry.accel), Bundle::default());
    let mut hits = Hits::default();
    // The middle rows come first, since most pictures have something there.
    (0..SIDE * SIDE / BUNDLE_SIZE).any(|run| {
        rays.clear();
        for index in BUNDLE_SIZE * run..BUNDLE_SIZE * (run + 1) {
            rays.push(
                grid_ray(world, [index % SIDE, (index / SIDE + SIDE / 2) % SIDE], SIDE),
                f32::INFINITY,
            );
        }
        intersector.intersect(&rays, &mut hits);
        !hits.rays.is_empty()
    })
}
