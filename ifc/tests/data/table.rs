use wythe_ifc::query::Query;
use wythe_ifc::shapes::all_shapes;
use wythe_ifc::table::Table;
use wythe_ifc::{Bodies, Model, UnitSystem, quantities};

use crate::support::*;

const SAMPLE: &str = include_str!("../../../assets/sample.ifc");
/// A wall of 3.6 m³, a third of it brick and the rest concrete, and a column of 3 m³.
const LAYERED: &str = include_str!("../../../tests/fixtures/layered-wall.ifc");

fn table(model: &Model, query: &str, columns: &[&str]) -> Table {
    let (shapes, _) = all_shapes(model);
    let bodies = Bodies::new(model, &shapes);
    let query = Query::parse(query).unwrap();
    let members: Vec<_> = query.find(model).into_iter().map(|node| (0, node)).collect();
    let columns: Vec<_> = columns.iter().map(|column| column.parse().unwrap()).collect();
    Table::build(&[bodies], &members, Some(&query), &columns, UnitSystem::Metric)
}

#[test]
fn sorting_grouping_and_sums() {
    let mut table =
        table(&open(FACTS), "IfcWall, IfcColumn, #25", &["Name", "storey", "NetArea", "ThermalTransmittance"]);
    assert_eq!(table.headings[2].title, "NetArea (m²)");
    table.sort(0, true);
    assert_eq!(
        table.rows.iter().map(|row| row.cells[0].to_string()).collect::<Vec<_>>(),
        ["South wall", "Post", "North wall", "Leaf"]
    );
    // The leaf states an area too, but its wall stands for it. U-values do not add up.
    let groups: Vec<_> =
        table.groups(1).into_iter().map(|group| (group.label, group.count, group.sums[2], group.sums[3])).collect();
    assert_eq!(groups, [("Yard".into(), 2, Some(12.5), None), ("Level 10".into(), 1, Some(12.5), None)]);
    assert_eq!(table.total().sums[2], Some(25.));
}

#[test]
fn a_whole_and_its_parts_are_measured_once() {
    let model = open(SAMPLE);
    let volume = |query| table(&model, query, &["measured.volume"]).total().sums[0].unwrap();
    assert!((volume("IfcWall, IfcBuildingElementPart") - volume("IfcWall")).abs() < 1e-6);
    assert!((volume("material=\"Facing brick\"") - volume("Name=\"Brick leaf\"")).abs() < 1e-6);
}

#[test]
fn rooms_and_openings_are_not_added_to_solids() {
    let model = open(SAMPLE);
    let volume = |query| table(&model, query, &["measured.volume"]).total().sums[0].unwrap();
    assert_eq!(volume("IfcSlab, IfcSpace, IfcOpeningElement"), volume("IfcSlab"));
    assert!(volume("IfcSpace") > 100.);
}

#[test]
fn storeys_are_grouped_from_the_bottom_up_and_parts_are_counted_apart_from_their_wholes() {
    let model = open(SAMPLE);
    let table = table(&model, "IfcWall, IfcBuildingElementPart", &["storey", "class"]);
    assert_eq!(table.groups(0).iter().map(|it| &it.label).take(2).collect::<Vec<_>>(), ["Ground floor", "First floor"]);
    let classes = table.groups(1);
    assert!(classes.iter().all(|group| group.count == group.rows.len()));
    assert_eq!(table.total().count, classes[1].count);
}

#[test]
fn a_body_counts_beside_the_bars_in_it() {
    let bar = "#80=IFCRELAGGREGATES('r',$,$,$,#20,(#50));\nENDSEC;\nEND";
    let model = open(LAYERED.replace("IFCCOLUMN", "IFCREINFORCINGBAR").replace("ENDSEC;\nEND", bar));
    let volume = |query| table(&model, query, &["measured.volume"]).total().sums[0].unwrap();
    assert!((volume("IfcWall") - 3.6).abs() < 1e-6 && (volume("IfcElement") - 6.6).abs() < 1e-6);
}

#[test]
fn a_layer_is_its_share_of_the_volume() {
    let model = open(LAYERED);
    for (query, volume) in [("material=concrete", 2.4), ("material=brick + material=concrete", 3.6), ("IfcWall", 3.6)] {
        let sum = table(&model, query, &["measured.material_volume"]).total().sums[0].unwrap();
        assert!((sum - volume).abs() < 1e-6, "{query}: {sum}");
    }
}

#[test]
fn measured_quantities_stand_beside_the_stated_ones() {
    let compare = |file: &str| {
        let model = open(file);
        let (node, (shapes, _)) = (Query::parse("\"First floor slab\"").unwrap().find(&model)[0], all_shapes(&model));
        quantities::compare(&model, node, &Bodies::new(&model, &shapes).measure(node).unwrap(), &[node])
    };
    // 128 m² by 0.3 m, less a stair well of 4.25 m by 1 m.
    let all = compare(SAMPLE);
    let measured: Vec<_> = all.iter().map(|quantity| format!("{:.3}", quantity.measured)).collect();
    assert_eq!(measured, ["270.400", "265.050", "38.400", "37.125", "0.000", "1.000"]);
    assert!(all[3].stated == Some(37.125) && !all.iter().any(|quantity| quantity.is_mismatch()));
    assert!(compare(&edited(SAMPLE, "37.125", "30."))[3].is_mismatch());
}

/// The cubic metres of a material in the wall of 2.4 m³, given as plaster, concrete and plaster.
fn constituent_volume(wall: &str, fractions: [&str; 3], records: &str, material: &str) -> String {
    let [first, core, last] = fractions;
    let constituents = format!(
        "#30=IFCMATERIAL('Plaster',$,$);#31=IFCMATERIAL('Concrete',$,$);\
         #32=IFCMATERIALCONSTITUENT('Coat',$,#30,{first},$);#33=IFCMATERIALCONSTITUENT('Core',$,#31,{core},$);\
         #34=IFCMATERIALCONSTITUENT('Coat',$,#30,{last},$);#35=IFCMATERIALCONSTITUENTSET($,$,(#32,#33,#34));\
         #36=IFCRELASSOCIATESMATERIAL('a',$,$,$,(#10),#35);{records}"
    );
    let model = open(with(wall, &constituents));
    table(&model, &format!("material={material}"), &["measured.material_volume"]).rows[0].cells[0].to_string()
}

#[test]
fn constituents_share_by_their_fractions() {
    for (fractions, expected) in [
        (["0.1", "0.75", "0.15"], ["1.8", "0.6"]),
        (["$", "0.75", "$"], ["1.8", "0.6"]),
        (["0.1", "0.5", "0.15"], ["1.2", "0.6"]),
        (["10.", "75.", "15."], ["1.8", "0.6"]),
        (["0.1", "$", "$"], ["share not given"; 2]),
    ] {
        assert_eq!(["Concrete", "Plaster"].map(|material| constituent_volume(WALL, fractions, "", material)), expected);
    }
}

#[test]
fn constituents_share_by_their_widths() {
    let widths = "#40=IFCQUANTITYLENGTH('Width',$,$,20.,$);#41=IFCPHYSICALCOMPLEXQUANTITY('Coat',$,(#40),'Layer',$,$);\
        #42=IFCQUANTITYLENGTH('Width',$,$,150.,$);#43=IFCPHYSICALCOMPLEXQUANTITY('Core',$,(#42),'Layer',$,$);\
        #44=IFCQUANTITYLENGTH('Width',$,$,30.,$);#45=IFCPHYSICALCOMPLEXQUANTITY('Coat',$,(#44),'Layer',$,$);\
        #46=IFCELEMENTQUANTITY('b',$,'Sizes',$,$,(#41,#43,#45));#47=IFCRELDEFINESBYPROPERTIES('c',$,$,$,(#10),#46);";
    assert_eq!(["Concrete", "Plaster"].map(|it| constituent_volume(WALL, ["$"; 3], widths, it)), ["1.8", "0.6"]);
}

#[test]
fn constituents_share_by_their_own_solids() {
    // A coat of 2 m by 0.05 m by 3 m stands beside the core.
    let coat = "#40=IFCEXTRUDEDAREASOLID(#41,#42,#20,3000.);#41=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2000.,50.);\
        #42=IFCAXIS2PLACEMENT3D(#43,$,$);#43=IFCCARTESIANPOINT((1000.,-25.,0.));\
        #44=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#40));#45=IFCSHAPEASPECT((#44),'Coat',$,.T.,#14);\
        #46=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#16));#47=IFCSHAPEASPECT((#46),'Core',$,.T.,#14);";
    let wall = edited(WALL, "(#16))", "(#40,#16))");
    assert_eq!(["Concrete", "Plaster"].map(|it| constituent_volume(&wall, ["$"; 3], coat, it)), ["2.4", "0.3"]);
}
