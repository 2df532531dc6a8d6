//! Outside data: a CSV or XLSX sheet whose rows are joined to elements, so that its columns read as properties.

mod read;
mod values;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use read::{Cell, Page};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use wythe_ifc::query::Key;
use wythe_ifc::{Datum, JoinedSheet, JoinedValue, NodeId, UnitSystem};

use crate::core::federation::Federation;
use crate::core::words::counted;

const GLOBAL_ID: &str = "GlobalId";
/// What every column is tried as, after GlobalId and what its own heading names.
const USUAL_KEYS: [&str; 2] = ["Tag", "Name"];
/// A heading row is looked for among this many rows.
const FIRST_ROWS: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SheetLink {
    pub path: PathBuf,
    /// The heading of the column that says which elements a row is for.
    #[serde(default)]
    pub column: Option<String>,
    /// What that column is compared with.
    #[serde(default)]
    pub key: Option<String>,
}

pub struct Join {
    pub link: SheetLink,
    pub outcome: Result<Tally, String>,
}

#[derive(Default)]
pub struct Tally {
    pub columns: Vec<String>,
    pub rows: usize,
    pub elements: usize,
    pub left_out: Vec<LeftOut>,
    /// What had to be guessed, or could not be.
    pub remarks: Vec<String>,
}

/// A row that gave its values to no element.
pub struct LeftOut {
    pub row: usize,
    pub value: String,
    /// The earlier row that has the same value. With none, no element has it.
    pub repeats: Option<usize>,
}

impl SheetLink {
    pub fn to(path: PathBuf) -> Self {
        Self { path: std::path::absolute(&path).unwrap_or(path), column: None, key: None }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The name under which its columns show, as a property set's do.
    pub fn set_name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Tally {
    pub fn summary(&self) -> String {
        let (matched, rows) = (self.rows - self.left_out.len(), counted(self.rows, "row", "rows"));
        format!("{matched} of {rows} joined to {}", counted(self.elements, "element", "elements"))
    }
}

impl LeftOut {
    pub fn reason(&self) -> String {
        self.repeats.map_or("matches nothing".into(), |earlier| format!("repeats row {earlier}"))
    }
}

/// Adds a link, in place of any to the same file.
pub fn put(links: &mut Vec<SheetLink>, link: SheetLink) {
    match links.iter_mut().find(|known| known.path == link.path) {
        Some(known) => *known = link,
        None => links.push(link),
    }
}

/// The link with its column and key, so that next week's sheet is joined in the same way.
pub fn settled(link: &SheetLink, federation: &Federation) -> Result<SheetLink> {
    let name = || link.path.display().to_string();
    let pages = read::pages(&link.path).with_context(name)?;
    let choice = choose(&pages, link, &mut Indices::of(federation)).with_context(name)?;
    let column = headings(choice.page, choice.heading_row).swap_remove(choice.column);
    Ok(SheetLink { path: link.path.clone(), column: Some(column), key: Some(choice.key) })
}

/// Gives the models these sheets' columns, in place of any that they had. One bad sheet does not cost the others.
pub fn join_all(links: &[SheetLink], federation: &Federation) -> Vec<Join> {
    let members = federation.members();
    for member in members {
        member.model.set_joined(Vec::new());
    }
    let mut indices = Indices::of(federation);
    let mut by_model: Vec<Vec<JoinedSheet>> = members.iter().map(|_| Vec::new()).collect();
    let mut joins = Vec::new();
    for link in links {
        let outcome = join(link, &mut indices, &mut by_model);
        let outcome = outcome.map_err(|cause| format!("{}: {cause:#}", link.path.display()));
        joins.push(Join { link: link.clone(), outcome });
    }
    for (member, sheets) in members.iter().zip(by_model) {
        member.model.set_joined(sheets);
    }
    joins
}

fn join(link: &SheetLink, indices: &mut Indices, by_model: &mut [Vec<JoinedSheet>]) -> Result<Tally> {
    let pages = read::pages(&link.path)?;
    let Choice { page, heading_row, column, key, .. } = choose(&pages, link, indices)?;
    let (columns, rows) = (headings(page, heading_row), &page.rows[heading_row + 1..]);
    let mut remarks = page.remarks.clone();
    if pages.len() > 1 {
        remarks.push(format!("Of its {} worksheets, “{}” is joined.", pages.len(), page.name));
    }
    let marks = values::decimal_marks(rows, &columns, page.has_commas_between, &mut remarks);

    let index = indices.get(&key)?;
    let mut sheets: Vec<_> = by_model.iter().map(|_| JoinedSheet::new(link.set_name(), columns.clone())).collect();
    let (mut first_rows, mut left_out) = (FxHashMap::default(), Vec::new());
    let mut joined = rustc_hash::FxHashSet::default();
    for row in rows {
        let value = row.text(column);
        let Some((spelling, holders)) = index.holders.get_key_value(&index.spelling(&value)) else {
            left_out.push(LeftOut { row: row.number, value, repeats: None });
            continue;
        };
        let first = *first_rows.entry(spelling).or_insert(row.number);
        if first != row.number {
            left_out.push(LeftOut { row: row.number, value, repeats: Some(first) });
            continue;
        }
        let typed = |(cell, &mark): (&Cell, _)| values::typed(cell, mark);
        let values: Arc<[JoinedValue]> = row.cells.iter().zip(&marks).map(typed).collect();
        for &(model, node) in holders {
            if joined.insert((model, node)) {
                sheets[model].insert(node, values.clone());
            }
        }
    }
    for (of_model, sheet) in by_model.iter_mut().zip(sheets) {
        of_model.push(sheet);
    }
    Ok(Tally { columns, rows: rows.len(), elements: joined.len(), left_out, remarks })
}

/// A name for each column that has anything in it. No two are the same.
fn headings(page: &Page, heading_row: usize) -> Vec<String> {
    let width = page.rows[heading_row..].iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut names: Vec<String> = Vec::new();
    for column in 0..width {
        let words = page.rows[heading_row].text(column).split_whitespace().collect::<Vec<_>>().join(" ");
        names.push(match words {
            words if words.is_empty() => format!("Column {}", column + 1),
            words if names.contains(&words) => format!("{words} {}", column + 1),
            words => words,
        });
    }
    names
}

/// One way to join a file.
struct Choice<'p> {
    page: &'p Page,
    heading_row: usize,
    column: usize,
    key: String,
    matches: usize,
}

/// Of all the worksheets, columns and keys that the link allows, the ones that match the most rows. GlobalIds cannot
/// match by chance, so any match of them outranks the rest.
fn choose<'p>(pages: &'p [Page], link: &SheetLink, indices: &mut Indices) -> Result<Choice<'p>> {
    let merit = |choice: &Choice| (choice.key == GLOBAL_ID && choice.matches > 0, choice.matches);
    let mut best: Option<Choice> = None;
    for page in pages {
        let heading_row = heading_row(page, link.column.as_deref());
        for (column, heading) in headings(page, heading_row).into_iter().enumerate() {
            if link.column.as_ref().is_some_and(|wanted| !is_same_heading(wanted, &heading)) {
                continue;
            }
            let own = Key::parse(&heading).is_ok().then_some(heading.as_str());
            let keys = match &link.key {
                Some(key) => vec![key.as_str()],
                None => [GLOBAL_ID].into_iter().chain(own).chain(USUAL_KEYS).collect(),
            };
            for key in keys {
                if key != GLOBAL_ID && best.as_ref().is_some_and(|best| merit(best).0) {
                    continue;
                }
                let index = indices.get(key)?;
                let matches = page.rows[heading_row + 1..].iter().filter(|row| index.has(&row.text(column))).count();
                let choice = Choice { page, heading_row, column, key: key.into(), matches };
                if best.as_ref().is_none_or(|best| merit(&choice) > merit(best)) {
                    best = Some(choice);
                }
            }
        }
    }
    let Some(mut best) = best else { bail!("it has no column “{}”", link.column.as_deref().unwrap_or_default()) };
    // Data was taken for the headings, which have a gap or are missing.
    if best.key == GLOBAL_ID && indices.get(GLOBAL_ID)?.has(&best.page.rows[best.heading_row].text(best.column)) {
        best.heading_row = best.heading_row.checked_sub(1).context("its first row must name the columns")?;
    }
    Ok(best)
}

fn is_same_heading(a: &str, b: &str) -> bool {
    a.split_whitespace().map(str::to_lowercase).eq(b.split_whitespace().map(str::to_lowercase))
}

/// The first row that names the key's column or else is as full as any. A title above it is passed over.
fn heading_row(page: &Page, column: Option<&str>) -> usize {
    let first = &page.rows[..page.rows.len().min(FIRST_ROWS)];
    let filled = |row: &read::Row| row.cells.iter().filter(|cell| **cell != Cell::Empty).count();
    let wanted = column.map_or(vec![GLOBAL_ID, "GUID", "IfcGUID"], |column| vec![column]);
    let names_key = |row: &read::Row| {
        let is_wanted = |column| wanted.iter().any(|name| is_same_heading(name, &row.text(column)));
        filled(row) > 1 && (0..row.cells.len()).any(is_wanted)
    };
    let fullest = first.iter().map(filled).max().unwrap_or(0);
    first.iter().position(names_key).or_else(|| first.iter().position(|row| filled(row) == fullest)).unwrap_or(0)
}

/// The elements of all models by their values of one key.
struct Index {
    minds_case: bool,
    holders: FxHashMap<String, Vec<(usize, NodeId)>>,
}

impl Index {
    fn spelling(&self, value: &str) -> String {
        if self.minds_case { value.trim().to_owned() } else { value.trim().to_lowercase() }
    }

    fn has(&self, value: &str) -> bool {
        self.holders.contains_key(&self.spelling(value))
    }
}

struct Indices<'f> {
    federation: &'f Federation,
    by_key: FxHashMap<String, Index>,
}

impl<'f> Indices<'f> {
    fn of(federation: &'f Federation) -> Self {
        Self { federation, by_key: FxHashMap::default() }
    }

    fn get(&mut self, name: &str) -> Result<&Index> {
        if !self.by_key.contains_key(name) {
            let key = Key::parse(name).with_context(|| format!("“{name}” is no key"))?;
            let mut index = Index { minds_case: name.eq_ignore_ascii_case(GLOBAL_ID), holders: FxHashMap::default() };
            for (place, model) in self.federation.models().into_iter().enumerate() {
                key.prepare(model);
                for node in model.tree().nodes() {
                    for value in key.values(model.node(node)) {
                        let text = match value {
                            Datum::Number(number) => index.spelling(&number.value.to_string()),
                            other => index.spelling(&other.format(UnitSystem::File)),
                        };
                        index.holders.entry(text).or_default().push((place, node));
                    }
                }
            }
            index.holders.remove("");
            self.by_key.insert(name.to_owned(), index);
        }
        Ok(&self.by_key[name])
    }
}
