//! Objects, groups and definitions.

use super::Builder;
use crate::description::document::{Document, Node};
use crate::description::format::{self, ConeKeys, ObjectKind};
use crate::description::reader::{Part, Unread};
use crate::description::report::{JsonPath, Report};
use crate::description::rule::RULES;
use crate::error::shortened;
use crate::limits;
use crate::math::Transform;
use crate::scene::cache::{Key, key};
use crate::scene::{Group, GroupId, MaterialId, Object, ObjectSource, Placement, Provenance};
use crate::shape::csg::Operation;
use std::sync::Arc;

/// One object, as it has been read from the document.
pub(super) struct Written {
    keys: format::Object,
    kind: &'static str,
    /// The cache key of its shape: a hash of the JSON keys that affect the shape.
    pub shape_key: Key,
    pub unread: Vec<Unread>,
}

impl Written {
    fn of(document: &Document, part: Part, place: &JsonPath, report: &mut Report) -> Option<Self> {
        let (keys, kind) = (part.typed(place, report)?, RULES.object_type(&part.json["type"]));
        let of_shape = part.json.as_object()?.iter().filter(|(name, _)| {
            !["name", "material", "materials", "transform", "casts_shadow"].contains(&name.as_str())
        });
        let lists = part.unread.iter().filter(|list| list.key != "objects");
        let lists = lists.map(|list| document.hash(&Node::Branch(list.branch.clone())));
        let shape_key = key(&(Vec::from_iter(of_shape), Vec::from_iter(lists)));
        Some(Self { keys, kind, shape_key, unread: part.unread })
    }
}

/// What an object inherits from the groups around it.
#[derive(Clone)]
pub(super) struct Context {
    /// The transform to the coordinates of the [`Group`] that is being filled.
    pub transform: Arc<Transform>,
    pub material: Option<MaterialId>,
    pub casts_shadow: bool,
    /// While a definition is built for an instance, the instance's material if it has a
    /// displacement.
    pub displacing: Option<MaterialId>,
}

impl Context {
    /// The context of a [`Group`]'s outermost objects.
    pub(super) fn outermost(displacing: Option<MaterialId>) -> Self {
        Self {
            transform: Arc::new(Transform::identity()),
            material: None,
            casts_shadow: true,
            displacing,
        }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn group(&mut self, objects: &Unread, place: &JsonPath) -> GroupId {
        let mut group = Group::default();
        self.add_objects(objects, &Context::outermost(None), &mut group, place);
        self.graph.add_listed(group)
    }

    fn add_objects(
        &mut self,
        list: &Unread,
        context: &Context,
        group: &mut Group,
        place: &JsonPath,
    ) {
        self.for_each_object(list, place, |builder, object, source, place| {
            builder.add_object(object, source, context, group, place);
        });
    }

    /// Calls `build` with each valid object of the list at `place`, its source, and its own place.
    pub(super) fn for_each_object(
        &mut self,
        list: &Unread,
        place: &JsonPath,
        mut build: impl FnMut(&mut Self, Written, ObjectSource, &JsonPath),
    ) {
        let (document, list_path) = (self.document, Arc::<[String]>::from(place.to_path()));
        self.for_each_entry(
            list,
            place,
            |part, place, report| Written::of(document, part, place, report),
            |builder, index, object| {
                let source = ObjectSource::new(list_path.clone(), Some(index), object.kind);
                build(builder, object, source, &place.index(index));
            },
        );
    }

    pub(super) fn add_object(
        &mut self,
        written: Written,
        source: ObjectSource,
        outer: &Context,
        group: &mut Group,
        place: &JsonPath,
    ) -> Option<()> {
        let object = &written.keys;
        let own_material = object
            .material
            .as_ref()
            .and_then(|material| self.material(material, &place.key("material")));
        let own_transform = (!object.transform.is_empty())
            .then(|| self.transform(&object.transform, &place.key("transform")))
            .flatten();
        let context = Context {
            transform: match own_transform {
                Some(own) => Arc::new(own.then(&outer.transform)),
                None => outer.transform.clone(),
            },
            material: own_material.or(outer.material),
            casts_shadow: object.casts_shadow != Some(false) && outer.casts_shadow,
            ..*outer
        };
        let displacing = context
            .material
            .or(context.displacing)
            .filter(|&material| self.graph.materials[material].displacement.is_some());
        let provenance = Provenance::of(self.graph.sources.len());
        self.graph.sources.push(source.named(object.name.as_deref()));
        if let Some(operation) = operation(&object.kind) {
            let objects = Unread::find(&written.unread, "objects")?;
            let built = self.nested(place, |builder| {
                builder.combination((operation, objects), own_material, &context, place)
            });
            group.combinations.push(built?);
            return Some(());
        }
        let placed = match &object.kind {
            ObjectKind::Bezier(keys) => self.bezier((keys, &written), displacing, place)?,
            ObjectKind::Group { .. } => {
                let objects = Unread::find(&written.unread, "objects")?;
                return self.nested(place, |builder| {
                    builder.add_objects(objects, &context, group, &place.key("objects"));
                    Some(())
                });
            }
            ObjectKind::Instance { of } => self.definition(of, displacing, &place.key("of"))?,
            ObjectKind::Mesh(mesh) => {
                self.model((mesh, &written), own_material.is_some(), displacing, place)?
            }
            kind => {
                let mut materials = smallvec::smallvec![context.material];
                if let ObjectKind::Cylinder(ConeKeys { label: Some(label), .. })
                | ObjectKind::Cone { keys: ConeKeys { label: Some(label), .. }, .. } = kind
                {
                    materials
                        .push(self.material(&label.material, &place.key("label").key("material")));
                }
                let key = written.shape_key;
                let shape = self
                    .cache
                    .shapes
                    .get(key)
                    .or_else(|| self.shape((kind, &written.unread), place))?;
                if shape.face_count() == 0 {
                    return Some(());
                }
                let object = Object {
                    shape: self.cache.shapes.put(key, shape),
                    provenance,
                    transform: context.transform,
                    materials,
                    is_gouraud: false,
                    casts_shadow: context.casts_shadow,
                };
                group.objects.push(self.displaced(object, displacing, place)?);
                return Some(());
            }
        };
        group.children.push(Placement {
            group: placed,
            transform: *context.transform,
            material: context.material,
            casts_shadow: context.casts_shadow,
            provenance,
        });
        Some(())
    }

    fn nested<T>(
        &mut self,
        place: &JsonPath,
        build: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.nesting == limits::NESTING {
            return self.fail(
                place,
                format!(
                    "groups, solids and definitions are nested more than {} deep",
                    limits::NESTING
                ),
                "",
            );
        }
        self.nesting += 1;
        let built = build(self);
        self.nesting -= 1;
        built
    }

    pub(super) fn definition(
        &mut self,
        name: &str,
        displacing: Option<MaterialId>,
        place: &JsonPath,
    ) -> Option<GroupId> {
        let name = self.entry("definitions", name, place)?;
        if let Some(start) = self.open_definitions.iter().position(|open| *open == name) {
            let circle = format!("{} → {name}", self.open_definitions[start..].join(" → "));
            return self.fail(
                place,
                format!("the definition `{}` contains itself", shortened(name)),
                &circle,
            );
        }
        if !self.definitions.contains_key(&(name, displacing)) {
            self.open_definitions.push(name);
            let built = self.nested(place, |builder| {
                let (mut group, context) = (Group::default(), Context::outermost(displacing));
                let table = JsonPath::ROOT.key("definitions");
                let place = table.key(name);
                let part = builder.read_entry("definitions", name, &place)?;
                let object = Written::of(builder.document, part, &place, builder.report)?;
                let source = ObjectSource::new(place.to_path().into(), None, object.kind);
                builder.add_object(object, source, &context, &mut group, &place);
                Some(builder.graph.add_listed(group))
            });
            self.open_definitions.pop();
            self.definitions.insert((name, displacing), built);
        }
        self.definitions[&(name, displacing)]
    }
}

/// The operation of a CSG, or `None` for any other kind of object.
fn operation(kind: &ObjectKind) -> Option<Operation> {
    match kind {
        ObjectKind::Union { .. } => Some(Operation::Union),
        ObjectKind::Intersection { .. } => Some(Operation::Intersection),
        ObjectKind::Difference { .. } => Some(Operation::Difference),
        _ => None,
    }
}
