//! Tests: thin and hollow sections in random poses, judged by Manifold's exact intersections.

use glam::{DAffine3, DVec3, EulerRot};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::MeshGL64;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wythe_geometry::Mesh;
use wythe_ifc::shapes::Piece;

use super::Overlap;
use super::body::Body;
use crate::tolerance::{CLASH, NOISE};

/// A prism along z, about the origin.
#[derive(Clone, Debug)]
struct Section {
    form: Form,
    size: [f64; 2],
    wall: f64,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Pipe,
    Duct,
    Tray,
    Beam,
    Plate,
}

/// With `sides` sides, of which four make a box.
fn prism(sides: usize, [width, height]: [f64; 2], length: f64, center: DVec3) -> Manifold {
    let reach = if sides == 4 { 0.5f64.sqrt() } else { 0.5 };
    let mut mesh = MeshGL64 { num_prop: 3, ..MeshGL64::default() };
    for side in 0..sides {
        let (sine, cosine) = (std::f64::consts::TAU * (side as f64 + 0.5) / sides as f64).sin_cos();
        for z in [-length / 2., length / 2.] {
            mesh.vert_properties
                .extend((center + DVec3::new(cosine * reach * width, sine * reach * height, z)).to_array());
        }
        let (this, next) = (2 * side as u64, 2 * ((side + 1) % sides) as u64);
        mesh.tri_verts.extend([this, next, next + 1, this, next + 1, this + 1]);
        if side > 0 && next > 0 {
            mesh.tri_verts.extend([0, next, this, 1, this + 1, next + 1]);
        }
    }
    Manifold::from_mesh_gl64(&mesh)
}

impl Section {
    fn solid(&self, length: f64) -> Manifold {
        let ([width, height], wall) = (self.size, self.wall);
        let whole = |sides, size| prism(sides, size, length, DVec3::ZERO);
        let void = |sides, size, center| prism(sides, size, 2. * length, center);
        let inner = [width - 2. * wall, height - 2. * wall];
        match self.form {
            Form::Pipe => whole(24, [width; 2]).difference(&void(24, [inner[0]; 2], DVec3::ZERO)),
            Form::Duct => whole(4, self.size).difference(&void(4, inner, DVec3::ZERO)),
            Form::Tray => whole(4, self.size).difference(&void(4, [inner[0], height], DVec3::Y * wall)),
            Form::Beam => {
                let side = |sign: f64| void(4, [width, inner[1]], DVec3::X * sign * (width + wall) / 2.);
                whole(4, self.size).difference(&side(1.)).difference(&side(-1.))
            }
            Form::Plate => whole(4, [width, wall]),
        }
    }
}

fn points(solid: &Manifold) -> Vec<DVec3> {
    solid.get_mesh_gl64(-1).vert_properties.chunks(3).map(DVec3::from_slice).collect()
}

fn placed(solid: &Manifold, pose: DAffine3) -> Manifold {
    let vert_properties = points(solid).into_iter().flat_map(|point| pose.transform_point3(point).to_array()).collect();
    let tri_verts = solid.get_mesh_gl64(-1).tri_verts;
    Manifold::from_mesh_gl64(&MeshGL64 { num_prop: 3, vert_properties, tri_verts, ..MeshGL64::default() })
}

fn common(a: &Manifold, b: &Manifold, shift: DVec3) -> Manifold {
    placed(a, DAffine3::from_translation(shift)).intersection(b)
}

fn overlaps(a: &Manifold, b: &Manifold, shift: DVec3) -> bool {
    common(a, b, shift).volume() > 1e-16
}

/// Ours, or none where there is no clash.
fn freeing_move(a: &Manifold, b: &Manifold) -> Option<DVec3> {
    let [a, b] = [a, b].map(|solid| {
        let corners = solid.get_mesh_gl64(-1).tri_verts;
        let mesh = Mesh {
            positions: points(solid).iter().map(|point| point.as_vec3()).collect(),
            triangles: corners.as_chunks().0.iter().map(|it: &[u64; 3]| it.map(|at| at as u32)).collect(),
            ..Mesh::default()
        };
        [Piece { mesh: mesh.into(), world_from_mesh: DAffine3::IDENTITY, color: [1.; 4], texture: None }]
    });
    let [a, b] = [&a, &b].map(|pieces| Body::new(pieces, DAffine3::IDENTITY));
    Overlap::of(&a, &b, CLASH).map(|overlap| overlap.shift)
}

fn sections() -> impl Strategy<Value = Section> {
    let form = prop::sample::select(&[Form::Pipe, Form::Duct, Form::Tray, Form::Beam, Form::Plate][..]);
    (form, [0.04..0.3, 0.04..0.3], 0.0008..0.006).prop_map(|(form, size, wall)| Section { form, size, wall })
}

fn turns() -> impl Strategy<Value = DAffine3> {
    [0.0..6.3, 0.0..6.3, 0.0..6.3]
        .prop_map(|[a, b, c]| DAffine3::from_quat(glam::DQuat::from_euler(EulerRot::ZYZ, a, b, c)))
}

/// Toward the faces, edges and corners of a cube.
fn directions() -> impl Iterator<Item = DVec3> {
    (0..27).filter_map(|index| (glam::IVec3::new(index % 3, index / 3 % 3, index / 9) - 1).as_dvec3().try_normalize())
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    /// Long sections that cross come free soonest square to both. Bisection with Manifold says how soon.
    #[test]
    fn crossing_sections_are_as_deep_as_the_lift_that_parts_them(
        first in sections(), second in sections(), pose in turns(),
        [roll, other_roll] in [0.0..6.3, 0.0..6.3], angle in 0.5..2.6, offset in -0.15..0.15,
    ) {
        let a = placed(&first.solid(4.), pose * DAffine3::from_rotation_z(roll));
        let across = DAffine3::from_translation(DVec3::X * offset) * DAffine3::from_rotation_x(angle);
        let b = placed(&second.solid(4.), pose * across * DAffine3::from_rotation_z(other_roll));
        let lift = |direction: DVec3| {
            let (mut stuck, mut free) = (0., 0.6);
            for _ in 0..14 {
                let middle = (stuck + free) / 2.;
                if overlaps(&a, &b, direction * middle) { stuck = middle } else { free = middle }
            }
            free
        };
        let square = pose.transform_vector3(DVec3::X);
        let expected = if overlaps(&a, &b, DVec3::ZERO) { lift(square).min(lift(-square)) } else { 0. };
        let expected = if expected > CLASH { expected } else { 0. };
        let found = freeing_move(&a, &b).map_or(0., DVec3::length);
        prop_assert!((found - expected).abs() <= 2e-4 + 0.002 * expected, "{found} for {expected}");
    }

    /// Short ones may also end in each other, nest, or slip out lengthwise.
    #[test]
    fn the_move_frees_them_and_none_that_is_shorter_does(
        first in sections(), second in sections(), pose in turns(), other_pose in turns(),
        offset in [-0.15..0.15, -0.15..0.15, -0.15..0.15],
    ) {
        let a = placed(&first.solid(0.5), pose);
        let b = placed(&second.solid(0.4), DAffine3::from_translation(offset.into()) * other_pose);
        let frees = |length: f64| {
            let mut moves = directions().flat_map(|it| [pose, other_pose].map(|pose| pose.transform_vector3(it * length)));
            moves.any(|shift| !overlaps(&a, &b, shift))
        };
        if let Some(shift) = freeing_move(&a, &b) {
            prop_assert!(overlaps(&a, &b, DVec3::ZERO), "a false clash of {shift}");
            prop_assert!(!frees(shift.length() * 0.99), "{shift} is too long");
            let left = common(&a, &b, shift);
            prop_assert!(left.volume() <= left.surface_area() * NOISE, "{shift} leaves more than a film");
        } else {
            prop_assert!(!overlaps(&a, &b, DVec3::ZERO) || frees(1.5 * CLASH), "a clash was missed");
        }
    }
}
