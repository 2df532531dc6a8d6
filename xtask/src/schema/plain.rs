//! Plain words for the rules that real files often break, and whose own code reads badly. They change no test.

/// An entity or a type, the rule's labels in the several schemas, and what must hold.
const WORDINGS: [(&str, &[&str], &str); 10] = [
    (
        "IfcCompositeCurve",
        &["CurveContinuous", "WR41"],
        "an open curve has exactly one DISCONTINUOUS segment, and a closed one has none",
    ),
    ("IfcCompoundPlaneAngleMeasure", &["ConsistentSign"], "all parts of an angle have the same sign"),
    ("IfcExtrudedAreaSolid", &["ValidExtrusionDirection", "WR31"], "an extrusion leaves the plane of its profile"),
    (
        "IfcOwnerHistory",
        &["CorrectChangeAction"],
        "a ChangeAction other than NOCHANGE or NOTDEFINED comes with a LastModifiedDate",
    ),
    ("IfcPolynomialCurve", &["ValidCoefficients"], "at least two axes have coefficients"),
    ("IfcPostalAddress", &["WR1"], "some part of the address is given"),
    ("IfcProduct", &["PlacementForShapeRepresentation", "WR1"], "a product with a shape has a placement"),
    (
        "IfcRelSpaceBoundary",
        &["CorrectPhysOrVirt"],
        "a PHYSICAL boundary has a real element, and a VIRTUAL one a virtual element or an opening",
    ),
    (
        "IfcShapeModel",
        &["WR11"],
        "a representation belongs to just one of a product's shape, a representation map and a shape aspect",
    ),
    (
        "IfcSpatialStructureElement",
        &["WR41"],
        "a spatial element is aggregated by exactly one project or spatial element",
    ),
];

pub fn wording(owner: &str, label: &str) -> Option<&'static str> {
    WORDINGS.iter().find(|known| known.0 == owner && known.1.contains(&label)).map(|known| known.2)
}
