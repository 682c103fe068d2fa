//! Reading the elements that join vertices.

use super::columns::color_columns;
use super::elements::Reader;
use super::header::{Element, Scalar};
use super::values::Values;
use crate::accel::prefer_huge_pages;
use crate::error::Diagnostic;
use crate::import::faces::{push_fan, push_strip, too_many_corners};
use crate::math::Uv;
use crate::shape::mesh::{Attribute, MISSING, indices_up_to};
use std::sync::atomic::{AtomicBool, Ordering};

fn check_vertex(index: f64, count: u64) -> Result<(), String> {
    match index == f64::from(index as u32) && u64::from(index as u32) < count {
        true => Ok(()),
        false => Err(format!("there is no vertex {index}: the file has {count}, counted from 0")),
    }
}

impl<V: Values> Reader<V> {
    /// Reads line segments, whose vertices are in the properties `ends`.
    pub fn edges(&mut self, element: &Element, ends: [usize; 2]) -> Result<(), Diagnostic> {
        let color = color_columns(element);
        self.rows(element, |Self { loose, vertex_count, .. }, row| {
            let ends = ends.map(|place| row.numbers[place]);
            ends.iter().try_for_each(|&index| check_vertex(index, *vertex_count))?;
            loose.add(2, |k| ends[k] as u32);
            color
                .into_iter()
                .for_each(|color| loose.color_line(color.read(|place| row.numbers[place])));
            Ok(())
        })
    }

    /// Reads faces that are all triangles, with no other list than their `corners`, as a table.
    /// Returns false, having read nothing, if they are not, or if any names a wrong vertex.
    fn triangles(&mut self, element: &Element, corners: usize) -> bool {
        let lists = element.properties.iter().filter(|property| property.count.is_some());
        let is_plain = lists.count() == 1
            && matches!(element.properties[corners].scalar, Scalar::I32 | Scalar::U32)
            && self.mesh.triangles.is_empty();
        let Some((table, after)) = self.values.table(element).filter(|_| is_plain) else {
            return false;
        };
        // A negative index reads as 2³¹ or more.
        let (limit, is_wrong) = (self.vertex_count.min(1 << 31) as u32, AtomicBool::new(false));
        let triangles = table.map(|row| {
            let triangle @ [a, b, c] = row.three_integers(corners).unwrap_or([MISSING; 3]);
            if a.max(b).max(c) >= limit {
                is_wrong.store(true, Ordering::Relaxed);
            }
            triangle
        });
        let is_right = !is_wrong.into_inner();
        if is_right {
            (self.mesh.triangles, self.values) = (triangles, after);
        }
        is_right
    }

    pub fn faces(&mut self, element: &Element) -> Result<(), Diagnostic> {
        let Some(corners) = element.find(&["vertex_indices", "vertex_index"], true) else {
            return if element.count == 0 {
                Ok(())
            } else {
                Err(Diagnostic::error("the faces have no list `vertex_indices`"))
            };
        };
        let is_strip = element.name == "tristrips";
        let uvs = element.find(&["texcoord"], true).filter(|_| !is_strip);
        let texture = element.find(&["texnumber"], false).filter(|_| !is_strip);
        let color =
            color_columns(element).filter(|_| !is_strip && self.mesh.colors.values.is_empty());
        if !is_strip && color.is_none() && texture.is_none() && self.triangles(element, corners) {
            return Ok(());
        }
        if uvs.is_some() {
            self.mesh.uv_sets = vec![Attribute { values: Vec::new(), indices: Some(Vec::new()) }];
        }
        self.mesh.triangles.reserve(element.count as usize);
        prefer_huge_pages(self.mesh.triangles.spare_capacity_mut());
        self.rows(element, |Self { mesh, fans, loose, vertex_count, .. }, row| {
            let (corners, first) = (&row.lists[corners], mesh.triangles.len());
            let mut vertices = corners.iter().filter(|&&index| !(is_strip && index == -1.0));
            vertices.try_for_each(|&index| check_vertex(index, *vertex_count))?;
            if is_strip {
                corners.split(|&index| index == -1.0).for_each(|strip| {
                    push_strip(&mut mesh.triangles, strip.len(), |k| strip[k] as u32)
                });
                return Ok(());
            }
            too_many_corners(corners.len()).map_or(Ok(()), Err)?;
            if corners.len() < 3 {
                loose.add(corners.len(), |k| corners[k] as u32);
                return Ok(());
            }
            fans.add(mesh, corners.len(), |k| corners[k] as u32);
            if let Some(number) = texture.map(|place| row.numbers[place]) {
                mesh.material_slots.resize(first, 0);
                let slot = if number < 0.0 { MISSING } else { number as u32 };
                mesh.material_slots.resize(mesh.triangles.len(), slot);
            }
            if let Some(numbers) =
                uvs.map(|uvs| &row.lists[uvs]).filter(|numbers| numbers.len() == 2 * corners.len())
            {
                let Attribute { values, indices } = &mut mesh.uv_sets[0];
                let indices = indices_up_to(indices, first);
                push_fan(indices, corners.len(), |k| (values.len() + k) as u32);
                values.extend(numbers.chunks(2).map(|uv| Uv::new(uv[0] as f32, uv[1] as f32)));
            }
            if let Some(color) = &color {
                mesh.colors
                    .indices
                    .get_or_insert_default()
                    .resize(mesh.triangles.len(), [mesh.colors.values.len() as u32; 3]);
                mesh.colors.values.push(color.read(|place| row.numbers[place]));
            }
            Ok(())
        })
    }
}
