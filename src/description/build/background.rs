//! What lies around the objects: the background, the backdrop, the floor and fog.

use super::Builder;
use crate::description::format::{self, Sky};
use crate::description::report::JsonPath;
use crate::light::{Background, Studio};
use crate::math::{Color, Point64, Transform, Vector64};
use crate::scene::{Floor, Fog};
use crate::texture::{Encoding, ImageTexture, Interpolation, Source, Texture, Wrap};

impl Builder<'_> {
    /// The scene's fog, if it has any. An error in it is reported, which stops the build.
    pub(super) fn fog(&mut self) -> Option<Fog> {
        let format::Fog { color, density } = self.file.fog.as_ref()?;
        let color = self.color(color, &JsonPath::ROOT.key("fog").key("color"))?;
        Some(Fog { color, density: density.0 as f32 }).filter(|fog| fog.density > 0.0)
    }

    /// The scene's floor, if it has one. `lowest` finds the y of the objects' lowest point.
    pub(super) fn floor(
        &self,
        center: Point64,
        lowest: impl FnOnce() -> Option<f64>,
    ) -> Option<Floor> {
        let floor = self.file.floor.as_ref().filter(|floor| floor.opacity.0 > 0.0)?;
        Some(Floor {
            height: (floor.height.or_else(lowest).unwrap_or(0.0) - center.y) as f32,
            opacity: floor.opacity.0 as f32,
            is_in_mirrors: floor.in_mirrors,
        })
    }

    /// The background, and the backdrop if there is one.
    pub(super) fn background_and_backdrop(&mut self) -> Option<(Background, Option<Background>)> {
        let given = self.file.backdrop.as_ref();
        let given = given.and_then(|color| self.color(color, &JsonPath::ROOT.key("backdrop")));
        let (background, usual) = match self.background()? {
            // A plain colour would light a model flatly, or not at all. So it is only seen behind the
            // model, and the studio stays.
            plain @ Background::Color(_) if self.is_model_alone && self.file.lights.is_none() => {
                (Background::Studio(Studio::new(1.0, 0.0)), Some(plain))
            }
            // From whichever side a model is seen, no soft box should glare behind it.
            Background::Studio(studio) if self.is_model_alone => {
                (Background::Studio(studio), Some(Background::Studio(studio.backdrop())))
            }
            background => (background, None),
        };
        Some((background, given.map(Background::Color).or(usual)))
    }

    fn background(&mut self) -> Option<Background> {
        let place = JsonPath::ROOT.key("background");
        Some(match &self.file.background {
            format::Background::Color(color) => Background::Color(self.color(color, &place)?),
            format::Background::Sky(Sky::Gradient { colors, stops }) => {
                Background::Gradient(self.ramp(colors, stops.as_deref(), &place)?)
            }
            format::Background::Sky(Sky::Studio { intensity, rotate }) => {
                Background::Studio(Studio::new(intensity.0 as f32, *rotate))
            }
            format::Background::Sky(Sky::Image { file, intensity, rotate }) => {
                let mut image = ImageTexture::new(
                    self.image(file, &place.key("file"))?,
                    Encoding::Srgb,
                    Interpolation::Bilinear,
                );
                image.wrap = [Wrap::Repeat, Wrap::Clamp];
                let placement = Transform::translation(Vector64::x() * *rotate / 360.0);
                Background::Image(Box::new(Texture {
                    placement,
                    factor: Color::grey(intensity.0 as f32),
                    ..Texture::new(Source::Image(image))
                }))
            }
        })
    }
}
