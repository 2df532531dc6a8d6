//! A structural analysis model's supports and loads in words.

use wythe_ifc::shapes::{Arrow, Load, SupportKind};
use wythe_ifc::{Attr, Class, Entity, Model};

pub fn support_name(kind: SupportKind) -> &'static str {
    match kind {
        SupportKind::Fixed => "Fixed support",
        SupportKind::Pinned => "Pinned support",
        SupportKind::Sliding => "Sliding support",
        SupportKind::Spring => "Spring support",
        _ => "Support",
    }
}

/// The arrow that a load is labelled by: its greatest force or, with none, its greatest moment.
pub fn greatest(load: &Load) -> Option<&Arrow> {
    load.arrows
        .iter()
        .max_by(|a, b| b.is_moment.cmp(&a.is_moment).then(a.vector.length().total_cmp(&b.vector.length())))
}

/// Such as "Line load, on Beam 3". Most exporters leave a load unnamed, so its kind stands in.
pub fn load_name(model: &Model, load: &Load) -> String {
    let activity = model.node(load.node);
    let name = activity.name().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| kind_of(activity).into());
    match load.target {
        Some(target) => format!("{name}, on {}", model.node(target).title()),
        None => name.into(),
    }
}

fn kind_of(activity: Entity) -> &'static str {
    /// By the class of what is applied, or else of the activity. IFC2X3 has no curve or surface actions.
    const KINDS: [(Class, &str); 7] = [
        (Class::IfcStructuralLoadSingleDisplacement, "Displacement"),
        (Class::IfcStructuralLoadTemperature, "Temperature"),
        (Class::IfcStructuralReaction, "Reaction"),
        (Class::IfcStructuralCurveAction, "Line load"),
        (Class::IfcStructuralLinearAction, "Line load"),
        (Class::IfcStructuralSurfaceAction, "Area load"),
        (Class::IfcStructuralPlanarAction, "Area load"),
    ];
    let applied = activity.get(Attr::AppliedLoad).entity();
    let found = KINDS.iter().find(|&&(class, _)| activity.is_a(class) || applied.is_some_and(|it| it.is_a(class)));
    found.map_or("Point load", |&(_, kind)| kind)
}
