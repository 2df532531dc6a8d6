//! What each command does, and when it can.

use eframe::egui::{Theme, ViewportCommand};
use wythe_ifc::Class;

use super::{Dialog, Session, ThemeChoice, Tool};
use crate::federation::{Element, ElementSet, Source};
use crate::view::explode::{Explosion, MOST_SUBJECTS};
use crate::view::{Explode, StandardView};
use crate::window::{Command, dock};

impl Session {
    pub fn can_run(&self, command: Command) -> bool {
        use Command::*;
        let subject = self.selected().and_then(|it| Some((self.federation.member(it.model)?, it.node)));
        match command {
            Open | OpenSample | Quit | Escape | SwitchTheme | Palette | Shortcuts | About => true,
            Undo | Redo => self.view_history.can_go(command == Redo),
            Back | Forward => self.selection_history.can_go(command == Forward),
            Isolate | Hide | Ghost | FrameSelection | CopyGlobalId => subject.is_some(),
            SelectWhole => subject.is_some_and(|(member, node)| member.model.tree().parent(node).is_some()),
            SelectParts => subject.is_some_and(|(member, node)| member.parts(node).next().is_some()),
            SelectSameType => subject.is_some_and(|(member, node)| member.model.node(node).type_name().is_some()),
            ExportGltf => !self.federation.members().is_empty() && self.federation.is_loaded(),
            ClearSections => !self.view.sections.is_empty(),
            _ => !self.federation.members().is_empty(),
        }
    }

    /// Whether a command that toggles something has it on.
    pub fn is_on(&self, command: Command) -> bool {
        use Command::*;
        match command {
            SelectTool | SectionTool | MeasureTool | WalkTool => self.tool == tool_of(command),
            Explode => self.view.explode.is_some(),
            Spaces => self.view.show_spaces,
            Openings => self.view.show_openings,
            Orthographic => self.view.camera.orthographic,
            Tree => self.settings.layout.show_tree,
            Inspector => self.settings.layout.show_inspector,
            Statistics => self.settings.show_statistics,
            Table => self.dock_panel == Some(dock::TABLE),
            Warnings => self.dock_panel == Some(dock::WARNINGS),
            _ => false,
        }
    }

    pub fn run(&mut self, command: Command) {
        use Command::*;
        if !self.can_run(command) {
            return;
        }
        self.context.request_repaint();
        self.follows_load = false;
        let (selection, turn_on) = (self.view.selection.clone(), !self.is_on(command));
        let (view, federation) = (&mut self.view, &self.federation);
        match command {
            Open | AddModels => self.choose_models(command == AddModels),
            OpenSample => self.load(vec![Source::Sample], false),
            Reload => self.reload_all(),
            SaveProject => self.choose_project_file(|_| ()),
            ExportGltf => self.export_gltf(),
            CloseAll => self.close_all(),
            Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
            Undo | Redo => *view = self.view_history.go(command == Redo),
            Back | Forward => view.selection = self.selection_history.go(command == Forward),
            Search => self.wants_search = true,
            SelectWhole | SelectParts => self.view.selection = self.relatives(command),
            SelectSameType => self.view.selection = self.of_same_type(),
            CopyGlobalId => {
                let ids: Vec<_> = selection.elements().filter_map(|it| federation.entity(it)?.global_id()).collect();
                self.context.copy_text(ids.join("\n"));
                self.inform("Copied");
            }
            Escape if self.tool != Tool::Select => self.tool = Tool::Select,
            Escape if view.explode.is_some() => self.toggle_explode(),
            Escape => (view.selection, view.markers) = Default::default(),
            Isolate => view.isolate(federation, &selection),
            Hide => view.hide(federation, &selection),
            Ghost => view.ghost_the_rest(federation, &selection),
            ShowAll => view.show_all(),
            Spaces => view.show_spaces = turn_on,
            Openings => view.show_openings = turn_on,
            FrameSelection => self.frame(&selection),
            FrameAll => self.frame_all(),
            ViewIso => self.look(StandardView::Iso),
            ViewFront => self.look(StandardView::Front),
            ViewBack => self.look(StandardView::Back),
            ViewLeft => self.look(StandardView::Left),
            ViewRight => self.look(StandardView::Right),
            ViewTop => self.look(StandardView::Top),
            Orthographic => view.camera.orthographic = turn_on,
            SelectTool | SectionTool | MeasureTool | WalkTool => {
                self.tool = if turn_on { tool_of(command) } else { Tool::Select }
            }
            Explode => self.toggle_explode(),
            Plan => self.plan_of_selection(),
            SectionBox if selection.is_empty() => view.section_box(view.shown_bounds(federation).into_iter().collect()),
            SectionBox => {
                view.section_box(federation.bounds_of(&selection));
                self.frame(&selection);
            }
            ClearSections => view.clear_sections(),
            Tree => self.settings.layout.show_tree = turn_on,
            Inspector => self.settings.layout.show_inspector = turn_on,
            Statistics => self.settings.show_statistics = turn_on,
            Table => self.dock_panel = turn_on.then_some(dock::TABLE),
            Warnings => self.dock_panel = turn_on.then_some(dock::WARNINGS),
            SwitchTheme if self.context.theme() == Theme::Dark => self.settings.theme = ThemeChoice::Light,
            SwitchTheme => self.settings.theme = ThemeChoice::Dark,
            Screenshot => self.dialog = Some(Dialog::Screenshot),
            SaveView => self.dialog = Some(Dialog::SaveView),
            Palette => self.dialog = Some(Dialog::Palette),
            Shortcuts => self.dialog = Some(Dialog::Shortcuts),
            About => self.dialog = Some(Dialog::About),
        }
    }

    fn relatives(&self, command: Command) -> ElementSet {
        let mut found = Vec::new();
        for Element { model, node } in self.view.selection.elements() {
            let Some(member) = self.federation.member(model) else { continue };
            if command == Command::SelectWhole {
                found.push(member.element(member.model.tree().parent(node).unwrap_or(node)));
            } else {
                found.extend(member.parts(node).map(|part| member.element(part)));
            }
        }
        found.into_iter().collect()
    }

    fn of_same_type(&self) -> ElementSet {
        let kind = |element: Element| {
            let entity = self.federation.entity(element)?;
            Some((element.model, entity.type_object().map(|it| it.id()), entity.type_name()?))
        };
        let kinds: rustc_hash::FxHashSet<_> = self.view.selection.elements().filter_map(kind).collect();
        self.federation.filter(|member, node| kind(member.element(node)).is_some_and(|kind| kinds.contains(&kind)))
    }

    fn frame_all(&mut self) {
        let exploded =
            self.view.explode.as_ref().zip(self.stage.as_ref()).map(|(it, stage)| stage.explosion().bounds(it.amount));
        let bounds = exploded.unwrap_or_else(|| self.view.shown_bounds(&self.federation));
        self.view.camera = self.view.camera.framing(bounds, self.aspect());
    }

    fn look(&mut self, from: StandardView) {
        self.view.camera = from.turn(self.view.camera);
        self.frame_all();
    }

    fn toggle_explode(&mut self) {
        if self.view.explode.take().is_some() {
            self.view.camera = self.camera_before_explode.take().unwrap_or(self.view.camera);
            return;
        }
        let explode = Explode::of(&self.federation, &self.view.selection);
        if explode.subjects.len() > MOST_SUBJECTS {
            return self.inform(format!("At most {MOST_SUBJECTS} elements can be pulled apart at once. Select fewer."));
        }
        let explosion = Explosion::of(&self.federation, &explode.subjects);
        if explosion.moves.len() < 2 {
            return self.inform(match explode.subjects.is_empty() {
                true => "There are no storeys to lift apart. Select a wall, slab or assembly to explode it.",
                false => {
                    "This has no parts, and no flat material layers, to pull apart. Deselect it to lift the storeys."
                }
            });
        }
        self.camera_before_explode = Some(self.view.camera);
        self.view.camera = explosion.camera(self.view.camera, self.aspect());
        self.view.explode = Some(explode);
    }

    fn plan_of_selection(&mut self) {
        let own = self.selected().and_then(|Element { model, node }| {
            let member = self.federation.member(model)?;
            let mut upward = std::iter::once(node).chain(member.model.tree().ancestors(node));
            upward.find(|&node| member.model.node(node).is_a(Class::IfcBuildingStorey)).map(|node| member.element(node))
        });
        let storeys = self.federation.storeys().into_iter();
        match own.or_else(|| Some(storeys.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?.0)) {
            Some(storey) => self.show_plan(storey),
            None => self.inform("There are no storeys. Use the section tool to cut a plan by hand."),
        }
    }

    pub fn show_plan(&mut self, storey: Element) {
        let aspect = self.aspect();
        self.view.show_plan(&self.federation, storey, aspect);
    }
}

fn tool_of(command: Command) -> Tool {
    match command {
        Command::SectionTool => Tool::Section,
        Command::MeasureTool => Tool::Measure,
        Command::WalkTool => Tool::Walk,
        _ => Tool::Select,
    }
}
