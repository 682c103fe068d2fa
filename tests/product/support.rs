//! Small scenes, and ways to look at them.

pub use lancer::{Description, Image, Renderer, Rendering, Scene, Tracer, Value, json};
use std::path::{Path, PathBuf};

/// `changes` laid over `base`, key by key at the top level.
pub fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

pub fn build(scene: Value) -> Scene {
    Description::from_json(scene).build().unwrap()
}

pub fn rendering(scene: Value) -> Rendering {
    Renderer::new(&build(scene)).render().unwrap()
}

pub fn render(scene: Value) -> Image {
    rendering(scene).image
}

/// One ray through the centre of each of `size` x `size` pixels, looking down −z from z = 10 at
/// the square from −1 to 1. One light, from the camera, lights each surface by its normal's z.
pub fn head_on(size: u32, scene: Value) -> Value {
    let base = json!({
        "image": {"width": size, "height": size},
        "camera": {"type": "orthographic", "position": [0, 0, 10], "look_at": [0, 0, 0], "height": 2},
        "sampler": {"type": "regular", "samples": 1},
        "filter": {"type": "box"},
        "lights": [{"type": "directional", "direction": [0, 0, -1]}],
    });
    with(base, scene)
}

pub fn rgb(image: &Image, x: u32, y: u32) -> [f32; 3] {
    let [red, green, blue, _] = image.pixel(x, y);
    [red, green, blue]
}

/// The colour of the one ray down the z axis.
pub fn color(scene: Value) -> [f32; 3] {
    rgb(&render(head_on(1, scene)), 0, 0)
}

/// The colour of the ray parallel to it through (x, y).
pub fn color_at(x: f64, y: f64, scene: Value) -> [f32; 3] {
    color(with(
        scene,
        json!({"camera": {"type": "orthographic", "position": [x, y, 10], "look_at": [x, y, 0], "height": 0.01}}),
    ))
}

/// The colour of that ray, on which both tracers must agree.
#[track_caller]
pub fn agreed_color_at(x: f64, y: f64, scene: Value) -> [f32; 3] {
    let camera = json!({"type": "orthographic", "position": [x, y, 10], "look_at": [x, y, 0], "height": 0.01});
    let scene = build(head_on(1, with(scene, json!({"camera": camera}))));
    let [fast, reference] = [Tracer::Fast, Tracer::Reference].map(|tracer| {
        rgb(&Renderer::new(&scene.with_tracer(tracer)).render().unwrap().image, 0, 0)
    });
    assert_near(fast, reference, 1e-4);
    fast
}

/// The mean of this many samples of the ray through (x, y), on which both tracers must agree.
#[track_caller]
pub fn mean_at(x: f64, y: f64, samples: u32, scene: Value) -> [f32; 3] {
    let camera = json!({"type": "orthographic", "position": [x, y, 10], "look_at": [x, y, 0], "height": 1e-3});
    agreed_mean(samples, with(scene, json!({"camera": camera})))
}

/// The same for the one pixel that a scene's own camera sees.
#[track_caller]
pub fn agreed_mean(samples: u32, scene: Value) -> [f32; 3] {
    let sampler = json!({"sampler": {"type": "sobol", "samples": samples}});
    let scene = build(head_on(1, with(scene, sampler)));
    let [fast, reference] = [Tracer::Fast, Tracer::Reference].map(|tracer| {
        rgb(&Renderer::new(&scene.with_tracer(tracer)).render().unwrap().image, 0, 0)
    });
    assert_near(fast, reference, 2e-3 * fast[0].max(1.0));
    fast
}

/// The mean, the standard deviation and the greatest value of an image's red.
pub fn statistics(image: &Image) -> [f32; 3] {
    let (reds, count) = (image.pixels().iter().map(|pixel| pixel[0]), image.pixels().len() as f32);
    let mean = reds.clone().sum::<f32>() / count;
    let variance = reds.clone().map(|red| (red - mean).powi(2)).sum::<f32>() / count;
    [mean, variance.sqrt(), reds.fold(0.0, f32::max)]
}

/// The first three channels of one stage of a scene, row by row.
pub fn stage_of(scene: &Scene, stage: lancer::Stage) -> Vec<[f32; 3]> {
    let image = Renderer::new(scene).stages(&[stage]).render().unwrap().image;
    image.stage(stage).unwrap().iter().map(|value| [value[0], value[1], value[2]]).collect()
}

/// The ray tree of a pixel, as `explain` gives it.
pub fn ray_tree(scene: &Scene, pixel: [u32; 2]) -> Value {
    lancer::Explanation::of(scene, pixel, None).unwrap().to_json()["tree"].take()
}

/// The square from −1 to 1 in the plane z = 0.
pub fn card(material: Value) -> Value {
    json!({"type": "quad", "vertices": [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], "material": material})
}

pub fn glow(color: Value) -> Value {
    json!({"diffuse": 0, "emission": color})
}

/// Three lights from which a white surface that faces roughly +z gets its normal as its colour,
/// by way of [`normal_from`].
pub fn normal_lights() -> Value {
    json!([
        {"type": "directional", "direction": [-0.6, 0, -0.8], "color": [1, 0, 0]},
        {"type": "directional", "direction": [0, -0.6, -0.8], "color": [0, 1, 0]},
        {"type": "directional", "direction": [0, 0, -1], "color": [0, 0, 1]},
    ])
}

pub fn normal_from([red, green, blue]: [f32; 3]) -> [f32; 3] {
    [(red - 0.8 * blue) / 0.6, (green - 0.8 * blue) / 0.6, blue]
}

pub fn unit(vector: [f32; 3]) -> [f32; 3] {
    nalgebra::Vector3::from(vector).normalize().into()
}

#[track_caller]
pub fn assert_near<const N: usize>(found: [f32; N], expected: [f32; N], tolerance: f32) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
        "found {found:?}, expected {expected:?}"
    );
}

#[track_caller]
pub fn assert_grey(found: [f32; 3], expected: f32) {
    assert_near(found, [expected; 3], 1e-4);
}

/// The share of pixels in which some channel differs by more than `tolerance`.
pub fn share_differing(a: &Image, b: &Image, tolerance: f32) -> f32 {
    assert_eq!((a.width(), a.height()), (b.width(), b.height()));
    let is_same =
        |(a, b): &(&[f32; 4], &[f32; 4])| a.iter().zip(*b).all(|(a, b)| (a - b).abs() <= tolerance);
    a.pixels().iter().zip(b.pixels()).filter(|pair| !is_same(pair)).count() as f32
        / a.pixels().len() as f32
}

/// The text of the errors that a scene is refused with.
#[track_caller]
pub fn refusal(description: Result<Description, lancer::Error>) -> String {
    description
        .and_then(|description| description.build())
        .err()
        .expect("the scene should be refused")
        .to_string()
}

pub fn warnings(scene: &Scene) -> String {
    scene.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected all of {parts:?} in:\n{text}");
}

pub fn sampler_names() -> Vec<String> {
    lancer::sampling::SamplerKind::built_in().iter().map(|kind| kind.name().to_owned()).collect()
}

pub fn filter_names() -> Vec<String> {
    lancer::sampling::FilterKind::built_in().iter().map(|kind| kind.name().to_owned()).collect()
}

/// A bundled scene at a small size.
pub fn bundled(name: &str, [width, height]: [u32; 2]) -> Description {
    let mut description = Description::load(project(&format!("scenes/{name}.json"))).unwrap();
    description.set("image.width", width).unwrap();
    description.set("image.height", height).unwrap();
    description
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files with this extension in a folder and in all folders below it.
pub fn files_ending(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| match path.is_dir() {
        true => files_ending(&path, extension),
        false => {
            Vec::from_iter(path.extension().is_some_and(|own| own == extension).then_some(path))
        }
    };
    entries.flat_map(within).collect()
}

/// A folder that is removed when the test ends.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// An 8-bit image, from its columns and rows, counted from the top left.
    pub fn image(
        &self,
        name: &str,
        [width, height]: [u32; 2],
        texel: impl Fn(u32, u32) -> [u8; 3],
    ) -> PathBuf {
        let path = self.write(name, "");
        image::RgbImage::from_fn(width, height, |x, y| texel(x, y).into()).save(&path).unwrap();
        path
    }

    /// Runs the command in this folder. The arguments are separated by spaces.
    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments))
    }

    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lancer"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = std::fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(mut command: std::process::Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn done(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn refused(self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.err);
        assert_says(&self.err, parts);
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// The root mean squared difference of two images' colours.
pub fn rmse(a: &Image, b: &Image) -> f32 {
    let squares =
        a.pixels().iter().zip(b.pixels()).flat_map(|(a, b)| (0..3).map(|k| (a[k] - b[k]).powi(2)));
    (squares.sum::<f32>() / (3 * a.pixels().len()) as f32).sqrt()
}

/// The entries of a JSON array, or none if it is something else.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
