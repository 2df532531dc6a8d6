//! The lines of the Properties tab, as plain text. They are gathered off the window's thread.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wythe_geometry::Measures;
use wythe_ifc::{
    Class, Datum, Entity, Fact, Measure, NodeId, Property, PropertyValue, UnitSystem, format_number, quantities,
};

use crate::federation::{Element, Federation, Member};

pub struct Section {
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Clone, Default)]
pub struct Line {
    pub name: String,
    pub value: String,
    pub depth: u8,
    pub mark: Option<Mark>,
    /// The record that the value names.
    pub target: Option<u64>,
    /// What can be added up across elements, in SI.
    amount: Option<(Measure, f64)>,
}

#[derive(Clone, PartialEq)]
pub enum Mark {
    Inherited,
    /// Shown under the value: what the type says, or the file states.
    Aside(String),
    Mismatch(String),
    /// The selected elements have different values.
    Varies,
}

fn line(name: impl Into<String>, value: impl Into<String>) -> Line {
    Line { name: name.into(), value: value.into(), ..Line::default() }
}

fn facts<V: Into<String>>(title: &str, facts: impl IntoIterator<Item = (&'static str, V)>) -> Section {
    Section { title: title.into(), lines: facts.into_iter().map(|(name, value)| line(name, value)).collect() }
}

/// `followed` is a record of the first element's model, to describe in place of the selection.
pub fn of(federation: &Federation, selection: &[Element], followed: Option<u64>, units: UnitSystem) -> Vec<Section> {
    let Some(member) = selection.first().and_then(|first| federation.member(first.model)) else { return Vec::new() };
    let mut sections = match (followed.and_then(|id| member.model.entity(id)), selection) {
        (Some(entity), _) => stated(entity, units),
        (None, [only]) => single(member, only.node, units),
        (None, _) => common(federation, member, selection, units),
    };
    sections.retain(|section| !section.lines.is_empty());
    sections
}

fn push_property(lines: &mut Vec<Line>, property: &Property, depth: u8, units: UnitSystem) {
    let overridden = property.overridden.as_ref().map(|it| Mark::Aside(format!("Type: {}", it.format(units))));
    let mark = overridden.or(property.from_type.then_some(Mark::Inherited));
    let head = Line { depth, mark, ..line(&*property.name, "") };
    match &property.value {
        PropertyValue::Complex(members) => {
            lines.push(head);
            members.iter().for_each(|member| push_property(lines, member, depth.saturating_add(1), units));
        }
        PropertyValue::Table(rows) => {
            lines.push(head);
            lines.extend(rows.iter().map(|[from, to]| Line {
                depth: depth.saturating_add(1),
                ..line(from.format(units), to.format(units))
            }));
        }
        value => {
            let single = if let PropertyValue::Single(datum) = value { Some(datum) } else { None };
            let target = if let Some(Datum::Entity(entity)) = single { Some(entity.id()) } else { None };
            let amount = single
                .and_then(Datum::number)
                .and_then(|it| Some((it.measure.filter(|measure| measure.adds_up())?, it.si())));
            lines.push(Line { value: value.format(units), target, amount, ..head });
        }
    }
}

fn properties(title: impl Into<String>, properties: &[Property], units: UnitSystem) -> Section {
    let mut lines = Vec::new();
    properties.iter().for_each(|property| push_property(&mut lines, property, 0, units));
    Section { title: title.into(), lines }
}

/// What the file says of any record.
fn stated(entity: Entity, units: UnitSystem) -> Vec<Section> {
    let mut identity = properties("Attributes", &entity.attribute_rows(), units);
    identity.lines.retain(|line| line.name != "PredefinedType");
    identity.lines.extend(entity.predefined_type().map(|it| line("PredefinedType", it)));
    identity.lines.extend(entity.type_object().map(|it| Line { target: Some(it.id()), ..line("Type", it.title()) }));
    let codes = entity.classifications().into_iter().map(|it| {
        let path = it.path();
        line(it.system_name().unwrap_or("Classification".into()), path.last().cloned().unwrap_or_default())
    });
    identity.lines.extend(codes);
    let materials = entity.materials().into_iter().flat_map(|materials| {
        materials.items.into_iter().map(move |item| {
            let name = item.material.map_or("Air".into(), |it| it.title());
            let thickness = item.thickness.map(|it| Measure::LENGTH.format(it, entity.model(), units));
            let share = thickness
                .or(item.name.map(Into::into))
                .or(item.fraction.map(|it| format!("{} %", format_number(it * 100.0))));
            Line {
                mark: materials.from_type.then_some(Mark::Inherited),
                target: item.material.map(Entity::id),
                ..line(share.unwrap_or("Material".into()), name)
            }
        })
    });
    let materials = Section { title: "Materials".into(), lines: materials.collect() };
    let sets = entity.property_sets().into_iter().map(|set| properties(&*set.name, &set.properties, units));
    [identity, materials].into_iter().chain(sets).collect()
}

fn single(member: &Member, node: NodeId, units: UnitSystem) -> Vec<Section> {
    let (model, entity) = (&member.model, member.model.node(node));
    let mut sections = stated(entity, units);
    if model.project() == Some(entity) {
        let georeference: Vec<Fact> = model.georeference().map(|it| it.facts).unwrap_or_default();
        sections.extend([
            facts("File", model.header()),
            facts("Units", model.unit_list()),
            facts("Georeferencing", georeference),
        ]);
    }
    sections.extend(measured(member, node, units));
    sections.push(facts("History", entity.history()));
    sections
}

/// The nodes whose shapes make up an element, and the measures of them in the model's own coordinates.
pub fn measures(member: &Member, node: NodeId) -> Option<(Vec<NodeId>, Measures)> {
    let bodies: Vec<_> = match member.model.node(node).is_a(Class::IfcElement) && member.parts(node).next().is_some() {
        true => member.model.tree().subtree(node).filter(|&it| member.is_built(it)).collect(),
        false => vec![node],
    };
    let mut measures =
        quantities::measure(bodies.iter().filter_map(|&it| member.shape(it)).flat_map(|shape| &shape.pieces));
    measures.centroid = member.world_from_model.inverse().transform_point3(measures.centroid);
    (measures.triangles > 0).then_some((bodies, measures))
}

fn measured(member: &Member, node: NodeId, units: UnitSystem) -> Option<Section> {
    let (bodies, net) = measures(member, node)?;
    let model = &member.model;
    let unit = Measure::LENGTH.unit(model, units);
    let triple = |it: glam::DVec3, between: &str| {
        format!(
            "{} {}",
            it.to_array().map(|si| format_number(unit.of_si((si * 1e4).round() / 1e4))).join(between),
            unit.symbol
        )
    };
    // Along its own axes, so that a turned wall is still long and thin.
    let own_from_world = wythe_ifc::shapes::world_from_node(model, node)
        .map(|it| (member.world_from_model * it).inverse())
        .unwrap_or_default();
    let pieces = bodies.iter().filter_map(|&it| member.shape(it)).flat_map(|shape| &shape.pieces);
    let turned = pieces.map(|it| {
        wythe_ifc::shapes::Piece { world_from_mesh: own_from_world * it.world_from_mesh, ..it.clone() }.bounds()
    });
    let mut lines = vec![
        line("Size", triple(turned.collect::<wythe_geometry::Bounds>().size(), " × ")),
        line("Centre of gravity", triple(net.centroid, ", ")),
    ];
    for quantity in quantities::compare(model, node, &net, &bodies) {
        let format =
            |si| quantity.measure.map_or_else(|| format_number(si), |measure| measure.format(si, model, units));
        let mark = quantity.stated.map(|it| format!("Stated: {}", format(it))).map(if quantity.is_mismatch() {
            Mark::Mismatch
        } else {
            Mark::Aside
        });
        lines.push(Line { mark, ..line(quantity.label, format(quantity.measured)) });
    }
    Some(Section { title: "Measured on the shape".into(), lines })
}

/// One line of several elements: how many have it, and the sum of its amounts.
struct Shared {
    order: (usize, usize, usize),
    line: Line,
    count: usize,
    sum: f64,
}

impl Shared {
    fn merge(&mut self, other: Self) {
        if self.line.value != other.line.value {
            self.line.mark = Some(Mark::Varies);
        }
        self.line.mark = other.line.mark.filter(|mark| *mark == Mark::Varies).or(self.line.mark.take());
        (self.order, self.count, self.sum) =
            (self.order.min(other.order), self.count + other.count, self.sum + other.sum);
    }
}

fn common(federation: &Federation, first: &Member, selection: &[Element], units: UnitSystem) -> Vec<Section> {
    type Table = FxHashMap<(String, String), Shared>;
    let merge = |mut table: Table, other: Table| {
        for (key, shared) in other {
            match table.get_mut(&key) {
                Some(known) => known.merge(shared),
                None => drop(table.insert(key, shared)),
            }
        }
        table
    };
    federation.models().iter().for_each(|model| model.prepare_data());
    let each = selection.par_iter().enumerate().filter_map(|(index, &Element { model, node })| {
        let member = federation.member(model)?;
        let entity = member.model.node(node);
        let mut sections = stated(entity, units);
        sections[0].lines.insert(0, line("Class", entity.class_name()));
        sections[1].lines = vec![line("Materials", entity.material_names().join(", "))];
        let amounts = measures(member, node).into_iter().flat_map(|(_, it)| {
            [("Surface area", Measure::AREA, Some(it.area)), ("Volume", Measure::VOLUME, it.volume)]
        });
        let lines = amounts.filter_map(|(name, measure, si)| {
            Some(Line { amount: Some((measure, si?)), ..line(name, measure.format(si?, &first.model, units)) })
        });
        sections.insert(2, Section { title: "Measured on the shapes".into(), lines: lines.collect() });
        // A part is in its whole's sum already.
        let counts = member.whole(node).is_none_or(|whole| selection.binary_search(&member.element(whole)).is_err());
        let shared = sections.into_iter().enumerate().flat_map(|(place, Section { title, lines })| {
            lines.into_iter().enumerate().map(move |(row, line)| {
                let sum = line.amount.filter(|_| counts).map_or(0.0, |amount| amount.1);
                (
                    (title.clone(), line.name.clone()),
                    Shared { order: (index, place, row), line: Line { mark: None, ..line }, count: 1, sum },
                )
            })
        });
        Some(shared.collect::<Table>())
    });
    let mut shared: Vec<_> = each
        .reduce(Table::default, merge)
        .into_iter()
        .filter(|(_, it)| it.count == selection.len() || it.line.amount.is_some())
        .collect();
    shared.sort_by_key(|(_, it)| it.order);
    let mut sections: Vec<Section> = Vec::new();
    for ((title, _), Shared { mut line, count, sum, .. }) in shared {
        if let Some((measure, _)) = line.amount {
            let each = (line.mark.is_none() && count == selection.len()).then(|| format!("{} each", line.value));
            line.mark =
                each.or((count < selection.len()).then(|| format!("of the {count} that have it"))).map(Mark::Aside);
            line.value = format!("Σ {}", measure.format(sum, &first.model, units));
        } else if line.mark.is_some() {
            line.value = "Varies".into();
        }
        line.target = None;
        match sections.iter_mut().find(|section| section.title == title) {
            Some(section) => section.lines.push(line),
            None => sections.push(Section { title, lines: vec![line] }),
        }
    }
    sections
}
