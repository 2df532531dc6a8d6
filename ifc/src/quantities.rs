//! Quantities measured on the meshes, beside those that the file states.

use wythe_geometry::Measures;

use crate::shapes::{Piece, gross_body};
use crate::{Entity, Measure, Model, NodeId};

/// Curved faces are meshed with flat ones, so a small difference is not the file's fault.
const MISMATCH: f64 = 0.02;
/// In SI. Files round their quantities, so a stated zero matches a measured speck.
const LEAST_MISMATCH: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// As in `Qto_BodyGeometryValidation`.
    pub name: &'static str,
    pub label: &'static str,
    /// None for a count.
    pub measure: Option<Measure>,
    /// In SI.
    pub measured: f64,
    /// In SI.
    pub stated: Option<f64>,
}

impl Quantity {
    pub fn is_mismatch(&self) -> bool {
        self.stated
            .is_some_and(|stated| (stated - self.measured).abs() > MISMATCH * self.measured.abs() + LEAST_MISMATCH)
    }
}

/// Summed over the pieces, as the JSON of `wythe elements` has it.
pub fn measure<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Measures {
    Measures::of(pieces.into_iter().map(|piece| (&*piece.mesh, &piece.world_from_mesh)))
}

/// As [`measure`], but the volume counts once what several pieces fill, as a take-off needs. Pieces whose overlaps are
/// past the limit of work for a boolean have no volume, rather than one that is too large.
pub fn measure_filled<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Measures {
    let pieces: Vec<&Piece> = pieces.into_iter().collect();
    match Measures::filled(pieces.iter().map(|piece| (&*piece.mesh, &piece.world_from_mesh))) {
        Ok(measures) => measures,
        Err(error) => {
            tracing::debug!(%error, pieces = pieces.len(), "overlaps could not be measured");
            Measures { volume: None, ..measure(pieces) }
        }
    }
}

/// The six quantities of `Qto_BodyGeometryValidation` for `node`, or as many as its shape has. `net` measures what is
/// drawn for it, and `bodies` are the nodes that this comes from: the node itself, or its parts.
pub fn compare(model: &Model, node: NodeId, net: &Measures, bodies: &[NodeId]) -> Vec<Quantity> {
    let uncut: Vec<_> = bodies.iter().flat_map(|&body| gross_body(model, body)).collect();
    let gross = (!uncut.is_empty()).then(|| measure_filled(&uncut));
    let genus = |measures: &Measures| measures.genus.map(f64::from);
    let mut quantities = Vec::new();
    let mut add = |name, label, measure, measured: Option<f64>| {
        if let Some(measured) = measured {
            quantities.push(Quantity { name, label, measure, measured, stated: stated(model.node(node), name) });
        }
    };
    add("GrossSurfaceArea", "Gross surface area", Some(Measure::AREA), gross.map(|gross| gross.area));
    add("NetSurfaceArea", "Net surface area", Some(Measure::AREA), Some(net.area));
    add("GrossVolume", "Gross volume", Some(Measure::VOLUME), gross.and_then(|gross| gross.volume));
    add("NetVolume", "Net volume", Some(Measure::VOLUME), net.volume);
    add("SurfaceGenusBeforeFeatures", "Gross holes", None, gross.as_ref().and_then(genus));
    add("SurfaceGenusAfterFeatures", "Net holes", None, genus(net));
    quantities
}

fn stated(entity: Entity, name: &str) -> Option<f64> {
    // Other sets use the same names for volumes, but their surface areas leave out the ends.
    let sets = entity.property_sets_where(
        |set| set == "Qto_BodyGeometryValidation" || name.ends_with("Volume"),
        |other| other == name,
    );
    let quantities = sets.iter().filter(|set| set.holds_quantities()).flat_map(|set| &set.properties);
    quantities.filter_map(|quantity| quantity.value.data().first()?.number()).map(|number| number.si()).next()
}
