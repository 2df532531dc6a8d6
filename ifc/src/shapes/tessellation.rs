//! Triangulated and polygonal face sets, with their normals, colours and texture coordinates.
//!
//! Each triangle remembers the face that it came from, so that maps which count faces still fit once polygons are
//! filled and bad faces are left out. A map that does not fit is reported, and costs only itself.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;
use wythe_geometry::{Mesh, TriMesh, pack_normal};

use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity, Value};

/// A face set as it is written. Its vertices are numbered as its faces number them, before any `PnIndex`.
pub(super) struct FaceSet {
    pub mesh: TriMesh,
    /// For each triangle, the number of its face.
    pub faces: Vec<u32>,
    /// For each vertex, the number of its point.
    points: Option<Vec<usize>>,
}

impl Mapper<'_> {
    pub fn face_set(&self, item: Entity) -> Result<FaceSet> {
        let mut positions = self.point_list(item.need(Attr::Coordinates)?)?;
        let indirection = Some(item.get(Attr::PnIndex)).filter(|list| list.items().next().is_some());
        let points = indirection
            .map(|list| indices(list, positions.len()).ok_or_else(|| Fault::invalid(item, Attr::PnIndex)))
            .transpose()?;
        if let Some(points) = &points {
            positions = points.iter().map(|&point| positions[point]).collect();
        }
        let mut set = FaceSet { mesh: TriMesh { positions, triangles: Vec::new() }, faces: Vec::new(), points };
        let skipped =
            if item.class() == Class::IfcPolygonalFaceSet { set.add_polygons(item) } else { set.add_triangles(item)? };
        if skipped > 0 {
            self.warn(Fault::at(
                item,
                format_args!("has faces ({skipped}) with points that it does not list; they are left out"),
            ));
        }
        Ok(set)
    }

    /// The mesh as its author dressed it. None if it has no normals, colours or texture coordinates.
    pub fn dressed(&self, item: Entity, set: &FaceSet) -> Option<(Mesh, DVec3)> {
        let normals = self.normals(item, set);
        let (colors, uvs) = (self.mapped_colors(item, set), self.mapped_uvs(item, set));
        if normals.is_none() && colors.is_none() && uvs.is_none() {
            return None;
        }
        let (mut mesh, center) = if normals.is_some() { set.mesh.faceted() } else { set.mesh.shaded_as_wound() };
        if let Some(normals) = normals {
            mesh.normals = normals;
        }
        if let Some(colors) = colors {
            mesh.face_colors = colors;
        }
        if let Some(uvs) = uvs {
            mesh = with_uvs(&mesh, &uvs);
        }
        Some((mesh, center))
    }

    /// For the corners of each triangle.
    pub fn mapped_uvs(&self, item: Entity, set: &FaceSet) -> Option<Vec<[Vec2; 3]>> {
        let map = item.referrers(Class::IfcIndexedTextureMap, Attr::MappedTo).next()?;
        let uvs = corner_uvs(map, item, set);
        if uvs.is_none() {
            self.warn(Fault::at(map, "does not fit its face set, so the texture is not shown"));
        }
        uvs
    }

    fn normals(&self, item: Entity, set: &FaceSet) -> Option<Box<[[i8; 4]]>> {
        let mut normals = Vec::new();
        item.get(Attr::Normals)
            .raw
            .for_each_tuple(|normal, _| normals.push(pack_normal(DVec3::from(normal).as_vec3())))?;
        let fitted = match &set.points {
            _ if normals.is_empty() => return None,
            _ if normals.len() == set.mesh.positions.len() => Some(normals.into()),
            points => {
                points.as_ref().and_then(|points| points.iter().map(|&point| normals.get(point).copied()).collect())
            }
        };
        if fitted.is_none() {
            self.warn(Fault::at(item, "has normals that do not match its points; they are worked out afresh"));
        }
        fitted
    }

    /// For each triangle.
    pub fn mapped_colors(&self, item: Entity, set: &FaceSet) -> Option<Box<[[u8; 4]]>> {
        let map = item.referrers(Class::IfcIndexedColourMap, Attr::MappedTo).next()?;
        let (mut palette, opacity) = (Vec::new(), self.optional_real(map, Attr::Opacity).unwrap_or(1.0));
        let list = map.get(Attr::Colours).get(Attr::ColourList).raw;
        list.for_each_tuple(|[r, g, b], _| palette.push([r, g, b, opacity].map(|part| (part * 255.0).round() as u8)));
        let of_faces = indices(map.get(Attr::ColourIndex), palette.len()).filter(|colors| !colors.is_empty());
        if of_faces.as_ref().is_none_or(|colors| set.faces.last().is_some_and(|&last| last as usize >= colors.len())) {
            self.warn(Fault::at(map, "does not give every face a colour"));
        }
        let of_faces = of_faces?;
        Some(set.faces.iter().map(|&face| palette[of_faces[(face as usize).min(of_faces.len() - 1)]]).collect())
    }
}

impl FaceSet {
    /// Gives how many had to be skipped.
    fn add_triangles(&mut self, item: Entity) -> Result<usize> {
        // A terrain flags its voids and holes with negative numbers.
        let flags: Vec<i64> = item.get(Attr::Flags).items().filter_map(Value::integer).collect();
        let range = 1.0..=self.mesh.positions.len() as f64;
        let (mut face, mut skipped) = (0, 0);
        let read = item.get(Attr::CoordIndex).raw.for_each_tuple(|corners, _| {
            if !corners.iter().all(|corner| range.contains(corner)) {
                skipped += 1;
            } else if flags.get(face as usize).is_none_or(|&flag| flag >= 0) {
                self.mesh.add_triangle(corners.map(|corner| corner as u32 - 1));
                self.faces.resize(self.mesh.triangles.len(), face);
            }
            face += 1;
        });
        read.map(|()| skipped).ok_or_else(|| Fault::invalid(item, Attr::CoordIndex))
    }

    fn add_polygons(&mut self, item: Entity) -> usize {
        let count = self.mesh.positions.len();
        let (mut loops, mut starts) = (Vec::new(), Vec::new());
        let mut skipped = 0;
        for (face, number) in item.get(Attr::Faces).entities().zip(0..) {
            loops.clear();
            starts.clear();
            for ring in rings(face, Attr::CoordIndex, Attr::InnerCoordIndices) {
                if !loops.is_empty() {
                    starts.push(loops.len() as u32);
                }
                loops.extend(ring.items().map(|index| index.index(count).map_or(u32::MAX, |index| index as u32)));
            }
            if loops.contains(&u32::MAX) {
                skipped += 1;
            } else {
                self.mesh.add_face(&loops, &starts);
                self.faces.resize(self.mesh.triangles.len(), number);
            }
        }
        skipped
    }
}

fn rings(face: Entity<'_>, outer: Attr, inner: Attr) -> impl Iterator<Item = Value<'_>> {
    [face.get(outer)].into_iter().chain(face.get(inner).items())
}

fn indices(list: Value, count: usize) -> Option<Vec<usize>> {
    list.items().map(|index| index.index(count)).collect()
}

/// The texture coordinates of each triangle's corners.
fn corner_uvs(map: Entity, item: Entity, set: &FaceSet) -> Option<Vec<[Vec2; 3]>> {
    let mut uvs = Vec::new();
    map.get(Attr::TexCoords)
        .get(Attr::TexCoordsList)
        .raw
        .for_each_tuple(|uv, _| uvs.push(Vec3::from(uv.map(|part| part as f32)).truncate()))?;
    let triangles = set.mesh.triangles.iter().zip(&set.faces);
    if map.class() == Class::IfcIndexedPolygonalTextureMap {
        let faces: FxHashMap<Entity, u32> = item.get(Attr::Faces).entities().zip(0..).collect();
        let mut at_corner = FxHashMap::default();
        for mapped in map.get(Attr::TexCoordIndices).entities() {
            let face = mapped.get(Attr::TexCoordsOf).entity()?;
            let vertices = rings(face, Attr::CoordIndex, Attr::InnerCoordIndices).flat_map(Value::items);
            for (vertex, uv) in
                vertices.zip(rings(mapped, Attr::TexCoordIndex, Attr::InnerTexCoordIndices).flat_map(Value::items))
            {
                at_corner.insert((*faces.get(&face)?, vertex.index(usize::MAX)? as u32), uvs[uv.index(uvs.len())?]);
            }
        }
        // A face that the map leaves out shows the texture's first pixel.
        let uv = |face: u32, vertex: u32| at_corner.get(&(face, vertex)).copied().unwrap_or(Vec2::ZERO);
        return Some(triangles.map(|(triangle, &face)| triangle.map(|vertex| uv(face, vertex))).collect());
    }
    let given: Vec<Vec<usize>> =
        map.get(Attr::TexCoordIndex).items().map(|face| indices(face, uvs.len())).collect::<Option<_>>()?;
    let of_triangle = |(triangle, &face): (&[u32; 3], &u32)| {
        let [a, b, c] = if given.is_empty() {
            triangle.map(|vertex| vertex as usize)
        } else {
            given.get(face as usize)?[..].try_into().ok()?
        };
        Some([*uvs.get(a)?, *uvs.get(b)?, *uvs.get(c)?])
    };
    triangles.map(of_triangle).collect()
}

/// Splits the vertices whose corners differ in texture coordinates.
pub(super) fn with_uvs(mesh: &Mesh, corner_uvs: &[[Vec2; 3]]) -> Mesh {
    let mut numbers = FxHashMap::default();
    // For each new vertex, the old one and its texture coordinates.
    let mut sources: Vec<(usize, Vec2)> = Vec::new();
    let mut triangles = mesh.triangles.clone();
    for (vertex, &uv) in triangles.as_flattened_mut().iter_mut().zip(corner_uvs.as_flattened()) {
        let number = *numbers.entry((*vertex, uv.to_array().map(f32::to_bits))).or_insert(sources.len());
        if number == sources.len() {
            sources.push((*vertex as usize, uv));
        }
        *vertex = number as u32;
    }
    Mesh {
        triangles,
        positions: sources.iter().map(|&(vertex, _)| mesh.positions[vertex]).collect(),
        normals: sources.iter().filter_map(|&(vertex, _)| mesh.normals.get(vertex).copied()).collect(),
        uvs: sources.iter().map(|&(_, uv)| uv).collect(),
        face_colors: mesh.face_colors.clone(),
        bounds: mesh.bounds,
    }
}
