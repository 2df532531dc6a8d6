//! The clash tests: running one, and working through what it finds.

mod cursor;
mod decisions;
mod editor;
mod matrix;

use cursor::Cursor;
use eframe::egui::{Button, Color32, ComboBox, Label, RichText, Ui};

use super::{Entry, Panel};
use crate::core::coordination::Shared;
use crate::core::coordination::clashes::{ClashTest, Definition, Filter, Grouping, Listing, Showing, Status, stamp_of};
use crate::core::federation::Roster;
use crate::core::operation::{Latest, Operation};
use crate::core::reviews::{ClashAction, Review};
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};
use crate::window::app::{App, title_of};
use crate::window::controls;
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::Combine;
/// In a narrower panel, the filters have a row of their own.
const ROOM_FOR_ONE_ROW: f32 = 1220.0;

#[derive(Default)]
pub struct Clashes {
    /// The name of the test that was chosen.
    test: String,
    filter: Filter,
    listing: Latest<(Shared<ClashTest>, Filter), Listing>,
    /// Of the open models, to tell whether they are those that were tested.
    stamp: Operation<Roster, String>,
    cursor: Cursor,
    editor: Option<editor::Editor>,
    matrix: Option<matrix::MatrixDialog>,
}

impl Panel for Clashes {
    fn entry(&self) -> Entry {
        Entry { title: title_of(Review::Clashes), icon: ICON }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        if app.federation.members().is_empty() {
            return widgets::empty_state(ui, ICON, "Open one model or several to look for clashes.");
        }
        let register = &app.work.clashes;
        let test = register.test(&self.test).or(register.tests.first()).cloned().unwrap_or_default();
        self.listing.update(&app.runner, "listing the clashes", (test.clone(), self.filter.clone()), || {
            let (test, filter) = (test.clone(), self.filter.clone());
            move || Listing::of(test, filter)
        });
        self.toolbar(ui, app, &test);
        if let Some(fraction) = app.reviews.clashes.fraction() {
            if lists::progress(ui, "Looking for clashes…", fraction) {
                app.send(ClashAction::Cancel);
            }
        } else if test.round == 0 {
            let advice =
                "Find clashes tests everything against everything. For a narrower test, use the list beside it.";
            let is_usual = test.definition == Definition::default();
            widgets::empty_state(ui, ICON, if is_usual { advice } else { "This test has not run yet." });
        } else {
            self.result(ui, app, &test);
        }
        self.dialogs(ui, app, &test);
    }
}

impl Clashes {
    fn toolbar(&mut self, ui: &mut Ui, app: &App, test: &ClashTest) {
        let (has_clashes, is_wide) = (!test.clashes.is_empty(), ui.available_width() > ROOM_FOR_ONE_ROW);
        ui.horizontal(|ui| {
            self.test_choice(ui, app, test);
            let find = |ui: &mut Ui| widgets::button(ui, Icon::Play, "Find clashes");
            if ui.add_enabled_ui(app.federation.is_loaded(), find).inner.clicked() {
                app.send(ClashAction::Run(Some(test.definition.name.clone())));
            }
            if widgets::button(ui, Icon::Grid3x3, "Matrix").on_hover_text("Who clashes with whom").clicked() {
                self.matrix = Some(matrix::MatrixDialog::new(app));
                if test.round == 0 {
                    app.send(ClashAction::Run(Some(test.definition.name.clone())));
                }
            }
            if has_clashes && is_wide {
                ui.separator();
                self.statuses(ui);
            }
            if has_clashes {
                lists::at_right(ui, |ui| self.right_of_toolbar(ui, app, test));
            }
        });
        if has_clashes && !is_wide {
            ui.horizontal(|ui| self.statuses(ui));
        }
    }

    fn test_choice(&mut self, ui: &mut Ui, app: &App, test: &ClashTest) {
        let (tests, name) = (app.work.clashes.definitions(), &test.definition.name);
        let list = |ui: &mut Ui| {
            for other in &tests {
                if ui.selectable_label(other.name == *name, &other.name).clicked() {
                    self.choose_test(other.name.clone());
                }
            }
            ui.separator();
            if controls::plain_item(ui, Icon::Pencil, "Change this test…").clicked() {
                self.editor = Some(editor::Editor::of(test.definition.clone()));
            }
            if controls::plain_item(ui, Icon::Plus, "New test…").clicked() {
                self.editor = Some(editor::Editor::new(Definition { name: String::new(), ..Definition::default() }));
            }
            if tests.len() > 1 && controls::plain_item(ui, Icon::Play, "Run all tests").clicked() {
                app.send(ClashAction::Run(None));
            }
        };
        ui.allocate_ui([150.0, ui.available_height()].into(), |ui| {
            let choice = ComboBox::from_id_salt("test").width(150.0).height(400.0).truncate().selected_text(name);
            choice.show_ui(ui, list).response.accessible_name("Clash test");
        });
    }

    fn choose_test(&mut self, name: String) {
        (self.test, self.cursor, self.filter.pairing) = (name, Cursor::default(), None);
    }

    fn statuses(&mut self, ui: &mut Ui) {
        let Some(listing) = self.listing.value() else { return };
        ui.spacing_mut().item_spacing.x = 2.0;
        for showing in Showing::ALL.into_iter().filter(|&it| it != Showing::Current) {
            let (count, is_chosen) = (listing.count(showing), self.filter.showing == showing);
            let figure = RichText::new(widgets::grouped(count as u64));
            let figure = match showing {
                Showing::Only(status) if count > 0 => figure.color(color_of(ui, status)),
                _ => figure.weak(),
            };
            let chip = ui.add(Button::selectable(is_chosen, (showing.name(), figure)));
            if chip.accessible_name(format!("{} {count}", showing.name())).clicked() {
                (self.filter.showing, self.cursor) = (showing, Cursor::default());
            }
        }
    }

    /// From the right.
    fn right_of_toolbar(&mut self, ui: &mut Ui, app: &App, test: &ClashTest) {
        let name = &test.definition.name;
        let export = ui.menu_button((widgets::icon(Icon::Download), "Export"), |ui| {
            ui.weak("What is listed, with a picture for each group");
            for (label, kind, extension) in [
                ("Web page…", "Web page", "html"),
                ("Workbook…", "Workbook", "xlsx"),
                ("BCF topics…", "BCF topics", "bcf"),
            ] {
                if ui.button(label).clicked() {
                    let file = FileRequest::save(kind, extension, &format!("{} clashes", app.project_stem()));
                    let (test, filter) = (name.clone(), self.filter.clone());
                    app.ask_for_path(file, move |path| ClashAction::Export { test, filter, path });
                }
            }
        });
        export.response.accessible_name("Export");
        let by = |grouping: Grouping| format!("Group by {}", grouping.name().to_lowercase());
        let groupings = ComboBox::from_id_salt("grouping").selected_text(by(test.grouping)).show_ui(ui, |ui| {
            for grouping in Grouping::ALL {
                if ui.selectable_label(grouping == test.grouping, by(grouping)).clicked() {
                    app.send(ClashAction::Group(name.clone(), grouping));
                    self.cursor = Cursor::default();
                }
            }
        });
        groupings.response.accessible_name("Grouping");
        let width = (ui.available_width() - 16.0).clamp(40.0, 170.0);
        let field = widgets::field(ui, &mut self.filter.words, Icon::Search, "Filter").desired_width(width);
        ui.add(field).accessible_name("Filter the clashes");
    }

    fn result(&mut self, ui: &mut Ui, app: &App, test: &ClashTest) {
        let warnings = test.warnings.join("; ");
        let staleness = self.staleness(app, test);
        if test.clashes.is_empty() && staleness.is_none() {
            return no_clashes(ui, test, &warnings);
        }
        if let Some(caveat) =
            staleness.map(String::from).or((!warnings.is_empty()).then(|| format!("Note that {warnings}.")))
        {
            ui.add(Label::new(RichText::new(caveat).color(ui.visuals().warn_fg_color)).truncate());
        }
        self.pairing(ui);
        let Some(listing) = self.listing.value() else { return };
        self.cursor.follow_keys(ui, app, listing);
        decisions::show(ui, app, listing, &self.cursor);
        self.cursor.lists(ui, app, listing);
    }

    fn staleness(&mut self, app: &App, test: &ClashTest) -> Option<&'static str> {
        if test.is_redefined {
            return Some("The test has changed since it ran.");
        }
        if app.load_status().is_some() {
            return None;
        }
        let stamp = self.stamp.get(&app.runner, "telling the models apart", app.federation.roster(), || {
            let federation = app.federation.clone();
            move || stamp_of(&federation)
        })?;
        (*stamp != test.stamp).then_some("The models have changed since this round. Find clashes starts the next one.")
    }

    /// Says which cell of the matrix the list is narrowed to.
    fn pairing(&mut self, ui: &mut Ui) {
        let Some(pairing) = self.filter.pairing.clone() else { return };
        ui.horizontal(|ui| {
            ui.label(widgets::icon(Icon::Grid3x3).weak());
            ui.label(pairing.title());
            if ui.link("Show all").clicked() {
                self.filter.pairing = None;
            }
            if ui.link("Make it a test…").clicked() {
                let definition = Definition { name: pairing.title(), sides: pairing.sides(), ..Definition::default() };
                self.editor = Some(editor::Editor::new(definition));
            }
        });
    }

    fn dialogs(&mut self, ui: &Ui, app: &App, test: &Shared<ClashTest>) {
        let mut saved = None;
        self.editor.take_if(|editor| widgets::modal(ui.ctx(), "clash test", |ui| saved = editor.show(ui, app)));
        if let Some(name) = saved {
            self.choose_test(name);
        }
        let (mut chosen, showing) = (None, self.filter.showing);
        self.matrix
            .take_if(|matrix| widgets::modal(ui.ctx(), "matrix", |ui| chosen = matrix.show(ui, app, test, showing)));
        if chosen.is_some() {
            (self.filter.pairing, self.cursor) = (chosen, Cursor::default());
        }
    }
}

fn no_clashes(ui: &mut Ui, test: &ClashTest, warnings: &str) {
    if !warnings.is_empty() {
        return widgets::empty_state(ui, Icon::TriangleAlert, &format!("No clashes, but {warnings}."));
    }
    let [a, b] = test.tested.map(|size| widgets::counted(size, "element"));
    let text = format!("No clashes between {a} and {b}. Change the test to find slight overlaps and near misses.");
    widgets::empty_state(ui, Icon::CircleCheck, &text);
}

fn color_of(ui: &Ui, status: Status) -> Color32 {
    match status {
        Status::New => ui.visuals().error_fg_color,
        Status::Active => ui.visuals().warn_fg_color,
        Status::Reviewed => theme::ACCENT,
        Status::Approved | Status::Resolved => Color32::from_rgb(58, 154, 92),
    }
}

fn lead_of(ui: &Ui, status: Status) -> Lead {
    let icon = [Icon::Zap, Icon::CircleDot, Icon::Eye, Icon::ThumbsUp, Icon::CircleCheck][status as usize];
    Lead::Tinted(icon, color_of(ui, status))
}
