//! Holds a file to the letter of ISO 10303-21, which the reader does not.
//!
//! The index says where each record starts, so the stretches between those starts are parsed apart, on all cores, and a
//! fault never spreads past the next record. A statement gives its first fault only.

use rayon::prelude::*;

use crate::file::{File, Record};
use crate::grammar::{Parser, Statement};
use crate::problem::line_numbers;

const RECORDS_AT_A_TIME: usize = 1 << 13;
/// A file of nothing but faults must not cost much more memory than its bytes.
const MOST_PER_STRETCH: usize = 100;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Something that the standard forbids.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The instance number of the record that it is in.
    pub id: Option<u64>,
    /// Counted from one.
    pub line: usize,
    pub message: String,
}

struct Breach {
    offset: usize,
    id: Option<u64>,
    message: String,
}

#[derive(Default)]
struct Parsed<'a> {
    breaches: Vec<Breach>,
    /// With their offsets. A run of records counts as one.
    outline: Vec<(usize, Statement<'a>)>,
}

impl<'a> Parsed<'a> {
    fn breach(&mut self, offset: usize, id: Option<u64>, message: impl Into<String>) {
        self.breaches.push(Breach { offset, id, message: message.into() });
    }

    fn note(&mut self, offset: usize, statement: Statement<'a>) {
        let is_record = |statement: &Statement| matches!(statement, Statement::Record(_));
        if !(is_record(&statement) && self.outline.last().is_some_and(|(_, last)| is_record(last))) {
            self.outline.push((offset, statement));
        }
    }
}

impl File {
    /// In file order. It gives nothing as soon as it is cancelled.
    pub fn violations(&self, is_cancelled: impl Fn() -> bool + Sync) -> Option<Vec<Violation>> {
        // Only the standard's third edition, which is implementation level 4, lets a string hold UTF-8.
        let level = self.header("FILE_DESCRIPTION").and_then(|entry| entry.item(1).raw_string());
        let allows_utf8 = level.is_some_and(|level| level.starts_with(b"4"));
        let start_of = |index| self.record(index).map_or(self.bytes().len(), |record| self.start(record));

        let mut whole = Parsed::default();
        let mut first = 0;
        if self.bytes().starts_with(BYTE_ORDER_MARK) {
            whole.breach(0, None, "the file starts with a byte order mark");
            first = BYTE_ORDER_MARK.len();
        }
        self.parse_stretch(first..start_of(0), allows_utf8, &mut whole);
        let blocks = (0..self.record_count()).into_par_iter().step_by(RECORDS_AT_A_TIME).map(|first| {
            let mut parsed = Parsed::default();
            for record in (first..first + RECORDS_AT_A_TIME).map_while(|index| self.record(index)) {
                self.check_number(record, &mut parsed);
                self.parse_stretch(self.start(record)..start_of(record.index() + 1), allows_utf8, &mut parsed);
            }
            (!is_cancelled()).then_some(parsed)
        });
        for block in blocks.collect::<Option<Vec<_>>>()? {
            whole.breaches.extend(block.breaches);
            whole.outline.extend(block.outline);
        }
        check_outline(&mut whole, self.bytes().trim_ascii_end().len());

        whole.breaches.sort_by_key(|breach| breach.offset);
        let lines = line_numbers(self.bytes(), whole.breaches.iter().map(|breach| breach.offset));
        let located = whole.breaches.into_iter().zip(lines);
        Some(located.map(|(Breach { id, message, .. }, line)| Violation { id, line, message }).collect())
    }

    fn check_number(&self, record: Record, parsed: &mut Parsed) {
        if self.keyword(record) == Self::REPLACED {
            let id = self.id(record);
            parsed.breach(self.start(record), Some(id), format!("a later record has the number #{id} too"));
        }
    }

    fn parse_stretch<'a>(&'a self, stretch: std::ops::Range<usize>, allows_utf8: bool, parsed: &mut Parsed<'a>) {
        let mut parser = Parser::new(&self.bytes()[..stretch.end], stretch.start, allows_utf8);
        let most = parsed.breaches.len() + MOST_PER_STRETCH;
        while let Some(read) = parser.statement() {
            if let Some((offset, message)) = read.fault {
                let id = if let Statement::Record(id) = read.statement { id } else { None };
                parsed.breach(offset, id, message);
            }
            parsed.note(read.start, read.statement);
            if parsed.breaches.len() == most {
                return parsed.breach(
                    read.start,
                    None,
                    "so much is wrong here that all up to the next record is skipped",
                );
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Start,
    BeforeHeader,
    Header,
    BetweenSections,
    Data,
    End,
}

/// Follows the sections. After a statement that is out of place, it goes on from where that statement belongs.
fn check_outline(parsed: &mut Parsed, end: usize) {
    let expected = |place| match place {
        Place::Start => "ISO-10303-21;",
        Place::BeforeHeader => "HEADER;",
        Place::Header => "a header entry or ENDSEC;",
        Place::BetweenSections => "DATA; or END-ISO-10303-21;",
        Place::Data => "a record or ENDSEC;",
        Place::End => "the end of the file",
    };
    let mut place = Place::Start;
    for (offset, statement) in std::mem::take(&mut parsed.outline) {
        let word = match statement {
            Statement::Word(word) => String::from_utf8_lossy(word).to_ascii_uppercase(),
            Statement::Record(_) => "a record".into(),
            Statement::Unreadable => continue,
        };
        let (fits, next) = match word.as_str() {
            "ISO-10303-21" => (place == Place::Start, Place::BeforeHeader),
            "HEADER" => (place == Place::BeforeHeader, Place::Header),
            "ENDSEC" => (matches!(place, Place::Header | Place::Data), Place::BetweenSections),
            "DATA" => (place == Place::BetweenSections, Place::Data),
            "END-ISO-10303-21" => (place == Place::BetweenSections, Place::End),
            "a record" => (place == Place::Data, Place::Data),
            _ => (place == Place::Header, place),
        };
        if !fits {
            parsed.breach(offset, None, format!("{word} stands where {} must", expected(place)));
        }
        place = next;
    }
    if place != Place::End {
        parsed.breach(end, None, "the file ends without END-ISO-10303-21;");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults(text: &str) -> Vec<String> {
        let violations = File::index(text.into(), |_| 0).violations(|| false).unwrap();
        violations.iter().map(|it| format!("{}: {}", it.line, it.message)).collect()
    }

    fn file(records: &str) -> String {
        format!("ISO-10303-21;\nHEADER;FILE_SCHEMA(('X'));ENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n")
    }

    #[test]
    fn all_that_the_standard_allows_passes() {
        let records = r#"#1 = A ( 1, -2., +1.5E-3, .T_1., $, *, (), ((#2), B(1.)), "0FF", "1" ) ; /* #9=x; */
            #2=A('it''s; #3=', '\\ \S\' \PB\ \X\E4 \X2\00E400F6\X0\ \X4\0001F600\X0\', 'two
            lines');ENDSEC;DATA;#3=!OWN(1);"#;
        assert_eq!(faults(&file(records)), [""; 0]);
    }

    #[test]
    fn what_the_reader_forgives_is_reported_with_its_line() {
        for (record, fault) in [
            ("#1=A(1E5);", "1E5 is not a number"),
            ("#1=A(.5);", ".5 is not"),
            ("#1=A(1.e5);", "1.e5 is not a number"),
            ("#1=A(-1.#IND);", "-1.#IND is not a number"),
            ("#1=a(1);", "a must be in capitals"),
            ("#1=A(.t.);", ".t. is not"),
            ("#1=A(1,,2);", "a value must stand"),
            ("#1=A(B(1,2));", "')' must stand"),
            ("#1=A('it's');", "',' or ')' must stand"),
            (r"#1=A('C:\a');", "backslash"),
            (r"#1=A('\X2\00e4\X0\');", "backslash"),
            ("#1=A('ä');", "byte 0xC3"),
            ("#1=A(\"4F\");", "binary"),
            ("#0=A(1);", "#0"),
            ("#1=A(1)#2=A(2);", "';' must stand"),
            ("#1=A(1);#1=A(2);", "the number #1 too"),
            ("#1=(A(1)B(2));", "complex instance"),
        ] {
            let found = faults(&file(record));
            assert!(found.len() == 1 && found[0].starts_with("4: ") && found[0].contains(fault), "{record}: {found:?}");
        }
    }

    #[test]
    fn sections_must_open_and_close_in_order() {
        let sound = file("#1=A(1);");
        assert_eq!(faults(&sound.replace("DATA;", "")), ["4: a record stands where DATA; or END-ISO-10303-21; must"]);
        assert_eq!(faults(&sound.replace("END-ISO-10303-21;", "")), ["5: the file ends without END-ISO-10303-21;"]);
        assert_eq!(faults(&format!("\u{FEFF}{sound}")), ["1: the file starts with a byte order mark"]);
        assert_eq!(faults(&format!("{sound}/* open")), ["7: a comment is never closed"]);
    }
}
