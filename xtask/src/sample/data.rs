//! Property sets, quantity sets and classifications.

use super::builder::Builder;
use super::writer::{Id, list, mm, real};

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Flag(bool),
    Label(&'a str),
    Count(u32),
    Length(f64),
    /// The middle of an `Ifc…Measure` name, and a value in the project's unit.
    Measure(&'a str, f64),
}

impl Builder {
    pub fn property(&mut self, name: &str, value: Value) -> Id {
        let value = match value {
            Value::Flag(flag) => format!("IFCBOOLEAN(.{}.)", if flag { 'T' } else { 'F' }),
            Value::Label(text) => format!("IFCLABEL('{text}')"),
            Value::Count(count) => format!("IFCCOUNTMEASURE({count})"),
            Value::Length(metres) => format!("IFCPOSITIVELENGTHMEASURE({})", mm(metres)),
            Value::Measure(kind, value) => format!("IFC{kind}MEASURE({})", real(value)),
        };
        self.file.shared(format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)"))
    }

    pub fn property_set(&mut self, name: &str, properties: &[(&str, Value)]) -> Id {
        let properties = list(properties.iter().map(|&(name, value)| self.property(name, value)));
        self.file.rooted("IfcPropertySet", format!("'{name}',$,{properties}"))
    }

    pub fn describe(&mut self, element: Id, name: &str, properties: &[(&str, Value)]) {
        let set = self.property_set(name, properties);
        self.associate("IfcRelDefinesByProperties", element, set);
    }

    /// Quantities in metres; a name's ending tells an area or a volume from a length.
    pub fn quantify(&mut self, element: Id, name: &str, quantities: &[(&str, f64)]) {
        let quantities = list(quantities.iter().map(|&(name, value)| {
            let (kind, value) = match name {
                _ if name.ends_with("Area") => ("AREA", real(value)),
                _ if name.ends_with("Volume") => ("VOLUME", real(value)),
                _ => ("LENGTH", mm(value)),
            };
            self.file.shared(format!("IFCQUANTITY{kind}('{name}',$,$,{value},$)"))
        }));
        let set = self.file.rooted("IfcElementQuantity", format!("'{name}',$,'BaseQuantities',{quantities}"));
        self.associate("IfcRelDefinesByProperties", element, set);
    }

    /// Files the element under a made-up system, given the codes and titles from the top down.
    pub fn classify(&mut self, element: Id, chain: &[(&str, &str)]) {
        let mut source = self.file.shared("IFCCLASSIFICATION('Wythe','1',$,'Sample cost groups',$,$,$)".into());
        for (code, title) in chain {
            source = self.file.shared(format!("IFCCLASSIFICATIONREFERENCE($,'{code}','{title}',{source},$,$)"));
        }
        self.associate("IfcRelAssociatesClassification", element, source);
    }
}
