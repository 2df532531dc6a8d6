//! Boundary models: shells of faces, plane or curved.
//!
//! A point becomes one vertex and an edge is sampled once, however many faces have them, so a shell that is closed in
//! the file is closed as a mesh. A face that cannot be read is reported and costs only itself. One whose edges do not
//! lie on its surface is tried on that surface as exporters misplace it, and failing that is spanned from its edges.

use std::rc::Rc;

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_geometry::TriMesh;
use wythe_geometry::curve::{SharedCurve, Trimmed};
use wythe_step::Record;

use super::mapper::{Fault, Mapper, Result};
use super::tolerance::{AT_VERTEX, SAME_POINT};
use crate::{Attr, Class, Entity};

/// How far down a loop's list the edge that comes next is looked for, since the search is quadratic.
const FARTHEST_NEXT_EDGE: usize = 64;

/// The outer shells of a Brep or a surface model, or a shell itself.
pub(super) fn shells(item: Entity) -> impl Iterator<Item = Entity> {
    let held = [Attr::Outer, Attr::SbsmBoundary, Attr::FbsmFaces]
        .into_iter()
        .flat_map(move |shells| item.get(shells).entities());
    held.chain(item.is_a(Class::IfcConnectedFaceSet).then_some(item))
}

impl Mapper<'_> {
    /// A solid Brep, a surface model, a shell or a lone face.
    pub fn boundary_model(&self, item: Entity) -> Result<TriMesh> {
        let mut shell = Shell::new(self);
        for faces in shells(item) {
            shell.add_faces(faces)?;
        }
        if item.is_a(Class::IfcFace) {
            shell.add_face(item)?;
        }
        let mut mesh = shell.mesh;
        for void in item.get(Attr::Voids).entities() {
            let mut cavity = Shell::new(self);
            cavity.add_faces(void)?;
            mesh.repair();
            cavity.mesh.repair();
            cavity.mesh.flip();
            mesh.append(&cavity.mesh);
        }
        Ok(mesh)
    }

    /// The faces of a boundary model as they are written, voids last, and for each triangle the number of its face.
    pub fn numbered_faces(&self, item: Entity) -> Result<(TriMesh, Vec<u32>)> {
        let (mut all, mut numbers) = (Shell::new(self), Vec::new());
        let shells = shells(item).chain(item.get(Attr::Voids).entities());
        for (face, number) in shells.flat_map(|shell| shell.get(Attr::CfsFaces).entities()).zip(0..) {
            self.or_skip(all.add_face(face))?;
            numbers.resize(all.mesh.triangles.len(), number);
        }
        Ok((all.mesh, numbers))
    }

    /// The points along an `IfcEdge`, from its start to its end.
    pub fn edge_points(&self, edge: Entity) -> Result<Vec<DVec3>> {
        let mut shell = Shell::new(self);
        let vertices = shell.edge(edge)?;
        Ok(vertices.iter().map(|&vertex| shell.mesh.positions[vertex as usize]).collect())
    }
}

struct Shell<'a, 'm> {
    mapper: &'a Mapper<'m>,
    mesh: TriMesh,
    by_record: FxHashMap<Record, u32>,
    /// Some exporters write a point again for each face that has it.
    by_position: FxHashMap<[u64; 3], u32>,
    edges: FxHashMap<Record, Rc<[u32]>>,
    /// The loops of the face in hand, end to end, and where each after the first starts.
    loops: Vec<u32>,
    starts: Vec<u32>,
}

impl<'a, 'm> Shell<'a, 'm> {
    fn new(mapper: &'a Mapper<'m>) -> Self {
        Self {
            mapper,
            mesh: TriMesh { positions: Vec::with_capacity(32), triangles: Vec::with_capacity(64) },
            by_record: FxHashMap::with_capacity_and_hasher(48, Default::default()),
            by_position: FxHashMap::with_capacity_and_hasher(48, Default::default()),
            edges: FxHashMap::default(),
            loops: Vec::with_capacity(16),
            starts: Vec::new(),
        }
    }

    fn add_faces(&mut self, shell: Entity) -> Result<()> {
        for face in shell.get(Attr::CfsFaces).entities() {
            if let Err(fault) = self.add_face(face) {
                self.mapper.or_skip::<()>(Err(fault))?;
            }
            if self.mesh.triangles.len() > wythe_geometry::MOST_TRIANGLES {
                return Err(Fault::geometry(shell)(wythe_geometry::Error::TooManyTriangles));
            }
        }
        Ok(())
    }

    fn add_face(&mut self, face: Entity) -> Result<()> {
        self.loops.clear();
        self.starts.clear();
        for (index, bound) in face.get(Attr::Bounds).entities().enumerate() {
            let start = self.loops.len();
            if index > 0 {
                self.starts.push(start as u32);
            }
            self.add_loop(bound.need(Attr::Bound)?)?;
            if !bound.flag(Attr::Orientation) {
                self.loops[start..].reverse();
            }
        }
        let surface = face.get(Attr::FaceSurface).entity().filter(|surface| surface.class() != Class::IfcPlane);
        let Some(surface) = surface else {
            self.mesh.add_face(&self.loops, &self.starts);
            return Ok(());
        };
        let ends = self.starts.iter().map(|&start| start as usize);
        let ranges = [0].into_iter().chain(ends.clone()).zip(ends.chain([self.loops.len()]));
        let loops: Vec<Vec<u32>> = ranges.map(|(start, end)| self.loops[start..end].to_vec()).collect();
        let Err(fault) = self.add_curved_face(face, surface, &loops) else { return Ok(()) };
        self.mapper.warn(format_args!("a curved face is spanned from its edges alone: {fault}"));
        if !self.starts.is_empty() || !self.mesh.add_ruled_face(&self.loops) {
            self.mesh.add_face(&self.loops, &self.starts);
        }
        Ok(())
    }

    fn add_curved_face(&mut self, face: Entity, surface: Entity, loops: &[Vec<u32>]) -> Result<()> {
        let agrees = face.flag(Attr::SameSense);
        let Err(error) = self.mesh.add_bounded_face(&*self.mapper.surface(surface)?, loops, agrees) else {
            return Ok(());
        };
        for moved in self.mapper.misplaced_surfaces(surface)? {
            if self.mesh.add_bounded_face(&*moved, loops, agrees).is_ok() {
                self.mapper
                    .warn(Fault::at(surface, "is moved back onto its face's edges, which its Position takes it off"));
                return Ok(());
            }
        }
        Err(Fault::geometry(face)(error))
    }

    fn add_loop(&mut self, ring: Entity) -> Result<()> {
        match ring.class() {
            Class::IfcPolyLoop => {
                for point in ring.get(Attr::Polygon).entities() {
                    let vertex = self.vertex(point)?;
                    self.loops.push(vertex);
                }
            }
            Class::IfcVertexLoop => {
                let vertex = self.vertex(ring.need(Attr::LoopVertex)?)?;
                self.loops.push(vertex);
            }
            Class::IfcEdgeLoop => {
                let edges =
                    ring.get(Attr::EdgeList).entities().map(|edge| self.edge(edge)).collect::<Result<Vec<_>>>()?;
                self.loops.extend(join_edges(edges));
            }
            _ => return Err(Fault::unsupported(ring, "a loop")),
        }
        Ok(())
    }

    #[inline]
    fn vertex(&mut self, point: Entity) -> Result<u32> {
        if let Some(&vertex) = self.by_record.get(&point.record) {
            return Ok(vertex);
        }
        let vertex = self.vertex_at(self.mapper.point(point)?);
        self.by_record.insert(point.record, vertex);
        Ok(vertex)
    }

    #[inline]
    fn vertex_at(&mut self, position: DVec3) -> u32 {
        // Adding zero makes -0 and 0 one key.
        *self
            .by_position
            .entry((position + 0.0).to_array().map(f64::to_bits))
            .or_insert_with(|| self.mesh.add_vertex(position))
    }

    /// The vertices along an edge, both ends included.
    fn edge(&mut self, edge: Entity) -> Result<Vec<u32>> {
        if edge.class() == Class::IfcOrientedEdge {
            let mut vertices = self.mapper.nested(edge, || self.edge(edge.need(Attr::EdgeElement)?))?;
            if !edge.flag(Attr::Orientation) {
                vertices.reverse();
            }
            return Ok(vertices);
        }
        if let Some(vertices) = self.edges.get(&edge.record) {
            return Ok(vertices.to_vec());
        }
        let (start, end) = (self.vertex(edge.need(Attr::EdgeStart)?)?, self.vertex(edge.need(Attr::EdgeEnd)?)?);
        let carrier = edge.get(Attr::ParentEdge).entity().unwrap_or(edge);
        let mut vertices = vec![start];
        if let Some(curve) = carrier.get(Attr::EdgeGeometry).entity().filter(|curve| curve.class() != Class::IfcLine) {
            let ends = [start, end].map(|vertex| self.mesh.positions[vertex as usize]);
            let points = between_vertices(self.mapper.curve(curve)?, ends, carrier.flag(Attr::SameSense));
            vertices.extend(points.into_iter().map(|point| self.vertex_at(point)));
        }
        vertices.push(end);
        vertices.dedup();
        self.edges.insert(edge.record, vertices[..].into());
        Ok(vertices)
    }
}

/// The points of a curve strictly between an edge's vertices.
fn between_vertices(curve: SharedCurve, [start, end]: [DVec3; 2], forward: bool) -> Vec<DVec3> {
    let from = curve.closest(start);
    let to = if start.distance(end) < SAME_POINT { from } else { curve.closest(end) };
    let mut points = Trimmed::with_sense(curve, from, to, forward).points();
    let near = points.iter().copied().collect::<wythe_geometry::Bounds>().diagonal() * AT_VERTEX;
    points.pop();
    points.dedup_by(|next, last| next.distance(*last) <= near);
    points.into_iter().skip(1).filter(|point| point.distance(end) > near).collect()
}

/// One loop from its edges, each turned round if that joins it to the one before.
fn join_edges(mut edges: Vec<Vec<u32>>) -> Vec<u32> {
    let touches = |edge: &[u32], vertex: Option<&u32>| edge.first() == vertex || edge.last() == vertex;
    if let [first, second, ..] = &mut edges[..]
        && !touches(second, first.last())
        && touches(second, first.first())
    {
        first.reverse();
    }
    let mut ring: Vec<u32> = Vec::new();
    for index in 0..edges.len() {
        if let Some(next) = edges[index..].iter().take(FARTHEST_NEXT_EDGE).position(|edge| touches(edge, ring.last())) {
            edges[index..=index + next].rotate_right(1);
        }
        if edges[index].first() != ring.last() && edges[index].last() == ring.last() {
            edges[index].reverse();
        }
        ring.extend(&edges[index]);
    }
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}
