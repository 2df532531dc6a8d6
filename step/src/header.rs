//! The entries of the header section.

use crate::file::File;
use crate::problem::line_numbers;
use crate::syntax::{skip_blank, skip_keyword};
use crate::value::Value;

impl File {
    /// The parameters of a header entry such as `FILE_SCHEMA`, as a list.
    pub fn header(&self, keyword: &str) -> Option<Value<'_>> {
        let bytes = self.bytes();
        Some(Value::at(&bytes[skip_blank(bytes, self.header_start(keyword)? + keyword.len())..]))
    }

    /// The line on which a header entry starts, counted from one.
    pub fn header_line(&self, keyword: &str) -> Option<usize> {
        line_numbers(self.bytes(), self.header_start(keyword).into_iter()).pop()
    }

    fn header_start(&self, keyword: &str) -> Option<usize> {
        let place = self.statement_keywords().position(|own| own.eq_ignore_ascii_case(keyword.as_bytes()))?;
        Some(self.statements[place])
    }

    /// The keyword of each statement that is no record, in file order: the header's entries and the sections' marks.
    pub fn statement_keywords(&self) -> impl Iterator<Item = &[u8]> {
        self.statements.iter().map(|&start| &self.bytes()[start..skip_keyword(self.bytes(), start)])
    }

    /// The first name in `FILE_SCHEMA`.
    pub fn schema_name(&self) -> Option<String> {
        let names = self.header("FILE_SCHEMA")?.item(0);
        self.text(names.item(0)).or_else(|| self.text(names)).map(Into::into)
    }
}
