//! What is written into a drawing: rooms, door swings, grids, levels, measurements and north.

use glam::{DVec2, DVec3};
use wythe_drawing::{Notes, View};
use wythe_geometry::Bounds;
use wythe_ifc::shapes::{self, Overlay, Role};
use wythe_ifc::{Attr, Class, Measure, NodeId};

use super::{Job, Subject};
use crate::core::federation::{Federation, Member};
use crate::core::listings::swings;
use crate::core::tolerance::{ON_PLANE, PARALLEL};

/// Metres. An axis is drawn this far up and down in a section, of which the sheet keeps what crosses the figure.
const AXIS_REACH: f64 = 1e5;
/// Metres across and up. A cross-section shows at least this much to each side of its alignment.
const AROUND_LINE: DVec2 = DVec2::new(1.0, 0.25);

pub struct GridAxis {
    tag: String,
    line: Vec<DVec3>,
}

impl Job<'_> {
    pub(super) fn grids(&mut self) -> Vec<GridAxis> {
        let mut axes = Vec::new();
        for member in self.federation.members().iter().filter(|it| !it.model.instances(Class::IfcGrid).is_empty()) {
            let (grids, problems) = shapes::overlay(&member.model, Overlay::Grid);
            if let Some(first) = problems.first() {
                self.remark(format!("Not all grids of {} are drawn: {}.", member.name(), first.message));
            }
            for drawing in grids.iter().filter(|grid| self.shows(member, grid.node)).map(|grid| &grid.drawing) {
                // The axes that have tags come in the same order as the tags, which stand at both of their ends.
                let mut tags = drawing.labels.chunks(2).peekable();
                for line in &drawing.polylines {
                    let tag = tags.next_if(|ends| line.first() == Some(&ends[0].0)).map(|ends| ends[0].1.clone());
                    let line = line.iter().map(|&point| member.world_from_model.transform_point3(point)).collect();
                    axes.push(GridAxis { tag: tag.unwrap_or_default(), line });
                }
            }
        }
        axes
    }

    pub(super) fn notes(&mut self, view: &View, grids: &[GridAxis]) -> Notes {
        let mut notes = Notes::default();
        for member in self.federation.members() {
            let mut cut = member.nodes_where(|bounds| view.cuts(bounds) && view.reaches(bounds));
            cut.retain(|&node| self.shows(member, node));
            cut.sort_unstable();
            for &node in cut.iter().filter(|&&node| member.model.node(node).is_a(Class::IfcSpace)) {
                self.room(&mut notes, member, node, view);
            }
        }
        if view.is_plan() {
            let swings = swings::at_height(self.federation, view.cut.point.z);
            for line in swings.iter().filter(|swing| swing.shows_in(self.state)).flat_map(|swing| &swing.lines) {
                notes.door_swing(projected(view, line));
            }
            for axis in grids {
                notes.grid_axis(&axis.tag, projected(view, &axis.line));
            }
        } else if view.cut.normal.z.abs() < 1.0 - PARALLEL {
            for axis in grids {
                // Only one that runs straight away from the viewer is a line here.
                let [first, .., last] = axis.line[..] else { continue };
                if (last - first).normalize_or_zero().dot(view.cut.normal).abs() > PARALLEL {
                    let line = [first - DVec3::Z * AXIS_REACH, first + DVec3::Z * AXIS_REACH];
                    notes.grid_axis(&axis.tag, projected(view, &line));
                }
            }
            for level in self.federation.levels() {
                let sign = if level.floor > ON_PLANE { "+" } else { "" };
                notes.level(&format!("{sign}{}  {}", self.length(level.floor), level.name), level.floor);
            }
        }
        if let Subject::Station(..) = self.order.subject {
            let centre = view.cut.point;
            notes.grid_axis("CL", projected(view, &[centre - DVec3::Z * AXIS_REACH, centre + DVec3::Z * AXIS_REACH]));
            notes.level(&format!("{}  Alignment", self.length(centre.z)), centre.z);
            for corner in [-AROUND_LINE, AROUND_LINE] {
                notes.keep_in_view(DVec2::Y * centre.z + corner);
            }
        }
        self.dimensions(&mut notes, view);
        notes
    }

    /// Its area is that of its cut, which is what the plan shows.
    fn room(&mut self, notes: &mut Notes, member: &Member, node: NodeId, view: &View) {
        let Some(shape) = member.shape(node).filter(|shape| shape.role == Role::Space) else { return };
        let (mut rings, mut area) = (Vec::new(), 0.0);
        for piece in &shape.pieces {
            let Some((mesh, world_from_mesh)) = piece.mesh.behind(&piece.world_from_mesh, &view.limits) else {
                continue;
            };
            let outlines = mesh.section(&world_from_mesh, view.cut).outlines;
            rings.extend(outlines.iter().map(|outline| projected(view, outline)));
            let whole = piece.mesh.section(&piece.world_from_mesh, view.cut).triangles;
            area += whole.iter().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum::<f64>();
        }
        if rings.is_empty() {
            return;
        }
        let entity = member.model.node(node);
        let text = |attribute| entity.get(attribute).text().map(|it| it.trim().to_owned()).filter(|it| !it.is_empty());
        let (number, name) = (text(Attr::Name), text(Attr::LongName));
        // Some exporters write "2 - Bedroom" for the number of the bedroom.
        let number = number.map(|number| match name.as_ref().and_then(|name| number.strip_suffix(name)) {
            Some(rest) => rest.trim_end_matches([' ', '-', ':']).to_owned(),
            None => number,
        });
        let number = number.filter(|number| !number.is_empty());
        let area = view.is_plan().then(|| self.format(Measure::AREA, (area * 100.0).round() / 100.0));
        let wordings = [[&name, &number, &area], [&name, &None, &area], [&number, &None, &area], [&name, &None, &None]];
        let wordings = wordings.into_iter().chain([[&number, &None, &None]]).filter(|lines| lines[0].is_some());
        let mut labels: Vec<Vec<String>> = wordings.map(|it| it.into_iter().flatten().cloned().collect()).collect();
        labels.dedup();
        if labels.is_empty() {
            labels.push(area.into_iter().collect());
        }
        notes.room(labels, rings, self.tints.take(member, node));
    }

    fn dimensions(&mut self, notes: &mut Notes, view: &View) {
        for measurement in &self.order.measurements {
            let Some((measure, value)) = measurement.value() else { continue };
            let bounds: Bounds = measurement.points.iter().copied().collect();
            if !view.reaches(bounds.grown(ON_PLANE)) {
                continue;
            }
            let mut points = projected(view, &measurement.points);
            let length = |line: &[DVec3]| line.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
            let flat: Vec<_> = points.iter().map(|point| point.extend(0.0)).collect();
            // Foreshortened, it would not scale off the sheet as it reads.
            if length(&flat) < PARALLEL * length(&measurement.points) {
                self.remark("Measurements that are not square to the view are left out.");
                continue;
            }
            if measure == Measure::AREA {
                points.push(points[0]);
            }
            let text = if measure == Measure::LENGTH { self.length(value) } else { self.format(measure, value) };
            notes.dimension(&text, points);
        }
    }
}

fn projected(view: &View, points: &[DVec3]) -> Vec<DVec2> {
    points.iter().map(|&point| view.project(point)).collect()
}

/// By the first model's map conversion, else its true north, else +y as IFC lays down.
pub fn north(federation: &Federation) -> DVec3 {
    let member = &federation.members()[0];
    let by_map = member.georeference.as_ref().map(|it| it.map_from_world.inverse().transform_vector3(DVec3::Y));
    let mut contexts =
        member.model.project().into_iter().flat_map(|it| it.get(Attr::RepresentationContexts).entities());
    let stated = contexts.find_map(|context| {
        let mut ratios = context.get(Attr::TrueNorth).get(Attr::DirectionRatios).items().filter_map(|it| it.real());
        DVec3::new(ratios.next()?, ratios.next()?, 0.0).try_normalize()
    });
    member.world_from_model.transform_vector3(by_map.or(stated).unwrap_or(DVec3::Y))
}
