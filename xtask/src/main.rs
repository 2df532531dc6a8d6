//! Development tasks: `cargo xtask --help`. Nothing that ships may depend on this crate.

mod express;
mod notices;
mod sample;
mod schema;
mod standard_sets;

use std::path::{Path, PathBuf};

use clap::Parser;

#[derive(Parser)]
enum Task {
    /// Gather the licence notices of the dependencies and the font, for a package
    Notices {
        /// The text file to write
        output: PathBuf,
    },
    /// Regenerate the table of standard property and quantity sets
    StandardSets {
        /// buildingSMART's templates, one JSON object a line
        templates: PathBuf,
    },
    /// Regenerate the sample building, assets/sample.ifc
    Sample,
    /// Regenerate the schema tables and the compiled rules from buildingSMART's EXPRESS files
    Schema {
        /// The folder that holds IFC2X3_TC1.exp, IFC4_ADD2_TC1.exp and IFC4X3_ADD2.exp
        spec: PathBuf,
    },
}

fn main() -> anyhow::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    match Task::parse() {
        Task::Notices { output } => notices::write(&root, &output),
        Task::StandardSets { templates } => {
            standard_sets::generate(&templates, &root.join("review/src/rules/standard_sets.tsv"))
        }
        Task::Sample => Ok(std::fs::write(root.join("assets/sample.ifc"), sample::generate())?),
        Task::Schema { spec } => schema::generate(&spec, &root),
    }
}
