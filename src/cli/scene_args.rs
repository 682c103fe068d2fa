//! The scene, and the options that change it. Every command that takes a scene shares these.

use super::messages::{Outcome, show};
use lancer::{Description, Scene, Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SceneArguments {
    /// A .json or .nff scene, or an .obj, .gltf, .glb, .ply or .stl model
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub scene: PathBuf,
    /// The size of the image in pixels, such as 1920x1080
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u64; 2]>,
    /// The pattern of the samples in a pixel
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = lancer::sampler_names())]
    sampler: Option<String>,
    /// The number of samples in a pixel
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// The filter that weighs samples into pixels
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = lancer::filter_names())]
    filter: Option<String>,
    /// Selects another pattern of the same kind
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Set any key of the scene, such as camera.fov=30 or objects.2.radius=0.5; the value is JSON, or else a string
    #[arg(long, value_name = "PATH=VALUE", value_parser = parse_setting)]
    set: Vec<(String, Value)>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl SceneArguments {
    /// Starts the threads, and reads the scene with the options applied.
    pub fn description(&self) -> Outcome<Description> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.use_current_thread()
            .build_global()
            .map_err(|cause| format!("cannot start the threads: {cause}"))?;

        let mut description = Description::load(&self.scene)?;
        // The radius of one kind of filter is no radius for another.
        let own_filter =
            description.get("filter.type").and_then(Value::as_str).unwrap_or("gaussian");
        let filter = self.filter.as_ref().filter(|kind| !kind.eq_ignore_ascii_case(own_filter));
        let options = [
            ("image.width", self.size.map(|size| size[0].into())),
            ("image.height", self.size.map(|size| size[1].into())),
            ("sampler.type", self.sampler.clone().map(Value::from)),
            ("sampler.samples", self.samples.map(Value::from)),
            ("sampler.seed", self.seed.map(Value::from)),
            ("filter", filter.map(|kind| json!({"type": kind}))),
        ];
        let options = options.into_iter().filter_map(|(path, value)| Some((path, value?)));
        for (path, value) in
            options.chain(self.set.iter().map(|(path, value)| (path.as_str(), value.clone())))
        {
            description.set(path, value)?;
        }
        Ok(description)
    }
}

/// Builds a scene and shows its warnings.
pub fn build(description: &Description) -> Outcome<Scene> {
    let scene = description.build()?;
    scene.warnings().iter().for_each(show);
    Ok(scene)
}

fn parse_size(text: &str) -> Result<[u64; 2], &'static str> {
    let side = |side: &str| side.trim().parse().ok().filter(|&side| side > 0);
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("write the width and the height with an x between them, such as 800x600")
}

fn parse_setting(text: &str) -> Result<(String, Value), String> {
    let (path, value) = text
        .split_once('=')
        .filter(|(path, _)| !path.is_empty())
        .ok_or("write a path, = and a value, such as camera.fov=30")?;
    let value = match serde_json::from_str(value) {
        Err(cause) if value.starts_with(['[', '{']) => {
            return Err(format!("the value is not valid JSON: {cause}"));
        }
        parsed => parsed.unwrap_or_else(|_| {
            value
                .trim()
                .parse()
                .ok()
                .and_then(serde_json::Number::from_f64)
                .map_or_else(|| value.into(), Value::from)
        }),
    };
    Ok((path.trim().to_owned(), value))
}
