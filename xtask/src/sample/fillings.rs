//! Windows, doors and glazed fronts, each in an opening of its wall.

use super::builder::{Builder, HERE, Home, Product, SharedShape};
use super::data::Value::{Flag, Label, Measure};
use super::materials::{ALUMINIUM, GLASS, LARCH, Material, OAK};
use super::solids::rectangle;
use super::writer::{Id, mm};

const FRAME: f64 = 0.06;
/// How far a frame stands back from an outer wall's face.
const REVEAL: f64 = 0.08;

#[derive(Clone, Copy)]
pub enum Filling {
    Window { panes: u32 },
    Curtain { panes: u32 },
    Door(DoorKind),
}

#[derive(Clone, Copy)]
pub struct DoorKind {
    name: &'static str,
    leaf: Material,
    frame: Material,
    fire_rating: &'static str,
    external: bool,
}

pub const ENTRANCE: DoorKind =
    DoorKind { name: "Entrance door", leaf: LARCH, frame: ALUMINIUM, fire_rating: "EI 30", external: true };
pub const GLAZED: DoorKind = DoorKind { name: "Glazed door", leaf: GLASS, fire_rating: "E 15", ..ENTRANCE };
pub const ROOM: DoorKind = DoorKind { name: "Room door", leaf: OAK, frame: OAK, fire_rating: "EI 30", external: false };
pub const FIRE: DoorKind = DoorKind { name: "Fire door", fire_rating: "EI 60", ..ROOM };

pub struct Hole {
    pub name: &'static str,
    pub filling: Filling,
    /// From the wall's start.
    pub along: f64,
    pub sill: f64,
    pub width: f64,
    pub height: f64,
}

impl Hole {
    /// An opening between two distances along the wall, and two heights.
    pub fn new(name: &'static str, filling: Filling, [along, end]: [f64; 2], [sill, head]: [f64; 2]) -> Self {
        Self { name, filling, along, sill, width: end - along, height: head - sill }
    }

    /// The left and right of each pane.
    fn panes(&self, count: u32) -> impl Iterator<Item = (f64, f64)> + use<> {
        let pitch = (self.width - FRAME) / f64::from(count);
        (0..count).map(f64::from).map(move |index| (FRAME + index * pitch, (index + 1.) * pitch))
    }

    fn size(&self) -> String {
        format!("{:.0} x {:.0}", self.width * 1e3, self.height * 1e3)
    }
}

impl Builder {
    pub fn fill(&mut self, storey: Product, wall: Product, thickness: f64, hole: &Hole) {
        let opening = self.opening(wall, [hole.along, 0., hole.sill], [hole.width, thickness, hole.height]);
        let placement = self.place(Some(opening.placement), [0., REVEAL.min(thickness / 2. - 0.04), 0.], 0.);
        let mut typed = |class: &str, make: &dyn Fn(&mut Self) -> SharedShape| {
            let shared = make(self);
            let shape = self.instance(shared);
            let rest = format!("$,{},{},$,$,$", mm(hole.height), mm(hole.width));
            let product = self.product(&format!("Ifc{class}"), hole.name, placement, &[shape], &rest);
            self.associate("IfcRelDefinesByType", product.id, shared.id);
            let sizes = [("Width", hole.width), ("Height", hole.height), ("Area", hole.width * hole.height)];
            self.quantify(product.id, &format!("Qto_{class}BaseQuantities"), &sizes);
            product
        };
        let filling = match hole.filling {
            Filling::Window { panes } => typed("Window", &|builder| builder.window_type(hole, panes)),
            Filling::Door(kind) => typed("Door", &|builder| builder.door_type(hole, kind)),
            Filling::Curtain { panes } => self.curtain_wall(hole, panes, placement),
        };
        self.settle(filling, Home::In(storey));
        self.classify(filling.id, &[("2", "Walls"), ("2.3", "Windows and doors")]);
        self.file.relate("IfcRelFillsElement", format!("{},{}", opening.id, filling.id));
    }

    pub fn painted_block(&mut self, min: [f64; 3], max: [f64; 3], material: Material) -> Id {
        let block = self.file.block(min, max);
        self.paint(block, material)
    }

    fn window_type(&mut self, hole: &Hole, panes: u32) -> SharedShape {
        let identity = ["IfcWindowType", &format!("Window {}", hole.size()), ".WINDOW.,.NOTDEFINED.,$,$"];
        self.shared_shape(identity, &[("Framing", ALUMINIUM), ("Glazing", GLASS)], |builder| {
            let top = hole.height - FRAME;
            let lights: Vec<_> =
                hole.panes(panes).map(|(left, right)| rectangle([left, FRAME], [right, top])).collect();
            let frame = builder.file.elevation(&rectangle([0., 0.], [hole.width, hole.height]), &lights, [0., 0.08]);
            let mut items = vec![builder.paint(frame, ALUMINIUM)];
            items.push(builder.painted_block([0., -REVEAL - 0.03, 0.], [hole.width, 0., 0.025], ALUMINIUM));
            for (left, right) in hole.panes(panes) {
                items.push(builder.painted_block([left, 0.025, FRAME], [right, 0.055, top], GLASS));
            }
            let common = [("IsExternal", Flag(true)), ("ThermalTransmittance", Measure("THERMALTRANSMITTANCE", 0.8))];
            (builder.swept(&items), Some(builder.property_set("Pset_WindowCommon", &common)))
        })
    }

    fn door_type(&mut self, hole: &Hole, kind: DoorKind) -> SharedShape {
        let identity = ["IfcDoorType", &format!("{} {}", kind.name, hole.size()), ".DOOR.,.SINGLE_SWING_LEFT.,$,$"];
        self.shared_shape(identity, &[("Lining", kind.frame), ("Leaf", kind.leaf)], |builder| {
            let (width, height) = (hole.width, hole.height);
            let (right, top) = (width - FRAME, height - FRAME);
            let outline = [
                [0., 0.],
                [FRAME, 0.],
                [FRAME, top],
                [right, top],
                [right, 0.],
                [width, 0.],
                [width, height],
                [0., height],
            ];
            let frame = builder.file.elevation(&outline, &[], [0., 0.08]);
            let items = [
                builder.paint(frame, kind.frame),
                builder.painted_block([FRAME, 0.02, 0.], [right, 0.06, top], kind.leaf),
                builder.painted_block([right - 0.2, -0.03, 1.03], [right - 0.06, 0.02, 1.055], ALUMINIUM),
                builder.painted_block([right - 0.2, 0.06, 1.03], [right - 0.06, 0.11, 1.055], ALUMINIUM),
            ];
            let common = [
                ("FireRating", Label(kind.fire_rating)),
                ("IsExternal", Flag(kind.external)),
                ("SelfClosing", Flag(kind.name == FIRE.name)),
            ];
            (builder.swept(&items), Some(builder.property_set("Pset_DoorCommon", &common)))
        })
    }

    fn curtain_wall(&mut self, hole: &Hole, panes: u32, placement: Id) -> Product {
        let whole = self.product("IfcCurtainWall", hole.name, placement, &[], "$,.NOTDEFINED.");
        self.describe(whole.id, "Pset_CurtainWallCommon", &[("IsExternal", Flag(true))]);
        let (home, top) = (Home::PartOf(whole), hole.height - FRAME);
        for (name, z) in [("Sill", 0.), ("Head", top)] {
            let solid = self.file.block([0., 0., z], [hole.width, 0.14, z + FRAME]);
            self.simple(home, ["IfcMember", name, "$,.MULLION."], ALUMINIUM, &[solid]);
        }
        let identity = ["IfcMemberType", &format!("Mullion {:.0}", hole.height * 1e3), ".MULLION."];
        let mullion = self.shared_shape(identity, &[("", ALUMINIUM)], |builder| {
            let solid = builder.painted_block([0., 0., FRAME], [FRAME, 0.14, top], ALUMINIUM);
            (builder.swept(&[solid]), None)
        });
        self.occurrence(home, ["IfcMember", "Mullion", "$,$"], HERE, mullion);
        for (left, right) in hole.panes(panes) {
            let pane = self.file.block([left, 0.03, FRAME], [right, 0.066, top]);
            self.simple(home, ["IfcPlate", "Pane", "$,.CURTAIN_PANEL."], GLASS, &[pane]);
            self.occurrence(home, ["IfcMember", "Mullion", "$,$"], ([right, 0., 0.], 0.), mullion);
        }
        whole
    }
}
