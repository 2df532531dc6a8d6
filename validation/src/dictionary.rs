//! A compiled schema, with what each type inherits worked out.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use wythe_express::{Bounds, Definition, Domain, Entity, Explicit, FieldId, Formula, Program, Rule, TypeId};
use wythe_ifc::schema::Version;

pub struct Dictionary {
    pub program: &'static Program,
    /// The WHERE rules of all types, each with the type that declares it.
    pub rules: Vec<(TypeId, &'static Rule)>,
    layouts: Vec<Layout>,
    /// In capitals.
    by_name: FxHashMap<String, TypeId>,
}

/// A type with all that it inherits.
#[derive(Default)]
pub struct Layout {
    /// The types that may hold it: itself, its supertypes, and the selects of those.
    fits: Vec<TypeId>,
    /// What `TYPEOF` gives: those, and the same for the types that it is defined by.
    pub kinds: Vec<TypeId>,
    /// An entity's values, in the order of a record.
    pub slots: Vec<Slot>,
    /// A subtype's come first, so that they hide those that they redeclare.
    fields: Vec<(FieldId, Access)>,
    /// The inverses whose number is limited.
    pub limited: Vec<(FieldId, Backward, Bounds)>,
    /// Places in [`Dictionary::rules`].
    pub rules: Vec<usize>,
}

pub struct Slot {
    pub declared: &'static Explicit,
    /// Written as `*`.
    pub is_derived: bool,
}

#[derive(Clone, Copy)]
pub enum Access {
    Stored(usize),
    Derived(&'static Formula),
    Inverse(Backward),
    SingleInverse(Backward),
}

/// The instances of an entity that refer to a record by the value in this place.
#[derive(Clone, Copy)]
pub struct Backward {
    pub entity: TypeId,
    pub place: usize,
}

impl Dictionary {
    pub fn of(version: Version) -> &'static Self {
        static ALL: [LazyLock<Dictionary>; 3] = [
            LazyLock::new(|| Dictionary::new(include_str!("../generated/ifc2x3.json"))),
            LazyLock::new(|| Dictionary::new(include_str!("../generated/ifc4.json"))),
            LazyLock::new(|| Dictionary::new(include_str!("../generated/ifc4x3.json"))),
        ];
        &ALL[version as usize]
    }

    fn new(json: &str) -> Self {
        let _span = tracing::debug_span!("dictionary").entered();
        let program: &Program = Box::leak(Box::new(Program::from_json(json).expect("the xtask wrote it")));
        let mut rules = Vec::new();
        let mut own_rules = Vec::new();
        let mut selects = vec![Vec::new(); program.types.len()];
        for (id, declared) in (0..).zip(&program.types) {
            own_rules.push(rules.len()..rules.len() + declared.rules.len());
            rules.extend(declared.rules.iter().map(|rule| (id, rule)));
            if let Definition::Select(members) = &declared.definition {
                for &member in members {
                    selects[usize::from(member)].push(id);
                }
            }
        }
        let mut layouts = Vec::new();
        for id in 0..program.types.len() as TypeId {
            let mut layout = entity_layout(program, id);
            let lineage: Vec<_> = std::iter::successors(Some(id), |&id| entity(program, id)?.parent).collect();
            layout.rules = lineage.iter().rev().flat_map(|&id| own_rules[usize::from(id)].clone()).collect();
            let aliases = std::iter::successors(Some(id), |&id| match program.types[usize::from(id)].definition {
                Definition::Alias(Domain::Named(other)) => Some(other),
                _ => None,
            });
            layout.kinds = with_selects(lineage.iter().copied().chain(aliases.skip(1)).collect(), &selects);
            layout.fits = with_selects(lineage, &selects);
            layouts.push(layout);
        }
        let by_name = program.types.iter().map(|declared| declared.name.to_ascii_uppercase()).zip(0..).collect();
        Self { program, rules, layouts, by_name }
    }

    /// In any letter case.
    #[inline]
    pub fn find(&self, name: &str) -> Option<TypeId> {
        self.by_name.get(name).or_else(|| self.by_name.get(&name.to_ascii_uppercase())).copied()
    }

    pub fn name(&self, id: TypeId) -> &'static str {
        &self.program.types[usize::from(id)].name
    }

    pub fn field_name(&self, id: FieldId) -> &'static str {
        &self.program.fields[usize::from(id)]
    }

    #[inline]
    pub fn definition(&self, id: TypeId) -> &'static Definition {
        &self.program.types[usize::from(id)].definition
    }

    #[inline]
    pub fn entity(&self, id: TypeId) -> Option<&'static Entity> {
        entity(self.program, id)
    }

    #[inline]
    pub fn layout(&self, id: TypeId) -> &Layout {
        &self.layouts[usize::from(id)]
    }

    /// Whether a value of one type may stand where the other is declared.
    #[inline]
    pub fn fits(&self, id: TypeId, declared: TypeId) -> bool {
        self.layout(id).fits.contains(&declared)
    }

    #[inline]
    pub fn access(&self, id: TypeId, field: FieldId) -> Option<Access> {
        self.layout(id).fields.iter().find(|known| known.0 == field).map(|known| known.1)
    }
}

#[inline]
fn entity(program: &Program, id: TypeId) -> Option<&Entity> {
    match &program.types[usize::from(id)].definition {
        Definition::Entity(entity) => Some(entity),
        _ => None,
    }
}

/// The entity, then its supertypes. None for a defined type.
fn ancestry(program: &Program, id: TypeId) -> Vec<&Entity> {
    std::iter::successors(entity(program, id), |own| entity(program, own.parent?)).collect()
}

fn stored(program: &Program, id: TypeId) -> impl Iterator<Item = &Explicit> {
    ancestry(program, id).into_iter().rev().flat_map(|entity| &entity.explicit)
}

fn entity_layout(program: &'static Program, id: TypeId) -> Layout {
    let (mut layout, ancestry) = (Layout::default(), ancestry(program, id));
    for (field, formula) in ancestry.iter().flat_map(|entity| &entity.derived) {
        layout.fields.push((*field, Access::Derived(formula)));
    }
    for (place, declared) in stored(program, id).enumerate() {
        let is_derived = layout.fields.iter().any(|known| known.0 == declared.field);
        layout.slots.push(Slot { declared, is_derived });
        layout.fields.push((declared.field, Access::Stored(place)));
    }
    for inverse in ancestry.iter().flat_map(|entity| &entity.inverses) {
        let place = stored(program, inverse.entity).position(|explicit| explicit.field == inverse.attribute);
        let backward = Backward { entity: inverse.entity, place: place.expect("the xtask checked it") };
        let access = if inverse.bounds.is_some() { Access::Inverse } else { Access::SingleInverse };
        layout.fields.push((inverse.field, access(backward)));
        match inverse.bounds.unwrap_or(Bounds(1, Some(1))) {
            Bounds(0, None) => {}
            bounds => layout.limited.push((inverse.field, backward, bounds)),
        }
    }
    layout
}

/// Adds the selects that hold any of the types, and those that hold them in turn.
fn with_selects(mut types: Vec<TypeId>, selects: &[Vec<TypeId>]) -> Vec<TypeId> {
    let mut next = 0;
    while let Some(&id) = types.get(next) {
        for select in &selects[usize::from(id)] {
            if !types.contains(select) {
                types.push(*select);
            }
        }
        next += 1;
    }
    types
}
