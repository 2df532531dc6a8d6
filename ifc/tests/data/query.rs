use proptest::prelude::*;
use wythe_ifc::query::{Key, Query, Vocabulary, group_by, quoted};
use wythe_ifc::{Model, UnitSystem};

use crate::support::*;

fn find(model: &Model, query: &str) -> Vec<u64> {
    Query::parse(query).unwrap().find(model).into_iter().map(|node| model.node(node).id()).collect()
}

#[test]
fn queries() {
    let (model, indexed) = (open(FACTS), open(FACTS));
    Vocabulary::of(&[&indexed]);
    for (query, expected) in [
        ("IfcWall", &[23, 24][..]),
        ("ifcbuildingelement", &[23, 24, 26, 27]),
        ("#26", &[26]),
        ("0000000000000000000027", &[27]),
        ("NORTH", &[23]),
        ("south wall", &[24]),
        ("kitchen", &[22]),
        ("1.01", &[22]),
        ("cavity", &[23, 24]),
        ("IfcWall, IfcDoor, storey=\"Level 10\"", &[23, 26]),
        ("IfcElement and IfcDoor", &[26]),
        ("IfcDoor + IfcColumn", &[26, 27]),
        ("IfcWall, ! #23", &[24]),
        ("(IfcDoor or IfcWall) and not group=Envelope", &[24]),
        ("location=Yard", &[24, 27]),
        ("parent=\"North wall\"", &[25, 29]),
        ("type=Cavity", &[23, 24]),
        ("type=Prop", &[27]),
        ("type.Name=Cavity", &[23, 24]),
        ("type.Pset_WallCommon.FireRating=\"EI 30\"", &[23, 24]),
        ("IfcWall, storey.Name=\"Level 10\"", &[23]),
        ("material.Category=masonry", &[23, 24, 25]),
        ("PredefinedType=Rainscreen", &[23, 24]),
        ("material=masonry", &[23, 24, 25]),
        ("material=St*", &[25, 26, 27]),
        ("classification=2", &[23, 24]),
        ("layer=A-WALL", &[23]),
        ("Name=/^[ns]o.*l$/", &[23, 24]),
        ("Name*=rth", &[23]),
        ("IfcWall, Name!*=rth", &[24]),
        ("Pset_WallCommon.FireRating=\"EI 30\"", &[24]),
        ("/Pset_.*Common/.FireRating != NULL", &[23, 24]),
        ("IfcWall, Gap=NULL", &[24]),
        ("Kinds.Status", &[23]),
        ("Gap>1 or LiningDepth>1", &[23, 26]),
        ("Gap>1 or IfcColumn", &[23, 27]),
        ("IsExternal=TRUE", &[23, 24]),
        ("Status=temporary", &[23]),
        ("IfcWall, Width>=200", &[23, 24]),
        ("Width<200", &[]),
        ("Gap>50mm, Gap<0.051m", &[23]),
        ("NetArea>12kg", &[]),
        ("OverallHeight=2.1m", &[26]),
        ("FireRating>\"EI 60\"", &[23]),
    ] {
        assert_eq!([find(&model, query), find(&indexed, query)], [expected; 2], "{query}");
    }
}

#[test]
fn members_of_complex_properties() {
    let records = "#30=IFCPROPERTYSINGLEVALUE('Coat',$,IFCLENGTHMEASURE(12.),$);\
        #31=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(15.),$);\
        #32=IFCCOMPLEXPROPERTY('Top',$,'',(#30,#31));#33=IFCCOMPLEXPROPERTY('Faces',$,'',(#32));\
        #34=IFCPROPERTYSET('a',$,'Type',$,(#33));#35=IFCRELDEFINESBYPROPERTIES('b',$,$,$,(#10),#34);";
    let (model, indexed) = (open(with(WALL, records)), open(with(WALL, records)));
    assert!(Vocabulary::of(&[&indexed]).properties().any(|names| names == ("Type", "Coat")));
    for (query, is_found) in [
        ("Coat>10mm", true),
        ("Coat>12mm", false),
        ("Type.Coat=12", true),
        ("Top.Coat=12", true),
        ("Faces.Top.Coat=12", true),
        ("Type.Faces.Top.Coat=12", true),
        ("Data.Coat=12", false),
        // The wall has a width of its own.
        ("Width<100", false),
        ("Top.Width<100", true),
    ] {
        let expected = Vec::from_iter(is_found.then_some(10));
        assert_eq!([&find(&model, query), &find(&indexed, query)], [&expected; 2], "{query}");
    }
}

#[test]
fn groups_within_groups() {
    let records = "#30=IFCSYSTEM('a',$,'Loop',$,$);#31=IFCSYSTEM('b',$,'Wing',$,$);#32=IFCGROUP('c',$,'Heating',$,$);\
        #33=IFCSYSTEM('d',$,'Branch',$,$);#40=IFCRELASSIGNSTOGROUP('e',$,$,$,(#10,#32),$,#30);\
        #41=IFCRELAGGREGATES('f',$,$,$,#31,(#30,#33));#42=IFCRELASSIGNSTOGROUP('g',$,$,$,(#31),$,#32);";
    let model = open(with(WALL, records));
    let found = ["Loop", "Wing", "Heating", "Branch"].map(|name| find(&model, &format!("system={name}")));
    assert_eq!(found, [vec![10], vec![10], vec![10], vec![]]);
    assert_eq!(model.entity(32).unwrap().members(), [model.entity(10).unwrap().node().unwrap()]);
}

#[test]
fn a_mistake_is_pointed_at() {
    for (query, span, message) in [
        ("IfcDoor, IfcWal", 9..15, "did you mean IfcWall?"),
        ("Name=", 5..5, "a value must follow"),
        ("(IfcWall", 0..1, "never closed"),
        ("IfcWall)", 7..8, "closes nothing"),
        ("Name=\"open", 5..10, "closing \" is missing"),
        ("Name=/(/", 5..8, "not a regular expression"),
        ("IfcWall and", 11..11, "expected"),
        (&"(".repeat(500), 64..65, "too deeply"),
    ] {
        let error = Query::parse(query).unwrap_err();
        assert!(error.span == span && error.message.contains(message), "{query}: {error:?}");
    }
}

#[test]
fn suggestions_come_from_the_model() {
    let model = open(FACTS);
    let vocabulary = Vocabulary::of(&[&model]);
    let first = |query: &str| {
        vocabulary
            .suggest(&[&model], query, query.len())
            .first()
            .map(|it| format!("{}{}", &query[..it.span.start], it.text))
    };
    assert_eq!(first("IfcCol").unwrap(), "IfcColumn");
    assert_eq!(first("IfcWall, fire").unwrap(), "IfcWall, FireRating=");
    assert_eq!(first("storey = \"Lev").unwrap(), "storey = \"Level 10\"");
    assert_eq!(first("IfcRoof"), None);
}

#[test]
fn groups_are_in_a_useful_order() {
    let model = open(FACTS);
    let nodes = Query::parse("IfcWall, IfcColumn, IfcSpace").unwrap().find(&model);
    let groups = |key| {
        let groups = group_by(&model, &nodes, &Key::parse(key).unwrap(), UnitSystem::File).into_iter();
        groups.map(|group| format!("{} {}", group.label.unwrap_or("-".into()), group.nodes.len())).collect::<Vec<_>>()
    };
    assert_eq!(groups("storey"), ["Yard 2", "Level 10 1", "- 1"]);
    assert_eq!(groups("Kinds.Courses"), ["65 mm 1", "215 mm 1", "- 3"]);
    assert!(wythe_ifc::query::natural_order("level 9", "Level 10").is_lt());
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn an_error_lies_within_its_query(query in "(IfcWall|and|or|not|Name|[ä壁 (),.!=<>*\"'/\\\\+#1]){0,12}") {
        if let Err(error) = Query::parse(&query).and(Key::parse(&query)) {
            prop_assert!(query.get(error.span.clone()).is_some() || query.trim().get(error.span).is_some());
        }
    }

    #[test]
    fn a_quoted_name_finds_its_element(name in "[a-z][ -&(-\\[\\]-~ä壁]{0,10}[a-z]") {
        let model = open(edited(FACTS, "South wall", &name));
        let found = find(&model, &format!("Name={}", quoted(&name)));
        prop_assert!(found.contains(&24));
    }
}
