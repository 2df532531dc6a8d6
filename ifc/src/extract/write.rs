//! The kept records as an ISO 10303-21 file of plain ASCII.

use glam::DVec3;
use wythe_step::{self as step, Kind};

use super::closure::{Kept, is_trimmed};
use super::placements::{Rewrite, Rewrites};
use crate::{Entity, Model};

/// The comment is the mark by which an extract is known again.
pub(super) const START: &str = "ISO-10303-21;\nHEADER;\n/* A piece of a model, extracted by Wythe */\n";
/// Lists that are nested more deeply are copied as they are.
const DEEPEST_LIST: usize = 16;

struct Writer<'m> {
    model: &'m Model,
    out: Vec<u8>,
    /// The highest instance number that is in use.
    last_id: u64,
}

pub(super) fn file<'m>(model: &'m Model, kept: &Kept, rewrites: &Rewrites<'m>, name: &str) -> Vec<u8> {
    let all = model.instances_where(|_| true);
    // A reference to nothing must not come to mean one of the new records.
    const CLEAR_OF_DANGLING: u64 = 1_000_000;
    let highest = all.iter().map(|entity| entity.id()).max().unwrap_or(0);
    let mut writer = Writer { model, out: START.into(), last_id: highest.saturating_add(CLEAR_OF_DANGLING) };
    writer.header(name);
    writer.put("ENDSEC;\nDATA;\n");
    // Of two records with one number, the reader takes one.
    for entity in all.into_iter().filter(|&entity| kept.has(entity) && model.entity(entity.id()) == Some(entity)) {
        match rewrites.get(entity) {
            Some(rewrite) => writer.placement(entity.id(), rewrite),
            None => writer.record(entity, kept),
        }
    }
    writer.put("ENDSEC;\nEND-ISO-10303-21;\n");
    writer.out
}

impl Writer<'_> {
    fn put(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// The source's own, but for the file's name, its date and what wrote it.
    fn header(&mut self, name: &str) {
        self.put("FILE_DESCRIPTION(");
        self.header_field("FILE_DESCRIPTION", 0, "('')");
        let now = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%S+00:00");
        self.put(&format!(",'2;1');\nFILE_NAME({},'{now}',", string(name)));
        for place in [2, 3] {
            self.header_field("FILE_NAME", place, "('')");
            self.put(",");
        }
        self.put(concat!("'Wythe ", env!("CARGO_PKG_VERSION"), "'"));
        for place in [5, 6] {
            self.put(",");
            self.header_field("FILE_NAME", place, "''");
        }
        let stated = self.model.file.schema_name().filter(|name| !name.trim().is_empty());
        let schema = stated.unwrap_or_else(|| self.model.schema().version().name().into());
        self.put(&format!(");\nFILE_SCHEMA(({}));\n", string(&schema)));
    }

    fn header_field(&mut self, entry: &str, place: usize, fallback: &str) {
        match self.model.file.header(entry).map(|fields| fields.item(place)).filter(|value| !value.is_null()) {
            Some(value) => self.value(value, 0),
            None => self.put(fallback),
        }
    }

    fn record(&mut self, entity: Entity, kept: &Kept) {
        let keyword = self.model.file.keyword_as_written(entity.record).to_ascii_uppercase();
        self.put(&format!("#{}={keyword}(", entity.id()));
        for (place, value) in entity.values().items().enumerate() {
            if place > 0 {
                self.put(",");
            }
            if is_trimmed(entity, place) && value.kind() == Kind::List {
                let left = value.entities().filter(|&subject| kept.has(subject));
                let left: Vec<String> = left.map(|subject| format!("#{}", subject.id())).collect();
                self.put(&format!("({})", left.join(",")));
            } else {
                self.value(value.raw, 0);
            }
        }
        self.put(");\n");
    }

    /// As written, unless it holds text whose meaning hangs on a guess at the source's encoding.
    fn value(&mut self, value: step::Value, depth: usize) {
        let source = value.source();
        let is_plain = source.is_ascii() && !source.contains(&b'\\');
        match (value.kind(), value.typed()) {
            _ if is_plain || depth > DEEPEST_LIST => self.out.extend_from_slice(source),
            (Kind::String, _) => self.put(&string(&self.model.file.text(value).unwrap_or_default())),
            (_, Some((type_name, inner))) => {
                self.put(&format!("{type_name}("));
                self.value(inner, depth + 1);
                self.put(")");
            }
            (Kind::List, _) => {
                self.put("(");
                for (place, item) in value.items().enumerate() {
                    self.put(if place > 0 { "," } else { "" });
                    self.value(item, depth + 1);
                }
                self.put(")");
            }
            _ => self.out.extend_from_slice(source),
        }
    }

    fn placement(&mut self, id: u64, Rewrite { relative_to, axes }: &Rewrite) {
        let origin = self.add(&format!("IFCCARTESIANPOINT({})", triple(axes.translation)));
        let [z, x] = [axes.z_axis, axes.x_axis].map(|axis| self.add(&format!("IFCDIRECTION({})", triple(axis))));
        let own = self.add(&format!("IFCAXIS2PLACEMENT3D(#{origin},#{z},#{x})"));
        let above = relative_to.map_or("$".into(), |above| format!("#{}", above.id()));
        self.put(&format!("#{id}=IFCLOCALPLACEMENT({above},#{own});\n"));
    }

    fn add(&mut self, record: &str) -> u64 {
        self.last_id = self.last_id.saturating_add(1);
        self.put(&format!("#{}={record};\n", self.last_id));
        self.last_id
    }
}

fn triple(vector: DVec3) -> String {
    let real = |number: f64| {
        let digits = (number + 0.0).to_string();
        if digits.contains('.') { digits } else { digits + "." }
    };
    format!("({})", vector.to_array().map(real).join(","))
}

/// With its apostrophes, and the standard's escapes for all but printable ASCII.
fn string(text: &str) -> String {
    let mut written = String::from("'");
    for letter in text.chars() {
        match letter {
            '\'' => written += "''",
            '\\' => written += "\\\\",
            ' '..='~' => written.push(letter),
            '\0'..='\u{FFFF}' => written += &format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
            _ => written += &format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
        }
    }
    written + "'"
}
