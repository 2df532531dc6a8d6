//! `wythe stations`, and `wythe draw --station`

use serde_json::json;

use super::Desk;
use super::drawings::check_extent;

fn desk_with_railway() -> Desk {
    let desk = Desk::new();
    desk.put("railway.ifc", include_str!("../fixtures/railway.ifc"));
    desk
}

#[test]
fn points_by_distance_or_by_station() {
    let listed = desk_with_railway().json("stations railway.ifc --at 50,2+025,900 --json", 0);
    let line = &listed["alignments"][0];
    assert_eq!((&line["id"], &line["name"], &line["length"]), (&json!(11), &json!("Main line"), &json!(200.0)));
    let [straight, arc] = &line["points"].as_array().unwrap()[..] else { panic!("900 m is past the end") };
    let wanted =
        json!({"distance": 50.0, "station": 1050.0, "label": "1+050.00", "position": [50.0, 0.0, 10.5], "cant": 0.0});
    assert_eq!(*straight, wanted);
    // 75 m round the arc is 0.375 radians.
    let (sin, cos) = 0.375f64.sin_cos();
    let got = [&arc["distance"], &arc["position"][0], &arc["position"][1], &arc["position"][2], &arc["cant"]];
    for (got, wanted) in got.into_iter().zip([175.0, 100.0 + 200.0 * sin, 200.0 - 200.0 * cos, 11.75, 0.075]) {
        assert!((got.as_f64().unwrap() - wanted).abs() < 1e-4, "{got}, not {wanted}");
    }
}

#[test]
fn a_table_and_csv_end_at_the_end() {
    let desk = desk_with_railway();
    let csv = desk.run("stations railway.ifc --every 80 --csv").out;
    let labels = Vec::from_iter(csv.lines().map(|row| row.split(',').nth(4).unwrap()));
    assert_eq!(labels, ["label", "1+000.00", "1+080.00", "2+010.00", "2+050.00"]);
    let table = desk.run("stations railway.ifc --at 50").out;
    let row = Vec::from_iter(table.lines().nth(2).unwrap().split_whitespace());
    assert_eq!(row, ["50.000", "1+050.00", "50.000", "0.000", "10.500", "0.000"]);
    assert_eq!(desk.json("stations house.ifc --json", 0), json!({"alignments": []}));
}

#[test]
fn a_cross_section_is_in_offsets_and_heights() {
    let desk = desk_with_railway();
    assert_eq!(desk.run("draw railway.ifc --station 1+050 -o out.dxf").status, 0);
    // The bed is square to a gradient of 1%, so an upright cut finds it 1.00005 times as deep.
    check_extent(&desk, "CUT-SLAB", [-3.0, 8.999925, 2.0, 9.999975]);
}

#[test]
fn a_cross_section_that_cuts_nothing_still_gives_the_lines_height() {
    let desk = desk_with_railway();
    let ran = desk.run("draw railway.ifc --station 50 --hide IfcSlab -o out.svg");
    assert!(ran.status == 0 && ran.err.contains("shows only the alignment"), "{}", ran.err);
    assert!(String::from_utf8(desk.get("out.svg")).unwrap().contains("10.5 m"));
}

#[test]
fn a_station_that_cannot_be_had_names_the_cause() {
    let desk = desk_with_railway();
    for (line, cause) in [
        ("draw railway.ifc --station 1+500 -o out.dxf", "200.00 m long, from 1+000.00 to 2+050.00"),
        ("draw railway.ifc --station 5 --alignment IfcSlab -o out.dxf", "no alignment matches"),
        ("draw house.ifc --station 5 -o out.dxf", "there is no alignment"),
        ("stations railway.ifc --at north", "give a distance in metres"),
        ("stations railway.ifc --every 0", "give a step in metres"),
        ("stations railway.ifc --every 0.00001", "over a million points"),
    ] {
        let ran = desk.run(line);
        assert!(ran.status == 2 && ran.err.contains(cause), "{line}: {}", ran.err);
    }
}

#[test]
fn the_examples_run() {
    let desk = desk_with_railway();
    let help = desk.run("stations --help").out;
    for text in [include_str!("../../docs/infrastructure.md"), &help] {
        let commands = Vec::from_iter(text.lines().filter_map(|line| line.trim_start().strip_prefix("wythe ")));
        assert!(commands.len() > 2);
        for command in commands {
            let ran = desk.run(command.split(" > ").next().unwrap());
            assert_eq!((ran.status, ran.err.as_str()), (0, ""), "{command}");
        }
    }
}
