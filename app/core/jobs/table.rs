//! Lists elements with chosen values, and writes the list for a spreadsheet.

use anyhow::Result;
use wythe_ifc::query::Query;
use wythe_ifc::table::{Column, Member, Table};
use wythe_ifc::{Bodies, Class, UnitSystem};

use crate::core::export;
use crate::core::federation::{Element, ElementSet, Federation};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// For a file, with the mark by which Excel knows UTF-8.
    Csv,
    /// For a pipe.
    BareCsv,
    Xlsx,
}

impl Format {
    pub fn extension(self) -> &'static str {
        if self == Self::Xlsx { "xlsx" } else { "csv" }
    }
}

/// What a table lists.
pub enum Rows {
    /// The products that match or, with no query, all of them.
    Products(Option<Query>),
    /// These elements or, with none, all that are built. A storey or a building stands for what is in it.
    Selection(ElementSet),
}

impl Rows {
    pub fn query(&self) -> Option<&Query> {
        match self {
            Self::Products(query) => query.as_ref(),
            Self::Selection(_) => None,
        }
    }

    /// Each as its model's place in the federation, and its node.
    pub fn members(&self, federation: &Federation) -> Vec<Member> {
        let models = federation.ids();
        let place = |element: Element| Some((models.iter().position(|&id| id == element.model)?, element.node));
        self.elements(federation).elements().filter_map(place).collect()
    }

    fn elements(&self, federation: &Federation) -> ElementSet {
        let is_a = |element: Element, class| federation.entity(element).is_some_and(|it| it.is_a(class));
        match self {
            Self::Products(None) => federation.filter(|member, node| member.model.node(node).is_a(Class::IfcProduct)),
            Self::Products(Some(query)) => {
                federation.find(query).elements().filter(|&it| is_a(it, Class::IfcProduct)).collect()
            }
            Self::Selection(none) if none.is_empty() => {
                federation.filter(|member, node| member.model.node(node).is_physical())
            }
            Self::Selection(selection) => {
                let (places, rest): (Vec<_>, Vec<_>) = selection.elements().partition(|&it| is_place(federation, it));
                let is_physical = |&it: &Element| federation.entity(it).is_some_and(|it| it.is_physical());
                federation.with_parts(&places).elements().filter(is_physical).chain(rest).collect()
            }
        }
    }
}

/// Whether it stands for what is in it. A room stands for itself.
pub fn is_place(federation: &Federation, element: Element) -> bool {
    let entity = federation.entity(element);
    entity.is_some_and(|it| it.is_a(Class::IfcProject) || (it.is_spatial() && !it.is_a(Class::IfcSpace)))
}

/// The columns of a table for which none were chosen.
pub fn usual_columns(query: Option<&Query>) -> Vec<Column> {
    let mut columns = Column::usual();
    if query.is_some_and(Query::names_material) {
        columns.push(Column::MaterialVolume);
    }
    columns
}

/// Calls `then` with each model's bodies in its own project's coordinates. A map's scale is no part of a quantity.
pub fn with_bodies_at_home<T>(federation: &Federation, then: impl FnOnce(&[Bodies]) -> T) -> T {
    let shapes: Vec<_> = federation.members().iter().map(|member| member.shapes_at_home()).collect();
    let mut bodies = Vec::new();
    for (member, shapes) in federation.members().iter().zip(&shapes) {
        bodies.push(Bodies::new(&member.model, shapes.iter().map(|shape| &**shape)));
    }
    then(&bodies)
}

pub fn build(federation: &Federation, rows: &Rows, columns: &[Column], units: UnitSystem) -> Table {
    let members = rows.members(federation);
    with_bodies_at_home(federation, |bodies| Table::build(bodies, &members, rows.query(), columns, units))
}

pub fn encode(table: &Table, group_by: Option<usize>, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Csv => export::csv(table, group_by, true),
        Format::BareCsv => export::csv(table, group_by, false),
        Format::Xlsx => export::xlsx(table, group_by),
    }
}

/// A bill of parts.
pub fn encode_bill(sheet: &export::Sheet, format: Format) -> Result<Vec<u8>> {
    if format == Format::Xlsx { sheet.to_xlsx("Parts") } else { sheet.to_csv() }
}
