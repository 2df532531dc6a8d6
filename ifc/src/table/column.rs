//! What a table's columns can hold.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;

use super::Member;
use crate::query::Key;
use crate::{Datum, Measure, Model};

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Key(Key),
    /// The name of the model's file.
    File,
    /// Measured on the meshes.
    Volume,
    Area,
    /// The share of the volume that is of the materials which the table's query names.
    MaterialVolume,
}

impl Column {
    /// Those of a table for which none were chosen.
    pub fn usual() -> Vec<Self> {
        ["Name", "class", "type", "storey", "material", "measured.volume"]
            .iter()
            .filter_map(|name| name.parse().ok())
            .collect()
    }

    /// One for each length, area, volume or weight that any of the members states.
    pub fn quantities(models: &[&Model], members: &[Member]) -> Vec<Self> {
        for model in models {
            model.prepare_data();
        }
        let sets = members.par_iter().flat_map_iter(|&(model, node)| models[model].node(node).property_sets());
        let names = sets.flat_map_iter(|set| {
            let is_amount =
                |datum: &Datum| datum.number().and_then(|number| number.measure).is_some_and(Measure::adds_up);
            let amounts =
                set.properties.into_iter().filter(move |property| property.value.data().iter().any(is_amount));
            amounts.map(move |property| (set.name.clone(), property.name))
        });
        names.collect::<BTreeSet<_>>().iter().map(|(set, name)| Self::Key(Key::property(set, name))).collect()
    }

    pub fn is_measured(&self) -> bool {
        matches!(self, Self::Volume | Self::Area | Self::MaterialVolume)
    }

    pub fn title(&self) -> String {
        match self {
            Self::Key(key) => key.title(),
            Self::File => "File".into(),
            Self::Volume => "Measured volume".into(),
            Self::Area => "Measured surface".into(),
            Self::MaterialVolume => "Volume of that material".into(),
        }
    }
}

impl FromStr for Column {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = [Self::File, Self::Volume, Self::Area, Self::MaterialVolume]
            .into_iter()
            .find(|column| column.to_string().eq_ignore_ascii_case(text.trim()));
        named.map_or_else(|| text.parse().map(Self::Key), Ok)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Key(key) => key.fmt(f),
            Self::File => f.write_str("file"),
            Self::Volume => f.write_str("measured.volume"),
            Self::Area => f.write_str("measured.area"),
            Self::MaterialVolume => f.write_str("measured.material_volume"),
        }
    }
}
