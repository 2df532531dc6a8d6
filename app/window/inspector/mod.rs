//! The panel on the right: all that the model knows about the selection.

mod common;
mod links;
mod parts;
mod properties;
mod sheet;
mod source;

use eframe::egui::{Align, Label, Layout, Popup, RichText, ScrollArea, Ui};
use wythe_ifc::{Class, Entity, UnitSystem};

use super::job::{Background, Memo};
use super::widgets::{self, Icon};
use super::{Command, Session, chrome, theme};
use crate::federation::{ElementSet, Member, ModelId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Tab {
    #[default]
    Properties,
    Parts,
    Links,
    Source,
}

/// The selection, the record followed from it if any, and what else a sheet depends on.
type Subject = (ElementSet, Option<u64>, UnitSystem, bool);

#[derive(Default)]
pub struct Inspector {
    tab: Tab,
    filter: String,
    /// Records that are no elements, such as a type or a material, reached by links from the selection.
    trail: Memo<ElementSet, Vec<u64>>,
    properties: Background<Subject, Vec<sheet::Section>>,
    members: Members,
    links: Memo<(ModelId, u64), Vec<links::Group>>,
}

/// The elements that the record last asked about stands for.
type Members = Memo<(ModelId, u64), ElementSet>;

/// What a tab draws with.
struct Page<'a> {
    session: &'a mut Session,
    member: &'a Member,
    trail: &'a mut Vec<u64>,
    members: &'a mut Members,
}

impl Page<'_> {
    /// Makes a widget lead to an entity: an element is selected, and any other record is shown here.
    fn lead_to(&mut self, response: &eframe::egui::Response, target: Entity) {
        match target.node() {
            Some(node) => {
                self.session.link(response, self.member.element(node));
                if response.clicked() {
                    self.trail.clear();
                }
            }
            None if response.clicked() => self.trail.push(target.id()),
            None if response.hovered() => {
                let members = self.members_of(target);
                self.session.hover(members);
            }
            None => {}
        }
    }

    fn members_of(&mut self, record: Entity) -> ElementSet {
        let find = || record.members().into_iter().map(|node| self.member.element(node)).collect();
        self.members.get((self.member.id, record.id()), find).clone()
    }

    fn entity_row(&mut self, ui: &mut Ui, target: Entity, note: &str) {
        let selected = target.node().is_some_and(|node| self.session.view.selection.has(self.member.element(node)));
        let response =
            widgets::row(ui, widgets::Lead::Icon(widgets::class_icon(target)), &target.title(), note, selected);
        self.lead_to(&response, target);
    }
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.take_available_space();
        let (federation, selection) = (session.federation.clone(), session.view.selection.clone());
        let Some((member, first)) = session.selected().and_then(|it| Some((federation.member(it.model)?, it))) else {
            let advice = "Click an element in the 3D view or the tree\nto see its properties, parts and links.";
            return widgets::empty_state(ui, Icon::MousePointerClick, advice);
        };
        let trail = self.trail.get(selection.clone(), Vec::new);
        let followed = trail.last().copied();
        let entity = followed.and_then(|id| member.model.entity(id)).unwrap_or_else(|| member.model.node(first.node));
        let page = &mut Page { session, member, trail, members: &mut self.members };
        let is_single = selection.len() == 1;
        heading(ui, page, is_single.then_some(entity));
        // A material or a profile that was reached from the Parts tab has no parts of its own.
        let has_no_page = self.tab == Tab::Parts && followed.is_some() && entity.materials().is_none();
        let tab = if is_single && !has_no_page { self.tab } else { Tab::Properties };
        ui.horizontal(|ui| {
            let tabs = [
                (Tab::Properties, "Properties"),
                (Tab::Parts, "Parts"),
                (Tab::Links, "Links"),
                (Tab::Source, "Source"),
            ];
            for (choice, label) in tabs.into_iter().filter(|_| is_single) {
                if widgets::tab(ui, label, choice == tab).clicked() {
                    self.tab = choice;
                    ui.ctx().request_repaint();
                }
            }
        });
        if tab == Tab::Properties {
            ui.horizontal(|ui| {
                let width = ui.available_width() - 32.0;
                ui.add(widgets::field(ui, &mut self.filter, Icon::Funnel, "Filter").desired_width(width))
                    .accessible_name("Filter properties");
                Popup::menu(&widgets::icon_button(ui, Icon::Ruler, "Units", false))
                    .show(|ui| chrome::units_menu(ui, &mut page.session.settings.units));
            });
        }
        ScrollArea::vertical().id_salt(tab).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.set_max_width(ui.available_width() - 4.0);
            match tab {
                Tab::Properties => {
                    let (units, federation) = (page.session.settings.units, federation.clone());
                    let subject = (selection.clone(), followed, units, member.is_complete);
                    match self
                        .properties
                        .get(ui.ctx(), subject, || move || sheet::of(&federation, &selection, followed, units))
                    {
                        Some(sections) => properties::show(ui, page, sections, &self.filter),
                        None => widgets::empty_state(ui, Icon::Hourglass, "Reading the properties…"),
                    }
                }
                Tab::Parts => parts::show(ui, page, entity),
                Tab::Links => links::show(ui, page, self.links.get((member.id, entity.id()), || links::of(entity))),
                Tab::Source => source::show(ui, page, entity),
            }
        });
    }
}

fn heading(ui: &mut Ui, page: &mut Page, entity: Option<Entity>) {
    let title = entity
        .map_or_else(|| widgets::counted(page.session.view.selection.len(), "element"), |it| it.title().into_owned());
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            Command::Forward.tool_button(ui, page.session);
            if page.trail.is_empty() {
                Command::Back.tool_button(ui, page.session);
            } else if widgets::icon_button(ui, Icon::ArrowLeft, "Back", false).clicked() {
                page.trail.pop();
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(title).font(theme::strong_font(14.5))).truncate().selectable(true));
            });
        });
    });
    let model = &page.member.model;
    let storey = entity.and_then(|it| {
        model.tree().ancestors(it.node()?).map(|node| model.node(node)).find(|it| it.is_a(Class::IfcBuildingStorey))
    });
    let facts = entity.map(|it| it.class_name().into()).into_iter().chain(storey.map(|it| it.title()));
    let line = entity.map_or("What they share, and their sums".into(), |_| facts.collect::<Vec<_>>().join("  ·  "));
    ui.add(Label::new(RichText::new(line).weak()).truncate());
    ui.horizontal(|ui| {
        if let Some(record) = entity.filter(|it| it.node().is_none()) {
            let members = page.members_of(record);
            let label = format!("Select its {}", widgets::counted(members.len(), "element"));
            if !members.is_empty() && widgets::button(ui, Icon::MousePointer2, &label).clicked() {
                page.session.view.selection = members;
                page.trail.clear();
            }
            return;
        }
        ui.spacing_mut().item_spacing.x = 2.0;
        for command in [
            Command::Isolate,
            Command::Hide,
            Command::Ghost,
            Command::FrameSelection,
            Command::SectionBox,
            Command::SelectWhole,
        ] {
            command.tool_button(ui, page.session);
        }
    });
}

/// A heading that folds what is under it.
fn section(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let id = eframe::egui::Id::unique(("folded", title));
    let mut is_folded = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.add_space(6.0);
    let (rect, response) = ui
        .allocate_exact_size(eframe::egui::vec2(ui.available_width(), theme::ROW_HEIGHT), eframe::egui::Sense::click());
    response.widget_info(|| {
        eframe::egui::WidgetInfo::selected(eframe::egui::Role::DisclosureTriangle, true, !is_folded, title)
    });
    if response.clicked() {
        is_folded = !is_folded;
        ui.data_mut(|data| data.insert_temp(id, is_folded));
    }
    ui.painter().rect_filled(rect, 5.0, ui.visuals().faint_bg_color);
    widgets::paint_highlight(ui, &response, false);
    let (arrow, text) = rect.split_left_right_at_x(rect.left() + 20.0);
    widgets::paint_icon(
        ui,
        arrow,
        if is_folded { Icon::ChevronRight } else { Icon::ChevronDown },
        ui.visuals().weak_text_color(),
    );
    widgets::paint_line(ui, text, title, theme::strong_font(theme::TEXT_SIZE), ui.visuals().text_color());
    if !is_folded {
        ui.add_space(2.0);
        contents(ui);
    }
}
