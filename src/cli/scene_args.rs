//! The scene, and the options that change it. Every command that takes a scene shares these.

use super::messages::{Outcome, show, tell};
use super::{threads, values};
use lancer::sampling::FilterKind;
use lancer::{Description, Scene, Tracer, Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SceneArguments {
    /// A .json or .nff scene, or an .obj, .gltf, .glb, .ply, .stl, .3mf, .off, .xyz or .bpt model; any may be .gz
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub scene: PathBuf,
    /// The size of the image in pixels, such as 1920x1080
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u64; 2]>,
    /// Look through this camera of a glTF file, by its name or its number from 0; `check` lists them
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Show this material variant of a glTF file, by its name or its number from 0; `check` lists them
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// Selects another pattern of the same kind
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Set any key of the scene, such as camera.fov=30 or objects.2.radius=0.5; the value is JSON, or else a string
    #[arg(long, value_name = "PATH=VALUE", value_parser = values::setting)]
    set: Vec<(String, Value)>,
    /// Take this frame of an animation, as a still picture
    #[arg(long, value_name = "N")]
    frame: Option<u32>,
    /// Animate the scene: the camera goes once round it in this many frames
    #[arg(long, value_name = "FRAMES")]
    turntable: Option<u32>,
    /// The code that traces the rays: `reference` takes one ray at a time, as a textbook does, and gives the same picture slowly
    #[arg(long, value_name = "KIND", default_value = "fast", ignore_case = true, value_parser = values::tracer())]
    pub tracer: Tracer,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

#[derive(Default, clap::Args)]
pub struct SamplingArguments {
    /// The pattern of the samples in a pixel
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = values::SamplerParser)]
    pub sampler: Option<values::Sampler>,
    /// The number of samples in a pixel
    #[arg(long, value_name = "N", value_parser = values::count::<u64>)]
    pub samples: Option<u64>,
    /// The filter that weighs samples into pixels
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = values::filter())]
    pub filter: Option<FilterKind>,
}

/// Keys of a scene, each with its new value.
pub type Changes = Vec<(String, Value)>;

impl SamplingArguments {
    /// The changes that these options make to a scene. If the kind of sampler or filter changes,
    /// the keys that belong to the old kind are dropped.
    pub fn changes(&self, description: &Description) -> Changes {
        let is_new = |path, usual, kind: &str| {
            !kind.eq_ignore_ascii_case(
                description.get(path).and_then(Value::as_str).unwrap_or(usual),
            )
        };
        let sampler = self
            .sampler
            .as_ref()
            .map(values::Sampler::kind)
            .filter(|kind| is_new("sampler.type", "jittered", kind));
        let filter = self
            .filter
            .as_ref()
            .map(FilterKind::name)
            .filter(|kind| is_new("filter.type", "gaussian", kind));
        let dropped = |path| (path, sampler.and(description.get(path)).map(|_| Value::Null));
        given([
            ("sampler.type", sampler.map(Value::from)),
            dropped("sampler.threshold"),
            dropped("sampler.file"),
            dropped("sampler.randomize"),
            ("sampler.samples", self.samples.map(Value::from)),
            ("filter", filter.map(|kind| json!({"type": kind}))),
        ])
    }
}

fn given<const N: usize>(options: [(&str, Option<Value>); N]) -> Changes {
    options.into_iter().filter_map(|(path, value)| Some((path.to_owned(), value?))).collect()
}

pub fn apply(description: &mut Description, changes: &Changes) -> Result<(), lancer::Error> {
    changes.iter().try_for_each(|(path, value)| description.set(path, value.clone()))
}

impl SceneArguments {
    /// A name in the current folder: that of the scene, with another ending.
    pub fn output_name(&self, ending: &str) -> PathBuf {
        let file = &self.scene;
        let is_packed = file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"));
        let unpacked = if is_packed { file.with_extension("") } else { file.clone() };
        let mut name = unpacked.file_stem().unwrap_or("image".as_ref()).to_owned();
        name.push(ending);
        name.into()
    }

    /// Starts the thread pool, which includes this thread, and reads the scene with the options
    /// applied.
    pub fn description(&self, sampling: &SamplingArguments) -> Outcome<Description> {
        threads::start_with_current(self.threads)?;
        let (description, _) = self.load(sampling)?;
        note_model_view(&description);
        Ok(description)
    }

    /// Reads the scene with the options applied. Also returns those options as arguments, most of
    /// them rewritten as `--set`.
    pub fn load(
        &self,
        sampling: &SamplingArguments,
    ) -> Result<(Description, Vec<String>), lancer::Error> {
        let mut description = Description::load(&self.scene)?;
        let mut words = Vec::new();
        if let Some(name) = &self.camera {
            description.choose_camera(name)?;
            words.push(format!("--camera={name}"));
        }
        if let Some(name) = &self.variant {
            description.choose_variant(name)?;
            words.push(format!("--variant={name}"));
        }
        let own = given([
            ("image.width", self.size.map(|size| size[0].into())),
            ("image.height", self.size.map(|size| size[1].into())),
            ("sampler.seed", self.seed.map(Value::from)),
            ("animation.frames", self.turntable.map(Value::from)),
            ("animation.turntable", self.turntable.map(|_| true.into())),
        ]);
        let points = sampling.sampler.as_ref().and_then(values::Sampler::file);
        let points =
            given([("sampler.file", points.map(|file| as_named_in(&self.scene, file).into()))]);
        let changes = [own, sampling.changes(&description), points, self.set.clone()].concat();
        apply(&mut description, &changes)?;
        for (path, _) in self.set.iter().filter(|(path, _)| is_animated(&description, path)) {
            tell(format!("warning: `{path}` is animated, so its track replaces what --set gives"));
        }
        if let Some(frame) = self.frame {
            description = description.frame(frame)?;
            description.set("animation", Value::Null)?;
        }
        words.extend(changes.iter().map(|(path, value)| format!("--set={path}={value}")));
        words.extend(self.frame.map(|frame| format!("--frame={frame}")));
        Ok((description, words))
    }
}

/// The name by which a scene finds a file that is named on the command line. It is relative to the
/// scene's folder, so that shards and checkpoints still match when both are moved together.
fn as_named_in(scene: &Path, file: &Path) -> String {
    let folder_of = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    let relative = folder_of(scene).zip(folder_of(file)).and_then(|(from, to)| {
        // Folders that share only the root are not moved together.
        let (steps_up, down) = from
            .ancestors()
            .take_while(|common| common.parent().is_some())
            .enumerate()
            .find_map(|(up, common)| Some((up, to.strip_prefix(common).ok()?)))?;
        Some(PathBuf::from_iter(vec![".."; steps_up]).join(down).join(file.file_name()?))
    });
    let name =
        relative.or_else(|| std::path::absolute(file).ok()).unwrap_or_else(|| file.to_owned());
    name.to_string_lossy().into_owned()
}

/// Says so if a model on its own is shown through its own camera or in its own lights.
pub fn note_model_view(description: &Description) {
    let own =
        [("camera", description.uses_model_camera()), ("lights", description.uses_model_lights())];
    let keys = Vec::from_iter(own.into_iter().filter(|(_, is_used)| *is_used).map(|(key, _)| key));
    let options = Vec::from_iter(keys.iter().map(|key| format!("--set {key}=null")));
    if !keys.is_empty() {
        tell(format!(
            "note: using the file's own {}; for lancer's, add {}",
            keys.join(" and "),
            options.join(" ")
        ));
    }
}

/// Whether an animation track sets the value at a path, or a value that contains it.
fn is_animated(description: &Description, path: &str) -> bool {
    let tracks =
        description.get("animation.tracks").and_then(Value::as_array).into_iter().flatten();
    let mut paths = tracks.filter_map(|track| track["path"].as_str());
    paths.any(|animated| format!("{path}.").starts_with(&format!("{animated}.")))
}

/// The description of a single picture: for an animation, its first frame.
pub fn still(description: Description) -> Description {
    // Errors in an animation are reported later, with the scene's other errors, when it is built.
    description.frame(1).unwrap_or(description)
}

/// Builds a scene and shows its warnings.
pub fn build(description: Description, tracer: Tracer) -> Outcome<Scene> {
    let scene = still(description).build()?.with_tracer(tracer);
    scene.warnings().iter().for_each(show);
    Ok(scene)
}
