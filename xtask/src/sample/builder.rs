//! The project, its products and types, and the relationships that gather as they are added.

use std::collections::BTreeMap;

use super::materials::Material;
use super::solids::Point3;
use super::writer::{Id, Writer, list, optional};

/// A product, and the placement to which its contents are relative.
#[derive(Clone, Copy)]
pub struct Product {
    pub id: Id,
    pub placement: Id,
}

/// Where an element belongs.
#[derive(Clone, Copy)]
pub enum Home {
    In(Product),
    PartOf(Product),
}

/// A type, and the shape that its occurrences share.
#[derive(Clone, Copy)]
pub struct SharedShape {
    pub id: Id,
    pub map: Id,
}

pub struct Builder {
    pub file: Writer,
    pub project: Id,
    pub body: Id,
    pub layer_sets: BTreeMap<&'static str, Id>,
    axis: Id,
    footprint: Id,
    /// The related objects of each relationship, by its class and its relating object.
    relations: BTreeMap<(&'static str, Id), Vec<Id>>,
    shared_shapes: BTreeMap<String, SharedShape>,
}

impl Builder {
    pub fn new() -> Self {
        let mut file = Writer::default();
        let origin = file.upright([0.; 3], 0.);
        let model = file.add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.01,{origin},$)"));
        let [body, axis, footprint] =
            [("Body", "MODEL"), ("Axis", "GRAPH"), ("FootPrint", "PLAN")].map(|(name, view)| {
                file.add(format!(
                    "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('{name}','Model',*,*,*,*,{model},$,.{view}_VIEW.,$)"
                ))
            });
        let units = units(&mut file);
        let metre = file.shared("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)".into());
        let map =
            file.add(format!("IFCPROJECTEDCRS('EPSG:25832','ETRS89 / UTM zone 32N','ETRS89',$,'UTM','32N',{metre})"));
        file.add(format!("IFCMAPCONVERSION({model},{map},500000.,5700000.,120.,1.,0.,0.001)"));
        let about = "'Wythe House','A small house whose walls come apart',$,$,'Design'";
        let project = file.rooted("IfcProject", format!("{about},({model}),{units}"));
        Self {
            file,
            project,
            body,
            axis,
            footprint,
            layer_sets: BTreeMap::new(),
            relations: BTreeMap::new(),
            shared_shapes: BTreeMap::new(),
        }
    }

    pub fn associate(&mut self, class: &'static str, related: Id, relating: Id) {
        self.relations.entry((class, relating)).or_default().push(related);
    }

    pub fn place(&mut self, within: Option<Id>, origin: Point3, degrees: f64) -> Id {
        let frame = self.file.upright(origin, degrees);
        self.file.add(format!("IFCLOCALPLACEMENT({},{frame})", optional(within)))
    }

    pub fn representation(&mut self, identifier: &str, kind: &str, items: &[Id]) -> Id {
        let context = match identifier {
            "Axis" => self.axis,
            "FootPrint" => self.footprint,
            _ => self.body,
        };
        self.file.add(format!("IFCSHAPEREPRESENTATION({context},'{identifier}','{kind}',{})", list(items)))
    }

    pub fn swept(&mut self, solids: &[Id]) -> Id {
        self.representation("Body", "SweptSolid", solids)
    }

    /// A product that belongs nowhere yet; `rest` follows its `Representation`.
    pub fn product(&mut self, class: &str, name: &str, placement: Id, shapes: &[Id], rest: &str) -> Product {
        let shape =
            (!shapes.is_empty()).then(|| self.file.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,{})", list(shapes))));
        let id = self.file.rooted(class, format!("'{name}',$,$,{placement},{},{rest}", optional(shape)));
        Product { id, placement }
    }

    pub fn settle(&mut self, product: Product, home: Home) -> Product {
        match home {
            Home::In(container) => self.associate("IfcRelContainedInSpatialStructure", product.id, container.id),
            Home::PartOf(whole) => self.associate("IfcRelAggregates", product.id, whole.id),
        }
        product
    }

    /// A product placed at `at`, turned by some degrees, relative to its home.
    pub fn element(&mut self, home: Home, [class, name, rest]: [&str; 3], at: (Point3, f64), shapes: &[Id]) -> Product {
        let (Home::In(parent) | Home::PartOf(parent)) = home;
        let placement = self.place(Some(parent.placement), at.0, at.1);
        let product = self.product(class, name, placement, shapes, rest);
        self.settle(product, home)
    }

    /// An element of one material, drawn in its home's coordinates.
    pub fn simple(&mut self, home: Home, identity: [&str; 3], material: Material, solids: &[Id]) -> Product {
        let shape = self.swept(solids);
        let product = self.element(home, identity, HERE, &[shape]);
        self.made_of(product.id, &[("", material)]);
        product
    }

    /// A type; `rest` follows its `ElementType`.
    pub fn element_type(&mut self, [class, name, rest]: [&str; 3], set: Option<Id>, map: Option<Id>) -> Id {
        let [sets, maps] = [set, map].map(|id| id.map_or("$".into(), |id| list([id])));
        let id = self.file.rooted(class, format!("'{name}',$,$,{sets},{maps},$,$,{rest}"));
        self.associate("IfcRelDeclares", id, self.project);
        id
    }

    /// The type of this name, made on first use from the body and the property set that `make` gives.
    pub fn shared_shape(
        &mut self,
        identity: [&str; 3],
        materials: &[(&str, Material)],
        make: impl FnOnce(&mut Self) -> (Id, Option<Id>),
    ) -> SharedShape {
        if let Some(&known) = self.shared_shapes.get(identity[1]) {
            return known;
        }
        let ((body, set), origin) = (make(self), self.file.upright([0.; 3], 0.));
        let map = self.file.add(format!("IFCREPRESENTATIONMAP({origin},{body})"));
        let shared = SharedShape { id: self.element_type(identity, set, Some(map)), map };
        self.made_of(shared.id, materials);
        self.shared_shapes.insert(identity[1].to_owned(), shared);
        shared
    }

    pub fn instance(&mut self, shared: SharedShape) -> Id {
        let origin = self.file.point(&[0.; 3]);
        let identity = self.file.shared(format!("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{origin},$,$)"));
        let item = self.file.add(format!("IFCMAPPEDITEM({},{identity})", shared.map));
        self.representation("Body", "MappedRepresentation", &[item])
    }

    pub fn occurrence(&mut self, home: Home, identity: [&str; 3], at: (Point3, f64), shared: SharedShape) -> Product {
        let shape = self.instance(shared);
        let product = self.element(home, identity, at, &[shape]);
        self.associate("IfcRelDefinesByType", product.id, shared.id);
        product
    }

    /// Cuts a box out of `host`, from `origin` to `origin + size` in the host's coordinates.
    pub fn opening(&mut self, host: Product, origin: Point3, size: Point3) -> Product {
        let (placement, solid) = (self.place(Some(host.placement), origin, 0.), self.file.block([0.; 3], size));
        let shape = self.swept(&[solid]);
        let opening = self.product("IfcOpeningElement", "Opening", placement, &[shape], "$,.OPENING.");
        self.file.relate("IfcRelVoidsElement", format!("{},{}", host.id, opening.id));
        opening
    }

    pub fn finish(mut self) -> String {
        for ((class, relating), related) in self.relations {
            let related = list(related);
            let rest = match class {
                "IfcRelAggregates" | "IfcRelDeclares" => format!("{relating},{related}"),
                "IfcRelAssignsToGroup" => format!("{related},$,{relating}"),
                _ => format!("{related},{relating}"),
            };
            self.file.relate(class, rest);
        }
        self.file.finish()
    }
}

/// No offset and no turn.
pub const HERE: (Point3, f64) = ([0.; 3], 0.);

fn units(file: &mut Writer) -> Id {
    let mut si = |kind, prefix, name| file.shared(format!("IFCSIUNIT(*,.{kind}UNIT.,{prefix},.{name}.)"));
    let (metre, kilogram) = (si("LENGTH", "$", "METRE"), si("MASS", ".KILO.", "GRAM"));
    let (watt, kelvin) = (si("POWER", "$", "WATT"), si("THERMODYNAMICTEMPERATURE", "$", "KELVIN"));
    let square_metre = si("AREA", "$", "SQUARE_METRE");
    let mut units = vec![si("LENGTH", ".MILLI.", "METRE"), square_metre, si("VOLUME", "$", "CUBIC_METRE")];
    units.extend([si("PLANEANGLE", "$", "RADIAN"), kilogram, watt]);
    for (kind, factors) in [
        ("THERMALTRANSMITTANCE", &[(watt, 1), (square_metre, -1), (kelvin, -1)][..]),
        ("MASSDENSITY", &[(kilogram, 1), (metre, -3)]),
    ] {
        let factors =
            list(factors.iter().map(|(unit, power)| file.add(format!("IFCDERIVEDUNITELEMENT({unit},{power})"))));
        units.push(file.add(format!("IFCDERIVEDUNIT({factors},.{kind}UNIT.,$,$)")));
    }
    file.add(format!("IFCUNITASSIGNMENT({})", list(units)))
}
