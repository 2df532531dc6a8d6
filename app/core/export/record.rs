//! A product as one JSON object, with its values as the file stores them.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};
use wythe_ifc::quantities::measure;
use wythe_ifc::shapes::Piece;
use wythe_ifc::{Attr, Bodies, Class, Datum, Entity, NodeId, Property, PropertyValue};

pub fn product_record(bodies: &Bodies, node: NodeId) -> Value {
    let (model, entity) = (bodies.model, bodies.model.node(node));
    let id = |node: Option<NodeId>| node.map(|node| model.node(node).id());
    let mut sets = Map::new();
    for set in entity.property_sets() {
        if let Value::Object(merged) = sets.entry(set.name).or_insert_with(|| json!({})) {
            merged.extend(properties(&set.properties));
        }
    }
    let mut record = json!({
        "id": entity.id(),
        "global_id": entity.global_id(),
        "class": entity.class_name(),
        "name": entity.name(),
        "container": id(model.tree().container(node)),
        "parent": whole(entity).map(Entity::id),
        "type": entity.type_object().map(|kind| kind.id()),
        "materials": entity.material_names(),
    });
    record["properties"] = sets.into();
    record["geometry"] = bodies.own(node).map(|shape| geometry(&shape.pieces)).into();
    for cell in entity.joined_cells() {
        record["joined"][cell.sheet][cell.column] = datum(&cell.datum);
    }
    record
}

/// It may be a type, which has no place in the tree.
fn whole(part: Entity) -> Option<Entity> {
    let kinds = [Class::IfcRelAggregates, Class::IfcRelNests];
    kinds.into_iter().find_map(|kind| part.related(kind, Attr::RelatedObjects, Attr::RelatingObject).next())
}

fn properties(properties: &[Property]) -> Map<String, Value> {
    let value = |value: &PropertyValue| match value {
        PropertyValue::Single(only) => datum(only),
        PropertyValue::List(data) => data.iter().map(datum).collect(),
        PropertyValue::Bounded(bounds) => {
            json!({"lower": datum(&bounds[0]), "upper": datum(&bounds[1]), "set_point": datum(&bounds[2])})
        }
        PropertyValue::Table(rows) => rows.iter().map(|row| row.iter().map(datum).collect::<Value>()).collect(),
        PropertyValue::Complex(members) => self::properties(members).into(),
    };
    properties.iter().map(|property| (property.name.to_string(), value(&property.value))).collect()
}

fn datum(datum: &Datum) -> Value {
    match datum {
        Datum::Empty => Value::Null,
        Datum::Text(text) => json!(text),
        Datum::Flag(flag) => json!(flag),
        Datum::Unknown => json!("UNKNOWN"),
        Datum::Number(number) if number.is_integer => json!(number.value as i64),
        Datum::Number(number) => json!(number.value),
        Datum::Entity(entity) => json!({"id": entity.id(), "name": entity.title()}),
    }
}

fn geometry(pieces: &[Piece]) -> Value {
    const STEPS: f32 = 10_000.;
    let mut colors = BTreeSet::new();
    for piece in pieces {
        let faces = piece.mesh.face_colors.iter().map(|color| color.map(|channel| f32::from(channel) / 255.));
        let own = piece.mesh.face_colors.is_empty().then_some(piece.color);
        colors.extend(faces.chain(own).map(|color| color.map(|channel| (channel * STEPS).round() as u16)));
    }
    let measures = measure(pieces);
    let bbox = [measures.bounds.min.to_array(), measures.bounds.max.to_array()].concat();
    let colors: Vec<_> =
        colors.into_iter().map(|color| color.map(|channel| f64::from(channel) / f64::from(STEPS))).collect();
    json!({"bbox": bbox, "area": measures.area, "volume": measures.volume, "triangles": measures.triangles, "colors": colors})
}
