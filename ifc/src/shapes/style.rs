//! Colours: the nearest style wins, then the material's, then a default for the class.

use wythe_step::Record;

use super::mapper::Mapper;
use super::solid::first_operand;
use crate::{Attr, Class, Entity};

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub color: [f32; 4],
    pub texture: Option<Record>,
}

impl Mapper<'_> {
    /// The style on an item or, for a boolean, on what it starts from.
    pub fn item_style(&self, item: Entity) -> Option<Style> {
        let mut chain = std::iter::successors(Some(item), |&item| first_operand(item)).take(1000);
        chain.find_map(|item| item.referrers(Class::IfcStyledItem, Attr::Item).find_map(|styled| self.styled(styled)))
    }

    fn styled(&self, styled: Entity) -> Option<Style> {
        let assigned = styled.get(Attr::Styles).entities();
        let mut styles = assigned.flat_map(|style| {
            let is_assignment = style.class() == Class::IfcPresentationStyleAssignment;
            is_assignment.then(|| style.get(Attr::Styles).entities()).into_iter().flatten().chain([style])
        });
        styles.find_map(|style| {
            (style.class() == Class::IfcSurfaceStyle).then(|| self.styles.get_or(style, || surface_style(style)))?
        })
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
            let own = representations
                .flat_map(|representation| representation.get(Attr::Items).entities())
                .find_map(|styled| self.styled(styled));
            let mut inner = INNER.into_iter().flat_map(|attribute| material.get(attribute).entities());
            own.or_else(|| self.nested(material, || Ok(inner.find_map(|inner| self.material_style(inner)))).ok()?)
        })
    }

    /// The style of an item that has none of its own.
    pub fn inherited_style(&self, product: Entity, item: Entity) -> Style {
        let kinds = std::iter::once(product)
            .flat_map(|product| product.related(Class::IfcRelDefinesByType, Attr::RelatedObjects, Attr::RelatingType));
        let owners = [product].into_iter().chain(kinds);
        let mut materials = owners.flat_map(|owner| {
            owner.related(Class::IfcRelAssociatesMaterial, Attr::RelatedObjects, Attr::RelatingMaterial)
        });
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
    let holders = item.referrers(Class::IfcShapeRepresentation, Attr::Items);
    let name = holders
        .flat_map(|holder| holder.referrers(Class::IfcShapeAspect, Attr::ShapeRepresentations))
        .find_map(Entity::name)?;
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
