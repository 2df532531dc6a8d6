//! Finds what is under the cursor, on the processor, so that nothing waits for the GPU.
//!
//! The few points round the cursor span a narrow beam. Each model's tree of boxes gives the elements in that beam, and
//! only their triangles within it are kept. Rays through the cursor and a ring round it then meet those, and the
//! first crossing that no section has cut away is what shows. The work grows with what lies behind the cursor, not
//! with the model. It follows the stage's own states, so it agrees with the picture; lines count by their distance
//! on screen.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3};
use wythe_geometry::{Bounds, Faces, Plane};
use wythe_ifc::shapes::{Boundary, Piece, Role, Shape};
use wythe_renderer::Camera;

use super::Stage;
use crate::core::federation::{Element, Federation, Member};
use crate::core::listings::bill::KindId;
use crate::core::tolerance::SAME_SURFACE;
use crate::core::view::explode::Body;

/// Of the dot that marks a point, in points.
const POINT_RADIUS: f64 = 3.5;

/// What is under the cursor.
#[derive(Clone, Copy)]
pub struct Hit {
    pub element: Element,
    /// Where it shows.
    pub surface: Plane,
    /// How far an explosion has moved it there.
    pub offset: DVec3,
    row: usize,
}

impl Hit {
    /// Whether the two are on the same meshes.
    pub fn same_body(&self, other: &Self) -> bool {
        (self.row, self.element) == (other.row, other.element)
    }
}

/// A cursor over a view. All but the camera is in points.
#[derive(Clone, Copy)]
pub struct Sight {
    pub camera: Camera,
    pub size: DVec2,
    pub cursor: DVec2,
    /// How far from the cursor something may be.
    pub reach: f64,
}

impl Sight {
    /// Through a place on screen, from the depth `near` onward. Its direction has a depth of one.
    fn ray(&self, place: DVec2, near: f64) -> (DVec3, DVec3) {
        let origin = self.camera.unproject(place, self.size, near);
        (origin, self.camera.unproject(place, self.size, near + 1.0) - origin)
    }

    /// The four sides of the beam, facing outward.
    fn beam(&self) -> [Plane; 4] {
        let (right, up) = (self.camera.right(), self.camera.up());
        [(DVec2::X, right), (DVec2::NEG_X, -right), (DVec2::Y, -up), (DVec2::NEG_Y, up)].map(|(step, outward)| {
            let (point, along) = self.ray(self.cursor + step * (self.reach + 1.0), 1.0);
            let in_side = self.camera.forward().cross(outward);
            Plane { point, normal: in_side.cross(along).normalize() }
        })
    }

    /// The cursor first, then outward.
    fn places(&self) -> Vec<DVec2> {
        const SPOKES: u32 = 8;
        let mut places = vec![self.cursor];
        for radius in [0.5, 1.0].into_iter().filter(|_| self.reach > 0.0) {
            let spoke = |spoke| DVec2::from_angle(TAU * f64::from(spoke) / f64::from(SPOKES));
            places.extend((0..SPOKES).map(|index| self.cursor + spoke(index) * radius * self.reach));
        }
        places
    }
}

/// What a triangle in the beam belongs to.
#[derive(Clone, Copy)]
struct Owner {
    row: usize,
    is_translucent: bool,
    thickness: f64,
}

/// All that lies in the beam, where it shows.
struct Gathered<'a> {
    beam: [Plane; 4],
    triangles: Vec<[DVec3; 3]>,
    owners: Vec<Owner>,
    lines: Vec<(usize, &'a [DVec3])>,
    points: Vec<(usize, DVec3)>,
}

impl<'a> Gathered<'a> {
    fn meets(&self, bounds: Bounds, offset: DVec3) -> bool {
        let (centre, half) = (bounds.center() + offset, bounds.size() / 2.0);
        self.beam.iter().all(|side| side.distance(centre) <= side.normal.abs().dot(half))
    }

    fn add_shape(&mut self, row: usize, shape: &'a Shape, offset: DVec3) {
        if shape.role != Role::BodyOfWhole {
            self.add_pieces(row, &shape.pieces, offset);
            self.lines.extend(shape.drawing.polylines.iter().map(|line| (row, &line[..])));
            self.points.extend(shape.drawing.points.iter().map(|&point| (row, point)));
        }
    }

    fn add_pieces(&mut self, row: usize, pieces: &[Piece], offset: DVec3) {
        for piece in pieces {
            let bounds = piece.mesh.bounds.transformed(&piece.world_from_mesh);
            if !self.meets(bounds, offset) {
                continue;
            }
            let place = |position: &Vec3| piece.world_from_mesh.transform_point3(position.as_dvec3()) + offset;
            let points: Vec<DVec3> = piece.mesh.positions.iter().map(place).collect();
            // A bit for each side that a point lies beyond. A triangle wholly beyond one side is not in the beam.
            let beyond =
                |&point: &DVec3| (0..4).map(|side| u8::from(self.beam[side].distance(point) > 0.0) << side).sum::<u8>();
            let sides: Vec<u8> = points.iter().map(beyond).collect();
            let owner = Owner { row, is_translucent: piece.color[3] < 1.0, thickness: bounds.size().min_element() };
            for corners in piece.mesh.triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
                if sides[corners[0]] & sides[corners[1]] & sides[corners[2]] == 0 {
                    self.triangles.push(corners.map(|corner| points[corner]));
                    self.owners.push(owner);
                }
            }
        }
    }
}

impl Stage {
    /// Each element that shows within reach of the cursor, the closest to it first. What is ghosted or cut away does
    /// not count.
    pub(crate) fn hits(&self, federation: &Federation, sections: &[Plane], sight: &Sight) -> Vec<Hit> {
        let gathered = self.gather(federation, sight);
        let faces = Faces::new(gathered.triangles.iter().copied());
        let is_kept = |row: usize, point: DVec3| {
            sections.iter().all(|plane| plane.distance(point - self.offset_of(row)) <= SAME_SURFACE)
        };
        // An orthographic camera also sees what lies behind its eye.
        let depths = gathered.triangles.as_flattened().iter().map(|&corner| sight.camera.depth_of(corner));
        let near = if sight.camera.orthographic { depths.fold(0.0, f64::min) - 1.0 } else { 0.0 };

        let mut found: Vec<(f64, Hit)> = Vec::new();
        for place in sight.places() {
            let (origin, direction) = sight.ray(place, near);
            let mut crossings = faces.raycast(origin, direction);
            crossings.retain(|it| is_kept(gathered.owners[it.triangle].row, it.point));
            let Some(first) = crossings.first() else { continue };
            // Of faces in one plane, the renderer draws the one of lower rank, the opaque one and the thin one.
            let level = crossings.iter().take_while(|it| it.distance - first.distance <= SAME_SURFACE);
            let seen = level.min_by(|a, b| {
                let (a, b) = (gathered.owners[a.triangle], gathered.owners[b.triangle]);
                let by_rank = self.rank_of(a.row).cmp(&self.rank_of(b.row));
                by_rank.then(a.is_translucent.cmp(&b.is_translucent)).then(a.thickness.total_cmp(&b.thickness))
            });
            let seen = seen.unwrap_or(first);
            let surface = Plane { point: seen.point, normal: seen.normal };
            let hit = self.hit_on(federation, gathered.owners[seen.triangle].row, surface);
            found.extend(hit.map(|hit| (place.distance(sight.cursor), hit)));
        }

        let hidden_beyond = found.first().map_or(f64::INFINITY, |(_, hit)| sight.camera.depth_of(hit.surface.point));
        for &(row, line) in &gathered.lines {
            for side in line.windows(2) {
                let ends = [side[0], side[1]].map(|end| end + self.offset_of(row));
                let Some((miss, point)) = nearest_on_screen(sight, ends) else { continue };
                let slack = sight.camera.height_at(hidden_beyond) / sight.size.y * sight.reach;
                if is_kept(row, point) && sight.camera.depth_of(point) <= hidden_beyond + slack {
                    let hit = self.hit_on(federation, row, Plane { point, normal: -sight.camera.forward() });
                    // A line is about a point wide.
                    found.extend(hit.map(|hit| (miss - 1.0, hit)));
                }
            }
        }
        // Points are drawn over everything, so nothing hides them.
        for &(row, point) in &gathered.points {
            let point = point + self.offset_of(row);
            let miss = sight.camera.project(point, sight.size).map(|at| at.distance(sight.cursor) - POINT_RADIUS);
            if let Some(miss) = miss.filter(|&miss| miss <= sight.reach && is_kept(row, point)) {
                let hit = self.hit_on(federation, row, Plane { point, normal: -sight.camera.forward() });
                found.extend(hit.map(|hit| (miss - 1.0, hit)));
            }
        }
        found.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut hits: Vec<Hit> = Vec::new();
        for (_, hit) in found {
            if !hits.iter().any(|known| known.same_body(&hit)) {
                hits.push(hit);
            }
        }
        hits
    }

    fn gather<'a>(&'a self, federation: &'a Federation, sight: &Sight) -> Gathered<'a> {
        let mut gathered =
            Gathered { beam: sight.beam(), triangles: vec![], owners: vec![], lines: vec![], points: vec![] };
        let is_pickable = |row: usize| self.states.get(row).is_some_and(|state| !state.hidden && !state.ghosted);
        for offset in self.offsets() {
            for member in federation.members() {
                for node in member.nodes_where(|bounds| gathered.meets(bounds, offset)) {
                    let (Some(row), Some(shape)) = (self.cast.rows.of(member.element(node)), member.shape(node)) else {
                        continue;
                    };
                    if is_pickable(row) && self.offset_of(row) == offset {
                        gathered.add_shape(row, shape, offset);
                        gathered.add_pieces(row, self.caps.of(row), offset);
                    }
                }
            }
        }
        for (row, it) in (self.cast.rows.end()..).zip(&self.explosion().moves) {
            if let (Body::Derived { pieces, .. }, true) = (&it.body, is_pickable(row)) {
                gathered.add_pieces(row, pieces, self.offset_of(row));
                gathered.add_pieces(row, self.caps.of(row), self.offset_of(row));
            }
        }
        for feed in self.feeds.values() {
            for (row, shape) in feed.overlay_shapes().filter(|&(row, _)| is_pickable(row)) {
                gathered.add_shape(row, shape, self.offset_of(row));
            }
        }
        gathered
    }

    /// Each distinct way in which the explosion has moved elements, and none.
    fn offsets(&self) -> Vec<DVec3> {
        let mut offsets = vec![DVec3::ZERO];
        for it in &self.explosion().moves {
            if let Body::Elements(elements) = &it.body {
                offsets.extend(elements.first().map(|&first| self.state(first).offset.as_dvec3()));
            }
        }
        offsets.sort_by_key(|offset| offset.to_array().map(f64::to_bits));
        offsets.dedup();
        offsets
    }

    fn offset_of(&self, row: usize) -> DVec3 {
        self.states.get(row).map_or(DVec3::ZERO, |state| state.offset.as_dvec3())
    }

    pub(crate) fn hit_on(&self, federation: &Federation, row: usize, surface: Plane) -> Option<Hit> {
        let element = match self.derived_body(row) {
            Some((owner, _)) => owner,
            None => self.cast.rows.element(federation, row)?,
        };
        Some(Hit { element, surface, offset: self.offset_of(row), row })
    }

    fn derived_body(&self, row: usize) -> Option<(Element, &[Piece])> {
        match &self.explosion().moves.get(row.checked_sub(self.cast.rows.end())?)?.body {
            Body::Derived { owner, pieces } => Some((*owner, pieces)),
            Body::Elements(_) => None,
        }
    }

    pub(crate) fn boundary_at<'a>(&self, federation: &'a Federation, hit: &Hit) -> Option<(&'a Member, &'a Boundary)> {
        self.cast.rows.boundary(federation, hit.row)
    }

    /// The kind of part, or the derived layer, that was hit in the exploded view.
    pub(crate) fn kind_at(&self, hit: &Hit) -> Option<KindId> {
        let exploded = &self.cast.exploded;
        match hit.row.checked_sub(self.cast.rows.end()) {
            Some(index) => Some((*exploded.badges.get(index)?)?.id),
            None => exploded.kinds.iter().find(|kind| kind.parts.has(hit.element)).map(|kind| kind.id),
        }
    }

    /// The meshes that were hit, where they belong.
    pub fn pieces_of(&self, federation: &Federation, hit: &Hit) -> Vec<Piece> {
        if let Some((_, pieces)) = self.derived_body(hit.row) {
            return pieces.to_vec();
        }
        if let Some((_, boundary)) = self.boundary_at(federation, hit) {
            return Vec::from_iter(boundary.face.clone());
        }
        let shape = federation.member(hit.element.model).and_then(|member| member.shape(hit.element.node));
        shape.map(|shape| shape.pieces.clone()).unwrap_or_default()
    }
}

/// How far from the cursor a line passes, and where, if that is within reach.
fn nearest_on_screen(sight: &Sight, [from, to]: [DVec3; 2]) -> Option<(f64, DVec3)> {
    let (origin, direction) = sight.ray(sight.cursor, 0.0);
    let across = direction.cross((to - from).cross(direction));
    let share = (origin - from).dot(across) / (to - from).dot(across);
    let point = from.lerp(to, if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 });
    let miss = sight.camera.project(point, sight.size)?.distance(sight.cursor);
    (miss <= sight.reach).then_some((miss, point))
}
