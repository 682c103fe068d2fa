//! A plot's axes: their ranges and their ticks.

#[derive(Clone, Copy, PartialEq)]
pub(in crate::lab) enum Scale {
    Linear,
    /// Logarithmic, with ticks at powers of two.
    Octaves,
    /// Logarithmic, with ticks at powers of ten.
    Decades,
}

#[derive(Clone)]
pub(in crate::lab) struct Axis {
    pub(super) label: String,
    scale: Scale,
    /// The values at its ends. Without them, it is fitted to the data.
    range: Option<[f64; 2]>,
}

/// An axis whose ends are known. They are logarithms if the scale is logarithmic.
pub(super) struct FittedAxis {
    scale: Scale,
    low: f64,
    high: f64,
}

/// A value on an axis, and its label with an exponent, which may be empty.
pub(super) struct Tick {
    pub value: f64,
    pub words: String,
    pub exponent: String,
}

impl Scale {
    fn apply(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Octaves => value.log2(),
            Self::Decades => value.log10(),
        }
    }
}

impl Axis {
    pub fn new(label: &str, scale: Scale) -> Self {
        Self { label: label.to_owned(), scale, range: None }
    }

    pub fn between(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Whether a value has a place on the scale. On a logarithmic one, 0 has none.
    pub(super) fn can_show(&self, value: f64) -> bool {
        self.scale.apply(value).is_finite()
    }

    pub(super) fn fitted(&self, values: impl Iterator<Item = f64> + Clone) -> FittedAxis {
        let scale = self.scale;
        let [low, high] =
            self.range.map(|ends| ends.map(|end| scale.apply(end))).unwrap_or_else(|| {
                let values = values.map(|value| scale.apply(value));
                let low = values.clone().reduce(f64::min).unwrap_or(0.0);
                let high = values.reduce(f64::max).unwrap_or(0.0);
                // A logarithmic axis must be long enough to have two ticks.
                let least = if scale == Scale::Decades { 0.8 } else { 1.0 };
                let margin = (0.04 * (high - low)).max((least - (high - low)) / 2.0);
                [low - margin, high + margin]
            });
        FittedAxis { scale, low, high }
    }
}

impl FittedAxis {
    /// How far along the axis a value lies, from 0 to 1 if it is in range.
    pub fn share(&self, value: f64) -> f64 {
        (self.scale.apply(value) - self.low) / (self.high - self.low)
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let length = self.high - self.low;
        let multiples = |step: f64| {
            ((self.low / step).floor() as i32..=(self.high / step).ceil() as i32)
                .map(move |k| f64::from(k) * step)
        };
        let signed = |number: f64| number.to_string().replace('-', "−");
        let plain = |value: f64| Tick { value, words: signed(value), exponent: String::new() };
        let ticks: Vec<Tick> = match self.scale {
            Scale::Linear => {
                let unit = 10f64.powf((length / 7.0).log10().floor());
                let step =
                    [1.0, 2.0, 5.0].map(|k| k * unit).into_iter().find(|step| length / step <= 7.0);
                multiples(step.unwrap_or(10.0 * unit))
                    .map(|x| plain((x * 1e9).round() / 1e9 + 0.0))
                    .collect()
            }
            Scale::Octaves => {
                multiples((length / 9.5).ceil()).map(|power| plain(power.exp2())).collect()
            }
            Scale::Decades => {
                let digits: &[f64] = if length > 2.2 { &[1.0] } else { &[1.0, 2.0, 5.0] };
                let tick = |power: f64, digit: f64| {
                    let (value, exponent) = (digit * 10f64.powf(power), signed(power + 0.0));
                    match digit {
                        _ if self.low > -2.0 && self.high < 4.0 => {
                            plain((value * 1e6).round() / 1e6)
                        }
                        1.0 => Tick { value, words: "10".to_owned(), exponent },
                        _ => Tick { value, words: format!("{digit}·10"), exponent },
                    }
                };
                let powers = multiples((length / 9.0).ceil());
                powers
                    .flat_map(|power| digits.iter().map(move |&digit| tick(power, digit)))
                    .collect()
            }
        };
        ticks
            .into_iter()
            .filter(|tick| (-1e-9..=1.0 + 1e-9).contains(&self.share(tick.value)))
            .collect()
    }
}
