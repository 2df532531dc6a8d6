//! Opening, adding, reloading and closing models. What is on screen stays until its successor has opened.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::TryRecvError;

use wythe_geometry::Bounds;
use wythe_ifc::{Diagnostic, Encoding, Severity};

use super::coordination::sheets::SheetLink;
use super::coordination::{WorkAction, renames, smart_views};
use super::federation::{Federation, Load, LoadEvent, Member, ModelId, Source};
use super::files::FileKind;
use super::operation::Operation;
use super::project::Arriving;
use super::view::saved::SavedView;
use super::{Core, Event, Looks};

#[derive(Default)]
pub(super) struct Loading {
    running: Option<(Load, Purpose)>,
    waiting: VecDeque<(Vec<Source>, Purpose)>,
    following: Following,
    /// Sheets and smart views, which need the models that were opened with them.
    extras: VecDeque<WorkAction>,
    /// The files of the running load.
    paths: Vec<PathBuf>,
    /// Indexes that the first click or pick would otherwise wait for.
    warming: Operation<(), ()>,
}

pub(super) enum Purpose {
    /// In place of what is open, if `replace`, once the first of them has opened.
    Open { replace: bool, project: Option<Box<Arriving>> },
    /// The new version is gathered out of sight.
    Reload { old: ModelId, gathered: Federation },
}

/// Until somebody moves the camera, it keeps all that arrives in view.
#[derive(Clone, Copy, Default, PartialEq)]
enum Following {
    #[default]
    No,
    Roughly,
    /// The load is over, and the closest fit is being worked out.
    Closely,
}

impl Loading {
    /// A reload that was asked for is of the model's successor.
    pub fn follow(&mut self, id: ModelId, successor: ModelId) {
        let waiting = self.waiting.iter_mut().map(|(_, purpose)| purpose);
        for purpose in waiting.chain(self.running.as_mut().map(|(_, purpose)| purpose)) {
            if let Purpose::Reload { old, .. } = purpose
                && *old == id
            {
                *old = successor;
            }
        }
    }
}

impl Core {
    pub(super) fn open(&mut self, paths: Vec<PathBuf>, add: bool) {
        let (mut models, mut extras) = (Vec::new(), Vec::new());
        for path in paths {
            let source = Source::file(&path, self.encoding);
            let is_open = source.path().is_some_and(|path| self.federation.has_file(path));
            match FileKind::of(&path) {
                FileKind::Project => self.open_project(&path),
                FileKind::Ids => self.open_ids(path),
                FileKind::Bcf => self.open_topics(path),
                FileKind::Sheet => extras.push(WorkAction::Join(SheetLink::to(path))),
                FileKind::SmartViews => extras.push(WorkAction::ImportSmartViews(path)),
                FileKind::Model if add && is_open => self.inform(format!("{} is open already.", source.name())),
                FileKind::Model => models.push(source),
            }
        }
        self.load(models, add);
        self.loading.extras.extend(extras);
        self.runner.wake();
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
                return self.once_project_is_safe(|core| core.enqueue(sources, purpose));
            }
            self.cancel_loading();
        }
        self.loading.waiting.push_back((sources, purpose));
        self.start_next_load();
    }

    fn start_next_load(&mut self) {
        // An edit may be swapping the model that the next load replaces or is placed by.
        if self.loading.running.is_some() || self.is_editing() {
            return;
        }
        let Some((sources, purpose)) = self.loading.waiting.pop_front() else { return };
        let among = match &purpose {
            Purpose::Open { replace: false, .. } => self.federation.surroundings(None),
            Purpose::Open { project: Some(arriving), .. } => arriving.file.frame.clone().unwrap_or_default().into(),
            Purpose::Open { project: None, .. } => Default::default(),
            Purpose::Reload { old, .. } => self.federation.surroundings(Some(*old)),
        };
        self.loading.paths = sources.iter().filter_map(Source::path).map(PathBuf::from).collect();
        self.loading.running = Some((Load::with(&self.runner, sources, among, true), purpose));
        self.runner.wake();
    }

    /// What is being loaded, and how far it is from 0 to 1.
    pub fn load_status(&self) -> Option<(String, f32)> {
        match (&self.loading.running, self.loading.waiting.front()) {
            (Some((load, _)), _) => Some(load.status()),
            (None, Some((sources, _))) => Some((sources[0].name(), 0.0)),
            (None, None) => None,
        }
    }

    /// The models that are open, or on their way.
    pub(super) fn paths_asked_for(&self) -> Vec<PathBuf> {
        let mut paths = self.federation.paths();
        if self.loading.running.is_some() {
            paths.extend(self.loading.paths.iter().filter(|path| !self.federation.has_file(path)).cloned());
        }
        paths
    }

    pub(super) fn cancel_loading(&mut self) {
        self.loading.running = None;
        self.loading.waiting.clear();
        self.give_up_meshing("loading was cancelled, so some elements are not drawn; reload to see them");
    }

    fn give_up_meshing(&mut self, why: &str) {
        for (id, is_complete) in self.federation.roster() {
            if !is_complete {
                self.federation.apply(LoadEvent::Meshed(id, vec![Diagnostic::error(None, why)]));
            }
        }
    }

    pub(super) fn reload_all(&mut self) {
        for member in self.federation.clone().members() {
            self.reload(member.id, member.source.clone());
        }
    }

    pub(super) fn reload_with_encoding(&mut self, id: ModelId, encoding: Option<Encoding>) {
        if let Some(path) = self.federation.member(id).and_then(|member| member.source.path()) {
            self.reload(id, Source::file(path, encoding));
        }
    }

    pub(super) fn reload(&mut self, old: ModelId, source: Source) {
        self.enqueue(vec![source], Purpose::Reload { old, gathered: Federation::default() });
    }

    pub(super) fn close(&mut self, id: ModelId) {
        if self.federation.members().len() > 1 { self.swap(id, None) } else { self.close_all() }
    }

    pub(super) fn close_all(&mut self) {
        self.once_project_is_safe(|core| {
            core.loading = Loading::default();
            core.start_afresh();
        });
    }

    fn start_afresh(&mut self) {
        self.runner.discard(self.federation.clone());
        self.federation.clear();
        self.looks = Looks::default();
        self.exploded = Arc::default();
        self.project = Default::default();
        self.measurements.clear();
        self.named_views.clear();
        (self.work, self.joins) = Default::default();
        self.reviews.clashes = Default::default();
        self.close_project_topics();
        self.forget_history();
        self.watch_open_files();
        self.events.push(Event::Cleared);
    }

    /// Closes a model, or puts another in its place. The user's view and work are carried across by GlobalId.
    fn swap(&mut self, id: ModelId, successor: Option<Arc<Member>>) {
        let (mut federation, mut work) = (self.federation.clone(), self.work.clone());
        let (view, units, for_job) = (self.looks.own_view().clone(), self.settings.units, successor.clone());
        let carry_over = move |_: &_| {
            let mut old_names = federation.names();
            // Models of one name are told apart by their order, so one that is closed must not be counted.
            if for_job.is_none() {
                federation.replace(id, None);
                old_names.remove(&id).and_then(|name| work.moves.remove(&name));
            }
            let old_names: Vec<_> = federation.ids().iter().map(|id| old_names[id].clone()).collect();
            let (mut saved, saved_names) = (SavedView::of(&view, &federation), federation.names_in_order());
            federation.replace(id, for_job);
            saved.rename_models(&renames(saved_names, federation.names_in_order()));
            let renames = renames(old_names, federation.names_in_order());
            work.rename_models(&renames);
            let adjusted = work.adjust(&mut federation, !work.sheets.is_empty());
            let mut view = saved.restore(&federation, units);
            smart_views::refresh(&mut view, &work.smart_views, &federation, units);
            Ok((view, work, renames, adjusted))
        };
        self.spawn_edit("Carrying the view over", carry_over, move |core, (mut view, work, renames, adjusted)| {
            if let Some(successor) = &successor {
                core.inform(format!("Reloaded {}", successor.name()));
            }
            core.runner.discard(core.federation.clone());
            core.federation.replace(id, successor);
            core.take_in_adjusted(adjusted);
            core.work = work;
            for named in &mut core.named_views {
                named.view.rename_models(&renames);
            }
            view.camera = core.view().camera;
            let camera_before_explode = core.looks.camera_before_explode.filter(|_| view.explode.is_some());
            core.looks = Looks::new(view);
            core.looks.camera_before_explode = camera_before_explode;
            core.forget_history();
            core.watch_open_files();
        });
    }

    pub(super) fn receive_models(&mut self) {
        self.start_next_load();
        if self.is_editing() {
            return;
        }
        let Some((load, mut purpose)) = self.loading.running.take() else {
            for action in std::mem::take(&mut self.loading.extras) {
                self.in_turn(|core| core.act_on_work(action));
            }
            return;
        };
        loop {
            match load.next_event() {
                Ok(event) => self.receive_event(event, &mut purpose),
                Err(TryRecvError::Disconnected) => break,
                Err(TryRecvError::Empty) => {
                    self.loading.running = Some((load, purpose));
                    return;
                }
            }
        }
        self.give_up_meshing("meshing stopped on a fault in Wythe, so some elements are not drawn");
        match purpose {
            Purpose::Reload { old, gathered } => self.finish_reload(old, &gathered),
            Purpose::Open { replace: false, project } => self.finish_opening(project),
            // Not one of them opened.
            Purpose::Open { replace: true, .. } => {}
        }
        self.start_next_load();
        self.runner.wake();
    }

    fn receive_event(&mut self, event: LoadEvent, purpose: &mut Purpose) {
        match (event, purpose) {
            (LoadEvent::Failed(cause), Purpose::Reload { .. }) => self.fail(format!("Not reloaded. {cause}")),
            (LoadEvent::Failed(cause), Purpose::Open { .. }) => self.fail(format!("Could not open {cause}")),
            (event, Purpose::Reload { gathered, .. }) => gathered.apply(event),
            (LoadEvent::Opened(member), Purpose::Open { replace, .. }) => {
                if std::mem::take(replace) {
                    self.start_afresh();
                }
                self.admit(member);
            }
            (event, Purpose::Open { .. }) => self.federation.apply(event),
        }
    }

    fn admit(&mut self, member: Box<Member>) {
        if self.federation.members().is_empty() {
            self.loading.following = Following::Roughly;
        }
        if let Some(path) = member.source.path() {
            self.settings.add_recent(path);
        }
        // What is wrong with the file as a whole is too grave for a count in the status bar.
        let is_grave = |it: &&Diagnostic| it.is_about_end || (it.id.is_none() && it.severity == Severity::Error);
        if let Some(grave) = member.diagnostics.iter().find(is_grave) {
            self.fail(format!("{}: {}.", member.name(), grave.message));
        }
        self.federation.apply(LoadEvent::Opened(member));
        self.watch_open_files();
    }

    fn finish_opening(&mut self, project: Option<Box<Arriving>>) {
        if let Some(project) = project {
            self.apply_project(*project);
        } else {
            // The new models join the sheets and the colouring.
            self.adjust_models(true);
            self.recolor();
        }
        self.in_turn(Self::point_out_strays);
        self.save_settings();
        self.warm_up();
    }

    fn point_out_strays(&mut self) {
        let federation = self.federation.clone();
        for (member, metres) in federation.strays() {
            let (name, kilometres) = (member.name(), metres / 1000.0);
            self.fail(format!(
                "{name} lies {kilometres:.1} km from the other models. Double-click it in the tree to go there."
            ));
        }
    }

    fn finish_reload(&mut self, id: ModelId, gathered: &Federation) {
        let is_cut_short = |member: &Member| member.diagnostics.iter().any(|diagnostic| diagnostic.is_about_end);
        let (Some(old), Some(new)) = (self.federation.member(id), gathered.members().first()) else { return };
        if is_cut_short(new) && !is_cut_short(old) {
            let name = new.name();
            return self.inform(format!("{name} is only partly written. The earlier version stays until it is whole."));
        }
        self.loading.follow(id, new.id);
        self.swap(id, Some(new.clone()));
    }

    pub(super) fn warm_up(&mut self) {
        let federation = self.federation.clone();
        self.loading.warming.start(&self.runner, "indexing", (), move |progress| {
            // The last meshes are still on their way to the screen, and need the cores more.
            std::thread::sleep(std::time::Duration::from_millis(300));
            for member in federation.members() {
                if progress.step() {
                    member.index_places();
                    // That indexes the properties, so the first search is as quick as any.
                    wythe_ifc::query::Vocabulary::of(&[&member.model]);
                }
            }
            Ok(())
        });
    }

    /// Tells the core the shape of the 3D view, in each frame that shows one.
    pub fn show_at(&mut self, aspect: f64) {
        self.aspect = aspect;
        if self.loading.following != Following::Roughly {
            return;
        }
        let strays: Vec<_> = self.federation.strays().iter().map(|(member, _)| member.id).collect();
        let mut near = self.federation.members().to_vec();
        near.retain(|member| !strays.contains(&member.id));
        let camera = self.view().camera;
        self.cut_to(camera.framing(near.iter().map(|member| member.bounds), aspect));
        if self.load_status().is_some() || self.is_editing() {
            return;
        }
        self.loading.following = Following::Closely;
        let fit = move |_: &_| {
            let boxes: Vec<Bounds> = near.iter().flat_map(|member| member.built_bounds()).collect();
            Ok(camera.framing(boxes, aspect))
        };
        self.spawn_edit("Framing the models", fit, |core, camera| {
            if core.loading.following == Following::Closely {
                core.cut_to(camera);
                core.stop_following_load();
            }
        });
    }

    fn cut_to(&mut self, camera: wythe_renderer::Camera) {
        self.looks.view.camera = camera;
        self.camera_cuts += 1;
    }

    pub(super) fn stop_following_load(&mut self) {
        self.loading.following = Following::No;
    }
}
