//! The spatial tree: the project and every product, once each.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use wythe_step::Record;

use crate::diagnostic::Diagnostic;
use crate::entity::Entity;
use crate::forms::{Cancelled, go_on};
use crate::model::Model;
use crate::schema::{Attr, Class};
use crate::shapes::Progress;
use crate::sorted::Signposts;

/// Deeper than any real breakdown, and shallow enough to walk by recursion.
pub const DEEPEST_TREE: usize = 128;

/// A place in a model's tree. The numbers are dense from zero, in file order, so they can index a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Links {
    parent: Option<NodeId>,
    whole: Option<NodeId>,
    container: Option<NodeId>,
    host: Option<NodeId>,
}

/// A relationship that puts one node under another.
struct Tie {
    class: Class,
    above: Attr,
    below: Attr,
    role: Role,
}

/// What the node above is to the one below.
#[derive(Clone, Copy)]
enum Role {
    Whole,
    Container,
    Host,
}

const fn tie(class: Class, above: Attr, below: Attr, role: Role) -> Tie {
    Tie { class, above, below, role }
}

/// Of two with the same role, the earlier wins.
const TIES: [Tie; 8] = [
    tie(Class::IfcRelAggregates, Attr::RelatingObject, Attr::RelatedObjects, Role::Whole),
    tie(Class::IfcRelNests, Attr::RelatingObject, Attr::RelatedObjects, Role::Whole),
    tie(Class::IfcRelContainedInSpatialStructure, Attr::RelatingStructure, Attr::RelatedElements, Role::Container),
    tie(Class::IfcRelVoidsElement, Attr::RelatingBuildingElement, Attr::RelatedOpeningElement, Role::Host),
    tie(Class::IfcRelProjectsElement, Attr::RelatingElement, Attr::RelatedFeatureElement, Role::Host),
    tie(Class::IfcRelAdheresToElement, Attr::RelatingElement, Attr::RelatedSurfaceFeatures, Role::Host),
    tie(Class::IfcRelConnectsPortToElement, Attr::RelatedElement, Attr::RelatingPort, Role::Host),
    tie(Class::IfcRelDeclares, Attr::RelatingContext, Attr::RelatedDefinitions, Role::Host),
];

/// Holds projects and products and, in a library that has no elements, the types that have shapes.
#[derive(Default)]
pub struct Tree {
    records: Vec<Record>,
    signposts: Signposts,
    spatial: Vec<bool>,
    links: Vec<Links>,
    /// Every node, grouped by parent with the roots first.
    by_parent: Vec<NodeId>,
    /// Where the roots' group, then each node's, starts; and the end.
    group_starts: Vec<u32>,
}

impl Model {
    /// The entity that a node of this model's tree stands for.
    pub fn node(&self, node: NodeId) -> Entity<'_> {
        Entity { model: self, record: self.tree().records[node.index()] }
    }
}

impl Entity<'_> {
    /// Its place in the tree, if it has one.
    pub fn node(self) -> Option<NodeId> {
        self.model.tree().find(self.record)
    }

    /// Whether it is an element that is built: no place, opening or other feature.
    pub fn is_physical(self) -> bool {
        self.is_a(Class::IfcElement) && !self.is_a(Class::IfcFeatureElement)
    }

    /// Whether it is a site, building, storey, space, zone, facility or part of one.
    pub fn is_spatial(self) -> bool {
        self.is_a(Class::IfcSpatialStructureElement) || self.is_a(Class::IfcSpatialElement)
    }
}

impl Tree {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    /// The project, and whatever the file attaches to nothing.
    pub fn roots(&self) -> &[NodeId] {
        self.group(0)
    }

    /// In file order.
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        self.group(node.index() + 1)
    }

    /// Its whole, else the element that it is a feature or port of, else the spatial element that contains it.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.links[node.index()].parent
    }

    /// What aggregates or nests it.
    pub fn whole(&self, node: NodeId) -> Option<NodeId> {
        self.links[node.index()].whole
    }

    /// The spatial element that contains it or, failing that, its nearest whole. None for a spatial element.
    pub fn container(&self, node: NodeId) -> Option<NodeId> {
        let wholes = std::iter::successors(Some(node), |&node| self.whole(node)).take(DEEPEST_TREE);
        wholes.take_while(|node| !self.spatial[node.index()]).find_map(|node| self.links[node.index()].container)
    }

    /// The elements that it is a part of, the nearest first. A storey is no whole of its walls.
    pub fn wholes(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let wholes = std::iter::successors(self.whole(node), |&part| self.whole(part)).take(DEEPEST_TREE);
        wholes.take_while(move |whole| !self.spatial[whole.index()] && !self.spatial[node.index()])
    }

    /// From its parent up to its root.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(node), |&node| self.parent(node))
    }

    /// The node and everything under it, parents first.
    pub fn subtree(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![node];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(self.children(node).iter().rev());
            Some(node)
        })
    }

    fn group(&self, group: usize) -> &[NodeId] {
        &self.by_parent[self.group_starts[group] as usize..self.group_starts[group + 1] as usize]
    }

    fn find(&self, record: Record) -> Option<NodeId> {
        let near = self.signposts.near(record);
        self.records[near.clone()].binary_search(&record).ok().map(|at| NodeId((near.start + at) as u32))
    }

    pub(crate) fn of(model: &Model, diagnostics: &mut Vec<Diagnostic>, progress: &Progress) -> Result<Self, Cancelled> {
        let _span = tracing::debug_span!("tree").entered();
        go_on(progress)?;
        let members = members(model);
        let mut tree = Self {
            records: members.iter().map(|member| member.record).collect(),
            signposts: Signposts::of(members.iter().map(|member| member.record)),
            spatial: members.par_iter().map(|member| member.is_spatial()).collect(),
            links: vec![Links::default(); members.len()],
            ..Self::default()
        };
        let (linked, repeats) = rayon::join(|| tree.link(model, progress), || repeated_global_ids(&members));
        linked?;
        diagnostics.extend(repeats);
        for node in tree.cut_loops() {
            let message = format!(
                "it is its own whole or container, or lies more than {DEEPEST_TREE} levels deep; it is listed at the top"
            );
            diagnostics.push(Diagnostic::warning(members[node.index()].id(), message));
        }
        tree.group_by_parent();
        Ok(tree)
    }

    fn link(&mut self, model: &Model, progress: &Progress) -> Result<(), Cancelled> {
        let all = model.instances_where(|class| TIES.iter().any(|tie| tie.class == class));
        for Tie { class, above, below, role } in TIES {
            go_on(progress)?;
            let tree = &*self;
            let pairs = all.par_iter().filter(|link| link.class() == class).flat_map_iter(|link| {
                let above = link.get(above).entity().and_then(|above| tree.find(above.record));
                link.get(below).entities().filter_map(move |below| Some((tree.find(below.record)?, above?)))
            });
            for (below, above) in pairs.collect::<Vec<_>>() {
                let links = &mut self.links[below.index()];
                let link = match role {
                    Role::Whole => &mut links.whole,
                    Role::Container => &mut links.container,
                    Role::Host => &mut links.host,
                };
                link.get_or_insert(above);
            }
        }
        for links in &mut self.links {
            // Some exporters both aggregate an element into a building and contain it in one of its storeys.
            let whole = links.whole.filter(|whole| !self.spatial[whole.index()]);
            links.parent = whole.or(links.host).or(links.container).or(links.whole);
        }
        Ok(())
    }

    /// Makes roots of the nodes that close a loop or lie too deep, and returns them.
    fn cut_loops(&mut self) -> Vec<NodeId> {
        const UNSEEN: usize = usize::MAX;
        const ON_PATH: usize = usize::MAX - 1;
        let (mut depths, mut path, mut cut) = (vec![UNSEEN; self.len()], Vec::new(), Vec::new());
        for start in self.nodes() {
            let mut next = Some(start);
            while let Some(node) = next.filter(|node| depths[node.index()] == UNSEEN) {
                depths[node.index()] = ON_PATH;
                path.push(node);
                next = self.parent(node);
            }
            while let Some(node) = path.pop() {
                depths[node.index()] = self.parent(node).map_or(0, |parent| depths[parent.index()] + 1);
                if depths[node.index()] >= DEEPEST_TREE {
                    (self.links[node.index()], depths[node.index()]) = (Links::default(), 0);
                    cut.push(node);
                }
            }
        }
        cut
    }

    fn group_by_parent(&mut self) {
        let group = |links: &Links| links.parent.map_or(0, |parent| parent.index() + 1);
        let mut starts = vec![0u32; self.len() + 2];
        for links in &self.links {
            starts[group(links) + 1] += 1;
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut next = starts.clone();
        self.by_parent = vec![NodeId(0); self.len()];
        for (node, links) in self.nodes().zip(&self.links) {
            self.by_parent[next[group(links)] as usize] = node;
            next[group(links)] += 1;
        }
        self.group_starts = starts;
    }
}

fn members(model: &Model) -> Vec<Entity<'_>> {
    let is_context = |class| matches!(class, Class::IfcProject | Class::IfcProjectLibrary);
    let mut members = model.instances_where(|class| is_context(class) || model.schema().is_a(class, Class::IfcProduct));
    if !members.iter().any(|member| member.is_a(Class::IfcElement) || !member.get(Attr::Representation).is_null()) {
        let types = model.instances(Class::IfcTypeProduct);
        members.extend(types.into_iter().filter(|kind| !kind.get(Attr::RepresentationMaps).is_null()));
        members.sort_by_key(|member| member.record);
    }
    members
}

fn repeated_global_ids(members: &[Entity]) -> Vec<Diagnostic> {
    // The hash comes first, so that sorting seldom reads the file.
    let ids = members.par_iter().enumerate().filter_map(|(at, member)| {
        let id = member.get(Attr::GlobalId).raw.raw_string()?;
        Some(((FxBuildHasher.hash_one(id), id), at))
    });
    let mut ids: Vec<_> = ids.collect();
    ids.par_sort_unstable();
    let groups = ids.chunk_by(|a, b| a.0 == b.0);
    let mut repeats: Vec<_> = groups.flat_map(|same| same[1..].iter().map(|repeat| (repeat.1, same[0].1))).collect();
    repeats.sort_unstable();
    let warn = |(repeat, first): (usize, usize)| {
        Diagnostic::warning(members[repeat].id(), format!("its GlobalId is also that of {}", members[first]))
    };
    repeats.into_iter().map(warn).collect()
}
