//! Opening, adding, reloading and closing models. What is on screen stays until its successor has opened.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::TryRecvError;
use std::time::Duration;

use wythe_ifc::{Diagnostic, Encoding, Severity};

use super::{FileRequest, Project, Session, Tool, project};
use crate::federation::{Federation, Load, LoadEvent, ModelId, Source};
use crate::view::ViewState;
use crate::view::saved::SavedView;
use crate::window::dock;

#[derive(Default)]
pub(super) struct Loading {
    running: Option<(Load, Purpose)>,
    waiting: VecDeque<(Vec<Source>, Purpose)>,
}

pub(super) enum Purpose {
    /// In place of what is open, if `replace`, once the first of them has opened.
    Open { replace: bool, project: Option<(PathBuf, Box<Project>)> },
    /// The new version is gathered out of sight.
    Reload(ModelId, Federation),
}

impl Session {
    /// Opens files of any kind that Wythe knows: beside the open models if `add`, else in their place.
    pub fn open(&mut self, paths: Vec<PathBuf>, add: bool) {
        let mut models = Vec::new();
        for path in paths {
            let (extension, source) = (crate::files::extension(&path), Source::file(&path, self.encoding));
            if extension == project::EXTENSION {
                self.open_project(&path);
            } else if dock::EXTENSIONS.contains(&&*extension) {
                self.other_files.push(path);
            } else if add && source.path().is_some_and(|path| self.federation.has_file(path)) {
                self.inform(format!("{} is open already.", source.name()));
            } else {
                models.push(source);
            }
        }
        self.load(models, add);
    }

    pub(super) fn choose_models(&mut self, add: bool) {
        let extensions = [&wythe_ifc::forms::EXTENSIONS[..], &[project::EXTENSION], dock::EXTENSIONS].concat();
        self.choose_files(FileRequest::open("Models, projects and reviews", &extensions), move |session, paths| {
            session.open(paths, add)
        });
    }

    pub(super) fn load(&mut self, sources: Vec<Source>, add: bool) {
        self.enqueue(sources, Purpose::Open { replace: !add, project: None });
    }

    pub(super) fn enqueue(&mut self, sources: Vec<Source>, purpose: Purpose) {
        if sources.is_empty() {
            return;
        }
        if matches!(purpose, Purpose::Open { replace: true, .. }) {
            if self.has_unsaved_project() {
                return self.once_project_is_safe(|session| session.enqueue(sources, purpose));
            }
            self.cancel_loading();
        }
        self.loading.waiting.push_back((sources, purpose));
        self.start_next_load();
    }

    fn start_next_load(&mut self) {
        if self.loading.running.is_none()
            && let Some((sources, purpose)) = self.loading.waiting.pop_front()
        {
            let frame = match &purpose {
                Purpose::Open { replace: false, .. } => self.federation.frame(None),
                Purpose::Open { project, .. } => project.as_ref().and_then(|it| it.1.frame.clone()).unwrap_or_default(),
                Purpose::Reload(id, _) => self.federation.frame(Some(*id)),
            };
            let wake = self.waker_within(Duration::from_millis(60));
            self.loading.running = Some((Load::start(sources, frame, wake), purpose));
            self.context.request_repaint();
        }
    }

    /// What is being loaded, and how far it is from 0 to 1.
    pub fn load_status(&self) -> Option<(String, f32)> {
        self.loading.running.as_ref().map(|(load, _)| load.status())
    }

    pub fn cancel_loading(&mut self) {
        self.loading = Loading::default();
        self.give_up_meshing("loading was cancelled, so some elements are not drawn; reload to see them");
    }

    fn give_up_meshing(&mut self, why: &str) {
        for (id, _) in self.federation.roster().into_iter().filter(|(_, is_complete)| !is_complete) {
            self.federation.apply(LoadEvent::Meshed(id, vec![Diagnostic::error(None, why)]));
        }
    }

    pub(super) fn reload_all(&mut self) {
        self.federation.clone().members().iter().for_each(|member| self.reload(member.id, member.source.clone()));
    }

    pub fn reload_with_encoding(&mut self, id: ModelId, encoding: Option<Encoding>) {
        if let Some(source) = self.federation.member(id).and_then(|it| Some(Source::file(it.source.path()?, encoding)))
        {
            self.reload(id, source);
        }
    }

    pub(super) fn reload(&mut self, id: ModelId, source: Source) {
        self.enqueue(vec![source], Purpose::Reload(id, Federation::default()));
    }

    pub fn close(&mut self, id: ModelId) {
        if self.federation.members().len() > 1 { self.swap(id, None) } else { self.close_all() }
    }

    pub(super) fn close_all(&mut self) {
        self.once_project_is_safe(|session| {
            session.loading = Loading::default();
            session.start_afresh();
            // The start page has no 3D view to do this, and the device's memory is wanted back.
            session.stage.iter_mut().for_each(|stage| stage.settle(&session.federation, &session.view));
        });
    }

    fn start_afresh(&mut self) {
        self.federation.clear();
        (self.view, self.tool, self.project) = (ViewState::default(), Tool::Select, Default::default());
        self.measurements.clear();
        self.named_views.clear();
        self.forget_history();
        self.watch_open_files();
    }

    /// Carries the view across by GlobalId.
    fn swap(&mut self, id: ModelId, with: Option<std::sync::Arc<crate::federation::Member>>) {
        // Models of one name are told apart by their order, so one that is closed must not be counted.
        if with.is_none() {
            self.federation.replace(id, None);
        }
        let saved = SavedView::of(&self.view, &self.federation);
        self.federation.replace(id, with);
        self.view = saved.restore(&self.federation, self.settings.units);
        self.forget_history();
        self.watch_open_files();
    }

    pub(super) fn receive_models(&mut self) {
        let Some((load, mut purpose)) = self.loading.running.take() else { return };
        let mut is_done = false;
        while !is_done {
            match (load.next_event(), &mut purpose) {
                (Ok(LoadEvent::Failed(cause)), Purpose::Reload(..)) => self.fail(format!("Not reloaded. {cause}")),
                (Ok(LoadEvent::Failed(cause)), _) => self.fail(format!("Could not open {cause}")),
                (Ok(event), Purpose::Reload(_, gathered)) => gathered.apply(event),
                (Ok(event), Purpose::Open { replace, .. }) => {
                    if let LoadEvent::Opened(member) = &event {
                        if std::mem::take(replace) {
                            self.start_afresh();
                        }
                        self.follows_load |= self.federation.members().is_empty();
                        member.source.path().into_iter().for_each(|path| self.settings.add_recent(path));
                        // What is wrong with the file as a whole is too grave for a count in the status bar.
                        let is_grave =
                            |it: &&Diagnostic| it.is_about_end || (it.id.is_none() && it.severity == Severity::Error);
                        if let Some(grave) = member.diagnostics.iter().find(is_grave) {
                            self.fail(format!("{}: {}.", member.name(), grave.message));
                        }
                    }
                    let is_new = matches!(event, LoadEvent::Opened(_));
                    self.federation.apply(event);
                    if is_new {
                        self.watch_open_files();
                    }
                }
                (Err(TryRecvError::Empty), _) => break,
                (Err(TryRecvError::Disconnected), _) => is_done = true,
            }
        }
        if !is_done {
            self.loading.running = Some((load, purpose));
            return;
        }
        self.give_up_meshing("meshing stopped on a fault in Wythe, so some elements are not drawn");
        match purpose {
            Purpose::Reload(id, gathered) => self.finish_reload(id, &gathered),
            Purpose::Open { replace: false, project } => self.finish_opening(project),
            Purpose::Open { replace: true, .. } => {}
        }
        self.start_next_load();
    }

    /// Keeps all that has arrived in view, but for models that lie far off.
    pub(in crate::window) fn follow_load(&mut self) {
        let strays: Vec<_> = self.federation.strays().iter().map(|(member, _)| member.id).collect();
        let near = self.federation.members().iter().filter(|member| !strays.contains(&member.id));
        let boxes = near.flat_map(|member| match member.is_complete {
            true => member.shapes().filter(|it| member.is_built(it.node)).map(|it| member.bounds_of(it.node)).collect(),
            false => vec![member.bounds],
        });
        self.view.camera = self.view.camera.framing(boxes, self.aspect());
    }

    fn finish_opening(&mut self, project: Option<(PathBuf, Box<Project>)>) {
        match project {
            Some((path, project)) => self.apply_project(path, *project),
            None => self.coloring = self.view.legend.as_ref().and_then(|legend| legend.key.as_ref()?.parse().ok()),
        }
        let federation = self.federation.clone();
        for (member, metres) in federation.strays() {
            let (name, kilometres) = (member.name(), metres / 1000.0);
            self.fail(format!(
                "{name} lies {kilometres:.1} km from the other models. Double-click it in the tree to go there."
            ));
        }
        if federation.bounds().is_empty() {
            self.inform("There is no body to draw. The tree has the data, and View ▸ Overlays may have more.");
        }
        self.save_settings();
    }

    fn finish_reload(&mut self, id: ModelId, gathered: &Federation) {
        let is_cut_short = |diagnostics: &[Diagnostic]| diagnostics.iter().any(|it| it.is_about_end);
        let Some((old, new)) = self.federation.member(id).zip(gathered.members().first()) else { return };
        if is_cut_short(&new.diagnostics) && !is_cut_short(&old.diagnostics) {
            return self.inform(format!(
                "{} is only partly written. The earlier version stays until it is whole.",
                new.name()
            ));
        }
        // A reload that was asked for meanwhile is of the new version.
        for (_, purpose) in &mut self.loading.waiting {
            if let Purpose::Reload(waiting, _) = purpose
                && *waiting == id
            {
                *waiting = new.id;
            }
        }
        self.swap(id, Some(new.clone()));
        self.inform(format!("Reloaded {}", new.name()));
    }
}
