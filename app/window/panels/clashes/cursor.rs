//! The two lists of groups and clashes, and going through them by mouse and by key.

use eframe::egui::{Key, Ui};

use super::lead_of;
use crate::core::coordination::clashes::{Decision, Listing, Status};
use crate::core::reviews::ClashAction;
use crate::ui::lists;
use crate::ui::widgets::{self, Icon, Lead};
use crate::window::app::{App, Tool};

/// What is chosen. It goes by numbers, since the lists change with each decision.
#[derive(Default)]
pub(super) struct Cursor {
    /// With none, all clashes are listed.
    group: Option<u32>,
    /// The one that was chosen last is last. With none, the group itself is chosen.
    clashes: Vec<u32>,
    /// Whether a key has moved it, so that the lists must scroll.
    has_stepped: bool,
}

impl Cursor {
    fn group_place(&self, listing: &Listing) -> Option<usize> {
        listing.groups.iter().position(|group| Some(group.id) == self.group)
    }

    /// The clashes of the second list.
    fn listed<'l>(&self, listing: &'l Listing) -> &'l [usize] {
        self.group_place(listing).map_or(&listing.all, |place| &listing.groups[place].members)
    }

    /// The places of the clashes that a decision is about. A chosen clash stays so when a filter no longer lists it.
    pub fn chosen(&self, listing: &Listing) -> Vec<usize> {
        if self.clashes.is_empty() {
            return self.group_place(listing).map(|place| listing.groups[place].members.clone()).unwrap_or_default();
        }
        let mut numbers = self.clashes.clone();
        numbers.sort_unstable();
        let records = &listing.test.clashes;
        (0..records.len()).filter(|&place| numbers.binary_search(&records[place].number).is_ok()).collect()
    }

    fn row(&self, listing: &Listing, places: &[usize]) -> Option<usize> {
        let last = self.clashes.last()?;
        places.iter().position(|&place| listing.test.clashes[place].number == *last)
    }

    /// Up and Down step through the clashes or, while a whole group is chosen, the groups. Y approves and steps on.
    pub fn follow_keys(&mut self, ui: &Ui, app: &App, listing: &Listing) {
        let is_busy = ui.memory(|it| it.focused().is_some() || it.top_modal_layer().is_some());
        if is_busy || app.tool != Tool::Select || ui.ctx().any_popup_open() {
            return;
        }
        let pressed = |key| ui.input(|input| input.modifiers.is_none() && input.key_pressed(key));
        let chosen = if pressed(Key::Y) { self.chosen(listing) } else { Vec::new() };
        if !chosen.is_empty() {
            app.send(ClashAction::Decide(listing.numbers(&chosen), Decision::Status(Status::Approved)));
        }
        if pressed(Key::ArrowDown) || !chosen.is_empty() {
            self.step(app, listing, 1);
        } else if pressed(Key::ArrowUp) {
            self.step(app, listing, -1);
        }
    }

    fn step(&mut self, app: &App, listing: &Listing, by: isize) {
        self.has_stepped = true;
        if self.clashes.is_empty() && self.group.is_some() {
            let next = self.group_place(listing).map_or(Some(0), |place| place.checked_add_signed(by));
            if let Some(next) = next.filter(|&next| next < listing.groups.len()) {
                self.choose_group(app, listing, Some(next));
            }
            return;
        }
        let next = match self.row(listing, &listing.all) {
            Some(row) => row.checked_add_signed(by).and_then(|next| listing.all.get(next)),
            None => self.listed(listing).first(),
        };
        let Some(&next) = next else { return };
        // Past the end of a group, the next one opens.
        if self.group.is_some() {
            self.group = listing.groups.iter().find(|group| group.members.contains(&next)).map(|group| group.id);
        }
        self.clashes = listing.numbers(&[next]);
        app.send(ClashAction::Show(self.clashes.clone()));
    }

    fn choose_group(&mut self, app: &App, listing: &Listing, place: Option<usize>) {
        self.group = place.map(|place| listing.groups[place].id);
        self.clashes.clear();
        app.send(ClashAction::Show(listing.numbers(self.listed(listing))));
    }

    pub fn lists(&mut self, ui: &mut Ui, app: &App, listing: &Listing) {
        if listing.all.is_empty() {
            let name = listing.filter.showing.name().to_lowercase();
            let is_narrowed = listing.filter.pairing.is_some() || !listing.filter.words.trim().is_empty();
            let text = if is_narrowed { "No clash passes the filter.".into() } else { format!("No clash is {name}.") };
            return widgets::empty_state(ui, Icon::CircleCheck, &text);
        }
        let (has_stepped, open) = (std::mem::take(&mut self.has_stepped), self.group_place(listing));
        let follow = open.filter(|_| has_stepped).map(|place| place + 1);
        lists::list_column_following(ui, 0.27, listing.groups.len() + 1, follow, |ui, row| {
            let place = row.checked_sub(1);
            let (lead, label, count) = match place.map(|place| &listing.groups[place]) {
                None => (Lead::Icon(Icon::List), "All clashes", listing.all.len()),
                Some(group) if group.is_by_hand => (Lead::Icon(Icon::Folder), &*group.label, group.members.len()),
                Some(group) => {
                    let statuses = group.members.iter().map(|&member| listing.test.clashes[member].status());
                    let most_urgent = statuses.min_by_key(|&status| status as usize).unwrap_or_default();
                    (lead_of(ui, most_urgent), &*group.label, group.members.len())
                }
            };
            if widgets::row(ui, lead, label, &widgets::grouped(count as u64), place == open).clicked() {
                self.choose_group(app, listing, place);
            }
        });
        let places = self.listed(listing);
        let follow = if has_stepped { self.row(listing, places) } else { None };
        lists::details(ui, |ui| {
            lists::rows_following(ui, self.group, places.len(), follow, |ui, row| {
                self.clash_row(ui, app, listing, places, row);
            });
        });
    }

    fn clash_row(&mut self, ui: &mut Ui, app: &App, listing: &Listing, places: &[usize], row: usize) {
        let record = &listing.test.clashes[places[row]];
        let label = format!("{}  ×  {}", record.elements[0].name, record.elements[1].name);
        const ROOM_FOR_PLACES: f32 = 620.0;
        let place = if ui.available_width() > ROOM_FOR_PLACES { record.place() } else { String::new() };
        let facts = [place, record.severity(), record.status().name().into()];
        let note = Vec::from_iter(facts.into_iter().filter(|fact| !fact.is_empty())).join("  ·  ");
        let is_chosen = self.clashes.contains(&record.number);
        if !widgets::row(ui, lead_of(ui, record.status()), &label, &note, is_chosen).clicked() {
            return;
        }
        let modifiers = ui.input(|input| input.modifiers);
        match self.row(listing, places) {
            Some(last) if modifiers.shift => self.clashes = listing.numbers(&places[last.min(row)..=last.max(row)]),
            _ if modifiers.command && is_chosen => self.clashes.retain(|&number| number != record.number),
            _ if modifiers.command => self.clashes.push(record.number),
            _ => self.clashes = vec![record.number],
        }
        app.send(ClashAction::Show(self.clashes.clone()));
    }
}
