//! Geometric items. Every length is in metres.

use super::writer::{Id, Writer, list, mm, real};

pub type Point2 = [f64; 2];
pub type Point3 = [f64; 3];

pub fn rectangle([x0, y0]: Point2, [x1, y1]: Point2) -> Vec<Point2> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

pub fn area(outline: &[Point2]) -> f64 {
    edges(outline).map(|(a, b)| a[0] * b[1] - b[0] * a[1]).sum::<f64>().abs() / 2.0
}

pub fn perimeter(outline: &[Point2]) -> f64 {
    edges(outline).map(|(a, b)| (b[0] - a[0]).hypot(b[1] - a[1])).sum()
}

pub fn edges(outline: &[Point2]) -> impl Iterator<Item = (Point2, Point2)> {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

impl Writer {
    pub fn point(&mut self, at: &[f64]) -> Id {
        self.shared(format!("IFCCARTESIANPOINT({})", list(at.iter().map(|&x| mm(x)))))
    }

    pub fn direction(&mut self, along: Point3) -> Id {
        self.shared(format!("IFCDIRECTION({})", list(along.map(real))))
    }

    pub fn frame(&mut self, origin: Point3, z: Point3, x: Point3) -> Id {
        let (origin, z, x) = (self.point(&origin), self.direction(z), self.direction(x));
        self.shared(format!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"))
    }

    /// An upright frame, turned by `degrees` about Z.
    pub fn upright(&mut self, origin: Point3, degrees: f64) -> Id {
        let (sin, cos) = degrees.to_radians().sin_cos();
        self.frame(origin, [0., 0., 1.], [cos, sin, 0.])
    }

    pub fn polyline<const N: usize>(&mut self, points: &[[f64; N]]) -> Id {
        let points = list(points.iter().map(|point| self.point(point)));
        self.add(format!("IFCPOLYLINE({points})"))
    }

    pub fn profile(&mut self, outline: &[Point2], holes: &[Vec<Point2>]) -> Id {
        let mut closed = |points: &[Point2]| self.polyline(&[points, &points[..1]].concat());
        let outer = closed(outline);
        if holes.is_empty() {
            return self.add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outer})"));
        }
        let inner = list(holes.iter().map(|hole| closed(hole)));
        self.add(format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},{inner})"))
    }

    pub fn extrude(&mut self, profile: Id, frame: Id, depth: f64) -> Id {
        let up = self.direction([0., 0., 1.]);
        self.add(format!("IFCEXTRUDEDAREASOLID({profile},{frame},{up},{})", mm(depth)))
    }

    /// An outline in plan, between two heights.
    pub fn prism(&mut self, outline: &[Point2], holes: &[Vec<Point2>], [bottom, top]: Point2) -> Id {
        let (profile, frame) = (self.profile(outline, holes), self.upright([0., 0., bottom], 0.));
        self.extrude(profile, frame, top - bottom)
    }

    /// An outline in the XZ plane, between two values of Y.
    pub fn elevation(&mut self, outline: &[Point2], holes: &[Vec<Point2>], [front, back]: Point2) -> Id {
        let (profile, frame) = (self.profile(outline, holes), self.frame([0., back, 0.], [0., -1., 0.], [1., 0., 0.]));
        self.extrude(profile, frame, back - front)
    }

    pub fn block(&mut self, min: Point3, max: Point3) -> Id {
        let (width, depth) = (mm(max[0] - min[0]), mm(max[1] - min[1]));
        let profile = self.shared(format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{width},{depth})"));
        let frame = self.upright([(min[0] + max[0]) / 2., (min[1] + max[1]) / 2., min[2]], 0.);
        self.extrude(profile, frame, max[2] - min[2])
    }

    pub fn cylinder(&mut self, base: Point3, radius: f64, height: f64) -> Id {
        let profile = self.shared(format!("IFCCIRCLEPROFILEDEF(.AREA.,$,$,{})", mm(radius)));
        let frame = self.upright(base, 0.);
        self.extrude(profile, frame, height)
    }

    pub fn triangles(&mut self, points: &[Point3], triangles: &[[usize; 3]]) -> Id {
        let points = self.add(format!("IFCCARTESIANPOINTLIST3D({},$)", list(points.iter().map(|p| list(p.map(mm))))));
        let indices = list(triangles.iter().map(|triangle| list(triangle.map(|index| index + 1))));
        self.add(format!("IFCTRIANGULATEDFACESET({points},$,.T.,{indices},$)"))
    }
}
