//! What is drawn in lines, points and text: curves, grids, annotations and light sources.

use glam::{DAffine3, DVec3};

use super::Drawing;
use super::alignment::is_early_curve;
use super::mapper::{Fault, Mapper, Result};
use super::placement::GRID_AXES;
use crate::{Attr, Class, Entity};

/// How far an endless grid axis is drawn each way, in metres.
const ENDLESS_AXIS: f64 = 20.0;

pub(super) fn is_drawn_in_lines(item: Entity) -> bool {
    const KINDS: [Class; 12] = [
        Class::IfcCurve,
        Class::IfcPoint,
        Class::IfcCurveSegment,
        Class::IfcTextLiteral,
        Class::IfcAnnotationFillArea,
        Class::IfcLightSource,
        Class::IfcPlacement,
        Class::IfcVertex,
        Class::IfcEdge,
        Class::IfcPath,
        Class::IfcCartesianPointList,
        Class::IfcDefinedSymbol,
    ];
    !matches!(item.class(), Class::IfcExtrudedAreaSolid | Class::IfcFacetedBrep)
        && (KINDS.iter().any(|&kind| item.is_a(kind)) || is_early_curve(item))
}

impl Mapper<'_> {
    pub fn draw(&self, item: Entity, world_from_item: &DAffine3, drawing: &mut Drawing) -> Result<()> {
        let place = |point: DVec3| world_from_item.transform_point3(point);
        let mut line = |points: Vec<DVec3>| drawing.polylines.push(points.into_iter().map(place).collect());
        match item.class() {
            Class::IfcAnnotationFillArea => {
                for boundary in
                    [Attr::OuterBoundary, Attr::InnerBoundaries].into_iter().flat_map(|side| item.get(side).entities())
                {
                    line(self.chords(boundary)?);
                }
            }
            Class::IfcPath => {
                for edge in item.get(Attr::EdgeList).entities() {
                    line(self.edge_points(edge)?);
                }
            }
            Class::IfcDefinedSymbol => drawing.points.push(place(self.operator(item.need(Attr::Target)?)?.translation)),
            _ if item.is_a(Class::IfcEdge) => line(self.edge_points(item)?),
            _ if item.is_a(Class::IfcPoint) || item.is_a(Class::IfcVertex) => {
                drawing.points.push(place(self.point(item)?))
            }
            _ if item.is_a(Class::IfcCartesianPointList) => {
                drawing.points.extend(self.point_list(item)?.into_iter().map(place))
            }
            _ if item.is_a(Class::IfcPlacement) => drawing.points.push(place(self.axes(item)?.translation)),
            _ if item.is_a(Class::IfcTextLiteral) => {
                let text = item.get(Attr::Literal).text().ok_or_else(|| Fault::invalid(item, Attr::Literal))?;
                drawing.labels.push((place(self.position(item, Attr::Placement)?.translation), text.into()));
            }
            _ if item.is_a(Class::IfcLightSource) => {
                // Ambient and directional light has no position, and is marked at its product's.
                let point = match item.get(Attr::Position).entity() {
                    Some(position) => self.point(position.get(Attr::Location).entity().unwrap_or(position))?,
                    None => DVec3::ZERO,
                };
                drawing.points.push(place(point));
            }
            _ => line(self.chords(item)?),
        }
        Ok(())
    }

    /// Each axis, with its tag at both ends.
    pub fn draw_grid(&self, grid: Entity, drawing: &mut Drawing) -> Result<()> {
        let world_from_grid = self.world_from(grid)?;
        for axis in GRID_AXES.into_iter().flat_map(|row| grid.get(row).entities()) {
            let Some(curve) = self.or_skip(axis.need(Attr::AxisCurve).and_then(|curve| self.curve(curve)))? else {
                continue;
            };
            let endless = || [-ENDLESS_AXIS, ENDLESS_AXIS].map(|length| curve.point(curve.advance(0.0, length))).into();
            let points = if curve.is_bounded() { curve.points() } else { endless() };
            let points: Vec<DVec3> = points.into_iter().map(|point| world_from_grid.transform_point3(point)).collect();
            if let (Some(tag), [first, .., last]) = (axis.get(Attr::AxisTag).text(), &points[..]) {
                drawing.labels.extend([*first, *last].map(|end| (end, tag.to_string())));
            }
            drawing.polylines.push(points);
        }
        Ok(())
    }
}
