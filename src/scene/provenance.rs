//! Which object of the scene a hit belongs to.

use super::Geometry;
use crate::accel::Hit;
use crate::error::shortened;
use std::sync::Arc;

/// An object as the scene's file gives it.
#[derive(Clone, Debug)]
pub(crate) struct ObjectSource {
    /// The JSON path to the list that holds the object, which all its objects share, and the index
    /// there. A definition is in no list, and has its own path and no index.
    list: Arc<[String]>,
    index: Option<u32>,
    pub name: Option<Box<str>>,
    pub kind: &'static str,
}

impl ObjectSource {
    pub fn new(list: Arc<[String]>, index: Option<usize>, kind: &'static str) -> Self {
        Self { list, index: index.map(|index| index as u32), name: None, kind }
    }

    pub fn named(self, name: Option<&str>) -> Self {
        Self { name: name.map(Box::from), ..self }
    }

    /// What a message calls it, such as "the sphere `objects.2`".
    pub fn title(&self) -> String {
        let name = self.name.as_deref().map_or_else(|| self.path().join("."), str::to_owned);
        format!("the {} `{}`", self.kind, shortened(&name))
    }

    /// The steps of the JSON path to the object, such as `objects`, `2`.
    pub fn path(&self) -> Vec<String> {
        self.list.iter().cloned().chain(self.index.map(|index| index.to_string())).collect()
    }
}

/// Where in the scene's file an object, or a placement of a group, comes from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Provenance {
    /// The indices of the [`ObjectSource`]s of the innermost and the outermost object through
    /// which it appears.
    pub(super) inner: Option<u32>,
    outer: Option<u32>,
    /// The number of objects that come before it in its group, with every instance expanded.
    pub(super) rank: u64,
}

impl Provenance {
    pub fn of(source: usize) -> Self {
        Self { inner: Some(source as u32), outer: Some(source as u32), rank: 0 }
    }

    /// The index of the innermost source.
    pub fn source(self) -> Option<usize> {
        self.inner.map(|index| index as usize)
    }

    /// The same without a rank of its own, for a part of something that is ranked as a whole.
    pub(super) fn unranked(self) -> Self {
        Self { rank: 0, ..self }
    }

    /// Combines this provenance with that of `parent`, a placement of its group. The result is
    /// relative to the group that holds `parent`.
    pub fn within(self, parent: Self) -> Self {
        let rank = parent.rank.saturating_add(self.rank);
        Self { inner: self.inner.or(parent.inner), outer: parent.outer.or(self.outer), rank }
    }
}

impl Geometry {
    fn provenance(&self, hit: &Hit) -> Provenance {
        let placement = hit.instance.map(|index| self.instance_shading[index].provenance);
        self.parts[hit.part].provenance.within(placement.unwrap_or_default())
    }

    /// The position of the hit object in the order of the scene's file. No two objects or instances
    /// have the same rank.
    pub fn rank(&self, hit: &Hit) -> u64 {
        self.provenance(hit).rank
    }

    /// The object that was hit, and the instance through which it appears, if any.
    pub fn sources(&self, hit: &Hit) -> [Option<&ObjectSource>; 2] {
        let Provenance { inner, outer, .. } = self.provenance(hit);
        [inner, outer.filter(|_| outer != inner)]
            .map(|source| Some(&self.sources[source? as usize]))
    }

    /// The source that has this index.
    pub fn source(&self, index: usize) -> &ObjectSource {
        &self.sources[index]
    }

    /// An object that has no [facets](crate::shape::Shape::has_facets), if there is any.
    pub fn object_without_facets(&self) -> Option<&ObjectSource> {
        let part = self.parts.iter().find(|part| !part.shape.has_facets())?;
        Some(self.source(part.provenance.outer? as usize))
    }

    /// The id of the object or instance that was hit. Objects are numbered from 1, and instances
    /// follow them.
    pub fn object_id(&self, hit: &Hit) -> usize {
        let objects = super::parts::next_number(&self.parts);
        1 + hit.instance.map_or(self.parts[hit.part].object, |index| objects + index)
    }
}
