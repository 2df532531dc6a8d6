//! The small parts that every panel is made of, so that they all look and behave alike.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    Align2, Button, Color32, Context, FontId, Frame, Id, Key, Margin, Modal, Painter, Pos2, Rect, Response, RichText,
    Role, Sense, Stroke, StrokeKind, TextEdit, Ui, WidgetInfo, pos2, vec2,
};
pub use lucide_icons::Icon;

use super::theme::{ACCENT, ROW_HEIGHT, SPOTLIGHT, TEXT_SIZE, icon_font, ink_on, strong_font, text_font};

/// No line is wide enough for more, and laying out a megabyte of text would stall the frame.
const MOST_LETTERS: usize = 300;

pub fn icon(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(icon_font(14.0))
}

pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(TEXT_SIZE))
}

pub fn color([r, g, b]: [u8; 3]) -> Color32 {
    Color32::from_rgb(r, g, b)
}

/// A count with its noun, in groups of three digits: "12,400 elements".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

pub fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

pub fn paint_icon(ui: &Ui, within: Rect, icon: Icon, color: Color32) {
    ui.painter().text(
        within.center(),
        Align2::CENTER_CENTER,
        icon.unicode(),
        icon_font((within.height() * 0.6).round()),
        color,
    );
}

/// One line at the left of `within`, cut short with an ellipsis. Returns whether it was.
pub fn paint_line(ui: &Ui, within: Rect, text: &str, font: FontId, color: Color32) -> bool {
    let mut job = LayoutJob::simple_singleline(
        text.chars().take(MOST_LETTERS).map(|it| if it.is_control() { ' ' } else { it }).collect(),
        font,
        color,
    );
    job.wrap = TextWrapping::truncate_at_width(within.width().max(0.0));
    let galley = ui.painter().layout_job(job);
    let elided = galley.elided;
    ui.painter().galley(pos2(within.left(), within.center().y - galley.size().y / 2.0), galley, color);
    elided
}

/// As [`paint_line`], but keeps the last `kept` letters too, which often tell one element's name from the next.
pub fn paint_name(ui: &Ui, within: Rect, name: &str, kept: usize, color: Color32) -> bool {
    let short = shortened(ui, name, kept, within.width());
    paint_line(ui, within, short.as_deref().unwrap_or(name), text_font(), color) || short.is_some()
}

/// A name that is wider than `room`, with an ellipsis before its last `kept` letters.
pub fn shortened(ui: &Ui, name: &str, kept: usize, room: f32) -> Option<String> {
    let letters: Vec<char> = name.chars().take(MOST_LETTERS).collect();
    let width = |text: String| ui.painter().layout_no_wrap(text, text_font(), Color32::PLACEHOLDER).size().x;
    if letters.len() <= kept || width(String::from_iter(&letters)) <= room {
        return None;
    }
    let (head, tail) = letters.split_at(letters.len() - kept);
    let cut = |length: usize| format!("{}…{}", String::from_iter(&head[..length]).trim_end(), String::from_iter(tail));
    let lengths: Vec<usize> = (1..head.len()).collect();
    let longest_that_fits = lengths.partition_point(|&length| width(cut(length)) < room);
    Some(cut(longest_that_fits))
}

/// The fill behind a row or a flat button.
pub fn paint_highlight(ui: &Ui, response: &Response, selected: bool) {
    if selected {
        ui.painter().rect_filled(response.rect, 5.0, ui.visuals().selection.bg_fill);
    } else if response.contains_pointer() && ui.is_enabled() {
        ui.painter().rect_filled(response.rect, 5.0, ui.visuals().widgets.inactive.bg_fill);
    }
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, 5.0, Stroke::new(1.0, ACCENT), StrokeKind::Inside);
    }
}

/// A flat button that shows only an icon. `name` is for its tooltip and for screen readers.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str, selected: bool) -> Response {
    bare_icon_button(ui, icon, name, selected).on_hover_text(name)
}

pub(crate) fn bare_icon_button(ui: &mut Ui, icon: Icon, name: &str, selected: bool) -> Response {
    let side = ui.spacing().interact_size.y + 2.0;
    let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, name));
    paint_highlight(ui, &response, selected);
    paint_icon(ui, rect, icon, if selected { ui.visuals().selection.stroke.color } else { ui.visuals().text_color() });
    response
}

/// A button with an icon before its label.
pub fn button(ui: &mut Ui, symbol: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(symbol), label))).accessible_name(label)
}

/// Tells a screen reader of something that was painted by hand.
pub fn named(response: Response, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    response
}

pub fn tab_width(ui: &Ui, label: &str) -> f32 {
    ui.painter().layout_no_wrap(label.to_owned(), text_font(), Color32::PLACEHOLDER).size().x + 8.0
}

/// One of a row of tabs.
pub fn tab(ui: &mut Ui, label: &str, selected: bool) -> Response {
    let color = if selected { ui.visuals().text_color() } else { ui.visuals().weak_text_color() };
    let galley = ui.painter().layout_no_wrap(label.to_owned(), text_font(), color);
    let (rect, response) = ui.allocate_exact_size(vec2(tab_width(ui, label), 26.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, selected, label));
    paint_highlight(ui, &response, false);
    ui.painter().galley(rect.center() - galley.size() / 2.0 - vec2(0.0, 1.0), galley, color);
    if selected {
        ui.painter().hline(rect.x_range().shrink(3.0), rect.bottom() - 1.0, Stroke::new(2.0, ACCENT));
    }
    response
}

/// A one-line text field with an icon.
pub fn field<'t>(ui: &Ui, text: &'t mut String, symbol: Icon, hint: &str) -> TextEdit<'t> {
    let visuals = ui.visuals();
    let frame = Frame::new()
        .fill(visuals.extreme_bg_color)
        .stroke(visuals.window_stroke)
        .corner_radius(5)
        .inner_margin(Margin::symmetric(6, 3));
    TextEdit::singleline(text).prefix(icon(symbol).weak()).hint_text(hint.to_owned()).frame(frame)
}

/// A field for a value that the caller does not own. Returns the new text when the user leaves it, unless by Esc.
pub fn entry(ui: &mut Ui, current: &str, symbol: Icon, name: &str, width: f32) -> Option<String> {
    let id = ui.scope_id().with(name);
    let typed: Option<String> = ui.data_mut(|data| data.remove_temp(id));
    let mut text = typed.unwrap_or_else(|| current.to_owned());
    let response = ui.add(field(ui, &mut text, symbol, name).id(id).desired_width(width)).accessible_name(name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    let is_kept = response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape));
    (is_kept && text.trim() != current.trim()).then(|| text.trim().to_owned())
}

/// A dialog in the middle of the window. Returns whether the user has closed it.
pub fn modal(context: &Context, name: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    show_modal(context, Modal::new(Id::unique(name)), contents)
}

pub fn show_modal(context: &Context, modal: Modal, contents: impl FnOnce(&mut Ui)) -> bool {
    let shown = modal.frame(Frame::window(&context.global_style())).show(context, |ui| {
        ui.spacing_mut().item_spacing.y = 8.0;
        contents(ui);
    });
    shown.should_close()
}

/// What starts a [`row`].
#[derive(Clone, Copy)]
pub enum Lead {
    Icon(Icon),
    Tinted(Icon, Color32),
    Swatch(Color32),
}

/// A full-width clickable line: a symbol, a label, and a quieter note at the right.
pub fn row(ui: &mut Ui, lead: Lead, label: &str, note: &str, selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, label));
    if !ui.is_rect_visible(rect) {
        return response;
    }
    paint_highlight(ui, &response, selected);
    let weak = ui.visuals().weak_text_color();
    let (symbol, rest) = rect.split_left_right_at_x(rect.left() + 24.0);
    match lead {
        Lead::Icon(icon) => paint_icon(ui, symbol, icon, weak),
        Lead::Tinted(icon, color) => paint_icon(ui, symbol, icon, color),
        Lead::Swatch(color) => {
            let (swatch, edge) =
                (Rect::from_center_size(symbol.center(), vec2(12.0, 12.0)), Color32::from_black_alpha(60));
            ui.painter().rect(swatch, 3.0, color, Stroke::new(1.0, edge), StrokeKind::Inside);
        }
    }
    let width =
        |text: &str| ui.painter().layout_no_wrap(text.chars().take(MOST_LETTERS).collect(), text_font(), weak).size().x;
    let room = (rest.width() - width(label) - 16.0).max(rest.width() * 0.36);
    let (left, right) = rest.split_left_right_at_x(rest.right() - (width(note) + 1.0).min(room) - 4.0);
    let elided = paint_line(ui, left.with_max_x(left.right() - 6.0), label, text_font(), ui.visuals().text_color())
        | paint_line(ui, right, note, text_font(), weak);
    if elided { response.on_hover_text(format!("{label}\n{note}").trim_end()) } else { response }
}

/// What an empty panel shows: what to do next.
pub fn empty_state(ui: &mut Ui, symbol: Icon, advice: &str) {
    ui.vertical_centered(|ui| {
        ui.add_space((ui.available_height() * 0.3 - 30.0).clamp(6.0, 120.0));
        ui.label(icon(symbol).font(icon_font(26.0)).weak());
        ui.add_space(2.0);
        ui.label(RichText::new(advice).weak());
    });
}

/// Rows of one height within a larger scroll area, of which only those in sight are made.
pub fn virtual_rows(ui: &mut Ui, count: usize, row: impl FnMut(&mut Ui, usize)) {
    super::lists::rows_in_sight(ui, ROW_HEIGHT, count, row);
}

/// A quiet line of advice in a place of fixed width, so that what is beside it stays put when it changes.
pub(crate) fn hint(ui: &mut Ui, text: &str, width: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    if paint_line(ui, rect, text, text_font(), ui.visuals().weak_text_color()) {
        response.on_hover_text(text);
    }
}

/// A number on a disc.
pub(crate) fn paint_badge(painter: &Painter, at: Pos2, number: usize, color: Color32) {
    painter.circle(at, 9.0, color, Stroke::new(1.0, Color32::from_black_alpha(110)));
    let size = if number < 100 { 10.5 } else { 8.0 };
    painter.text(at, Align2::CENTER_CENTER, number, strong_font(size), ink_on(color));
}

/// Marks the row of what the cursor is on elsewhere.
pub(crate) fn paint_spotlight(ui: &Ui, rect: Rect) {
    ui.painter().rect(rect, 5.0, SPOTLIGHT.gamma_multiply(0.16), Stroke::new(1.0, SPOTLIGHT), StrokeKind::Inside);
}

/// A number at the right of `within`, with every digit as wide as a zero, so that those of a column line up. Returns
/// where it starts.
pub(crate) fn paint_figures(ui: &Ui, within: Rect, text: &str, is_strong: bool, color: Color32) -> f32 {
    let font = if is_strong { strong_font(TEXT_SIZE) } else { text_font() };
    let width_of = |letter| ui.ctx().fonts_mut(|fonts| fonts.glyph_width(&text_font(), letter));
    let mut right = within.right();
    for letter in text.chars().rev() {
        let width = width_of(if letter.is_ascii_digit() { '0' } else { letter });
        ui.painter().text(
            pos2(right - width / 2.0, within.center().y),
            Align2::CENTER_CENTER,
            letter,
            font.clone(),
            color,
        );
        right -= width;
    }
    right
}
