//! The defaults for a model on its own that depend on the rest of its scene, and so cannot be written
//! into [its keys](crate::description::model_scene) beforehand.

use super::{Builder, camera::View, lights::Lights};
use crate::description::format::Background;
use crate::description::report::JsonPath;
use crate::math::{Ray, fibonacci_sphere, smoothstep};
use crate::scene::{Geometry, ToneCurve};

/// A camera that sees the first of these shares of the background counts as indoors, and one that sees
/// the second as outdoors. On open ground, it sees a half.
const OPEN_SHARES: [f32; 2] = [0.15, 0.3];

impl Builder<'_> {
    /// The tone curve. A plain colour behind the model should come out as it was given, and white as
    /// white, so there is then no curve.
    pub(super) fn tone(&self) -> ToneCurve {
        let is_plain =
            self.file.backdrop.is_some() || matches!(self.file.background, Background::Color(_));
        let is_given = || self.is_written(&JsonPath::ROOT.key("image").key("tone"));
        if self.is_model_alone && !is_plain && !is_given() {
            ToneCurve::Neutral
        } else {
            self.file.image.tone
        }
    }

    /// Adds the default rig where the camera is inside the model, as in a room. Little of the
    /// background's light gets in there. The rig fades in, so a camera can move through a door.
    pub(super) fn light_interior(&self, lights: &mut Lights, view: &View, geometry: &Geometry) {
        const PROBES: usize = 256;
        if !self.is_model_alone || self.file.lights.is_some() || lights.environment.is_none() {
            return;
        }
        let is_open = |&direction: &_| {
            let ray = Ray { origin: view.camera.pose.position, direction };
            geometry.accel.occluders(&ray, f32::INFINITY).blocker.is_none()
        };
        let open = fibonacci_sphere(PROBES).filter(is_open).count() as f32 / PROBES as f32;
        let share = smoothstep(OPEN_SHARES[1], OPEN_SHARES[0], open);
        if share > 0.0 {
            lights.add_rig(view, share);
        }
    }
}
