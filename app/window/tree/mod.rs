#[derive(Default)]
pub struct TreePanel;
impl TreePanel {
    pub fn show(&mut self, ui: &mut eframe::egui::Ui, _: &mut super::Session) {
        ui.take_available_space();
    }
}
