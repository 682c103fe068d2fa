//! Mesh objects: loading or making a model, giving it materials, and placing it.

use super::{Builder, object::Written};
use crate::description::format::{self, Shading, UpAxis};
use crate::description::report::JsonPath;
use crate::error::{Diagnostic, shortened, suggest};
use crate::import::{MeshOptions, Model, Piece, Prepared, choose, without_comment};
use crate::material::Material;
use crate::math::{Bounds, Transform, Vector64};
use crate::scene::{Group, GroupId, MaterialId, Object, Placement, Provenance};
use crate::shape::mesh::ProjectionKind;
use std::sync::Arc;

impl Builder<'_> {
    /// Builds the group that a mesh object places. Objects that load the same file with the same
    /// options share one group. With `overrides_materials`, the object's material replaces the file's.
    pub(super) fn model(
        &mut self,
        (mesh, written): (&format::Mesh, &Written),
        overrides_materials: bool,
        displacing: Option<MaterialId>,
        place: &JsonPath,
    ) -> Option<GroupId> {
        let table = place.key("materials");
        let replacements: Vec<_> = mesh
            .materials
            .iter()
            .map(|(name, material)| (name.as_str(), self.material(material, &table.key(name))))
            .collect();
        let mesh_options = self.mesh_options(mesh, place)?;
        let Some(name) = &mesh.file else {
            let key = written.shape_key;
            let made = |builder: &mut Self| {
                Some(Arc::new(
                    Model::of(builder.inline_mesh(&written.unread, place)?).prepare(&mesh_options),
                ))
            };
            let model = self.cache.meshes.get(key).or_else(|| made(self))?;
            let model = self.cache.meshes.put(key, model);
            return self.place_model(
                &model,
                mesh,
                &replacements,
                overrides_materials,
                displacing,
                place,
            );
        };
        if mesh.vertices.is_some()
            || mesh.faces.is_some()
            || mesh.normals.is_some()
            || mesh.uvs.is_some()
            || mesh.colors.is_some()
        {
            return self.fail(
                &place.key("file"),
                "a mesh comes either from a `file` or from `vertices` and `faces`",
                "remove one of the two",
            );
        }
        let key = format!(
            "{:?}",
            (
                name,
                mesh_options,
                &replacements,
                overrides_materials,
                displacing,
                mesh.shading,
                &mesh.variant,
                (mesh.up, mesh.pbr),
                mesh.fit.map(|fit| fit.0)
            )
        );
        if let Some(&group) = self.models.get(&key) {
            return group;
        }
        let model = self
            .assets
            .find(self.folder, name)
            .and_then(|path| self.assets.model(&path, &mesh_options));
        let group = self.checked(model, &place.key("file")).and_then(|model| {
            self.place_model(&model, mesh, &replacements, overrides_materials, displacing, place)
        });
        self.models.insert(key, group);
        group
    }

    fn mesh_options(&mut self, mesh: &format::Mesh, place: &JsonPath) -> Option<MeshOptions> {
        let projection = match (mesh.mapping, mesh.mapping_axis) {
            (None, None) => None,
            (None, Some(_)) => {
                return self.fail(
                    &place.key("mapping_axis"),
                    "`mapping_axis` needs a `mapping`",
                    "",
                );
            }
            (Some(kind), Some(axis)) => {
                Some((kind, self.direction(axis, &place.key("mapping_axis"))?))
            }
            (Some(kind), None) => Some((
                kind,
                if kind == ProjectionKind::Planar { Vector64::z() } else { Vector64::y() },
            )),
        };
        Some(MeshOptions {
            smooth: mesh.shading.map(|shading| shading != Shading::Flat),
            crease_angle: mesh.crease_angle,
            projection,
            point_radius: mesh.point_radius.map(|radius| radius.0),
            line_radius: mesh.line_radius.map(|radius| radius.0),
        })
    }

    pub(super) fn place_model(
        &mut self,
        model: &Prepared,
        mesh: &format::Mesh,
        replacements: &[(&str, Option<MaterialId>)],
        overrides_materials: bool,
        displacing: Option<MaterialId>,
        place: &JsonPath,
    ) -> Option<GroupId> {
        let names = || model.materials.iter().map(|(name, _)| name.as_str());
        let is_known = |name: &str| names().any(|own| own == name || without_comment(own) == name);
        for (name, _) in replacements.iter().filter(|(name, _)| !is_known(name)) {
            let hint =
                suggest(name, names()).unwrap_or_else(|| "it has none; use `material`".to_owned());
            self.fail::<()>(
                &place.key("materials").key(name),
                format!("the model has no material `{}`", shortened(name)),
                &hint,
            );
        }
        let variants = model.variants.iter().map(String::as_str);
        let variant =
            mesh.variant.as_ref().map(|name| choose(name, variants, "variant")).transpose();
        let variant = self.checked(variant, &place.key("variant"))?;
        let is_pbr =
            mesh.pbr.unwrap_or_else(|| self.is_model_alone || self.has_environment_light());
        let form =
            |own: &Material| own.pbr_form.as_deref().filter(|_| is_pbr).unwrap_or(own).clone();
        let (mut materials, mut lacks_layers) = (Vec::new(), false);
        for (name, own) in &model.materials {
            let of = |name: &str| replacements.iter().find(|(replaced, _)| *replaced == name)?.1;
            let replacement = of(name).or_else(|| of(without_comment(name)));
            materials.push(replacement.or_else(|| {
                let own = own.as_ref().filter(|_| !overrides_materials)?;
                lacks_layers |= !is_pbr && own.lacks_layers();
                Some(self.graph.add_material(form(own)))
            }));
        }
        if lacks_layers && mesh.pbr.is_none() {
            let plain = Diagnostic::warning(
                "the model is drawn without its clearcoat, sheen or specular colour",
            );
            self.report.add(
                &place.key("file"),
                plain.hint(r#"give it "pbr": true, or add an `environment` light"#),
            );
        }

        let default_material =
            model.default_material.as_ref().map(|own| self.graph.add_material(form(own)));

        let (mut groups, identity) = (Vec::new(), Arc::new(Transform::identity()));
        for pieces in &model.groups {
            let object = |piece: &Piece<_>| {
                let varied =
                    piece.variants.iter().find(|pair| Some(pair.0) == variant).map(|pair| pair.1);
                let materials =
                    piece.materials.iter().map(|&own| materials[varied.or(own)?]).collect();
                let is_gouraud = mesh.shading == Some(Shading::Gouraud);
                self.displaced(
                    Object {
                        shape: Arc::clone(&piece.shape),
                        transform: identity.clone(),
                        materials,
                        is_gouraud,
                        casts_shadow: true,
                        provenance: Provenance::default(),
                    },
                    displacing,
                    place,
                )
            };
            let objects = pieces.iter().map(object).collect::<Option<_>>()?;
            let is_bare = pieces.iter().any(|piece| piece.materials.contains(&None));
            let default_material = default_material.filter(|_| is_bare);
            groups.push(self.graph.add_group(Group {
                objects,
                default_material,
                ..Group::default()
            }));
        }
        let upright = if mesh.up == UpAxis::Z {
            Transform::rotation(Vector64::x(), -90.0)?
        } else {
            Transform::identity()
        };
        let node = |&(group, transform): &(usize, Transform)| {
            Placement::of(groups[group], transform.then(&upright))
        };
        let whole = self.graph.add_group(Group {
            children: model.nodes.iter().map(node).collect(),
            ..Group::default()
        });

        let Some(size) = mesh.fit else { return Some(whole) };
        let bounds = self.graph.boxes(whole).into_iter().fold(Bounds::empty(), Bounds::union);
        let foot = Vector64::new(bounds.center().x, bounds.min.y, bounds.center().z);
        let scaling = Transform::scaling(Vector64::repeat(size.0 / bounds.size().max()))
            .filter(|_| bounds.is_finite());
        let transform = scaling.map_or_else(Transform::identity, |scaling| {
            Transform::translation(-foot).then(&scaling)
        });
        Some(self.graph.add_group(Group {
            children: vec![Placement::of(whole, transform)],
            ..Group::default()
        }))
    }
}
