//! From representations to the pieces that are drawn.
//!
//! An item that no feature touches is meshed once and shared. One that a feature does touch is read again as a solid,
//! gets its projections, and is then cut by its own booleans and its openings together. Each item gives one piece, in
//! the order of the file, unless it is a line, is cut away or is reported.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DAffine3, DVec3};
use wythe_geometry::{Cutter, Error, MOST_TRIANGLES, Solid};

use super::drawing::is_drawn_in_lines;
use super::features::Features;
use super::mapper::{Fault, Mapper, Result};
use super::paint::{Paint, in_bytes};
use super::representation::{Leaf, Representation};
use super::solid::base_operand;
use super::store::Meshed;
use super::style::Style;
use super::texture::mapped_texture;
use super::tolerance::{FARTHEST, TOUCHING};
use super::{Drawing, Piece};
use crate::{Class, Entity};

/// For a whole model.
const MOST_PIECES: usize = 20_000_000;
const EMPTY: &str = "has no face with an area";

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
        let (mut pieces, mut drawing) = (Vec::with_capacity(leaves.len()), Drawing::default());
        // Of triangles and of points on lines.
        let mut count = 0;
        for leaf in &leaves {
            let world_from_item = world_from_product * leaf.product_from_item;
            let (pieces_before, lines_before) = (pieces.len(), drawing.polylines.len());
            let piece = if is_drawn_in_lines(leaf.item) {
                self.draw(leaf.item, &world_from_item, &mut drawing).map(|()| None)
            } else {
                let style = self.leaf_style(product, leaf);
                let meshed = self.placed_mesh(leaf, style, &world_from_item, &mut features);
                meshed.map(|meshed| Some(self.piece(leaf, style, meshed?)))
            };
            pieces.extend(if leaves.len() == 1 { piece? } else { self.or_skip(piece)?.flatten() });
            count += pieces[pieces_before..].iter().map(|piece| piece.mesh.triangles.len()).sum::<usize>();
            count += drawing.polylines[lines_before..].iter().map(Vec::len).sum::<usize>();
            if count > MOST_TRIANGLES {
                return Err(Fault::geometry(product)(Error::TooManyTriangles));
            }
        }
        // A projection that touches no solid of its host still belongs to it.
        for apart in features.projections {
            let Some(leaf) = leaves.first() else { break };
            if let Some(meshed) = self.store.share(apart.solid).map_err(Fault::geometry(product))? {
                pieces.push(self.piece(leaf, self.leaf_style(product, leaf), meshed));
            }
        }
        // Faces keep their colours in bytes, and one style must not show as two colours.
        if pieces.iter().any(|piece| !piece.mesh.face_colors.is_empty()) {
            for piece in &mut pieces {
                piece.color = in_bytes(piece.color).map(|part| f32::from(part) / 255.0);
            }
        }
        self.store.pieces.fetch_add(pieces.len(), Relaxed);
        if !is_in_range(&pieces, &drawing) {
            return Err(Fault::geometry(product)(Error::OutOfRange));
        }
        Ok((pieces, drawing))
    }

    fn leaf_style(&self, product: Entity<'m>, leaf: &Leaf) -> Style {
        leaf.style.or(leaf.layer_style).unwrap_or_else(|| self.inherited_style(product, leaf.item))
    }

    fn piece(&self, leaf: &Leaf, style: Style, (mesh, world_from_mesh): Meshed) -> Piece {
        let mut texture = None;
        if !mesh.uvs.is_empty() {
            let mapped = mapped_texture(base_operand(leaf.item)).map(|texture| texture.record);
            texture = mapped.or(style.texture).and_then(|record| self.texture(record));
        }
        Piece { mesh, world_from_mesh, color: style.color, texture }
    }

    /// An item's mesh in the project's coordinates, with the features that touch it applied.
    fn placed_mesh(
        &self,
        leaf: &Leaf<'m>,
        style: Style,
        world_from_item: &DAffine3,
        features: &mut Features,
    ) -> Result<Option<Meshed>> {
        // Any other item that has features is most likely cut, and meshing it whole first would be wasted.
        if features.is_empty() || leaf.is_mapped || leaf.item.is_a(Class::IfcTessellatedFaceSet) {
            let Some((mesh, item_from_mesh)) = self.shared_mesh(leaf, style)? else { return Ok(None) };
            let world_from_mesh = *world_from_item * item_from_mesh;
            if features.is_empty() || !features.may_touch(mesh.bounds.transformed(&world_from_mesh)) {
                return Ok(Some((mesh, world_from_mesh)));
            }
        }
        let (solid, cutters) = self.whole_solid(leaf.item)?;
        let paint = self.paint(leaf.item, style.color)?;
        let mut solid = solid.placed(world_from_item);
        let mut cutters: Vec<Cutter> = cutters.into_iter().map(|cutter| cutter.placed(world_from_item)).collect();
        let mut bounds = solid.bounds(&solid.frame);
        let touching = features.projections.extract_if(.., |added| added.bounds.grown(TOUCHING).overlaps(bounds));
        let added: Vec<Solid> = touching.map(|added| added.solid).collect();
        if !added.is_empty() {
            self.cut(&mut solid, std::mem::take(&mut cutters), paint.is_some());
            if let Some(error) = solid.unite(added) {
                self.warn(format_args!("a projection is drawn but not merged: {error}"));
            }
            bounds = solid.bounds(&solid.frame);
        }
        cutters.extend(features.openings_near(bounds).map(|void| Cutter::Solid(void.solid.clone())));
        self.cut(&mut solid, cutters, paint.is_some());
        self.finish(leaf.item, solid, paint, world_from_item)
    }

    /// Meshed once, however many products use it.
    fn shared_mesh(&self, leaf: &Leaf<'m>, style: Style) -> Result<Option<Meshed>> {
        // A plain extrusion is quicker to read again than to remember.
        if !leaf.is_mapped && leaf.item.class() == Class::IfcExtrudedAreaSolid {
            return self.store.share(self.swept(leaf.item)?).map_err(Fault::geometry(leaf.item));
        }
        let is_mixed = self.has_mixed_faces(leaf.item);
        let slot = self.store.items.slot((leaf.item.record, is_mixed.then(|| in_bytes(style.color))));
        let (meshed, warnings) = slot.get_or_init(|| self.with_warnings(|| self.own_mesh(leaf.item, style)));
        self.warn_again(warnings);
        meshed.clone()
    }

    fn own_mesh(&self, item: Entity<'m>, style: Style) -> Result<Option<Meshed>> {
        if !item.is_a(Class::IfcTessellatedFaceSet) || self.has_mixed_faces(item) {
            let (mut solid, cutters) = self.whole_solid(item)?;
            let paint = self.paint(item, style.color)?;
            self.cut(&mut solid, cutters, paint.is_some());
            return self.finish(item, solid, paint, &DAffine3::IDENTITY);
        }
        let set = self.face_set(item)?;
        if set.mesh.is_empty() {
            self.warn(Fault::at(item, EMPTY));
            return Ok(None);
        }
        let Some((mut mesh, center)) = self.dressed(item, &set) else {
            return self.store.share(set.mesh.welded().into()).map_err(Fault::geometry(item));
        };
        self.or_skip(self.transform_uvs(item, &mut mesh))?;
        Ok(Some((Arc::new(mesh), DAffine3::from_translation(center))))
    }

    /// As [`Self::uncut`]. An item may be cut away entirely, but one that has nothing to start with is reported.
    fn whole_solid(&self, item: Entity) -> Result<(Solid, Vec<Cutter>)> {
        let (solid, cutters) = self.uncut(item)?;
        if solid.is_empty() {
            self.warn(Fault::at(item, EMPTY));
        }
        Ok((solid, cutters))
    }

    fn finish(
        &self,
        item: Entity,
        solid: Solid,
        paint: Option<Paint>,
        outer_from_item: &DAffine3,
    ) -> Result<Option<Meshed>> {
        match paint {
            Some(paint) => self.painted(solid, &paint, outer_from_item),
            None => self.store.share(solid).map_err(Fault::geometry(item)),
        }
    }
}

fn is_in_range(pieces: &[Piece], drawing: &Drawing) -> bool {
    let is_near = |point: &DVec3| point.abs().cmplt(DVec3::splat(FARTHEST)).all();
    let mut reaches = pieces.iter().map(|piece| piece.mesh.bounds.transformed(&piece.world_from_mesh));
    reaches.all(|reach| is_near(&reach.min) && is_near(&reach.max))
        && drawing.polylines.iter().flatten().chain(&drawing.points).all(is_near)
        && drawing.labels.iter().all(|(point, _)| is_near(point))
}
