//! Pixel reconstruction filters, one in each file. To add one, write its file and name it in
//! `files!` below.
//!
//! A pixel is `Σ w·colour / Σ w` over all samples within the filter's radius, its neighbours'
//! samples included.

files!(Kind: r#box, cone, gaussian, mitchell, discrete);
mod table;

pub(crate) use table::FilterTable;

use std::sync::Arc;

/// The weight that a pixel gives to the samples around it.
pub trait Filter: Send + Sync {
    /// The distance from the pixel's centre, along either axis, beyond which the weight is zero. It
    /// may be at most 8.
    fn radius(&self) -> f32;

    /// The weight of a sample that lies (x, y) pixels from the centre.
    fn weight(&self, x: f32, y: f32) -> f32;
}

/// The filter parameters that a scene may set. Each filter has its own defaults.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub radius: Option<f32>,
    pub sigma: Option<f32>,
}

/// The name that scenes use, and how to make the filter.
type Kind = (&'static str, fn(Options) -> Arc<dyn Filter>);

/// A [`Filter`] with a name.
#[derive(Clone)]
pub struct FilterKind {
    name: String,
    pub(crate) filter: Arc<dyn Filter>,
}

impl FilterKind {
    /// Gives a filter its name.
    pub fn new(name: &str, filter: impl Filter + 'static) -> Self {
        Self { name: name.to_owned(), filter: Arc::new(filter) }
    }

    /// The built-in filters, which a scene can name, each with its default radius.
    pub fn built_in() -> Vec<Self> {
        names().into_iter().filter_map(Self::named).collect()
    }

    /// The built-in filter of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::with_options(name, Options::default())
    }

    pub(crate) fn with_options(name: &str, options: Options) -> Option<Self> {
        let (name, make) =
            FILES.iter().copied().flatten().find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        Some(Self { name: (*name).to_owned(), filter: make(options) })
    }

    /// The filter's name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl std::fmt::Debug for FilterKind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

pub(crate) fn names() -> Vec<&'static str> {
    FILES.iter().copied().flatten().map(|(name, _)| *name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f32::consts::PI;

    #[test]
    fn each_filter_integrates_to_its_known_volume() {
        let rim = (-4.5f32).exp();
        let gaussian = 2.0 * PI * 0.25 * (1.0 - rim) - PI * 2.25 * rim;
        for (kind, volume) in
            [("box", 1.0), ("cone", PI / 3.0), ("gaussian", gaussian), ("mitchell", 1.0)]
        {
            let filter = FilterKind::named(kind).unwrap().filter;
            let steps = || (-250..250).map(|step| (step as f32 + 0.5) / 100.0);
            let sum: f32 = steps().map(|x| steps().map(|y| filter.weight(x, y)).sum::<f32>()).sum();
            assert!((sum / 1e4 - volume).abs() < 1e-3, "{kind}: {}", sum / 1e4);
        }
    }

    #[test]
    fn the_cone_is_round() {
        let cone = FilterKind::named("cone").unwrap().filter;
        assert!((cone.weight(0.3, 0.4) - 0.5).abs() < 1e-6);
        assert_eq!(cone.weight(0.8, 0.8), 0.0);
    }
}
