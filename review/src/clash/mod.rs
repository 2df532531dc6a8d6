//! Clashes between two sets of elements: overlaps, duplicates and gaps that are too small.

mod bvh;
mod solid;
mod triangle;

use bvh::Bvh;
use glam::DVec3;
use rayon::prelude::*;
use serde::Serialize;
use solid::Solid;
use wythe_geometry::Bounds;
use wythe_ifc::query::Query;
use wythe_ifc::shapes::Progress;
use wythe_ifc::table::Member;
use wythe_ifc::{Bodies, Entity};

use crate::bcf::{Camera, Coloring, NewTopic, Viewpoint};

/// The colours of a clash's two elements.
pub const COLORS: [[u8; 4]; 2] = [[226, 84, 70, 255], [56, 142, 222, 255]];
/// Meshes are kept in `f32`, so an overlap below this is rounding.
const NOISE: f64 = 2e-5;

/// What to test. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct Test {
    pub sides: [Side; 2],
    /// Skip pairs within one model.
    pub only_between_models: bool,
    /// An overlap no deeper than this is not a clash.
    pub tolerance: f64,
    /// Also report pairs that are nearer than this, if it is above zero.
    pub clearance: f64,
}

/// With neither a model nor a query: every physical element.
#[derive(Clone, Debug, Default)]
pub struct Side {
    pub model: Option<usize>,
    pub query: Option<Query>,
}

impl Default for Test {
    fn default() -> Self {
        Self { sides: Default::default(), only_between_models: false, tolerance: 0.002, clearance: 0. }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Hard,
    Duplicate,
    Clearance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clash {
    pub members: [Member; 2],
    pub kind: Kind,
    /// How far the deepest point of either surface lies within the other solid. For a clearance, how much the gap
    /// lacks; for a duplicate, the least size of its box.
    pub depth: f64,
    /// In the scene's coordinates.
    pub point: DVec3,
}

struct Element<'m> {
    member: Member,
    sides: [bool; 2],
    solids: Vec<Solid<'m>>,
    bounds: Bounds,
    /// It and its wholes.
    family: Vec<Entity<'m>>,
    /// The element in whose opening it, or a whole of it, stands.
    host: Option<Entity<'m>>,
}

impl Test {
    /// How many elements each side has.
    pub fn side_sizes(&self, models: &[Bodies]) -> [usize; 2] {
        self.sides.each_ref().map(|side| (0..models.len()).map(|model| side.nodes(models, model).len()).sum())
    }

    /// By kind, then the deepest first. A cancelled run gives nothing.
    pub fn run(&self, models: &[Bodies], progress: &Progress) -> Option<Vec<Clash>> {
        let elements: Vec<_> = (0..models.len()).flat_map(|model| self.elements(models, model)).collect();
        let second = elements.iter().filter(|element| element.sides[1]);
        let second = Bvh::new(second.map(|element| (element.bounds, element)).collect());
        let mut pairs = Vec::new();
        for a in elements.iter().filter(|element| element.sides[0]) {
            let reach = a.bounds.grown(self.clearance);
            second.visit(|bounds| bounds.overlaps(reach), |&b| pairs.extend(self.is_tested(a, b).then_some((a, b))));
        }
        progress.start(pairs.len());
        let found = pairs.into_par_iter().filter_map(|(a, b)| progress.step().then(|| self.judge(a, b)).flatten());
        let mut clashes: Vec<_> = found.collect();
        clashes.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.depth.total_cmp(&a.depth)).then(a.members.cmp(&b.members)));
        (!progress.is_cancelled()).then_some(clashes)
    }

    fn elements<'m>(&self, models: &[Bodies<'m>], index: usize) -> Vec<Element<'m>> {
        let (bodies, model) = (&models[index], models[index].model);
        let sides = self.sides.each_ref().map(|side| side.nodes(models, index));
        let mut nodes = sides.concat();
        nodes.sort();
        nodes.dedup();
        let elements = nodes.into_par_iter().filter_map(|node| {
            let pieces = bodies.own(node)?.pieces.iter();
            let solids: Vec<_> =
                pieces.map(|piece| Solid::new(&piece.mesh, bodies.scene_from_world * piece.world_from_mesh)).collect();
            let wholes =
                model.tree().ancestors(node).map(|above| model.node(above)).take_while(|above| !above.is_spatial());
            let family: Vec<_> = [model.node(node)].into_iter().chain(wholes).collect();
            Some(Element {
                member: (index, node),
                sides: sides.each_ref().map(|side| side.binary_search(&node).is_ok()),
                bounds: solids.iter().map(|solid| solid.bounds).collect(),
                host: family.iter().find_map(|member| member.filled_host()),
                solids,
                family,
            })
        });
        elements.collect()
    }

    fn is_tested(&self, a: &Element, b: &Element) -> bool {
        let belongs_to = |a: &Element, b: &Element| {
            a.family.contains(&b.family[0]) || a.host.is_some_and(|host| b.family.contains(&host))
        };
        let is_met_the_other_way = a.sides[1] && b.sides[0] && a.member > b.member;
        let is_skipped = self.only_between_models && a.member.0 == b.member.0;
        !(is_skipped || is_met_the_other_way || belongs_to(a, b) || belongs_to(b, a))
    }

    fn judge(&self, a: &Element, b: &Element) -> Option<Clash> {
        let clash = |kind, (depth, point)| Some(Clash { members: [a.member, b.member], kind, depth, point });
        let tolerance = self.tolerance.max(0.) + NOISE;
        if is_duplicate(a, b, tolerance) {
            return clash(Kind::Duplicate, (a.bounds.size().min_element(), a.bounds.center()));
        }
        let near = |own: &&Solid| own.bounds.gap(b.bounds) <= self.clearance;
        let pairs = || a.solids.iter().filter(near).flat_map(|own| b.solids.iter().map(move |other| (own, other)));
        let mut deepest = (tolerance, DVec3::ZERO);
        for (own, other) in pairs() {
            own.sink_into(other, &mut deepest);
            other.sink_into(own, &mut deepest);
        }
        if deepest.0 > tolerance {
            return clash(Kind::Hard, deepest);
        }
        let limit = Some(self.clearance - NOISE).filter(|&limit| limit > 0.)?;
        let mut nearest = (limit, DVec3::ZERO);
        pairs().for_each(|(own, other)| own.approach(other, &mut nearest));
        clash(Kind::Clearance, (self.clearance - nearest.0, nearest.1)).filter(|_| nearest.0 < limit)
    }
}

impl Side {
    /// Sorted.
    fn nodes(&self, models: &[Bodies], index: usize) -> Vec<wythe_ifc::NodeId> {
        let bodies = &models[index];
        let named = match &self.query {
            _ if self.model.is_some_and(|only| only != index) => Vec::new(),
            Some(query) => query.find(bodies.model),
            None => bodies.model.tree().roots().to_vec(),
        };
        bodies.under(&named, false).iter().map(|shape| shape.node).collect()
    }
}

/// Whether each surface lies on the other.
fn is_duplicate(a: &Element, b: &Element, tolerance: f64) -> bool {
    // Two thin sheets that lie on each other are not the same sheet.
    let tolerance = tolerance.min(a.bounds.size().min_element() / 2. + NOISE);
    let lies_on = |a: &Element, b: &Element| {
        let is_on = |point| b.solids.iter().any(|solid| solid.distance(point, tolerance) < tolerance);
        a.solids.iter().flat_map(Solid::samples).all(is_on)
    };
    a.bounds.min.abs_diff_eq(b.bounds.min, tolerance)
        && a.bounds.max.abs_diff_eq(b.bounds.max, tolerance)
        && lies_on(a, b)
        && lies_on(b, a)
}

impl Clash {
    /// Such as "overlap by 40 mm".
    pub fn describe(&self) -> String {
        let millimetres = wythe_ifc::format_number((self.depth * 1e4).round() / 10.);
        match self.kind {
            Kind::Hard => format!("overlap by {millimetres} mm"),
            Kind::Duplicate => "are duplicates".into(),
            Kind::Clearance => format!("are {millimetres} mm too close"),
        }
    }

    /// A topic whose view shows the pair alone, in two colours.
    pub fn topic(&self, models: &[Bodies], author: &str) -> NewTopic {
        let [a, b] = self.members.map(|(model, node)| models[model].model.node(node));
        let ids = [a, b].map(|entity| entity.global_id().unwrap_or_default().into_owned());
        let place = |entity: Entity| {
            format!("{} in {}", entity, entity.model().path().file_name().unwrap_or_default().display())
        };
        NewTopic {
            title: format!("{} and {} {}", a.title(), b.title(), self.describe()),
            description: format!("{} and {}, at {:.3}.", place(a), place(b), self.point),
            kind: "Clash".into(),
            author: author.into(),
            viewpoint: Some(Viewpoint {
                camera: Some(Camera::framing(self.point, 1.5)),
                visible_by_default: false,
                exceptions: ids.to_vec(),
                colors: ids.into_iter().zip(COLORS).map(|(id, rgba)| Coloring { rgba, elements: vec![id] }).collect(),
                ..Viewpoint::default()
            }),
            snapshot_png: None,
        }
    }
}
