//! Fonts, colours and spacing: calm panels and one accent, in light and dark.

use std::sync::Arc;

use eframe::egui::epaint::text::VariationCoords;
use eframe::egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow, Stroke,
    Style, TextStyle, Theme, Ui, vec2,
};

pub const ACCENT: Color32 = Color32::from_rgb(33, 120, 250);
pub const ROW_HEIGHT: f32 = 22.0;
pub const TEXT_SIZE: f32 = 12.5;

pub fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("icons".into()))
}

pub fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

pub fn text_font() -> FontId {
    FontId::proportional(TEXT_SIZE)
}

/// For what is under the cursor. The 3D view has the same.
pub(crate) const SPOTLIGHT: Color32 = Color32::from_rgb(255, 168, 36);

pub(crate) fn small_font() -> FontId {
    FontId::proportional(11.0)
}

/// Dark or light, whichever reads on this fill.
pub(crate) fn ink_on(fill: Color32) -> Color32 {
    if fill.intensity() > 0.5 { Color32::from_gray(30) } else { Color32::WHITE }
}

pub fn panel_frame(ui: &Ui) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(8, 6))
}

/// For what floats over the 3D view.
pub fn card_frame(ui: &Ui) -> Frame {
    let shadow = Shadow { offset: [0, 1], blur: 6, spread: 0, color: Color32::from_black_alpha(22) };
    Frame::popup(ui.style()).inner_margin(Margin::symmetric(8, 5)).shadow(shadow)
}

pub(crate) fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let regular = FontData::from_static(include_bytes!("../../assets/fonts/InterVariable.ttf"));
    let mut strong = regular.clone();
    strong.tweak.coords = VariationCoords::new([("wght", 600.0)]);
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, family, data) in [
        ("regular", FontFamily::Proportional, regular),
        ("strong", strong_font(1.0).family, strong),
        ("icons", icon_font(1.0).family, FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES)),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(data));
        fonts.families.insert(family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    context.set_fonts(fonts);
    context.style_mut_of(Theme::Light, |style| restyle(style, false));
    context.style_mut_of(Theme::Dark, |style| restyle(style, true));
}

fn restyle(style: &mut Style, dark: bool) {
    let pick = |light: u32, night: u32| {
        let [_, r, g, b] = if dark { night } else { light }.to_be_bytes();
        Color32::from_rgb(r, g, b)
    };
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.0)),
        (TextStyle::Body, text_font()),
        (TextStyle::Button, text_font()),
        (TextStyle::Heading, strong_font(15.0)),
        (TextStyle::Monospace, FontId::monospace(11.5)),
    ]
    .into();
    style.spacing.item_spacing = vec2(6.0, 4.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.interact_size.y = ROW_HEIGHT;
    style.spacing.window_margin = Margin::same(14);
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.4;

    let (text, line) = (pick(0x1f2329, 0xe3e6ea), Stroke::new(1.0, pick(0xdde0e5, 0x363a42)));
    let visuals = &mut style.visuals;
    visuals.panel_fill = pick(0xf9fafb, 0x1f2126);
    visuals.window_fill = pick(0xffffff, 0x272a30);
    visuals.extreme_bg_color = pick(0xffffff, 0x17191d);
    visuals.faint_bg_color = pick(0xf1f3f5, 0x262930);
    visuals.weak_text_color = Some(pick(0x666e7a, 0x989faa));
    visuals.hyperlink_color = pick(0x1565d8, 0x72adff);
    visuals.warn_fg_color = pick(0xa85f00, 0xf2b04c);
    visuals.error_fg_color = pick(0xc93030, 0xff8078);
    visuals.selection.bg_fill = pick(0xd9e8fe, 0x21406e);
    visuals.selection.stroke = Stroke::new(1.0, pick(0x0f56bd, 0xcfe3ff));
    visuals.window_stroke = line;
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(7);
    visuals.popup_shadow =
        Shadow { offset: [0, 4], blur: 14, spread: 0, color: Color32::from_black_alpha(if dark { 90 } else { 34 }) };
    visuals.window_shadow = visuals.popup_shadow;
    visuals.slider_trailing_fill = true;
    // A blinking caret would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for (widget, fill, stroke) in [
        (&mut widgets.noninteractive, pick(0xf9fafb, 0x1f2126), line),
        (&mut widgets.inactive, pick(0xeceef2, 0x30343b), Stroke::NONE),
        (&mut widgets.hovered, pick(0xe2e6ec, 0x3a3f48), Stroke::NONE),
        (&mut widgets.active, pick(0xd6dbe3, 0x454b56), Stroke::new(1.0, ACCENT)),
        (&mut widgets.open, pick(0xe2e6ec, 0x3a3f48), Stroke::NONE),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = stroke;
        widget.fg_stroke = Stroke::new(1.2, text);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
}
