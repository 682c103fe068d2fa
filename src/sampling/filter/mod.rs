//! Pixel filters, one a file.
//!
//! A pixel is `Σ w·colour / Σ w` over all samples within the filter's radius, its neighbours'
//! samples included.

mod r#box;
mod cone;
mod gaussian;
mod mitchell;
mod table;

pub(crate) use table::FilterTable;

/// The weight that a pixel gives to the samples around it.
pub(crate) trait Filter: Send + Sync {
    /// The weight is zero further than this from the pixel's centre, along either axis.
    fn radius(&self) -> f32;

    /// The weight of a sample that lies (x, y) pixels from the centre.
    fn weight(&self, x: f32, y: f32) -> f32;
}

/// What a scene may set. Each filter has its own defaults.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub radius: Option<f32>,
    pub sigma: Option<f32>,
}

type Constructor = fn(Options) -> Box<dyn Filter>;

/// Every filter, by the name that scenes and the command line use.
pub(crate) const KINDS: &[(&str, Constructor)] = &[
    ("box", |options| Box::new(r#box::BoxFilter::new(options))),
    ("cone", |options| Box::new(cone::Cone::new(options))),
    ("gaussian", |options| Box::new(gaussian::Gaussian::new(options))),
    ("mitchell", |options| Box::new(mitchell::Mitchell::new(options))),
];

/// `None` if no filter has this name.
pub(crate) fn named(kind: &str, options: Options) -> Option<Box<dyn Filter>> {
    KINDS.iter().find(|(name, _)| *name == kind).map(|(_, make)| make(options))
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
            let filter = named(kind, Options::default()).unwrap();
            let steps = || (-250..250).map(|step| (step as f32 + 0.5) / 100.0);
            let sum: f32 = steps().map(|x| steps().map(|y| filter.weight(x, y)).sum::<f32>()).sum();
            assert!((sum / 1e4 - volume).abs() < 1e-3, "{kind}: {}", sum / 1e4);
        }
    }

    #[test]
    fn the_cone_is_round() {
        let cone = named("cone", Options::default()).unwrap();
        assert!((cone.weight(0.3, 0.4) - 0.5).abs() < 1e-6);
        assert_eq!(cone.weight(0.8, 0.8), 0.0);
    }
}
