#[derive(Default)]
pub struct Inspector;
impl Inspector {
    pub fn show(&mut self, ui: &mut eframe::egui::Ui, _: &mut super::Session) {
        ui.take_available_space();
    }
}
