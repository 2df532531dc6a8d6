//! The one place where requests are carried out, and what each command asks for.

use eframe::egui::{ColorImage, Theme, ViewportCommand};

use super::app::{App, Dialog, Request, SHEETS, SMART_VIEWS, TABLE, Tool, WARNINGS, title_of};
use super::commands::Command;
use super::picker::FileRequest;
use crate::core::coordination::WorkAction;
use crate::core::coordination::sheets::SheetLink;
use crate::core::files::{BCF_EXTENSIONS, IDS_EXTENSIONS, MODEL_EXTENSIONS, PROJECT_EXTENSION, SHEET_EXTENSIONS};
use crate::core::settings::{Layout, Setting, ThemeChoice};
use crate::core::view::StandardView;
use crate::core::{Action, Direction, Event, ViewAction};

impl App {
    /// Carries out all that has been sent, and all that this leads to.
    pub fn carry_out_requests(&mut self) {
        loop {
            self.act_on_events();
            let requests = self.take_requests();
            if requests.is_empty() {
                return;
            }
            for request in requests {
                self.carry_out(request);
            }
        }
    }

    pub fn act_on_events(&mut self) {
        for event in self.core.take_events() {
            self.act_on(event);
        }
    }

    fn carry_out(&mut self, request: Request) {
        // The panels have drawn the state as it was before. A hover is only in the picture, which is yet to be drawn.
        if !matches!(request, Request::Hover(_) | Request::Spotlight(_) | Request::Pin(_)) {
            self.context.request_repaint();
        }
        match request {
            Request::Hover(elements) => self.hover = elements,
            Request::Spotlight(kind) => self.next_spotlight = Some(kind),
            Request::Pin(topics) => self.pinned_topics = topics,
            Request::Place(name) => (self.placing, self.tool) = (name, Tool::Select),
            Request::AddColumn(key) => {
                self.added_columns.push(key);
                self.show_panel(Some(TABLE));
            }
            Request::TakePicture(wanted) => self.wanted_pictures.push(wanted),
            Request::Core(action) => self.core.apply(action),
            Request::Run(command) => self.run(command),
            Request::UseTool(tool) => self.tool = tool,
            Request::ShowPanel(title) => self.show_panel(title),
            Request::CloseDialog(dialog) if self.dialog == Some(dialog) => self.dialog = None,
            // A command from the palette has opened another.
            Request::CloseDialog(_) => {}
            Request::ChooseFiles(files, then) => self.picker.ask(&self.core, files, then),
            Request::AnswerPicker(paths) => {
                if let Some(then) = self.picker.close().filter(|_| !paths.is_empty()) {
                    then(self, paths);
                }
            }
        }
    }

    fn act_on(&mut self, event: Event) {
        self.context.request_repaint();
        match event {
            Event::Show(review) => self.show_panel(Some(title_of(review))),
            Event::ShowRecord(model, id) => {
                self.wanted_record = Some((model, id));
                self.core.settings.layout.show_inspector = true;
            }
            Event::Attention => self.context.send_viewport_cmd(ViewportCommand::Focus),
            Event::ShowSheets => self.show_panel(Some(SHEETS)),
            Event::Cleared => (self.placing, self.tool) = (None, Tool::Select),
            Event::Picture(picture) => {
                let size = [picture.width(), picture.height()].map(|side| side as usize);
                self.context.copy_image(ColorImage::from_rgba_premultiplied(size, &picture));
                self.core.inform("Copied");
            }
            Event::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    fn show_panel(&mut self, title: Option<&'static str>) {
        self.dock_panel = title;
        self.hides_panels &= title.is_none();
        if title.is_none() {
            self.core.apply(ViewAction::LeaveReview.into());
        }
    }

    pub fn can_run(&self, command: Command) -> bool {
        use Command::*;
        let has_models = !self.federation.members().is_empty();
        let subject = self.selected().and_then(|it| Some((self.federation.member(it.model)?, it.node)));
        match command {
            Open | OpenSample | Quit | Escape | SwitchTheme | Palette | Shortcuts | CopyDiagnostics | About => true,
            Undo => self.can_undo(Direction::Back),
            Redo => self.can_undo(Direction::Forward),
            Back => self.can_reselect(Direction::Back),
            Forward => self.can_reselect(Direction::Forward),
            Isolate | Hide | Ghost | FrameSelection | CopyGlobalId => subject.is_some(),
            SelectWhole => subject.is_some_and(|(member, node)| member.model.tree().parent(node).is_some()),
            SelectParts => subject.is_some_and(|(member, node)| member.parts(node).next().is_some()),
            SelectSameType => subject.is_some_and(|(member, node)| member.model.node(node).type_name().is_some()),
            ExportDrawing | ExportGltf | Screenshot => has_models && self.federation.is_loaded(),
            HandOver => subject.is_some(),
            PlaceModel => (subject.is_some() || self.federation.members().len() == 1) && self.federation.is_loaded(),
            ShortestDistance => self.view().selection.len() == 2,
            ClearSections => !self.view().sections.is_empty(),
            _ => has_models,
        }
    }

    /// Whether a command that toggles something has it on.
    pub fn is_on(&self, command: Command) -> bool {
        use Command::*;
        match command {
            SelectTool | SectionTool | MeasureTool | WalkTool => self.tool == tool_of(command),
            Explode => self.view().explode.is_some(),
            Spaces => self.view().show_spaces,
            Openings => self.view().show_openings,
            Orthographic => self.view().camera.orthographic,
            HidePanels => self.hides_panels,
            Tree => self.settings.layout.show_tree && !self.hides_panels,
            Inspector => self.settings.layout.show_inspector && !self.hides_panels,
            Statistics => self.settings.show_statistics,
            Table => self.dock_panel == Some(TABLE) && !self.hides_panels,
            Warnings => self.dock_panel == Some(WARNINGS),
            _ => false,
        }
    }

    fn run(&mut self, command: Command) {
        use Command::*;
        if !self.can_run(command) {
            return;
        }
        tracing::info!("{command:?}");
        let (turn_on, layout) = (!self.is_on(command), self.settings.layout);
        if matches!(command, Tree | Inspector) {
            self.hides_panels = false;
        }
        let action: Action = match command {
            Open | AddModels => return self.choose_models(command == AddModels),
            OpenSample => Action::OpenSample,
            Reload => Action::ReloadAll,
            SaveProject => return self.ask_for_path(self.project_file(), Action::SaveProject),
            ExportGltf => {
                let file = FileRequest::save("Binary glTF", "glb", &self.file_stem());
                return self.ask_for_path(file, Action::ExportGltf);
            }
            HandOver => {
                let file = FileRequest::save("IFC model", "ifc", &format!("{} piece", self.file_stem()));
                return self.ask_for_path(file, Action::HandOver);
            }
            JoinSheet => {
                let files = FileRequest::open("Spreadsheets", &SHEET_EXTENSIONS);
                let join = |mut paths: Vec<_>| WorkAction::Join(SheetLink::to(paths.swap_remove(0)));
                return self.ask_for_files(files, join);
            }
            PlaceModel => {
                let (mut names, model) = (self.federation.names(), self.selected().map(|element| element.model));
                let name = model.and_then(|model| names.remove(&model)).or_else(|| names.into_values().next());
                return self.send(Request::Place(name));
            }
            SmartViews => return self.show_panel(Some(SMART_VIEWS)),
            CloseAll => Action::CloseAll,
            Quit => Action::Quit,
            Undo => ViewAction::Undo(Direction::Back).into(),
            Redo => ViewAction::Undo(Direction::Forward).into(),
            Back => ViewAction::Reselect(Direction::Back).into(),
            Forward => ViewAction::Reselect(Direction::Forward).into(),
            Search => return self.searches += 1,
            SelectWhole => ViewAction::SelectWhole.into(),
            SelectParts => ViewAction::SelectParts.into(),
            SelectSameType => ViewAction::SelectSameType.into(),
            CopyGlobalId => return self.copy_global_ids(),
            Escape if self.tool != Tool::Select => return self.tool = Tool::Select,
            Escape if self.placing.is_some() => return self.placing = None,
            Escape => ViewAction::StepOut.into(),
            Isolate => ViewAction::IsolateSelection.into(),
            Hide => ViewAction::HideSelection.into(),
            Ghost => ViewAction::GhostAllButSelection.into(),
            ShowAll => ViewAction::ShowAll.into(),
            Spaces => ViewAction::ShowSpaces(turn_on).into(),
            Openings => ViewAction::ShowOpenings(turn_on).into(),
            FrameSelection => ViewAction::FrameSelection.into(),
            FrameAll => ViewAction::FrameAll.into(),
            ViewIso => ViewAction::Look(StandardView::Iso).into(),
            ViewFront => ViewAction::Look(StandardView::Front).into(),
            ViewBack => ViewAction::Look(StandardView::Back).into(),
            ViewLeft => ViewAction::Look(StandardView::Left).into(),
            ViewRight => ViewAction::Look(StandardView::Right).into(),
            ViewTop => ViewAction::Look(StandardView::Top).into(),
            Orthographic => ViewAction::Orthographic(turn_on).into(),
            SelectTool | SectionTool | MeasureTool | WalkTool => {
                return self.tool = if turn_on { tool_of(command) } else { Tool::Select };
            }
            ShortestDistance => Action::MeasureGap,
            HidePanels => return self.hides_panels = turn_on,
            Explode => ViewAction::ToggleExplode.into(),
            Plan => ViewAction::Plan(None).into(),
            SectionBox => ViewAction::SectionBox.into(),
            ClearSections => ViewAction::ClearSections.into(),
            Tree => Setting::Layout(Layout { show_tree: turn_on, ..layout }).into(),
            Inspector => Setting::Layout(Layout { show_inspector: turn_on, ..layout }).into(),
            Statistics => Setting::Statistics(turn_on).into(),
            Table => return self.show_panel(turn_on.then_some(TABLE)),
            Warnings => return self.show_panel(turn_on.then_some(WARNINGS)),
            SwitchTheme if self.context.theme() == Theme::Dark => Setting::Theme(ThemeChoice::Light).into(),
            SwitchTheme => Setting::Theme(ThemeChoice::Dark).into(),
            Screenshot => return self.dialog = Some(Dialog::Screenshot),
            ExportDrawing => return self.dialog = Some(Dialog::Drawing),
            SaveView => return self.dialog = Some(Dialog::SaveView),
            Palette => return self.dialog = Some(Dialog::Palette),
            Shortcuts => return self.dialog = Some(Dialog::Shortcuts),
            About => return self.dialog = Some(Dialog::About),
            CopyDiagnostics => return self.copy(self.diagnostics(self.gpu().map(|gpu| gpu.description()))),
        };
        self.core.apply(action);
    }

    fn choose_models(&self, add: bool) {
        let extensions = [MODEL_EXTENSIONS, &[PROJECT_EXTENSION], &IDS_EXTENSIONS, &BCF_EXTENSIONS].concat();
        let files = FileRequest::open("Models, projects and reviews", &extensions);
        self.ask_for_files(files, move |paths| Action::Open { paths, add });
    }

    pub(super) fn project_file(&self) -> FileRequest {
        FileRequest::save("Wythe project", PROJECT_EXTENSION, &self.project_stem())
    }

    fn copy_global_ids(&self) {
        let entities = self.view().selection.elements().filter_map(|element| self.federation.entity(element));
        self.copy(entities.filter_map(|entity| entity.global_id()).collect::<Vec<_>>().join("\n"));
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
