//! Generates the sample building: a two-storey IFC4X3 house, designed in metres and written in millimetres.

mod builder;
mod data;
mod fillings;
mod furniture;
mod garden;
mod house;
mod materials;
mod solids;
mod stair;
mod walls;
mod writer;

/// The whole file. The same code always gives the same bytes.
pub fn generate() -> String {
    let mut builder = builder::Builder::new();
    let storeys = house::build(&mut builder);
    furniture::build(&mut builder, &storeys);
    garden::build(&mut builder, storeys.site);
    builder.finish()
}

#[test]
fn the_committed_sample_is_current() {
    assert!(generate() == include_str!("../../../assets/sample.ifc"), "run `cargo xtask sample`");
}
