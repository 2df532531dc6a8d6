//! The panel on the right: all that the model knows about the selection.

mod bill;
mod links;
mod overview;
mod pair;
mod parts;
mod properties;
mod source;

use eframe::egui::{Align, Label, Layout, Popup, Response, RichText, ScrollArea, Ui};
use wythe_ifc::{Class, Entity, UnitSystem};

use super::app::App;
use super::commands::Command;
use super::{controls, symbols};
use crate::core::ViewAction;
use crate::core::federation::{ElementSet, Member, ModelId, Roster};
use crate::core::listings::overview::Overview;
use crate::core::listings::parts::Makeup;
use crate::core::listings::{self, sheet};
use crate::core::operation::Operation;
use crate::ui::memo::Memo;
use crate::ui::widgets::{self, Icon, Lead};
use crate::ui::{lists, theme};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Tab {
    #[default]
    Properties,
    Parts,
    Links,
    Source,
}

const TABS: [(Tab, &str); 4] =
    [(Tab::Properties, "Properties"), (Tab::Parts, "Parts"), (Tab::Links, "Links"), (Tab::Source, "Source")];

/// One record of one model. More may be known of it once the model is complete.
#[derive(Clone, Copy, PartialEq)]
struct Record {
    model: ModelId,
    id: u64,
    is_complete: bool,
}

/// All that the Properties tab's lines depend on.
#[derive(PartialEq)]
struct Subject {
    selection: ElementSet,
    record: Record,
    units: UnitSystem,
}

#[derive(Default)]
pub struct Inspector {
    tab: Tab,
    filter: String,
    /// Records that are no elements, such as a type or a material, reached by links from the selection.
    trail: Memo<ElementSet, Vec<u64>>,
    /// The model of a record that was asked for by its number. Such a trail may start from any selection, or from none.
    traced: Memo<ElementSet, Option<ModelId>>,
    members: Members,
    properties: Operation<Subject, sheet::Sheet>,
    overview: Operation<Roster, Overview>,
    makeup: Operation<Record, Option<Makeup>>,
    links: Operation<Record, Option<Vec<listings::links::Group>>>,
}

/// The elements that the record last asked about stands for.
type Members = Operation<Record, Option<ElementSet>>;

/// What a tab draws with.
struct Page<'a> {
    app: &'a App,
    member: &'a Member,
    trail: &'a mut Vec<u64>,
    members: &'a mut Members,
}

impl Page<'_> {
    fn record(&self, entity: Entity) -> Record {
        Record { model: self.member.id, id: entity.id(), is_complete: self.member.is_complete }
    }

    /// Makes a widget lead to an entity: an element is selected, and any other record is shown here.
    fn lead_to(&mut self, response: &Response, target: Entity) {
        match target.node() {
            Some(node) => {
                self.app.link(response, self.member.element(node));
                if response.clicked() {
                    self.trail.clear();
                }
            }
            None if response.clicked() => self.trail.push(target.id()),
            None if response.hovered() => self.app.hover(self.members_of(target)),
            None => {}
        }
    }

    /// Empty until they have been found.
    fn members_of(&mut self, entity: Entity) -> ElementSet {
        let find = |member: &Member, it: Entity| it.members().into_iter().map(|node| member.element(node)).collect();
        let record = self.record(entity);
        derived(self.members, self.app, "finding members", record, find).cloned().unwrap_or_default()
    }

    fn entity_row(&mut self, ui: &mut Ui, target: Entity, note: &str) {
        let is_selected = target.node().is_some_and(|node| self.app.view().selection.has(self.member.element(node)));
        let response = widgets::row(ui, Lead::Icon(symbols::class_icon(target)), &target.title(), note, is_selected);
        self.lead_to(&response, target);
    }
}

/// What `make` says of a record, once it has said it in the background.
fn derived<'o, T: Send + 'static>(
    operation: &'o mut Operation<Record, Option<T>>,
    app: &App,
    name: &'static str,
    record: Record,
    make: fn(&Member, Entity) -> T,
) -> Option<&'o T> {
    let made = operation.get(&app.runner, name, record, || {
        let member = app.federation.shared(record.model);
        move || {
            let member = member?;
            Some(make(&member, member.model.entity(record.id)?))
        }
    });
    made?.as_ref()
}

impl Inspector {
    /// Opens the Source tab on a record, until the selection changes.
    pub fn show_record(&mut self, app: &App, model: ModelId, id: u64) {
        let selection = &app.view().selection;
        let is_element = app.federation.member(model).and_then(|it| it.model.entity(id)?.node()).is_some();
        *self.trail.get(selection.clone(), Vec::new) = if is_element { Vec::new() } else { vec![id] };
        *self.traced.get(selection.clone(), || None) = Some(model);
        self.tab = Tab::Source;
    }

    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        ui.take_available_space();
        let selection = &app.view().selection;
        let trail = self.trail.get(selection.clone(), Vec::new);
        let followed = trail.last().copied();
        let traced = self.traced.get(selection.clone(), || None);
        *traced = traced.filter(|_| followed.is_some());
        let is_traced = traced.is_some();
        let member = traced.or(app.selected().map(|it| it.model)).and_then(|model| app.federation.member(model));
        let Some((member, entity)) = member.and_then(|member| {
            let selected = app.selected().filter(|it| it.model == member.id).map(|it| member.model.node(it.node));
            Some((member, followed.and_then(|id| member.model.entity(id)).or(selected)?))
        }) else {
            return self.show_overview(ui, app);
        };
        let page = &mut Page { app, member, trail, members: &mut self.members };
        let is_single = selection.len() == 1;
        heading(ui, page, (is_single || is_traced).then_some(entity));

        // A material or a profile that was reached from the Parts tab has no parts of its own.
        let has_no_page = self.tab == Tab::Parts && followed.is_some() && entity.materials().is_none();
        let offered = match is_single {
            true => &TABS[..],
            false if is_traced => &TABS[2..],
            false if are_siblings(member, selection) => &TABS[..2],
            false => &[],
        };
        let is_offered = offered.iter().any(|&(tab, _)| tab == self.tab);
        let tab = if is_offered && !has_no_page {
            self.tab
        } else {
            offered.first().map_or(Tab::Properties, |first| first.0)
        };
        ui.horizontal(|ui| {
            if let Some(chosen) = tabs(ui, offered, tab) {
                self.tab = chosen;
                ui.ctx().request_repaint();
            }
        });
        if tab == Tab::Properties {
            ui.horizontal(|ui| filter_bar(ui, app, &mut self.filter));
        }
        let record = page.record(entity);
        ScrollArea::vertical().id_salt(tab).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.set_max_width(ui.available_width() - 4.0);
            match tab {
                Tab::Properties => {
                    let (selection, units) = (selection.clone(), app.settings.units);
                    let subject = Subject { selection: selection.clone(), record, units };
                    let federation = app.federation.clone();
                    let gather = move || sheet::of(&federation, &selection, followed, units);
                    match self.properties.get(&app.runner, "reading properties", subject, || gather) {
                        Some(sheet) => properties::show(ui, page, sheet, &self.filter),
                        None => waiting(ui, &self.properties, "Reading the properties…"),
                    }
                }
                Tab::Parts => match derived(&mut self.makeup, app, "finding parts", record, Makeup::of) {
                    Some(makeup) => parts::show(ui, page, entity, makeup),
                    None => waiting(ui, &self.makeup, "Finding the parts…"),
                },
                Tab::Links => {
                    match derived(&mut self.links, app, "finding links", record, |_, it| listings::links::of(it)) {
                        Some(groups) => links::show(ui, page, groups),
                        None => waiting(ui, &self.links, "Following the links…"),
                    }
                }
                Tab::Source => source::show(ui, page, entity),
            }
        });
    }

    fn show_overview(&mut self, ui: &mut Ui, app: &App) {
        let federation = app.federation.clone();
        match self.overview.get(&app.runner, "the overview", federation.roster(), || move || Overview::of(&federation))
        {
            Some(shown) => overview::show(ui, app, shown),
            None => waiting(ui, &self.overview, "Counting…"),
        }
    }
}

/// Whether they are parts of one whole, as those are that a row of its bill selects.
fn are_siblings(member: &Member, selection: &ElementSet) -> bool {
    let whole = member.whole(selection[0].node);
    whole.is_some() && selection.elements().all(|it| it.model == member.id && member.whole(it.node) == whole)
}

fn waiting<K: PartialEq, T: Send + 'static>(ui: &mut Ui, operation: &Operation<K, T>, label: &str) {
    controls::no_result(ui, operation.outcome(), Icon::Hourglass, label);
}

/// Returns the one that was clicked.
fn tabs(ui: &mut Ui, offered: &[(Tab, &str)], open: Tab) -> Option<Tab> {
    ui.spacing_mut().item_spacing.x = 2.0;
    let mut chosen = None;
    for &(tab, label) in offered {
        if widgets::tab(ui, label, tab == open).clicked() {
            chosen = Some(tab);
        }
    }
    chosen
}

fn filter_bar(ui: &mut Ui, app: &App, filter: &mut String) {
    let width = ui.available_width() - 32.0;
    ui.add(widgets::field(ui, filter, Icon::Funnel, "Filter").desired_width(width))
        .accessible_name("Filter properties");
    Popup::menu(&widgets::icon_button(ui, Icon::Ruler, "Units", false)).show(|ui| controls::units_menu(ui, app));
}

/// With no `entity`, for several elements.
fn heading(ui: &mut Ui, page: &mut Page, entity: Option<Entity>) {
    let (title, subtitle) = match entity {
        Some(entity) => (entity.title().into_owned(), class_and_storey(entity)),
        None if page.app.view().selection.len() == 2 => {
            ("2 elements".into(), "Where they differ, then what they share".into())
        }
        None => {
            (widgets::counted(page.app.view().selection.len(), "element"), "What they share, and their sums".into())
        }
    };
    ui.horizontal(|ui| lists::at_right(ui, |ui| title_bar(ui, page, title)));
    ui.add(Label::new(RichText::new(subtitle).weak()).truncate());
    ui.horizontal(|ui| match entity.filter(|entity| entity.node().is_none()) {
        Some(record) => select_members(ui, page, record),
        None => {
            use Command::*;
            ui.spacing_mut().item_spacing.x = 2.0;
            for command in [Isolate, Hide, Ghost, FrameSelection, SectionBox, SelectWhole] {
                controls::tool_button(ui, page.app, command);
            }
            if page.app.can_run(ShortestDistance) {
                controls::tool_button(ui, page.app, ShortestDistance);
            }
        }
    });
}

/// From the right.
fn title_bar(ui: &mut Ui, page: &mut Page, title: String) {
    ui.spacing_mut().item_spacing.x = 0.0;
    controls::tool_button(ui, page.app, Command::Forward);
    if page.trail.is_empty() {
        controls::tool_button(ui, page.app, Command::Back);
    } else if widgets::icon_button(ui, Icon::ArrowLeft, "Back", false).clicked() {
        page.trail.pop();
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(RichText::new(title).font(theme::strong_font(14.5))).truncate().selectable(true));
    });
}

fn class_and_storey(entity: Entity) -> String {
    let model = entity.model();
    let mut ancestors = entity.node().into_iter().flat_map(|node| model.tree().ancestors(node));
    match ancestors.find(|&node| model.node(node).is_a(Class::IfcBuildingStorey)) {
        Some(storey) => format!("{}  ·  {}", entity.class_name(), model.node(storey).title()),
        None => entity.class_name().into(),
    }
}

fn select_members(ui: &mut Ui, page: &mut Page, record: Entity) {
    let members = page.members_of(record);
    let label = format!("Select its {}", widgets::counted(members.len(), "element"));
    if !members.is_empty() && widgets::button(ui, Icon::MousePointer2, &label).clicked() {
        page.app.send(ViewAction::Select(members));
        page.trail.clear();
    }
}
