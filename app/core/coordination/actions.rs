//! What a front end can do to the lasting work, apart from clashes.

use std::path::PathBuf;
use std::sync::Arc;

use super::Adjusted;
use super::moves::Move;
use super::sheets::{self, SheetLink};
use super::smart_views::{self, SmartView};
use crate::core::federation::ModelId;
use crate::core::{Core, Event};

pub enum WorkAction {
    Place(ModelId, Move),
    /// In place of any sheet from that file. What it leaves open is found from the rows.
    Join(SheetLink),
    Unjoin(PathBuf),
    ReadSheetsAgain,
    ShowSmartView(String),
    /// In place of the one that had this name. It then shows.
    KeepSmartView(String, SmartView),
    ForgetSmartView(String),
    ImportSmartViews(PathBuf),
    ShareSmartView(SmartView, PathBuf),
}

impl Core {
    pub(in crate::core) fn act_on_work(&mut self, action: WorkAction) {
        match action {
            WorkAction::Place(id, by) => {
                let Some(name) = self.federation.names().remove(&id) else { return };
                if by.is_none() {
                    self.work.moves.remove(&name);
                } else {
                    self.work.moves.insert(name, by);
                }
                self.adjust_models(false);
            }
            WorkAction::Join(link) => self.join_sheet(link),
            WorkAction::Unjoin(path) => {
                self.work.sheets.retain(|link| link.path != path);
                self.read_sheets_again();
            }
            WorkAction::ReadSheetsAgain => self.read_sheets_again(),
            WorkAction::ShowSmartView(name) => self.show_smart_view(&name),
            WorkAction::KeepSmartView(old_name, view) => {
                let (views, name) = (self.work.smart_views.edit(), view.name.clone());
                if old_name != name {
                    views.retain(|known| known.name != old_name);
                }
                smart_views::put(views, view);
                self.show_smart_view(&name);
            }
            WorkAction::ForgetSmartView(name) => {
                self.work.smart_views.edit().retain(|known| known.name != name);
                if smart_views::shown_in(self.view()) == Some(&name) {
                    self.looks.view.show_all();
                    self.recolor();
                }
            }
            WorkAction::ImportSmartViews(path) => self.import_smart_views(path),
            WorkAction::ShareSmartView(view, path) => {
                self.save("Saving the view", path, |_| smart_views::encode(vec![view]));
            }
        }
    }

    fn show_smart_view(&mut self, name: &str) {
        let all = smart_views::with_built_in(&self.work.smart_views);
        let Some(smart) = all.into_iter().find(|view| view.name == name) else { return };
        self.edit(move |edit| {
            edit.looks.leave_review();
            let remarks = smart.show(&mut edit.looks.view, &edit.federation, edit.units);
            edit.remark = (!remarks.is_empty()).then(|| remarks.join(" "));
        });
    }

    fn import_smart_views(&mut self, path: PathBuf) {
        let read = move |_: &_| Ok(smart_views::read(&path));
        self.spawn_edit("Opening the views", read, |core, read| match read {
            Err(cause) => core.fail(format!("Could not open {cause:#}")),
            Ok(views) => {
                let first = views[0].name.clone();
                for view in views {
                    smart_views::put(core.work.smart_views.edit(), view);
                }
                core.show_smart_view(&first);
            }
        });
    }

    fn join_sheet(&mut self, link: SheetLink) {
        if self.federation.members().is_empty() {
            return self.fail(format!("Open a model first, then join {} to it.", link.name()));
        }
        let federation = self.federation.clone();
        let settle = move |_: &_| Ok(sheets::settled(&link, &federation));
        self.spawn_edit("Reading the sheet", settle, |core, settled| match settled {
            Err(cause) => core.fail(format!("Could not join {cause:#}")),
            Ok(link) => {
                sheets::put(&mut core.work.sheets, link);
                core.events.push(Event::ShowSheets);
                core.read_sheets_again();
            }
        });
    }

    fn read_sheets_again(&mut self) {
        self.adjust_models(true);
        self.recolor();
    }

    /// Makes the colours by a key or by a smart view fit the models and their data as they are now.
    pub(in crate::core) fn recolor(&mut self) {
        self.in_turn(|core| {
            let Some(key) = core.view().legend.as_ref().and_then(|legend| legend.key.clone()) else { return };
            core.edit(move |edit| match key.parse() {
                Ok(parsed) if smart_views::name_in(&key).is_none() => edit.color_by(&parsed),
                _ => edit.refresh_smart_view(),
            });
        });
    }

    /// Brings the models into line with the work. Sheets are read if they are other ones, or if it `rejoins`.
    pub(in crate::core) fn adjust_models(&mut self, rejoins: bool) {
        self.in_turn(move |core| {
            let are_joined = core.joins.iter().map(|join| &join.link).eq(&core.work.sheets);
            let rejoins = !are_joined || (rejoins && !core.work.sheets.is_empty());
            let is_any_moved = core.federation.members().iter().any(|it| it.by_hand != glam::DAffine3::IDENTITY);
            if !rejoins && !is_any_moved && core.work.moves.is_empty() {
                return;
            }
            let (work, mut federation) = (core.work.clone(), core.federation.clone());
            let adjust = move |_: &_| Ok(work.adjust(&mut federation, rejoins));
            core.spawn_edit("Updating the models", adjust, |core, adjusted| {
                let before = core.federation.ids();
                core.take_in_adjusted(adjusted);
                core.looks = core.looks.renumbered(&before, &core.federation.ids());
            });
        });
    }

    pub(in crate::core) fn take_in_adjusted(&mut self, adjusted: Adjusted) {
        for (old, successor) in adjusted.successors {
            self.loading.follow(old, successor.id);
            self.federation.replace(old, Some(successor));
            self.selection_history = Default::default();
        }
        if let Some(joins) = adjusted.joins {
            for fault in joins.iter().filter_map(|join| join.outcome.as_ref().err()) {
                self.fail(format!("Could not join {fault}"));
            }
            self.joins = Arc::new(joins);
        }
        self.warm_up();
    }
}
