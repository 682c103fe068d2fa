//! A sampler and a filter of one's own, compared with the built-in ones:
//! `cargo run --release --example strategies -- scenes/siemens-star.json report`.

use lancer::sampling::{Filter, FilterKind, Pattern, SamplerKind};
use lancer::{Description, lab::Comparison};
use std::hash::{DefaultHasher, Hash, Hasher};

/// A Fibonacci lattice, shifted at random in each pixel.
struct Lattice {
    count: u32,
    seed: u64,
}

impl Pattern for Lattice {
    fn count(&self) -> u32 {
        self.count
    }

    fn point(&self, pixel: [i32; 2], index: u32) -> [f32; 2] {
        let mut hasher = DefaultHasher::new();
        (self.seed, pixel).hash(&mut hasher);
        let [right, down] =
            [0, 16].map(|shift| f64::from((hasher.finish() >> shift) as u16) / 65536.0);
        let (step, golden) = (f64::from(index), (5f64.sqrt() - 1.0) / 2.0);
        [step / f64::from(self.count) + right, step * golden + down].map(|x| x.fract() as f32)
    }
}

/// The product of two ramps.
struct Tent;

impl Filter for Tent {
    fn radius(&self) -> f32 {
        1.0
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        (1.0 - x.abs()).max(0.0) * (1.0 - y.abs()).max(0.0)
    }
}

fn main() -> Result<(), lancer::Error> {
    let argument = |place, usual: &str| std::env::args().nth(place).unwrap_or(usual.to_owned());
    let scene = Description::load(argument(1, "scenes/siemens-star.json"))?.build()?;
    let report = Comparison::new(&scene)
        .add_sampler(SamplerKind::new("lattice", |count, seed| Lattice { count, seed }))
        .add_filter(FilterKind::new("tent", Tent))
        .run()?;
    println!("{report}");
    report.save(argument(2, "report"))
}
