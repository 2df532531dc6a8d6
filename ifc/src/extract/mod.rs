//! A piece of a model as an IFC file of its own.
//!
//! The records that the piece needs are found (`closure`), and copied under their own numbers (`write`). Only three
//! things are rewritten: lists that also name what is left behind, text that is not plain ASCII, and the few placements
//! that must change (`placements`). So shapes and data are the source's to the last digit.

mod closure;
mod placements;
mod write;

use glam::DAffine3;

use crate::{Class, Entity, Model, NodeId};
use closure::Kept;
use placements::Rewrites;

#[non_exhaustive]
pub struct Extract {
    /// An ISO 10303-21 file in the source's schema.
    pub bytes: Vec<u8>,
    /// How many physical elements it holds, with their parts and wholes.
    pub elements: usize,
}

impl Model {
    /// These nodes with all that is under them, what describes them, and the spatial path above them. `moved` takes
    /// them to another place, in metres in the project's coordinates. `name` goes into the header.
    pub fn extract(&self, nodes: &[NodeId], moved: &DAffine3, name: &str) -> Extract {
        let _span = tracing::info_span!("extract", nodes = nodes.len()).entered();
        let below = nodes.iter().flat_map(|&node| self.tree().subtree(node));
        let mut seeds: Vec<Entity> = below.map(|node| self.node(node)).chain(self.project()).collect();
        let mut kept = Kept::of(self, &seeds, &Rewrites::default());
        // Many tools refuse a file that has no building.
        let buildings = self.instances(Class::IfcBuilding);
        let lacks_building = !buildings.is_empty() && !buildings.iter().any(|&building| kept.has(building));
        if lacks_building {
            seeds.push(buildings[0]);
            kept = Kept::of(self, &seeds, &Rewrites::default());
        }
        let rewrites = Rewrites::of(self, &kept, moved);
        if !rewrites.is_empty() {
            kept = Kept::of(self, &seeds, &rewrites);
        }
        let products = self.tree().nodes().map(|node| self.node(node));
        let elements = products.filter(|&product| kept.has(product) && product.is_physical()).count();
        Extract { bytes: write::file(self, &kept, &rewrites, name), elements }
    }
}

impl Extract {
    /// Whether a file that starts with these bytes was written as an extract, and so is no one's original.
    pub fn is_start_of_one(start: &[u8]) -> bool {
        start.starts_with(write::START.as_bytes())
    }
}
