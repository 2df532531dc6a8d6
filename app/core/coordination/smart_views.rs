//! Smart views: rules that say what is coloured, ghosted or hidden, and so fit next week's models too.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wythe_ifc::query::{Key, Query};
use wythe_ifc::shapes::Role;
use wythe_ifc::{NodeId, UnitSystem};

use crate::core::federation::{Element, ElementSet, Federation, Member};
use crate::core::stored::{self, Stored};
use crate::core::view::{Legend, LegendEntry, Rgb, ViewState, distinct_color};

/// The key of a legend that a smart view has made starts with this, and goes on with the view's name.
const KEY_START: &str = "smart view:";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SmartView {
    pub name: String,
    /// Where several match an element, the last one counts.
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    /// An empty one matches everything.
    #[serde(default)]
    pub query: String,
    pub effect: Effect,
    /// For the legend, in place of the query.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub label: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    Color(Rgb),
    /// A colour for each value of this key.
    ColorBy(String),
    Ghost,
    Hide,
    /// In the file's own colours.
    Show,
}

/// The file in which views are shared.
#[derive(Serialize, Deserialize)]
struct ViewsFile {
    views: Vec<SmartView>,
}

impl Stored for ViewsFile {
    const FORMAT: &str = "wythe-smart-views";
    const VERSION: u32 = 1;
}

pub fn read(path: &Path) -> Result<Vec<SmartView>> {
    let file: ViewsFile = stored::read(path).with_context(|| path.display().to_string())?;
    ensure!(!file.views.is_empty(), "{}: it holds no view", path.display());
    Ok(file.views)
}

pub fn encode(views: Vec<SmartView>) -> Result<Vec<u8>> {
    stored::encode(&ViewsFile { views })
}

/// Those that come with Wythe, then the user's own. An own view takes the place of one that has its name.
pub fn with_built_in(own: &[SmartView]) -> Vec<SmartView> {
    let rule = |query: &str, effect, label: &str| Rule { query: query.into(), effect, label: label.into() };
    let color = |query, index, label| rule(query, Effect::Color(distinct_color(index)), label);
    let by = |key: &str| rule(&format!("{key}!=NULL"), Effect::ColorBy(key.into()), "");
    let ghost = |query| rule(query, Effect::Ghost, "");
    let view = |name: &str, rules| SmartView { name: name.into(), rules };
    let mut all = vec![
        view(
            "External and internal",
            vec![ghost(""), color("IsExternal=false", 1, "Internal"), color("IsExternal=true", 0, "External")],
        ),
        view("Load-bearing", vec![ghost(""), color("LoadBearing=true", 3, "Load-bearing")]),
        view("Fire rating", vec![ghost(""), by("FireRating")]),
        view("No material", vec![color("", 3, "No material"), ghost("material!=NULL")]),
        view("By system", vec![ghost(""), by("system")]),
    ];
    for view in own {
        put(&mut all, view.clone());
    }
    all
}

/// Adds a view, in place of any that has its name.
pub fn put(views: &mut Vec<SmartView>, view: SmartView) {
    match views.iter_mut().find(|known| known.name == view.name) {
        Some(known) => *known = view,
        None => views.push(view),
    }
}

/// The name of the smart view that a legend's key stands for.
pub fn name_in(key: &str) -> Option<&str> {
    key.strip_prefix(KEY_START)
}

/// The name of the smart view that shows.
pub fn shown_in(view: &ViewState) -> Option<&str> {
    name_in(view.legend.as_ref()?.key.as_deref()?)
}

/// Runs the rules of the smart view that shows again, on models that may have changed. What was hidden stays so.
pub fn refresh(view: &mut ViewState, own: &[SmartView], federation: &Federation, units: UnitSystem) {
    let Some(name) = shown_in(view) else { return };
    match with_built_in(own).into_iter().find(|known| known.name == name) {
        // Its faults were told when it was first shown.
        Some(smart) => _ = smart.lay_over(view, federation, units),
        None => view.legend = None,
    }
}

/// What the rules have made of one node.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Untouched,
    Shown,
    Ghosted,
    Hidden,
    /// By this entry of the legend.
    Colored(usize),
}

impl SmartView {
    /// Shows it in place of whatever was hidden, ghosted or coloured. Returns what the user should know.
    pub fn show(&self, view: &mut ViewState, federation: &Federation, units: UnitSystem) -> Vec<String> {
        view.show_all();
        self.lay_over(view, federation, units)
    }

    /// As [`Self::show`], but what is hidden or ghosted stays so.
    pub fn lay_over(&self, view: &mut ViewState, federation: &Federation, units: UnitSystem) -> Vec<String> {
        let members = federation.members();
        let mut looks: Vec<_> = members.iter().map(|it| vec![Look::Untouched; it.model.tree().len()]).collect();
        let (mut entries, mut remarks) = (Vec::new(), Vec::new());
        for (number, rule) in (1..).zip(&self.rules) {
            if let Err(cause) = rule.apply(federation, units, &mut looks, &mut entries) {
                remarks.push(format!("Rule {number} of “{}” is left out: {cause}.", self.name));
            }
        }

        let (mut hidden, mut ghosted, mut revealed) = (Vec::new(), Vec::new(), Vec::new());
        let mut colored = vec![Vec::new(); entries.len()];
        for (member, looks) in members.iter().zip(&looks) {
            for node in member.model.tree().nodes() {
                match looks[node.index()] {
                    Look::Hidden if member.role(node).is_some() => hidden.push(member.element(node)),
                    Look::Ghosted => ghosted.push(member.element(node)),
                    Look::Shown if member.role(node) == Some(Role::Space) => revealed.push(member.element(node)),
                    Look::Colored(entry) if is_listed(member, node, looks) => colored[entry].push(member.element(node)),
                    _ => {}
                }
            }
        }
        let has_colors = self.rules.iter().any(|rule| matches!(rule.effect, Effect::Color(_) | Effect::ColorBy(_)));
        for (entry, elements) in entries.iter_mut().zip(colored) {
            entry.elements = elements.into_iter().collect();
        }
        entries.retain(|entry| !entry.elements.is_empty());
        if has_colors && entries.is_empty() {
            remarks.push(format!("“{}” finds nothing to colour in these models.", self.name));
        }
        view.hidden = view.hidden.elements().chain(hidden).collect();
        view.ghosted = view.ghosted.elements().chain(ghosted).collect();
        view.revealed = view.revealed.elements().chain(revealed).collect();
        let key = Some(format!("{KEY_START}{}", self.name));
        view.legend = Some(Arc::new(Legend { title: self.name.clone(), key, entries }));
        remarks
    }
}

/// A legend counts a whole once, unless its parts differ.
fn is_listed(member: &Member, node: NodeId, looks: &[Look]) -> bool {
    let tree = member.model.tree();
    let is_uniform = |whole| tree.subtree(whole).all(|part| looks[part.index()] == looks[node.index()]);
    let is_drawn = |node| member.is_built(node) || member.role(node) == Some(Role::Space);
    if member.whole(node).is_some_and(is_uniform) {
        return false;
    }
    is_drawn(node) || (member.parts(node).next().is_some() && is_uniform(node))
}

impl Rule {
    fn apply(
        &self,
        federation: &Federation,
        units: UnitSystem,
        looks: &mut [Vec<Look>],
        entries: &mut Vec<LegendEntry>,
    ) -> Result<()> {
        let matches = self.matches(federation)?;
        let ids = federation.ids();
        let mut set = |element: Element, look| {
            if let Some(model) = ids.iter().position(|&id| id == element.model) {
                looks[model][element.node.index()] = look;
            }
        };
        let mut add_entry = |label: String, color| {
            entries.push(LegendEntry { label, color, elements: ElementSet::default() });
            Look::Colored(entries.len() - 1)
        };
        let look = match &self.effect {
            Effect::Ghost => Look::Ghosted,
            Effect::Hide => Look::Hidden,
            Effect::Show => Look::Shown,
            Effect::Color(color) => {
                let words = [self.label.as_str(), &self.query].into_iter().find(|text| !text.trim().is_empty());
                add_entry(words.unwrap_or("Everything").into(), *color)
            }
            Effect::ColorBy(key) => {
                let legend = Legend::by_key(federation, &Key::parse(key)?, units, &ElementSet::default());
                let mut values: Vec<_> =
                    legend.entries.into_iter().map(|it| (add_entry(it.label, it.color), it.elements)).collect();
                // Of an element's several values, the first is set last.
                values.reverse();
                // Parts take their whole's colour, unless they have a value of their own.
                let inherited = values.iter().map(|(look, elements)| (*look, with_own_parts(federation, elements)));
                for (look, elements) in inherited.chain(values.clone()) {
                    for element in elements.elements().filter(|&element| matches.has(element)) {
                        set(element, look);
                    }
                }
                return Ok(());
            }
        };
        for element in matches.elements() {
            set(element, look);
        }
        Ok(())
    }

    fn matches(&self, federation: &Federation) -> Result<ElementSet> {
        if self.query.trim().is_empty() {
            return Ok(federation.filter(|member, node| !member.model.node(node).is_spatial()));
        }
        Ok(with_own_parts(federation, &federation.find(&Query::parse(&self.query)?)))
    }
}

/// A storey that matches, say by lacking a material, does not speak for what is in it.
fn with_own_parts(federation: &Federation, elements: &ElementSet) -> ElementSet {
    let is_whole = |&element: &Element| federation.entity(element).is_some_and(|entity| !entity.is_spatial());
    federation.with_parts(&elements.elements().filter(is_whole).collect::<Vec<_>>()).with(elements)
}
