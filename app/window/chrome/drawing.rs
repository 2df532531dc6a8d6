//! The dialog that exports a drawing: what to draw and on what, beside a preview of the sheet.

use std::fmt::Display;
use std::sync::Arc;

use eframe::egui::{
    Button, ColorImage, ComboBox, DragValue, Grid, Image, ProgressBar, TextureHandle, TextureOptions, Ui, vec2,
};
use glam::DVec3;
use wythe_drawing::{Format, Paper, Picture, Scale};

use crate::core::Action;
use crate::core::federation::Roster;
use crate::core::jobs::draw::{self, Drawn, Order, Subject};
use crate::core::operation::{Operation, Outcome};
use crate::ui::widgets::{Icon, icon_button};
use crate::window::app::App;
use crate::window::picker::FileRequest;

const FORM_WIDTH: f32 = 250.0;
/// The preview's greatest width in points, and its height as a share of that.
const PREVIEW_WIDTH: f32 = 860.0;
const PREVIEW_SHAPE: f32 = 0.707;
/// Metres. The depth that is offered when the user first limits it.
const FIRST_DEPTH: f64 = 3.0;
/// From 1:1 to 1:5000.
const SCALES_OFFERED: usize = 12;
const ELEVATIONS: [(&str, DVec3); 5] = [
    ("Front elevation", DVec3::NEG_Y),
    ("Back elevation", DVec3::Y),
    ("Left elevation", DVec3::NEG_X),
    ("Right elevation", DVec3::X),
    ("Roof plan", DVec3::Z),
];

pub struct DrawingDialog {
    order: Order,
    subjects: Vec<(String, Subject)>,
    format: Format,
    page: usize,
    drawing: Operation<(Order, Roster), Arc<Drawn>>,
    /// By the page and its size in pixels.
    preview: Operation<(usize, [u16; 2]), Option<Picture>>,
    texture: Option<TextureHandle>,
}

impl DrawingDialog {
    pub fn new(app: &App) -> Self {
        let station = app.station_cut().map(|(_, place)| Subject::Station(place, draw::STATION_WIDTH));
        let (subject, levels) = (station.unwrap_or_else(|| Subject::of(app.view())), app.federation.levels());
        let mut subjects = vec![("As on screen".to_owned(), subject)];
        subjects.extend(levels.iter().map(|level| (level.name.clone(), Subject::Storey(level.storey))));
        subjects.extend((levels.len() > 1).then(|| ("All storeys".into(), Subject::AllStoreys)));
        subjects.extend(ELEVATIONS.map(|(name, toward)| (name.into(), Subject::Outside(toward))));
        let (units, measurements) = (app.settings.units, app.measurements.clone());
        Self {
            order: Order { subject, depth: None, scale: None, paper: None, units, measurements },
            subjects,
            format: Format::default(),
            page: 0,
            drawing: Operation::default(),
            preview: Operation::default(),
            texture: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        let room = ui.ctx().content_rect().size() - vec2(FORM_WIDTH + 80.0, 140.0);
        let width = room.x.min(room.y / PREVIEW_SHAPE).clamp(100.0, PREVIEW_WIDTH);
        ui.heading("Export drawing");
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(FORM_WIDTH);
                self.form(ui);
                self.keep_up(ui, app, width);
                self.outcome(ui, app);
            });
            ui.allocate_ui(vec2(width, width * PREVIEW_SHAPE), |ui| {
                ui.centered_and_justified(|ui| match &self.texture {
                    Some(texture) => ui.add(Image::new(texture).shrink_to_fit().alt_text("Preview of the sheet")),
                    None => ui.label(""),
                });
            });
        });
    }

    fn form(&mut self, ui: &mut Ui) {
        let order = &mut self.order;
        Grid::new("drawing").num_columns(2).spacing([12.0, 8.0]).show(ui, |ui| {
            choose(ui, "Draw", &mut order.subject, self.subjects.clone());
            choose(ui, "Scale", &mut order.scale, or_fitted(Scale::standard().take(SCALES_OFFERED)));
            choose(ui, "Paper", &mut order.paper, or_fitted(Paper::ALL.iter().copied()));
            let formats = Format::ALL.iter().map(|&format| (format.extension().to_uppercase(), format));
            choose(ui, "Format", &mut self.format, formats.collect());

            let mut is_limited = order.depth.is_some();
            let label = ui.checkbox(&mut is_limited, "Depth").on_hover_text("How far to look beyond the cut");
            let mut depth = order.depth.unwrap_or(FIRST_DEPTH);
            let field = DragValue::new(&mut depth).range(0.0..=1e4).speed(0.05).suffix(" m");
            ui.add_enabled(is_limited, field).labelled_by(label.id);
            order.depth = is_limited.then_some(depth);
        });
    }

    /// Draws again what the form has outdated. The last preview stays until the next is ready.
    fn keep_up(&mut self, ui: &Ui, app: &App, width: f32) {
        let key = (self.order.clone(), app.federation.roster());
        if self.drawing.key() != Some(&key) {
            let (federation, state, order) = (app.federation.clone(), app.view().clone(), self.order.clone());
            self.drawing.start(&app.runner, "Drawing", key, move |progress| {
                draw::sheets(&federation, &state, &order, progress).map(Arc::new)
            });
            (self.page, self.preview) = Default::default();
        }
        self.drawing.poll();
        let Some(drawn) = self.drawing.value().cloned() else {
            self.texture = self.texture.take().filter(|_| self.drawing.is_running());
            return;
        };
        // Twice the screen's pixels, so that fine lines are grey and not broken.
        let most = ui.input(|input| input.max_texture_side) as f32;
        let pixels = (2.0 * width * ui.pixels_per_point()).min(most);
        let (page, pixels) = (self.page, [pixels as u16, (pixels * PREVIEW_SHAPE) as u16]);
        self.preview.get(&app.runner, "Previewing", (page, pixels), || move || drawn.sheets[page].picture(pixels));
        if let Some(Outcome::Done(picture)) = self.preview.take_outcome() {
            let image = picture.map(|picture| ColorImage::from_rgba_premultiplied(picture.size, &picture.pixels));
            self.texture = image.map(|image| ui.ctx().load_texture("sheet", image, TextureOptions::LINEAR));
        }
    }

    fn outcome(&mut self, ui: &mut Ui, app: &App) {
        ui.separator();
        if let Some(fraction) = self.drawing.fraction() {
            ui.add(ProgressBar::new(fraction).text("Drawing…").animate(true));
        }
        let drawn = self.drawing.value().cloned();
        let fault = match self.drawing.outcome() {
            Some(Outcome::Failed(cause)) => Some(cause.clone()),
            _ => drawn.as_ref().and_then(|drawn| self.format.check(&drawn.sheets).err()).map(|it| it.to_string()),
        };
        if let Some(drawn) = &drawn {
            self.summary(ui, drawn);
        }
        if let Some(fault) = &fault {
            ui.colored_label(ui.visuals().error_fg_color, format!("Cannot export: {fault}."));
        }
        ui.horizontal(|ui| {
            let drawn = drawn.filter(|_| fault.is_none());
            if ui.add_enabled(drawn.is_some(), Button::new("Save…")).clicked()
                && let Some(drawn) = drawn
            {
                let format = self.format;
                let file = FileRequest::save("Drawing", format.extension(), &app.file_stem());
                app.ask_for_path(file, move |path| Action::ExportDrawing { drawn, format, path });
                ui.close();
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    }

    fn summary(&mut self, ui: &mut Ui, drawn: &Drawn) {
        let (sheet, count) = (&drawn.sheets[self.page], drawn.sheets.len());
        ui.label(format!("{}, at {} on {}", sheet.title(), sheet.scale(), sheet.paper()));
        if count > 1 {
            ui.horizontal(|ui| {
                if icon_button(ui, Icon::ChevronLeft, "Previous sheet", false).clicked() {
                    self.page = (self.page + count - 1) % count;
                }
                ui.label(format!("Sheet {} of {count}", self.page + 1));
                if icon_button(ui, Icon::ChevronRight, "Next sheet", false).clicked() {
                    self.page = (self.page + 1) % count;
                }
            });
        }
        for remark in &drawn.remarks {
            ui.weak(remark);
        }
    }
}

fn or_fitted<T: Display>(choices: impl Iterator<Item = T>) -> Vec<(String, Option<T>)> {
    [("To fit".to_owned(), None)].into_iter().chain(choices.map(|it| (it.to_string(), Some(it)))).collect()
}

/// A row of the form.
fn choose<T: PartialEq>(ui: &mut Ui, name: &str, value: &mut T, choices: Vec<(String, T)>) {
    let label = ui.label(name);
    let chosen = choices.iter().find(|choice| choice.1 == *value).map_or("", |choice| &choice.0).to_owned();
    let list = ComboBox::from_id_salt(name).selected_text(chosen).width(160.0).truncate().show_ui(ui, |ui| {
        for (text, choice) in choices {
            ui.selectable_value(value, choice, text);
        }
    });
    list.response.labelled_by(label.id);
    ui.end_row();
}
