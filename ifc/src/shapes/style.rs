//! Colours.
//!
//! The nearest style wins: a face's, its shell's, the item's, its mapped item's, its presentation layer's, the
//! material's, and last a default for the class. A surface has one colour, that of its positive side.

use rayon::prelude::*;
use wythe_step::Record;

use super::aspects::aspect_name;
use super::brep::shells;
use super::mapper::Mapper;
use super::solid::{base_operand, operand_chain};
use crate::{Attr, Class, Entity, Model};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Style {
    pub color: [f32; 4],
    pub texture: Option<Record>,
}

/// What the shells and the faces within an item say of its looks.
#[derive(Clone, Copy)]
pub(super) enum FaceStyles {
    Alike(Option<Style>),
    Mixed,
}

/// Whether any shell or face of the model has a style.
pub(super) fn has_face_styles(model: &Model) -> bool {
    use Class::*;
    if [IfcFace, IfcFaceSurface, IfcAdvancedFace, IfcPolygonalFaceSet]
        .into_iter()
        .all(|class| model.instances_are_absent(class))
    {
        return false;
    }
    let is_on_faces = |styled: Entity| {
        let item = styled.get(Attr::Item).entity();
        item.is_some_and(|item| {
            [IfcFace, IfcConnectedFaceSet, IfcIndexedPolygonalFace].into_iter().any(|class| item.is_a(class))
        })
    };
    model.instances(IfcStyledItem).into_par_iter().any(is_on_faces)
}

impl<'m> Mapper<'m> {
    /// The style that all of an item's faces have, or its own, or for a boolean that of what it starts from.
    pub fn item_style(&self, item: Entity) -> Option<Style> {
        if self.store.has_face_styles
            && let FaceStyles::Alike(Some(style)) = self.face_styles(base_operand(item))
        {
            return Some(style);
        }
        operand_chain(item).find_map(|item| self.own_style(item))
    }

    pub fn own_style(&self, item: Entity) -> Option<Style> {
        self.best_of(
            item.referrers(Class::IfcStyledItem, Attr::Item).flat_map(|styled| styled.get(Attr::Styles).entities()),
        )
    }

    /// That of the presentation layer that an item or a representation is on.
    pub fn layer_style(&self, member: Entity) -> Option<Style> {
        if self.model.instances_are_absent(Class::IfcPresentationLayerWithStyle) {
            return None;
        }
        let layers = operand_chain(member)
            .flat_map(|member| member.referrers(Class::IfcPresentationLayerWithStyle, Attr::AssignedItems));
        self.best_of(layers.flat_map(|layer| layer.get(Attr::LayerStyles).entities()))
    }

    pub fn face_styles(&self, item: Entity) -> FaceStyles {
        if !self.store.has_face_styles {
            return FaceStyles::Alike(None);
        }
        self.face_styles.get_or(item, || {
            let mut styles = self.style_of_each_face(item).into_iter();
            let first = styles.next().flatten();
            if styles.all(|style| style == first) { FaceStyles::Alike(first) } else { FaceStyles::Mixed }
        })
    }

    /// Its own or its shell's, for the faces of a boundary model or a polygonal face set in their order.
    pub fn style_of_each_face(&self, item: Entity) -> Vec<Option<Style>> {
        let mut styles: Vec<_> = item.get(Attr::Faces).entities().map(|face| self.own_style(face)).collect();
        for shell in shells(item).chain(item.get(Attr::Voids).entities()) {
            let of_shell = self.own_style(shell);
            styles.extend(shell.get(Attr::CfsFaces).entities().map(|face| self.own_style(face).or(of_shell)));
        }
        styles
    }

    /// The first surface style for the front of a face, or failing that for its back.
    fn best_of<'a>(&self, assigned: impl Iterator<Item = Entity<'a>>) -> Option<Style> {
        let mut of_back = None;
        for holder in assigned {
            // Before IFC4, styles come wrapped in an assignment.
            let is_wrapped = holder.class() == Class::IfcPresentationStyleAssignment;
            let wrapped = is_wrapped.then(|| holder.get(Attr::Styles).entities());
            for entity in wrapped.into_iter().flatten().chain([holder]) {
                if entity.class() != Class::IfcSurfaceStyle {
                    continue;
                }
                let style = self.styles.get_or(entity, || surface_style(entity));
                if style.is_some() && !entity.get(Attr::Side).is("NEGATIVE") {
                    return style;
                }
                of_back = of_back.or(style);
            }
        }
        of_back
    }

    /// The style of a material, or of the first that has one in a set, list or usage.
    pub fn material_style(&self, material: Entity) -> Option<Style> {
        const INNER: [Attr; 7] = [
            Attr::ForLayerSet,
            Attr::ForProfileSet,
            Attr::MaterialLayers,
            Attr::MaterialProfiles,
            Attr::MaterialConstituents,
            Attr::Materials,
            Attr::Material,
        ];
        self.styles.get_or(material, || {
            let definitions = material.referrers(Class::IfcMaterialDefinitionRepresentation, Attr::RepresentedMaterial);
            let representations = definitions.flat_map(|definition| definition.get(Attr::Representations).entities());
            let styled = representations.flat_map(|representation| representation.get(Attr::Items).entities());
            let own = self.best_of(styled.flat_map(|styled| styled.get(Attr::Styles).entities()));
            let mut inner = INNER.into_iter().flat_map(|attribute| material.get(attribute).entities());
            // A set that holds itself has nothing more to find on the second way round.
            own.or_else(|| self.nested(material, || Ok(inner.find_map(|inner| self.material_style(inner)))).ok()?)
        })
    }

    /// The style of an item that has none of its own.
    pub fn inherited_style(&self, product: Entity<'m>, item: Entity) -> Style {
        let kinds = std::iter::once(product)
            .flat_map(|product| self.relating(product, Class::IfcRelDefinesByType, Attr::RelatingType));
        let owners = [product].into_iter().chain(kinds);
        let mut materials =
            owners.flat_map(|owner| self.relating(owner, Class::IfcRelAssociatesMaterial, Attr::RelatingMaterial));
        let style =
            materials.find_map(|material| self.material_style(constituent_for(material, item).unwrap_or(material)));
        style.unwrap_or_else(|| Style { color: default_color(product), texture: None })
    }
}

/// The constituent that is named like a shape aspect which holds the item.
fn constituent_for<'m>(material: Entity<'m>, item: Entity) -> Option<Entity<'m>> {
    if material.class() != Class::IfcMaterialConstituentSet || item.model.instances_are_absent(Class::IfcShapeAspect) {
        return None;
    }
    let name = aspect_name(item)?;
    material.get(Attr::MaterialConstituents).entities().find(|constituent| constituent.name().as_ref() == Some(&name))
}

fn surface_style(style: Entity) -> Option<Style> {
    let parts = || style.get(Attr::Styles).entities();
    let textures = parts().flat_map(|part| part.get(Attr::Textures).entities());
    let is_color = |texture: &Entity| {
        texture
            .get(Attr::Mode)
            .text()
            .is_none_or(|mode| !["NORMAL", "BUMP", "OCCLUSION", "METALLICROUGHNESS"].contains(&&*mode))
    };
    let texture = textures.into_iter().find(is_color).map(|texture| texture.record);
    let color = parts().find_map(|shading| {
        let color = shading.get(Attr::SurfaceColour).entity()?;
        let [red, green, blue] = [Attr::Red, Attr::Green, Attr::Blue].map(|part| color.get(part).real());
        let opacity = 1.0 - shading.get(Attr::Transparency).real().unwrap_or(0.0);
        // A diffuse colour that is a factor dims the surface colour.
        let factor = shading.get(Attr::DiffuseColour).real().filter(|&factor| factor > 0.0).unwrap_or(1.0);
        Some([red? * factor, green? * factor, blue? * factor, opacity].map(|part| part.clamp(0.0, 1.0) as f32))
    });
    Some(Style { color: color.or(texture.map(|_| [1.0; 4]))?, texture })
}

const DEFAULTS: [(Class, [f32; 4]); 24] = [
    (Class::IfcWall, [0.90, 0.88, 0.84, 1.0]),
    (Class::IfcSlab, [0.74, 0.74, 0.73, 1.0]),
    (Class::IfcRoof, [0.62, 0.38, 0.32, 1.0]),
    (Class::IfcBeam, [0.56, 0.61, 0.68, 1.0]),
    (Class::IfcColumn, [0.66, 0.68, 0.71, 1.0]),
    (Class::IfcMember, [0.52, 0.55, 0.60, 1.0]),
    (Class::IfcPlate, [0.62, 0.68, 0.73, 1.0]),
    (Class::IfcWindow, [0.62, 0.78, 0.86, 0.45]),
    (Class::IfcDoor, [0.66, 0.52, 0.38, 1.0]),
    (Class::IfcStair, [0.76, 0.73, 0.68, 1.0]),
    (Class::IfcStairFlight, [0.76, 0.73, 0.68, 1.0]),
    (Class::IfcRailing, [0.40, 0.42, 0.45, 1.0]),
    (Class::IfcCovering, [0.88, 0.86, 0.80, 1.0]),
    (Class::IfcFooting, [0.60, 0.59, 0.57, 1.0]),
    (Class::IfcPile, [0.60, 0.59, 0.57, 1.0]),
    (Class::IfcReinforcingElement, [0.60, 0.36, 0.26, 1.0]),
    (Class::IfcFurnishingElement, [0.76, 0.65, 0.50, 1.0]),
    (Class::IfcDistributionElement, [0.52, 0.68, 0.72, 1.0]),
    (Class::IfcSite, [0.60, 0.69, 0.52, 1.0]),
    (Class::IfcGeographicElement, [0.60, 0.69, 0.52, 1.0]),
    (Class::IfcSpace, [0.45, 0.68, 0.90, 0.25]),
    (Class::IfcSpatialZone, [0.55, 0.80, 0.65, 0.25]),
    (Class::IfcFeatureElementSubtraction, [0.95, 0.60, 0.30, 0.30]),
    (Class::IfcVirtualElement, [0.70, 0.70, 0.80, 0.20]),
];

fn default_color(product: Entity) -> [f32; 4] {
    let is_roof = product.class() == Class::IfcSlab && product.get(Attr::PredefinedType).is("ROOF");
    let found =
        DEFAULTS.iter().find(|&&(class, _)| if is_roof { class == Class::IfcRoof } else { product.is_a(class) });
    found.map_or([0.80, 0.79, 0.76, 1.0], |found| found.1)
}
