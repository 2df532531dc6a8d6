use glam::DVec3;
use wythe_ifc::UnitSystem::{self, File, Imperial, Metric};
use wythe_ifc::{LayerUsage, MaterialKind, Measure, Model, SourceToken, format_number};

use crate::support::*;

fn shown(model: &Model, id: u64, name: &str, system: UnitSystem) -> String {
    let sets = model.entity(id).unwrap().property_sets();
    sets.iter().flat_map(|set| &set.properties).find(|property| property.name == name).unwrap().value.format(system)
}

#[test]
fn every_kind_of_property() {
    let model = open(FACTS);
    for (id, name, expected) in [
        (23, "Gap", "2 in"),
        (23, "Status", "NEW, TEMPORARY"),
        (23, "Courses", "65 mm, 215 mm"),
        (23, "Climate", "-10 °C to 30 °C, set to 20 °C"),
        (23, "Damping", "100 Hz: 40; 200 Hz: 45.5"),
        (23, "Maker", "Drawing office"),
        (23, "Tie", "Load: 0.002 kN/mm; Price: 1.5 EUR"),
        (23, "NetArea", "12.5 m²"),
        (23, "Layer", "Width: 200 mm"),
        (23, "ThermalTransmittance", "0.18 W/(m²·K)"),
        (26, "LiningDepth", "120 mm"),
        (70, "Price", "1.5 EUR"),
        (78, "Load", "0.002 kN/mm"),
    ] {
        assert_eq!(shown(&model, id, name, File), expected);
    }
    assert_eq!(messages(&model), "");
}

#[test]
fn metric_and_imperial() {
    let model = open(FACTS);
    for (name, system, expected) in [
        ("Gap", Metric, "0.0508 m"),
        ("Tie", Metric, "Load: 2 kN/m; Price: 1.5 EUR"),
        ("NetArea", Imperial, "134.549 ft²"),
        ("Climate", Imperial, "14 °F to 86 °F, set to 68 °F"),
        ("ThermalTransmittance", Imperial, "0.0317 Btu/(h·ft²·°F)"),
    ] {
        assert_eq!(shown(&model, 23, name, system), expected);
    }
    assert_eq!(Measure::LENGTH.format(1.5, &model, File), "1500 mm");
    assert_eq!([100., -0., 0.000123456, 1234.56789].map(format_number), ["100", "0", "0.0001235", "1234.568"]);
}

#[test]
fn an_occurrence_overrides_its_type_property_by_property() {
    let model = open(FACTS);
    let sets = model.entity(23).unwrap().property_sets();
    let common = &sets.iter().find(|set| set.name == "Pset_WallCommon").unwrap().properties;
    let rows = common
        .iter()
        .map(|it| (it.value.format(File), it.from_type, it.overridden.as_ref().map(|old| old.format(File))));
    let expected = [("EI 90".into(), false, Some("EI 30".into())), ("Yes".into(), true, None)];
    assert_eq!(rows.take(2).collect::<Vec<_>>(), expected);
    assert_eq!(shown(&model, 24, "FireRating", File), "EI 30");
}

#[test]
fn two_sets_may_share_a_name() {
    let model = open(edited(FACTS, "'Kinds'", "'Pset_WallCommon'"));
    let sizes: Vec<_> = model.entity(23).unwrap().property_sets().iter().map(|set| set.properties.len()).collect();
    assert_eq!(sizes, [9, 1, 3]);
}

#[test]
fn predefined_types_resolve() {
    let model = open(FACTS);
    assert_eq!(
        [23, 27, 26].map(|id| model.entity(id).unwrap().predefined_type()),
        [Some("Rainscreen".into()), Some("Prop".into()), None]
    );
}

#[test]
fn every_kind_of_material() {
    let model = open(FACTS);
    let [own, inherited, profile, constituents, list] =
        [23, 24, 27, 26, 25].map(|id| model.entity(id).unwrap().materials().unwrap());
    assert_eq!(own.usage, Some(LayerUsage { axis: 1, sense: -1., offset: 0.075 }));
    let layers: Vec<_> = own.items.iter().map(|layer| (layer.thickness, layer.ventilated)).collect();
    assert_eq!(layers, [(Some(0.1), false), (Some(0.05), true)]);
    assert_eq!(
        (inherited.from_type, inherited.kind, inherited.name.unwrap()),
        (true, MaterialKind::Layers, "Cavity wall".into())
    );
    assert_eq!(profile.items[0].profile.unwrap().title(), "Bar 40");
    assert_eq!((constituents.items[0].name.as_deref(), constituents.items[0].fraction), (Some("Frame"), Some(0.25)));
    assert_eq!(list.names(), ["Brick", "Steel"]);
}

#[test]
fn header_history_and_source() {
    let model = open(FACTS);
    let wall = model.entity(23).unwrap();
    assert!(model.header().contains(&("Application", "Wythe tests".into())));
    assert!(model.unit_list().contains(&("LinearForce", "kN/mm".into())));
    let history: Vec<_> = wall.history().into_iter().map(|fact| fact.1).collect();
    assert_eq!(history, ["Drawing office", "Text editor", "1970-01-02 00:00 UTC", "ADDED"]);
    let owner = &wall.source_fields()[1];
    assert_eq!(
        (owner.name, &owner.tokens[..]),
        ("OwnerHistory", &[SourceToken::Reference(model.entity(19).unwrap())][..])
    );
}

#[test]
fn the_map_conversion_turns_and_shifts() {
    // Many files leave the scale at 1 although the units differ.
    for file in [FACTS.to_owned(), edited(FACTS, "1.,0.001);", "1.,1.);")] {
        let on_map = open(file).georeference().unwrap().map_from_world.transform_point3(DVec3::new(10., 0., 1.));
        assert!(on_map.abs_diff_eq(DVec3::new(500_000., 5_700_010., 101.), 1e-6), "{on_map}");
    }
}

#[test]
fn models_are_aligned_with_the_first_that_lies_on_a_map() {
    let north = edited(FACTS, "5700000.", "5700005.");
    let mut frame = wythe_ifc::CommonFrame::default();
    let placed = [WALL, FACTS, &north, &edited(&north, "EPSG:", "ESRI:")].map(|file| {
        let (common_from_model, warning) = frame.place(open(file).georeference().as_ref());
        (common_from_model.translation.round(), warning.is_some())
    });
    assert_eq!(placed, [(DVec3::ZERO, false), (DVec3::ZERO, false), (DVec3::X * 5., false), (DVec3::ZERO, true)]);
}

#[test]
fn a_property_set_stands_for_the_map_conversion_in_older_files() {
    let records = "#30=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(155000000.),$);#31=IFCPROPERTYSINGLEVALUE('Northings',$,IFCLENGTHMEASURE(463000000.),$);\
        #32=IFCPROPERTYSET('a',$,'ePSet_MapConversion',$,(#30,#31));#33=IFCRELDEFINESBYPROPERTIES('b',$,$,$,(#1),#32);";
    assert_eq!(
        open(with(WALL, records)).georeference().unwrap().map_from_world.translation,
        DVec3::new(155_000., 463_000., 0.)
    );
}

#[test]
fn imperial_lengths_are_feet_and_inches() {
    let model = open(WALL);
    let shown = [0.0127, 0.3048, -1.0287, 0.30479, 0.].map(|it| Measure::LENGTH.format(it, &model, Imperial));
    assert_eq!(shown, ["1/2\"", "1' 0\"", "-3' 4 1/2\"", "1' 0\"", "0 ft"]);
}
