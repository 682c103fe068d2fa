//! The image, the sampler and the filter.

use super::Builder;
use crate::description::format::Encoding;
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::limits;
use crate::sampling::filter::{self, FilterTable};
use crate::sampling::pattern::{
    adaptive,
    file::{self as own, OwnPoints},
};
use crate::sampling::{FilterKind, Sampler, SamplerKind};
use crate::scene::{OutputEncoding, Settings, Tracer};
use std::sync::Arc;

impl Builder<'_> {
    pub(super) fn settings(&mut self) -> Option<Settings> {
        let (file, image) = (self.file, &self.file.image);
        if u64::from(image.width) * u64::from(image.height) > limits::IMAGE_PIXELS {
            let large = format!(
                "the image is {} x {}, and the limit is {} pixels",
                image.width,
                image.height,
                limits::IMAGE_PIXELS
            );
            self.fail::<()>(&JsonPath::ROOT.key("image").key("width"), large, "");
        }
        if file.filter.sigma.is_some() && file.filter.kind != "gaussian" {
            self.fail::<()>(
                &JsonPath::ROOT.key("filter").key("sigma"),
                format!("a {} filter has no `sigma`", file.filter.kind),
                "it is for `gaussian`",
            );
        }
        if file.filter.radius.is_some() && filter::discrete::is_discrete(&file.filter.kind) {
            self.fail::<()>(
                &JsonPath::ROOT.key("filter").key("radius"),
                "a discrete kernel has no `radius`",
                "it covers one pixel",
            );
        }
        let kind = self.sampler_kind()?;
        if self.report.errors > 0 {
            return None;
        }
        let sampler = Sampler::new(&kind, file.sampler.samples, file.sampler.seed);
        if sampler.count() != file.sampler.samples {
            let rounded = format!(
                "the {} sampler rounds {} samples to {}",
                file.sampler.kind,
                file.sampler.samples,
                sampler.count()
            );
            self.report
                .add(&JsonPath::ROOT.key("sampler").key("samples"), Diagnostic::warning(rounded));
        }
        let options = filter::Options {
            radius: file.filter.radius.map(|x| x as f32),
            sigma: file.filter.sigma.map(|x| x as f32),
        };
        Some(Settings {
            width: image.width,
            height: image.height,
            tracer: Tracer::default(),
            sampler,
            filter: Arc::new(FilterTable::new(
                &*FilterKind::with_options(&file.filter.kind, options)?.filter,
            )),
            lighting_model: file.lighting_model,
            max_depth: file.max_depth,
            is_transparent: image.transparent,
            gain: image.exposure.exp2() as f32,
            output_encoding: OutputEncoding {
                tone: self.tone(),
                is_srgb: image.encoding == Encoding::Srgb,
                is_16_bit: image.bits == 16,
            },
        })
    }

    fn sampler_kind(&mut self) -> Option<SamplerKind> {
        let (keys, place) = (&self.file.sampler, JsonPath::ROOT.key("sampler"));
        for (key, is_given, owner) in [
            ("threshold", keys.threshold.is_some(), adaptive::NAME),
            ("file", keys.file.is_some(), own::NAME),
            ("randomize", keys.randomize.is_some(), own::NAME),
        ] {
            if is_given && keys.kind != owner {
                let foreign = format!("the {} sampler has no `{key}`", keys.kind);
                self.fail::<()>(&place.key(key), foreign, &format!("it is for `{owner}`"));
            }
        }
        if let Some(mut kind) = SamplerKind::named(&keys.kind) {
            kind.threshold =
                kind.threshold.map(|usual| keys.threshold.map_or(usual, |own| own.0 as f32));
            return Some(kind);
        }
        let Some(name) = &keys.file else {
            return self.fail(
                &place,
                "the sampler needs a `file`",
                "name your file of points in it",
            );
        };
        let points = self.assets.find(self.folder, name).and_then(|path| {
            OwnPoints::new(&path, &*self.assets.sample_points(&path)?, keys.randomize)
        });
        let points = self.checked(points, &place.key("file"))?;
        self.checked(points.check(keys.samples), &place.key("samples"))?;
        if points.is_lopsided_at(keys.samples) {
            let lopsided = format!(
                "the first {} points of `{name}` lie to one side of the pixel",
                keys.samples
            );
            let hint =
                "they are not a progressive sequence, so take as many samples as a set has points";
            self.report.add(&place.key("samples"), Diagnostic::warning(lopsided).hint(hint));
        }
        Some(SamplerKind::of_points(points))
    }
}
