//! The one list of commands. Menus, the toolbar, shortcuts, the palette and the shortcut sheet all come from it.

use eframe::egui::{Context, Event, Key, KeyboardShortcut, Modifiers};

use crate::ui::widgets::Icon;

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);
const ALT: Modifiers = Modifiers::ALT;

macro_rules! commands {
    ($($name:ident: $label:literal, $icon:ident $(, $modifiers:ident + $key:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($name),* }

        impl Command {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label),* }
            }

            pub fn icon(self) -> Icon {
                match self { $(Self::$name => Icon::$icon),* }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self { $(Self::$name => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?),* }
            }
        }
    };
}

commands! {
    Open: "Open…", FolderOpen, CTRL + O;
    AddModels: "Add models…", FilePlus, CTRL_SHIFT + O;
    OpenSample: "Open the sample house", House;
    Reload: "Reload", RefreshCw, PLAIN + F5;
    SaveProject: "Save project…", Save, CTRL + S;
    Screenshot: "Screenshot…", Camera, CTRL_SHIFT + S;
    ExportDrawing: "Export drawing…", DraftingCompass;
    ExportGltf: "Export what is visible as glTF…", Download;
    HandOver: "Save the selection as IFC…", PackageOpen;
    JoinSheet: "Join a spreadsheet…", FileSpreadsheet;
    CloseAll: "Close all models", X, CTRL + W;
    Quit: "Quit", Power, CTRL + Q;
    Undo: "Undo", Undo2, CTRL + Z;
    Redo: "Redo", Redo2, CTRL_SHIFT + Z;
    Search: "Search", Search, CTRL + F;
    Back: "Previous selection", ArrowLeft, ALT + ArrowLeft;
    Forward: "Next selection", ArrowRight, ALT + ArrowRight;
    SelectWhole: "Select the whole", Group, PLAIN + U;
    SelectParts: "Select the parts", Ungroup;
    SelectSameType: "Select all of this type", Component;
    CopyGlobalId: "Copy GlobalId", Copy;
    Escape: "Leave the tool, or deselect", X, PLAIN + Escape;
    Isolate: "Isolate", Focus, PLAIN + I;
    Hide: "Hide", EyeOff, PLAIN + H;
    Ghost: "Ghost the rest", Ghost, PLAIN + X;
    ShowAll: "Show all", Eye, PLAIN + A;
    Spaces: "Spaces", SquareDashed;
    Openings: "Openings", Scan;
    FrameSelection: "Frame the selection", ScanEye, PLAIN + F;
    FrameAll: "Frame everything", Maximize, PLAIN + Home;
    ViewIso: "Corner view", Box, PLAIN + Num0;
    ViewFront: "Front view", Square, PLAIN + Num1;
    ViewBack: "Back view", Square, PLAIN + Num2;
    ViewLeft: "Left view", Square, PLAIN + Num3;
    ViewRight: "Right view", Square, PLAIN + Num4;
    ViewTop: "Top view", Square, PLAIN + Num5;
    Orthographic: "Orthographic", Cuboid, PLAIN + O;
    SaveView: "Save this view…", Bookmark;
    SelectTool: "Select", MousePointer2, PLAIN + V;
    SectionTool: "Section", Slice, PLAIN + C;
    MeasureTool: "Measure", Ruler, PLAIN + M;
    ShortestDistance: "Shortest distance between the two", MoveHorizontal, PLAIN + D;
    Explode: "Explode", Layers, PLAIN + E;
    WalkTool: "Walk", Footprints, PLAIN + G;
    Plan: "Plan of the selection's storey", Map, PLAIN + P;
    SectionBox: "Section box round the selection", SquareDashedBottom, PLAIN + B;
    ClearSections: "Remove all sections", Trash2;
    PlaceModel: "Move the selection's model…", Move3d;
    SmartViews: "Smart views…", WandSparkles;
    Tree: "Model tree", PanelLeft, CTRL + Num1;
    Inspector: "Inspector", PanelRight, CTRL + Num2;
    HidePanels: "Hide all panels", Fullscreen, PLAIN + F4;
    Table: "Table", Table2, PLAIN + T;
    Warnings: "Warnings", TriangleAlert;
    Statistics: "Statistics", Activity, PLAIN + F3;
    SwitchTheme: "Switch between light and dark", SunMoon;
    Palette: "Command palette", Command, CTRL + K;
    Shortcuts: "Shortcuts", Keyboard, PLAIN + Questionmark;
    CopyDiagnostics: "Copy diagnostics", ClipboardList;
    About: "About Wythe", Info;
}

impl Command {
    pub fn shortcut_text(self, context: &Context) -> String {
        let text = self.shortcut().map(|shortcut| context.format_shortcut(&shortcut)).unwrap_or_default();
        text.replace("Questionmark", "?").replace("Escape", "Esc")
    }

    /// The commands whose shortcuts were pressed. While `typing`, only those that the text has no use for.
    pub(super) fn pressed(context: &Context, typing: bool, reserved: &[Key]) -> Vec<Self> {
        let mut commands = Vec::new();
        context.input(|input| {
            for event in &input.events {
                let Event::Key { key, pressed: true, modifiers, .. } = *event else { continue };
                let is_taken =
                    if modifiers.command { typing && key == Key::Z } else { typing || reserved.contains(&key) };
                if !is_taken {
                    commands.extend(Self::ALL.iter().find(|command| command.has_shortcut(key, modifiers)));
                }
            }
        });
        commands
    }

    fn has_shortcut(self, key: Key, held: Modifiers) -> bool {
        match self.shortcut() {
            Some(shortcut) if shortcut.logical_key != key => false,
            // Some layouts need Shift for a digit or a question mark.
            Some(shortcut) if shortcut.modifiers.is_none() => held.matches_logically(PLAIN) && !held.alt,
            Some(shortcut) => held.matches_exact(shortcut.modifiers),
            None => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_share_a_shortcut() {
        let shortcuts: Vec<_> = Command::ALL.iter().filter_map(|command| command.shortcut()).collect();
        assert_eq!(shortcuts.iter().collect::<std::collections::HashSet<_>>().len(), shortcuts.len());
    }
}
