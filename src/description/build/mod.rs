//! From the scene file's types to a [`Scene`]. Whatever the schema cannot say is checked here.
//!
//! A step that fails reports why and returns `None`; its caller goes on with the rest.

mod background;
mod camera;
mod checks;
mod csg;
mod curves;
mod displacement;
mod lights;
mod lists;
mod material;
mod mesh;
mod model_alone;
mod object;
mod operands;
mod points;
mod polygons;
mod settings;
mod shape;
mod texture;
mod transform;

use super::animation::Timeline;
use super::document::Document;
use super::format::{self, SceneFile, Triple};
use super::reader::{Part, Unread};
use super::report::{JsonPath, Report};
use crate::accel::InstructionSet;
use crate::error::{Diagnostic, shortened, suggest};
use crate::import::{Assets, Prepared};
use crate::light::{AmbientOcclusion, Environment};
use crate::limits;
use crate::math::{Bounds, Color, Point64, Vector64, direction_of_64, srgb_to_linear};
use crate::scene::cache::Cache;
use crate::scene::{
    BuiltTree, GroupId, MaterialId, Scene, SceneGraph, Subject, Summary, Surroundings, World,
};
use crate::shape::Shape;
use crate::texture::Texture;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

/// What the last build of a description has made. The next build reuses whatever has not changed.
#[derive(Clone, Default)]
pub(super) struct BuildCache {
    shapes: Cache<Arc<dyn Shape>>,
    meshes: Cache<Arc<Prepared>>,
    shells: Cache<operands::Joined>,
    trees: Cache<BuiltTree>,
}

struct Builder<'a> {
    document: &'a Document,
    /// The top level of the document, as validated JSON and in the format's types.
    top: &'a Part,
    file: &'a SceneFile,
    /// Whether the scene is that of a model on its own, which has other defaults.
    is_model_alone: bool,
    cache: &'a mut BuildCache,
    /// The folder that file names are relative to.
    folder: &'a Path,
    assets: &'a mut Assets,
    report: &'a mut Report,
    graph: SceneGraph,
    /// The scene's named entries that have been built so far; `None` for one that failed.
    textures: HashMap<(&'a str, texture::Usage), Option<Arc<Texture>>>,
    materials: HashMap<&'a str, MaterialId>,
    /// The built definitions. One is built separately for each displacing material that it
    /// inherits.
    definitions: HashMap<(&'a str, Option<MaterialId>), Option<GroupId>>,
    models: HashMap<String, Option<GroupId>>,
    /// The entries that something has referred to, by table and name.
    used: HashSet<(&'static str, &'a str)>,
    /// The definitions that are being built, outermost first, and how deep the groups are nested.
    open_definitions: Vec<&'a str>,
    nesting: usize,
    /// The triangles that displacement has made, and the faces of all operands of CSGs.
    tessellated: f64,
    operand_faces: usize,
}

pub(super) fn build(
    (document, timeline): (&Document, &Timeline),
    (folder, is_model_alone): (&Path, bool),
    (assets, cache): (&mut Assets, &mut BuildCache),
    report: &mut Report,
) -> Option<Scene> {
    let top = &document.read_scene(report)?;
    let file = &top.typed(&JsonPath::ROOT, report)?;
    let mut graph = SceneGraph::default();
    graph.is_animated = timeline.changes_objects();
    let builder = Builder {
        document,
        top,
        file,
        is_model_alone,
        cache,
        folder,
        assets,
        report,
        graph,
        textures: HashMap::new(),
        materials: HashMap::new(),
        definitions: HashMap::new(),
        models: HashMap::new(),
        used: HashSet::new(),
        open_definitions: Vec::new(),
        nesting: 0,
        tessellated: 0.0,
        operand_faces: 0,
    };
    builder.scene()
}

impl<'a> Builder<'a> {
    fn scene(mut self) -> Option<Scene> {
        let (file, objects) = (self.file, JsonPath::ROOT.key("objects"));
        let root = self.group(Unread::find(&self.top.unread, "objects")?, &objects);
        let boxes = if self.is_within_instance_limit(root, &objects) {
            self.graph.boxes(root)
        } else {
            Vec::new()
        };
        let bounds = boxes.iter().copied().reduce(Bounds::union);
        let faces = || if boxes.is_empty() { Vec::new() } else { self.graph.sample_faces(root) };
        let subject = self.is_model_alone.then(|| Subject::among(faces())).flatten();
        let center =
            subject.as_ref().map_or_else(|| self.center(&boxes), |own| own.bounds.center());
        let floor = self.floor(center, || match &subject {
            Some(subject) => Some(subject.bounds.min.y),
            None => faces().iter().map(|face| face.bounds.min.y).reduce(f64::min),
        });
        let view = self.view(&boxes, subject.as_ref(), center);
        let usual_occlusion_distance =
            AmbientOcclusion::usual_distance(subject.map(|own| own.bounds).or(bounds));
        let lights = self.lights(view.as_ref(), center, usual_occlusion_distance);
        let (background, fog, settings) =
            (self.background_and_backdrop(), self.fog(), self.settings());
        let instruction_set = InstructionSet::chosen().map_err(|wrong| {
            self.report.add(
                &JsonPath::ROOT,
                Diagnostic::error(wrong).in_file(Path::new("the environment")),
            )
        });
        drop(boxes);
        self.choose_default_material();
        let used_materials = self.graph.materials.len();
        self.check_unused_entries();
        self.graph.materials.truncate(used_materials);
        if self.report.errors > 0 {
            return None;
        }

        let started = Instant::now();
        let has_emitter = self
            .graph
            .materials
            .iter()
            .any(|material| material.is_unlit || !material.base.emission.is_black());
        let assembled = std::mem::take(&mut self.graph).assemble(
            root,
            center,
            instruction_set.ok()?,
            &mut self.cache.trees,
        );
        self.cache.shapes.evict_unused();
        self.cache.meshes.evict_unused();
        self.cache.shells.evict_unused();
        self.cache.trees.evict_unused();
        let (view, (background, backdrop)) = (view?, background?);
        let environment = |(color, samples)| {
            Arc::new(Environment::new(&background, color, samples, floor.is_some()))
        };
        let mut world = World {
            surroundings: Arc::new(Surroundings::of(
                &assembled.geometry,
                &view.camera,
                &lights.direct,
            )),
            geometry: Arc::new(assembled.geometry),
            camera: view.camera,
            center,
            ambient: lights.ambient,
            occlusions: lights.occlusions.into(),
            usual_occlusion_distance,
            lights: lights.direct.into(),
            environment: lights.environment.map(environment),
            background: Arc::new(background),
            backdrop: backdrop.map(Arc::new),
            floor,
            fog,
            settings: settings?,
        };
        world.settings.sampler.has_lens = world.camera.has_lens();
        self.light_interior(&mut world, &view);
        let summary = Summary {
            width: file.image.width,
            height: file.image.height,
            sampler: file.sampler.kind.clone(),
            samples: world.settings.sampler.count(),
            filter: file.filter.kind.clone(),
            objects: world.geometry.object_count,
            triangles: world.geometry.triangle_count,
            lights: world.lights.len() + usize::from(world.environment.is_some()),
            bounds: bounds.map(|bounds| [bounds.min.into(), bounds.max.into()]),
            camera: view.keys,
            files: self.assets.files.keys().cloned().collect(),
            load_seconds: 0.0,
            build_seconds: started.elapsed().as_secs_f64(),
        };

        if assembled.skipped_faces > 0 {
            let skipped = format!(
                "{} of the faces have no area, or a corner that is not a finite number",
                assembled.skipped_faces
            );
            self.report
                .add(&JsonPath::ROOT, Diagnostic::warning(skipped).hint("they are left out"));
        }
        self.check_picture(&world, bounds, has_emitter);
        Some(Scene { world, summary, warnings: Vec::new(), file: None, text: None })
    }

    /// The point that becomes the origin: the median of the objects' centres, which a huge floor
    /// or a distant moon does not drag away from the rest.
    fn center(&self, boxes: &[Bounds<f64>]) -> Point64 {
        if boxes.is_empty() {
            return self.file.camera.position.unwrap_or_default().into();
        }
        let median = |axis: usize| {
            let mut values: Vec<_> =
                boxes.iter().map(|bounds| (bounds.center()[axis], bounds.size().amax())).collect();
            values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            // Of the two middle values, take the smaller object's, because it needs the precision
            // more.
            let (low, high) = (values[(values.len() - 1) / 2], values[values.len() / 2]);
            if low.1 <= high.1 { low.0 } else { high.0 }
        };
        Point64::new(median(0), median(1), median(2))
    }

    fn is_within_instance_limit(&mut self, root: GroupId, place: &JsonPath) -> bool {
        let count = self.graph.expansion(root) - 1;
        if count > limits::INSTANCES {
            let many = Diagnostic::error(format!(
                "the scene comes to {count} instances, and the limit is {}",
                limits::INSTANCES
            ));
            self.report.add_at_key(place, many.hint("instances within instances multiply"));
        }
        count <= limits::INSTANCES
    }

    /// Warns of each named entry that nothing uses, and builds it all the same to find its errors.
    fn check_unused_entries(&mut self) {
        let had_errors = self.report.errors > 0;
        for table in ["definitions", "materials", "textures"] {
            let noun = table.trim_end_matches('s');
            for name in self.names(table) {
                if self.used.contains(&(table, name)) {
                    continue;
                }
                let table_place = JsonPath::ROOT.key(table);
                let place = table_place.key(name);
                match table {
                    "definitions" => drop(self.definition(name, None, &place)),
                    "materials" => drop(self.named_material(name, &place)),
                    _ => drop(self.named_texture(name, texture::Usage::Color, &place)),
                }
                // After an error, the object that used this entry may have been removed, so do not
                // warn.
                if !had_errors {
                    self.report.add_at_key(
                        &place,
                        Diagnostic::warning(format!(
                            "the {noun} `{}` is not used",
                            shortened(name)
                        )),
                    );
                }
            }
        }
    }

    /// Whether the scene gives a value at this place, and does not leave it to the default.
    fn is_written(&self, place: &JsonPath) -> bool {
        self.document
            .find(&place.to_path())
            .is_some_and(|node| !self.document.value(&node).is_null())
    }

    /// The names in one of the scene's tables.
    fn names(&self, table: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        Unread::find(&self.top.unread, table).into_iter().flat_map(|table| table.branch.names())
    }

    /// Looks up a name in one of the scene's tables, and marks the entry as used.
    fn entry(&mut self, table: &'static str, name: &str, place: &JsonPath) -> Option<&'a str> {
        let keys =
            Unread::find(&self.top.unread, table).and_then(|table| table.branch.keys.as_ref());
        let Some((name, _)) = keys.and_then(|keys| keys.get_key_value(name)) else {
            let hint = (self.report.hint(|| suggest(name, self.names(table))))
                .unwrap_or_else(|| format!("add it to `{table}`"));
            let hint = match table {
                "textures" if name.contains('.') => {
                    r#"a file is given as {"type": "image", "file": NAME}"#.to_owned()
                }
                "textures" if !hint.starts_with("did you") => {
                    hint + r##"; a colour is "#rrggbb", [r, g, b] or one number"##
                }
                _ => hint,
            };
            return self.fail(
                place,
                format!("there is no {} `{}`", table.trim_end_matches('s'), shortened(name)),
                &hint,
            );
        };
        self.used.insert((table, name));
        Some(name)
    }

    /// Reads an entry of one of the scene's tables. `place` is the entry's own.
    fn read_entry(&mut self, table: &str, name: &str, place: &JsonPath) -> Option<Part> {
        let Unread { branch, rule, .. } = Unread::find(&self.top.unread, table)?;
        self.document.read(&branch.entries[branch.index_of(name)?], rule, place, self.report)
    }

    /// Reports an error and returns `None`. An empty `hint` is left out.
    fn fail<T>(&mut self, place: &JsonPath, message: impl Into<String>, hint: &str) -> Option<T> {
        self.report.add(
            place,
            Diagnostic::error(message).with_hint((!hint.is_empty()).then(|| hint.to_owned())),
        );
        None
    }

    fn checked<T>(&mut self, result: Result<T, Diagnostic>, place: &JsonPath) -> Option<T> {
        result.map_err(|wrong| self.report.add(place, wrong)).ok()
    }

    fn direction(&mut self, vector: Triple, place: &JsonPath) -> Option<Vector64> {
        direction_of_64(vector.into()).or_else(|| {
            self.fail(place, format!("{} has length 0, and so no direction", place.to_name()), "")
        })
    }

    fn color(&mut self, color: &format::Color, place: &JsonPath) -> Option<Color> {
        match color {
            format::Color::Grey(value) => Some(Color::grey(value.0 as f32)),
            format::Color::Rgb(values) => Some(values.map(|value| value.0 as f32).into()),
            format::Color::Hex(text) => hex_color(text).or_else(|| {
                self.fail(
                    place,
                    format!("`{}` is not a colour", shortened(text)),
                    r##"write "#rrggbb", [r, g, b] or one number"##,
                )
            }),
        }
    }

    /// Converts a list of colours. It reports every invalid one, not just the first.
    fn colors(&mut self, colors: &[format::Color], place: &JsonPath) -> Option<Vec<Color>> {
        let each: Vec<_> = colors
            .iter()
            .enumerate()
            .map(|(index, color)| self.color(color, &place.index(index)))
            .collect();
        each.into_iter().collect()
    }
}

/// Parses an sRGB colour written as `#rrggbb`, or `#rgb` for short.
pub(super) fn hex_color(text: &str) -> Option<Color> {
    let digits: Vec<u32> =
        text.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let codes = match digits[..] {
        [r, g, b] => [r * 17, g * 17, b * 17],
        [r1, r0, g1, g0, b1, b0] => [r1 * 16 + r0, g1 * 16 + g0, b1 * 16 + b0],
        _ => return None,
    };
    Some(codes.map(|code| srgb_to_linear(code as f32 / 255.0)).into())
}
