//! Which element shows where faces of two models coincide.
//!
//! Trades draw the same wall twice, and two faces in one plane would flicker. So an element whose box overlaps those of
//! other models gets a rank that none of them has, and the renderer puts it back by that. The models take their turns
//! from the most finely divided to the coarsest, so that a blockwork model wins over the architect's plain wall, and
//! one model wins all over. Ranks are given greedily, and stay low because few models meet at one spot.

use rayon::prelude::*;
use wythe_ifc::NodeId;
use wythe_renderer::LAST_RANK;

use super::appearance::Rows;
use crate::core::federation::{Federation, Member};
use crate::core::tolerance::BOXES_OVERLAP;

/// One for each row. It is empty for a model on its own.
pub(super) fn of(federation: &Federation, rows: &Rows) -> Vec<u8> {
    if federation.members().len() < 2 || !federation.is_loaded() {
        return Vec::new();
    }
    let mut members: Vec<(f64, &Member)> = federation.members().iter().map(|it| (grain(it), &**it)).collect();
    members.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let members: Vec<&Member> = members.into_iter().map(|(_, member)| member).collect();

    let mut ranks = vec![0; rows.end()];
    for (turn, member) in members.iter().enumerate() {
        member.index_places();
        let rank = |node| rank_among(member, node, &members[..turn], rows, &ranks);
        let own: Vec<u8> = Vec::from_iter(member.model.tree().nodes()).into_par_iter().map(rank).collect();
        ranks[rows.first_of(member.id)..][..own.len()].copy_from_slice(&own);
    }
    ranks
}

/// The mean size of its elements.
fn grain(member: &Member) -> f64 {
    let sizes: Vec<f64> = member.built_bounds().filter(|it| !it.is_empty()).map(|it| it.diagonal()).collect();
    sizes.iter().sum::<f64>() / sizes.len().max(1) as f64
}

/// The lowest that no element of the earlier models has, of those that it overlaps.
fn rank_among(member: &Member, node: NodeId, earlier: &[&Member], rows: &Rows, ranks: &[u8]) -> u8 {
    if !member.is_built(node) {
        return 0;
    }
    // A sheet has no thickness to take the margin from.
    let own = member.bounds_of(node);
    let margin = (own.size() / 2.0).min(glam::DVec3::splat(BOXES_OVERLAP));
    let inner = wythe_geometry::Bounds { min: own.min + margin, max: own.max - margin };
    let mut taken = 0u8;
    for other in earlier {
        for neighbour in other.nodes_where(|bounds| bounds.overlaps(inner)) {
            if other.is_built(neighbour) {
                taken |= 1 << ranks[rows.first_of(other.id) + neighbour.index()];
            }
        }
    }
    (taken.trailing_ones() as u8).min(LAST_RANK)
}
