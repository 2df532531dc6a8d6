//! STEP records as text.

use std::collections::HashMap;
use std::fmt::{self, Write};

/// An instance number, which prints as a reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(usize);

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

#[derive(Default)]
pub struct Writer {
    records: String,
    count: usize,
    shared: HashMap<String, Id>,
}

impl Writer {
    pub fn add(&mut self, record: impl fmt::Display) -> Id {
        self.count += 1;
        writeln!(self.records, "#{}={record};", self.count).expect("a string accepts any text");
        Id(self.count)
    }

    /// Writes the record only the first time that it is seen.
    pub fn shared(&mut self, record: String) -> Id {
        if let Some(&id) = self.shared.get(&record) {
            return id;
        }
        let id = self.add(&record);
        self.shared.insert(record, id);
        id
    }

    /// A subtype of `IfcRoot`; `rest` starts at its `Name`.
    pub fn rooted(&mut self, class: &str, rest: impl fmt::Display) -> Id {
        let global_id = global_id(self.count as u64);
        self.add(format!("{}('{global_id}',$,{rest})", class.to_uppercase()))
    }

    /// A relationship with no name or description.
    pub fn relate(&mut self, class: &str, rest: impl fmt::Display) -> Id {
        self.rooted(class, format!("$,$,{rest}"))
    }

    pub fn finish(self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n\
             FILE_NAME('sample.ifc','2026-01-01T12:00:00',('Wythe'),('Wythe'),'Wythe','Wythe sample generator','');\n\
             FILE_SCHEMA(('IFC4X3_ADD2'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.records
        )
    }
}

/// SplitMix64, for variety that is the same on every run.
pub fn scramble(seed: u64) -> u64 {
    let z = seed.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

fn global_id(seed: u64) -> String {
    const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    let bits = u128::from(scramble(2 * seed)) << 64 | u128::from(scramble(2 * seed + 1));
    (0..22).rev().map(|place| char::from(DIGITS[(bits >> (6 * place)) as usize & 63])).collect()
}

pub fn real(value: f64) -> String {
    // Adding zero turns a negative zero into a positive one.
    format!("{:.5}", (value * 1e5).round() / 1e5 + 0.0).trim_end_matches('0').to_owned()
}

pub fn mm(metres: f64) -> String {
    real((metres * 1e4).round() / 10.0)
}

pub fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

pub fn optional(id: Option<Id>) -> String {
    id.map_or("$".into(), |id| id.to_string())
}
