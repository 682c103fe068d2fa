//! The lights and the background.

use super::{Builder, camera::View};
use crate::description::format::{self, Bulb, LightKind, Sky};
use crate::description::report::JsonPath;
use crate::light::{
    Area, AreaShape, Background, Directional, Kind, Light, PointLight, SpotLight, Studio,
};
use crate::math::{Color, Point64, Transform, Vector64, narrow};
use crate::scene::Fog;
use crate::texture::{Encoding, ImageTexture, Interpolation, Source, Texture, Wrap};

impl Builder<'_> {
    /// The ambient light, and the others. `center` is the point that becomes the world's origin.
    pub(super) fn lights(&mut self, view: Option<&View>, center: Point64) -> (Color, Vec<Light>) {
        let Some(listed) = &self.file.lights else {
            return (Color::grey(0.15), view.map_or_else(Vec::new, default_rig));
        };
        let (mut ambient, mut lights, list) =
            (Color::BLACK, Vec::new(), JsonPath::ROOT.key("lights"));
        for (index, light) in listed.iter().enumerate() {
            let place = list.index(index);
            let color = self.color(&light.color, &place.key("color")).unwrap_or_default()
                * light.intensity.0 as f32;
            match light.kind {
                LightKind::Ambient {} => ambient += color,
                _ => lights.extend(
                    self.light(&light.kind, center, &place).map(|kind| Light { color, kind }),
                ),
            }
        }
        (ambient, lights)
    }

    fn light(&mut self, kind: &LightKind, center: Point64, place: &JsonPath) -> Option<Kind> {
        Some(match kind {
            LightKind::Ambient {} => return None,
            LightKind::Point(bulb) => Kind::Point(self.bulb(bulb, center, place)?),
            LightKind::Directional { direction } => Kind::Directional(Directional {
                direction: narrow(self.direction(*direction, &place.key("direction"))?),
            }),
            LightKind::Spot {
                bulb,
                direction,
                look_at,
                angle,
                soft_edge,
                falloff,
                concentration,
            } => {
                let axis = match (*direction, *look_at) {
                    (Some(direction), None) => self.direction(direction, &place.key("direction")),
                    (None, Some(target)) if target == bulb.position => {
                        self.fail(&place.key("look_at"), "the light looks at its own position", "")
                    }
                    (None, Some(target)) => self.direction(
                        [0, 1, 2].map(|i| target[i] - bulb.position[i]),
                        &place.key("look_at"),
                    ),
                    _ => self.fail(
                        place,
                        "a spot light needs either `direction` or `look_at`",
                        "give one of the two",
                    ),
                };
                Kind::Spot(SpotLight {
                    bulb: self.bulb(bulb, center, place)?,
                    axis: narrow(axis?),
                    cos_outer: angle.to_radians().cos() as f32,
                    cos_inner: (angle - soft_edge).max(0.0).to_radians().cos() as f32,
                    falloff: *falloff,
                    concentration: concentration.0 as f32,
                })
            }
            LightKind::Rectangle { bulb, sides, samples } => Kind::Area(Area::new(
                self.bulb(bulb, center, place)?,
                AreaShape::Rectangle(sides.map(|side| narrow(side.into()))),
                *samples,
            )),
            LightKind::Sphere { bulb, radius, samples } => Kind::Area(Area::new(
                self.bulb(bulb, center, place)?,
                AreaShape::Sphere { radius: radius.0 as f32 },
                *samples,
            )),
        })
    }

    fn bulb(&mut self, bulb: &Bulb, center: Point64, place: &JsonPath) -> Option<PointLight> {
        let attenuation = bulb.attenuation.map(|term| term.0 as f32);
        if attenuation == [0.0; 3] {
            return self.fail(
                &place.key("attenuation"),
                "this attenuation would divide the light by 0",
                "[1, 0, 0] is no attenuation",
            );
        }
        Some(PointLight {
            position: narrow(Point64::from(bulb.position) - center).into(),
            attenuation,
        })
    }

    /// The scene's fog, if it has any. An error in it is reported, which stops the build.
    pub(super) fn fog(&mut self) -> Option<Fog> {
        let format::Fog { color, density } = self.file.fog.as_ref()?;
        let color = self.color(color, &JsonPath::ROOT.key("fog").key("color"))?;
        Some(Fog { color, density: density.0 as f32 }).filter(|fog| fog.density > 0.0)
    }

    pub(super) fn background(&mut self) -> Option<Background> {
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

/// A warm key light from above the camera's left, a cool one from behind on the right, and a lamp
/// at the camera itself, which also reaches the inside of a room.
fn default_rig(view: &View) -> Vec<Light> {
    let from = |x, y, z| {
        Kind::Directional(Directional {
            direction: narrow(-view.frame.vector(x, y, z).normalize()),
        })
    };
    let headlight = match view.camera.is_parallel() {
        true => from(0.0, 0.0, 1.0),
        false => Kind::Point(PointLight {
            position: view.camera.pose.position,
            attenuation: [1.0, 0.0, 0.0],
        }),
    };
    vec![
        Light { color: Color::new(0.72, 0.68, 0.62), kind: from(-0.6, 0.7, 0.7) },
        Light { color: Color::new(0.16, 0.19, 0.24), kind: from(0.9, 0.4, -0.3) },
        Light { color: Color::grey(0.25), kind: headlight },
    ]
}
