use wythe_ifc::shapes::Progress;
use wythe_review::Report;
use wythe_review::ids::Ids;

use crate::support::*;

/// `tag=text` is a parameter with a simple value; `tag~kind=text` one with a restriction.
fn facet(head: &str, parameters: &[&str]) -> String {
    let parameters = parameters.iter().map(|parameter| {
        let (key, value) = parameter.split_once('=').unwrap();
        match key.split_once('~') {
            None => format!("<{key}><simpleValue>{value}</simpleValue></{key}>"),
            Some((tag, kind)) => {
                format!("<{tag}><xs:restriction><xs:{kind} value=\"{value}\"/></xs:restriction></{tag}>")
            }
        }
    });
    format!("<{head}>{}</{}>", parameters.collect::<String>(), head.split(' ').next().unwrap())
}

fn document(occurs: &str, applicability: &str, requirements: &str) -> String {
    format!(
        "<ids><specifications>\n<specification name=\"S\">\n<applicability {occurs}>{applicability}</applicability>\n\
         <requirements>{requirements}</requirements></specification></specifications></ids>"
    )
}

fn run(model: &str, ids: &str) -> Report {
    Ids::parse(ids.as_bytes()).unwrap().check(&open(model), &Progress::default()).unwrap()
}

/// Why the north wall fails a requirement; nothing if it passes.
fn reason(requirement: &str) -> String {
    let check = run(FACTS, &document("", &facet("attribute", &["name=Tag", "value=W1"]), requirement)).checks.remove(0);
    assert_eq!(check.passed.len() + check.findings.len(), 1);
    check.findings.into_iter().map(|finding| finding.message).collect()
}

#[test]
fn facets() {
    for (head, parameters, expected) in [
        ("entity", &["name=IFCWALL", "predefinedType=Rainscreen"][..], ""),
        ("entity", &["name~pattern=IFCW.*", "predefinedType=USERDEFINED"], ""),
        ("entity", &["name=IFCBUILTELEMENT"], "it is an IfcWall, not IFCBUILTELEMENT"),
        ("attribute", &["name=Name", "value~pattern=[A-Z-[S]]\\c+ wall"], ""),
        ("attribute", &["name=Name", "value~pattern=North"], "Name is 'North wall', but must be like /North/"),
        (
            "attribute",
            &["name=Name", "value~maxLength=9"],
            "Name is 'North wall', but must be at most 9 characters long",
        ),
        ("attribute", &["name=Description"], "Description is missing"),
        ("attribute cardinality=\"optional\"", &["name=Description"], ""),
        ("attribute cardinality=\"prohibited\"", &["name=Tag"], "it must not have a Tag"),
        ("classification", &["system=Codes", "value=2"], ""),
        (
            "classification",
            &["system=Other"],
            "it is classified as Codes › 2 Walls › 2.1 Outer, but must have a classification in Other",
        ),
        ("material", &["value=Masonry"], ""),
        ("material cardinality=\"optional\"", &["value=Steel"], "its material is Brick, but must be Steel"),
    ] {
        assert_eq!(reason(&facet(head, parameters)), expected);
    }
    let part_of = |relation: &str, class: &str| {
        reason(&format!("<partOf {relation}>{}</partOf>", facet("entity", &[&format!("name={class}")])))
    };
    assert_eq!(part_of("", "IFCPROJECT") + &part_of("relation=\"IFCRELASSIGNSTOGROUP\"", "IFCBUILTSYSTEM"), "");
    assert_eq!(
        part_of("relation=\"IFCRELAGGREGATES\"", "IFCBUILDINGSTOREY"),
        "it is not part of any IfcBuildingStorey"
    );
}

#[test]
fn properties() {
    for (set, name, value, passes) in [
        ("Pset_WallCommon", "FireRating", "value=EI 90", true),
        ("Pset_WallCommon", "FireRating", "value=EI 30", false),
        ("Pset_WallCommon", "IsExternal", "value=true", true),
        ("Pset_WallCommon", "IsExternal", "value=TRUE", false),
        ("Kinds", "Gap", "value=0.0508", true),
        ("Kinds", "Gap", "value=2", false),
        ("Kinds", "Climate", "value=293.15", true),
        ("Kinds", "Status", "value~enumeration=NEW", true),
        ("Kinds", "Courses", "value=0.215", true),
        ("Kinds", "Courses", "value~minInclusive=0.1", false),
        ("Kinds", "Damping", "value=45.5", true),
        ("Kinds", "Maker", "value=Drawing office", false),
        ("Sizes", "NetArea", "value=12.500013", true),
        ("Sizes", "NetArea", "value=12.500014", false),
        ("Sizes", "NetArea", "value~maxInclusive=12.5", true),
        ("Sizes", "NetArea", "value~maxExclusive=12.5", false),
        ("Sizes", "NetArea", "value~pattern=.*", false),
    ] {
        let reason = reason(&facet("property", &[&format!("propertySet={set}"), &format!("baseName={name}"), value]));
        assert_eq!(reason.is_empty(), passes, "{name} {value}: {reason}");
    }
    assert_eq!(
        reason(&facet("property", &["propertySet=Kinds", "baseName=FireRating"])),
        "FireRating is missing from Kinds"
    );
    let typed = facet("property dataType=\"IFCTEXT\"", &["propertySet=Pset_WallCommon", "baseName=FireRating"]);
    assert_eq!(reason(&typed), "FireRating is an IfcLabel, not an IFCTEXT");
}

/// Whether a wall with these records meets a requirement.
fn meets(records: &str, requirement: &str) -> bool {
    let model = file(&format!("#10=IFCWALL(@,'Wall','',$,$,$,$,$);{records}"));
    run(&model, &document("", &facet("entity", &["name=IFCWALL"]), requirement)).checks[0].findings.is_empty()
}

fn property_meets(property: &str, head: &str, value: &[&str]) -> bool {
    let records =
        format!("#20={property};#21=IFCPROPERTYSET(@,'Set',$,(#20));#22=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#21);");
    meets(&records, &facet(head, &[&["propertySet=Set", "baseName=P"], value].concat()))
}

fn single(value: &str) -> String {
    format!("IFCPROPERTYSINGLEVALUE('P',$,{value},$)")
}

#[test]
fn a_values_type_decides_how_it_is_compared() {
    for (value, wanted, passes) in [
        ("IFCCOUNTMEASURE(2000000.)", "value=2000000", true),
        ("IFCCOUNTMEASURE(2000001.)", "value=2000000", false),
        ("IFCINTEGER(2000001.)", "value=2000000", false),
        ("IFCTIMESTAMP(1700000001)", "value=1700000000", false),
        ("IFCINTEGER(42)", "value=42.0", false),
        ("IFCNUMERICMEASURE(42)", "value=42.0", true),
        ("IFCPOSITIVERATIOMEASURE(1)", "value=1.0000001", true),
        ("IFCDURATION('P2D')", "value~maxInclusive=P10D", true),
        ("IFCDURATION('P100D')", "value~maxInclusive=P10D", false),
    ] {
        assert_eq!(property_meets(&single(value), "property", &[wanted]), passes, "{value} {wanted}");
    }
}

#[test]
fn an_interval_may_be_open_where_the_range_is() {
    let intervals = ["$,IFCREAL(3.)", "$,IFCREAL(1.)", "IFCREAL(4.),$", "IFCREAL(4.),IFCREAL(3.)"];
    let within = |range| {
        intervals.map(|it| property_meets(&format!("IFCPROPERTYBOUNDEDVALUE('P',$,{it},$,$)"), "property", &[range]))
    };
    assert_eq!(within("value~minInclusive=2"), [true, false, false, true]);
    assert_eq!(within("value~maxExclusive=5"), [false, false, true, true]);
}

#[test]
fn what_is_prohibited_may_not_even_be_empty() {
    let prohibited = "property cardinality=\"prohibited\"";
    for value in ["IFCLABEL('')", "IFCLOGICAL(.U.)", "$"] {
        assert!(!property_meets(&single(value), prohibited, &[]), "{value}");
        assert!(property_meets(&single(value), prohibited, &["value=A"]), "{value}");
    }
    let without = |parameters| meets("", &facet("attribute cardinality=\"prohibited\"", parameters));
    assert!(!without(&["name=Description"]) && without(&["name=Tag"]));
    assert!(!without(&["name~pattern=Name|GlobalId", "value=Wall"]));
}

#[test]
fn an_optional_code_binds_only_within_its_system() {
    let requirement = facet("classification cardinality=\"optional\"", &["system=Costs", "value=C-21"]);
    let passes = [("Trades", "T-4"), ("Costs", "C-21"), ("Costs", "C-30"), ("", "C-30")].map(|(system, code)| {
        let records = format!(
            "#20=IFCCLASSIFICATION($,$,$,'{system}',$,$,$);#21=IFCCLASSIFICATIONREFERENCE($,'{code}',$,#20,$,$);\
             #22=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#10),#21);"
        );
        meets(&records, &requirement)
    });
    assert_eq!(passes, [true, true, false, false]);
}

#[test]
fn a_specifications_own_cardinality() {
    let failures = |occurs, class: &str| {
        run(FACTS, &document(occurs, &facet("entity", &[&format!("name={class}")]), "")).checks[0].findings.len()
    };
    let occurs = ["", "minOccurs=\"0\"", "minOccurs=\"0\" maxOccurs=\"0\""];
    assert_eq!(
        (occurs.map(|it| failures(it, "IFCWALL")), occurs.map(|it| failures(it, "IFCROOF"))),
        ([0, 0, 2], [1, 0, 0])
    );
}

#[test]
fn an_old_flow_terminal_goes_by_its_later_name() {
    let model = file("#10=IFCFLOWTERMINAL(@);#11=IFCLAMPTYPE(@);#12=IFCRELDEFINESBYTYPE(@,$,$,(#10),#11);")
        .replace("IFC4", "IFC2X3");
    assert_eq!(run(&model, &document("", &facet("entity", &["name=IFCLAMP"]), "")).checks[0].passed, [10]);
}

#[test]
fn an_invalid_file_gets_its_line() {
    let wall = facet("entity", &["name=IFCWALL"]);
    for (text, expected) in [
        (
            document("", &facet("entity", &["name=IfcWall"]), ""),
            "line 3: 'IfcWall' is not the name of an IFC class in capitals",
        ),
        (document("", &wall, &facet("property", &["propertySet=A"])), "line 4: <property> needs a <baseName>"),
        (document("", &wall, &facet("material", &["valeu=A"])), "line 4: <material> takes value, not <valeu>"),
        (document("", &wall, &facet("material", &["value~pattern=("])), "line 4: '(' is not a valid pattern"),
        (document("maxOccurs=\"0\"", &wall, "<material/>"), "line 4: a prohibited specification"),
        (document("", &wall, "<material>"), "line 4: "),
        ("<a>".repeat(100_000), "line 1: elements are nested"),
    ] {
        let error = Ids::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    assert!(Ids::parse(b"<ids>\nT\xFCr</ids>").unwrap_err().to_string().starts_with("line 2: this is not UTF-8"));
}

#[test]
fn the_models_text_stays_text_in_html() {
    let model = edited(SAMPLE, "Terrace door", "<script>alert(1)</script>");
    let page = run(&model, include_str!("../fixtures/handover.ids")).to_html(&open(&model));
    assert!(page.contains("&lt;script&gt;alert(1)") && !page.contains("<script"));
    assert!(page.contains("1 failed, 6 passed") && page.contains("AcousticRating is missing"));
}
