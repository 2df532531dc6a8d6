//! The design: a brick ground floor, and a white upper floor that reaches out over the deck beside a roof terrace.

use super::builder::{Builder, HERE, Home, Product};
use super::data::Value::{Flag, Label, Measure};
use super::fillings::Filling::{Curtain, Door, Window};
use super::fillings::{ENTRANCE, FIRE, GLAZED, Hole, ROOM};
use super::materials::*;
use super::solids::{Point2, area, perimeter, rectangle};
use super::stair;
use super::walls::WallType;
use super::writer::{list, mm};

const STOREY_HEIGHT: f64 = 3.2;
/// From a floor to the underside of the slab above.
const CLEAR_HEIGHT: f64 = 2.9;
const LOWER_PLAN: [Point2; 2] = [[0., 0.], [14., 8.]];
const UPPER_PLAN: [Point2; 2] = [[0., -2.], [8., 8.]];
const STAIR_FOOT: [f64; 3] = [2., 6.6, 0.];

const BRICK_WALL: BuildUp = BuildUp {
    name: "Brick sandwich wall",
    layers: &[
        layer("Brick leaf", BRICK, 0.1),
        layer("Insulation", WOOL, 0.14),
        layer("Concrete leaf", CONCRETE, 0.145),
        layer("Plaster", PLASTER, 0.015),
    ],
};
const TIMBER_WALL: BuildUp = BuildUp {
    name: "Rendered timber wall",
    layers: &[
        layer("Render", RENDER, 0.02),
        layer("Insulation", WOOD_FIBRE, 0.22),
        layer("Timber panel", TIMBER, 0.135),
        layer("Lining", BOARD, 0.025),
    ],
};
const PARTITION: BuildUp = BuildUp {
    name: "Stud partition",
    layers: &[layer("Lining", BOARD, 0.025), layer("Studs and wool", WOOL, 0.07), layer("Lining", BOARD, 0.025)],
};
const GROUND_SLAB: BuildUp = BuildUp {
    name: "Insulated raft",
    layers: &[layer("Insulation", FOAM, 0.12), layer("Raft", CONCRETE, 0.22), layer("Screed", SCREED, 0.06)],
};
const FLOOR_SLAB: BuildUp = BuildUp {
    name: "Concrete floor",
    layers: &[layer("Slab", CONCRETE, 0.22), layer("Impact insulation", FOAM, 0.02), layer("Screed", SCREED, 0.06)],
};
const ROOF_SLAB: BuildUp =
    BuildUp { name: "Warm roof", layers: &[layer("Deck", TIMBER, 0.14), layer("Insulation", FOAM, 0.16)] };

pub struct Storeys {
    pub site: Product,
    pub lower: Product,
    pub upper: Product,
}

pub fn build(b: &mut Builder) -> Storeys {
    let origin = b.place(None, [0.; 3], 0.);
    let site = b.product("IfcSite", "Garden", origin, &[], "$,.ELEMENT.,$,$,$,$,$");
    b.associate("IfcRelAggregates", site.id, b.project);
    let building = b.element(Home::PartOf(site), ["IfcBuilding", "House", "$,.ELEMENT.,$,$,$"], HERE, &[]);
    let [lower, upper, roof] = [("Ground floor", 0.), ("First floor", 1.), ("Roof", 2.)].map(|(name, level)| {
        let (z, class) = (level * STOREY_HEIGHT, "IfcBuildingStorey");
        b.element(Home::PartOf(building), [class, name, &format!("$,.ELEMENT.,{}", mm(z))], ([0., 0., z], 0.), &[])
    });
    let partition = b.wall_type(&PARTITION, "EI 30", None);
    grid(b, lower);
    ground_floor(b, lower, &partition);
    columns(b, lower);
    first_floor(b, upper, &partition);
    terrace(b, upper);
    green_roof(b, roof);
    Storeys { site, lower, upper }
}

fn grid(b: &mut Builder, storey: Product) {
    let across = [("A", 0.), ("B", 4.), ("C", 8.), ("D", 14.)].map(|(tag, x)| (tag, [[x, -4.], [x, 10.]]));
    let along = [("1", -2.), ("2", 0.), ("3", 5.), ("4", 8.)].map(|(tag, y)| (tag, [[-2., y], [16., y]]));
    let mut curves = Vec::new();
    let [u, v] = [across, along].map(|axes| {
        list(axes.map(|(tag, ends)| {
            let curve = b.file.polyline(&ends);
            curves.push(curve);
            b.file.add(format!("IFCGRIDAXIS('{tag}',{curve},.T.)"))
        }))
    });
    let set = b.file.add(format!("IFCGEOMETRICCURVESET({})", list(curves)));
    let shape = b.representation("FootPrint", "GeometricCurveSet", &[set]);
    b.element(Home::In(storey), ["IfcGrid", "Structural grid", &format!("{u},{v},$,.RECTANGULAR.")], HERE, &[shape]);
}

/// A layered slab whose top is its storey's level, less a void.
fn slab(
    b: &mut Builder,
    home: Home,
    [name, kind]: [&str; 2],
    build_up: &BuildUp,
    outline: &[Point2],
    void: Option<[Point2; 2]>,
) {
    let depth = build_up.thickness();
    let solid = b.file.prism(outline, &[], [-depth, 0.]);
    b.paint(solid, if kind == "BASESLAB" { SCREED } else { WHITE_CONCRETE });
    let shape = b.swept(&[solid]);
    let slab = b.element(home, ["IfcSlab", name, &format!("$,.{kind}.")], HERE, &[shape]);
    b.use_layers(slab.id, build_up, "AXIS3", -depth);
    b.classify(slab.id, &[("1", "Structure"), ("1.1", "Slabs")]);
    let common = [("LoadBearing", Flag(true)), ("IsExternal", Flag(kind != "FLOOR")), ("FireRating", Label("REI 60"))];
    b.describe(slab.id, "Pset_SlabCommon", &common);
    let gross = area(outline);
    let mut net = gross;
    if let Some([min, max]) = void {
        b.opening(slab, [min[0], min[1], -depth], [max[0] - min[0], max[1] - min[1], depth]);
        net -= area(&rectangle(min, max));
    }
    let quantities = [
        ("Width", depth),
        ("Perimeter", perimeter(outline)),
        ("GrossArea", gross),
        ("NetArea", net),
        ("GrossVolume", gross * depth),
        ("NetVolume", net * depth),
    ];
    b.quantify(slab.id, "Qto_SlabBaseQuantities", &quantities);
}

struct Room {
    number: &'static str,
    name: &'static str,
    outline: Vec<Point2>,
}

fn room(number: &'static str, name: &'static str, outline: Vec<Point2>) -> Room {
    Room { number, name, outline }
}

fn rooms(b: &mut Builder, storey: Product, zone: &str, rooms: &[Room]) {
    let zone = b.file.rooted("IfcZone", format!("'{zone}',$,$,$"));
    for Room { number, name, outline } in rooms {
        let solid = b.file.prism(outline, &[], [0., CLEAR_HEIGHT]);
        let shape = b.swept(&[solid]);
        let rest = format!("'{name}',.ELEMENT.,.INTERNAL.,$");
        let space = b.element(Home::PartOf(storey), ["IfcSpace", number, &rest], HERE, &[shape]);
        b.associate("IfcRelAssignsToGroup", space.id, zone);
        b.describe(space.id, "Pset_SpaceCommon", &[("IsExternal", Flag(false))]);
        let floor = area(outline);
        let quantities = [
            ("Height", CLEAR_HEIGHT),
            ("NetPerimeter", perimeter(outline)),
            ("NetFloorArea", floor),
            ("NetVolume", floor * CLEAR_HEIGHT),
        ];
        b.quantify(space.id, "Qto_SpaceBaseQuantities", &quantities);
    }
}

fn room_door(name: &'static str, along: f64) -> Hole {
    Hole::new(name, Door(ROOM), [along, along + 0.9], [0., 2.2])
}

fn ground_floor(b: &mut Builder, storey: Product, partition: &WallType) {
    slab(
        b,
        Home::In(storey),
        ["Ground slab", "BASESLAB"],
        &GROUND_SLAB,
        &rectangle(LOWER_PLAN[0], LOWER_PLAN[1]),
        None,
    );
    let brick = b.wall_type(&BRICK_WALL, "REI 90", Some(0.18));
    let (tall, high) = ([0., 2.6], [1., 2.6]);
    let south = [
        Hole::new("Study window", Window { panes: 2 }, [1., 3.4], tall),
        Hole::new("Garden front", Curtain { panes: 6 }, [5., 13.], tall),
    ];
    let east = [
        Hole::new("Living room window", Window { panes: 2 }, [1., 3.4], tall),
        Hole::new("Utility window", Window { panes: 1 }, [5.8, 6.8], high),
    ];
    let north = [Hole::new("Kitchen window", Window { panes: 3 }, [3.6, 6.8], [1.2, 2.2])];
    let west = [
        Hole::new("Front door", Door(ENTRANCE), [1.5, 2.7], tall),
        Hole::new("Desk window", Window { panes: 1 }, [4.8, 5.8], high),
    ];
    b.enclose(storey, &brick, LOWER_PLAN, CLEAR_HEIGHT, [&south, &east, &north, &west]);

    let utility_door = Hole::new("Utility door", Door(FIRE), [0.3, 1.2], [0., 2.2]);
    for (name, ends, holes) in [
        ("Study partition, north", [[0.4, 4.88], [4.12, 4.88]], vec![room_door("Study door", 2.4)]),
        ("Study partition, east", [[4.12, 0.4], [4.12, 4.88]], vec![]),
        ("Utility partition, south", [[11., 4.88], [13.6, 4.88]], vec![utility_door]),
        ("Utility partition, west", [[11.12, 5.], [11.12, 7.6]], vec![]),
    ] {
        b.wall(storey, partition, name, ends, CLEAR_HEIGHT, &holes);
    }
    let plan = [
        room("0.1", "Hall", rectangle([0.4, 5.], [7., 7.6])),
        room("0.2", "Study", rectangle([0.4, 0.4], [4., 4.88])),
        room("0.3", "Living room", vec![[4.12, 0.4], [13.6, 0.4], [13.6, 4.88], [11., 4.88], [11., 5.], [4.12, 5.]]),
        room("0.4", "Kitchen", rectangle([7., 5.], [11., 7.6])),
        room("0.5", "Utility", rectangle([11.12, 5.], [13.6, 7.6])),
    ];
    rooms(b, storey, "Day rooms", &plan);
    b.stair(storey, STAIR_FOOT, STOREY_HEIGHT);
}

fn columns(b: &mut Builder, storey: Product) {
    let profile = b.file.add("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,'CHS 139.7 x 8',$,69.85,8.)");
    let steel = b.material(STEEL);
    let section = b.file.add(format!("IFCMATERIALPROFILE('Tube',$,{steel},{profile},$,$)"));
    let sections = b.file.add(format!("IFCMATERIALPROFILESET('CHS 139.7 x 8',$,({section}),$)"));
    for (name, x) in [("Column A1", 0.25), ("Column C1", 7.75)] {
        let frame = b.file.upright([0.; 3], 0.);
        let solid = b.file.extrude(profile, frame, CLEAR_HEIGHT);
        let shape = b.swept(&[solid]);
        let column = b.element(Home::In(storey), ["IfcColumn", name, "$,.COLUMN."], ([x, -1.75, 0.], 0.), &[shape]);
        b.associate("IfcRelAssociatesMaterial", column.id, sections);
        b.describe(column.id, "Pset_ColumnCommon", &[("LoadBearing", Flag(true)), ("IsExternal", Flag(true))]);
        b.quantify(column.id, "Qto_ColumnBaseQuantities", &[("Length", CLEAR_HEIGHT)]);
        b.classify(column.id, &[("1", "Structure"), ("1.2", "Columns")]);
    }
}

fn first_floor(b: &mut Builder, storey: Product, partition: &WallType) {
    let outline = [[0., -2.], [8., -2.], [8., 0.], [14., 0.], [14., 8.], [0., 8.]];
    let [x, y, _] = STAIR_FOOT;
    slab(
        b,
        Home::In(storey),
        ["First floor slab", "FLOOR"],
        &FLOOR_SLAB,
        &outline,
        Some([[x, y], [x + stair::RUN, y + 1.]]),
    );
    b.railing(Home::In(storey), "Landing railing", ([x, y - 0.04, 0.], 0.), stair::RUN, 0.);

    let timber = b.wall_type(&TIMBER_WALL, "REI 60", Some(0.14));
    let (tall, high) = ([0.3, 2.6], [1., 2.6]);
    let south = [Hole::new("Main bedroom window", Window { panes: 5 }, [0.6, 7.4], tall)];
    let east = [
        Hole::new("Terrace window", Window { panes: 2 }, [4.4, 6.8], tall),
        Hole::new("Terrace door", Door(GLAZED), [7.4, 8.4], [0.05, 2.6]),
    ];
    let north = [Hole::new("Stair window", Window { panes: 3 }, [2., 6.], high)];
    let west = [
        Hole::new("Bedroom window", Window { panes: 2 }, [3.4, 5.4], high),
        Hole::new("Dressing window", Window { panes: 1 }, [7.8, 8.8], high),
    ];
    b.enclose(storey, &timber, UPPER_PLAN, CLEAR_HEIGHT, [&south, &east, &north, &west]);
    for (name, ends, holes) in [
        ("Main bedroom partition", [[0.4, 2.], [7.6, 2.]], vec![room_door("Main bedroom door", 6.)]),
        (
            "Landing partition",
            [[0.4, 4.88], [6.12, 4.88]],
            vec![room_door("Bedroom door", 2.4), room_door("Bathroom door", 4.2)],
        ),
        ("Bathroom partition, west", [[4.12, 2.12], [4.12, 4.88]], vec![]),
        ("Bathroom partition, east", [[6.12, 2.12], [6.12, 4.88]], vec![]),
    ] {
        b.wall(storey, partition, name, ends, CLEAR_HEIGHT, &holes);
    }
    let plan = [
        room("1.1", "Landing", vec![[0.4, 5.], [6.12, 5.], [6.12, 2.12], [7.6, 2.12], [7.6, 7.6], [0.4, 7.6]]),
        room("1.2", "Main bedroom", rectangle([0.4, -1.6], [7.6, 2.])),
        room("1.3", "Bedroom", rectangle([0.4, 2.12], [4., 4.88])),
        room("1.4", "Bathroom", rectangle([4.12, 2.12], [6., 4.88])),
    ];
    rooms(b, storey, "Night rooms", &plan);

    let fins: Vec<_> = (0..13)
        .map(|fin| 0.6 + 0.222 * f64::from(fin))
        .map(|x| b.file.block([x, -2.18, 0.3], [x + 0.06, -2.03, 2.6]))
        .collect();
    b.simple(Home::In(storey), ["IfcShadingDevice", "Larch screen", "$,.JALOUSIE."], LARCH, &fins);
}

fn terrace(b: &mut Builder, storey: Product) {
    let home = Home::In(storey);
    let boards = b.file.block([8., 0.25, 0.], [13.75, 7.75, 0.04]);
    b.simple(home, ["IfcCovering", "Terrace decking", "$,.FLOORING."], OAK, &[boards]);
    b.railing(home, "Terrace railing, south", ([8., 0.12, 0.], 0.), 5.85, 0.);
    b.railing(home, "Terrace railing, east", ([13.88, 0.1, 0.], 90.), 7.8, 0.);
    b.railing(home, "Terrace railing, north", ([8., 7.88, 0.], 0.), 5.85, 0.);

    let pergola = b.element(home, ["IfcElementAssembly", "Pergola", "$,.SITE.,.RIGID_FRAME."], HERE, &[]);
    let home = Home::PartOf(pergola);
    for y in [3.6, 7.4] {
        let post = b.file.block([11.4, y, 0.04], [11.52, y + 0.12, 2.6]);
        b.simple(home, ["IfcColumn", "Pergola post", "$,.COLUMN."], LARCH, &[post]);
    }
    let beam = b.file.block([11.4, 3.4, 2.6], [11.52, 7.72, 2.76]);
    b.simple(home, ["IfcBeam", "Pergola beam", "$,.BEAM."], LARCH, &[beam]);
    let rafter = b.shared_shape(["IfcMemberType", "Rafter 60 x 140", ".RAFTER."], &[("", LARCH)], |b| {
        let solid = b.file.block([0.; 3], [3.8, 0.06, 0.14]);
        b.paint(solid, LARCH);
        (b.swept(&[solid]), None)
    });
    for index in 0..10 {
        b.occurrence(
            home,
            ["IfcMember", "Pergola rafter", "$,$"],
            ([8., 3.55 + 0.44 * f64::from(index), 2.76], 0.),
            rafter,
        );
    }
}

fn green_roof(b: &mut Builder, storey: Product) {
    let roof = b.element(Home::In(storey), ["IfcRoof", "Green roof", "$,.FLAT_ROOF."], HERE, &[]);
    let common = [("IsExternal", Flag(true)), ("ThermalTransmittance", Measure("THERMALTRANSMITTANCE", 0.12))];
    b.describe(roof.id, "Pset_RoofCommon", &common);
    let [min, max] = UPPER_PLAN;
    let inset = |by: f64| rectangle([min[0] + by, min[1] + by], [max[0] - by, max[1] - by]);
    let home = Home::PartOf(roof);
    slab(b, home, ["Roof slab", "ROOF"], &ROOF_SLAB, &inset(0.), None);
    let mut cover = |name, material, outline: Vec<Point2>, holes: &[Vec<Point2>], heights| {
        let solid = b.file.prism(&outline, holes, heights);
        b.simple(home, ["IfcCovering", name, "$,.ROOFING."], material, &[solid]);
    };
    cover("Upstand", RENDER, inset(0.), &[inset(0.2)], [0., 0.16]);
    cover("Coping", ALUMINIUM, inset(-0.03), &[inset(0.22)], [0.16, 0.2]);
    cover("Gravel margin", STONE, inset(0.2), &[inset(0.6)], [0., 0.06]);
    cover("Sedum blanket", SEDUM, inset(0.6), &[], [0., 0.08]);

    let system = b.file.rooted("IfcDistributionSystem", "'Solar power',$,$,$,.POWERGENERATION.");
    let panel = b.shared_shape(["IfcSolarDeviceType", "Solar panel 420 W", ".SOLARPANEL."], &[("", SILICON)], |b| {
        let sheet = b.file.elevation(&[[0., 0.05], [1.05, 0.33], [1.04, 0.365], [-0.01, 0.085]], &[], [0., 1.6]);
        let mut items = vec![b.paint(sheet, SILICON)];
        for y in [0.2, 1.36] {
            let stand = b.file.elevation(&[[0., 0.], [1.05, 0.], [1.05, 0.33], [0., 0.05]], &[], [y, y + 0.04]);
            items.push(b.paint(stand, ALUMINIUM));
        }
        (b.swept(&items), Some(b.property_set("Wythe_Electrical", &[("PeakPower", Measure("POWER", 420.))])))
    });
    for index in 0..6 {
        let at = [3.13 + 1.67 * f64::from(index % 3), 3.7 + 1.8 * f64::from(index / 3), 0.08];
        let device = b.occurrence(Home::In(storey), ["IfcSolarDevice", "Solar panel", "$,$"], (at, 90.), panel);
        b.associate("IfcRelAssignsToGroup", device.id, system);
    }
}
