//! What is kept from one run to the next.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use wythe_ifc::UnitSystem;

use super::Core;
use super::operation::{Operation, Outcome};
use super::stored::{self, Stored};
use crate::atomic::write_atomically;

const MOST_RECENT_FILES: usize = 10;
/// The sides that a remembered window may have, in points. Anything else is a damaged file.
const WINDOW_SIDES: [f32; 2] = [480.0, 8192.0];

/// A change to the settings.
pub enum Setting {
    Theme(ThemeChoice),
    Units(UnitSystem),
    Mouse(MousePreset),
    LiveReload(bool),
    Statistics(bool),
    Author(String),
    Layout(Layout),
    AnsweredAssociation,
    /// Stars a property by its name, or takes its star away.
    Star(String, bool),
}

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

/// All that the settings file holds.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Kept {
    #[serde(flatten)]
    settings: Settings,
    #[serde(default)]
    stars: Vec<String>,
}

impl Kept {
    /// As [`Settings::laid_over`].
    fn laid_over(&self, other: Self, before: &Self) -> Self {
        let mut stars = other.stars;
        stars.retain(|name| self.stars.contains(name) || !before.stars.contains(name));
        for name in &self.stars {
            if !before.stars.contains(name) && !stars.contains(name) {
                stars.push(name.clone());
            }
        }
        Self { settings: self.settings.laid_over(other.settings, &before.settings), stars }
    }
}

impl Stored for Kept {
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
        for path in self.opened_since(before).iter().rev() {
            merged.add_recent(path);
        }
        merged
    }

    /// The shortest head of the recent files that, put before those of `before`, gives the present list.
    fn opened_since(&self, before: &Self) -> &[PathBuf] {
        for count in 0..self.recent_files.len() {
            let (new, old) = self.recent_files.split_at(count);
            let pushed_down = before.recent_files.iter().filter(|path| !new.contains(path));
            if pushed_down.take(old.len()).eq(old) {
                return new;
            }
        }
        &self.recent_files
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
    path: Option<PathBuf>,
    /// As this window last read or wrote them. What differs from these is its own change.
    known: Arc<Mutex<Kept>>,
    is_unwritable: bool,
    saving: Operation<(), ()>,
}

/// Moves a file out of the way, under a name that is free.
fn set_aside(path: &Path) -> Option<PathBuf> {
    let mut names = (1..).map(|number| path.with_extension(format!("unreadable-{number}.json")));
    let aside = names.find(|name| !name.exists())?;
    std::fs::rename(path, &aside).ok()?;
    Some(aside)
}

fn write(path: &Path, settings: Kept, known: &mut Kept) -> Result<()> {
    // Each double-click starts a program of its own, and another may have written since.
    let merged = match stored::read(path) {
        Ok(other) => settings.laid_over(other, known),
        Err(_) => settings.clone(),
    };
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    write_atomically(path, &stored::encode(&merged)?)?;
    *known = settings;
    Ok(())
}

impl Core {
    pub(super) fn set(&mut self, setting: Setting) {
        let settings = &mut self.settings;
        match setting {
            Setting::Theme(theme) => settings.theme = theme,
            Setting::Units(units) => settings.units = units,
            Setting::Mouse(preset) => settings.mouse = preset,
            Setting::LiveReload(is_on) => settings.live_reload = is_on,
            Setting::Statistics(is_on) => settings.show_statistics = is_on,
            Setting::Author(name) => settings.author = name,
            Setting::Layout(layout) => settings.layout = layout,
            Setting::Star(name, is_starred) => {
                self.stars.retain(|known| *known != name);
                if is_starred {
                    self.stars.push(name);
                }
                self.save_settings();
            }
            Setting::AnsweredAssociation => {
                settings.offered_association = true;
                self.save_settings();
            }
        }
    }

    /// Where the settings are, and anything else that Wythe keeps for this user.
    pub fn config_folder(&self) -> Option<&Path> {
        self.settings_file.path.as_deref()?.parent()
    }

    pub(super) fn load_settings(&mut self, path: PathBuf) {
        if path.exists() {
            match stored::read(&path) {
                Ok(Kept { settings, stars }) => (self.settings, self.stars) = (settings, stars),
                Err(cause) => self.give_up_settings(&path, &cause),
            }
        }
        for side in &mut self.settings.layout.window_size {
            *side = side.clamp(WINDOW_SIDES[0], WINDOW_SIDES[1]);
        }
        self.settings_file.path = Some(path);
        self.settings_file.known = Arc::new(Mutex::new(self.kept()));
    }

    fn kept(&self) -> Kept {
        Kept { settings: self.settings.clone(), stars: self.stars.clone() }
    }

    fn give_up_settings(&mut self, path: &Path, cause: &anyhow::Error) {
        let aside = set_aside(path);
        self.settings_file.is_unwritable = aside.is_none();
        let fate = match aside {
            Some(name) => format!("It is kept as {}", name.display()),
            None => "It is left as it is".into(),
        };
        self.fail(format!("{} could not be read: {cause:#}. {fate}, and the defaults apply.", path.display()));
    }

    pub fn save_settings(&mut self) {
        let settings = self.kept();
        let file = &mut self.settings_file;
        let (Some(path), false) = (file.path.clone(), file.is_unwritable) else { return };
        let known = file.known.clone();
        file.saving.start(&self.runner, "saving the settings", (), move |_| {
            write(&path, settings, &mut known.lock().unwrap_or_else(PoisonError::into_inner))
        });
    }

    pub(super) fn receive_settings(&mut self) {
        let file = &mut self.settings_file;
        file.saving.poll();
        if let (Some(Outcome::Failed(cause)), Some(path)) = (file.saving.take_outcome(), file.path.clone()) {
            file.is_unwritable = true;
            self.fail(format!("Settings cannot be kept in {}: {cause}.", path.display()));
        }
    }

    pub(super) fn finish_saving_settings(&mut self) {
        self.settings_file.saving.wait();
        self.receive_settings();
    }
}
