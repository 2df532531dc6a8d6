//! A test's clashes as they are shown: filtered, grouped and counted.

use super::grouping::Group;
use super::register::Party;
use super::{ClashTest, Discipline, Record, Scope, Status};
use crate::core::coordination::Shared;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Showing {
    /// New, active and reviewed.
    #[default]
    Open,
    /// Of the resolved ones, only those of this round.
    Only(Status),
    /// All but those that were resolved in earlier rounds.
    Current,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Models,
    Disciplines,
}

/// A cell of the matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pairing {
    pub axis: Axis,
    pub names: [String; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub showing: Showing,
    pub pairing: Option<Pairing>,
    /// Words that must all be in a clash's number, elements, place, note or assignee.
    pub words: String,
}

pub struct Listing {
    pub test: Shared<ClashTest>,
    pub filter: Filter,
    /// Those that have a clash which passes the filter, with only such clashes.
    pub groups: Vec<Group>,
    /// All that pass, group by group.
    pub all: Vec<usize>,
    /// For each of [`Showing::ALL`], with the rest of the filter as it is.
    counts: [usize; Showing::ALL.len()],
}

impl Showing {
    pub const ALL: [Self; 8] = [
        Self::Open,
        Self::Only(Status::New),
        Self::Only(Status::Active),
        Self::Only(Status::Reviewed),
        Self::Only(Status::Approved),
        Self::Only(Status::Resolved),
        Self::Current,
        Self::All,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::Only(status) => status.name(),
            Self::Current => "Current",
            Self::All => "All",
        }
    }

    fn has(self, record: &Record, round: u32) -> bool {
        let is_current = record.course.gone_in.is_none_or(|gone_in| gone_in == round);
        match self {
            Self::Open => record.status().is_open(),
            Self::Only(status) => is_current && record.status() == status,
            Self::Current => is_current,
            Self::All => true,
        }
    }
}

impl Axis {
    fn name_of(self, party: &Party) -> &str {
        match self {
            Self::Models => &party.model,
            Self::Disciplines => party.discipline.name(),
        }
    }
}

impl Pairing {
    pub fn title(&self) -> String {
        self.names.join(" × ")
    }

    /// The sides of a test of its own.
    pub fn sides(&self) -> [Scope; 2] {
        self.names.each_ref().map(|name| match self.axis {
            Axis::Models => Scope { model: Some(name.clone()), ..Scope::default() },
            Axis::Disciplines => {
                Scope { discipline: Discipline::ALL.into_iter().find(|it| it.name() == name), ..Scope::default() }
            }
        })
    }

    fn has(&self, record: &Record) -> bool {
        let [a, b] = record.elements.each_ref().map(|party| self.axis.name_of(party));
        self.names == [a, b] || self.names == [b, a]
    }
}

fn has_words(record: &Record, words: &[String]) -> bool {
    if words.is_empty() {
        return true;
    }
    let mut text =
        format!("#{} {} {} {}", record.number, record.place(), record.course.note, record.course.assigned_to);
    for Party { model, id, name, class, .. } in &record.elements {
        text += &format!(" {name} {class} {model} {id}");
    }
    let text = text.to_lowercase();
    words.iter().all(|word| text.contains(word))
}

impl Listing {
    /// Groups are made before the filter, so that they stay as they are while the user works through them.
    pub fn of(test: Shared<ClashTest>, filter: Filter) -> Self {
        let words: Vec<_> = filter.words.split_whitespace().map(str::to_lowercase).collect();
        let (mut counts, mut passes) = ([0; Showing::ALL.len()], Vec::new());
        for record in &test.clashes {
            let is_wanted = filter.pairing.as_ref().is_none_or(|it| it.has(record)) && has_words(record, &words);
            for (count, showing) in counts.iter_mut().zip(Showing::ALL) {
                *count += usize::from(is_wanted && showing.has(record, test.round));
            }
            passes.push(is_wanted && filter.showing.has(record, test.round));
        }
        let mut groups = test.grouping.groups(&test.clashes);
        for group in &mut groups {
            group.members.retain(|&place| passes[place]);
        }
        groups.retain(|group| !group.members.is_empty());
        let all = groups.iter().flat_map(|group| &group.members).copied().collect();
        Self { test, filter, groups, all, counts }
    }

    pub fn count(&self, showing: Showing) -> usize {
        Showing::ALL.iter().position(|&it| it == showing).map_or(0, |place| self.counts[place])
    }

    pub fn records(&self, places: &[usize]) -> Vec<&Record> {
        places.iter().map(|&place| &*self.test.clashes[place]).collect()
    }

    pub fn numbers(&self, places: &[usize]) -> Vec<u32> {
        places.iter().map(|&place| self.test.clashes[place].number).collect()
    }

    /// Such as "Everything, round 2: 3 new, 10 active, 2 resolved".
    pub fn summary(&self) -> String {
        let counts = Status::ALL.map(|status| (self.count(Showing::Only(status)), status.name().to_lowercase()));
        let phrases: Vec<_> =
            counts.iter().filter(|it| it.0 > 0).map(|(count, name)| format!("{count} {name}")).collect();
        let tally = if phrases.is_empty() { "no clashes".into() } else { phrases.join(", ") };
        format!("{}, round {}: {tally}", self.test.definition.name, self.test.round)
    }
}

/// How many clashes each two models or disciplines have.
pub struct Matrix {
    pub axis: Axis,
    pub names: Vec<String>,
    /// By row and column, with the same counts on both sides of the diagonal.
    pub counts: Vec<Vec<usize>>,
}

impl Matrix {
    /// `models` are the names of those that are open. A discipline is listed only if it has ever had a clash.
    pub fn of(test: &ClashTest, axis: Axis, showing: Showing, models: Vec<String>) -> Self {
        let parties = || test.clashes.iter().flat_map(|record| &record.elements);
        let names = match axis {
            Axis::Models => models,
            Axis::Disciplines => {
                let met = Discipline::ALL.into_iter().filter(|&it| parties().any(|party| party.discipline == it));
                met.map(|discipline| discipline.name().to_owned()).collect()
            }
        };
        let mut counts = vec![vec![0; names.len()]; names.len()];
        for record in test.clashes.iter().filter(|record| showing.has(record, test.round)) {
            let places = record.elements.each_ref().map(|party| names.iter().position(|it| it == axis.name_of(party)));
            if let [Some(a), Some(b)] = places {
                counts[a][b] += 1;
                counts[b][a] = counts[a][b];
            }
        }
        Self { axis, names, counts }
    }
}
