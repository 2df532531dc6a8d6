//! The lines of the Properties tab, as plain text. They are gathered off the window's thread.

use wythe_geometry::Measures;
use wythe_ifc::query::Key;
use wythe_ifc::{
    Bodies, Datum, Entity, Fact, Measure, NodeId, Property, PropertyValue, UnitSystem, format_number, quantities,
};

use super::pair::{self, Difference};
use crate::core::federation::{Element, Federation, Member};
use crate::core::tolerance::rounded_length;

pub struct Sheet {
    /// Between two elements.
    pub differences: Vec<Difference>,
    pub sections: Vec<Section>,
}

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
    /// How a query, a colouring or a table asks for it.
    pub key: Option<Key>,
    /// What can be added up across elements, in SI.
    pub amount: Option<(Measure, f64)>,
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

pub fn line(name: impl Into<String>, value: impl Into<String>) -> Line {
    Line { name: name.into(), value: value.into(), ..Line::default() }
}

pub(super) fn facts<V: Into<String>>(title: &str, facts: impl IntoIterator<Item = (&'static str, V)>) -> Section {
    Section { title: title.into(), lines: facts.into_iter().map(|(name, value)| line(name, value)).collect() }
}

/// `followed` is a record of the first element's model, to describe in place of the selection.
pub fn of(federation: &Federation, selection: &[Element], followed: Option<u64>, units: UnitSystem) -> Sheet {
    let mut sheet = Sheet { differences: Vec::new(), sections: Vec::new() };
    let Some(member) = selection.first().and_then(|first| federation.member(first.model)) else { return sheet };
    sheet.sections = match (followed.and_then(|id| member.model.entity(id)), selection) {
        (Some(entity), _) => stated(entity, units),
        (None, [only]) => single(member, only.node, units),
        (None, _) => super::common::of(federation, member, selection, units),
    };
    if let (None, &[first, second]) = (followed, selection) {
        sheet.differences = pair::differences([first, second].map(|it| to_compare(federation, it, units)));
        for section in &mut sheet.sections {
            section.lines.retain(|line| line.mark != Some(Mark::Varies));
        }
    }
    sheet.sections.retain(|section| !section.lines.is_empty());
    sheet
}

fn to_compare(federation: &Federation, element: Element, units: UnitSystem) -> Vec<Section> {
    let Some(member) = federation.member(element.model) else { return Vec::new() };
    let entity = member.model.node(element.node);
    let mut sections = stated(entity, units);
    sections[0].lines.insert(0, line("Class", entity.class_name()));
    sections.extend(measured(member, element.node, units));
    sections
}

/// The lines with these names, in the names' order, and each value once.
pub fn starred<'s>(sections: &'s [Section], names: &[String]) -> Vec<&'s Line> {
    let mut found: Vec<&Line> = Vec::new();
    for name in names {
        for line in sections.iter().flat_map(|section| &section.lines).filter(|line| line.name == *name) {
            if !found.iter().any(|known| known.name == line.name && known.value == line.value) {
                found.push(line);
            }
        }
    }
    found
}

/// `owner` names the set, or the complex property, that it is in.
fn push_property(lines: &mut Vec<Line>, owner: &str, property: &Property, depth: u8, units: UnitSystem) {
    let overridden = property.overridden.as_ref().map(|it| Mark::Aside(format!("Type: {}", it.format(units))));
    let mark = overridden.or(property.from_type.then_some(Mark::Inherited));
    let head = Line { depth, mark, ..line(&*property.name, "") };
    match &property.value {
        PropertyValue::Complex(members) => {
            lines.push(head);
            for member in members {
                push_property(lines, &property.name, member, depth.saturating_add(1), units);
            }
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
            let key = Some(Key::property(owner, &property.name));
            lines.push(Line { value: value.format(units), target, key, amount, ..head });
        }
    }
}

fn properties(title: &str, properties: &[Property], units: UnitSystem) -> Section {
    let mut lines = Vec::new();
    for property in properties {
        push_property(&mut lines, title, property, 0, units);
    }
    Section { title: title.into(), lines }
}

/// What the file says of any record.
pub fn stated(entity: Entity, units: UnitSystem) -> Vec<Section> {
    let mut identity = properties("Attributes", &entity.attribute_rows(), units);
    identity.lines.retain(|line| line.name != "PredefinedType");
    identity.lines.extend(entity.predefined_type().map(|it| {
        let is_inherited = entity.type_object().is_some_and(|kind| kind.predefined_type().is_some());
        Line { mark: is_inherited.then_some(Mark::Inherited), ..line("PredefinedType", it) }
    }));
    identity.lines.extend(entity.type_object().map(|it| Line { target: Some(it.id()), ..line("Type", it.title()) }));
    for line in &mut identity.lines {
        line.key = Key::parse(&line.name).ok();
    }
    let codes = entity.classifications().into_iter().map(|it| {
        let path = it.path();
        Line {
            mark: it.from_type.then_some(Mark::Inherited),
            key: Key::parse("classification").ok(),
            target: it.chain.first().map(|reference| reference.id()),
            ..line(it.system_name().unwrap_or("Classification".into()), path.last().cloned().unwrap_or_default())
        }
    });
    identity.lines.extend(codes);
    let mut sections = vec![identity, Section { title: MATERIALS.into(), lines: material_lines(entity, units) }];
    for set in entity.property_sets() {
        sections.push(properties(&set.name, &set.properties, units));
    }
    for cells in entity.joined_cells().chunk_by(|a, b| a.sheet == b.sheet) {
        let joined = |cell: &wythe_ifc::JoinedCell| Line {
            key: Some(Key::property(&cell.sheet, &cell.column)),
            ..line(&cell.column, cell.datum.format(units))
        };
        let title = format!("{} (outside data)", cells[0].sheet);
        sections.push(Section { title, lines: cells.iter().map(joined).collect() });
    }
    sections
}

pub(super) const MATERIALS: &str = "Materials";
/// The name of a line that has no thickness, role or share to go by.
pub(super) const SOLE_MATERIAL: &str = "Material";

fn material_lines(entity: Entity, units: UnitSystem) -> Vec<Line> {
    let Some(materials) = entity.materials() else { return Vec::new() };
    let mut lines = Vec::new();
    for item in materials.items {
        let name = item.material.map_or("Air".into(), |it| it.title());
        let share = match (item.thickness, item.name, item.fraction) {
            (Some(thickness), _, _) => Measure::LENGTH.format(thickness, entity.model(), units),
            (None, Some(role), _) => role.into(),
            (None, None, Some(fraction)) => format!("{} %", format_number(fraction * 100.0)),
            (None, None, None) => SOLE_MATERIAL.into(),
        };
        let mark = materials.from_type.then_some(Mark::Inherited);
        let key = Key::parse("material").ok();
        lines.push(Line { mark, key, target: item.material.map(Entity::id), ..line(share, name) });
    }
    lines
}

fn single(member: &Member, node: NodeId, units: UnitSystem) -> Vec<Section> {
    let (model, entity) = (&member.model, member.model.node(node));
    let mut sections = stated(entity, units);
    if model.project() == Some(entity) {
        let georeference: Vec<Fact> = member.georeference.clone().map(|it| it.facts).unwrap_or_default();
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
    let shapes = Bodies::measured_among(&member.model, node, |node| member.shape(node));
    let bodies = shapes.iter().map(|shape| shape.node).collect();
    let mut measures = quantities::measure_filled(shapes.iter().flat_map(|shape| &shape.pieces));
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
            it.to_array().map(|si| format_number(unit.of_si(rounded_length(si)))).join(between),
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
        let stated = quantity.stated.map(|si| format!("Stated: {}", format(si)));
        let mark = stated.map(if quantity.is_mismatch() { Mark::Mismatch } else { Mark::Aside });
        lines.push(Line { mark, ..line(quantity.label, format(quantity.measured)) });
    }
    Some(Section { title: "Measured on the shape".into(), lines })
}
