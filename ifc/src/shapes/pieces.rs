//! From representations to the pieces that are drawn.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use glam::DAffine3;
use wythe_geometry::{Cutter, Error, MOST_TRIANGLES};

use super::drawing::is_drawn_in_lines;
use super::features::Features;
use super::mapper::{FARTHEST, Fault, Mapper, Result};
use super::representation::{Leaf, Representation};
use super::store::Meshed;
use super::{Drawing, Piece};
use crate::{Attr, Class, Entity};

/// For a whole model.
const MOST_PIECES: usize = 20_000_000;

impl<'m> Mapper<'m> {
    /// An item that cannot be meshed is reported and left out, unless there is nothing else.
    pub fn pieces(
        &self,
        product: Entity<'m>,
        representations: &[Representation<'m>],
        mut features: Features,
    ) -> Result<(Vec<Piece>, Drawing)> {
        let world_from_product =
            self.world_from(product).map_err(|fault| Fault::at(product, format_args!("cannot be placed: {fault}")))?;
        if self.store.pieces.load(Relaxed) > MOST_PIECES {
            return Err(Fault::at(
                product,
                format_args!("is past the limit of {MOST_PIECES} placed solids for a model"),
            ));
        }
        let leaves = self.leaves(representations)?;
        let (mut pieces, mut drawing, mut triangles) = (Vec::with_capacity(leaves.len()), Drawing::default(), 0);
        for leaf in &leaves {
            let world_from_item = world_from_product * leaf.product_from_item;
            let meshed = match is_drawn_in_lines(leaf.item) {
                true => self.draw(leaf.item, &world_from_item, &mut drawing).map(|()| None),
                false => self.placed_mesh(leaf, &world_from_item, &mut features),
            };
            let meshed = if leaves.len() == 1 { meshed? } else { self.or_skip(meshed)?.flatten() };
            pieces.extend(meshed.map(|meshed| self.piece(product, leaf, meshed)));
            triangles += pieces.last().map_or(0, |piece| piece.mesh.triangles.len())
                + drawing.polylines.last().map_or(0, Vec::len);
            if triangles > MOST_TRIANGLES {
                return Err(Fault::geometry(product)(Error::TooManyTriangles));
            }
        }
        // A projection that touches no solid of its host still belongs to it.
        for (apart, leaf) in features.projections.into_iter().zip(leaves.first().into_iter().cycle()) {
            let meshed = self.store.share(apart.solid).map_err(Fault::geometry(product))?;
            pieces.extend(meshed.map(|meshed| self.piece(product, leaf, meshed)));
        }
        self.store.pieces.fetch_add(pieces.len(), Relaxed);
        let is_near = |point: &glam::DVec3| point.abs().cmplt(glam::DVec3::splat(FARTHEST)).all();
        let reaches = pieces.iter().map(|piece| piece.mesh.bounds.transformed(&piece.world_from_mesh));
        let lines = drawing
            .polylines
            .iter()
            .flatten()
            .chain(&drawing.points)
            .chain(drawing.labels.iter().map(|label| &label.0));
        if !(reaches.into_iter().all(|reach| is_near(&reach.min) && is_near(&reach.max))
            && lines.into_iter().all(is_near))
        {
            return Err(Fault::geometry(product)(Error::OutOfRange));
        }
        Ok((pieces, drawing))
    }

    fn piece(&self, product: Entity, leaf: &Leaf, (mesh, world_from_mesh): Meshed) -> Piece {
        let style = leaf.style.unwrap_or_else(|| self.inherited_style(product, leaf.item));
        let mapped = || Some(texture_of(leaf.item)?.record);
        let texture = (!mesh.uvs.is_empty()).then(|| self.texture(mapped().or(style.texture)?)).flatten();
        Piece { mesh, world_from_mesh, color: style.color, texture }
    }

    /// An item's mesh in the project's coordinates, with the features that touch it applied.
    fn placed_mesh(&self, leaf: &Leaf, world_from_item: &DAffine3, features: &mut Features) -> Result<Option<Meshed>> {
        let place =
            |meshed: Option<Meshed>| meshed.map(|(mesh, item_from_mesh)| (mesh, *world_from_item * item_from_mesh));
        if features.is_empty() || leaf.is_mapped || leaf.item.is_a(Class::IfcTessellatedFaceSet) {
            let whole = place(self.shared_mesh(leaf)?);
            let bounds =
                whole.as_ref().filter(|_| !features.is_empty()).map(|(mesh, frame)| mesh.bounds.transformed(frame));
            if bounds
                .is_none_or(|bounds| features.projections.is_empty() && features.openings_near(bounds).next().is_none())
            {
                return Ok(whole);
            }
        }
        let (solid, cutters) = self.uncut(leaf.item)?;
        let mut solid = solid.placed(world_from_item);
        let mut cutters: Vec<Cutter> = cutters.into_iter().map(|cutter| cutter.placed(world_from_item)).collect();
        let mut bounds = solid.bounds(&solid.frame);
        let added: Vec<_> = features
            .projections
            .extract_if(.., |added| added.bounds.grown(1e-4).overlaps(bounds))
            .map(|added| added.solid)
            .collect();
        if !added.is_empty() {
            self.cut(&mut solid, std::mem::take(&mut cutters));
            solid
                .unite(added)
                .inspect(|error| self.warn(format_args!("a projection is drawn but not merged: {error}")));
            bounds = solid.bounds(&solid.frame);
        }
        cutters.extend(features.openings_near(bounds).map(|void| Cutter::Solid(void.solid.clone())));
        self.cut(&mut solid, cutters);
        self.store.share(solid).map_err(Fault::geometry(leaf.item))
    }

    /// Meshed once, however many products use it.
    fn shared_mesh(&self, leaf: &Leaf) -> Result<Option<Meshed>> {
        // A plain extrusion is quicker to read again than to remember.
        if !leaf.is_mapped && leaf.item.class() == Class::IfcExtrudedAreaSolid {
            return self.own_mesh(leaf.item);
        }
        let slot = self.store.items.slot(leaf.item.record);
        let (meshed, warnings) = slot.get_or_init(|| self.with_warnings(|| self.own_mesh(leaf.item)));
        warnings.iter().for_each(|warning| self.warn(warning));
        meshed.clone()
    }

    fn own_mesh(&self, item: Entity) -> Result<Option<Meshed>> {
        if !item.is_a(Class::IfcTessellatedFaceSet) {
            return self.store.share(self.solid(item)?).map_err(Fault::geometry(item));
        }
        let set = self.face_set(item)?;
        let Some((mut mesh, center)) = (!set.mesh.is_empty()).then(|| self.dressed(item, &set)).flatten() else {
            return self.store.share(set.mesh.welded().into()).map_err(Fault::geometry(item));
        };
        if let Some(texture) = texture_of(item) {
            self.or_skip(self.transform_uvs(texture, &mut mesh))?;
        }
        Ok(Some((Arc::new(mesh), DAffine3::from_translation(center))))
    }
}

fn texture_of(item: Entity) -> Option<Entity> {
    item.related(Class::IfcIndexedTextureMap, Attr::MappedTo, Attr::Maps).next()
}
