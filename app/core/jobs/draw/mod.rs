//! Plans, sections and elevations of what a view shows, laid out on sheets.

mod bodies;
mod notes;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Context, Result, bail, ensure};
use glam::DVec3;
use wythe_drawing::{Figure, Page, Paper, Scale, Setup, Sheet, View, lay_out};
use wythe_geometry::Plane;
use wythe_ifc::shapes::Progress;
use wythe_ifc::{Attr, Measure, UnitSystem};

use crate::core::federation::levels::Level;
use crate::core::federation::{Element, Federation};
use crate::core::operation::Cancelled;
use crate::core::stations::{Place, section_at};
use crate::core::tolerance::{ON_PLANE, PARALLEL};
use crate::core::view::measure::Measurement;
use crate::core::view::{PLAN_HEIGHT, ViewState};
use bodies::Tints;

/// Metres. A storey's plan looks this far below its floor: into a stairwell, but not at the rooms underneath.
const BELOW_FLOOR: f64 = 1.0;
/// Metres. How far a cross-section reaches to each side, and how far it looks ahead, unless it is told.
/// That is far enough to find the next sleeper.
pub const STATION_WIDTH: f64 = 50.0;
const STATION_DEPTH: f64 = 1.0;
/// The steps of progress for each sheet.
const STEPS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// The plan of this storey's level.
    Storey(Element),
    AllStoreys,
    /// Its normal points at the viewer.
    Cut(Plane),
    /// The cross-section of an alignment, this many metres to each side of it.
    Station(Place, f64),
    /// From outside. The direction points at the viewer.
    Outside(DVec3),
}

impl Subject {
    /// The plan or the section that is on screen, and else the side that is.
    pub fn of(view: &ViewState) -> Self {
        let toward = -view.camera.forward();
        let facing = |plane: &&Plane| plane.normal.dot(toward);
        let cut = view.sections.iter().max_by(|a, b| facing(a).total_cmp(&facing(b)));
        match (view.plan, cut) {
            (Some(storey), _) => Self::Storey(storey),
            (None, Some(&cut)) => Self::Cut(cut),
            (None, None) if view.camera.orthographic && toward.z.abs() < 1.0 - PARALLEL => {
                Self::Outside(toward.with_z(0.0).normalize())
            }
            (None, None) => {
                let axis = toward.abs().max_position();
                Self::Outside(DVec3::AXES[axis] * toward[axis].signum())
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub subject: Subject,
    /// Metres beyond the cut. With none, only a storey's plan and a cross-section have an end.
    pub depth: Option<f64>,
    pub scale: Option<Scale>,
    pub paper: Option<Paper>,
    pub units: UnitSystem,
    pub measurements: Vec<Measurement>,
}

pub struct Drawn {
    /// At least one.
    pub sheets: Vec<Sheet>,
    /// What is missing from them, in sentences.
    pub remarks: Vec<String>,
}

/// What the parts of the job share.
struct Job<'a> {
    federation: &'a Federation,
    state: &'a ViewState,
    order: &'a Order,
    tints: Tints,
    remarks: Vec<String>,
}

/// One sheet that is to be drawn.
struct Wanted {
    title: String,
    subtitle: String,
    view: View,
}

pub fn sheets(federation: &Federation, state: &ViewState, order: &Order, progress: &Progress) -> Result<Drawn> {
    ensure!(!federation.bounds().is_empty(), "there are no shapes to draw");
    let mut job = Job { federation, state, order, tints: Tints::of(federation, state), remarks: Vec::new() };
    let wanted = job.wanted()?;
    let grids = job.grids();
    progress.start(wanted.len() * STEPS);
    let mut pages = Vec::new();
    for Wanted { title, subtitle, view } in &wanted {
        let figure = figure(&job.bodies(view, progress), view, progress)?;
        if figure.left_out > 0 {
            job.remark(format!("Solids left out, as their coordinates are out of range: {}.", figure.left_out));
        }
        if figure.lines.is_empty() && matches!(order.subject, Subject::Station(..)) {
            job.remark(format!("{title} shows only the alignment. A greater depth may reach what stands ahead."));
        } else if figure.lines.is_empty() {
            ensure!(wanted.len() > 1, "nothing that is shown lies in this view");
            job.remark(format!("{title} has no sheet, as nothing lies there."));
            continue;
        } else if !figure.has_cut() && !matches!(order.subject, Subject::Outside(_)) {
            job.remark(format!("{title}: the plane cuts nothing, so the sheet shows only what lies beyond it."));
        }
        let mut page = Page::default();
        (page.title, page.subtitle) = (title.clone(), subtitle.clone());
        (page.notes, page.figure) = (job.notes(view, &grids), figure);
        pages.push(page);
    }
    ensure!(!pages.is_empty(), "nothing that is shown lies on any storey");

    let sheets = lay_out(&pages, &job.setup(&wanted[0].view));
    let crowded: usize = sheets.iter().map(Sheet::labels_left_out).sum();
    if crowded > 0 {
        job.remark(format!("Labels left out for lack of room: {crowded}. A larger scale has more."));
    }
    if sheets.iter().any(Sheet::lacks_letters) {
        job.remark("The font lacks some letters. A PDF shows boxes for them; DXF and SVG use the reader's fonts.");
    }
    Ok(Drawn { sheets, remarks: job.remarks })
}

fn figure(bodies: &[wythe_drawing::Body], view: &View, progress: &Progress) -> Result<Figure> {
    let counted = AtomicUsize::new(0);
    let go_on = |share: f32| {
        let reached = (share * STEPS as f32) as usize;
        for _ in counted.fetch_max(reached, Relaxed)..reached {
            progress.step();
        }
        !progress.is_cancelled()
    };
    let figure = Figure::of(bodies, view, &go_on);
    ensure!(go_on(1.0), Cancelled);
    Ok(figure?)
}

impl Job<'_> {
    fn remark(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.remarks.contains(&sentence) {
            self.remarks.push(sentence);
        }
    }

    fn format(&self, measure: Measure, si: f64) -> String {
        measure.format(si, &self.federation.members()[0].model, self.order.units)
    }

    /// To the millimetre.
    fn length(&self, metres: f64) -> String {
        self.format(Measure::LENGTH, (metres * 1e3).round() / 1e3 + 0.0)
    }

    fn wanted(&self) -> Result<Vec<Wanted>> {
        let levels = match self.order.subject {
            Subject::Cut(cut) => return Ok(vec![self.section(cut)?]),
            Subject::Station(place, width) => return Ok(vec![self.cross_section(place, width)?]),
            Subject::Outside(toward) => return Ok(vec![self.elevation(toward)]),
            Subject::Storey(storey) => self.federation.level_of_storey(storey).into_iter().collect(),
            Subject::AllStoreys => self.federation.levels(),
        };
        ensure!(!levels.is_empty(), "there are no storeys; draw a section at a height instead");
        Ok(levels.iter().map(|level| self.plan(level)).collect())
    }

    fn plan(&self, level: &Level) -> Wanted {
        // The user may have moved the cut of the plan that is on screen.
        let is_on_screen = self.state.plan.is_some_and(|storey| level.storeys.has(storey));
        let height = self.state.sections.first().filter(|_| is_on_screen).map(|cut| cut.point.z - level.floor);
        let height = height.unwrap_or(PLAN_HEIGHT);
        let mut view = self.view(Plane { point: DVec3::Z * (level.floor + height), normal: DVec3::Z });
        view.depth = self.order.depth.unwrap_or(height.max(0.0) + BELOW_FLOOR);
        let subtitle = format!("Plan, cut {} above the floor at {}", self.length(height), self.length(level.floor));
        Wanted { title: level.name.clone(), subtitle, view }
    }

    fn section(&self, cut: Plane) -> Result<Wanted> {
        let (view, bounds) = (self.view(cut), self.federation.bounds());
        let axis = cut.normal.abs().max_position();
        let name = ["x", "y", "z"][axis];
        let is_square = cut.normal[axis].abs() > PARALLEL;
        if !view.cuts(bounds) {
            // A side of a section box that stands before the building gives an elevation.
            if self.state.sections.len() > 1 && view.reaches(bounds) {
                return Ok(Wanted { view, ..self.elevation(cut.normal) });
            }
            let (from, to) = (bounds.min[axis], bounds.max[axis]);
            bail!("the plane misses the model, which reaches from {name}={from:.2} to {name}={to:.2}");
        }
        let place = format!("Cut at {name} = {}", self.length(cut.point[axis]));
        let subtitle =
            if is_square { format!("{place}, seen {}", side(cut.normal).1) } else { "Cut at a slant".into() };
        Ok(Wanted { title: if view.is_plan() { "Plan" } else { "Section" }.into(), subtitle, view })
    }

    /// Its x is the offset to the right of the line, and its y is the height.
    fn cross_section(&self, place: Place, width: f64) -> Result<Wanted> {
        let alignment = self.federation.alignment(place.alignment).context("the alignment is no longer open")?;
        let cut = section_at(alignment, place.distance);
        let mut view = self.view(cut);
        view.origin = cut.point.with_z(0.0);
        view.depth = self.order.depth.unwrap_or(STATION_DEPTH);
        view.limits.retain(|limit| limit.normal.dot(cut.normal).abs() < PARALLEL);
        let right = DVec3::Z.cross(cut.normal);
        view.limits.extend([right, -right].map(|normal| Plane { point: cut.point + normal * width, normal }));
        let cant = alignment.cant_at(place.distance).map(|cant| format!(", cant {:.0} mm", cant.abs() * 1e3));
        let subtitle = format!("{}, seen ahead{}", self.federation.title(place.alignment), cant.unwrap_or_default());
        Ok(Wanted { title: format!("Cross-section at {}", alignment.label_at(place.distance)), subtitle, view })
    }

    fn elevation(&self, toward: DVec3) -> Wanted {
        let corners = self.federation.bounds().corners();
        let point = toward * (corners.iter().map(|corner| corner.dot(toward)).fold(f64::MIN, f64::max) + ON_PLANE);
        let (title, whence) = side(toward);
        Wanted {
            title: title.into(),
            subtitle: format!("Seen {whence}"),
            view: self.view(Plane { point, normal: toward }),
        }
    }

    /// The sections on screen limit it, but a plan's own cut never does.
    fn view(&self, cut: Plane) -> View {
        let mut view = View::new(cut);
        view.depth = self.order.depth.unwrap_or(view.depth);
        let is_for_plans =
            self.state.plan.is_some() || matches!(self.order.subject, Subject::Storey(_) | Subject::AllStoreys);
        let is_replaced = |plane: &Plane| *plane == cut || (is_for_plans && plane.normal.z > PARALLEL);
        view.limits = self.state.sections.iter().copied().filter(|plane| !is_replaced(plane)).collect();
        view
    }

    fn setup(&self, view: &View) -> Setup {
        let (members, mut setup) = (self.federation.members(), Setup::default());
        let project = members.iter().find_map(|member| member.model.project());
        let names = project.into_iter().flat_map(|it| [Attr::LongName, Attr::Name].map(|name| it.get(name).text()));
        setup.project = names.flatten().find(|name| !name.trim().is_empty()).unwrap_or_default().into_owned();
        setup.source = members.iter().map(|member| member.name()).collect::<Vec<_>>().join(", ");
        (setup.scale, setup.paper, setup.is_plan) = (self.order.scale, self.order.paper, view.is_plan());
        setup.north = view.is_plan().then(|| view.project(notes::north(self.federation)));
        (setup.legend_title, setup.legend) = self.tints.legend(self.federation, self.state);
        setup
    }
}

/// The title of a view from outside, and where it is seen from.
fn side(toward: DVec3) -> (&'static str, &'static str) {
    let sides = [
        (DVec3::NEG_Y, "Front elevation", "from the front"),
        (DVec3::Y, "Back elevation", "from the back"),
        (DVec3::NEG_X, "Left elevation", "from the left"),
        (DVec3::X, "Right elevation", "from the right"),
        (DVec3::Z, "Roof plan", "from above"),
        (DVec3::NEG_Z, "Underside", "from below"),
    ];
    let found = sides.into_iter().find(|side| side.0.dot(toward) > PARALLEL);
    found.map_or(("Elevation", "at an angle to the model's axes"), |(_, title, whence)| (title, whence))
}
