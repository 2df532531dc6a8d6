use proptest::test_runner::{Config, RngSeed};
use wythe_ifc::shapes::all_shapes;
use wythe_ifc::{Bodies, Class, Model, UnitSystem};

pub const FACTS: &str = include_str!("../fixtures/facts.ifc");
pub const WALL: &str = include_str!("../fixtures/wall.ifc");
pub const WALL_XML: [&str; 2] =
    [include_str!("../fixtures/wall-flat.ifcxml"), include_str!("../fixtures/wall-nested.ifcxml")];
/// What [`wall_of`] gives for every form of the wall.
pub const THE_WALL: &str =
    "Außenwand & Süd's in Ground; IsExternal Yes, Width 200 mm; 2.400 m³ at [3.000, 0.100, 1.500]";

pub fn open(bytes: impl Into<Vec<u8>>) -> Model {
    Model::from_bytes("test.ifc", bytes.into()).unwrap()
}

pub fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    Model::from_bytes("test.ifc", bytes.into()).err().expect("it should be refused").to_string()
}

/// A file with more records at its end.
pub fn with(file: &str, records: &str) -> String {
    file.replace("ENDSEC;\nEND-ISO", &format!("{records}\nENDSEC;\nEND-ISO"))
}

/// Fails if there is nothing to replace, so that no variant is the same as the original by mistake.
pub fn edited(file: &str, from: &str, to: &str) -> String {
    assert!(file.contains(from), "{from}");
    file.replace(from, to)
}

pub fn messages(model: &Model) -> String {
    model.diagnostics().iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

pub fn wall_of(model: &Model) -> String {
    let wall = model.instances(Class::IfcWall)[0];
    let (node, (shapes, _)) = (wall.node().unwrap(), all_shapes(model));
    let measures = Bodies::new(model, &shapes).measure(node).unwrap();
    let properties = wall.property_sets().remove(0).properties.into_iter();
    let properties: Vec<_> =
        properties.map(|it| format!("{} {}", it.name, it.value.format(UnitSystem::File))).collect();
    let storey = model.node(model.tree().container(node).unwrap()).title();
    format!(
        "{} in {storey}; {}; {:.3} m³ at {:.3}",
        wall.title(),
        properties.join(", "),
        measures.volume.unwrap(),
        measures.centroid
    )
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
