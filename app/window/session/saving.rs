//! Writing pictures and exports. A model's own file is never written.

use std::path::Path;

use anyhow::{Context, Result};
use eframe::egui::Theme;
use glam::DAffine3;
use wythe_ifc::shapes::Role;
use wythe_renderer::{Backdrop, View};

use super::{FileRequest, Session};
use crate::export::{Solid, glb};
use crate::stage;

impl Session {
    /// A name to offer for what is saved.
    pub fn file_stem(&self) -> String {
        let name = self.federation.members().first().map(|member| member.name()).unwrap_or_default();
        Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Writes atomically, and tells the user how it went. Returns whether it did.
    pub fn write(&mut self, path: &Path, bytes: Result<Vec<u8>>) -> bool {
        let models: Vec<_> = self.federation.members().iter().filter_map(|member| member.source.path()).collect();
        let written = bytes.and_then(|bytes| crate::files::save(path, &bytes, &models));
        match &written {
            Ok(()) => self.inform(format!("Saved {}", path.display())),
            Err(cause) => self.fail(format!("Not saved: {cause:#}")),
        }
        written.is_ok()
    }

    /// Asks where to save, then writes what `make` gives.
    pub fn save_as(&mut self, request: FileRequest, make: impl FnOnce(&mut Self) -> Result<Vec<u8>> + 'static) {
        self.choose_files(request, |session, paths| {
            let bytes = make(session);
            session.write(&paths[0], bytes);
        });
    }

    /// The 3D view's size in pixels.
    pub fn view_size(&self) -> [u32; 2] {
        let size = self.view_extent * self.context.pixels_per_point();
        [size.x, size.y].map(|side| (side.round() as u32).max(1))
    }

    pub(in crate::window) fn picture_of(&self, size: [u32; 2]) -> View {
        let backdrop = if self.context.theme() == Theme::Dark { Backdrop::Dark } else { Backdrop::Light };
        View { scale_factor: self.context.pixels_per_point(), ..stage::frame(&self.view, size, backdrop) }
    }

    /// The 3D view at any size. See [`stage::png`].
    pub fn snapshot(&mut self, size: [u32; 2]) -> Result<image::RgbaImage> {
        let view = View { scale_factor: size[1] as f32 / 1000.0, ..self.picture_of(size) };
        let stage = self.stage.as_mut().context("there is no graphics device")?;
        stage.settle(&self.federation, &self.view);
        Ok(stage.picture(&view)?)
    }

    pub(super) fn export_gltf(&mut self) {
        self.save_as(FileRequest::save("Binary glTF", "glb", &self.file_stem()), |session| session.visible_as_glb());
    }

    pub fn visible_as_glb(&self) -> Result<Vec<u8>> {
        let solids = self.federation.members().iter().flat_map(|member| {
            let shown = member
                .shapes()
                .filter(|it| it.role != Role::BodyOfWhole && self.view.is_shown(member, member.element(it.node)));
            shown.map(|it| Solid {
                entity: member.model.node(it.node),
                pieces: &it.pieces,
                scene_from_world: DAffine3::IDENTITY,
            })
        });
        glb(&solids.collect::<Vec<_>>())
    }
}
