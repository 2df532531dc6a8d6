//! Holds each record to its entity, and runs the schema's WHERE, UNIQUE and global rules.

use rustc_hash::FxHashMap;
use wythe_express::{FieldId, Global, Rule, TypeId};
use wythe_review::Finding;

use crate::machine::{Budget, Machine, Value, Verdict};
use crate::population::{Population, in_blocks};
use crate::structure::{self, DEMANDS, Demand, Observer};
use crate::{Kind, Outcomes};

pub fn check(population: &Population, outcomes: &mut Outcomes) -> Option<()> {
    let _span = tracing::debug_span!("express").entered();
    let (dictionary, budget) = (population.dictionary, Budget::of(population));
    let blocks = in_blocks(population.model, population.progress, |records| {
        let notes = Notes { has_run: vec![false; dictionary.rules.len()], ..Notes::default() };
        let mut judge = Judge { population, machine: Machine::new(population, &budget), record: 0, notes };
        for record in records {
            judge.judge(record);
        }
        judge.notes
    })?;

    let mut faults = vec![Vec::new(); DEMANDS.len()];
    let mut tallies: Vec<Tally> = dictionary.rules.iter().map(|_| Tally::default()).collect();
    for notes in blocks {
        for (demand, finding) in notes.faults {
            faults[demand as usize].push(finding);
        }
        for (tally, has_run) in tallies.iter_mut().zip(notes.has_run) {
            tally.has_run |= has_run;
        }
        for (rule, id, verdict) in notes.verdicts {
            tallies[rule].note(Some(id), verdict);
        }
    }
    for (demand, name, description) in DEMANDS {
        outcomes.add(Kind::Schema, name, description, std::mem::take(&mut faults[demand as usize]));
    }
    for (tally, &(owner, rule)) in tallies.into_iter().zip(&dictionary.rules) {
        let owner = dictionary.name(owner);
        tally.report(&format!("{owner}.{}", rule.name), &format!("{owner}: {}", rule.wording), outcomes);
    }

    let mut machine = Machine::new(population, &budget);
    for id in 0..dictionary.program.types.len() as TypeId {
        for (label, fields) in dictionary.entity(id).map_or(&[][..], |entity| &entity.unique) {
            unique(population, &mut machine, id, label, fields, outcomes);
        }
    }
    for rule in &dictionary.program.globals {
        global(population, &mut machine, rule, outcomes);
    }
    (!population.progress.is_cancelled()).then_some(())
}

/// What one block of records gave.
#[derive(Default)]
struct Notes {
    faults: Vec<(Demand, Finding)>,
    /// By rule.
    has_run: Vec<bool>,
    /// Each rule that did not hold, with the instance number.
    verdicts: Vec<(usize, u64, Verdict)>,
}

struct Judge<'a, 'm> {
    population: &'a Population<'m>,
    machine: Machine<'a, 'm>,
    record: u32,
    notes: Notes,
}

impl<'m> Judge<'_, 'm> {
    fn judge(&mut self, record: u32) {
        self.record = record;
        self.machine.forget_lists();
        structure::check(self.population, record, self);
        if let Some(id) = self.population.type_of(record) {
            self.apply(id, &Value::Record(record), None);
        }
    }

    /// Runs a type's rules on an instance of it, or on an attribute's value.
    fn apply(&mut self, id: TypeId, subject: &Value<'m>, attribute: Option<&str>) {
        let dictionary = self.population.dictionary;
        for &number in &dictionary.layout(id).rules {
            self.notes.has_run[number] = true;
            let verdict = match (self.machine.test(dictionary.rules[number].1, subject), attribute) {
                (Verdict::Holds, _) => continue,
                (Verdict::Broken(_), Some(attribute)) => {
                    let (found, class) = (self.machine.describe(subject), dictionary.name(id));
                    let wording = &dictionary.rules[number].1.wording;
                    Verdict::Broken(format!("{attribute} has {found}, but the rule for an {class} is that {wording}"))
                }
                (verdict, _) => verdict,
            };
            // A list of a million bad indices is one fault.
            let id = self.population.entity(self.record).id();
            let mut own = self.notes.verdicts.iter().rev().take_while(|noted| noted.1 == id);
            if !own.any(|noted| noted.0 == number) {
                self.notes.verdicts.push((number, id, verdict));
            }
        }
    }
}

impl<'m> Observer<'m> for Judge<'_, 'm> {
    fn fault(&mut self, demand: Demand, message: String) {
        self.notes.faults.push((demand, Finding { id: Some(self.population.entity(self.record).id()), message }));
    }

    fn ruled_value(&mut self, attribute: &'static str, declared: TypeId, value: wythe_step::Value<'m>) {
        let value = self.machine.read(value);
        self.apply(declared, &value, Some(attribute));
    }
}

/// What one rule gave.
#[derive(Default)]
struct Tally {
    has_run: bool,
    findings: Vec<Finding>,
    undecided: Vec<Option<u64>>,
}

impl Tally {
    fn note(&mut self, id: Option<u64>, verdict: Verdict) {
        self.has_run = true;
        match verdict {
            Verdict::Holds => {}
            Verdict::Broken(message) => self.findings.push(Finding { id, message }),
            Verdict::Undecided => self.undecided.push(id),
        }
    }

    /// A rule that was not always decided is not said to have passed.
    fn report(self, name: &str, description: &str, outcomes: &mut Outcomes) {
        for &id in &self.undecided {
            let message = format!("{name} was given up: its records refer to one another in a circle, or are too many");
            outcomes.add_undecided(Kind::Where, Finding { id, message });
        }
        if !self.findings.is_empty() || (self.has_run && self.undecided.is_empty()) {
            outcomes.add(Kind::Where, name, description, self.findings);
        }
    }
}

fn unique(
    population: &Population,
    machine: &mut Machine,
    owner: TypeId,
    label: &str,
    fields: &[FieldId],
    outcomes: &mut Outcomes,
) {
    let dictionary = population.dictionary;
    let names = fields.iter().map(|&field| dictionary.field_name(field)).collect::<Vec<_>>().join(" and ");
    let (mut tally, mut firsts) = (Tally::default(), FxHashMap::default());
    for record in population.instances(owner) {
        tally.has_run = true;
        // An instance that leaves one of the attributes out is unlike every other.
        let Some(key) = machine.key(record, fields) else { continue };
        let first = *firsts.entry(key).or_insert(record);
        if first != record {
            let (found, first) = (machine.describe_fields(record, fields), population.entity(first));
            let message = format!("{first} has the same {names}: {found}");
            tally.note(Some(population.entity(record).id()), Verdict::Broken(message));
        }
    }
    let owner = dictionary.name(owner);
    tally.report(&format!("{owner}.{label}"), &format!("{owner}: no two have the same {names}"), outcomes);
}

fn global(population: &Population, machine: &mut Machine, global: &'static Global, outcomes: &mut Outcomes) {
    let populations: Vec<_> = global.populations.iter().map(|&entity| population.instances(entity)).collect();
    for rule @ Rule { name, wording, .. } in &global.rules {
        let mut tally = Tally::default();
        tally.note(None, machine.test_global(global, rule, &populations));
        tally.report(&format!("{}.{name}", global.name), &format!("In the whole file, {wording}"), outcomes);
    }
}
