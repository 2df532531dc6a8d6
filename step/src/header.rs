//! The entries of the header section.

use crate::file::File;
use crate::syntax::{skip_blank, skip_keyword};
use crate::value::Value;

impl File {
    /// The parameters of a header entry such as `FILE_SCHEMA`, as a list.
    pub fn header(&self, keyword: &str) -> Option<Value<'_>> {
        let bytes = self.bytes();
        self.statements.iter().find_map(|&start| {
            let end = skip_keyword(bytes, start);
            bytes[start..end]
                .eq_ignore_ascii_case(keyword.as_bytes())
                .then(|| Value::at(&bytes[skip_blank(bytes, end)..]))
        })
    }

    /// The first name in `FILE_SCHEMA`.
    pub fn schema_name(&self) -> Option<String> {
        let names = self.header("FILE_SCHEMA")?.item(0);
        self.text(names.item(0)).or_else(|| self.text(names)).map(Into::into)
    }
}
