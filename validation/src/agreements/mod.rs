//! buildingSMART's implementer agreements, informal propositions and industry practices, under the codes that its
//! validation service gives them. Each file holds one subject's rules.

mod alignment_curves;
mod alignment_layouts;
mod alignment_shapes;
mod contexts;
mod continuity;
mod curves;
mod deprecated;
mod elements;
mod epsg;
mod georeference;
mod precision;
mod profiles;
mod project;
mod representations;
mod shells;
mod spatial;
mod units;

use glam::DVec3;
use rayon::prelude::*;
use wythe_ifc::schema::Version::{self, Ifc2x3, Ifc4, Ifc4x3};
use wythe_ifc::{Attr, Class, Entity, Model, Severity, Value};
use wythe_review::{Check, Finding};

use self::precision::Precisions;
use crate::population::Population;
use crate::{Kind, Outcomes, quoted};

const SUBJECTS: [&[Agreement]; 15] = [
    project::RULES,
    units::RULES,
    spatial::RULES,
    elements::RULES,
    deprecated::RULES,
    contexts::RULES,
    representations::RULES,
    curves::RULES,
    profiles::RULES,
    shells::RULES,
    georeference::RULES,
    alignment_layouts::RULES,
    alignment_shapes::RULES,
    alignment_curves::RULES,
    continuity::RULES,
];

/// The rules that `wythe check` has too, and that need nothing added here.
const SHARED: [&str; 8] = ["OJT001", "PJS003", "PJS101", "PSE001", "QTY001", "SPS003", "SPS005", "SPS007"];

struct Agreement {
    code: &'static str,
    description: &'static str,
    severity: Severity,
    schemas: &'static [Version],
    check: fn(&mut Audit),
}

const fn rule(code: &'static str, check: fn(&mut Audit), description: &'static str) -> Agreement {
    Agreement { code, description, severity: Severity::Error, schemas: &[Ifc2x3, Ifc4, Ifc4x3], check }
}

impl Agreement {
    const fn only(self, schemas: &'static [Version]) -> Self {
        Self { schemas, ..self }
    }

    const fn since_ifc4(self) -> Self {
        self.only(&[Ifc4, Ifc4x3])
    }

    const fn since_ifc4x3(self) -> Self {
        self.only(&[Ifc4x3])
    }

    /// An industry practice, which is no requirement.
    const fn advice(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }
}

/// Counts `steps` of progress in all.
pub fn check(population: &Population, steps: usize, outcomes: &mut Outcomes) -> Option<()> {
    let _span = tracing::debug_span!("agreements").entered();
    let (model, progress, precisions) = (population.model, population.progress, Precisions::of(population));
    let rules: Vec<_> =
        SUBJECTS.into_iter().flatten().filter(|it| it.schemas.contains(&model.schema().version())).collect();
    let run = |rule: &Agreement| {
        let _span = tracing::trace_span!("agreement", code = rule.code).entered();
        let mut audit = Audit::new(population, &precisions);
        (rule.check)(&mut audit);
        (0..steps / rules.len()).all(|_| progress.step()).then_some(audit)
    };
    let shared = |&code: &&str| wythe_review::rules::check_one(code, model).filter(|_| !progress.is_cancelled());
    let (audits, shared): (Option<Vec<_>>, Vec<_>) = rayon::join(
        || rules.par_iter().map(|rule| run(rule)).collect(),
        || SHARED.par_iter().filter_map(shared).collect(),
    );

    let mut checks = shared;
    for (rule, audit) in rules.iter().zip(audits?) {
        if !audit.findings.is_empty() || (audit.applies && audit.undecided.is_empty()) {
            checks.push(Check { severity: rule.severity, ..crate::check(rule.code, rule.description, audit.findings) });
        }
        for Finding { id, message } in audit.undecided {
            let message = format!("{} was not decided: {message}", rule.code);
            outcomes.add_undecided(Kind::Agreement, Finding { id, message });
        }
    }
    checks.sort_by(|a, b| a.name.cmp(&b.name));
    outcomes.checks.extend(checks.into_iter().map(|check| (Kind::Agreement, check)));
    (!progress.is_cancelled()).then_some(())
}

/// One rule's run over a model.
struct Audit<'a> {
    model: &'a Model,
    population: &'a Population<'a>,
    precisions: &'a Precisions,
    /// Whether the model has anything for the rule to judge.
    applies: bool,
    findings: Vec<Finding>,
    undecided: Vec<Finding>,
}

/// What is wrong, if anything; or else why that could not be found out.
type Attempt = Result<Option<String>, String>;

impl<'a> Audit<'a> {
    fn new(population: &'a Population<'a>, precisions: &'a Precisions) -> Self {
        let (findings, undecided) = (Vec::new(), Vec::new());
        Self { model: population.model, population, precisions, applies: false, findings, undecided }
    }

    fn version(&self) -> Version {
        self.model.schema().version()
    }

    /// Notes what is wrong with a record or, with none, with the whole model.
    fn judge(&mut self, entity: Option<Entity>, fault: Option<String>) {
        self.applies = true;
        self.findings.extend(fault.map(|message| Finding { id: entity.map(Entity::id), message }));
    }

    /// Judges the instances of a class and its subtypes.
    fn each(&mut self, class: Class, fault: impl Fn(Entity<'a>) -> Option<String> + Sync) {
        self.each_of(self.model.instances(class), fault);
    }

    fn each_of(&mut self, entities: Vec<Entity<'a>>, fault: impl Fn(Entity<'a>) -> Option<String> + Sync) {
        self.try_each_of(entities, |entity| Ok(fault(entity)));
    }

    /// On all cores.
    fn try_each_of(&mut self, entities: Vec<Entity<'a>>, attempt: impl Fn(Entity<'a>) -> Attempt + Sync) {
        self.applies |= !entities.is_empty();
        let progress = self.population.progress;
        let wanted = entities.into_par_iter().filter(|_| !progress.is_cancelled());
        let attempts = wanted.map(|entity| (entity, attempt(entity)));
        for (entity, attempt) in attempts.filter(|(_, attempt)| *attempt != Ok(None)).collect::<Vec<_>>() {
            self.note(entity, attempt);
        }
    }

    fn note(&mut self, entity: Entity, attempt: Attempt) {
        match attempt {
            Ok(fault) => self.judge(Some(entity), fault),
            Err(message) => self.undecided.push(Finding { id: Some(entity.id()), message }),
        }
    }

    /// The instances of a class, without those of its subtypes.
    fn exactly(&self, class: Class) -> Vec<Entity<'a>> {
        self.model.instances_where(|other| other == class)
    }

    /// The representations of a class's instances, each once.
    fn representations_of(&self, class: Class) -> Vec<Entity<'a>> {
        distinct(self.model.instances(class).into_iter().flat_map(representations))
    }
}

/// In file order.
fn distinct<'m>(entities: impl Iterator<Item = Entity<'m>>) -> Vec<Entity<'m>> {
    let mut entities: Vec<_> = entities.collect();
    entities.sort_unstable_by_key(|entity| entity.index());
    entities.dedup();
    entities
}

fn representations(product: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    product.get(Attr::Representation).get(Attr::Representations).entities()
}

fn items(product: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    representations(product).flat_map(|representation| representation.get(Attr::Items).entities())
}

fn wholes(part: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    part.related(Class::IfcRelAggregates, Attr::RelatedObjects, Attr::RelatingObject)
}

fn parts(whole: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    whole.related(Class::IfcRelAggregates, Attr::RelatingObject, Attr::RelatedObjects)
}

fn nested(host: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    host.related(Class::IfcRelNests, Attr::RelatingObject, Attr::RelatedObjects)
}

fn is_any(entity: Entity, classes: &[Class]) -> bool {
    classes.iter().any(|&class| entity.is_a(class))
}

fn has_text(entity: Entity, attribute: Attr, wanted: &str) -> bool {
    entity.get(attribute).text().is_some_and(|own| own == wanted)
}

/// Says so if an attribute has none of these texts.
fn text_fault(entity: Entity, attribute: Attr, allowed: &[&str]) -> Option<String> {
    let is_allowed = entity.get(attribute).text().is_some_and(|own| allowed.contains(&&*own));
    (!is_allowed).then(|| {
        let allowed = crate::alternatives(allowed.iter().map(|text| quoted(text)));
        format!("its {attribute} is {}, and must be {allowed}", shown(entity.get(attribute)))
    })
}

/// A value as a message gives it.
fn shown(value: Value) -> String {
    match (value.text(), value.enumeration(), value.entity()) {
        (Some(text), ..) => quoted(&text),
        (_, Some(item), _) => crate::shortened(&item),
        (.., Some(entity)) => entity.to_string(),
        _ if value.is_null() => "not given".into(),
        _ => crate::shortened(&String::from_utf8_lossy(value.source())),
    }
}

/// Of an `IfcCartesianPoint` or an `IfcDirection`, in the file's units.
#[inline]
fn coordinates(point: Entity) -> Option<DVec3> {
    point.parameters().item(0).coordinates().map(|(numbers, _)| numbers.into())
}

/// Of an `IfcCartesianPointList`, in the file's units. None if any is not a point.
fn point_list(list: Entity) -> Option<Vec<DVec3>> {
    let mut points = Vec::new();
    list.parameters().item(0).for_each_tuple(|numbers, _| points.push(numbers.into()))?;
    Some(points)
}

/// What a list of indices, which count from one, picks. None if any is out of range.
fn picked<T: Copy>(indices: Value, among: &[T]) -> Option<Vec<T>> {
    indices.items().map(|index| among.get(usize::try_from(index.integer()?).ok()?.checked_sub(1)?).copied()).collect()
}

fn point_in_words(point: DVec3) -> String {
    let [x, y, z] = point.to_array().map(wythe_ifc::format_number);
    if point.z == 0. { format!("({x}, {y})") } else { format!("({x}, {y}, {z})") }
}
