//! Odd syntax and odd units give the same wall as the clean file.

use wythe_ifc::schema::Version;
use wythe_ifc::shapes::all_shapes;
use wythe_ifc::{Bodies, Class};

use crate::support::*;

#[track_caller]
fn check(file: &str, diagnostic: &str) {
    let model = open(file);
    assert_eq!(wall_of(&model), THE_WALL, "{file}");
    let messages = messages(&model);
    assert!(if diagnostic.is_empty() { messages.is_empty() } else { messages.contains(diagnostic) }, "{messages}");
}

#[test]
fn layout() {
    check(WALL, "");
    check(&edited(WALL, "\n", ""), "");
    check(&edited(WALL, "\n", "\r\n"), "");
    check(&edited(WALL, "\n", "\r"), "");
    check(&edited(WALL, "(", "\n( "), "");
    check(&edited(WALL, "=", " = "), "");
    check(&edited(WALL, "#20=", "/*****\n/* A banner\n*****/\n#20="), "");
    check(&edited(WALL, "#20=", "/* #10=IFCSLAB('x'); #16=IFCWALL(); */ #20="), "");
    check(&edited(&edited(WALL, "IFCWALL", "ifcWall"), ".MILLI.", ".milli."), "");
}

#[test]
fn a_line_break_may_fall_anywhere() {
    let flat = edited(WALL, "#20=", "/* #10=IFCSLAB('x'); */#20=").replace('\n', "").into_bytes();
    let holds = |bytes: Vec<u8>| {
        let model = open(bytes.clone());
        assert_eq!((wall_of(&model), messages(&model)), (THE_WALL.into(), String::new()), "{}", bytes.escape_ascii());
    };
    for line_end in [&b"\n"[..], b"\r\n", b"\r"] {
        for width in [1, 2, 7, 72, 80] {
            holds(flat.chunks(width).collect::<Vec<_>>().join(line_end));
        }
    }
    for at in 1..flat.len() {
        holds([&flat[..at], b"\n", &flat[at..]].concat());
    }
}

#[test]
fn a_fault_in_a_wrapped_file_keeps_its_line() {
    let wrapped = edited(&edited(WALL, "IFCWALL", "IFCW\nALL"), "#20=", "#30=IFCSLAB((;\n#20=");
    check(&wrapped, "#30: line 25: a broken record");
}

#[test]
fn optional_sections_and_entries() {
    let entries = "SECTION_LANGUAGE($,'eng');SECTION_CONTEXT($,('a'));SCHEMA_POPULATION((('a.ifc',$,$)));!STAMP(';');";
    check(&edited(WALL, "ENDSEC;\nDATA", &format!("{entries}ENDSEC;\nDATA")), "");
    check(&edited(WALL, "DATA;", "ANCHOR;<wall>=#10{a:'b;'};ENDSEC;REFERENCE;#90=<b.ifc#x>;@1=<#y>;ENDSEC;DATA;"), "");
    check(&edited(WALL, "DATA;", "ANCHOR;<wall>=#10;DATA;"), "");
    check(&edited(WALL, "#20=", "ENDSEC;DATA('second',('IFC4'));#20="), "");
    for keyword in ["SIGNATURE;\n", "SIGNATURE\n", "SIGNATURE"] {
        check(&format!("{WALL}{keyword}kz+/Ye8\n9U8=\nENDSEC;\n{keyword}AA==ENDSEC;"), "");
    }
    check(&with(WALL, "#30=!NOTE('x',#10);"), "no IFC schema has the class '!NOTE'");
}

#[test]
fn header_and_end() {
    check(&edited(WALL, "'wall.ifc','',(''),('')", "$,$,$,$"), "");
    check(WALL.split_once("DATA;").unwrap().1, "the header names no IFC schema");
    check(&edited(WALL, "END-ISO-10303-21;", ""), "no END-ISO-10303-21");
}

#[test]
fn the_nearest_schema_is_taken() {
    for (names, version) in [
        ("IFC2X_FINAL IFC2X2_FINAL IFC2X3_TC1", Version::Ifc2x3),
        ("IFC4_ADD1", Version::Ifc4),
        ("IFC4X1 IFC4X2 IFC4X3_RC2 IFC4X3_ADD1 IFC4X3_TC1 IFC4X3_DEV", Version::Ifc4x3),
    ] {
        for name in names.split(' ') {
            check(&edited(WALL, "IFC4", name), &format!("{name} is read as {}", version.name()));
        }
    }
}

#[test]
fn numbers() {
    for depth in ["3.E3", "3E3", "+3000.", ".3e4", "3000", "30000.E-1"] {
        check(&edited(WALL, "3000.", depth), "");
    }
    for depth in ["-1.#IND", "nan."] {
        let model = open(edited(WALL, "3000.", depth));
        let (shapes, diagnostics) = all_shapes(&model);
        assert!(shapes.iter().all(|shape| shape.pieces.is_empty()) && diagnostics.len() == 1, "{diagnostics:?}");
        assert_eq!(model.entity(10).unwrap().property_sets()[0].properties.len(), 2);
    }
}

#[test]
fn instance_numbers() {
    check(&edited(WALL, "#13", "#9000000000000"), "");
    check(&with(WALL, "#13=IFCCARTESIANPOINT((1000.,0.,0.));"), "#13: line 17: a later record has the same number");
    check(&edited(WALL, "(#23,#24)", "(#23,#99,#24)"), "refers to #99, which is not in the file");
}

#[test]
fn odd_records() {
    check(&edited(WALL, "#14,$,.SOLIDWALL.", "#14"), "");
    check(&edited(WALL, ".SOLIDWALL.", ".SOLIDWALL.,1,'more'"), "");
    for class in ["IFCBUILDINGELEMENT", "IFCWALLOFTHEFUTURE"] {
        let model = open(edited(WALL, "IFCWALL", class));
        assert_eq!(model.instances(Class::IfcElement)[0].title(), "Außenwand & Süd's");
        assert_eq!(all_shapes(&model).0.len(), 1);
    }
}

#[test]
fn a_repeated_global_id_keeps_both() {
    let file = with(WALL, "#30=IFCSLAB('0000000000000000000010',$,'Twin',$,$,$,$,$,$);");
    check(&file, "its GlobalId is also that of IfcWall #10");
    assert_eq!(open(file).instances(Class::IfcElement).len(), 2);
}

#[test]
fn a_chain_of_units() {
    let chain = "#3=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'millimetre',#30);#30=IFCMEASUREWITHUNIT(IFCREAL(0.0393700787401575),#31);\
        #31=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#32);#32=IFCMEASUREWITHUNIT(IFCREAL(0.0254),#33);#33=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
    check(&edited(WALL, "#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);", chain), "");
}

#[test]
fn axes_need_not_be_of_unit_length_or_perpendicular() {
    check(
        &with(
            &edited(WALL, "(#13,$,$)", "(#13,#30,#31)"),
            "#30=IFCDIRECTION((0.,0.,5.));#31=IFCDIRECTION((2.,0.,3.));",
        ),
        "",
    );
}

#[test]
fn map_coordinates_keep_their_millimetres_and_are_not_applied_twice() {
    let far = edited(WALL, "(1000.,0.,0.)", "(500000001.,0.,0.)");
    let far = edited(
        &far,
        "(0.,0.),(4000.,0.),(4000.,200.),(0.,200.)",
        "(0.,5700000000.),(4000.,5700000000.),(4000.,5700000200.),(0.,5700000200.)",
    );
    let far =
        with(&far, "#30=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#31=IFCMAPCONVERSION($,#30,5.E8,5.7E9,0.,$,$,$);");
    assert!(wall_of(&open(far)).ends_with("2.400 m³ at [500002.001, 5700000.100, 1.500]"));
}

#[test]
fn a_placement_that_loops_is_reported() {
    let model = open(edited(WALL, "IFCLOCALPLACEMENT($", "IFCLOCALPLACEMENT(#11"));
    let (shapes, diagnostics) = all_shapes(&model);
    assert!(diagnostics.iter().any(|diagnostic| diagnostic.id == Some(10)), "{diagnostics:?}");
    let drawn = Bodies::new(&model, &shapes).measure(model.entity(10).unwrap().node().unwrap());
    assert!(drawn.is_none_or(|measures| measures.bounds.min.x > 0.5), "it is not drawn at the origin");
}
