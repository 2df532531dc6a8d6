//! All that a front end can ask of the core, and what the core asks back.

use std::path::PathBuf;
use std::sync::Arc;

use wythe_ifc::Encoding;
use wythe_ifc::table::Table;
use wythe_renderer::Camera;

use super::coordination::WorkAction;
use super::export::Sheet;
use super::federation::{ModelId, Source};
use super::jobs::draw::Drawn;
use super::jobs::pictures::{Retouch, Shot};
use super::jobs::{export, table};
use super::reviews::{ChangeAction, CheckAction, ClashAction, Review, TopicAction};
use super::settings::Setting;
use super::stations::StationAction;
use super::tolerance::MEASURED_LENGTH;
use super::view::measure::{Measurement, shortest_way};
use super::words::counted;
use super::{Core, ViewAction};

pub enum Action {
    View(ViewAction),
    /// The user has moved the camera by hand.
    MoveCamera(Camera),
    /// Files of any kind that Wythe knows: beside the open models if `add`, else in their place.
    Open {
        paths: Vec<PathBuf>,
        add: bool,
    },
    /// Files that the desktop has sent. They are offered a place beside the open models.
    Offer(Vec<PathBuf>),
    /// Whether the models on offer join the others.
    AnswerOffer(bool),
    OpenSample,
    ReloadAll,
    ReloadWithEncoding(ModelId, Option<Encoding>),
    /// Puts another file in a model's place, as its next revision.
    Replace(ModelId, PathBuf),
    Close(ModelId),
    CloseAll,
    CancelLoading,
    CancelTasks,
    Measure(Measurement),
    /// Between the two selected elements.
    MeasureGap,
    RemoveLastMeasurement,
    ClearMeasurements,
    Station(StationAction),
    ShowLoadCase(Option<(ModelId, usize)>),
    SaveView(String),
    ForgetView(String),
    SaveProject(PathBuf),
    /// Answers whether the work that a crash has left is wanted.
    RestoreWork(bool),
    ExportGltf(PathBuf),
    /// Saves the selection as an IFC file of its own.
    HandOver(PathBuf),
    ExportDrawing {
        drawn: Arc<Drawn>,
        format: wythe_drawing::Format,
        path: PathBuf,
    },
    ExportTable {
        table: Arc<Table>,
        group_by: Option<usize>,
        format: table::Format,
        path: PathBuf,
    },
    ExportBill {
        sheet: Sheet,
        format: table::Format,
        path: PathBuf,
    },
    /// With no path, the picture comes back as [`Event::Picture`].
    Screenshot {
        shot: Shot,
        retouch: Retouch,
        path: Option<PathBuf>,
    },
    Check(CheckAction),
    Clash(ClashAction),
    Change(ChangeAction),
    Topic(TopicAction),
    Work(WorkAction),
    Set(Setting),
    GatherVocabulary,
    Inform(String),
    Fail(String),
    DismissNotice(String),
    /// Ends in [`Event::Quit`], once nothing would be lost.
    Quit,
    Answer(Answer),
}

pub enum Event {
    /// A review has something new, and its panel should come to the front.
    Show(Review),
    /// A record should be shown as it is written, for as long as the selection stays as it is.
    ShowRecord(ModelId, u64),
    /// A sheet has been joined, and the user will want to see how well it fits.
    ShowSheets,
    /// The models were closed, to make way for others or for none.
    Cleared,
    Picture(image::RgbaImage),
    /// Another window has handed files over, and the user will look for them here.
    Attention,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    UnsavedTopics,
    UnsavedProject,
}

pub enum Answer {
    Cancel,
    Discard,
    SaveProjectAs(PathBuf),
}

impl Core {
    /// Actions take effect in the order given, so one may have to wait for an edit that is still being worked out.
    pub fn apply(&mut self, action: Action) {
        let never_waits = matches!(
            action,
            Action::MoveCamera(_) | Action::CancelTasks | Action::CancelLoading | Action::DismissNotice(_)
        );
        if never_waits {
            self.perform(action);
        } else {
            self.in_turn(|core| core.perform(action));
        }
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::View(action) => self.change_view(action),
            Action::MoveCamera(camera) => {
                self.stop_following_load();
                self.looks.view.camera = camera;
            }
            Action::Open { paths, add } => self.open(paths, add),
            Action::Offer(paths) => self.offer_files(paths),
            Action::AnswerOffer(joins) => self.answer_offer(joins),
            Action::OpenSample => self.load(vec![Source::Sample], false),
            Action::ReloadAll => self.reload_all(),
            Action::ReloadWithEncoding(model, encoding) => self.reload_with_encoding(model, encoding),
            Action::Replace(model, path) => self.reload(model, Source::file(path, self.encoding)),
            Action::Close(model) => self.close(model),
            Action::CloseAll => self.close_all(),
            Action::CancelLoading => self.cancel_loading(),
            Action::CancelTasks => self.cancel_tasks(),
            Action::Measure(measurement) => self.measurements.push(measurement),
            Action::MeasureGap => self.measure_gap(),
            Action::RemoveLastMeasurement => _ = self.measurements.pop(),
            Action::ClearMeasurements => self.measurements.clear(),
            Action::Station(action) => self.act_on_station(action),
            Action::ShowLoadCase(case) => self.load_case = case,
            Action::SaveView(name) => self.save_view(name),
            Action::ForgetView(name) => self.named_views.retain(|known| known.name != name),
            Action::SaveProject(path) => self.save_project(path, |_| ()),
            Action::RestoreWork(restores) => self.restore_work(restores),
            Action::ExportGltf(path) => {
                let (federation, view) = (self.federation.clone(), self.view().clone());
                self.save("Exporting", path, move |progress| export::gltf(&federation, &view, progress));
            }
            Action::HandOver(path) => self.hand_over(path),
            Action::ExportDrawing { drawn, format, path } => {
                self.save("Exporting", path, move |_| Ok(format.write(&drawn.sheets)?));
            }
            Action::ExportTable { table, group_by, format, path } => {
                self.save("Exporting", path, move |_| table::encode(&table, group_by, format));
            }
            Action::ExportBill { sheet, format, path } => {
                self.save("Exporting", path, move |_| table::encode_bill(&sheet, format));
            }
            Action::Screenshot { shot, retouch, path } => self.screenshot(shot, retouch, path),
            Action::Check(action) => self.act_on_checks(action),
            Action::Clash(action) => self.act_on_clashes(action),
            Action::Change(action) => self.act_on_changes(action),
            Action::Topic(action) => self.act_on_topics(action),
            Action::Work(action) => self.act_on_work(action),
            Action::Set(setting) => self.set(setting),
            Action::GatherVocabulary => self.gather_vocabulary(),
            Action::Inform(text) => self.inform(text),
            Action::Fail(text) => self.fail(text),
            Action::DismissNotice(text) => self.notices.retain(|notice| notice.text != text),
            Action::Quit => self.quit(),
            Action::Answer(answer) => self.answer(answer),
        }
    }

    /// Whether quitting needs a question first.
    pub fn has_unsaved_work(&self) -> bool {
        self.reviews.topics.is_at_risk() || self.has_unsaved_project()
    }

    fn quit(&mut self) {
        if self.reviews.topics.is_at_risk() {
            self.question = Some(Question::UnsavedTopics);
        } else {
            self.once_project_is_safe(|core| core.events.push(Event::Quit));
        }
    }

    fn answer(&mut self, answer: Answer) {
        match (self.question.take(), answer) {
            (Some(Question::UnsavedTopics), Answer::Discard) => {
                self.discard_topic_changes();
                self.quit();
            }
            (Some(Question::UnsavedTopics), Answer::SaveProjectAs(path)) => self.save_project(path, Self::quit),
            (_, Answer::Discard) => self.resume_without_saving(),
            (_, Answer::SaveProjectAs(path)) => self.resume_after_saving(path),
            (_, Answer::Cancel) => {}
        }
    }

    fn hand_over(&mut self, path: PathBuf) {
        let (federation, selection) = (self.federation.clone(), self.view().selection.clone());
        let write = move |_: &_| {
            let count = export::hand_over(&federation, &selection, &path, &federation.paths())?;
            Ok(format!("Saved {} in {}", counted(count, "element", "elements"), path.display()))
        };
        self.spawn("Saving the selection", write, |core, written| match written {
            Ok(remark) => core.inform(remark),
            Err(cause) => core.fail(format!("Not saved: {cause}")),
        });
    }

    fn measure_gap(&mut self) {
        let &[first, second] = &self.view().selection[..] else { return };
        let federation = self.federation.clone();
        let measure = move |_: &_| Ok(shortest_way(&federation, [first, second]));
        self.spawn_edit("Measuring", measure, |core, way| match way {
            None => core.inform("One of the two has no shape to measure."),
            Some(way) if way.value().is_some_and(|(_, length)| length < MEASURED_LENGTH) => {
                core.inform("The two touch, or overlap.");
            }
            Some(way) => core.measurements.push(way),
        });
    }

    fn screenshot(&mut self, shot: Shot, retouch: Retouch, path: Option<PathBuf>) {
        const LABEL: &str = "Taking the picture";
        let (studios, federation, view) = (self.studios, self.federation.clone(), self.view().clone());
        let take = move || {
            let mut picture = studios(federation).shoot(&view, &shot)?;
            retouch(&mut picture);
            anyhow::Ok(picture)
        };
        match path {
            Some(path) => self.save(LABEL, path, |_| Ok(super::jobs::pictures::png(&take()?)?)),
            None => self.spawn(
                LABEL,
                |_| take(),
                |core, picture| match picture {
                    Ok(picture) => core.events.push(Event::Picture(picture)),
                    Err(cause) => core.fail(format!("No screenshot: {cause}")),
                },
            ),
        }
    }
}

macro_rules! actions_from {
    ($($variant:ident($inner:ty)),*) => {
        $(impl From<$inner> for Action {
            fn from(action: $inner) -> Self {
                Self::$variant(action)
            }
        })*
    };
}

actions_from!(
    View(ViewAction),
    Station(StationAction),
    Check(CheckAction),
    Clash(ClashAction),
    Change(ChangeAction),
    Topic(TopicAction),
    Work(WorkAction),
    Set(Setting),
    Answer(Answer)
);
