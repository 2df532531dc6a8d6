//! One run of a saved test on the open models, before it is compared with the last.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;
use wythe_ifc::query::Query;
use wythe_ifc::shapes::{Progress, Role};
use wythe_ifc::table::Member;
use wythe_ifc::{Class, Model};
use wythe_review::bcf::guid_from;
use wythe_review::clash::{Clash, Kind, Side};

use super::register::{Course, Party, Record};
use super::whereabouts::Whereabouts;
use super::{Definition, Discipline, TestKind};
use crate::core::federation::Federation;
use crate::core::jobs::clash::{self, Request};

pub struct Findings {
    pub definition: Definition,
    pub(super) stamp: String,
    pub(super) tested: [usize; 2],
    pub(super) warnings: Vec<String>,
    /// They have no numbers yet.
    pub(super) clashes: Vec<Record>,
}

/// The same for the same files in the same places, whatever they are called.
pub fn stamp_of(federation: &Federation) -> String {
    let mut models = Vec::new();
    for member in federation.members() {
        // Whole numbers of tenths of a millimetre are the same on every machine.
        let place = member.world_from_model.to_cols_array().map(|value| (value * 1e4).round() as i64);
        models.push(format!("{:x}{place:?}", member.model.fingerprint()));
    }
    models.sort();
    guid_from(&models.concat())
}

/// For each model and each of its nodes.
type Marks = Vec<Vec<bool>>;

impl Findings {
    pub fn of(definition: &Definition, federation: &Federation, progress: &Progress) -> Result<Self> {
        let [first, second, ignored] = definition.queries()?;
        let names: Vec<_> = federation.names_in_order();
        let side = |index: usize, query| -> Result<Side> {
            let place = |name: &String| names.iter().position(|it| it == name).context(format!("{name} is not open"));
            Ok(Side { model: definition.sides[index].model.as_ref().map(place).transpose()?, query })
        };
        let request = Request {
            sides: [side(0, first)?, side(1, second)?],
            only_between_models: Some(definition.skips_own_model(names.len())),
            tolerance: definition.tolerance,
            clearance: if definition.kind == TestKind::Clearance { definition.clearance } else { 0.0 },
        };
        let disciplines: Vec<_> = federation.models().into_iter().map(Discipline::of_all).collect();
        let sides = [0, 1].map(|index| {
            let wanted = definition.sides[index].discipline;
            let is_wanted = |(model, node): Member| wanted.is_none_or(|it| it == disciplines[model][node.index()]);
            marks_of(federation, &request.sides[index], ignored.as_ref(), is_wanted)
        });
        let tested = sides.each_ref().map(|marks| marks.iter().flatten().filter(|&&is_in| is_in).count());
        for (size, name) in tested.into_iter().zip(["first", "second"]) {
            ensure!(size > 0, "its {name} side has no element with a shape, so nothing was tested");
        }

        let found = clash::run(federation, &request, progress)?;
        let (models, whereabouts) = (federation.models(), Whereabouts::of(federation));
        let party = |(model, node): Member| {
            let entity = models[model].node(node);
            Party {
                model: names[model].clone(),
                id: entity.global_id().unwrap_or_default().into_owned(),
                name: entity.title().into_owned(),
                class: entity.class_name().into(),
                discipline: disciplines[model][node.index()],
            }
        };
        let mut clashes = Vec::new();
        for clash in found.clashes.iter().filter(|clash| !is_ignored(definition, &models, clash)) {
            let is_in = |side: usize, (model, node): Member| sides[side][model][node.index()];
            let [a, b] = clash.members;
            let Some(pair) = [[a, b], [b, a]].into_iter().find(|&[a, b]| is_in(0, a) && is_in(1, b)) else { continue };
            clashes.push(Record {
                number: 0,
                elements: pair.map(party),
                kind: clash.kind,
                depth: stored_length(clash.depth),
                point: clash.point.map(stored_length),
                storey: whereabouts.storey(clash.point),
                grid: whereabouts.grid_crossing(clash.point),
                course: Course::default(),
            });
        }
        let warnings = found.warnings.into_iter().map(|warning| warning.message).collect();
        Ok(Self { definition: definition.clone(), stamp: stamp_of(federation), tested, warnings, clashes })
    }
}

/// To a tenth of a millimetre: with few digits it is the same after the project has been saved and opened.
fn stored_length(metres: f64) -> f64 {
    (metres * 1e4).round() / 1e4
}

/// The bodies of one side.
fn marks_of(
    federation: &Federation,
    side: &Side,
    ignored: Option<&Query>,
    is_wanted: impl Fn(Member) -> bool,
) -> Marks {
    let mut all = Vec::new();
    for (index, member) in federation.members().iter().enumerate() {
        let tree = member.model.tree();
        let mut marks = vec![side.query.is_none(); tree.len()];
        for (query, mark) in [(side.query.as_ref(), true), (ignored, false)] {
            let matches = query.map(|query| query.find(&member.model)).unwrap_or_default();
            for node in matches.into_iter().flat_map(|node| tree.subtree(node)) {
                marks[node.index()] = mark;
            }
        }
        let is_its_model = side.model.is_none_or(|only| only == index);
        for node in tree.nodes() {
            marks[node.index()] &= is_its_model && member.role(node) == Some(Role::Body) && is_wanted((index, node));
        }
        all.push(marks);
    }
    all
}

fn is_ignored(definition: &Definition, models: &[&Model], clash: &Clash) -> bool {
    if definition.kind == TestKind::Duplicates && clash.kind != Kind::Duplicate {
        return true;
    }
    let [(first_model, a), (second_model, b)] = clash.members;
    if first_model != second_model {
        return false;
    }
    let model = models[first_model];
    let family = |node| {
        let upward = std::iter::once(node).chain(model.tree().wholes(node)).map(|node| model.node(node));
        upward.filter(|entity| !entity.is_spatial())
    };
    let systems = |node| family(node).flat_map(|it| it.groups()).filter(|group| group.is_a(Class::IfcSystem));
    let shares_whole = || family(a).any(|whole| family(b).any(|other| other == whole));
    let shares_system = || !systems(a).collect::<FxHashSet<_>>().is_disjoint(&systems(b).collect());
    (definition.ignored.same_whole && shares_whole()) || (definition.ignored.same_system && shares_system())
}
