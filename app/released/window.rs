//! The old contents of `wythe::window`.

use eframe::egui::{Context, KeyboardShortcut, Ui};

pub use super::session::Session;
use crate::ui::widgets::Icon;
use crate::window::commands::Command as Current;
use crate::window::controls;
use crate::window::shell::Shell;

/// Every panel, around one session.
#[deprecated = "use `wythe::window::run`"]
pub struct Window {
    pub session: Session,
    shell: Shell,
}

impl Window {
    pub fn new(session: Session) -> Self {
        Self { session, shell: Shell::default() }
    }

    /// Draws one frame and acts on its input. It waits for what the window proper leaves to the background.
    pub fn show(&mut self, ui: &mut Ui) {
        self.session.change(|app| self.shell.show_with(ui, app, super::session::finish));
        self.session.hand_over_files();
    }
}

macro_rules! released_commands {
    ($($name:ident)*) => {
        /// The commands of the first release. The window's own list goes on growing.
        #[deprecated = "it lacks the commands that came later"]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($name),* }

        impl Command {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub(super) fn current(self) -> Current {
                match self { $(Self::$name => Current::$name),* }
            }
        }
    };
}

released_commands! {
    Open AddModels OpenSample Reload SaveProject Screenshot ExportGltf CloseAll Quit Undo Redo Search Back Forward
    SelectWhole SelectParts SelectSameType CopyGlobalId Escape Isolate Hide Ghost ShowAll Spaces Openings
    FrameSelection FrameAll ViewIso ViewFront ViewBack ViewLeft ViewRight ViewTop Orthographic SaveView SelectTool
    SectionTool MeasureTool Explode WalkTool Plan SectionBox ClearSections Tree Inspector Table Warnings Statistics
    SwitchTheme Palette Shortcuts About
}

impl Command {
    pub fn label(self) -> &'static str {
        self.current().label()
    }

    pub fn icon(self) -> Icon {
        self.current().icon()
    }

    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        self.current().shortcut()
    }

    pub fn shortcut_text(self, context: &Context) -> String {
        self.current().shortcut_text(context)
    }

    pub fn menu_item(self, ui: &mut Ui, session: &mut Session) {
        session.ask(|app| controls::menu_item(ui, app, self.current()));
    }

    /// A button that shows only the icon.
    pub fn tool_button(self, ui: &mut Ui, session: &mut Session) {
        session.ask(|app| controls::tool_button(ui, app, self.current()));
    }

    /// A flat button with the icon and the label.
    pub fn labelled_button(self, ui: &mut Ui, session: &mut Session) {
        session.ask(|app| controls::labelled_button(ui, app, self.current()));
    }
}

/// The small parts that every panel is made of.
pub mod widgets {
    pub use crate::ui::widgets::*;
    pub use crate::window::symbols::{class_icon, open_address};
}

/// Work that runs beside the window and wakes it when done.
pub mod job {
    use eframe::egui::Context;

    use crate::core::operation::{Operation, Runner};
    pub use crate::ui::memo::Memo;

    /// The result of a background job, made again whenever its key changes.
    #[deprecated = "it can be neither watched nor cancelled"]
    pub struct Background<K, T>(Operation<K, T>);

    impl<K, T> Default for Background<K, T> {
        fn default() -> Self {
            Self(Operation::default())
        }
    }

    impl<K: PartialEq, T: Send + 'static> Background<K, T> {
        /// The value for `key`, or nothing while it is being made.
        pub fn get<W>(&mut self, context: &Context, key: K, job: impl FnOnce() -> W) -> Option<&mut T>
        where
            W: FnOnce() -> T + Send + 'static,
        {
            let context = context.clone();
            self.0.get(&Runner::new(move |_| context.request_repaint()), "a job", key, job)
        }
    }
}

/// The panels below the 3D view.
pub mod dock {
    use std::path::Path;

    use eframe::egui::Ui;

    use super::Session;
    use crate::core::files::FileKind;
    use crate::core::reviews::Review;
    use crate::ui::widgets::Icon;
    use crate::window::app::title_of;
    pub use crate::window::app::{TABLE, WARNINGS};
    use crate::window::panels::{self, Panel};

    /// Files with these endings are not opened as models.
    pub const EXTENSIONS: &[&str] = &["ids", "bcf", "bcfzip"];

    #[deprecated = "a panel reads the state and sends actions"]
    pub trait DockPanel {
        /// Its tab's label, and its name in [`Session::dock_panel`].
        fn title(&self) -> &'static str;

        fn icon(&self) -> Icon;

        fn show(&mut self, ui: &mut Ui, session: &mut Session);

        /// Called every frame, whether it shows or not.
        fn tick(&mut self, _session: &mut Session) {}

        /// Takes a file that was opened or dropped, if it is of its kind.
        fn open(&mut self, _path: &Path, _session: &mut Session) -> bool {
            false
        }

        /// What closing the window would lose, as a sentence.
        fn unsaved(&self) -> Option<String> {
            None
        }

        /// The user has chosen to lose that.
        fn discard(&mut self) {}
    }

    struct Reviewing {
        review: Review,
        panel: Box<dyn Panel>,
        /// These two stand between the session's topics and the methods that are given no session.
        is_unsaved: bool,
        discards: bool,
    }

    pub(in crate::released) fn reviewing(review: Review) -> Box<dyn DockPanel> {
        let panel = panels::all().into_iter().find(|panel| panel.entry().title == title_of(review));
        Box::new(Reviewing {
            review,
            panel: panel.expect("each review has a panel"),
            is_unsaved: false,
            discards: false,
        })
    }

    impl DockPanel for Reviewing {
        fn title(&self) -> &'static str {
            self.panel.entry().title
        }

        fn icon(&self) -> Icon {
            self.panel.entry().icon
        }

        fn show(&mut self, ui: &mut Ui, session: &mut Session) {
            session.ask(|app| self.panel.show(ui, app));
            self.tick(session);
        }

        fn tick(&mut self, session: &mut Session) {
            session.change(|app| {
                if std::mem::take(&mut self.discards) {
                    app.core.discard_topic_changes();
                }
                app.core.tick();
                self.is_unsaved = self.review == Review::Topics && app.reviews.topics.is_unsaved;
            });
        }

        fn open(&mut self, path: &Path, session: &mut Session) -> bool {
            let is_ours = matches!(
                (self.review, FileKind::of(path)),
                (Review::Checks, FileKind::Ids) | (Review::Topics, FileKind::Bcf)
            );
            if is_ours {
                session.open(vec![path.to_owned()], true);
            }
            is_ours
        }

        fn unsaved(&self) -> Option<String> {
            self.is_unsaved.then(|| "There are changes to the topics that are not saved.".into())
        }

        fn discard(&mut self) {
            self.discards = std::mem::take(&mut self.is_unsaved);
        }
    }
}
