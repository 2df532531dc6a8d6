//! Clashes between two sets of elements: overlaps, duplicates and gaps that are too small.
//!
//! Pairs whose boxes come near enough are judged on all cores. An overlap's depth is the shortest move that frees one
//! element from the other (`escape`), so a thin or hollow thing clashes as deeply as a solid one. The same models always
//! give the same clashes: every search has a budget of work, not of time.

mod body;
mod escape;
mod fit;
mod obstacle;
#[cfg(test)]
mod oracle;
mod region;
mod warnings;

use body::Body;
use glam::DVec3;
use obstacle::{Obstacle, box_depth};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use wythe_geometry::Bvh;
use wythe_ifc::query::Query;
use wythe_ifc::shapes::Progress;
use wythe_ifc::table::Member;
use wythe_ifc::{Bodies, Entity, NodeId};

use crate::bcf::{Archive, Camera, Coloring, NewTopic, Viewpoint};
use crate::tolerance::{CLASH, NOISE};

/// The colours of a clash's two elements.
pub const COLORS: [[u8; 4]; 2] = [[226, 84, 70, 255], [56, 142, 222, 255]];
/// In metres: how much of the surroundings a topic's view shows.
const VIEW_RADIUS: f64 = 1.5;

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
        Self { sides: Default::default(), only_between_models: false, tolerance: CLASH, clearance: 0. }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// The shortest move that frees one from the other. For a clearance, how much the gap lacks; for a duplicate, the
    /// least size of its box.
    pub depth: f64,
    /// In the scene's coordinates.
    pub point: DVec3,
}

struct Element<'m> {
    member: Member,
    sides: [bool; 2],
    body: Body<'m>,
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
        let _span = tracing::info_span!("clash", models = models.len()).entered();
        let elements: Vec<_> = (0..models.len()).flat_map(|model| self.elements(models, model)).collect();
        let pairs = self.near_pairs(&elements);
        progress.start(pairs.len());
        let found = pairs.par_iter().map(|(a, b)| if progress.step() { self.judge(a, b) } else { None });
        let mut clashes: Vec<_> = found.flatten().collect();
        if progress.is_cancelled() {
            return None;
        }
        clashes.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.depth.total_cmp(&a.depth)).then(a.members.cmp(&b.members)));
        tracing::info!(elements = elements.len(), pairs = pairs.len(), clashes = clashes.len(), "tested for clashes");
        Some(clashes)
    }

    fn elements<'m>(&self, models: &[Bodies<'m>], index: usize) -> Vec<Element<'m>> {
        let (bodies, model) = (&models[index], models[index].model);
        let sides = self.sides.each_ref().map(|side| side.nodes(models, index));
        let mut nodes = sides.concat();
        nodes.sort();
        nodes.dedup();
        let elements = nodes.into_par_iter().filter_map(|node| {
            let above = model.tree().ancestors(node).map(|above| model.node(above));
            let mut family = vec![model.node(node)];
            family.extend(above.take_while(|above| !above.is_spatial()));
            Some(Element {
                member: (index, node),
                sides: sides.each_ref().map(|side| side.binary_search(&node).is_ok()),
                body: Body::new(&bodies.own(node)?.pieces, bodies.scene_from_world),
                host: family.iter().find_map(|member| member.filled_host()),
                family,
            })
        });
        elements.collect()
    }

    fn near_pairs<'e, 'm>(&self, elements: &'e [Element<'m>]) -> Vec<(&'e Element<'m>, &'e Element<'m>)> {
        let second = elements.iter().filter(|element| element.sides[1]);
        let second: Bvh<_> = second.map(|element| (element.body.bounds(), element)).collect();
        let mut pairs = Vec::new();
        for a in elements.iter().filter(|element| element.sides[0]) {
            for &b in second.overlapping(a.body.bounds().grown(self.clearance)) {
                if self.is_tested(a, b) {
                    pairs.push((a, b));
                }
            }
        }
        pairs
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
        let members = [a.member, b.member];
        let (a, b) = (&a.body, &b.body);
        let tolerance = self.tolerance.max(0.) + NOISE;
        if is_duplicate(a, b, tolerance) {
            let depth = a.bounds().size().min_element();
            return Some(Clash { members, kind: Kind::Duplicate, depth, point: a.bounds().center() });
        }
        if let Some(Overlap { shift, point }) = Overlap::of(a, b, tolerance) {
            return Some(Clash { members, kind: Kind::Hard, depth: shift.length(), point });
        }
        let gap = a.gap_to(b, self.clearance - NOISE)?;
        let depth = self.clearance - gap.length();
        Some(Clash { members, kind: Kind::Clearance, depth, point: gap.from.midpoint(gap.to) })
    }
}

/// One that is more than the tolerance allows.
struct Overlap {
    /// The shortest move that frees the first from the second.
    shift: DVec3,
    point: DVec3,
}

impl Overlap {
    /// The cheapest tests come first.
    fn of(a: &Body, b: &Body, tolerance: f64) -> Option<Self> {
        if box_depth(a.bounds(), b.bounds(), DVec3::ZERO) <= tolerance {
            return None;
        }
        let obstacle = Obstacle::find(a, b, DVec3::ZERO)?;
        let is_shallow_here = obstacle.depth_at(DVec3::ZERO) <= tolerance;
        // The search passes over what would be better than its limit only by noise.
        let comes_free =
            || escape::shortest_move(a, b, tolerance + 2. * NOISE).is_some_and(|it| it.length() <= tolerance);
        if is_shallow_here && (comes_free() || fit::is_tight_fit(a, b, tolerance)) {
            return None;
        }
        let shift = escape::shortest_move(a, b, f64::INFINITY)?;
        (shift.length() > tolerance).then_some(Self { shift, point: obstacle.point })
    }
}

impl Side {
    /// Those that have a body, sorted.
    fn nodes(&self, models: &[Bodies], index: usize) -> Vec<NodeId> {
        models[index].under(&self.named(models, index), false).iter().map(|shape| shape.node).collect()
    }

    /// Each stands for all that is under it too.
    fn named(&self, models: &[Bodies], index: usize) -> Vec<NodeId> {
        if self.model.is_some_and(|only| only != index) {
            return Vec::new();
        }
        match &self.query {
            Some(query) => query.find(models[index].model),
            None => models[index].model.tree().roots().to_vec(),
        }
    }
}

/// Whether each surface lies on the other.
fn is_duplicate(a: &Body, b: &Body, tolerance: f64) -> bool {
    let (own, theirs) = (a.bounds(), b.bounds());
    // Two thin sheets that lie on each other are not the same sheet.
    let tolerance = tolerance.min(own.size().min_element() / 2. + NOISE);
    own.min.abs_diff_eq(theirs.min, tolerance)
        && own.max.abs_diff_eq(theirs.max, tolerance)
        && a.lies_on(b, tolerance)
        && b.lies_on(a, tolerance)
}

impl Kind {
    /// Such as "overlap by 40 mm", for a clash of this depth in metres.
    pub fn describe(self, depth: f64) -> String {
        let millimetres = wythe_ifc::format_number((depth * 1e4).round() / 10.);
        match self {
            Self::Hard => format!("overlap by {millimetres} mm"),
            Self::Duplicate => "are duplicates".into(),
            Self::Clearance => format!("are {millimetres} mm too close"),
        }
    }
}

impl Clash {
    /// Such as "overlap by 40 mm".
    pub fn describe(&self) -> String {
        self.kind.describe(self.depth)
    }

    /// Adds its [`topic`](Self::topic), which names the models that it is about, and gives the topic's place.
    pub fn add_topic(&self, archive: &mut Archive, models: &[Bodies], author: &str) -> usize {
        archive.add_topic_about(self.topic(models, author), &self.members.map(|(model, _)| models[model].model))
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
                camera: Some(Camera::framing(self.point, VIEW_RADIUS)),
                visible_by_default: false,
                exceptions: ids.to_vec(),
                colors: ids.into_iter().zip(COLORS).map(|(id, rgba)| Coloring { rgba, elements: vec![id] }).collect(),
                ..Viewpoint::default()
            }),
            snapshot_png: None,
        }
    }
}
