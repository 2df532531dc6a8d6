use wythe_ifc::Model;

pub const SAMPLE: &str = include_str!("../../../assets/sample.ifc");
pub const FACTS: &str = include_str!("../../../ifc/tests/fixtures/facts.ifc");

pub fn open(text: &str) -> Model {
    Model::from_bytes("test.ifc", text.into()).unwrap()
}

/// An IFC4 file in metres. `@` stands for a new GlobalId and no owner.
pub fn file(records: &str) -> String {
    let start =
        "#1=IFCPROJECT(@,'Project',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
    let text =
        format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{start}\n{records}\nENDSEC;END-ISO-10303-21;");
    text.split('@')
        .enumerate()
        .map(|(index, piece)| if index == 0 { piece.into() } else { format!("'{index:022}',${piece}") })
        .collect()
}

/// The records of an element `#n0` that is an outline between two heights.
pub fn prism(n: usize, outline: &[[f64; 2]], [bottom, top]: [f64; 2]) -> String {
    let points: Vec<_> = outline.iter().chain(&outline[..1]).map(|[x, y]| format!("({x:?},{y:?})")).collect();
    format!(
        "#{n}0=IFCWALL(@,'Wall',$,$,#{n}1,#{n}4,$,$);#{n}1=IFCLOCALPLACEMENT($,#{n}2);#{n}2=IFCAXIS2PLACEMENT3D(#{n}3,$,$);\
         #{n}3=IFCCARTESIANPOINT((0.,0.,{bottom:?}));#{n}4=IFCPRODUCTDEFINITIONSHAPE($,$,(#{n}5));\
         #{n}5=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#{n}6));#{n}6=IFCEXTRUDEDAREASOLID(#{n}7,$,#{n}000,{:?});\
         #{n}7=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{n}8);#{n}8=IFCINDEXEDPOLYCURVE(#{n}9,$,$);\
         #{n}9=IFCCARTESIANPOINTLIST2D(({}));#{n}000=IFCDIRECTION((0.,0.,1.));\n",
        top - bottom,
        points.join(",")
    )
}

pub fn block(n: usize, [x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]) -> String {
    prism(n, &[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], [z0, z1])
}

pub fn edited(file: &str, from: &str, to: &str) -> String {
    assert!(file.contains(from), "{from}");
    file.replace(from, to)
}

/// The records of an element `#n0` that is made of triangles.
pub fn faceted(n: usize, points: &[[f64; 3]], triangles: &[[usize; 3]]) -> String {
    let points: Vec<_> = points.iter().map(|[x, y, z]| format!("({x:.9},{y:.9},{z:.9})")).collect();
    let triangles: Vec<_> = triangles.iter().map(|[a, b, c]| format!("({},{},{})", a + 1, b + 1, c + 1)).collect();
    let (points, triangles) = (points.join(","), triangles.join(","));
    item(
        n,
        &format!("#{n}3=IFCTRIANGULATEDFACESET(#{n}4,$,$,({triangles}),$);#{n}4=IFCCARTESIANPOINTLIST3D(({points}));"),
    )
}

/// The records of an element `#n0` whose body is `#n3` of `records`.
pub fn item(n: usize, records: &str) -> String {
    format!(
        "#{n}0=IFCMEMBER(@,'Member',$,$,$,#{n}1,$,$);#{n}1=IFCPRODUCTDEFINITIONSHAPE($,$,(#{n}2));\
         #{n}2=IFCSHAPEREPRESENTATION($,'Body',$,(#{n}3));{records}\n"
    )
}
