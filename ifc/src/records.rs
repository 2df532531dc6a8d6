//! The model as the records beneath it, for work that visits them all.

use crate::forms::Form;
use crate::{Entity, Model};

impl Model {
    /// An ifcXML file has been turned into STEP by now.
    #[inline]
    pub fn step_file(&self) -> &wythe_step::File {
        &self.file
    }

    pub fn form(&self) -> Form {
        self.origin.form
    }

    /// The one with this [`Entity::index`].
    #[inline]
    pub fn entity_at(&self, index: usize) -> Option<Entity<'_>> {
        self.file.record(index).map(|record| Entity { model: self, record })
    }
}

impl<'m> Entity<'m> {
    /// Its place among the file's records, dense from zero.
    #[inline]
    pub fn index(self) -> usize {
        self.record.index()
    }

    /// Its class as the file writes it, whatever that is read as.
    pub fn keyword(self) -> &'m str {
        self.model.file.keyword_as_written(self.record)
    }

    /// Its values as a list, read with no knowledge of the schema.
    #[inline]
    pub fn parameters(self) -> wythe_step::Value<'m> {
        self.model.file.parameters(self.record)
    }
}
