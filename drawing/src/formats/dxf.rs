//! DXF of AutoCAD 2007, the first in UTF-8: in metres, in the figure's own coordinates, all in model space.
//!
//! A file is a list of numbered values. Besides the entities it holds the tables, blocks and dictionaries that a file
//! of this version must have, each with a handle and its owner's.

use std::collections::BTreeMap;
use std::fmt::Display;

use glam::{DAffine2, DVec2};

use super::decimal;
use crate::flat::bounds_of;
use crate::material::Ruling;
use crate::sheet::marks::{Mark, PAPER_LAYER, Pen, Text};
use crate::{Rgb, Sheet};

/// The handles that are named before they are written. The rest are counted from `FIRST_FREE`.
const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
const ROOT: u32 = 3;
const GROUPS: u32 = 4;
const PLOT_STYLES: u32 = 5;
const NORMAL_STYLE: u32 = 6;
const FIRST_FREE: u32 = 16;
const SPACES: [(&str, u32); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

struct Writer {
    text: String,
    next_handle: u32,
    figure_from_paper: DAffine2,
    /// How many metres a millimetre of paper is.
    metres: f64,
}

pub fn write(sheet: &Sheet) -> String {
    let marks = || sheet.marks.iter().filter(|(layer, _)| &**layer != PAPER_LAYER);
    let mut layers = BTreeMap::from([("0".to_owned(), Pen::NOTE)]);
    for (layer, mark) in marks() {
        layers.entry(layer_name(layer)).or_insert(if let Mark::Line(_, pen) = mark { *pen } else { Pen::HATCH });
    }
    let figure_from_paper = sheet.paper_from_figure.inverse();
    let metres = figure_from_paper.x_axis.length();
    let mut dxf = Writer { text: String::new(), next_handle: FIRST_FREE, figure_from_paper, metres };

    dxf.section("CLASSES", |_| {});
    dxf.section("TABLES", |dxf| dxf.tables(sheet, &layers));
    dxf.section("BLOCKS", Writer::blocks);
    dxf.section("ENTITIES", |dxf| {
        for (layer, mark) in marks() {
            let layer = layer_name(layer);
            match mark {
                Mark::Line(points, pen) => dxf.polyline(&layer, points, *pen, layers[&layer]),
                Mark::Fill(rings, color) => dxf.hatch(&layer, rings, *color, &[]),
                Mark::Hatch(rings, rulings) => dxf.hatch(&layer, rings, Pen::HATCH.color, rulings),
                Mark::Text(text) => dxf.write(&layer, text),
            }
        }
    });
    dxf.section("OBJECTS", Writer::dictionaries);
    dxf.put(0, "EOF");

    // The header comes first, but must know the last handle.
    let body = std::mem::take(&mut dxf.text);
    dxf.section("HEADER", |dxf| dxf.header(sheet));
    dxf.text + &body
}

impl Writer {
    fn put(&mut self, code: u16, value: impl Display) {
        self.text += &format!("{code:3}\n{value}\n");
    }

    fn put_all(&mut self, values: &[(u16, &str)]) {
        for &(code, value) in values {
            self.put(code, value);
        }
    }

    fn handle(&mut self, code: u16, handle: u32) {
        self.put(code, format_args!("{handle:X}"));
    }

    /// To the micrometre.
    fn pair(&mut self, [x, y]: [u16; 2], value: DVec2) {
        self.put(x, decimal(value.x, 6));
        self.put(y, decimal(value.y, 6));
    }

    fn point(&mut self, code: u16, on_paper: DVec2) {
        self.pair([code, code + 10], self.figure_from_paper.transform_point2(on_paper));
    }

    fn section(&mut self, name: &str, contents: impl FnOnce(&mut Self)) {
        self.put_all(&[(0, "SECTION"), (2, name)]);
        contents(self);
        self.put(0, "ENDSEC");
    }

    fn new_handle(&mut self) -> u32 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn object(&mut self, kind: &str, handle: u32, owner: u32) {
        self.put(0, kind);
        self.handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle);
        self.handle(330, owner);
    }

    fn header(&mut self, sheet: &Sheet) {
        self.put_all(&[(9, "$ACADVER"), (1, "AC1021"), (9, "$DWGCODEPAGE"), (3, "ANSI_1252")]);
        self.put_all(&[(9, "$INSUNITS"), (70, "6"), (9, "$MEASUREMENT"), (70, "1"), (9, "$LWDISPLAY"), (290, "1")]);
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|corner| corner * sheet.size);
        let bounds = bounds_of(corners.map(|corner| self.figure_from_paper.transform_point2(corner)));
        for (name, corner) in [("$EXTMIN", bounds.min), ("$EXTMAX", bounds.max)] {
            self.put(9, name);
            self.pair([10, 20], corner.truncate());
            self.put(30, 0);
        }
        self.put(9, "$HANDSEED");
        self.handle(5, self.next_handle);
    }

    /// `rest` writes what follows each record's name.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, &str)) {
        let table = self.new_handle();
        self.put_all(&[(0, "TABLE"), (2, kind)]);
        self.handle(5, table);
        self.put_all(&[(330, "0"), (100, "AcDbSymbolTable"), (70, &names.len().to_string())]);
        if kind == "DIMSTYLE" {
            self.put(100, "AcDbDimStyleTable");
        }
        for &name in names {
            let handle = SPACES.iter().find(|space| space.0 == name).map_or_else(|| self.new_handle(), |space| space.1);
            self.object(kind, handle, table);
            self.put_all(&[(100, "AcDbSymbolTableRecord"), (100, &format!("AcDb{class}TableRecord")), (2, name)]);
            self.put(70, 0);
            rest(self, name);
        }
        self.put(0, "ENDTAB");
    }

    fn tables(&mut self, sheet: &Sheet, layers: &BTreeMap<String, Pen>) {
        self.table("VPORT", "Viewport", &["*Active"], |dxf, _| {
            dxf.put_all(&[(10, "0"), (20, "0"), (11, "1"), (21, "1")]);
            dxf.point(12, sheet.size / 2.0);
            dxf.put(40, decimal(sheet.size.y * dxf.metres, 6));
            dxf.put(41, decimal(sheet.size.x / sheet.size.y, 6));
        });
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous", "AXIS"], |dxf, name| {
            let dashes = if name == "AXIS" { &Pen::CHAIN[..] } else { &[] };
            dxf.put_all(&[(3, ""), (72, "65"), (73, &dashes.len().to_string())]);
            dxf.put(40, decimal(dashes.iter().sum::<f64>() * dxf.metres, 6));
            for (length, sign) in dashes.iter().zip([1.0, -1.0].iter().cycle()) {
                dxf.put(49, decimal(length * sign * dxf.metres, 6));
                dxf.put(74, 0);
            }
        });
        self.table("LAYER", "Layer", &layers.keys().map(String::as_str).collect::<Vec<_>>(), |dxf, name| {
            dxf.put_all(&[(62, "7"), (6, "Continuous")]);
            dxf.weight(layers[name]);
            dxf.handle(390, NORMAL_STYLE);
        });
        self.table("STYLE", "TextStyle", &["Standard"], |dxf, _| {
            dxf.put_all(&[(40, "0"), (41, "1"), (50, "0"), (71, "0"), (42, "0.2"), (3, "arial.ttf"), (4, "")]);
        });
        self.table("VIEW", "View", &[], |_, _| {});
        self.table("UCS", "UCS", &[], |_, _| {});
        self.table("APPID", "RegApp", &["ACAD"], |_, _| {});
        self.table("DIMSTYLE", "DimStyle", &["Standard"], |_, _| {});
        self.table("BLOCK_RECORD", "Block", &SPACES.map(|space| space.0), |_, _| {});
    }

    fn blocks(&mut self) {
        for (name, record) in SPACES {
            self.entity("BLOCK", record, "0");
            self.put_all(&[(100, "AcDbBlockBegin"), (2, name), (70, "0"), (10, "0"), (20, "0"), (30, "0")]);
            self.put_all(&[(3, name), (1, "")]);
            self.entity("ENDBLK", record, "0");
            self.put(100, "AcDbBlockEnd");
        }
    }

    fn dictionaries(&mut self) {
        let root = [("ACAD_GROUP", GROUPS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)];
        self.dictionary("DICTIONARY", [ROOT, 0], &root);
        self.dictionary("DICTIONARY", [GROUPS, ROOT], &[]);
        self.dictionary("ACDBDICTIONARYWDFLT", [PLOT_STYLES, ROOT], &[("Normal", NORMAL_STYLE)]);
        self.put(100, "AcDbDictionaryWithDefault");
        self.handle(340, NORMAL_STYLE);
        self.object("ACDBPLACEHOLDER", NORMAL_STYLE, PLOT_STYLES);
    }

    fn dictionary(&mut self, kind: &str, [handle, owner]: [u32; 2], entries: &[(&str, u32)]) {
        self.object(kind, handle, owner);
        self.put_all(&[(100, "AcDbDictionary"), (281, "1")]);
        for &(name, entry) in entries {
            self.put(3, name);
            self.handle(350, entry);
        }
    }

    fn entity(&mut self, kind: &str, owner: u32, layer: &str) {
        let handle = self.new_handle();
        self.object(kind, handle, owner);
        self.put_all(&[(100, "AcDbEntity"), (8, layer)]);
    }

    fn weight(&mut self, pen: Pen) {
        self.put(370, (pen.width * 100.0).round());
    }

    fn color(&mut self, [r, g, b]: Rgb) {
        self.put(420, u32::from_be_bytes([0, r, g, b]));
    }

    fn polyline(&mut self, layer: &str, points: &[DVec2], pen: Pen, layers_pen: Pen) {
        let is_closed = points.len() > 2 && points.first() == points.last();
        let points = &points[usize::from(is_closed)..];
        self.entity("LWPOLYLINE", MODEL_SPACE, layer);
        if pen.is_chain {
            self.put(6, "AXIS");
        }
        // Black and grey take the layer's colour, which shows on a dark screen too.
        if pen.color != [pen.color[0]; 3] {
            self.color(pen.color);
        }
        if pen.width != layers_pen.width {
            self.weight(pen);
        }
        self.put_all(&[(100, "AcDbPolyline"), (90, &points.len().to_string())]);
        self.put(70, u8::from(is_closed));
        for &point in points {
            self.point(10, point);
        }
    }

    /// With no rulings it is solid.
    fn hatch(&mut self, layer: &str, rings: &[Vec<DVec2>], color: Rgb, rulings: &[Ruling]) {
        let is_solid = rulings.is_empty();
        self.entity("HATCH", MODEL_SPACE, layer);
        self.color(color);
        self.put_all(&[(100, "AcDbHatch"), (10, "0"), (20, "0"), (30, "0"), (210, "0"), (220, "0"), (230, "1")]);
        self.put(2, if is_solid { "SOLID" } else { "WYTHE" });
        self.put(70, u8::from(is_solid));
        self.put_all(&[(71, "0"), (91, &rings.len().to_string())]);
        for ring in rings {
            // A closed polyline with no arcs.
            self.put_all(&[(92, "2"), (72, "0"), (73, "1"), (93, &ring.len().to_string())]);
            for &point in ring {
                self.point(10, point);
            }
            self.put(97, 0);
        }
        self.put_all(&[(75, "0"), (76, if is_solid { "1" } else { "2" })]);
        if !is_solid {
            self.put_all(&[(52, "0"), (41, "1"), (77, "0"), (78, &rulings.len().to_string())]);
        }
        for ruling in rulings {
            let along = self.figure_from_paper.transform_vector2(DVec2::from_angle(ruling.degrees.to_radians()));
            self.put(53, decimal(along.to_angle().to_degrees(), 6));
            self.pair([43, 44], self.figure_from_paper.translation);
            self.pair([45, 46], along.perp() * ruling.spacing);
            self.put(79, 0);
        }
        self.put(98, 0);
    }

    fn write(&mut self, layer: &str, text: &Text) {
        self.entity("TEXT", MODEL_SPACE, layer);
        self.put(100, "AcDbText");
        self.point(10, text.start());
        self.put(40, decimal(text.height * self.metres, 6));
        self.put(1, escaped(&text.words));
        self.put(50, decimal(self.figure_from_paper.transform_vector2(text.along).to_angle().to_degrees(), 6));
        self.put(72, text.align as u8);
        self.point(11, text.at);
        self.put(100, "AcDbText");
    }
}

fn layer_name(name: &str) -> String {
    name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_")
}

/// A caret, two per cent signs and a backslash each begin a code.
fn escaped(words: &str) -> String {
    let words = words.replace('\\', "\\U+005C").replace('^', "^ ");
    if words.contains("%%") || words.contains("%<") { words.replace('%', "%%%") } else { words }
}
