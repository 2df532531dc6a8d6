//! Binary glTF 2.0: a node for each element, and each shared mesh stored once.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use glam::{DAffine3, DMat4, DVec3, Vec3};
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::scene::UnitQuaternion;
use gltf_json::texture::{Info, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{self as gltf, Accessor, Index, Material, Node};
use serde_json::json;
use serde_json::value::to_raw_value;
use wythe_geometry::Mesh;
use wythe_ifc::Entity;
use wythe_ifc::shapes::{Piece, Texture};

use crate::core::tolerance::SHEAR;

/// Farther than this from the origin, viewers that compute in `f32` start to jitter.
const FAR: f64 = 5_000.;

/// An element and what is drawn for it.
pub struct Solid<'a> {
    pub entity: Entity<'a>,
    pub pieces: &'a [Piece],
}

pub fn glb(solids: &[Solid]) -> Result<Vec<u8>> {
    let first = solids.iter().find_map(|solid| solid.pieces.first());
    let first = first.context("there is nothing to export: no element with a shape was chosen")?;
    let place = first.world_from_mesh.translation;
    let origin = if place.length() > FAR { place.round() } else { DVec3::ZERO };
    let root_from_world = DAffine3::from_translation(-origin);

    let mut writer = Writer::default();
    let mut elements = Vec::new();
    for Solid { entity, pieces } in solids {
        let mut placed = Vec::new();
        for piece in pieces.iter().filter(|piece| !piece.mesh.triangles.is_empty()) {
            placed.push(writer.place(piece, root_from_world)?);
        }
        let mut node = match placed.len() {
            0 => continue,
            1 => placed.remove(0),
            _ => {
                let children = placed.into_iter().map(|node| writer.root.push(node)).collect();
                Node { children: Some(children), ..Node::default() }
            }
        };
        node.name = Some(entity.title().into_owned());
        node.extras = Some(to_raw_value(&json!({"GlobalId": entity.global_id(), "class": entity.class_name()}))?);
        elements.push(writer.root.push(node));
    }
    // glTF has Y up.
    let half = std::f32::consts::FRAC_1_SQRT_2;
    let model = writer.root.push(Node {
        name: Some("Model".into()),
        rotation: Some(UnitQuaternion([-half, 0., 0., half])),
        children: Some(elements),
        extras: Some(to_raw_value(&json!({"origin": origin}))?),
        ..Node::default()
    });
    writer.finish(model)
}

/// How a surface looks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Finish {
    color: [u8; 4],
    texture: Option<Image>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Image {
    index: Index<gltf::Texture>,
    coverage: Coverage,
}

/// What an image's alpha does. A viewer ignores it unless the material says so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Coverage {
    Full,
    Holes,
    Partial,
}

impl Coverage {
    fn of(texture: &Texture) -> Self {
        let of_pixel = |&[.., alpha]: &[u8; 4]| match alpha {
            u8::MAX => Self::Full,
            0 => Self::Holes,
            _ => Self::Partial,
        };
        texture.pixels.as_chunks().0.iter().map(of_pixel).max().unwrap_or(Self::Full)
    }
}

/// The vertices of one primitive. A mesh's vertex is split where its faces need different normals.
#[derive(Default)]
struct Vertices {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<[f32; 2]>,
    indices: Vec<u32>,
}

impl Vertices {
    fn of(mesh: &Mesh, triangles: &[[u32; 3]], baked: DAffine3, is_textured: bool) -> Self {
        let position = |vertex: u32| baked.transform_point3(mesh.positions[vertex as usize].as_dvec3()).as_vec3();
        let turn_normal = baked.matrix3.inverse().transpose().as_mat3();
        let mut vertices = Self::default();
        let mut known = HashMap::new();
        for triangle in triangles {
            let [a, b, c] = triangle.map(position);
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
            for &vertex in triangle {
                // With no normals at all, a viewer shades flat by itself.
                let normal = mesh.normals.get(vertex as usize).map(|&[x, y, z, _]| {
                    let smooth = (turn_normal * Vec3::from([x, y, z].map(f32::from))).normalize_or(flat);
                    if smooth.dot(flat) < 0. { -smooth } else { smooth }
                });
                let next = vertices.positions.len() as u32;
                let key = (vertex, normal.map(|normal| normal.to_array().map(f32::to_bits)));
                let index = *known.entry(key).or_insert(next);
                vertices.indices.push(index);
                if index == next {
                    vertices.positions.push(position(vertex));
                    vertices.normals.extend(normal);
                    if is_textured {
                        let uv = mesh.uvs[vertex as usize];
                        vertices.uvs.push([uv.x, 1. - uv.y]);
                    }
                }
            }
        }
        vertices
    }
}

#[derive(Default)]
struct Writer {
    root: gltf::Root,
    buffer: Vec<u8>,
    meshes: HashMap<(*const Mesh, Finish), Index<gltf::Mesh>>,
    materials: HashMap<Finish, Index<Material>>,
    textures: HashMap<*const Texture, Image>,
}

impl Writer {
    fn place(&mut self, piece: &Piece, root_from_world: DAffine3) -> Result<Node> {
        let texture = match &piece.texture {
            Some(texture) if !piece.mesh.uvs.is_empty() => Some(self.texture(texture)?),
            _ => None,
        };
        let finish = Finish { color: piece.color.map(|channel| (channel * 255.).round() as u8), texture };
        let transform = root_from_world * piece.world_from_mesh;
        let (scale, rotation, translation) = transform.to_scale_rotation_translation();
        let rotation = rotation.normalize();
        let node = Node { translation: Some(translation.as_vec3().into()), ..Node::default() };
        if !DMat4::from_scale_rotation_translation(scale, rotation, translation).abs_diff_eq(transform.into(), SHEAR) {
            // A node cannot shear, so this mesh gets a copy of its own.
            let mesh = self.mesh(&piece.mesh, DAffine3::from_mat3(transform.matrix3), finish);
            return Ok(Node { mesh: Some(mesh), ..node });
        }
        let key = (Arc::as_ptr(&piece.mesh), finish);
        let mesh = match self.meshes.get(&key) {
            Some(&known) => known,
            None => self.mesh(&piece.mesh, DAffine3::IDENTITY, finish),
        };
        self.meshes.insert(key, mesh);
        let rotation = Some(UnitQuaternion(rotation.as_quat().to_array()));
        Ok(Node { mesh: Some(mesh), rotation, scale: Some(scale.as_vec3().into()), ..node })
    }

    fn mesh(&mut self, mesh: &Mesh, baked: DAffine3, finish: Finish) -> Index<gltf::Mesh> {
        let mut by_color: BTreeMap<[u8; 4], Vec<[u32; 3]>> = BTreeMap::new();
        for (index, &triangle) in mesh.triangles.iter().enumerate() {
            by_color.entry(mesh.face_colors.get(index).copied().unwrap_or(finish.color)).or_default().push(triangle);
        }
        let mut primitives = Vec::new();
        for (color, triangles) in by_color {
            let vertices = Vertices::of(mesh, &triangles, baked, finish.texture.is_some());
            primitives.push(self.primitive(&vertices, Finish { color, ..finish }));
        }
        self.root.push(gltf::Mesh { primitives, name: None, weights: None, extensions: None, extras: None })
    }

    fn primitive(&mut self, vertices: &Vertices, finish: Finish) -> Primitive {
        let positions = self.accessor(&vertices.positions, Type::Vec3);
        let bound = |pick: fn(Vec3, Vec3) -> Vec3| vertices.positions.iter().copied().reduce(pick);
        let accessor = &mut self.root.accessors[positions.value()];
        accessor.min = bound(Vec3::min).map(|corner| json!(corner.as_dvec3()));
        accessor.max = bound(Vec3::max).map(|corner| json!(corner.as_dvec3()));

        let mut attributes = BTreeMap::from([(Valid(Semantic::Positions), positions)]);
        if !vertices.normals.is_empty() {
            attributes.insert(Valid(Semantic::Normals), self.accessor(&vertices.normals, Type::Vec3));
        }
        if !vertices.uvs.is_empty() {
            attributes.insert(Valid(Semantic::TexCoords(0)), self.accessor(&vertices.uvs, Type::Vec2));
        }
        Primitive {
            attributes,
            indices: Some(self.accessor(&vertices.indices, Type::Scalar)),
            material: Some(self.material(finish)),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: None,
        }
    }

    /// Scalars are indices, and vectors are of floats.
    fn accessor<T: bytemuck::Pod>(&mut self, items: &[T], shape: Type) -> Index<Accessor> {
        let (component, target) = match shape {
            Type::Scalar => (ComponentType::U32, Target::ElementArrayBuffer),
            _ => (ComponentType::F32, Target::ArrayBuffer),
        };
        let view = self.view(bytemuck::cast_slice(items), Some(target));
        self.root.push(Accessor {
            buffer_view: Some(view),
            count: items.len().into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(shape),
            byte_offset: None,
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    fn view(&mut self, bytes: &[u8], target: Option<Target>) -> Index<View> {
        let start = self.buffer.len();
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(start.into()),
            byte_length: bytes.len().into(),
            target: target.map(Valid),
            byte_stride: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    fn material(&mut self, finish: Finish) -> Index<Material> {
        if let Some(&known) = self.materials.get(&finish) {
            return known;
        }
        let [r, g, b, alpha] = finish.color.map(|channel| f32::from(channel) / 255.);
        let mut surface = PbrMetallicRoughness {
            metallic_factor: StrengthFactor(0.),
            roughness_factor: StrengthFactor(0.9),
            ..Default::default()
        };
        let mut has_soft_alpha = alpha < 1.;
        let mut has_holes = false;
        match finish.texture {
            // The image gives the colour, and the style still gives its transparency.
            Some(Image { index, coverage }) => {
                surface.base_color_texture = Some(Info { index, tex_coord: 0, extensions: None, extras: None });
                surface.base_color_factor = PbrBaseColorFactor([1., 1., 1., alpha]);
                has_soft_alpha |= coverage == Coverage::Partial;
                has_holes = coverage == Coverage::Holes;
            }
            None => surface.base_color_factor = PbrBaseColorFactor([linear(r), linear(g), linear(b), alpha]),
        }
        let alpha_mode = match (has_soft_alpha, has_holes) {
            (true, _) => AlphaMode::Blend,
            (false, true) => AlphaMode::Mask,
            (false, false) => AlphaMode::Opaque,
        };
        let material = self.root.push(Material {
            pbr_metallic_roughness: surface,
            alpha_mode: Valid(alpha_mode),
            double_sided: true,
            ..Material::default()
        });
        self.materials.insert(finish, material);
        material
    }

    fn texture(&mut self, texture: &Arc<Texture>) -> Result<Image> {
        if let Some(&known) = self.textures.get(&Arc::as_ptr(texture)) {
            return Ok(known);
        }
        let mut png = Cursor::new(Vec::new());
        let (layout, format) = (image::ColorType::Rgba8, image::ImageFormat::Png);
        image::write_buffer_with_format(&mut png, &texture.pixels, texture.width, texture.height, layout, format)?;
        let view = self.view(png.get_ref(), None);
        let source = self.root.push(gltf::Image {
            buffer_view: Some(view),
            mime_type: Some(gltf::image::MimeType("image/png".into())),
            name: None,
            uri: None,
            extensions: None,
            extras: None,
        });
        let wrapping = |repeats| Valid(if repeats { WrappingMode::Repeat } else { WrappingMode::ClampToEdge });
        let [wrap_s, wrap_t] = texture.repeat.map(wrapping);
        let sampler = Some(self.root.push(Sampler { wrap_s, wrap_t, ..Sampler::default() }));
        let index = self.root.push(gltf::Texture { source, sampler, name: None, extensions: None, extras: None });
        let image = Image { index, coverage: Coverage::of(texture) };
        self.textures.insert(Arc::as_ptr(texture), image);
        Ok(image)
    }

    /// A header, then a chunk of JSON and a chunk of bytes, each with its length and kind.
    fn finish(mut self, model: Index<Node>) -> Result<Vec<u8>> {
        const HEADERS: usize = 12 + 8 + 8;
        let byte_length = self.buffer.len().into();
        self.root.push(gltf::Buffer { byte_length, name: None, uri: None, extensions: None, extras: None });
        let scene = self.root.push(gltf::Scene { nodes: vec![model], name: None, extensions: None, extras: None });
        self.root.scene = Some(scene);
        self.root.asset.generator = Some(concat!("Wythe ", env!("CARGO_PKG_VERSION")).into());
        let mut text = self.root.to_vec()?;
        text.resize(text.len().next_multiple_of(4), b' ');

        let length = HEADERS + text.len() + self.buffer.len();
        ensure!(u32::try_from(length).is_ok(), "a .glb file holds at most 4 GiB; export fewer elements");
        let word = |number: usize| (number as u32).to_le_bytes();
        let mut file = Vec::with_capacity(length);
        file.extend([*b"glTF", word(2), word(length)].as_flattened());
        for (kind, content) in [(b"JSON", &text), (b"BIN\0", &self.buffer)] {
            file.extend([word(content.len()), *kind].as_flattened());
            file.extend(content);
        }
        Ok(file)
    }
}

fn linear(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4).min(1.) }
}
