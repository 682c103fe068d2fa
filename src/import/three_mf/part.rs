//! One model part: its objects, and its list of what to build.

use super::element::{self, Element};
use super::package::{Package, part_name};
use super::paint::{Paints, Surface};
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, model::Model};
use crate::math::{Point64, Transform, Vector64};
use nalgebra::Matrix3;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// The units of length, in millimetres.
const UNITS: [(&str, f64); 6] = [
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

pub(super) struct Part {
    pub unit: f64,
    pub objects: HashMap<u32, Object>,
    pub build: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    /// The index, among the model's groups, of the object's mesh.
    pub group: Option<usize>,
    pub components: Vec<Reference>,
}

/// A placed copy of an object: a component, or an item to build.
#[derive(Clone)]
pub(super) struct Reference {
    pub part: Arc<str>,
    pub object: u32,
    pub transform: Transform,
}

struct Reader<'a, 'p> {
    package: &'a mut Package<'p>,
    name: Arc<str>,
    model: &'a mut Model,
    path: &'a Path,
    assets: &'a mut Assets,
    part: Part,
    paints: Paints,
    /// The object that is being read, with its id.
    open: Option<(u32, Object, Surface)>,
}

impl Part {
    /// Reads a part, and adds its meshes and materials to the model of the file at `path`.
    pub fn read(
        package: &mut Package,
        name: &str,
        (model, path): (&mut Model, &Path),
        assets: &mut Assets,
    ) -> Result<Self, Diagnostic> {
        let bytes = package.read(name)?;
        let part = Self { unit: 1.0, objects: HashMap::new(), build: Vec::new() };
        let (name, paints) = (Arc::from(name), Paints::default());
        let mut reader = Reader { package, name, model, path, assets, part, paints, open: None };
        element::for_each(&bytes, |element| reader.element(element))
            .map_err(|wrong| wrong.in_file(&path.join(&*reader.name)))?;
        reader.close_object();
        Ok(reader.part)
    }
}

impl Reader<'_, '_> {
    fn element(&mut self, element: &Element) -> Result<(), Diagnostic> {
        match (element.name, &mut self.open) {
            ("vertex", Some((.., surface))) => {
                let [x, y, z] = ["x", "y", "z"].map(|axis| element.number(axis));
                surface.mesh.positions.push(Point64::new(x?, y?, z?));
            }
            ("triangle", Some((.., surface))) => {
                if element.has("paint_color") || element.has("mmu_segmentation") {
                    self.assets.ignore("the filaments that a slicer has painted on it");
                }
                surface.add_triangle(element, &self.paints)?;
            }
            ("object", _) => {
                self.close_object();
                self.open = Some((element.index("id")?, Object::default(), Surface::of(element)?));
            }
            ("component" | "item", _) => match (self.reference(element)?, &mut self.open) {
                (None, _) => self.assets.ignore("the objects that their transforms flatten"),
                (Some(copy), Some((_, object, _))) if element.name == "component" => {
                    object.components.push(copy)
                }
                (Some(copy), _) => self.part.build.push(copy),
            },
            ("model", _) => {
                let of = |word: &str| UNITS.iter().find(|unit| word.eq_ignore_ascii_case(unit.0));
                let unit = element.parsed("unit", "a unit such as `millimeter` or `inch`", of)?;
                self.part.unit = unit.map_or(1.0, |unit| unit.1);
            }
            (
                "beamlattice"
                | "slicestack"
                | "booleanshape"
                | "displacementmesh"
                | "levelset"
                | "volumedata"
                | "compositematerials"
                | "multiproperties"
                | "pbspeculardisplayproperties"
                | "pbmetallicdisplayproperties"
                | "pbspeculartexturedisplayproperties"
                | "pbmetallictexturedisplayproperties"
                | "translucentdisplayproperties",
                _,
            ) => {
                self.assets.ignore(format!("the element `{}`", shortened(element.name)));
                self.paints.add_unknown(element)?;
            }
            _ => self.paints.add(element, (self.model, self.path), self.package, self.assets)?,
        }
        Ok(())
    }

    fn close_object(&mut self) {
        let Some((id, mut object, surface)) = self.open.take() else { return };
        if let Some(piece) = surface.into_piece() {
            object.group = Some(self.model.groups.len());
            self.model.groups.push(vec![piece]);
        }
        self.part.objects.insert(id, object);
    }

    /// Reads a component or an item. Returns `None` if its transform has no inverse.
    fn reference(&self, element: &Element) -> Result<Option<Reference>, Diagnostic> {
        let twelve = |text: &str| -> Option<[f64; 12]> {
            let numbers = text.split_whitespace().map(|word| word.parse().ok());
            numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        // The matrix is for row vectors, so its rows are the columns of ours.
        let transform = match element.parsed("transform", "12 numbers", twelve)? {
            Some(all) => Transform::new(
                Matrix3::from_column_slice(&all[..9]),
                Vector64::from_column_slice(&all[9..]),
            ),
            None => Some(Transform::identity()),
        };
        let part = element.text("path").map_or_else(|| self.name.clone(), |path| part_name(&path));
        let object = element.index("objectid")?;
        Ok(transform.map(|transform| Reference { part, object, transform }))
    }
}
