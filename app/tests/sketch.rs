//! Writes small models of boxes, in metres, so that a test's values follow from its own lines.

use std::fmt::Write;

const START: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'Sketcher','','');
FILE_SCHEMA(('IFC4'));ENDSEC;DATA;
#1=IFCPROJECT('0000000000000000000001',$,'Sketch',$,$,$,$,(#5),#3);
#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#3=IFCUNITASSIGNMENT((#2));#4=IFCAXIS2PLACEMENT3D(#6,$,$);
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#4,$);#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCDIRECTION((0.,0.,1.));#8=IFCLOCALPLACEMENT($,#4);\n";

pub struct Sketch {
    text: String,
    last: u32,
    /// What new things go into.
    storey: Option<u32>,
}

impl Sketch {
    pub fn new() -> Self {
        Self { text: START.into(), last: 8, storey: None }
    }

    pub fn text(&self) -> String {
        format!("{}ENDSEC;END-ISO-10303-21;\n", self.text)
    }

    /// Returns the record's number. A `@` in it becomes a GlobalId, and no owner.
    pub fn add(&mut self, record: &str) -> u32 {
        self.last += 1;
        let record = record.replace('@', &format!("'{:022}',$", self.last));
        writeln!(self.text, "#{}={record};", self.last).unwrap();
        self.last
    }

    fn axes_at(&mut self, [x, y, z]: [f64; 3]) -> u32 {
        let point = self.add(&format!("IFCCARTESIANPOINT(({x:?},{y:?},{z:?}))"));
        self.add(&format!("IFCAXIS2PLACEMENT3D(#{point},$,$)"))
    }

    pub fn storey(&mut self, name: &str, height: f64) {
        let axes = self.axes_at([0.0, 0.0, height]);
        let place = self.add(&format!("IFCLOCALPLACEMENT($,#{axes})"));
        let storey = self.add(&format!("IFCBUILDINGSTOREY(@,'{name}',$,$,#{place},$,$,.ELEMENT.,{height:?})"));
        self.add(&format!("IFCRELAGGREGATES(@,$,$,#1,(#{storey}))"));
        self.storey = Some(storey);
    }

    /// An element of this class that fills a box.
    pub fn block(&mut self, class: &str, name: &str, corner: [f64; 3], size: [f64; 3]) -> u32 {
        let element = self.loose_block(class, name, corner, size);
        match self.storey {
            Some(storey) if class == "IFCSPACE" => self.add(&format!("IFCRELAGGREGATES(@,$,$,#{storey},(#{element}))")),
            Some(storey) => self.add(&format!("IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#{element}),#{storey})")),
            None => element,
        };
        element
    }

    pub fn part(&mut self, whole: u32, name: &str, corner: [f64; 3], size: [f64; 3]) {
        let part = self.loose_block("IFCBUILDINGELEMENTPART", name, corner, size);
        self.add(&format!("IFCRELAGGREGATES(@,$,$,#{whole},(#{part}))"));
    }

    fn loose_block(&mut self, class: &str, name: &str, corner: [f64; 3], [x, y, z]: [f64; 3]) -> u32 {
        let axes = self.axes_at(corner);
        let solid = self.add(&format!("IFCBLOCK(#{axes},{x:?},{y:?},{z:?})"));
        let body = self.add(&format!("IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#{solid}))"));
        let shape = self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))"));
        let rest = match class {
            "IFCDOOR" => "$,$,$,$,$,$",
            "IFCSPACE" => "'Meeting room with a long name',$,$,$",
            _ => "$,$",
        };
        self.add(&format!("{class}(@,'{name}',$,$,#8,#{shape},{rest})"))
    }

    pub fn property(&mut self, element: u32, name: &str, value: &str) {
        let property = self.add(&format!("IFCPROPERTYSINGLEVALUE('{name}',$,IFCLABEL('{value}'),$)"));
        let set = self.add(&format!("IFCPROPERTYSET(@,'Site',$,(#{property}))"));
        self.add(&format!("IFCRELDEFINESBYPROPERTIES(@,$,$,(#{element}),#{set})"));
    }
}
