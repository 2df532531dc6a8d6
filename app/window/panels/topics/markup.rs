//! The dialog in which a topic's picture is marked up.

use eframe::egui::{
    Button, Color32, CursorIcon, Event, Image, Key, PointerButton, Rect, Response, Sense, TextureHandle, Ui, Vec2, vec2,
};

use crate::core::reviews::TopicAction;
use crate::ui::lists;
use crate::ui::marks::{Mark, Pen};
use crate::ui::raster::Overlay;
use crate::ui::widgets::{self, Icon};
use crate::window::app::App;

const PENS: [(Pen, Icon, &str); 4] = [
    (Pen::Arrow, Icon::MoveUpRight, "Arrow"),
    (Pen::Cloud, Icon::Cloud, "Cloud"),
    (Pen::Freehand, Icon::Pencil, "Freehand"),
    (Pen::Text, Icon::Type, "Text"),
];
const INKS: [(Color32, &str); 4] = [
    (Color32::from_rgb(220, 30, 40), "Red"),
    (Color32::from_rgb(20, 100, 230), "Blue"),
    (Color32::from_rgb(20, 140, 60), "Green"),
    (Color32::from_gray(25), "Black"),
];

pub(super) struct Markup {
    topic: usize,
    view: usize,
    /// At the size that the marked-up picture will have.
    picture: TextureHandle,
    pen: Pen,
    /// A place in [`INKS`].
    ink: usize,
    marks: Vec<Mark>,
    /// Whether the last mark follows the pointer.
    is_drawing: bool,
}

impl Markup {
    pub fn new(topic: usize, view: usize, picture: TextureHandle) -> Self {
        Self { topic, view, picture, pen: Pen::default(), ink: 0, marks: Vec::new(), is_drawing: false }
    }

    pub fn has_marks(&self) -> bool {
        self.marks.iter().any(Mark::shows)
    }

    /// Returns whether the user is done.
    pub fn show(&mut self, ui: &mut Ui, app: &App) -> bool {
        let room = (ui.ctx().content_rect().size() - vec2(80.0, 160.0)).max(Vec2::splat(200.0));
        let size = self.picture.size_vec2() * (room / self.picture.size_vec2()).min_elem().min(1.0);
        ui.set_width(size.x.max(640.0));
        let field = ui.horizontal(|ui| self.toolbar(ui)).inner;
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        widgets::named(response, "Picture to mark up").on_hover_cursor(CursorIcon::Crosshair);
        if let Some(field) = field.filter(|_| self.marks.last().is_some_and(|mark| mark.text.is_empty())) {
            field.request_focus();
        }
        self.draw(ui, rect);
        Image::new(&self.picture).paint_at(ui, rect);
        for mark in &self.marks {
            mark.paint(&ui.painter_at(rect), rect);
        }
        ui.horizontal(|ui| {
            let is_saved = ui.add_enabled(self.has_marks(), Button::new("Keep the marks")).clicked();
            if is_saved {
                self.save(app);
            }
            let is_cancelled = ui.button("Cancel").clicked();
            ui.weak("The picture without them stays as the topic's next view.");
            is_saved || is_cancelled
        })
        .inner
    }

    /// Returns the field for the words of the last mark, if it has words.
    fn toolbar(&mut self, ui: &mut Ui) -> Option<Response> {
        for (pen, icon, name) in PENS {
            if ui.add(Button::selectable(self.pen == pen, (widgets::icon(icon), name))).accessible_name(name).clicked()
            {
                self.pen = pen;
            }
        }
        for (place, (color, name)) in INKS.into_iter().enumerate() {
            let tick = widgets::icon(Icon::Check).color(if place == self.ink { Color32::WHITE } else { color });
            if ui.add(Button::new(tick).fill(color)).accessible_name(name).clicked() {
                self.ink = place;
            }
        }
        let is_key = !ui.ctx().text_edit_focused() && ui.input(|it| it.modifiers.command && it.key_pressed(Key::Z));
        if widgets::icon_button(ui, Icon::Undo2, "Take the last mark back", false).clicked() || is_key {
            self.marks.pop();
        }
        let mut field = None;
        lists::at_right(ui, |ui| match self.marks.last_mut().filter(|mark| mark.pen == Pen::Text) {
            Some(mark) => {
                let words = widgets::field(ui, &mut mark.text, Icon::Type, "Words").desired_width(150.0);
                field = Some(ui.add(words.id_salt("words")).accessible_name("Words"));
            }
            None if self.pen == Pen::Text => _ = ui.weak("Click, then type."),
            None => {}
        });
        field
    }

    /// It goes by the events, since a whole stroke may fall within one slow frame.
    fn draw(&mut self, ui: &Ui, picture: Rect) {
        let share = |at| ((picture.clamp(at) - picture.min) / picture.size()).to_pos2();
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. }
                    if picture.contains(pos) =>
                {
                    self.marks.retain(Mark::shows);
                    let (color, points) = (INKS[self.ink].0, vec![share(pos)]);
                    self.marks.push(Mark { pen: self.pen, color, points, text: String::new() });
                    self.is_drawing = self.pen != Pen::Text;
                    ui.ctx().request_repaint();
                }
                Event::PointerButton { pressed: false, .. } if self.is_drawing => {
                    self.marks.retain(Mark::shows);
                    self.is_drawing = false;
                }
                Event::PointerMoved(pos) if self.is_drawing => {
                    if let Some(mark) = self.marks.last_mut().filter(|mark| mark.points.last() != Some(&share(pos))) {
                        mark.points.push(share(pos));
                    }
                }
                _ => {}
            }
        }
    }

    fn save(&mut self, app: &App) {
        self.marks.retain(Mark::shows);
        let whole = Rect::from_min_size(Default::default(), self.picture.size_vec2());
        let overlay = Overlay::of(&app.context, whole.size(), 1.0, |ui| {
            for mark in &self.marks {
                mark.paint(ui.painter(), whole);
            }
        });
        let marks = Box::new(move |picture: &mut _| overlay.paint_on(picture));
        app.send(TopicAction::MarkUp { topic: self.topic, view: self.view, marks });
    }
}
