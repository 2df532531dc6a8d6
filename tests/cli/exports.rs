use std::io::{Cursor, Read};

use serde_json::Value;

use super::{Desk, SAMPLE};

#[test]
fn sums_by_storey() {
    let ran =
        Desk::new().run("elements house.ifc --filter IfcSpace --columns NetFloorArea --group-by storey --format csv");
    assert_eq!(ran.out, "Storey,Count,NetFloorArea (m²)\nGround floor,5,93.432\nFirst floor,4,64.0272\n");
}

#[test]
fn a_formula_stays_text() {
    let desk = Desk::new();
    desk.put("bad.ifc", &SAMPLE.replace("Front door", "=1+1"));
    let line = "elements bad.ifc --filter 1+1 --columns Name,Width";
    assert_eq!(desk.run(&format!("{line} --format csv")).out, "Name,Width (mm)\n'=1+1,1200\n");

    desk.run(&format!("{line} -o doors.xlsx"));
    let mut workbook = zip::ZipArchive::new(Cursor::new(desk.get("doors.xlsx"))).unwrap();
    let [strings, sheet] = ["xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"].map(|name| {
        let mut text = String::new();
        workbook.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    });
    assert!(strings.contains("<t>=1+1</t>") && strings.contains("Width (mm)"));
    assert!(sheet.contains("<v>1200</v>") && !sheet.contains("<f>"));
}

#[test]
fn gltf_has_names_ids_colours_and_instances() {
    let desk = Desk::new();
    assert_eq!(desk.run("export house.ifc --filter 'Pergola rafter' -o a.glb").status, 0);
    let glb = desk.get("a.glb");
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&glb[..4], word(8)), (b"glTF".as_slice(), glb.len()));
    let document: Value = serde_json::from_slice(&glb[20..20 + word(12)]).unwrap();
    let [nodes, meshes] = ["nodes", "meshes"].map(|list| document[list].as_array().unwrap());
    assert_eq!((nodes.len(), meshes.len(), &nodes[0]["name"]), (11, 1, &"Pergola rafter".into()));
    assert!(SAMPLE.contains(nodes[0]["extras"]["GlobalId"].as_str().unwrap()));
    // Larch has a red of 200 in sRGB.
    let red = document["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"][0].as_f64().unwrap();
    assert!((red - 0.578).abs() < 1e-3);
}
