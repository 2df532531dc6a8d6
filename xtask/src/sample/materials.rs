//! The palette, and the build-ups made from it.

use super::builder::Builder;
use super::data::Value;
use super::writer::{Id, list, mm, real};

#[derive(Clone, Copy)]
pub struct Material {
    pub name: &'static str,
    category: &'static str,
    color: u32,
    transparency: f64,
    /// In kg/m³.
    density: f64,
}

const fn opaque(name: &'static str, category: &'static str, color: u32, density: f64) -> Material {
    Material { name, category, color, transparency: 0., density }
}

pub const BRICK: Material = opaque("Facing brick", "Masonry", 0xBC7759, 1800.);
pub const WOOL: Material = opaque("Mineral wool", "Insulation", 0xEBCB6B, 40.);
pub const WOOD_FIBRE: Material = opaque("Wood fibre", "Insulation", 0xD9A05F, 140.);
pub const FOAM: Material = opaque("Rigid foam", "Insulation", 0x9FC6D6, 32.);
pub const CONCRETE: Material = opaque("Concrete C30/37", "Concrete", 0xB4B3AE, 2400.);
pub const WHITE_CONCRETE: Material = opaque("White concrete", "Concrete", 0xF9F7F2, 2400.);
pub const SCREED: Material = opaque("Screed", "Mortar", 0xD6D1C6, 2000.);
pub const PLASTER: Material = opaque("Gypsum plaster", "Plaster", 0xF5F2EC, 1000.);
pub const BOARD: Material = opaque("Plasterboard", "Board", 0xF3F0EA, 800.);
pub const RENDER: Material = opaque("Lime render", "Plaster", 0xFBF9F4, 1600.);
pub const TIMBER: Material = opaque("Cross-laminated timber", "Wood", 0xE6CFA3, 480.);
pub const LARCH: Material = opaque("Larch", "Wood", 0xC8965C, 590.);
pub const OAK: Material = opaque("Oak", "Wood", 0xD2B184, 700.);
pub const ALUMINIUM: Material = opaque("Anodised aluminium", "Metal", 0x3A3F45, 2700.);
pub const STEEL: Material = opaque("Steel S355", "Metal", 0x4A5058, 7850.);
pub const SEDUM: Material = opaque("Sedum", "Planting", 0x9DAE72, 1100.);
pub const SILICON: Material = opaque("Photovoltaic laminate", "Glass", 0x2C3E5C, 2300.);
pub const FABRIC: Material = opaque("Wool fabric", "Textile", 0x5E7F8C, 300.);
pub const LINEN: Material = opaque("Linen", "Textile", 0xEEE8DC, 300.);
pub const LAWN: Material = opaque("Lawn", "Planting", 0xB3C493, 1500.);
pub const LEAVES: Material = opaque("Foliage", "Planting", 0x7FA068, 20.);
pub const BARK: Material = opaque("Bark", "Planting", 0x7A6553, 600.);
pub const STONE: Material = opaque("Limestone", "Stone", 0xDDD7CA, 2300.);
pub const WATER: Material = opaque("Water", "Water", 0x7DBFD1, 1000.);
pub const GLASS: Material = Material { transparency: 0.62, ..opaque("Glass", "Glass", 0x9CC7DA, 2500.) };

pub struct Layer {
    pub name: &'static str,
    pub material: Material,
    pub thickness: f64,
}

pub const fn layer(name: &'static str, material: Material, thickness: f64) -> Layer {
    Layer { name, material, thickness }
}

pub struct BuildUp {
    pub name: &'static str,
    /// From the outside or the bottom.
    pub layers: &'static [Layer],
}

impl BuildUp {
    pub fn thickness(&self) -> f64 {
        self.layers.iter().map(|layer| layer.thickness).sum()
    }
}

impl Builder {
    pub fn style(&mut self, material: Material) -> Id {
        let [_, channels @ ..] = material.color.to_be_bytes();
        let channels = channels.map(|channel| real(f64::from(channel) / 255.)).join(",");
        let color = self.file.shared(format!("IFCCOLOURRGB($,{channels})"));
        let shading = self.file.shared(format!("IFCSURFACESTYLESHADING({color},{})", real(material.transparency)));
        self.file.shared(format!("IFCSURFACESTYLE('{}',.BOTH.,({shading}))", material.name))
    }

    pub fn paint(&mut self, item: Id, material: Material) -> Id {
        let style = self.style(material);
        self.file.add(format!("IFCSTYLEDITEM({item},({style}),$)"));
        item
    }

    pub fn material(&mut self, material: Material) -> Id {
        let id = self.file.shared(format!("IFCMATERIAL('{}',$,'{}')", material.name, material.category));
        let style = self.style(material);
        let item = self.file.shared(format!("IFCSTYLEDITEM($,({style}),$)"));
        let looks = self.file.shared(format!("IFCSTYLEDREPRESENTATION({},'Style','Material',({item}))", self.body));
        self.file.shared(format!("IFCMATERIALDEFINITIONREPRESENTATION($,$,({looks}),{id})"));
        let density = self.property("MassDensity", Value::Measure("MASSDENSITY", material.density));
        self.file.shared(format!("IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,({density}),{id})"));
        id
    }

    pub fn layer_set(&mut self, build_up: &BuildUp) -> Id {
        if let Some(&known) = self.layer_sets.get(build_up.name) {
            return known;
        }
        let layers = list(build_up.layers.iter().map(|&Layer { name, material, thickness }| {
            let material = self.material(material);
            self.file.add(format!("IFCMATERIALLAYER({material},{},.F.,'{name}',$,$,$)", mm(thickness)))
        }));
        let set = self.file.add(format!("IFCMATERIALLAYERSET({layers},'{}',$)", build_up.name));
        self.layer_sets.insert(build_up.name, set);
        set
    }

    /// Lays the build-up along the element's Y (`AXIS2`) or Z (`AXIS3`), starting at `offset`.
    pub fn use_layers(&mut self, element: Id, build_up: &BuildUp, axis: &str, offset: f64) {
        let set = self.layer_set(build_up);
        let usage = self.file.shared(format!("IFCMATERIALLAYERSETUSAGE({set},.{axis}.,.POSITIVE.,{},$)", mm(offset)));
        self.associate("IfcRelAssociatesMaterial", element, usage);
    }

    pub fn made_of(&mut self, element: Id, materials: &[(&str, Material)]) {
        let definition = if let [(_, only)] = materials {
            self.material(*only)
        } else {
            let constituents = list(materials.iter().map(|&(name, material)| {
                let material = self.material(material);
                self.file.add(format!("IFCMATERIALCONSTITUENT('{name}',$,{material},$,$)"))
            }));
            self.file.add(format!("IFCMATERIALCONSTITUENTSET($,$,{constituents})"))
        };
        self.associate("IfcRelAssociatesMaterial", element, definition);
    }
}
