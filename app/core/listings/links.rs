//! Every relationship of a record, in both directions.

use wythe_ifc::Entity;

pub struct Group {
    pub label: &'static str,
    pub links: Vec<Link>,
}

pub struct Link {
    /// An instance number.
    pub target: u64,
    /// What the relationship adds.
    pub note: Option<String>,
}

pub fn of(entity: Entity) -> Vec<Group> {
    let mut groups = Vec::new();
    for group in entity.links() {
        let links = group.links.into_iter().map(|link| Link { target: link.target.id(), note: link.note });
        groups.push(Group { label: group.label, links: links.collect() });
    }
    groups
}
