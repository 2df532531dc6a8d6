//! Who wrote the file and its records, and when.

use crate::{Attr, Entity, Model};

/// A label and its value.
pub type Fact = (&'static str, String);

impl Model {
    /// The entries of the file's header that have a value.
    pub fn header(&self) -> Vec<Fact> {
        let field = |entry, index| {
            let value = self.file.header(entry)?.item(index);
            let texts = std::iter::once(value).chain(value.items()).filter_map(|value| self.file.text(value));
            Some(texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(", "))
        };
        facts([
            ("Schema", field("FILE_SCHEMA", 0)),
            ("Description", field("FILE_DESCRIPTION", 0)),
            ("Name", field("FILE_NAME", 0)),
            ("Written", field("FILE_NAME", 1)),
            ("Author", field("FILE_NAME", 2)),
            ("Organisation", field("FILE_NAME", 3)),
            ("Application", field("FILE_NAME", 5)),
            ("Exporter", field("FILE_NAME", 4)),
            ("Authorisation", field("FILE_NAME", 6)),
        ])
    }
}

impl Entity<'_> {
    /// Its owner history.
    pub fn history(self) -> Vec<Fact> {
        let history = self.get(Attr::OwnerHistory);
        let user = |attribute| {
            let both = [Attr::ThePerson, Attr::TheOrganization].map(|part| history.get(attribute).get(part).entity());
            let named = both.into_iter().flatten().filter(|part| part.title() != part.to_string());
            Some(named.map(Entity::title).collect::<Vec<_>>().join(", "))
        };
        let application = |attribute| history.get(attribute).get(Attr::ApplicationFullName).text().map(String::from);
        let date = |attribute| {
            let seconds = history.get(attribute).integer().filter(|&seconds| seconds > 0)?;
            Some(jiff::Timestamp::from_second(seconds).ok()?.strftime("%Y-%m-%d %H:%M UTC").to_string())
        };
        let item =
            |attribute| history.get(attribute).enumeration().filter(|item| item != "NOTDEFINED").map(String::from);
        facts([
            ("Owner", user(Attr::OwningUser)),
            ("Application", application(Attr::OwningApplication)),
            ("Created", date(Attr::CreationDate)),
            ("Modified", date(Attr::LastModifiedDate)),
            ("Modified by", user(Attr::LastModifyingUser)),
            ("Modified in", application(Attr::LastModifyingApplication)),
            ("Change", item(Attr::ChangeAction)),
            ("State", item(Attr::State)),
        ])
    }
}

pub(crate) fn facts(all: impl IntoIterator<Item = (&'static str, Option<String>)>) -> Vec<Fact> {
    all.into_iter()
        .filter_map(|(label, value)| Some((label, value.filter(|value| !value.trim().is_empty())?)))
        .collect()
}
