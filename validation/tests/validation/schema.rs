//! The syntax, the header, and what each entity declares.

use wythe_validation::Kind;

use crate::support::*;

#[test]
fn the_sample_has_no_fault_of_form() {
    for kind in [Kind::Syntax, Kind::Header, Kind::Schema, Kind::Where] {
        assert_eq!(findings(SAMPLE, kind), [""; 0]);
    }
}

#[test]
fn what_the_reader_forgives_has_its_line() {
    let found = findings(&file(IFC4, "#1=IFCDIRECTION((1.,0.));\n#2=IFCDIRECTION((1E0,0.));"), Kind::Syntax);
    assert_eq!(found, ["Syntax #2: line 7: 1E0 is not a number of the form 1, 1.5 or 1.E-5"]);
}

#[test]
fn the_header() {
    let sound = Sound::new(IFC4, "#1=IFCDIRECTION((1.,0.));");
    sound.breaks("HeaderEntries", ["FILE_NAME", "FILE_TITLE"], "the header has no FILE_NAME");
    sound.breaks("HeaderValues", ["2026-01-01T", "2026-13-01T"], "line 3: FILE_NAME has the time '2026-13-01");
    sound.breaks("HeaderValues", ["'2;1'", "'two'"], "implementation level 'two'");
    sound.breaks("HeaderAttributes", ["'','','');", "'','');"], "has 6 values, and must have 7");
    sound.breaks("HeaderAttributes", ["(''),('')", "'',('')"], "needs a list of strings for its author");
}

#[test]
fn each_fault_of_a_record_is_found_once() {
    let long = format!("#1=IFCMATERIAL('{}',$,$);", "a".repeat(256));
    for (records, expected) in [
        ("#1=IFCROAD();", "KnownClass #1: IFC4 has no class IFCROAD"),
        ("#1=IFCCURVE();", "ConcreteClass #1: IfcCurve is abstract"),
        ("#1=IFCMATERIAL('A',$);", "AttributeCount #1: it has 2 values, but an IfcMaterial has 3"),
        ("#1=IFCMATERIAL($,$,$);", "RequiredValue #1: Name is not given"),
        ("#1=IFCMATERIAL('A',*,$);", "DerivedValue #1: Description is *"),
        ("#1=IFCSIUNIT($,.LENGTHUNIT.,$,.METRE.);", "DerivedValue #1: Dimensions is $"),
        ("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.YARD.);", "EnumerationItem #1: Name is YARD"),
        ("#1=IFCDIRECTION((1.,0));", "AttributeType #1: DirectionRatios[2] is 0"),
        ("#1=IFCDIRECTION((1.));", "AggregateBounds #1: DirectionRatios has 1 item, but must have 2 to 3"),
        ("#1=IFCVERTEXPOINT(#9);", "ReferenceTarget #1: VertexGeometry is #9"),
        ("#1=IFCVERTEXPOINT(#1);", "AttributeType #1: VertexGeometry is IfcVertexPoint #1, but must be an IfcPoint"),
        ("#1=IFCPROPERTYSINGLEVALUE('A',$,'bare',$);", "AttributeType #1: NominalValue is 'bare'"),
        ("#1=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL(1),$);", "AttributeType #1: NominalValue is 1"),
        ("#1=IFCPROPERTYSINGLEVALUE('A',$,IFCGLOBALLYUNIQUEID('a'),$);", "AttributeType #1: NominalValue is IFCG"),
        ("#1=IFCUNITASSIGNMENT((#2,#2));#2=IFCMONETARYUNIT('EUR');", "AggregateUniqueness #1: Units holds"),
        (&long, "StringWidth #1: Name has 256 characters, but must have at most 255"),
        ("#1=IFCOPENINGELEMENT(@,$,$,$,$,$,$,$);", "InverseCardinality #1: exactly 1 IfcRelVoidsElement must"),
    ] {
        let found = findings(&file(IFC4, records), Kind::Schema);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{records}: {found:?}");
    }
}

#[test]
fn a_width_counts_characters_and_not_escapes() {
    let records = format!("#1=IFCMATERIAL('{}',$,$);", r"\X2\00E4\X0\".repeat(255));
    assert_eq!(findings(&file(IFC4, &records), Kind::Schema), [""; 0]);
}

#[test]
fn a_draft_schema_gives_approximate_findings() {
    let [official, draft] = [IFC4X3, "IFC4X3_RC2"].map(|schema| validate(&file(schema, "#1=IFCDIRECTION((1.,0.));")));
    assert!(!official.is_approximate && official.caveats.is_empty());
    assert!(draft.is_approximate && draft.caveats[0].contains("'IFC4X3_RC2', and was held to IFC4X3_ADD2"));
}
