//! Who clashes with whom: a count for each two models, or each two disciplines.

use eframe::egui::{Align2, Rect, ScrollArea, Sense, Ui, Vec2, vec2};

use crate::core::coordination::Shared;
use crate::core::coordination::clashes::{Axis, ClashTest, Matrix, Pairing, Showing};
use crate::ui::memo::Memo;
use crate::ui::{lists, theme, widgets};
use crate::window::app::App;

const NAMES_WIDTH: f32 = 250.0;
const CELL: Vec2 = vec2(40.0, theme::ROW_HEIGHT);

pub(super) struct MatrixDialog {
    axis: Axis,
    matrix: Memo<(Shared<ClashTest>, Axis), Matrix>,
}

impl MatrixDialog {
    pub fn new(app: &App) -> Self {
        let axis = if app.federation.members().len() > 1 { Axis::Models } else { Axis::Disciplines };
        Self { axis, matrix: Memo::default() }
    }

    /// Returns the cell that was clicked.
    pub fn show(&mut self, ui: &mut Ui, app: &App, test: &Shared<ClashTest>, showing: Showing) -> Option<Pairing> {
        ui.set_min_width(460.0);
        ui.heading(format!("{} clashes of “{}”", showing.name(), test.definition.name));
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.axis, Axis::Models, "By model");
            ui.radio_value(&mut self.axis, Axis::Disciplines, "By discipline");
        });
        let matrix = self
            .matrix
            .get((test.clone(), self.axis), || Matrix::of(test, self.axis, showing, app.federation.names_in_order()));
        let mut chosen = None;
        if let Some(fraction) = app.reviews.clashes.fraction() {
            if ui.allocate_ui(vec2(460.0, 100.0), |ui| lists::progress(ui, "Looking for clashes…", fraction)).inner {
                app.send(crate::core::reviews::ClashAction::Cancel);
            }
        } else if test.round == 0 || matrix.names.is_empty() {
            ui.weak(if test.round == 0 { "This test has not run." } else { "There are no clashes." });
        } else {
            let skips_own = self.axis == Axis::Models && test.definition.skips_own_model(matrix.names.len());
            let room = (ui.ctx().content_rect().size() - vec2(80.0, 200.0)).max(Vec2::splat(200.0));
            let area = ScrollArea::both().max_width(room.x).min_scrolled_width(room.x);
            area.max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| chosen = cells(ui, matrix, skips_own));
            ui.weak("Click a count to list those clashes.");
        }
        if ui.button("Close").clicked() || chosen.is_some() {
            ui.close();
        }
        chosen
    }
}

/// Rows are named, and columns have the rows' numbers. Each pair shows once.
fn cells(ui: &mut Ui, matrix: &Matrix, skips_own: bool) -> Option<Pairing> {
    let count = matrix.names.len();
    let (_, whole) = ui.allocate_space(vec2(NAMES_WIDTH + CELL.x * count as f32, CELL.y * (count + 1) as f32));
    let cell_at = |row: usize, column: usize| {
        Rect::from_min_size(whole.min + vec2(NAMES_WIDTH + CELL.x * column as f32, CELL.y * row as f32), CELL)
    };
    let visuals = ui.visuals().clone();
    let write = |rect: Rect, text: &str, color| {
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, theme::small_font(), color);
    };
    let most = matrix.counts.iter().flatten().copied().max().unwrap_or(0).max(1) as f32;
    let mut chosen = None;
    for (row, name) in matrix.names.iter().enumerate() {
        let (line, number) = (cell_at(row, 0), (row + 1).to_string());
        write(cell_at(count, row), &number, visuals.weak_text_color());
        let (figure, words) =
            line.with_min_x(whole.left()).with_max_x(line.left() - 6.0).split_left_right_at_x(whole.left() + 24.0);
        write(figure, &number, visuals.weak_text_color());
        widgets::paint_name(ui, words, name, 9, visuals.text_color());
        for (column, &clashes) in matrix.counts[row].iter().enumerate().take(row + 1) {
            let rect = cell_at(row, column).shrink(1.0);
            if clashes == 0 {
                ui.painter().rect_filled(rect, 3.0, visuals.faint_bg_color);
                write(
                    rect,
                    if skips_own && row == column { "–" } else { "0" },
                    visuals.weak_text_color().gamma_multiply(0.5),
                );
                continue;
            }
            let pairing = Pairing { axis: matrix.axis, names: [matrix.names[column].clone(), name.clone()] };
            let response = ui.interact(rect, ui.scope_id().with((row, column)), Sense::click());
            let heat = if response.hovered() { 0.7 } else { 0.12 + 0.4 * (clashes as f32 / most).sqrt() };
            ui.painter().rect_filled(rect, 3.0, visuals.error_fg_color.gamma_multiply(heat));
            write(rect, &widgets::grouped(clashes as u64), visuals.text_color());
            if widgets::named(response, &format!("{}: {clashes}", pairing.title()))
                .on_hover_text(pairing.title())
                .clicked()
            {
                chosen = Some(pairing);
            }
        }
    }
    chosen
}
