//! An alignment's long section and cant, over one axis of stations. A click or a drag in them moves along the line.

use eframe::egui::{Color32, PointerButton, Rect, Ui, vec2};
use egui_plot::{AxisHints, GridInput, Line, Plot, PlotPoint, Points, VLine, uniform_grid_spacer};
use wythe_ifc::format_number;
use wythe_ifc::shapes::{Alignment, Segment};

use crate::core::federation::Element;
use crate::core::listings::alignments::{round_label, unit_symbol};
use crate::core::stations::{Place, StationAction};
use crate::core::tolerance::ON_ALIGNMENT;
use crate::ui::memo::Memo;
use crate::ui::theme;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const HEIGHT_INK: Color32 = Color32::from_rgb(219, 64, 51);
const CANT_INK: Color32 = Color32::from_rgb(26, 148, 128);
/// What the axis of stations takes under the lower plot, in points.
const AXIS_HEIGHT: f32 = 20.0;
/// The least room between grid lines across and up, in points. Each line has a label.
const GRID_ROOM: [f32; 2] = [80.0, 16.0];

#[derive(Default)]
pub struct Plots {
    graphs: Memo<Element, Vec<Graph>>,
}

struct Graph {
    title: &'static str,
    unit: &'static str,
    /// What its caption is rounded to, in its unit.
    step: f64,
    color: Color32,
    value: fn(&Alignment, f64) -> f64,
    line: Vec<PlotPoint>,
    /// Where its segments start.
    joints: Vec<PlotPoint>,
}

/// The plots' x. It is the station up to the first equation, so that the grid falls on round stations.
fn x_of(alignment: &Alignment, distance: f64) -> f64 {
    (distance + alignment.stationing.station_at(0.0)) / alignment.stationing.unit()
}

fn distance_of(alignment: &Alignment, x: f64) -> f64 {
    x * alignment.stationing.unit() - alignment.stationing.station_at(0.0)
}

impl Graph {
    fn traced(mut self, alignment: &Alignment, segments: &[Segment]) -> Self {
        let point = |distance| PlotPoint::new(x_of(alignment, distance), (self.value)(alignment, distance));
        self.line = alignment.track.breaks().into_iter().map(point).collect();
        self.joints =
            segments.iter().map(|segment| segment.from).filter(|&it| alignment.reaches(it)).map(point).collect();
        self
    }

    /// Those that have something to show.
    fn all(alignment: &Alignment) -> Vec<Self> {
        let new = |title, unit, step, color, value| Self {
            title,
            unit,
            step,
            color,
            value,
            line: Vec::new(),
            joints: Vec::new(),
        };
        let height = new("Height", unit_symbol(alignment), 0.001, HEIGHT_INK, |it, at| {
            it.track.point(at).z / it.stationing.unit()
        });
        let height = height.traced(alignment, &alignment.vertical);
        let is_level = height.line.iter().all(|point| (point.y - height.line[0].y).abs() < ON_ALIGNMENT);
        let mut graphs = Vec::from_iter((!is_level || !alignment.vertical.is_empty()).then_some(height));
        if !alignment.cant.is_empty() {
            graphs.push(
                new("Cant", "mm", 1.0, CANT_INK, |it, at| it.track.cant(at) * 1000.0)
                    .traced(alignment, &alignment.cant),
            );
        }
        graphs
    }
}

impl Plots {
    pub fn show(&mut self, ui: &mut Ui, app: &App, place: Place, alignment: &Alignment) {
        let graphs = self.graphs.get(place.alignment, || Graph::all(alignment));
        if graphs.is_empty() {
            return widgets::empty_state(ui, Icon::ChartSpline, "This alignment has no heights and no cant to plot.");
        }
        let each = (ui.available_height() - AXIS_HEIGHT) / graphs.len() as f32 - ui.spacing().item_spacing.y;
        for (index, graph) in graphs.iter().enumerate() {
            let is_last = index + 1 == graphs.len();
            let plot = Plot::new((graph.title, place.alignment)).show_axes([is_last, true]);
            show(ui, app, plot.height(each + if is_last { AXIS_HEIGHT } else { 0.0 }), graph, place, alignment);
        }
    }
}

fn show<'a>(ui: &mut Ui, app: &App, plot: Plot<'a>, graph: &'a Graph, place: Place, alignment: &'a Alignment) {
    let group = ui.scope_id().with(("stations", place.alignment));
    let axis = |hints: AxisHints<'a>| {
        let color = ui.visuals().weak_text_color();
        hints.label_spacing(1.0..=2.0).tick_label_font(theme::small_font()).tick_label_color(color)
    };
    let plot = plot
        .min_size(vec2(60.0, 30.0))
        .set_margin_fraction(vec2(0.02, 0.2))
        .link_axis(group, [true, false])
        .allow_zoom([true, false])
        .allow_scroll([true, false])
        .allow_drag([true, false])
        .pan_pointer_button(PointerButton::Secondary)
        .allow_boxed_zoom(false)
        .show_x(false)
        .show_y(false)
        .grid_color(ui.visuals().widgets.noninteractive.bg_stroke.color)
        .grid_spacing(1.0..=2.0)
        .x_grid_spacer(uniform_grid_spacer(|input| round_steps(&input, GRID_ROOM[0])))
        .y_grid_spacer(uniform_grid_spacer(|input| round_steps(&input, GRID_ROOM[1])))
        .custom_x_axes(vec![
            axis(AxisHints::new_x()).formatter(|mark, _| round_label(alignment, distance_of(alignment, mark.value))),
        ])
        .custom_y_axes(vec![axis(AxisHints::new_y()).min_thickness(44.0)]);
    let shown = plot.show(ui, |plot| {
        plot.line(Line::new(graph.title, &graph.line[..]).color(graph.color).width(1.6));
        plot.points(Points::new("Segments", &graph.joints[..]).color(graph.color).radius(2.2));
        plot.vline(VLine::new("Station", x_of(alignment, place.distance)).color(theme::ACCENT).width(1.4));
    });
    let value = format_number(((graph.value)(alignment, place.distance) / graph.step).round() * graph.step + 0.0);
    let caption = format!("{}  {value} {}", graph.title, graph.unit);
    let color = ui.visuals().text_color();
    let text = ui.painter().layout_no_wrap(caption.clone(), theme::small_font(), color);
    let corner = shown.transform.frame().left_top() + vec2(6.0, 3.0);
    ui.painter().rect_filled(Rect::from_min_size(corner, text.size()).expand(2.0), 3.0, ui.visuals().extreme_bg_color);
    ui.painter().galley(corner, text, color);
    let response = widgets::named(shown.response, &caption);
    if let Some(at) =
        response.interact_pointer_pos().filter(|_| response.clicked() || response.dragged_by(PointerButton::Primary))
    {
        let distance = distance_of(alignment, shown.transform.value_from_position(at).x);
        app.send(StationAction::Slide(Place { distance, ..place }));
    }
}

/// The least step of 1, 2 or 5 times a power of ten that leaves this room. The base step is that of one point.
fn round_steps(input: &GridInput, room: f32) -> [f64; 3] {
    let least = input.base_step_size * f64::from(room);
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0) * power;
    [step; 3]
}
