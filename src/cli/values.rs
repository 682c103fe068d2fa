//! Reading the values of options.

use super::messages::Outcome;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lancer::job::Shard;
use lancer::lab::Integrand;
use lancer::sampling::{FilterKind, Randomization, SamplerKind};
use lancer::{Crop, Destination, Stage, Tracer, Value};
use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// A parser that accepts one of `names`, and converts it with `named`.
fn one_of<T: Clone + Send + Sync + 'static>(
    names: Vec<String>,
    named: fn(&str) -> Option<T>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(move |name| named(&name).ok_or("it is unknown"))
}

/// A sampler as the command line names it. A file is not read yet.
#[derive(Clone)]
pub enum Sampler {
    BuiltIn(SamplerKind),
    File(PathBuf),
}

impl Sampler {
    /// The sampler's `type` in a scene.
    pub fn kind(&self) -> &str {
        match self {
            Self::BuiltIn(kind) => kind.name(),
            Self::File(_) => "file",
        }
    }

    pub fn file(&self) -> Option<&PathBuf> {
        match self {
            Self::BuiltIn(_) => None,
            Self::File(file) => Some(file),
        }
    }

    pub fn load(&self, randomization: Option<Randomization>) -> Result<SamplerKind, lancer::Error> {
        match self {
            Self::BuiltIn(kind) => Ok(kind.clone()),
            Self::File(file) => SamplerKind::from_file(file, randomization),
        }
    }
}

/// Accepts a built-in sampler's name, or `file:` and a path.
#[derive(Clone)]
pub struct SamplerParser;

impl SamplerParser {
    fn names() -> Vec<String> {
        let built_in = SamplerKind::built_in().into_iter().map(|kind| kind.name().to_owned());
        built_in.chain(["file:PATH".to_owned()]).collect()
    }
}

impl TypedValueParser for SamplerParser {
    type Value = Sampler;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Sampler, clap::Error> {
        match value.to_str().and_then(file_of_points) {
            Some(file) => Ok(Sampler::File(file)),
            None if Path::new(value).extension().is_some() => Err(command.clone().error(
                clap::error::ErrorKind::InvalidValue,
                format!(
                    "there is no sampler `{0}`; for your own points, write file:{0}",
                    value.display()
                ),
            )),
            None => one_of(Self::names(), SamplerKind::named)
                .parse_ref(command, argument, value)
                .map(Sampler::BuiltIn),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Self::names().into_iter().map(PossibleValue::new)))
    }
}

/// The path in `file:PATH`.
pub fn file_of_points(text: &str) -> Option<PathBuf> {
    let (kind, path) = text.split_once(':')?;
    (kind.eq_ignore_ascii_case("file") && !path.is_empty()).then(|| path.into())
}

pub fn randomization() -> impl TypedValueParser<Value = Randomization> {
    one_of(["none", "shift", "owen"].map(str::to_owned).into(), |name| {
        serde_json::from_value(name.to_lowercase().into()).ok()
    })
}

pub fn filter() -> impl TypedValueParser<Value = FilterKind> {
    one_of(
        FilterKind::built_in().iter().map(|kind| kind.name().to_owned()).collect(),
        FilterKind::named,
    )
}

pub fn tracer() -> impl TypedValueParser<Value = Tracer> {
    let is_fast = |name: &str| name.eq_ignore_ascii_case("fast");
    PossibleValuesParser::new(["fast", "reference"])
        .map(move |name| if is_fast(&name) { Tracer::Fast } else { Tracer::Reference })
}

pub fn stages() -> impl TypedValueParser<Value = Vec<Stage>> {
    let names =
        Stage::all().iter().map(|stage| stage.name()).chain(["all"]).map(str::to_owned).collect();
    one_of(names, |name| {
        Some(Stage::named(name).map_or_else(|| Stage::all().to_vec(), |stage| vec![stage]))
    })
}

pub fn integrands() -> impl TypedValueParser<Value = Vec<Integrand>> {
    let names =
        Integrand::all().iter().map(|each| each.name()).chain(["all"]).map(str::to_owned).collect();
    one_of(names, |name| {
        Some(Integrand::named(name).map_or_else(|| Integrand::all().to_vec(), |each| vec![each]))
    })
}

pub fn numbers<T: std::str::FromStr, const N: usize>(
    text: &str,
    separator: &str,
) -> Option<[T; N]> {
    text.split(separator)
        .map(|word| word.trim().parse().ok())
        .collect::<Option<Vec<T>>>()?
        .try_into()
        .ok()
}

pub fn count<T: std::str::FromStr + Default + PartialEq>(text: &str) -> Result<T, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|count| *count != T::default())
        .ok_or("write a whole number from 1")
}

pub fn size(text: &str) -> Result<[u64; 2], &'static str> {
    let side = |side: &str| side.trim().parse().ok().filter(|&side| side > 0);
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(
        "write the width and the height, each from 1, with an x between them, such as 800x600",
    )
}

pub fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    numbers(text, ",")
        .ok_or("write the column and the row, from 0 at the top left, such as 400,300")
}

pub fn crop(text: &str) -> Result<Crop, &'static str> {
    let crop = numbers(text, ",").map(|[x, y, width, height]| Crop { x, y, width, height });
    crop.filter(|crop| crop.width > 0 && crop.height > 0)
        .ok_or("write the column, the row, the width and the height, such as 100,50,64,48")
}

pub fn shard(text: &str) -> Result<Shard, &'static str> {
    let shard = numbers(text, "/").map(|[index, count]| Shard { index, count });
    shard
        .filter(|shard| (1..=shard.count).contains(&shard.index))
        .ok_or("write I/N with I from 1 to N, such as 2/8")
}

pub fn frames(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let ends = numbers(text, "..").or(numbers(text, "..").map(|[only]| [only; 2]));
    ends.filter(|[first, last]| (1..=*last).contains(first))
        .map(|[first, last]| first..=last)
        .ok_or("write the first and the last frame, from 1, such as 1..24")
}

pub fn setting(text: &str) -> Result<(String, Value), String> {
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

/// The file for a drawing, whose name must end in `.svg`.
pub fn svg_destination(path: &Path) -> Outcome<Destination> {
    match path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")) {
        true => Ok(Destination::new(path)?),
        false => {
            Err(format!("it is drawn as SVG, so `{}` should end in .svg", path.display()).into())
        }
    }
}
