//! What is kept from one run to the next.

use std::path::{Path, PathBuf};

use eframe::egui::ThemePreference;
use serde::{Deserialize, Serialize};
use wythe_ifc::UnitSystem;

use super::Session;
use super::stored::{self, Stored};

const MOST_RECENT_FILES: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: ThemeChoice,
    pub units: UnitSystem,
    pub mouse: MousePreset,
    pub live_reload: bool,
    pub show_statistics: bool,
    /// The offer to open IFC files on a double-click has been answered.
    pub offered_association: bool,
    /// Who signs topics and comments.
    pub author: String,
    pub recent_files: Vec<PathBuf>,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub window_size: [f32; 2],
    pub maximized: bool,
    pub show_tree: bool,
    pub tree_width: f32,
    pub show_inspector: bool,
    pub inspector_width: f32,
    pub dock_height: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ThemeChoice {
    System,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MousePreset {
    Wythe,
    Revit,
    Archicad,
    Blender,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: ThemeChoice::System,
            units: UnitSystem::File,
            mouse: MousePreset::Wythe,
            live_reload: true,
            show_statistics: false,
            offered_association: false,
            author: ["USER", "USERNAME"].into_iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default(),
            recent_files: Vec::new(),
            layout: Layout::default(),
        }
    }
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            window_size: [1440.0, 880.0],
            maximized: false,
            show_tree: true,
            tree_width: 280.0,
            show_inspector: true,
            inspector_width: 320.0,
            dock_height: 250.0,
        }
    }
}

impl From<ThemeChoice> for ThemePreference {
    fn from(choice: ThemeChoice) -> Self {
        match choice {
            ThemeChoice::System => Self::System,
            ThemeChoice::Light => Self::Light,
            ThemeChoice::Dark => Self::Dark,
        }
    }
}

impl Stored for Settings {
    const FORMAT: &str = "wythe-settings";
    const VERSION: u32 = 1;
}

impl Settings {
    /// The `other` settings, with what has changed in these since they were `before`.
    fn laid_over(&self, other: Self, before: &Self) -> Self {
        macro_rules! newer {
            ($($field:ident),*) => {
                Self {
                    $($field: if self.$field == before.$field { other.$field } else { self.$field.clone() },)*
                    recent_files: other.recent_files,
                }
            };
        }
        let mut merged = newer!(theme, units, mouse, live_reload, show_statistics, offered_association, author, layout);
        let opened = (0..).find(|&count| {
            let (new, old) = self.recent_files.split_at(count);
            before.recent_files.iter().filter(|path| !new.contains(path)).take(old.len()).eq(old)
        });
        self.recent_files[..opened.unwrap_or(0)].iter().rev().for_each(|path| merged.add_recent(path));
        merged
    }

    pub(super) fn add_recent(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode.
        if path.to_str().is_some() {
            self.recent_files.retain(|known| known != path);
            self.recent_files.insert(0, path.to_owned());
            self.recent_files.truncate(MOST_RECENT_FILES);
        }
    }
}

#[derive(Default)]
pub(super) struct SettingsFile {
    pub path: Option<PathBuf>,
    /// As this window last read or wrote them. What differs from these is its own change.
    known: Settings,
    is_unwritable: bool,
}

impl Session {
    pub(super) fn load_settings(&mut self, path: PathBuf) {
        match path.exists().then(|| stored::read::<Settings>(&path)) {
            None => {}
            Some(Ok(settings)) => self.settings = settings,
            Some(Err(cause)) => {
                let names = (1..).map(|number| path.with_extension(format!("unreadable-{number}.json")));
                let aside =
                    names.into_iter().find(|name| !name.exists()).filter(|name| std::fs::rename(&path, name).is_ok());
                let outcome = aside
                    .as_ref()
                    .map_or("It is left as it is".into(), |name| format!("It is kept as {}", name.display()));
                self.settings_file.is_unwritable = aside.is_none();
                self.fail(format!(
                    "{} could not be read: {cause:#}. {outcome}, and the defaults apply.",
                    path.display()
                ));
            }
        }
        let size = &mut self.settings.layout.window_size;
        *size = size.map(|side| side.clamp(480.0, 8192.0));
        (self.settings_file.path, self.settings_file.known) = (Some(path), self.settings.clone());
    }

    pub fn save_settings(&mut self) {
        let SettingsFile { path: Some(path), known, is_unwritable: false } = &self.settings_file else { return };
        // Each double-click starts a program of its own, and another may have written since.
        let merged =
            stored::read(path).map_or_else(|_| self.settings.clone(), |other| self.settings.laid_over(other, known));
        let saved = stored::encode(&merged).and_then(|bytes| {
            path.parent().map(std::fs::create_dir_all).transpose()?;
            Ok(crate::files::write_atomically(path, &bytes)?)
        });
        match saved {
            Ok(()) => self.settings_file.known = self.settings.clone(),
            Err(cause) => {
                self.fail(format!("Settings cannot be kept in {}: {cause:#}.", path.display()));
                self.settings_file.is_unwritable = true;
            }
        }
    }

    pub(super) fn remember_window(&mut self) {
        let layout = &mut self.settings.layout;
        layout.maximized = self.context.input(|input| input.viewport().maximized).unwrap_or(false);
        if !layout.maximized {
            layout.window_size = (self.context.viewport_rect().size() * self.context.zoom_factor()).into();
        }
    }
}
