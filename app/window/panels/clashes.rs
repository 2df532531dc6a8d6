//! Setting up a clash test, and going through what it finds.

use std::sync::{Arc, Weak};

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{DragValue, Label, PopupCloseBehavior, RichText, Style, Ui};
use wythe_ifc::query::Query;
use wythe_review::clash::{Kind, Side};

use super::{Entry, Panel};
use crate::core::Action;
use crate::core::federation::{Federation, ModelId};
use crate::core::jobs::clash::{Found, Request};
use crate::core::reviews::{ClashAction, Review};
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, title_of};
use crate::window::controls;
use crate::window::picker::FileRequest;

const ICON: Icon = Icon::Combine;
const MILLIMETRES: f64 = 1e3;

#[derive(Default)]
pub struct Clashes {
    sides: [TypedSide; 2],
    /// All but its sides.
    options: Request,
    /// Places in the result that was last shown.
    group: usize,
    selected: Option<usize>,
    shown: Weak<Found>,
}

#[derive(Default)]
struct TypedSide {
    model: Option<ModelId>,
    query: String,
}

impl Panel for Clashes {
    fn entry(&self) -> Entry {
        Entry { title: title_of(Review::Clashes), icon: ICON }
    }

    fn show(&mut self, ui: &mut Ui, app: &App) {
        if app.federation.members().is_empty() {
            return widgets::empty_state(ui, ICON, "Open one model or several to look for clashes.");
        }
        let run = &app.reviews.clashes;
        let shown = run.value().map(Arc::downgrade).unwrap_or_default();
        if !self.shown.ptr_eq(&shown) {
            self.shown = shown;
            self.group = 0;
            self.selected = None;
        }
        ui.horizontal(|ui| self.toolbar(ui, app));
        if let Some(fraction) = run.fraction() {
            if lists::progress(ui, "Looking for clashes…", fraction) {
                app.send(ClashAction::Cancel);
            }
        } else if let Some(found) = run.value() {
            self.result(ui, app, found);
        } else {
            let advice = "Choose two sides, by model or by a query such as IfcBeam, then Find clashes.";
            controls::no_result(ui, run.outcome(), ICON, advice);
        }
    }
}

impl Clashes {
    fn toolbar(&mut self, ui: &mut Ui, app: &App) {
        self.side_choices(ui, &app.federation);
        // A menu's own style has no frames, so its numbers would not look editable.
        let framed =
            MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside).style(|_: &mut Style| ());
        let label = format!("Tolerance {} mm", wythe_ifc::format_number(self.options.tolerance * MILLIMETRES));
        let menu = MenuButton::new((widgets::icon(Icon::SlidersHorizontal), label)).config(framed);
        let (button, _) = menu.ui(ui, |ui| self.options(ui, &app.federation));
        button.accessible_name("Options");

        let find = |ui: &mut Ui| widgets::button(ui, Icon::Play, "Find clashes");
        if ui.add_enabled_ui(app.federation.is_loaded(), find).inner.clicked() {
            match self.request(&app.federation) {
                Ok(request) => app.send(ClashAction::Find(Box::new(request))),
                Err(message) => app.send(Action::Fail(message)),
            }
        }
        if app.reviews.clashes.value().is_some_and(|found| !found.clashes.is_empty()) {
            lists::at_right(ui, |ui| self.topic_buttons(ui, app));
        }
    }

    fn side_choices(&mut self, ui: &mut Ui, federation: &Federation) {
        let has_several = federation.members().len() > 1;
        let taken_by_the_rest = if has_several { 960. } else { 600. };
        let field_width = ((ui.available_width() - taken_by_the_rest) / 2.).clamp(70., 240.);
        for (name, side) in ["First", "Second"].into_iter().zip(&mut self.sides) {
            if name == "Second" {
                ui.weak("against");
            }
            side.model = side.model.filter(|&id| has_several && federation.member(id).is_some());
            if has_several {
                controls::model_choice(ui, name, federation, &mut side.model, Some("All models"));
            }
            let field = widgets::field(ui, &mut side.query, Icon::Search, "Everything").desired_width(field_width);
            ui.add(field).accessible_name(format!("{name} side"));
        }
    }

    fn options(&mut self, ui: &mut Ui, federation: &Federation) {
        for (label, metres) in [
            ("Ignore overlaps no deeper than", &mut self.options.tolerance),
            ("Also find pairs nearer than", &mut self.options.clearance),
        ] {
            ui.horizontal(|ui| {
                let (label, mut shown) = (ui.label(label), *metres * MILLIMETRES);
                let field = DragValue::new(&mut shown).range(0.0..=1e4).max_decimals(1).suffix(" mm");
                if ui.add(field).labelled_by(label.id).changed() {
                    *metres = shown / MILLIMETRES;
                }
            });
        }
        let count = federation.members().len();
        if let Ok(request) = self.request(federation)
            && request.can_skip_own_model(count)
            && let Some(skips) = controls::tick_box(ui, request.skips_own_model(count), "Skip pairs within one model")
        {
            self.options.only_between_models = Some(skips);
        }
    }

    fn topic_buttons(&self, ui: &mut Ui, app: &App) {
        let save = widgets::button(ui, Icon::MessageSquare, "Save as BCF…");
        if save.on_hover_text("A topic for each clash in the list").clicked() {
            let (file, group) =
                (FileRequest::save("BCF topics", "bcf", &format!("{} clashes", app.file_stem())), self.group);
            app.ask_for_path(file, move |path| ClashAction::SaveTopics { group, path });
        }
        let new = ui.add_enabled_ui(self.selected.is_some(), |ui| widgets::button(ui, Icon::Plus, "New topic")).inner;
        if new.on_hover_text("About the chosen clash, with this view and a picture of it").clicked()
            && let Some(index) = self.selected
        {
            app.send(ClashAction::ProposeTopic(index));
        }
    }

    fn request(&self, federation: &Federation) -> Result<Request, String> {
        let [first, second] = &self.sides;
        Ok(Request { sides: [first.side(federation)?, second.side(federation)?], ..self.options.clone() })
    }

    fn result(&mut self, ui: &mut Ui, app: &App, found: &Found) {
        if found.clashes.is_empty() {
            return no_clashes(ui, found);
        }
        if let Some(warning) = apart_warning(found) {
            ui.add(Label::new(RichText::new(warning).color(ui.visuals().warn_fg_color)).truncate());
        }
        lists::list_column(ui, 0.3, found.groups.len(), |ui, index| {
            let group = &found.groups[index];
            let lead = if index == 0 { Lead::Icon(Icon::List) } else { lead(ui, found.clashes[group.members[0]].kind) };
            let count = widgets::grouped(group.members.len() as u64);
            if widgets::row(ui, lead, &group.label, &count, index == self.group).clicked() {
                self.group = index;
                self.selected = None;
                app.send(ClashAction::ShowGroup(index));
            }
        });
        let members = &found.groups[self.group].members;
        lists::details(ui, |ui| {
            lists::rows(ui, self.group, members.len(), |ui, row| {
                let (index, clash) = (members[row], &found.clashes[members[row]]);
                let [a, b] = found.pair(clash).map(|element| found.federation.title(element));
                let (label, is_selected) = (format!("{a}  ×  {b}"), self.selected == Some(index));
                if widgets::row(ui, lead(ui, clash.kind), &label, &clash.describe(), is_selected).clicked() {
                    self.selected = Some(index);
                    app.send(ClashAction::Show(index));
                }
            });
        });
    }
}

impl TypedSide {
    fn side(&self, federation: &Federation) -> Result<Side, String> {
        let model = federation.ids().into_iter().position(|id| Some(id) == self.model);
        if self.query.trim().is_empty() {
            return Ok(Side { model, query: None });
        }
        match Query::parse(&self.query) {
            Ok(query) => Ok(Side { model, query: Some(query) }),
            Err(error) => Err(format!("The query “{}” has a mistake: {error}", self.query)),
        }
    }
}

fn apart_warning(found: &Found) -> Option<String> {
    let sentences: Vec<_> = found.warnings.iter().map(|warning| format!("{}.", warning.message)).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn no_clashes(ui: &mut Ui, found: &Found) {
    if let Some(warning) = apart_warning(found) {
        return widgets::empty_state(ui, Icon::TriangleAlert, &format!("No clashes, but {warning}"));
    }
    let [a, b] = found.side_sizes.map(|size| widgets::counted(size, "element"));
    let text = format!("No clashes between {a} and {b}. Tolerance has settings for slight overlaps and near misses.");
    widgets::empty_state(ui, Icon::CircleCheck, &text);
}

fn lead(ui: &Ui, kind: Kind) -> Lead {
    match kind {
        Kind::Hard => Lead::Tinted(Icon::Zap, ui.visuals().error_fg_color),
        Kind::Duplicate => Lead::Tinted(Icon::Copy, ui.visuals().warn_fg_color),
        Kind::Clearance => Lead::Tinted(Icon::MoveHorizontal, ui.visuals().warn_fg_color),
    }
}
