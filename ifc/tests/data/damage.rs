use proptest::prelude::*;
use wythe_ifc::shapes::all_shapes;
use wythe_ifc::{Class, Model, UnitSystem};

use crate::support::*;

#[test]
fn a_file_cut_anywhere_says_so_and_keeps_what_it_has() {
    for file in [WALL, WALL_XML[0], WALL_XML[1]] {
        let storey = file.find("Ground").unwrap() + 80;
        for end in storey..file.trim_end().len() - 1 {
            let model = open(&file.as_bytes()[..end]);
            assert!(messages(&model).contains("incomplete"), "cut at {end}: {}", messages(&model));
            assert_eq!(model.instances(Class::IfcBuildingStorey)[0].title(), "Ground");
            all_shapes(&model);
        }
    }
}

#[test]
fn a_broken_record_costs_only_itself() {
    let model = open(edited(WALL, "#20=", "#30=IFCSLAB('x',(($,;\n#20="));
    assert_eq!(wall_of(&model), THE_WALL);
    assert_eq!(messages(&model), "error: #30: line 24: a broken record was skipped\n");
}

#[test]
fn loops_end_in_a_warning() {
    let model = open(edited(FACTS, "'Fixing',(#47,#48)", "'Fixing',(#46,#46,#48)"));
    assert!(messages(&model).contains("#46: the complex property holds itself"));
    let sets = model.entity(23).unwrap().property_sets();
    assert_eq!(sets[0].properties[6].value.format(UnitSystem::File), "Price: 1.5 EUR");

    let model = open(with(FACTS, "#100=IFCRELAGGREGATES('a',$,$,$,#25,(#23));"));
    assert!(messages(&model).contains("its own whole"));

    let model = open(edited(FACTS, "'Walls',#90", "'Walls',#92"));
    assert!(model.entity(23).unwrap().classifications()[0].system.is_none());
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Whatever one line turns into, the records on the others are all read.
    #[test]
    fn junk_in_one_record_spares_the_rest(junk in "[A-Z0-9(),.$#* ]{0,40}") {
        let model = open(edited(WALL, "#20=", &format!("#30=IFCSLAB({junk};\n#20=")));
        prop_assert_eq!(wall_of(&model), THE_WALL);
    }

    #[test]
    fn changed_bytes_give_a_model_or_a_named_refusal(file in 0..4usize, edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..8)) {
        let mut bytes = [FACTS, WALL, WALL_XML[0], WALL_XML[1]][file].as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        match Model::from_bytes("test.ifc", bytes) {
            Ok(model) => {
                let tree = model.tree();
                prop_assert_eq!(tree.roots().iter().flat_map(|&root| tree.subtree(root)).count(), tree.len());
                for entity in tree.nodes().map(|node| model.node(node)) {
                    prop_assert!(entity.links().iter().all(|group| !group.links.is_empty()));
                    prop_assert!(entity.property_sets().iter().all(|set| !set.name.is_empty()));
                }
                all_shapes(&model);
            }
            Err(error) => prop_assert!(error.to_string().starts_with("test.ifc: ")),
        }
    }
}
