//! What is known and decided about the chosen clashes.

use eframe::egui::{Button, Frame, Label, Margin, Panel, RichText, ScrollArea, Ui};

use super::color_of;
use super::cursor::Cursor;
use crate::core::coordination::clashes::{Decision, Listing, Record, Status};
use crate::core::reviews::ClashAction;
use crate::core::words::counted;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const WIDTH: f32 = 320.0;

pub(super) fn show(ui: &mut Ui, app: &App, listing: &Listing, cursor: &Cursor) {
    let frame = Frame::new().inner_margin(Margin { left: 10, ..Margin::ZERO });
    Panel::right(ui.scope_id().with("decisions")).frame(frame).resizable(false).exact_size(WIDTH).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            match &listing.records(&cursor.chosen(listing))[..] {
                [] => overview(ui, listing),
                records => _ = ui.push_id((records[0].number, records.len()), |ui| chosen(ui, app, records)),
            }
        });
    });
}

fn overview(ui: &mut Ui, listing: &Listing) {
    ui.label(widgets::strong(format!("Round {}, {}", listing.test.round, listing.test.date)));
    let (clashes, groups) = (counted(listing.all.len(), "clash", "clashes"), listing.groups.len());
    ui.label(format!("{clashes} in {}", counted(groups, "group", "groups")));
    ui.weak(
        "Choose a group or a clash. Up and Down step through them, and Y approves. Ctrl or Shift adds to the choice.",
    );
}

fn chosen(ui: &mut Ui, app: &App, records: &[&Record]) {
    let numbers = || records.iter().map(|record| record.number).collect::<Vec<_>>();
    let decide = |decision| app.send(ClashAction::Decide(numbers(), decision));
    ui.horizontal(|ui| {
        ui.label(widgets::strong(match records {
            [only] => format!("Clash {}", only.number),
            _ => counted(records.len(), "clash", "clashes"),
        }));
        lists::at_right(ui, |ui| {
            let new = widgets::button(ui, Icon::MessageSquare, "New topic");
            if new.on_hover_text("With this view, and a picture to mark up").clicked() {
                app.send(ClashAction::ProposeTopic(numbers()));
            }
        });
    });
    facts(ui, records);
    ui.add_enabled_ui(records.iter().any(|record| !record.is_gone()), |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for status in [Status::Active, Status::Reviewed, Status::Approved, Status::Resolved] {
                let is_set = records.iter().all(|record| record.status() == status);
                let text = RichText::new(status.name());
                let text = if is_set { text.color(color_of(ui, status)) } else { text };
                let button =
                    ui.add(Button::new(text).selected(is_set)).accessible_name(format!("Mark as {}", status.name()));
                if button.clicked() {
                    decide(Decision::Status(status));
                }
            }
        });
    });
    let common = |of: fn(&Record) -> &String| {
        let is_shared = records.iter().all(|record| of(record) == of(records[0]));
        if is_shared { of(records[0]).as_str() } else { "" }
    };
    let width = ui.available_width();
    if let Some(note) = widgets::entry(ui, common(|it| &it.course.note), Icon::StickyNote, "Note", width) {
        decide(Decision::Note(note));
    }
    ui.horizontal(|ui| {
        let half = (width - ui.spacing().item_spacing.x) / 2.0;
        if let Some(who) = widgets::entry(ui, common(|it| &it.course.assigned_to), Icon::User, "For whom", half) {
            decide(Decision::AssignedTo(who));
        }
        if let Some(name) = widgets::entry(ui, common(|it| &it.course.group), Icon::Folder, "Own group", half) {
            decide(Decision::Group(name));
        }
    });
}

/// Those of the gravest clash.
fn facts(ui: &mut Ui, records: &[&Record]) {
    let first = records[0];
    let mut line = |text: RichText| ui.add(Label::new(text).truncate());
    let models = format!("{}  ×  {}", first.elements[0].model, first.elements[1].model);
    let facts: Vec<_> = [first.place(), models].into_iter().filter(|text| !text.is_empty()).collect();
    line(RichText::new(facts.join("  ·  ")).weak());
    if let [only] = records {
        let gone = only.is_gone().then(|| "The models no longer have this clash.".to_owned());
        if let Some(remark) = only.relapse().or(gone) {
            line(RichText::new(remark));
        }
    }
}
