//! What a subcommand prints is what the window shows. The jobs that write files are compared in `app/tests`.

use std::process::Command;

use super::support::Driver;

#[test]
fn the_same_changes() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old.ifc", "new.ifc"].map(|name| folder.path().join(name));
    let sample = include_str!("../../assets/sample.ifc");
    std::fs::write(&old, sample).unwrap();
    std::fs::write(&new, sample.replace("'E 15'", "'EI 30'").replace("(11200.,900.,40.)", "(11200.,990.,40.)"))
        .unwrap();
    let output =
        Command::new(env!("CARGO_BIN_EXE_wythe")).args(["diff", "--json"]).args([&old, &new]).output().unwrap();
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let changed = printed["changed"].as_array().unwrap();
    assert_eq!(changed.len(), 2);

    let mut driver = Driver::with_file(&old);
    driver.session().open(vec![new], true);
    driver.settle();
    driver.session().dock_panel = Some("Changes");
    driver.click("Compare");
    driver.sees("2 changes");
    for change in changed {
        driver.click(change["name"].as_str().unwrap());
        let [name, old, new] = ["name", "old", "new"].map(|key| change["differences"][0][key].as_str().unwrap_or("–"));
        driver.sees(&format!("{name}, {old}, {new}"));
    }
}
