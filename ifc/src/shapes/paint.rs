//! Colours and textures that belong to single faces, and that outlast cuts.
//!
//! A solid goes through its booleans bare. Its faces as the file gave them are kept aside with their paint, and each
//! triangle of the result then takes the paint of the face that it lies on. Reveals take the commonest colour. Only a
//! boolean's first operand is looked at, and normals that the file gave are worked out afresh.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec2};
use rustc_hash::FxHashMap;
use wythe_geometry::{Solid, TriMesh};

use super::mapper::{Fault, Mapper, Result};
use super::solid::base_operand;
use super::store::Meshed;
use super::style::FaceStyles;
use super::tessellation::with_uvs;
use crate::{Attr, Class, Entity};

pub(super) struct Paint<'m> {
    /// The item that has the faces.
    item: Entity<'m>,
    faces: TriMesh,
    /// For each triangle.
    colors: Option<Box<[[u8; 4]]>>,
    uvs: Option<Vec<[Vec2; 3]>>,
}

impl<'m> Mapper<'m> {
    /// None if the item's faces all look alike. Faces with no style of their own get `color`.
    pub fn paint(&self, item: Entity<'m>, color: [f32; 4]) -> Result<Option<Paint<'m>>> {
        let item = base_operand(item);
        if self.has_mixed_faces(item) {
            // The solid is made of the same faces, and raises their warnings.
            let read = || match item.class() {
                Class::IfcPolygonalFaceSet => self.face_set(item).map(|set| (set.mesh, set.faces)),
                _ => self.numbered_faces(item),
            };
            let (faces, numbers) = self.with_warnings(read).0?;
            let styles = self.style_of_each_face(item);
            let colors =
                numbers.into_iter().map(|face| in_bytes(styles[face as usize].map_or(color, |style| style.color)));
            return Ok(Some(Paint { item, faces, colors: Some(colors.collect()), uvs: None }));
        }
        let is_mapped_by = |map: Class| item.referrers(map, Attr::MappedTo).next().is_some();
        if !item.is_a(Class::IfcTessellatedFaceSet)
            || !(is_mapped_by(Class::IfcIndexedColourMap) || is_mapped_by(Class::IfcIndexedTextureMap))
        {
            return Ok(None);
        }
        let set = self.with_warnings(|| self.face_set(item)).0?;
        let (colors, uvs) = (self.mapped_colors(item, &set), self.mapped_uvs(item, &set));
        Ok(Some(Paint { item, faces: set.mesh, colors, uvs }))
    }

    /// Whether styles on its faces or shells make them differ.
    pub fn has_mixed_faces(&self, item: Entity) -> bool {
        self.store.has_face_styles && matches!(self.face_styles(base_operand(item)), FaceStyles::Mixed)
    }

    /// Finishes what is left of a painted item, which `outer_from_item` placed.
    pub fn painted(&self, solid: Solid, paint: &Paint, outer_from_item: &DAffine3) -> Result<Option<Meshed>> {
        let outer_from_own = solid.frame;
        let mut cut = solid.into_mesh().map_err(Fault::geometry(paint.item))?;
        cut.compact();
        if cut.is_empty() {
            return Ok(None);
        }
        let item_from_own = outer_from_item.inverse() * outer_from_own;
        let positions = cut.positions.iter().map(|&position| item_from_own.transform_point3(position)).collect();
        let in_item = TriMesh { positions, triangles: cut.triangles.clone() };
        let sources = in_item.sources_in(&paint.faces);

        let (mut mesh, center) = cut.shaded_as_wound();
        if let Some(colors) = &paint.colors {
            let of_reveals = commonest(&paint.faces, colors);
            mesh.face_colors = sources.iter().map(|source| source.map_or(of_reveals, |face| colors[face])).collect();
        }
        if let Some(uvs) = &paint.uvs {
            let mut corner_uvs = vec![[Vec2::ZERO; 3]; sources.len()];
            for (index, source) in sources.into_iter().enumerate() {
                let Some(face) = source else { continue };
                let uv_at = |corner: DVec3| {
                    let shares = paint.faces.shares_at(paint.faces.triangles[face], corner).as_vec3();
                    uvs[face][0] * shares.x + uvs[face][1] * shares.y + uvs[face][2] * shares.z
                };
                corner_uvs[index] = in_item.corners(in_item.triangles[index]).map(uv_at);
            }
            mesh = with_uvs(&mesh, &corner_uvs);
            self.or_skip(self.transform_uvs(paint.item, &mut mesh))?;
        }
        Ok(Some((Arc::new(mesh), outer_from_own * DAffine3::from_translation(center))))
    }
}

pub(super) fn in_bytes(color: [f32; 4]) -> [u8; 4] {
    color.map(|part| (part * 255.0).round() as u8)
}

/// The colour that covers the most area.
fn commonest(faces: &TriMesh, colors: &[[u8; 4]]) -> [u8; 4] {
    let mut areas: FxHashMap<[u8; 4], f64> = FxHashMap::default();
    for (&triangle, &color) in faces.triangles.iter().zip(colors) {
        let [a, b, c] = faces.corners(triangle);
        *areas.entry(color).or_default() += (b - a).cross(c - a).length();
    }
    areas.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or([u8::MAX; 4], |(color, _)| color)
}
