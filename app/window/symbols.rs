//! How the window presents things that come from a model.

use eframe::egui::Ui;
use wythe_ifc::{Class, Entity, Severity};

use crate::core::federation::Member;
use crate::ui::widgets::{Icon, Lead};

/// How a model came to stand where it does: in doubt, by a map, or as its file has it.
pub fn placement_icon(member: &Member) -> Icon {
    if member.placement.diagnostics.iter().any(|doubt| doubt.severity != Severity::Info) {
        Icon::MapPinX
    } else if member.georeference.is_some() {
        Icon::MapPinned
    } else {
        Icon::FileBox
    }
}

pub fn severity_lead(ui: &Ui, severity: Severity) -> Lead {
    match severity {
        Severity::Error => Lead::Tinted(Icon::CircleAlert, ui.visuals().error_fg_color),
        Severity::Warning => Lead::Tinted(Icon::TriangleAlert, ui.visuals().warn_fg_color),
        Severity::Info => Lead::Icon(Icon::Info),
    }
}

pub fn class_icon(entity: Entity) -> Icon {
    const ICONS: [(Class, Icon); 28] = [
        (Class::IfcProject, Icon::Folder),
        (Class::IfcSite, Icon::LandPlot),
        (Class::IfcBuilding, Icon::Building2),
        (Class::IfcBuildingStorey, Icon::Layers),
        (Class::IfcSpace, Icon::SquareDashed),
        (Class::IfcWall, Icon::BrickWall),
        (Class::IfcDoor, Icon::DoorOpen),
        (Class::IfcWindow, Icon::Grid2x2),
        (Class::IfcCurtainWall, Icon::Grid3x3),
        (Class::IfcRoof, Icon::House),
        (Class::IfcSlab, Icon::Layers2),
        (Class::IfcColumn, Icon::RectangleVertical),
        (Class::IfcBeam, Icon::RectangleHorizontal),
        (Class::IfcRailing, Icon::Fence),
        (Class::IfcStair, Icon::ChartNoAxesColumnIncreasing),
        (Class::IfcFurnishingElement, Icon::Armchair),
        (Class::IfcDistributionElement, Icon::Cable),
        (Class::IfcFeatureElement, Icon::Scan),
        (Class::IfcBuildingElementPart, Icon::Puzzle),
        (Class::IfcElementAssembly, Icon::Boxes),
        (Class::IfcAlignment, Icon::Route),
        (Class::IfcLinearElement, Icon::Spline),
        (Class::IfcReferent, Icon::Milestone),
        (Class::IfcStructuralConnection, Icon::CircleDot),
        (Class::IfcStructuralActivity, Icon::ArrowDown),
        (Class::IfcProduct, Icon::Box),
        (Class::IfcTypeObject, Icon::Component),
        (Class::IfcGroup, Icon::Group),
    ];
    ICONS.iter().find(|(class, _)| entity.is_a(*class)).map_or(Icon::Tag, |(_, icon)| *icon)
}

/// Hands an address from a model to the browser, if it is http, https or mailto.
pub fn open_address(ui: &Ui, address: &str) {
    if wythe_ifc::is_web_address(address) {
        ui.ctx().open_url(eframe::egui::OpenUrl::new_tab(address.trim()));
    }
}
