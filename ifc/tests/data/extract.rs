//! A piece of a model as a file of its own, and columns that are joined to a model.

use glam::{DAffine3, DVec3};
use wythe_ifc::query::{Query, Vocabulary};
use wythe_ifc::shapes::world_from_node;
use wythe_ifc::{Class, Extract, JoinedSheet, JoinedValue, Model, NodeId};

use crate::support::*;

/// A wall at x = 1000 mm that is turned to run north, with an opening 500 mm along it, and a door 20 mm into that.
const DOOR_IN_A_WALL: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC2X3'));ENDSEC;DATA;
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,$,#3);#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#3=IFCUNITASSIGNMENT((#2));#4=IFCCARTESIANPOINT((0.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);#6=IFCLOCALPLACEMENT($,#5);
#7=IFCBUILDINGSTOREY('0000000000000000000007',$,'Ground',$,$,#6,$,$,.ELEMENT.,0.);
#8=IFCRELAGGREGATES('0000000000000000000008',$,$,$,#1,(#7));
#10=IFCCARTESIANPOINT((1000.,0.,0.));#11=IFCDIRECTION((0.,1.,0.));#12=IFCAXIS2PLACEMENT3D(#10,$,#11);
#13=IFCLOCALPLACEMENT(#6,#12);#14=IFCWALL('0000000000000000000014',$,'Wall',$,$,#13,$,$);
#20=IFCCARTESIANPOINT((500.,0.,0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCLOCALPLACEMENT(#13,#21);
#23=IFCOPENINGELEMENT('0000000000000000000023',$,'Hole',$,$,#22,$,$);
#24=IFCRELVOIDSELEMENT('0000000000000000000024',$,$,$,#14,#23);
#30=IFCCARTESIANPOINT((20.,0.,0.));#31=IFCAXIS2PLACEMENT3D(#30,$,$);#32=IFCLOCALPLACEMENT(#22,#31);
#33=IFCDOOR('0000000000000000000033',$,'Tür \\X2\\6238\\X0\\ ''1''',$,$,#32,$,$,$,$);
#34=IFCRELFILLSELEMENT('0000000000000000000034',$,$,$,#23,#33);
#40=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000040',$,$,$,(#14,#33),#7);
#41=IFCMATERIAL('Oak');#42=IFCRELASSOCIATESMATERIAL('0000000000000000000042',$,$,$,(#33),#41);
ENDSEC;END-ISO-10303-21;";

fn find(model: &Model, query: &str) -> Vec<NodeId> {
    query.parse::<Query>().unwrap().find(model)
}

fn piece(model: &Model, query: &str, moved: DAffine3) -> Model {
    let extract = model.extract(&find(model, query), &moved, "piece.ifc");
    assert!(extract.bytes.is_ascii() && Extract::is_start_of_one(&extract.bytes));
    open(extract.bytes)
}

fn door_position(model: &Model) -> DVec3 {
    world_from_node(model, find(model, "IfcDoor")[0]).unwrap().translation
}

#[test]
fn a_wall_keeps_its_shape_data_and_storey() {
    let wall = piece(&open(WALL), "IfcWall", DAffine3::IDENTITY);
    assert_eq!((wall_of(&wall).as_str(), messages(&wall).as_str()), (THE_WALL, ""));
}

#[test]
fn a_door_without_its_wall_stands_where_it_stood() {
    let door = piece(&open(DOOR_IN_A_WALL), "IfcDoor", DAffine3::IDENTITY);
    assert!(door_position(&door).abs_diff_eq(DVec3::new(1.0, 0.52, 0.0), 1e-12));
    assert_eq!(door.instances(Class::IfcDoor)[0].title(), "Tür 戸 '1'");
    assert_eq!(find(&door, "material=Oak, storey=Ground").len(), 1);
    let counts =
        [Class::IfcWall, Class::IfcOpeningElement, Class::IfcLocalPlacement].map(|it| door.instances(it).len());
    assert_eq!((counts, messages(&door).as_str()), ([0, 0, 2], ""));
}

#[test]
fn a_wall_brings_its_opening_but_not_the_door() {
    let source = open(DOOR_IN_A_WALL);
    let classes = [Class::IfcOpeningElement, Class::IfcDoor, Class::IfcRelFillsElement, Class::IfcMaterial];
    let counts = |query| classes.map(|class| piece(&source, query, DAffine3::IDENTITY).instances(class).len());
    assert_eq!(counts("IfcWall"), [1, 0, 0, 0]);
    assert_eq!(counts("IfcWall, IfcDoor"), [1, 1, 1, 1]);
}

#[test]
fn a_moved_piece_is_written_where_it_was_moved_to() {
    let half_turn_and_up = DAffine3::from_translation(DVec3::Z * 3.0) * DAffine3::from_rotation_z(std::f64::consts::PI);
    for query in ["IfcDoor", "IfcWall, IfcDoor"] {
        let moved = piece(&open(DOOR_IN_A_WALL), query, half_turn_and_up);
        assert!(door_position(&moved).abs_diff_eq(DVec3::new(-1.0, -0.52, 3.0), 1e-12), "{query}");
    }
}

#[test]
fn a_joined_column_is_a_property_with_or_without_the_index() {
    let model = open(DOOR_IN_A_WALL);
    let door = find(&model, "IfcDoor");
    let mut sheet = JoinedSheet::new("Orders".into(), vec!["Cost".into(), "Status".into()]);
    sheet.insert(door[0], [JoinedValue::Number(120.5), JoinedValue::Text("Late".into())].into());
    model.set_joined(vec![sheet]);
    assert_eq!(find(&model, "Cost>100, Orders.Status=late"), door);
    assert!(Vocabulary::of(&[&model]).properties().any(|names| names == ("Orders", "Cost")));
    assert_eq!(find(&model, "Cost>100, Orders.Status=late"), door);
    model.set_joined(Vec::new());
    assert!(find(&model, "Cost>100").is_empty());
}
