//! The lights.

use super::{Builder, camera::View};
use crate::description::format::{self, Bulb, LightKind, Sky};
use crate::description::report::JsonPath;
use crate::light::{
    AmbientOcclusion, Area, AreaShape, Directional, Kind, Light, PointLight, SpotLight,
};
use crate::math::{Color, Point64, narrow};

/// The number of shadow rays for the environment light of a scene that lists no lights.
const DEFAULT_ENVIRONMENT_SAMPLES: u32 = 7;

/// A scene's lights, by the way in which they are traced.
#[derive(Default)]
pub(super) struct Lights {
    pub ambient: Color,
    pub occlusions: Vec<AmbientOcclusion>,
    pub direct: Vec<Light>,
    /// The colour of the environment light, and its number of shadow rays.
    pub environment: Option<(Color, u32)>,
}

impl Builder<'_> {
    /// Whether the background lights the scene.
    pub(super) fn has_environment_light(&self) -> bool {
        match (&self.file.lights, &self.file.background) {
            (Some(listed), _) => {
                listed.iter().any(|light| matches!(light.kind, LightKind::Environment { .. }))
            }
            (None, format::Background::Sky(Sky::Studio { .. })) => true,
            (None, format::Background::Sky(Sky::Gradient { .. })) => false,
            (None, _) => self.is_model_alone,
        }
    }

    /// `center` is the point that becomes the world's origin, and `usual_distance` is the default for
    /// ambient occlusion.
    pub(super) fn lights(
        &mut self,
        view: Option<&View>,
        center: Point64,
        usual_distance: f32,
    ) -> Lights {
        let (mut lights, list) = (Lights::default(), JsonPath::ROOT.key("lights"));
        let Some(listed) = &self.file.lights else {
            match self.has_environment_light() {
                true => lights.environment = Some((Color::WHITE, DEFAULT_ENVIRONMENT_SAMPLES)),
                false => {
                    (lights.ambient, lights.direct) =
                        (Color::grey(0.15), view.map_or_else(Vec::new, default_rig))
                }
            }
            return lights;
        };
        for (index, light) in listed.iter().enumerate() {
            let place = list.index(index);
            let color = self.color(&light.color, &place.key("color")).unwrap_or_default()
                * light.intensity.0 as f32;
            match &light.kind {
                LightKind::Ambient { occlusion: None } => lights.ambient += color,
                LightKind::Ambient { occlusion: Some(format::Occlusion { distance, samples }) } => {
                    let distance = distance.map_or(usual_distance, |given| given.0 as f32);
                    lights.occlusions.push(AmbientOcclusion::new(color, distance, *samples));
                }
                LightKind::Environment { samples } => {
                    if lights.environment.replace((color, *samples)).is_some() {
                        let hint = "there is one background; raise the first one's `intensity` or `samples`";
                        self.fail::<()>(
                            &place.key("type"),
                            "this is a second `environment` light",
                            hint,
                        );
                    }
                }
                kind => lights
                    .direct
                    .extend(self.light(kind, center, &place).map(|kind| Light { color, kind })),
            }
        }
        lights
    }

    fn light(&mut self, kind: &LightKind, center: Point64, place: &JsonPath) -> Option<Kind> {
        Some(match kind {
            LightKind::Ambient { .. } | LightKind::Environment { .. } => return None,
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
}

/// A warm key light from above the camera's left, a cool one from behind on the right, and a lamp
/// at the camera itself, which also reaches the inside of a room.
fn default_rig(view: &View) -> Vec<Light> {
    vec![
        Light { color: Color::new(0.72, 0.68, 0.62), kind: shining_from(view, [-0.6, 0.7, 0.7]) },
        Light { color: Color::new(0.16, 0.19, 0.24), kind: shining_from(view, [0.9, 0.4, -0.3]) },
        Light { color: Color::grey(0.25), kind: headlight(view) },
    ]
}

/// A directional light from a direction in the camera's frame.
fn shining_from(view: &View, [x, y, z]: [f64; 3]) -> Kind {
    Kind::Directional(Directional { direction: narrow(-view.frame.vector(x, y, z).normalize()) })
}

pub(super) fn headlight(view: &View) -> Kind {
    match view.camera.is_parallel() {
        true => shining_from(view, [0.0, 0.0, 1.0]),
        false => Kind::Point(PointLight {
            position: view.camera.pose.position,
            attenuation: [1.0, 0.0, 0.0],
        }),
    }
}
