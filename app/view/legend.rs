//! Colours that mean something, and what each one means.

use rustc_hash::FxHashMap;
use wythe_ifc::UnitSystem;
use wythe_ifc::query::{Key, group_by, natural_order};

use crate::federation::{ElementSet, Federation};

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
        let mut groups = Vec::new();
        for member in federation.members() {
            let is_drawn = |node| member.shape(node).is_some() || member.parts(node).next().is_some();
            let nodes: Vec<_> = member.model.tree().nodes().filter(|&node| is_drawn(node)).collect();
            let main_material = |&node: &_| Some((node, key.main_material(member.model.node(node))?.format(units)));
            let main_materials: FxHashMap<_, _> = nodes.iter().filter_map(main_material).collect();
            for group in group_by(&member.model, &nodes, key, units) {
                // A part with no value shows its whole's, and a hidden opening needs no row.
                let counts = |&node: &_| match &group.label {
                    None => member.whole(node).is_none(),
                    Some(label) => main_materials.get(&node).is_none_or(|main| main == label),
                } && member.role(node) != Some(wythe_ifc::shapes::Role::Feature);
                let elements: ElementSet =
                    group.nodes.iter().copied().filter(counts).map(|node| member.element(node)).collect();
                groups.extend((!elements.is_empty()).then_some((group.label, group.number, elements)));
            }
        }
        let is_ramp = groups.iter().all(|(label, number, _)| label.is_none() || number.is_some());
        if federation.members().len() > 1 {
            groups.sort_by(|a, b| match (&a.0, &b.0) {
                (Some(_), Some(_)) if is_ramp => a.1.unwrap_or(0.0).total_cmp(&b.1.unwrap_or(0.0)),
                (Some(a), Some(b)) => natural_order(a, b),
                _ => a.0.is_none().cmp(&b.0.is_none()),
            });
        }
        let numbers = || groups.iter().filter_map(|group| group.1);
        let (least, greatest) = (numbers().fold(f64::INFINITY, f64::min), numbers().fold(f64::NEG_INFINITY, f64::max));
        let mut values: Vec<_> = groups.chunk_by(|a, b| a.0 == b.0).collect();
        values.sort_by_cached_key(|same| {
            !is_ramp && same.iter().flat_map(|group| group.2.elements()).all(|it| hidden.has(it))
        });
        let entries = values.into_iter().enumerate().map(|(index, same)| LegendEntry {
            label: same[0].0.clone().unwrap_or_else(|| "No value".into()),
            color: match same[0] {
                (None, ..) => [218, 218, 218],
                (_, Some(number), _) if is_ramp => ramp((number - least) / (greatest - least).max(f64::MIN_POSITIVE)),
                _ => distinct_color(index),
            },
            elements: same.iter().flat_map(|group| group.2.elements()).collect(),
        });
        Self { title: key.title(), key: Some(key.to_string()), entries: entries.collect() }
    }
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
