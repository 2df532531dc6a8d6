//! The work that one boolean may do, with all its operands.
//!
//! Work is counted from the meshes and not read off a clock, so every machine draws the same shapes. An operation
//! costs something for each triangle, for each pair of triangles whose boxes meet, and far more for each edge that
//! pierces a triangle. A triangle that is pierced many times is triangulated again round all its holes, at a cost that
//! grows with their square. All this is counted before the operation starts, and the count stops once it is too much.

use std::ops::ControlFlow;

use glam::DVec3;

use crate::{Bounds, Error, TriMesh};

/// A unit is about a tenth of a microsecond on the machine that the prices were measured on.
const UNITS: u64 = 150_000_000;
const PER_BOOLEAN: u64 = 1000;
const PER_TRIANGLE: u64 = 20;
const PER_PAIR: u64 = 2;
const PER_PIERCING: u64 = 60;
/// Each piercing of a triangle costs a unit more for every so many that it has already.
const PIERCINGS_PER_UNIT: u64 = 200;
const BOXES_PER_UNIT: u64 = 20;
/// Operands with fewer pairs of triangles cannot take long however they lie, and counting would slow them.
const FEW_PAIRS: usize = 1_000_000;

pub(crate) struct Budget {
    left: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self { left: UNITS }
    }
}

impl Budget {
    pub fn pay_for_triangles(&mut self, count: usize) -> Result<(), Error> {
        self.pay(count as u64 * PER_TRIANGLE)
    }

    pub fn pay_for_comparing_boxes(&mut self, count: usize) -> Result<(), Error> {
        self.pay((count as u64).div_ceil(BOXES_PER_UNIT))
    }

    pub fn pay_for_copying(&mut self, triangles: usize) -> Result<(), Error> {
        self.pay(triangles as u64)
    }

    pub fn pay_for_piercings(&mut self, count: usize) -> Result<(), Error> {
        self.pay(count as u64 * PER_PIERCING)
    }

    /// `first` gives a mesh of `count` triangles, and is called only if the two are large enough to look into.
    pub fn pay_for_boolean(
        &mut self,
        count: usize,
        first: impl FnOnce() -> TriMesh,
        second: &TriMesh,
    ) -> Result<(), Error> {
        self.pay(PER_BOOLEAN)?;
        self.pay_for_triangles(count + second.triangles.len())?;
        if count.saturating_mul(second.triangles.len()) <= FEW_PAIRS {
            return Ok(());
        }
        let first = first();
        let (mut in_first, mut in_second) = (vec![0; first.triangles.len()], vec![0; second.triangles.len()]);
        let visit = |&a: &usize, &b: &usize| {
            let (one, other) = (first.corners(first.triangles[a]), second.corners(second.triangles[b]));
            let mut price = PER_PAIR;
            for (piercings, so_far) in
                [(piercings(other, one), &mut in_first[a]), (piercings(one, other), &mut in_second[b])]
            {
                *so_far += piercings;
                price += piercings * (PER_PIERCING + *so_far / PIERCINGS_PER_UNIT) / 2;
            }
            match self.pay(price) {
                Ok(()) => ControlFlow::Continue(()),
                Err(error) => ControlFlow::Break(error),
            }
        };
        let outcome = first.triangle_tree().visit_pairs(&second.triangle_tree(), Bounds::overlaps, visit);
        outcome.break_value().map_or(Ok(()), Err)
    }

    fn pay(&mut self, price: u64) -> Result<(), Error> {
        let Some(left) = self.left.checked_sub(price) else {
            tracing::debug!("a boolean is past its budget of work");
            return Err(Error::TooSlow);
        };
        self.left = left;
        Ok(())
    }
}

/// How many sides of one triangle pass through another. Each edge is a side of two triangles, and so is met twice.
fn piercings(piercing: [DVec3; 3], [a, b, c]: [DVec3; 3]) -> u64 {
    let normal = (b - a).cross(c - a);
    let is_above = piercing.map(|corner| (corner - a).dot(normal) > 0.0);
    let mut count = 0;
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        if is_above[from] != is_above[to] {
            let (start, along) = (piercing[from], piercing[to] - piercing[from]);
            let passes_left = |from: DVec3, to: DVec3| (from - start).cross(to - start).dot(along) > 0.0;
            let first = passes_left(a, b);
            count += u64::from(first == passes_left(b, c) && first == passes_left(c, a));
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;
    use crate::{Cutter, Solid};

    /// Bars side by side, which run along x or along y.
    fn bars(count: usize, is_along_x: bool) -> TriMesh {
        let mut all = TriMesh::default();
        for index in 0..count {
            let (at, length) = (index as f64 + 0.25, count as f64);
            let bar = match is_along_x {
                true => block([0.0, at, 0.0], [length, 0.5, 1.0]),
                false => block([at, 0.0, 0.5], [0.5, length, 1.0]),
            };
            all.append(&meshed(bar));
        }
        all
    }

    #[test]
    fn a_grating_is_cut_within_the_budget() {
        let notched = cut(bars(100, true).into(), [bars(100, false).into()]);
        check(notched).within(1e-3).volume(5000.0 - 1250.0).genus(0);
    }

    #[test]
    fn too_much_work_is_refused_before_it_starts_and_leaves_the_host_whole() {
        let mut host = Solid::from(bars(700, true));
        assert_eq!(host.subtract(vec![Cutter::Solid(bars(700, false).into())]), [Error::TooSlow]);
        check(host).volume(245_000.0);
    }
}
