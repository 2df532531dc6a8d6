//! Colours that mean something, and what each one means.

use rustc_hash::FxHashMap;
use wythe_ifc::query::{Key, group_by, natural_order};
use wythe_ifc::shapes::Role;
use wythe_ifc::{NodeId, UnitSystem};

use crate::core::federation::{ElementSet, Federation, Member};

pub type Rgb = [u8; 3];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Legend {
    pub title: String,
    /// The key that it was made from, if it can be made again.
    pub key: Option<String>,
    /// An element's parts take its colour unless they have an entry of their own. The first entry wins.
    pub entries: Vec<LegendEntry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LegendEntry {
    pub label: String,
    pub color: Rgb,
    pub elements: ElementSet,
}

impl Legend {
    /// A colour for each of a key's values: along a ramp if they are all numbers. Otherwise the values that are not
    /// all `hidden` come first, and get the clearest colours. A layered element counts as its main material.
    pub fn by_key(federation: &Federation, key: &Key, units: UnitSystem, hidden: &ElementSet) -> Self {
        let is_several = federation.members().len() > 1;
        let is_by_level = is_several && key.to_string().eq_ignore_ascii_case("storey");
        let mut values: Vec<Value> = match is_by_level {
            true => levels(federation),
            false => federation.members().iter().flat_map(|member| values_in(member, key, units)).collect(),
        };
        let is_ramp = values.iter().all(|value| value.label.is_none() || value.number.is_some());
        if is_several && !is_by_level {
            values = merged(values, is_ramp);
        }
        if !is_ramp {
            values.sort_by_cached_key(|value| value.elements.elements().all(|element| hidden.has(element)));
        }
        let numbers = || values.iter().filter_map(|value| value.number);
        let least = numbers().fold(f64::INFINITY, f64::min);
        let range = (numbers().fold(f64::NEG_INFINITY, f64::max) - least).max(f64::MIN_POSITIVE);

        let mut entries = Vec::new();
        for (index, Value { label, number, elements }) in values.into_iter().enumerate() {
            let color = match (&label, number) {
                (None, _) => NO_VALUE,
                (_, Some(number)) if is_ramp => ramp((number - least) / range),
                _ => distinct_color(index),
            };
            entries.push(LegendEntry { label: label.unwrap_or_else(|| "No value".into()), color, elements });
        }
        Self { title: key.title(), key: Some(key.to_string()), entries }
    }
}

pub(crate) const NO_VALUE: Rgb = [218, 218, 218];

/// The elements that share one value of a key, or have none.
struct Value {
    label: Option<String>,
    number: Option<f64>,
    elements: ElementSet,
}

fn values_in(member: &Member, key: &Key, units: UnitSystem) -> Vec<Value> {
    // A hidden opening needs no row.
    let is_drawn = |&node: &NodeId| match member.role(node) {
        Some(role) => role != Role::Feature,
        None => member.parts(node).next().is_some(),
    };
    let nodes: Vec<_> = member.model.tree().nodes().filter(is_drawn).collect();
    let main_material = |&node: &NodeId| Some((node, key.main_material(member.model.node(node))?.format(units)));
    let main_materials: FxHashMap<_, _> = nodes.iter().filter_map(main_material).collect();

    let mut values = Vec::new();
    for group in group_by(&member.model, &nodes, key, units) {
        let belongs = |&node: &NodeId| match &group.label {
            // A part with no value shows its whole's.
            None => member.whole(node).is_none(),
            Some(label) => main_materials.get(&node).is_none_or(|main| main == label),
        };
        let elements: ElementSet = group.nodes.iter().copied().filter(belongs).map(|it| member.element(it)).collect();
        if !elements.is_empty() {
            values.push(Value { label: group.label, number: group.number, elements });
        }
    }
    values
}

/// Each model has its own names for the storeys, and one floor must have one colour.
fn levels(federation: &Federation) -> Vec<Value> {
    let levels = federation.levels();
    let contents = federation.contents_of(&levels);
    let placed: ElementSet = contents.iter().flat_map(|elements| elements.elements()).collect();
    let mut values = Vec::new();
    for (level, elements) in levels.into_iter().zip(contents) {
        values.push(Value { label: Some(level.name), number: None, elements });
    }
    let outermost = federation.filter(|member, node| member.is_built(node) && member.whole(node).is_none());
    values.push(Value { label: None, number: None, elements: outermost.without(&placed) });
    values.retain(|value| !value.elements.is_empty());
    values
}

/// The values of several models in one order, each once.
fn merged(mut values: Vec<Value>, by_number: bool) -> Vec<Value> {
    values.sort_by(|a, b| match (&a.label, &b.label) {
        (Some(_), Some(_)) if by_number => a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)),
        (Some(a), Some(b)) => natural_order(a, b),
        _ => a.label.is_none().cmp(&b.label.is_none()),
    });
    let joined = |same: &[Value]| Value {
        label: same[0].label.clone(),
        number: same[0].number,
        elements: same.iter().flat_map(|value| value.elements.elements()).collect(),
    };
    values.chunk_by(|a, b| a.label == b.label).map(joined).collect()
}

/// Colours that are easy to tell apart, however many are taken.
pub fn distinct_color(index: usize) -> Rgb {
    const FIRST: [Rgb; 10] = [
        [96, 152, 214],
        [240, 160, 80],
        [116, 184, 112],
        [222, 108, 104],
        [166, 134, 206],
        [96, 194, 194],
        [236, 208, 96],
        [232, 152, 190],
        [170, 128, 100],
        [172, 196, 92],
    ];
    if let Some(&color) = FIRST.get(index) {
        return color;
    }
    // Steps of the golden angle never bring a hue back, and keep neighbours far apart.
    let hue = (0.58 + index as f64 * 0.381_966).fract() * 6.0;
    let (saturation, value) = [(0.3, 0.92), (0.6, 0.62), (0.42, 0.76)][index % 3];
    [5.0, 3.0, 1.0].map(|channel: f64| {
        let turn = (channel + hue) % 6.0;
        (255.0 * value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
    })
}

/// Dark to light, so that the order reads without telling hues apart.
fn ramp(t: f64) -> Rgb {
    const STOPS: [[f64; 3]; 4] =
        [[72.0, 58.0, 140.0], [48.0, 132.0, 168.0], [92.0, 190.0, 124.0], [248.0, 226.0, 84.0]];
    let at = t.clamp(0.0, 1.0) * 3.0;
    let stop = (at as usize).min(2);
    glam::DVec3::from(STOPS[stop])
        .lerp(STOPS[stop + 1].into(), at - stop as f64)
        .to_array()
        .map(|channel| channel as u8)
}
