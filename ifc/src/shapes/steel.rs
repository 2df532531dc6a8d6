//! The rolled and folded sections, as corners with their radii. Each is centred on its bounding box.

use glam::DVec2;

use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity};

/// A point, and the radius that rounds it.
pub(super) type Corner = (DVec2, f64);

fn corner(x: f64, y: f64, radius: f64) -> Corner {
    (DVec2::new(x, y), radius)
}

/// Completes a half by its image under a mirror.
fn with_mirror(mut half: Vec<Corner>, mirror: DVec2) -> Vec<Corner> {
    half.extend(half.clone().into_iter().rev().map(|(point, radius)| (point * mirror, radius)));
    half
}

const ABOUT_Y: DVec2 = DVec2::new(-1.0, 1.0);
const ABOUT_X: DVec2 = DVec2::new(1.0, -1.0);

/// A profile's attributes, for short.
struct Section<'a, 'm> {
    mapper: &'a Mapper<'m>,
    profile: Entity<'a>,
}

impl Mapper<'_> {
    pub fn steel_section(&self, profile: Entity) -> Result<Vec<Corner>> {
        let section = Section { mapper: self, profile };
        match profile.class() {
            Class::IfcIShapeProfileDef | Class::IfcAsymmetricIShapeProfileDef => section.i(),
            Class::IfcLShapeProfileDef => section.l(),
            Class::IfcUShapeProfileDef => section.u(),
            Class::IfcTShapeProfileDef => section.t(),
            Class::IfcCShapeProfileDef => section.c(),
            Class::IfcZShapeProfileDef => section.z(),
            Class::IfcCraneRailAShapeProfileDef | Class::IfcCraneRailFShapeProfileDef => section.crane_rail(),
            _ => Err(Fault::unsupported(profile, "a profile")),
        }
    }
}

impl Section<'_, '_> {
    fn size(&self, attribute: Attr) -> Result<f64> {
        self.mapper.size(self.profile, attribute)
    }

    fn half(&self, attribute: Attr) -> Result<f64> {
        Ok(self.size(attribute)? / 2.0)
    }

    fn optional(&self, attribute: Attr) -> Option<f64> {
        self.mapper.optional_size(self.profile, attribute)
    }

    fn optional_half(&self, attribute: Attr) -> Option<f64> {
        Some(self.optional(attribute)? / 2.0)
    }

    fn radius(&self, attribute: Attr) -> f64 {
        self.mapper.optional_length(self.profile, attribute).unwrap_or(0.0)
    }

    fn slope(&self, attribute: Attr) -> f64 {
        self.mapper.angle(self.profile, attribute).unwrap_or(0.0).tan()
    }

    fn i(&self) -> Result<Vec<Corner>> {
        let (y, web) = (self.half(Attr::OverallDepth)?, self.half(Attr::WebThickness)?);
        let flange = |x: f64, thickness: f64, fillet: f64, edge: f64, slope: f64, side: f64| {
            // A sloping flange has its stated thickness halfway between the web and its edge.
            let rise = slope * (x - web) / 2.0;
            [
                corner(x, side * y, 0.0),
                corner(x, side * (y - thickness + rise), edge),
                corner(web, side * (y - thickness - rise), fillet),
            ]
        };
        // The symmetric section and the asymmetric one name these differently, and each has only its own.
        let x = self.half(Attr::OverallWidth).or_else(|_| self.half(Attr::BottomFlangeWidth))?;
        let thickness = self.size(Attr::FlangeThickness).or_else(|_| self.size(Attr::BottomFlangeThickness))?;
        let fillet = self.radius(Attr::FilletRadius) + self.radius(Attr::BottomFlangeFilletRadius);
        let edge = self.radius(Attr::FlangeEdgeRadius) + self.radius(Attr::BottomFlangeEdgeRadius);
        let bottom = flange(
            x,
            thickness,
            fillet,
            edge,
            self.slope(Attr::FlangeSlope) + self.slope(Attr::BottomFlangeSlope),
            -1.0,
        );
        let top = if self.profile.class() == Class::IfcIShapeProfileDef {
            bottom.map(|(point, radius)| (point * ABOUT_X, radius))
        } else {
            let (x, thickness) =
                (self.half(Attr::TopFlangeWidth)?, self.optional(Attr::TopFlangeThickness).unwrap_or(thickness));
            let (fillet, edge) = (self.radius(Attr::TopFlangeFilletRadius), self.radius(Attr::TopFlangeEdgeRadius));
            flange(x, thickness, fillet, edge, self.slope(Attr::TopFlangeSlope), 1.0)
        };
        Ok(with_mirror(bottom.into_iter().chain(top.into_iter().rev()).collect(), ABOUT_Y))
    }

    fn l(&self) -> Result<Vec<Corner>> {
        let y = self.half(Attr::Depth)?;
        let thickness = self.size(Attr::Thickness)?;
        let edge = self.radius(Attr::EdgeRadius);
        let (x, slope) = (self.optional_half(Attr::Width).unwrap_or(y), self.slope(Attr::LegSlope));
        // Each leg has its stated thickness at its middle.
        let root_x = (thickness - x - slope * (thickness - y)) / (1.0 - slope * slope);
        Ok(vec![
            corner(-x, -y, 0.0),
            corner(x, -y, 0.0),
            corner(x, thickness - y - slope * x, edge),
            corner(root_x, thickness - y - slope * root_x, self.radius(Attr::FilletRadius)),
            corner(thickness - x - slope * y, y, edge),
            corner(-x, y, 0.0),
        ])
    }

    fn u(&self) -> Result<Vec<Corner>> {
        let x = self.half(Attr::FlangeWidth)?;
        let y = self.half(Attr::Depth)?;
        let web = self.size(Attr::WebThickness)?;
        let (inner, slope) = (self.size(Attr::FlangeThickness)? - y, self.slope(Attr::FlangeSlope));
        let toe = corner(x, inner - slope * x, self.radius(Attr::EdgeRadius));
        let root = corner(web - x, inner + slope * (x - web), self.radius(Attr::FilletRadius));
        Ok(with_mirror(vec![corner(-x, -y, 0.0), corner(x, -y, 0.0), toe, root], ABOUT_X))
    }

    fn t(&self) -> Result<Vec<Corner>> {
        let x = self.half(Attr::FlangeWidth)?;
        let y = self.half(Attr::Depth)?;
        let web = self.half(Attr::WebThickness)?;
        let under = y - self.size(Attr::FlangeThickness)?;
        let flange_slope = self.slope(Attr::FlangeSlope);
        let web_slope = self.slope(Attr::WebSlope);
        // The web has its stated thickness at half the depth, and the flange at a quarter of its width.
        let root_y = (under + flange_slope * (web - x / 2.0)) / (1.0 - flange_slope * web_slope);
        let half = vec![
            corner(web - web_slope * y, -y, self.radius(Attr::WebEdgeRadius)),
            corner(web + web_slope * root_y, root_y, self.radius(Attr::FilletRadius)),
            corner(x, under + flange_slope * x / 2.0, self.radius(Attr::FlangeEdgeRadius)),
            corner(x, y, 0.0),
        ];
        Ok(with_mirror(half, ABOUT_Y))
    }

    fn c(&self) -> Result<Vec<Corner>> {
        let x = self.half(Attr::Width)?;
        let y = self.half(Attr::Depth)?;
        let wall = self.size(Attr::WallThickness)?;
        let (lip, inner) = (self.size(Attr::Girth)? - y, self.radius(Attr::InternalFilletRadius));
        let outer = if inner > 0.0 { inner + wall } else { 0.0 };
        let half = vec![
            corner(-x, -y, outer),
            corner(x, -y, outer),
            corner(x, lip, 0.0),
            corner(x - wall, lip, 0.0),
            corner(x - wall, wall - y, inner),
            corner(wall - x, wall - y, inner),
        ];
        Ok(with_mirror(half, ABOUT_X))
    }

    fn z(&self) -> Result<Vec<Corner>> {
        let (y, web) = (self.half(Attr::Depth)?, self.half(Attr::WebThickness)?);
        let (x, inner) = (self.size(Attr::FlangeWidth)? - web, self.size(Attr::FlangeThickness)? - y);
        let (toe, root) =
            (corner(x, inner, self.radius(Attr::EdgeRadius)), corner(web, inner, self.radius(Attr::FilletRadius)));
        let half = [corner(-web, -y, 0.0), corner(x, -y, 0.0), toe, root];
        Ok(half.into_iter().chain(half.map(|(point, radius)| (-point, radius))).collect())
    }

    fn crane_rail(&self) -> Result<Vec<Corner>> {
        let y = self.half(Attr::OverallHeight)?;
        let head = self.half(Attr::HeadWidth)?;
        let web = self.half(Attr::WebThickness)?;
        let base = self.optional_half(Attr::BaseWidth2).unwrap_or(head);
        let mut half = vec![corner(base, -y, 0.0), corner(base, self.size(Attr::BaseDepth1)? - y, 0.0)];
        half.push(corner(self.optional_half(Attr::BaseWidth4).unwrap_or(web), self.size(Attr::BaseDepth2)? - y, 0.0));
        half.extend(self.optional(Attr::BaseDepth3).map(|depth| corner(web, depth - y, 0.0)));
        half.extend([
            corner(web, y - self.size(Attr::HeadDepth2)?, 0.0),
            corner(head, y - self.size(Attr::HeadDepth3)?, 0.0),
        ]);
        half.push(corner(head, y, self.radius(Attr::Radius)));
        Ok(with_mirror(half, ABOUT_Y))
    }
}
