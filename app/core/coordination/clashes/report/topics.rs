//! Clashes as BCF topics that the next export brings up to date.
//!
//! A group becomes a topic. Its clashes stay in that topic from then on, however they are grouped later, and a new clash
//! joins the topic of its group. What others have added to a topic is kept: an export changes its title, its list of
//! clashes and who it is for, closes or reopens it, and adds notes as comments and a view if the clashes have moved.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use wythe_ifc::shapes::Progress;
use wythe_review::bcf::{Archive, Field, NewTopic, Topic, Viewpoint, guid_from};

use super::Report;
use super::pictures::Illustrator;
use crate::core::coordination::clashes::{Listing, Record, TopicLink};
use crate::core::operation::Cancelled;
use crate::core::words::counted;

const MOST_LISTED: usize = 40;
/// A camera that has moved less than this shows the same. In metres.
const SAME_EYE: f64 = 0.01;

/// The clashes of one topic.
struct Bundle<'l> {
    listing: &'l Listing,
    link: TopicLink,
    label: &'l str,
    records: Vec<&'l Record>,
}

/// Returns the links of the clashes that had none.
pub fn update(
    archive: &mut Archive,
    report: &Report,
    illustrator: &mut Illustrator,
    progress: &Progress,
) -> Result<FxHashMap<u32, TopicLink>> {
    let bundles: Vec<_> = report.listings.iter().flat_map(bundles).collect();
    let guids: FxHashSet<_> = bundles.iter().map(|bundle| bundle.link.guid.to_lowercase()).collect();
    archive.merge_where(report.own_topics, |topic| guids.contains(&topic.guid.to_lowercase()));
    progress.start(bundles.len());
    let mut links = FxHashMap::default();
    for bundle in &bundles {
        ensure!(progress.step(), Cancelled);
        bundle.write(archive, report, illustrator)?;
        let unlinked = bundle.records.iter().filter(|record| record.course.topic.is_none());
        links.extend(unlinked.map(|record| (record.number, bundle.link.clone())));
    }
    Ok(links)
}

/// All that have been sent before, and of the others those that are listed and still there.
fn bundles(listing: &Listing) -> Vec<Bundle<'_>> {
    let test = &listing.test;
    let listed: FxHashSet<_> = listing.all.iter().collect();
    let labels: FxHashMap<_, _> = listing.groups.iter().map(|group| (group.id, group.label.as_str())).collect();
    let (mut bundles, mut places) = (Vec::<Bundle>::new(), BTreeMap::new());
    for group in test.grouping.groups(&test.clashes) {
        let records = listing.records(&group.members);
        let mut sent = records.iter().filter_map(|record| record.course.topic.as_ref());
        let usual = sent.find(|link| !link.is_by_hand).cloned().unwrap_or_else(|| {
            // The same without a saved link, for as long as the group's oldest clash is in it.
            let oldest = records.iter().filter(|it| it.course.topic.is_none()).min_by_key(|it| it.number);
            let seed = oldest.map(|it| format!("{} {} {}", it.number, it.elements[0].id, it.elements[1].id));
            TopicLink { guid: guid_from(&seed.unwrap_or_default()), is_by_hand: false }
        });
        for (place, record) in group.members.iter().zip(records) {
            let is_wanted = listed.contains(place) && !record.is_gone();
            let Some(link) = record.course.topic.as_ref().or(is_wanted.then_some(&usual)) else { continue };
            let index = *places.entry(link.guid.clone()).or_insert_with(|| {
                let label = labels.get(&group.id).copied().unwrap_or(&record.elements[0].name);
                bundles.push(Bundle { listing, link: link.clone(), label, records: Vec::new() });
                bundles.len() - 1
            });
            bundles[index].records.push(record);
        }
    }
    bundles
}

impl Bundle<'_> {
    fn title(&self) -> String {
        match self.records[..] {
            [only] if only.course.group.is_empty() => only.sentence(),
            _ => format!("{}: {}", self.label, counted(self.records.len(), "clash", "clashes")),
        }
    }

    fn description(&self) -> String {
        let test = &self.listing.test;
        let mut lines = vec![format!("Clash test “{}”, round {}.", test.definition.name, test.round)];
        for record in self.records.iter().take(MOST_LISTED) {
            let place = if record.place().is_empty() { format!("{:.3}", record.point) } else { record.place() };
            lines.push(format!("{} ({}): {}, at {place}.", record.number, record.status().name(), record.sentence()));
        }
        if self.records.len() > MOST_LISTED {
            lines.push(format!("And {} more.", self.records.len() - MOST_LISTED));
        }
        lines.join("\n")
    }

    fn write(&self, archive: &mut Archive, report: &Report, illustrator: &mut Illustrator) -> Result<()> {
        let author = &report.authoring.author;
        let open: Vec<_> = self.records.iter().copied().filter(|record| record.status().is_open()).collect();
        let known = archive.find(&self.link.guid);
        let index = known.unwrap_or_else(|| {
            let names = report.federation.names_in_order();
            let is_party = |name: &String| self.records.iter().flat_map(|it| &it.elements).any(|it| it.model == *name);
            let models = report.federation.models().into_iter().zip(&names).filter(|(_, name)| is_party(name));
            let new = NewTopic {
                title: self.title(),
                description: self.description(),
                kind: "Clash".into(),
                author: author.clone(),
                ..NewTopic::default()
            };
            archive.add_topic_as(&self.link.guid, new, &models.map(|(model, _)| model).collect::<Vec<_>>())
        });
        let before = archive.topics()[index].clone();

        if known.is_none() || !(self.link.is_by_hand || open.is_empty()) {
            let scene = illustrator.scene(if open.is_empty() { &self.records } else { &open });
            let viewpoint = illustrator.viewpoint(&scene);
            if !has_view(&before, &viewpoint) {
                archive.add_first_view(index, &viewpoint);
            }
            if archive.topics()[index].viewpoints[0].snapshot.is_none()
                && let Some(picture) = illustrator.png(&scene)?
            {
                archive.add_snapshot(index, picture);
            }
        }

        let has_news = !self.link.is_by_hand && before.description.as_ref() != Some(&self.description());
        if has_news {
            archive.set_field(index, author, Field::Title(self.title()))?;
            archive.set_field(index, author, Field::Description(self.description()))?;
        }
        let assignee = self.records.iter().map(|record| &record.course.assigned_to).find(|who| !who.is_empty());
        if let Some(assignee) = assignee.filter(|&who| before.assigned_to.as_ref() != Some(who)) {
            archive.set_field(index, author, Field::AssignedTo(assignee.clone()))?;
        }
        if open.is_empty() && !before.is_done() {
            archive.set_status(index, author, "Closed");
        } else if has_news && !open.is_empty() && before.is_done() {
            archive.set_status(index, author, "Open");
        }
        for note in self.records.iter().map(|record| &record.course.note).filter(|note| !note.is_empty()) {
            if archive.topics()[index].comments.iter().all(|comment| comment.text != *note) {
                archive.add_comment(index, author, note);
            }
        }
        Ok(())
    }
}

fn has_view(topic: &Topic, wanted: &Viewpoint) -> bool {
    let is_same = |known: &Viewpoint| {
        let has_eye = known.camera.zip(wanted.camera).is_some_and(|(a, b)| a.eye.distance(b.eye) < SAME_EYE);
        has_eye && FxHashSet::from_iter(&known.exceptions) == FxHashSet::from_iter(&wanted.exceptions)
    };
    topic.viewpoints.iter().any(|view| is_same(&view.viewpoint))
}
