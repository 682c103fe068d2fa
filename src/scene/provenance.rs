//! Which object of the scene a hit belongs to.

use super::Geometry;
use crate::accel::Hit;

/// An object as the scene's file gives it.
#[derive(Clone, Debug)]
pub(crate) struct ObjectSource {
    /// Such as `objects`, `2`.
    pub path: Vec<String>,
    pub name: Option<String>,
    pub kind: String,
}

/// The labels of the innermost and the outermost of the objects through which something appears.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Provenance {
    inner: Option<u32>,
    outer: Option<u32>,
}

impl Provenance {
    pub fn of(source: usize) -> Self {
        Self { inner: Some(source as u32), outer: Some(source as u32) }
    }

    pub fn within(self, parent: Self) -> Self {
        Self { inner: self.inner.or(parent.inner), outer: parent.outer.or(self.outer) }
    }
}

impl Geometry {
    /// The object that was hit, and the instance through which it appears, if any.
    pub fn sources(&self, hit: &Hit) -> [Option<&ObjectSource>; 2] {
        let placement =
            hit.instance.map(|index| self.instance_shading[index].provenance).unwrap_or_default();
        let Provenance { inner, outer } = self.parts[hit.object].provenance.within(placement);
        [inner, outer.filter(|_| outer != inner)]
            .map(|source| Some(&self.sources[source? as usize]))
    }

    /// A number from 1 for each object, and after those for each instance.
    pub fn object_id(&self, hit: &Hit) -> usize {
        let objects = self.parts.last().map_or(0, |part| part.object + 1);
        1 + hit.instance.map_or(self.parts[hit.object].object, |index| objects + index)
    }
}
