//! The classes of IFC4X1, IFC4X2 and IFC4X3's drafts that no final schema has.

use crate::{Class, Entity};

/// Those whose attributes stand where their counterparts' do.
const RENAMED: [(&str, Class); 9] = [
    ("IfcSolidStratum", Class::IfcGeotechnicalStratum),
    ("IfcVoidStratum", Class::IfcGeotechnicalStratum),
    ("IfcWaterStratum", Class::IfcGeotechnicalStratum),
    ("IfcPlant", Class::IfcGeographicElement),
    ("IfcSine", Class::IfcSineSpiral),
    ("IfcCosine", Class::IfcCosineSpiral),
    ("IfcDistanceExpression", Class::IfcPointByDistanceExpression),
    ("IfcLinearSpanPlacement", Class::IfcLinearPlacement),
    ("IfcLinearPlacementWithInclination", Class::IfcLinearPlacement),
];

/// Those that have no counterpart, and are read by the positions of their attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Draft {
    AlignmentCurve,
    InclinedAxis,
    InclinedSweep,
    Layout,
    CantLayout,
    HorizontalSegment,
    Line,
    Arc,
    Transition,
    VerticalLine,
    VerticalArc,
    VerticalParabola,
    VerticalTransition,
    CantSegment,
    Orientation,
}

const OWN: [(&str, Draft); 17] = [
    ("IfcAlignmentCurve", Draft::AlignmentCurve),
    ("IfcLinearAxisWithInclination", Draft::InclinedAxis),
    ("IfcInclinedReferenceSweptAreaSolid", Draft::InclinedSweep),
    ("IfcAlignment2DHorizontal", Draft::Layout),
    ("IfcAlignment2DVertical", Draft::Layout),
    ("IfcAlignment2DCant", Draft::CantLayout),
    ("IfcAlignment2DHorizontalSegment", Draft::HorizontalSegment),
    ("IfcLineSegment2D", Draft::Line),
    ("IfcCircularArcSegment2D", Draft::Arc),
    ("IfcTransitionCurveSegment2D", Draft::Transition),
    ("IfcAlignment2DVerSegLine", Draft::VerticalLine),
    ("IfcAlignment2DVerSegCircularArc", Draft::VerticalArc),
    ("IfcAlignment2DVerSegParabolicArc", Draft::VerticalParabola),
    ("IfcAlignment2DVerSegTransition", Draft::VerticalTransition),
    ("IfcAlignment2DCantSegLine", Draft::CantSegment),
    ("IfcAlignment2DCantSegTransition", Draft::CantSegment),
    ("IfcOrientationExpression", Draft::Orientation),
];

fn look_up<T: Copy>(table: &[(&str, T)], keyword: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(keyword)).map(|&(_, found)| found)
}

/// The final class that a draft's is read as.
pub(crate) fn counterpart(keyword: &str) -> Option<Class> {
    look_up(&RENAMED, keyword)
}

impl Entity<'_> {
    pub(crate) fn draft(self) -> Option<Draft> {
        if self.class() == Class::Unknown { look_up(&OWN, self.class_name()) } else { None }
    }
}
