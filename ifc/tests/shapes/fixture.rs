//! Writes small models from nested expressions, and checks what they mesh to.
//!
//! `IfcCircle(At(1,2),3)` becomes three records. Equal expressions are one record, so they can be shared. `P`, `D` and
//! `At` stand for a point, a direction, and a placement at a point; `Line(P(…),…)` stands for a polyline.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use wythe_geometry::Measures;
use wythe_ifc::shapes::{Shape, all_shapes};
use wythe_ifc::{Class, Model};

pub const METRES: &str = "IfcSIUnit(*,.LENGTHUNIT.,$,.METRE.)";
pub const Z: &str = "D(0,0,1)";
/// Chords within tolerance lose this share of a small circle's area.
pub const CURVED: f64 = 0.012;
pub const EXACT: f64 = 1e-6;

#[derive(Default)]
struct Writer {
    numbers: HashMap<String, usize>,
    records: String,
}

impl Writer {
    fn record(&mut self, name: &str, arguments: &str) -> Option<String> {
        let record = match name {
            "P" => format!("IfcCartesianPoint(({arguments}))"),
            "D" => format!("IfcDirection(({arguments}))"),
            "Line" => format!("IfcPolyline(({arguments}))"),
            "At" if arguments.matches(',').count() == 1 => {
                format!("IfcAxis2Placement2D({},$)", self.record("P", arguments)?)
            }
            "At" => format!("IfcAxis2Placement3D({},$,$)", self.record("P", arguments)?),
            _ => format!("{}({arguments})", Class::from_name(name)?),
        };
        let next = self.numbers.len() + 1000;
        let number = self.numbers.entry(record.clone()).or_insert_with(|| {
            self.records += &format!("#{next}={record};\n");
            next
        });
        Some(format!("#{number}"))
    }

    /// Each line is an expression, or `#number=` and a record whose arguments are expressions.
    fn write(mut self, lines: &str) -> String {
        for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let mut open = vec![String::new()];
            for letter in line.chars() {
                match letter {
                    '(' => open.push(String::new()),
                    ')' => {
                        let (arguments, is_numbered) = (open.pop().unwrap(), open.len() == 1 && line.starts_with('#'));
                        let outer = open.last_mut().unwrap();
                        let name = outer.split_off(outer.trim_end_matches(char::is_alphanumeric).len());
                        let reference = if is_numbered { None } else { self.record(&name, &arguments) };
                        *outer += &reference.unwrap_or(format!("{name}({arguments})"));
                    }
                    _ => open.last_mut().unwrap().push(letter),
                }
            }
            assert_eq!(open.len(), 1, "unbalanced: {line}");
            if line.starts_with('#') {
                self.records += &format!("{};\n", open[0]);
            }
        }
        self.records
    }
}

pub struct Meshed {
    pub model: Model,
    pub shapes: Vec<Shape>,
    pub messages: String,
}

pub fn mesh(lines: &str) -> Meshed {
    mesh_in("IFC4X3_ADD2", METRES, lines)
}

pub fn mesh_in(schema: &str, units: &str, lines: &str) -> Meshed {
    let records =
        Writer::default().write(&format!("IfcProject('p',$,$,$,$,$,$,$,IfcUnitAssignment(({units})))\n{lines}"));
    let text = format!("ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{records}ENDSEC;END-ISO-10303-21;");
    if let Some(folder) = std::env::var_os("WYTHE_KEEP_FIXTURES") {
        // `scripts/fuzz` starts from these.
        let name = BuildHasherDefault::<DefaultHasher>::default().hash_one(&text);
        std::fs::write(std::path::Path::new(&folder).join(format!("{name:016x}.ifc")), &text).unwrap();
    }
    let model = Model::from_bytes("fixture.ifc", text.into_bytes()).unwrap();
    let (shapes, diagnostics) = all_shapes(&model);
    let messages = model.diagnostics().iter().chain(&diagnostics).map(|found| format!("{found}\n")).collect();
    Meshed { model, shapes, messages }
}

impl Meshed {
    pub fn shape(&self, id: u64) -> Option<&Shape> {
        self.shapes.iter().find(|shape| self.model.node(shape.node).id() == id)
    }

    #[track_caller]
    pub fn measures(&self, id: u64) -> Measured {
        let pieces = &self.shape(id).unwrap_or_else(|| panic!("#{id} has no shape: {}", self.messages)).pieces;
        Measured(Measures::of(pieces.iter().map(|piece| (&*piece.mesh, &piece.world_from_mesh))), EXACT)
    }

    /// As [`Self::measures`], for a model that must raise no diagnostic.
    #[track_caller]
    pub fn clean(&self, id: u64) -> Measured {
        assert_eq!(self.messages, "");
        self.measures(id)
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.messages.contains(words), "no '{words}' in: {}", self.messages);
        self
    }
}

pub fn representation(identifier: &str, items: &str) -> String {
    format!("IfcShapeRepresentation($,'{identifier}',$,({items}))")
}

/// A product's line.
pub fn product(id: u64, class: &str, placement: &str, representations: &str) -> String {
    format!("#{id}={class}('{id}',$,$,$,$,{placement},IfcProductDefinitionShape($,$,({representations})))\n")
}

pub fn element(id: u64, class: &str, items: &str) -> String {
    product(id, class, "$", &representation("Body", items))
}

/// Meshes one element's items, which must raise no diagnostic.
#[track_caller]
pub fn check(items: &str) -> Measured {
    mesh(&element(1, "IfcMember", items)).clean(1)
}

pub fn extruded(profile: &str, depth: f64) -> String {
    format!("IfcExtrudedAreaSolid({profile},$,{Z},{depth})")
}

pub fn rectangle(x: f64, y: f64) -> String {
    format!("IfcRectangleProfileDef(.AREA.,$,$,{x},{y})")
}

pub fn block([x, y, z]: [f64; 3], [length, width, height]: [f64; 3]) -> String {
    format!("IfcBlock(At({x},{y},{z}),{length},{width},{height})")
}

/// Measures, and the share by which they may be off.
#[derive(Clone, Copy)]
pub struct Measured(pub Measures, f64);

impl Measured {
    pub fn within(self, share: f64) -> Self {
        Self(self.0, share)
    }

    #[track_caller]
    fn near(self, what: &str, got: Option<f64>, wanted: f64) -> Self {
        assert!(got.is_some_and(|got| (got - wanted).abs() <= wanted * self.1), "{what} {got:?}, not {wanted}");
        self
    }

    #[track_caller]
    pub fn volume(self, wanted: f64) -> Self {
        self.near("volume", self.0.volume, wanted)
    }

    #[track_caller]
    pub fn area(self, wanted: f64) -> Self {
        self.near("area", Some(self.0.area), wanted)
    }

    #[track_caller]
    pub fn genus(self, wanted: u32) -> Self {
        assert_eq!(self.0.genus, Some(wanted), "genus");
        self
    }

    #[track_caller]
    pub fn open(self) -> Self {
        assert_eq!(self.0.volume, None, "volume");
        self
    }

    #[track_caller]
    pub fn bounds(self, min: [f64; 3], max: [f64; 3]) -> Self {
        let (got, slack) = (self.0.bounds, self.0.bounds.diagonal() * self.1);
        assert!(
            got.min.abs_diff_eq(min.into(), slack) && got.max.abs_diff_eq(max.into(), slack),
            "{got:?}, not {min:?} to {max:?}"
        );
        self
    }
}
