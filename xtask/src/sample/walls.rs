//! Sandwich walls, split into parts and mitred at the corners, and partitions, which have layers but no parts.

use super::builder::{Builder, Home, Product};
use super::data::Value::{Flag, Label, Measure};
use super::fillings::Hole;
use super::materials::{BuildUp, Layer};
use super::solids::{Point2, area, edges, rectangle};
use super::writer::Id;

pub struct WallType {
    id: Id,
    build_up: &'static BuildUp,
    external: bool,
}

impl Builder {
    /// A wall type; an external one has a U-value.
    pub fn wall_type(&mut self, build_up: &'static BuildUp, fire: &str, u_value: Option<f64>) -> WallType {
        let external = u_value.is_some();
        let mut common =
            vec![("IsExternal", Flag(external)), ("LoadBearing", Flag(external)), ("FireRating", Label(fire))];
        common.extend(u_value.map(|u| ("ThermalTransmittance", Measure("THERMALTRANSMITTANCE", u))));
        let set = self.property_set("Pset_WallCommon", &common);
        let kind = if external { ".SOLIDWALL." } else { ".PARTITIONING." };
        let id = self.element_type(["IfcWallType", build_up.name, kind], Some(set), None);
        let layers = self.layer_set(build_up);
        self.associate("IfcRelAssociatesMaterial", id, layers);
        WallType { id, build_up, external }
    }

    /// Four walls round a rectangle, with the holes of the south, east, north and west ones.
    pub fn enclose(&mut self, storey: Product, kind: &WallType, plan: [Point2; 2], height: f64, holes: [&[Hole]; 4]) {
        let outline = rectangle(plan[0], plan[1]);
        let sides = edges(&outline).zip(["south", "east", "north", "west"]).zip(holes);
        let walls: Vec<_> = sides
            .map(|(((from, to), side), holes)| {
                self.wall(storey, kind, &format!("{}, {side}", kind.build_up.name), [from, to], height, holes)
            })
            .collect();
        for (wall, next) in walls.iter().zip(walls.iter().cycle().skip(1)) {
            self.file
                .relate("IfcRelConnectsPathElements", format!("$,{},{},(),(),.ATSTART.,.ATEND.", wall.id, next.id));
        }
    }

    /// A wall whose layers lie to the left of the line between its `ends`.
    pub fn wall(
        &mut self,
        storey: Product,
        kind: &WallType,
        name: &str,
        [from, to]: [Point2; 2],
        height: f64,
        holes: &[Hole],
    ) -> Product {
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let (length, width) = (dx.hypot(dy), kind.build_up.thickness());
        let mitre = if kind.external { 1. } else { 0. };
        let plan = |a: f64, b: f64| [[mitre * a, a], [length - mitre * a, a], [length - mitre * b, b], [mitre * b, b]];

        let axis = self.file.polyline(&[[0., 0.], [length, 0.]]);
        let mut shapes = vec![self.representation("Axis", "Curve2D", &[axis])];
        if !kind.external {
            let solid = self.file.prism(&plan(0., width), &[], [0., height]);
            self.paint(solid, kind.build_up.layers[0].material);
            shapes.push(self.swept(&[solid]));
        }
        let at = ([from[0], from[1], 0.], dy.atan2(dx).to_degrees());
        let wall = self.element(Home::In(storey), ["IfcWall", name, "$,$"], at, &shapes);
        self.associate("IfcRelDefinesByType", wall.id, kind.id);
        self.use_layers(wall.id, kind.build_up, "AXIS2", 0.);
        let group = if kind.external { ("2.1", "External walls") } else { ("2.2", "Partitions") };
        self.classify(wall.id, &[("2", "Walls"), group]);

        let open_area: f64 = holes.iter().map(|hole| hole.width * hole.height).sum();
        let gross_volume = area(&plan(0., width)) * height;
        let quantities = [
            ("Length", length),
            ("Width", width),
            ("Height", height),
            ("GrossSideArea", gross_volume / width),
            ("NetSideArea", gross_volume / width - open_area),
            ("GrossVolume", gross_volume),
            ("NetVolume", gross_volume - open_area * width),
        ];
        self.quantify(wall.id, "Qto_WallBaseQuantities", &quantities);

        let mut depth = 0.;
        for &Layer { name, material, thickness } in kind.build_up.layers.iter().filter(|_| kind.external) {
            let outline = plan(depth, depth + thickness);
            let solid = self.file.prism(&outline, &[], [0., height]);
            let rest = if name == "Insulation" { "$,.INSULATION." } else { "$,.NOTDEFINED." };
            let part = self.simple(Home::PartOf(wall), ["IfcBuildingElementPart", name, rest], material, &[solid]);
            let gross = area(&outline) * height;
            let volumes = [("GrossVolume", gross), ("NetVolume", gross - open_area * thickness)];
            self.quantify(part.id, "Qto_BodyGeometryValidation", &volumes);
            self.describe(part.id, "Wythe_Layer", &[("Thickness", super::data::Value::Length(thickness))]);
            depth += thickness;
        }
        for hole in holes {
            self.fill(storey, wall, width, hole);
        }
        wall
    }
}
