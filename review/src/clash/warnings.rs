//! Why a run may find less than there is: models that are nowhere near each other, and elements with no body.

use wythe_geometry::Bounds;
use wythe_ifc::{Attr, Bodies, Diagnostic, format_number};

use super::Test;
use crate::tolerance::NOISE;

struct Extent {
    name: String,
    bounds: Bounds,
}

impl Test {
    /// What a run cannot see. Show it wherever the clashes are shown, and above all beside "no clashes".
    pub fn warnings(&self, models: &[Bodies]) -> Vec<Diagnostic> {
        let mut warnings = self.models_apart(models);
        warnings.extend((0..models.len()).filter_map(|index| self.untested(models, index)));
        warnings
    }

    /// Counts the elements that the file gives a shape, and that have no body themselves or in their parts.
    fn untested(&self, models: &[Bodies], index: usize) -> Option<Diagnostic> {
        let (bodies, model) = (&models[index], models[index].model);
        let mut pending = self.sides.each_ref().map(|side| side.named(models, index)).concat();
        let mut seen = vec![false; model.tree().len()];
        let mut count = 0;
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut seen[node.index()], true) {
                continue;
            }
            pending.extend(model.tree().children(node));
            let entity = model.node(node);
            if entity.is_physical() && bodies.measured(node).is_empty() && !entity.get(Attr::Representation).is_null() {
                count += 1;
            }
        }
        let name = name_of(bodies);
        let message = match count {
            0 => return None,
            1 => format!("an element of {name} has no body, and is not tested"),
            _ => format!("{count} elements of {name} have no body, and are not tested"),
        };
        Some(Diagnostic::warning(None, message))
    }

    /// One for each group of the tested models whose boxes meet none of the others'.
    fn models_apart(&self, models: &[Bodies]) -> Vec<Diagnostic> {
        let is_tested = |index: &usize| self.sides.iter().any(|side| !side.nodes(models, *index).is_empty());
        let mut apart: Vec<Extent> = (0..models.len()).filter(is_tested).map(|index| extent(&models[index])).collect();
        let mut joined: Vec<Extent> = Vec::new();
        let mut warnings = Vec::new();
        if !apart.is_empty() {
            joined.push(apart.remove(0));
        }
        // The nearest model joins the rest, until all have. Each that had to cross a gap starts a group of its own.
        while let Some(Nearest { outside, inside, gap }) = nearest(&apart, &joined) {
            let model = apart.remove(outside);
            if gap > self.clearance.max(self.tolerance) + NOISE {
                let message = format!(
                    "{} lies {} away from {}, so nothing can clash between them; check that the models are aligned",
                    model.name,
                    length(gap),
                    joined[inside].name
                );
                warnings.push(Diagnostic::warning(None, message));
            }
            joined.push(model);
        }
        warnings
    }
}

fn name_of(bodies: &Bodies) -> String {
    bodies.model.path().file_name().unwrap_or_default().display().to_string()
}

fn extent(bodies: &Bodies) -> Extent {
    let pieces = bodies.under(bodies.model.tree().roots(), false).into_iter().flat_map(|shape| &shape.pieces);
    let boxes = pieces.map(|piece| piece.mesh.bounds.transformed(&(bodies.scene_from_world * piece.world_from_mesh)));
    Extent { name: name_of(bodies), bounds: boxes.collect() }
}

struct Nearest {
    outside: usize,
    inside: usize,
    gap: f64,
}

fn nearest(apart: &[Extent], joined: &[Extent]) -> Option<Nearest> {
    let mut nearest: Option<Nearest> = None;
    for (outside, model) in apart.iter().enumerate() {
        for (inside, other) in joined.iter().enumerate() {
            let gap = model.bounds.gap(other.bounds);
            if nearest.as_ref().is_none_or(|nearest| gap < nearest.gap) {
                nearest = Some(Nearest { outside, inside, gap });
            }
        }
    }
    nearest
}

fn length(metres: f64) -> String {
    if metres < 1e3 {
        format!("{} m", format_number((metres * 1e3).round() / 1e3))
    } else {
        format!("{} km", format_number((metres / 1e2).round() / 10.))
    }
}
