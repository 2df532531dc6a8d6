//! Classifications, with their chain and source.

use std::borrow::Cow;

use crate::{Attr, Class, Entity};

const LONGEST_CHAIN: usize = 32;

#[derive(Clone)]
pub struct Classification<'m> {
    /// The reference that is assigned, then each one above it. Empty where the system itself is assigned.
    pub chain: Vec<Entity<'m>>,
    pub system: Option<Entity<'m>>,
    pub from_type: bool,
}

impl<'m> Classification<'m> {
    fn read(assigned: Entity<'m>, from_type: bool) -> Self {
        let upward = std::iter::successors(Some(assigned), |reference| reference.get(Attr::ReferencedSource).entity());
        let mut chain: Vec<_> = upward.take(LONGEST_CHAIN).collect();
        let system = chain.pop_if(|top| top.class() == Class::IfcClassification);
        Self { chain, system, from_type }
    }

    pub fn system_name(&self) -> Option<Cow<'m, str>> {
        self.system?.name()
    }

    /// The codes of the chain, the assigned one first.
    pub fn codes(&self) -> impl Iterator<Item = Cow<'m, str>> {
        self.chain.iter().filter_map(|reference| reference.code())
    }

    /// The system's name, then each reference from the top down.
    pub fn path(&self) -> Vec<Cow<'m, str>> {
        self.system.iter().chain(self.chain.iter().rev()).map(|entity| entity.title()).collect()
    }
}

impl<'m> Entity<'m> {
    /// Its own classifications, and its type's in the systems in which it has none.
    pub fn classifications(self) -> Vec<Classification<'m>> {
        let of = |owner: Self| {
            owner.related(Class::IfcRelAssociatesClassification, Attr::RelatedObjects, Attr::RelatingClassification)
        };
        let mut all: Vec<_> =
            of(self).chain(self.resource_classifications()).map(|own| Classification::read(own, false)).collect();
        let inherited =
            self.type_object().into_iter().flat_map(of).map(|assigned| Classification::read(assigned, true));
        let inherited: Vec<_> =
            inherited.filter(|inherited| all.iter().all(|own| own.system != inherited.system)).collect();
        all.extend(inherited);
        all
    }

    /// Materials and other resources are classified through relationships of their own.
    fn resource_classifications(self) -> Vec<Self> {
        if self.is_a(Class::IfcRoot) {
            return Vec::new();
        }
        let references = self.related(
            Class::IfcExternalReferenceRelationship,
            Attr::RelatedResourceObjects,
            Attr::RelatingReference,
        );
        let older = self.related(
            Class::IfcMaterialClassificationRelationship,
            Attr::ClassifiedMaterial,
            Attr::MaterialClassifications,
        );
        references.filter(|reference| reference.class() == Class::IfcClassificationReference).chain(older).collect()
    }

    /// What identifies a reference, a document or a task.
    pub(crate) fn code(self) -> Option<Cow<'m, str>> {
        self.get(Attr::Identification).text().or_else(|| self.get(Attr::ItemReference).text())
    }
}
