//! Setting up a clash test, and going through what it finds.

use std::collections::BTreeMap;
use std::sync::Arc;

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{DragValue, PopupCloseBehavior, Style, Ui};
use wythe_geometry::Bounds;
use wythe_ifc::query::Query;
use wythe_review::bcf::{Archive, Version};
use wythe_review::clash::{COLORS, Clash, Kind, Side, Test};

use super::layout::{at_right, details, list_column, model_choice, rows};
use super::task::Task;
use crate::federation::{Element, ElementSet, Federation, ModelId};
use crate::view::{Legend, LegendEntry};
use crate::window::dock::DockPanel;
use crate::window::widgets::{self, Icon, Lead};
use crate::window::{FileRequest, Session};

pub(super) struct Clashes {
    sides: [(Option<ModelId>, String); 2],
    /// In millimetres.
    tolerance: f64,
    clearance: f64,
    only_between_models: bool,
    /// The models for which the sides were chosen.
    models: Vec<ModelId>,
    task: Task<Arc<Found>>,
    group: usize,
    selected: Option<usize>,
}

struct Found {
    federation: Federation,
    clashes: Vec<Clash>,
    side_sizes: [usize; 2],
    /// All of them, then by kind and pair of classes.
    groups: Vec<(String, Vec<usize>)>,
}

impl Default for Clashes {
    fn default() -> Self {
        let tolerance = Test::default().tolerance * 1e3;
        Self {
            sides: Default::default(),
            tolerance,
            clearance: 0.,
            only_between_models: true,
            models: Vec::new(),
            task: Task::Idle,
            group: 0,
            selected: None,
        }
    }
}

impl DockPanel for Clashes {
    fn title(&self) -> &'static str {
        "Clashes"
    }

    fn icon(&self) -> Icon {
        Icon::Combine
    }

    fn tick(&mut self, session: &mut Session) {
        let open = session.federation.members().iter().map(|member| member.id);
        if !self.models.iter().copied().eq(open.clone()) {
            (self.models, self.task) = (open.collect(), Task::Idle);
            [self.sides[0].0, self.sides[1].0] =
                if let [a, b] = self.models[..] { [Some(a), Some(b)] } else { [None; 2] };
        }
        self.task.receive(session);
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if self.models.is_empty() {
            return widgets::empty_state(ui, self.icon(), "Open one model or several to look for clashes.");
        }
        ui.horizontal(|ui| self.toolbar(ui, session));
        if self.task.show_progress(ui, "Looking for clashes…") {
            return;
        }
        let Some(found) = self.task.result().cloned() else {
            return widgets::empty_state(
                ui,
                self.icon(),
                "Choose two sides, by model or by a query such as IfcBeam, then Find clashes.",
            );
        };
        let [a, b] = found.side_sizes.map(|size| widgets::counted(size, "element"));
        if found.side_sizes.contains(&0) {
            return widgets::empty_state(
                ui,
                Icon::SearchX,
                &format!("Nothing was tested: one side has {a} and the other {b}."),
            );
        } else if found.clashes.is_empty() {
            let text =
                format!("No clashes between {a} and {b}. Tolerance has settings for slight overlaps and near misses.");
            return widgets::empty_state(ui, Icon::CircleCheck, &text);
        }
        list_column(ui, 0.3, found.groups.len(), |ui, index| {
            let (label, members) = &found.groups[index];
            let lead = if index == 0 { Lead::Icon(Icon::List) } else { lead(ui, found.clashes[members[0]].kind) };
            if widgets::row(ui, lead, label, &widgets::grouped(members.len() as u64), index == self.group).clicked() {
                (self.group, self.selected) = (index, None);
                found.show(session, members);
            }
        });
        let members = &found.groups[self.group].1;
        details(ui, |ui| {
            rows(ui, self.group, members.len(), |ui, row| {
                let (index, clash) = (members[row], &found.clashes[members[row]]);
                let [a, b] = found.pair(clash).map(|element| found.federation.title(element));
                let label = format!("{a}  ×  {b}");
                if widgets::row(ui, lead(ui, clash.kind), &label, &clash.describe(), self.selected == Some(index))
                    .clicked()
                {
                    self.selected = Some(index);
                    found.show(session, &[index]);
                }
            });
        });
    }
}

fn lead(ui: &Ui, kind: Kind) -> Lead {
    match kind {
        Kind::Hard => Lead::Tinted(Icon::Zap, ui.visuals().error_fg_color),
        Kind::Duplicate => Lead::Tinted(Icon::Copy, ui.visuals().warn_fg_color),
        Kind::Clearance => Lead::Tinted(Icon::MoveHorizontal, ui.visuals().warn_fg_color),
    }
}

impl Clashes {
    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session) {
        let has_several = self.models.len() > 1;
        let field_width = ((ui.available_width() - if has_several { 960. } else { 600. }) / 2.).clamp(70., 240.);
        for (index, (model, query)) in self.sides.iter_mut().enumerate() {
            if index == 1 {
                ui.weak("against");
            }
            if has_several {
                model_choice(ui, ["First", "Second"][index], &session.federation, model, Some("All models"));
            }
            ui.add(widgets::field(ui, query, Icon::Search, "Everything").desired_width(field_width));
        }
        let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        // A menu's own style has no frames, so its numbers would not look editable.
        let stays_open = stays_open.style(|_: &mut Style| ());
        let label = format!("Tolerance {} mm", wythe_ifc::format_number(self.tolerance));
        let options = MenuButton::new((widgets::icon(Icon::SlidersHorizontal), label)).config(stays_open);
        options.ui(ui, |ui| self.options(ui)).0.accessible_name("Options");
        let is_loaded = session.federation.is_loaded();
        if ui.add_enabled_ui(is_loaded, |ui| widgets::button(ui, Icon::Play, "Find clashes")).inner.clicked() {
            match self.test() {
                Ok(test) => self.start(session, test),
                Err(message) => session.fail(message),
            }
        }
        let Some(found) = self.task.result().filter(|found| !found.clashes.is_empty()) else { return };
        at_right(ui, |ui| {
            if widgets::button(ui, Icon::MessageSquare, "Save as BCF…")
                .on_hover_text("A topic for each clash in the list")
                .clicked()
            {
                let (found, group, stem) = (found.clone(), self.group, format!("{} clashes", session.file_stem()));
                session.save_as(FileRequest::save("BCF topics", "bcf", &stem), move |session| {
                    found.as_bcf(group, &session.settings.author)
                });
            }
            let button = |ui: &mut Ui| widgets::button(ui, Icon::Plus, "New topic");
            let button = ui.add_enabled_ui(self.selected.is_some(), button).inner;
            if button.on_hover_text("About the chosen clash, with this view and a picture of it").clicked() {
                let models = found.federation.bodies();
                session.topic_draft = self.selected.map(|index| found.clashes[index].topic(&models, ""));
            }
        });
    }

    fn options(&mut self, ui: &mut Ui) {
        for (label, value) in [
            ("Ignore overlaps no deeper than", &mut self.tolerance),
            ("Also find pairs nearer than", &mut self.clearance),
        ] {
            ui.horizontal(|ui| {
                let label = ui.label(label);
                ui.add(DragValue::new(value).range(0.0..=1e4).max_decimals(1).suffix(" mm")).labelled_by(label.id);
            });
        }
        if self.can_skip_own_model() {
            ui.checkbox(&mut self.only_between_models, "Skip pairs within one model");
        }
    }

    /// Whether a side takes in several models, so that a model would be tested against itself.
    fn can_skip_own_model(&self) -> bool {
        self.models.len() > 1 && self.sides.iter().any(|(model, _)| model.is_none())
    }

    fn test(&self) -> Result<Test, String> {
        let [a, b] = self.sides.each_ref().map(|(model, text)| {
            let query = (!text.trim().is_empty()).then(|| Query::parse(text)).transpose();
            let query = query.map_err(|error| format!("The query “{text}” has a mistake: {error}"))?;
            Ok::<_, String>(Side { model: self.models.iter().position(|&id| Some(id) == *model), query })
        });
        Ok(Test {
            sides: [a?, b?],
            only_between_models: self.only_between_models && self.can_skip_own_model(),
            tolerance: self.tolerance / 1e3,
            clearance: self.clearance / 1e3,
        })
    }

    fn start(&mut self, session: &Session, test: Test) {
        let federation = session.federation.clone();
        (self.group, self.selected) = (0, None);
        self.task = Task::start(session, move |progress| {
            let models = federation.bodies();
            let (clashes, side_sizes) = (test.run(&models, progress)?, test.side_sizes(&models));
            let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
            for (index, clash) in clashes.iter().enumerate() {
                let mut classes = clash
                    .members
                    .map(|(model, node)| models[model].model.node(node).class_name().trim_start_matches("Ifc"));
                classes.sort_unstable();
                groups.entry((clash.kind, classes.join(" × "))).or_default().push(index);
            }
            let mut groups: Vec<_> = groups.into_iter().map(|((_, label), members)| (label, members)).collect();
            groups.sort_by_key(|(_, members)| members[0]);
            groups.insert(0, ("All clashes".into(), (0..clashes.len()).collect()));
            Some(Arc::new(Found { federation, clashes, side_sizes, groups }))
        });
    }
}

impl Found {
    fn pair(&self, clash: &Clash) -> [Element; 2] {
        clash.members.map(|(model, node)| self.federation.members()[model].element(node))
    }

    /// Colours the two sides, ghosts the rest and marks the spots.
    fn show(&self, session: &mut Session, indices: &[usize]) {
        const MOST_MARKERS: usize = 200;
        let clashes = || indices.iter().map(|&index| &self.clashes[index]);
        let sides = [0, 1].map(|side| clashes().map(|clash| self.pair(clash)[side]).collect::<ElementSet>());
        let entries =
            sides.iter().zip(COLORS).zip(["First side", "Second side"]).map(|((elements, [r, g, b, _]), side)| {
                let label = if let [only] = elements[..] { self.federation.title(only) } else { side.into() };
                LegendEntry { label, color: [r, g, b], elements: elements.clone() }
            });
        let (aspect, view) = (session.aspect(), &mut session.view);
        view.legend = Some(Arc::new(Legend { title: "Clash".into(), key: None, entries: entries.collect() }));
        view.ghost_the_rest(&self.federation, &sides[0].with(&sides[1]));
        (view.selection, view.explode) = Default::default();
        view.markers = clashes().map(|clash| clash.point).take(MOST_MARKERS).collect();
        let smaller = sides.iter().map(|side| self.federation.bounds_of(side).diagonal()).fold(f64::INFINITY, f64::min);
        let spots: Bounds = clashes().map(|clash| clash.point).collect();
        view.camera = view.camera.framing([spots.grown((smaller / 3.).clamp(0.25, 1.))], aspect);
    }

    fn as_bcf(&self, group: usize, author: &str) -> anyhow::Result<Vec<u8>> {
        let models = self.federation.bodies();
        let mut archive = Archive::default();
        for &index in &self.groups[group].1 {
            archive.add_topic(self.clashes[index].topic(&models, author));
        }
        Ok(archive.to_bytes(Version::V2_1)?)
    }
}
