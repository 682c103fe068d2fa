//! A batch of samples through the reference tracer. That tracer returns a colour and a log, and
//! all else that a render needs of a sample is read from the log here.

use crate::light::Illumination;
use crate::material::{Local, lambert};
use crate::reference::{RayRecord, ReferenceTracer};
use crate::scene::{LightPart, Observer, RayCounts, SampleBatch, SampleValue, World};

pub(super) struct ReferenceBatch<'a> {
    world: &'a World,
    /// The rays that it has traced.
    pub rays: RayCounts,
}

impl<'a> ReferenceBatch<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, rays: RayCounts::default() }
    }

    /// Does what the fast tracer's [method](crate::fast::FastTracer::trace_samples) of this name does.
    pub fn trace_samples(
        &mut self,
        samples: &mut SampleBatch,
        signature_threshold: Option<f32>,
        observer: &mut impl Observer,
    ) {
        for index in 0..samples.count {
            let sample = samples.ids.get(index);
            let position = self.world.settings.sampler.position(sample);
            let (color, log) = ReferenceTracer::trace_sample(self.world, sample, position);
            let transparency = f32::from(log.rays.is_empty() && self.world.settings.is_transparent);
            let mut value = SampleValue { color, transparency, ..SampleValue::default() };
            for record in &log.rays {
                let path = record.path();
                self.rays.count(path.last_bounce, 1, record.point.is_some().into());
                self.rays.shadow += record.shadow_rays().count() as u64;
                self.report(index, record, observer);
                if record.point.is_none() && self.world.leaves_out_background(&path) {
                    value.transparency += path.weight.mean();
                }
                if let Some(threshold) = signature_threshold {
                    value.signature =
                        value.signature.wrapping_add(self.signature(record, threshold));
                }
            }
            samples.set_position(index, position);
            samples.set_value(index, value);
        }
    }

    /// Tells an observer of one ray of the sample with this index.
    fn report(&self, sample: usize, record: &RayRecord, observer: &mut impl Observer) {
        let path = record.path();
        observer.traced(sample, &path, &record.ray.line, record.point.as_ref());
        observer.added(sample, &path, record.opacity(), &record.local);
        let emission = record.ray.fog_light(self.world, record.point.as_ref());
        observer.added(sample, &record.ray.path, 1.0, &Local { emission, ..Local::default() });
        // A ray without a point has the shadow rays of the floor, which have not dimmed it yet.
        let (path, opacity) =
            (if record.point.is_some() { path } else { record.ray.path }, record.opacity());
        for (light, occluders) in record.shadow_rays() {
            let Illumination { to_light, strength, .. } = light.illumination;
            let share = match (light.source, &record.point) {
                (LightPart::Sky { .. }, _) | (_, None) => 1.0,
                (_, Some(point)) => strength * lambert(point.normal, to_light),
            };
            let offered = light.color * (opacity * share);
            match light.source {
                LightPart::Occlusion { .. } => {
                    observer.occluded(sample, &path, opacity, light.visibility.mean())
                }
                _ => observer.shadowed(sample, &path, offered, offered * light.visibility),
            }
            occluders.crossed.iter().for_each(|hit| observer.crossed(hit));
        }
    }

    /// The sum of the signatures of a ray's hit, and of each light that reaches it. The rays of the
    /// sky and of ambient occlusion go everywhere, and so mark no edge.
    fn signature(&self, record: &RayRecord, threshold: f32) -> u32 {
        let Some(point) = &record.point else { return 0 };
        let reaching = record.shadow_rays().filter(|(light, occluders)| {
            occluders.blocker.is_none()
                && matches!(light.source, LightPart::Direct { .. } | LightPart::Lamps { .. })
        });
        let events =
            reaching.map(|(light, _)| Some(self.world.numbers_of(light.source))).chain([None]);
        events
            .map(|lit_by| record.path().signature(&point.hit, lit_by, threshold))
            .fold(0, u32::wrapping_add)
    }
}
