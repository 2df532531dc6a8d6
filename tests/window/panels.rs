//! The panels, as a user works them.

use eframe::egui::{Key, Modifiers, OutputCommand};
use egui_kittest::kittest::{NodeT, Queryable};
use wythe::view::Legend;
use wythe::window::{Command, Session};

use super::support::{Driver, find, fixture};

const EAST_WALL: &str = "Name=\"Brick sandwich wall, east\"";

#[test]
fn the_start_page_opens_the_sample() {
    let mut driver = Driver::new(Session::new(None), None);
    driver.click("Open the sample house");
    driver.sees("Ground floor");
    driver.sees("Click an element");
}

#[test]
fn search_finds_a_door_and_the_inspector_its_fire_rating() {
    let mut driver = Driver::sample();
    driver.type_into("Search", "IfcDoor, Name=\"Utility door\"");
    driver.click("Select matches");
    assert_eq!(driver.selected(), ["Utility door"]);
    driver.type_into("Filter properties", "fire");
    driver.sees("FireRating: EI 60");
    assert!(!driver.shows("GlobalId: "));
}

#[test]
fn typing_in_a_field_runs_no_shortcut() {
    let mut driver = Driver::sample();
    driver.select(EAST_WALL);
    driver.click("Search");
    driver.press(Modifiers::NONE, Key::H);
    assert!(driver.session().view.hidden.is_empty());
}

#[test]
fn a_part_is_reached_from_its_whole_and_back() {
    let mut driver = Driver::sample();
    driver.select(EAST_WALL);
    driver.click("Parts");
    driver.click("2  Mineral wool");
    assert_eq!(driver.selected(), ["Insulation"]);
    driver.sees("Part of");
    driver.click("Previous selection");
    assert_eq!(driver.selected(), ["Brick sandwich wall, east"]);
    driver.click("Next selection");
    assert_eq!(driver.selected(), ["Insulation"]);
}

#[test]
fn isolating_a_storey_keeps_its_parts_and_can_be_undone() {
    let mut driver = Driver::sample();
    driver.click("Ground floor");
    driver.press(Modifiers::NONE, Key::I);
    driver.sees("hidden");
    let federation = driver.session().federation.clone();
    let (parts, upstairs) =
        (federation.with_parts(&find(&federation, EAST_WALL)), find(&federation, "Name=\"Terrace door\""));
    assert!(parts.len() > 4 && parts.elements().all(|part| !driver.session().view.hidden.has(part)));
    driver.press(Modifiers::NONE, Key::Escape);
    assert!(driver.selected().is_empty() && driver.session().view.hidden.has(upstairs[0]), "Esc never unhides");
    driver.press(Modifiers::COMMAND, Key::Z);
    assert!(driver.session().view.hidden.is_empty());
    driver.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(driver.session().view.hidden.has(upstairs[0]));
}

#[test]
fn the_tree_hides_rows_and_follows_the_arrow_keys() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.click("Hide Walls");
    driver.sees("1 hidden");
    driver.click("Show Walls");
    assert!(driver.session().view.hidden.is_empty());
    driver.click("Columns");
    driver.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(driver.selected(), ["Garden wall"]);
    driver.click("Expand Columns");
    driver.sees("柱 колонна");
}

#[test]
fn several_elements_show_their_sums() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall, IfcColumn");
    driver.sees("Volume: Σ 6.6 m³");
    driver.sees("Class: Varies");
}

#[test]
fn a_whole_and_its_parts_are_summed_once() {
    let mut driver = Driver::sample();
    let mut volume = |query: &str| {
        driver.select(query);
        driver.sees("Volume: Σ");
        let lines = driver.harness.query_all_by_label_contains("Volume: Σ");
        lines.filter_map(|line| line.accesskit_node().label()).find(|label| label.starts_with("Volume")).unwrap()
    };
    assert_eq!(volume("IfcWall"), volume("IfcWall, IfcBuildingElementPart, IfcSpace"));
}

#[test]
fn a_material_leads_to_what_is_made_of_it() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.click("Parts");
    driver.click("2  Concrete");
    driver.sees("Name: Concrete");
    driver.click("Select its 1 element");
    driver.sees("Build-up");
}

#[test]
fn the_table_lists_a_storey_s_contents_and_a_material_s_share() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcBuildingStorey");
    driver.run(Command::Table);
    driver.sees("Total  (2)");
    driver.type_into("Table query", "material=concrete");
    driver.sees("Volume of that material (m³)");
    driver.sees("2.4");
}

#[test]
fn the_legend_selects_and_hides_by_value() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.click("Colour by");
    driver.click("Class");
    driver.click("IfcWall");
    assert_eq!(driver.selected(), ["Garden wall"]);
    driver.click("Hide IfcColumn");
    assert_eq!(driver.session().view.hidden.clone(), find(&driver.session().federation, "IfcColumn"));
}

#[test]
fn a_layered_wall_takes_the_colour_of_its_thickest_material() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    let federation = &driver.session().federation;
    let legend = Legend::by_key(federation, &"material".parse().unwrap(), Default::default(), &Default::default());
    let wall = find(federation, "IfcWall")[0];
    let labels: Vec<_> = legend.entries.iter().filter(|it| it.elements.has(wall)).map(|it| &it.label).collect();
    assert_eq!(labels, ["Concrete"]);
}

#[test]
fn the_table_groups_and_sums() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.run(Command::Table);
    driver.sees("Total  (2)");
    driver.sees("6.6");
    driver.click("Group by");
    driver.click("By class");
    driver.click("IfcWall  (1)");
    assert_eq!(driver.selected(), ["Garden wall"]);
}

#[test]
fn the_source_tab_follows_references() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.click("Source");
    driver.click("#21");
    driver.sees("#21 = IfcProductDefinitionShape");
    driver.click("Back");
    driver.sees("#20 = IfcWall");
}

#[test]
fn only_a_web_address_opens_and_only_on_a_click() {
    let mut driver = Driver::with_file(&fixture("layered-wall.ifc"));
    driver.select("IfcWall");
    driver.sees("Manual: ");
    let mut opened_by = |label: Option<&str>| {
        label.into_iter().for_each(|label| driver.harness.get_by_label_contains(label).click());
        driver.harness.step();
        let commands = driver.harness.output().platform_output.commands.iter();
        commands
            .filter_map(|it| if let OutputCommand::OpenUrl(open) = it { Some(open.url.clone()) } else { None })
            .collect::<Vec<_>>()
    };
    assert!(opened_by(None).is_empty());
    assert_eq!(opened_by(Some("Manual: ")), ["https://example.org/manual"]);
    assert!(opened_by(Some("Installer: ")).is_empty());
}

#[test]
fn the_palette_runs_a_command_by_part_of_its_name() {
    let mut driver = Driver::sample();
    driver.press(Modifiers::COMMAND, Key::K);
    driver.harness.event(eframe::egui::Event::Text("ortho".into()));
    driver.press(Modifiers::NONE, Key::Enter);
    assert!(driver.session().view.camera.orthographic);
}

#[test]
fn no_two_commands_share_a_shortcut() {
    let shortcuts: Vec<_> = Command::ALL.iter().filter_map(|command| command.shortcut()).collect();
    assert_eq!(shortcuts.iter().collect::<std::collections::HashSet<_>>().len(), shortcuts.len());
}
