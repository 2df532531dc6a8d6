//! One point of one site, in files that give its place in different ways.

use glam::DVec3;
use wythe_ifc::{CommonFrame, Placement, Severity};

use crate::support::*;

/// In metres, on the map.
const ORIGIN: DVec3 = DVec3::new(512_340., 5_403_175., 241.);
const MAP: &str = "#20=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#21);#21=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
const CONVERSION: &str = "#22=IFCMAPCONVERSION(#4,#20,512340.,5403175.,241.,1.,0.,0.001);";

/// A model in millimetres with one element. Its own lengths are in metres.
#[derive(Clone, Default)]
struct File {
    world_origin: DVec3,
    site: DVec3,
    /// Where the element's one point lies in the site.
    point: DVec3,
    records: String,
}

impl File {
    fn with(records: &str) -> Self {
        Self { records: records.into(), ..Self::default() }
    }

    /// Its origin is 10 m west of the others', and its x axis points north.
    fn turned() -> Self {
        let conversion = "#22=IFCMAPCONVERSION(#4,#20,512330.,5403175.,241.,0.,1.,0.001);";
        Self { point: DVec3::NEG_Y * 10., ..Self::with(&format!("{MAP}{conversion}")) }
    }

    fn text(&self) -> String {
        let [world_origin, site, point] = [self.world_origin, self.site, self.point]
            .map(|at| format!("({:?},{:?},{:?})", at.x * 1e3, at.y * 1e3, at.z * 1e3));
        format!(
            "ISO-10303-21;FILE_SCHEMA(('IFC4X3_ADD2'));#1=IFCPROJECT('p',$,$,$,$,$,$,(#4),#2);#2=IFCUNITASSIGNMENT((#3));\
             #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#5,$);\
             #5=IFCAXIS2PLACEMENT3D(#6,$,$);#6=IFCCARTESIANPOINT({world_origin});#7=IFCSITE('s',$,$,$,$,#8);\
             #8=IFCLOCALPLACEMENT($,#9);#9=IFCAXIS2PLACEMENT3D(#10,$,$);#10=IFCCARTESIANPOINT({site});\
             #11=IFCRELAGGREGATES('r',$,$,$,#1,(#7));#12=IFCCOLUMN('c',$,$,$,$,#8,#13);\
             #13=IFCPRODUCTDEFINITIONSHAPE($,$,(#14));#14=IFCSHAPEREPRESENTATION(#4,'Body','Point',(#15));\
             #15=IFCCARTESIANPOINT({point});{}END-ISO-10303-21;",
            self.records
        )
    }
}

/// How far apart their points end up, and how the second was placed. The first must stay where it is.
fn place(first: &File, second: &File) -> (f64, Placement) {
    let mut frame = CommonFrame::default();
    let anchor = frame.place_model(&open(first.text()), []);
    assert_eq!(anchor.common_from_model, glam::DAffine3::IDENTITY);
    let placement = frame.place_model(&open(second.text()), [&anchor]);
    (
        placement.common_from_model.transform_point3(second.site + second.point).distance(first.site + first.point),
        placement,
    )
}

fn warnings(placement: &Placement) -> String {
    let warnings = placement.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning);
    warnings.map(|diagnostic| diagnostic.message.as_str()).collect()
}

/// It lines up with a soundly georeferenced model, whichever is opened first.
#[track_caller]
fn lines_up(file: &File, warning: &str) {
    let (apart, placement) = place(&File::turned(), file);
    assert!(apart < 1e-6, "{apart} {placement:?}");
    let said = warnings(&placement);
    assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{said}");
    let (apart, placement) = place(file, &File::turned());
    assert!(apart < 1e-6, "opened first: {apart} {placement:?}");
}

#[test]
fn a_sound_conversion_needs_no_word() {
    let sound = File::with(&format!("{MAP}{CONVERSION}"));
    lines_up(&sound, "");
    assert_eq!(place(&File::turned(), &sound).1.description, "On the map EPSG:25832");
}

#[test]
fn map_coordinates_with_no_conversion() {
    for file in [
        File { site: ORIGIN, ..File::default() },
        File { point: ORIGIN, ..File::default() },
        File { world_origin: ORIGIN, ..File::default() },
    ] {
        lines_up(&file, "taken to be the map's");
    }
}

#[test]
fn an_offset_that_is_stated_twice_is_applied_once() {
    let converted = File::with(&format!("{MAP}{CONVERSION}"));
    for file in [
        File { site: ORIGIN, ..converted.clone() },
        File { site: ORIGIN.with_z(0.), ..converted.clone() },
        File { point: ORIGIN, ..converted.clone() },
        File { world_origin: ORIGIN, ..converted.clone() },
    ] {
        lines_up(&file, "applied once");
    }
}

#[test]
fn a_missing_or_wrong_map_unit() {
    let no_unit = edited(MAP, "#21);", "$);");
    let (unscaled, in_millimetres) =
        (edited(CONVERSION, "0.001", "$"), "#22=IFCMAPCONVERSION(#4,#20,512340000.,5403175000.,241000.,$,$,$);");
    lines_up(&File::with(&format!("{no_unit}{CONVERSION}")), "");
    lines_up(&File::with(&format!("{no_unit}{in_millimetres}")), "");
    lines_up(&File::with(&format!("{no_unit}{unscaled}")), "taken to be metres");

    let (apart, placement) = place(&File::turned(), &File::with(&format!("{MAP}{in_millimetres}")));
    assert!(apart < 1e-6 && warnings(&placement).contains("unit cannot be right"));
}

#[test]
fn a_sites_own_grid_may_be_in_millimetres() {
    let records = "#20=IFCPROJECTEDCRS('Site grid');#22=IFCMAPCONVERSION(#4,#20,120000.,45000.,0.,$,$,$);";
    let georeference = open(File::with(records).text()).georeference().unwrap();
    assert_eq!(georeference.map_from_world.translation, DVec3::new(120., 45., 0.));
}

#[test]
fn property_sets_with_a_map_unit() {
    let sets = |unit: &str, factor: f64| {
        let [east, north, height] = (ORIGIN / factor).to_array();
        File::with(&format!(
            "#30=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE({east:?}),$);\
             #31=IFCPROPERTYSINGLEVALUE('Northings',$,IFCLENGTHMEASURE({north:?}),$);\
             #32=IFCPROPERTYSINGLEVALUE('OrthogonalHeight',$,IFCLABEL('{height:?}'),$);\
             #33=IFCPROPERTYSET('a',$,'EPset_MapConversion',$,(#30,#31,#32));#34=IFCRELDEFINESBYPROPERTIES('b',$,$,$,(#7),#33);\
             #35=IFCPROPERTYSINGLEVALUE('MapUnit',$,IFCIDENTIFIER('{unit}'),$);\
             #36=IFCPROPERTYSET('c',$,'ePSet_ProjectedCRS',$,(#35));#37=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#1),#36);"
        ))
    };
    for (unit, factor) in [("METRE", 1.), ("Meters", 1.), ("MILLI METRE", 1e-3), ("US survey foot", 1200. / 3937.)] {
        lines_up(&sets(unit, factor), "");
    }
}

#[test]
fn an_offset_in_the_world_coordinate_system() {
    let offset = DVec3::new(120., 45., 0.);
    let (in_site, in_context) =
        (File { site: offset, ..File::default() }, File { world_origin: offset, ..File::default() });
    assert_eq!([place(&in_site, &in_context).0, place(&in_context, &in_site).0], [0., 0.]);
    assert_eq!(warnings(&place(&in_context, &in_context).1), "");

    // Beside a conversion, it is the point that the conversion places.
    lines_up(
        &File { world_origin: offset, point: offset, ..File::with(&format!("{MAP}{CONVERSION}")) },
        "world coordinate",
    );
}

#[test]
fn a_map_by_another_name() {
    let named = |name: &str| File::with(&format!("{}{CONVERSION}", edited(MAP, "EPSG:25832", name)));
    let by_text = |text: &str| File::with(&format!("{}#23=IFCWELLKNOWNTEXT('{text}',#20);", named("WKT").records));
    let old_text = |code| {
        format!(
            "COMPD_CS[\"a\",PROJCS[\"b, c\",GEOGCS[\"d\",AUTHORITY[\"EPSG\",\"4258\"]],AUTHORITY[\"EPSG\",\"{code}\"]]]"
        )
    };
    for file in
        [named("urn:ogc:def:crs:EPSG::25832"), by_text(&old_text(25832)), by_text("PROJCRS[\"b\",ID[\"EPSG\",25832]]")]
    {
        lines_up(&file, "");
    }
    lines_up(&named("ETRS89 / UTM zone 32N"), "taken to be one map");

    let zone = |meridian| by_text(&format!("PROJCS[\"unnamed\",PARAMETER[\"central_meridian\",{meridian}]]"));
    assert_eq!(warnings(&place(&zone("9"), &zone("9.0")).1), "");
    assert_ne!(warnings(&place(&zone("9"), &zone("15")).1), "");
    let (_, elsewhere) = place(&File::turned(), &by_text(&old_text(25833)));
    assert_eq!(
        warnings(&elsewhere),
        "it is not aligned with the other models: its map is EPSG:25833, and theirs EPSG:25832"
    );
}

#[test]
fn a_model_on_no_map_shares_the_first_ones_coordinates() {
    let local = File { point: File::turned().point, ..File::default() };
    for (apart, placement) in [place(&File::turned(), &local), place(&local, &File::turned())] {
        assert_eq!((apart, placement.diagnostics[0].severity), (0., Severity::Info));
    }
}

#[test]
fn a_model_that_nothing_brings_near_is_said_to_be_far() {
    let (_, placement) = place(&File::turned(), &File { site: DVec3::X * 90_000., ..File::default() });
    assert_eq!(warnings(&placement), "it lies 90 km away from the other models; check its coordinates");
}
