//! Shells and face sets. Two corners are one if their coordinates are equal, whichever records give them.

use glam::DVec3;
use rustc_hash::FxHashMap;
use wythe_ifc::{Attr as A, Class as C, Entity, format_number};

use super::{Agreement, Audit, coordinates, distinct, picked, point_in_words, point_list, rule};

pub const RULES: &[Agreement] = &[
    rule("GEM001", closed, "Each edge of a closed, faceted shell is used twice, once in each direction"),
    rule("BRP002", connected, "A shell is all in one piece"),
    rule("BRP003", planar, "A face with no surface of its own is flat"),
];

/// Gives each place a number.
#[derive(Default)]
struct Vertices {
    numbers: FxHashMap<[u64; 3], u32>,
    points: Vec<DVec3>,
}

impl Vertices {
    fn number(&mut self, point: DVec3) -> u32 {
        // Adding zero makes -0 and 0 the same.
        *self.numbers.entry((point + 0.).to_array().map(f64::to_bits)).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }
}

/// An edge, as one face runs along it.
#[derive(Clone, Copy)]
struct Side {
    from: u32,
    to: u32,
}

impl Side {
    /// What is the same for every face on this edge.
    fn edge(self) -> [u32; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

#[derive(Default)]
struct Shell {
    vertices: Vertices,
    sides: Vec<Side>,
    /// Where each face's sides end.
    face_ends: Vec<usize>,
}

impl Shell {
    /// None if it cannot be read, which the schema's checks report.
    fn of_faces(faces: Entity) -> Option<Self> {
        let mut shell = Self::default();
        for face in faces.get(A::CfsFaces).entities() {
            for bound in face.get(A::Bounds).entities() {
                let (ring, is_forwards) = (bound.get(A::Bound).entity()?, bound.get(A::Orientation).boolean()?);
                let corners = ring.get(A::Polygon).entities().map(|it| Some(shell.vertices.number(coordinates(it)?)));
                let mut corners: Vec<u32> = corners.collect::<Option<_>>()?;
                if !is_forwards {
                    corners.reverse();
                }
                shell.add_ring(&corners);
                for edge in ring.get(A::EdgeList).entities() {
                    shell.add_edge(edge)?;
                }
            }
            shell.face_ends.push(shell.sides.len());
        }
        Some(shell)
    }

    fn of_tessellation(set: Entity) -> Option<Self> {
        let mut shell = Self::default();
        let points = point_list(set.get(A::Coordinates).entity()?)?;
        let mut numbers: Vec<u32> = points.into_iter().map(|point| shell.vertices.number(point)).collect();
        if !set.get(A::PnIndex).is_null() {
            numbers = picked(set.get(A::PnIndex), &numbers)?;
        }
        let polygons = set.get(A::Faces).entities();
        let rings = polygons.flat_map(|face| face.get(A::InnerCoordIndices).items().chain([face.get(A::CoordIndex)]));
        for ring in set.get(A::CoordIndex).items().chain(rings) {
            shell.add_ring(&picked(ring, &numbers)?);
        }
        Some(shell)
    }

    fn add_ring(&mut self, corners: &[u32]) {
        let nexts = corners.iter().cycle().skip(1);
        self.sides.extend(corners.iter().zip(nexts).map(|(&from, &to)| Side { from, to }));
    }

    /// Its direction is not kept: only faceted shells are held to theirs.
    fn add_edge(&mut self, oriented: Entity) -> Option<()> {
        let edge = oriented.get(A::EdgeElement).entity()?;
        let mut vertex = |end| Some(self.vertices.number(coordinates(edge.get(end).get(A::VertexGeometry).entity()?)?));
        let (from, to) = (vertex(A::EdgeStart)?, vertex(A::EdgeEnd)?);
        self.sides.push(Side { from, to });
        Some(())
    }

    fn opening(mut self) -> Option<String> {
        self.sides.sort_unstable_by_key(|side| side.edge());
        let edges = self.sides.chunk_by(|a, b| a.edge() == b.edge());
        let mut unsound = edges.filter(|uses| !matches!(uses, [one, other] if one.from != other.from));
        let uses = unsound.next()?;
        let [from, to] = [uses[0].from, uses[0].to].map(|end| point_in_words(self.vertices.points[end as usize]));
        let fault = match uses.len() {
            1 => "has a face on one side only".into(),
            2 => "is run the same way by both of its faces".into(),
            count => format!("has {count} faces"),
        };
        let others = match unsound.count() {
            0 => String::new(),
            count => format!(" (one of {} faulty edges)", count + 1),
        };
        Some(format!("its edge from {from} to {to} {fault}{others}"))
    }

    /// By union-find: each face joins all of its corners, those of its holes too.
    fn pieces(&self) -> usize {
        fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
            while parents[vertex as usize] != vertex {
                parents[vertex as usize] = parents[parents[vertex as usize] as usize];
                vertex = parents[vertex as usize];
            }
            vertex
        }
        let mut parents: Vec<u32> = (0..self.vertices.points.len() as u32).collect();
        let (mut pieces, mut start) = (parents.len(), 0);
        for &end in &self.face_ends {
            for corner in self.sides[start..end].iter().flat_map(|side| [side.from, side.to]) {
                let (first, own) = (root(&mut parents, self.sides[start].from), root(&mut parents, corner));
                parents[own as usize] = first;
                pieces -= usize::from(first != own);
            }
            start = end;
        }
        pieces
    }
}

fn closed(audit: &mut Audit) {
    let breps = audit.model.instances_where(|class| matches!(class, C::IfcFacetedBrep | C::IfcFacetedBrepWithVoids));
    let shells = breps.into_iter().flat_map(|brep| brep.get(A::Outer).entities().chain(brep.get(A::Voids).entities()));
    audit.each_of(distinct(shells), |shell| Shell::of_faces(shell)?.opening());
    let mut sets = audit.model.instances(C::IfcTessellatedFaceSet);
    sets.retain(|set| set.get(A::Closed).boolean() == Some(true));
    audit.each_of(sets, |set| Shell::of_tessellation(set)?.opening());
}

fn connected(audit: &mut Audit) {
    audit.each(C::IfcConnectedFaceSet, |shell| {
        let pieces = Shell::of_faces(shell)?.pieces();
        (pieces > 1).then(|| format!("its faces form {pieces} pieces that share no corner"))
    });
}

/// The plane has the mean normal of the outer bound, by Newell's method, and goes through the mean of its corners.
fn planar(audit: &mut Audit) {
    let precisions = audit.precisions;
    audit.each_of(audit.exactly(C::IfcFace), |face| {
        let polygons = || face.get(A::Bounds).entities().map(|bound| bound.get(A::Bound).get(A::Polygon));
        if polygons().map(|polygon| polygon.items().count()).sum::<usize>() <= 3 {
            return None;
        }
        let rings = polygons().map(|polygon| polygon.entities().map(coordinates).collect::<Option<Vec<_>>>());
        let rings: Vec<_> = rings.collect::<Option<_>>()?;
        let outer = rings.iter().max_by(|a, b| normal(a).length_squared().total_cmp(&normal(b).length_squared()))?;
        // Measuring from a corner keeps the digits that map coordinates would use up.
        let (origin, normal) = (*outer.first()?, normal(outer).try_normalize()?);
        let height = |point: &DVec3| normal.dot(point - origin);
        let level = outer.iter().map(height).sum::<f64>() / outer.len() as f64;
        let worst = rings.iter().flatten().map(|point| (height(point) - level).abs()).fold(0., f64::max);
        (worst > precisions.at(face)).then(|| {
            let [worst, precision] = [worst, precisions.at(face)].map(format_number);
            format!("a corner lies {worst} off its plane, and the precision is {precision}")
        })
    });
}

/// As long as twice the ring's area.
fn normal(ring: &[DVec3]) -> DVec3 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0])).sum()
}
