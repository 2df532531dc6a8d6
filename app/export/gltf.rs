//! Binary glTF 2.0: a node for each element, and each shared mesh stored once.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use glam::{DAffine3, DMat4, DVec3, Vec3};
use serde_json::{Value, json};
use wythe_geometry::Mesh;
use wythe_ifc::Entity;
use wythe_ifc::shapes::{Piece, Texture};

/// Farther than this from the origin, viewers that compute in `f32` start to jitter.
const FAR: f64 = 5_000.;
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// An element and what is drawn for it.
pub struct Solid<'a> {
    pub entity: Entity<'a>,
    pub pieces: &'a [Piece],
    pub scene_from_world: DAffine3,
}

pub fn glb(solids: &[Solid]) -> Result<Vec<u8>> {
    let first = solids.iter().find_map(|solid| Some(solid.scene_from_world * solid.pieces.first()?.world_from_mesh));
    let first = first.context("there is nothing to export: no element with a shape was chosen")?.translation;
    let origin = if first.length() > FAR { first.round() } else { DVec3::ZERO };
    let mut writer = Writer::default();
    let mut elements = Vec::new();
    for Solid { entity, pieces, scene_from_world } in solids {
        let root_from_world = DAffine3::from_translation(-origin) * *scene_from_world;
        let pieces = pieces.iter().filter(|piece| !piece.mesh.triangles.is_empty());
        let mut placed = pieces.map(|piece| writer.place(piece, root_from_world)).collect::<Result<Vec<_>>>()?;
        let mut node = match placed.len() {
            0 => continue,
            1 => placed.remove(0),
            _ => json!({"children": placed.into_iter().map(|node| writer.add("nodes", node)).collect::<Vec<_>>()}),
        };
        node["name"] = json!(entity.title());
        node["extras"] = json!({"GlobalId": entity.global_id(), "class": entity.class_name()});
        elements.push(writer.add("nodes", node));
    }
    // glTF has Y up.
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let root =
        json!({"name": "Model", "rotation": [-half, 0, 0, half], "children": elements, "extras": {"origin": origin}});
    let root = writer.add("nodes", root);
    writer.finish(root)
}

type Color = [u8; 4];

#[derive(Default)]
struct Writer {
    lists: BTreeMap<&'static str, Vec<Value>>,
    buffer: Vec<u8>,
    meshes: HashMap<(*const Mesh, Color, Option<usize>), usize>,
    materials: HashMap<(Color, Option<usize>), usize>,
    textures: HashMap<*const Texture, usize>,
}

impl Writer {
    fn add(&mut self, list: &'static str, item: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(item);
        list.len() - 1
    }

    fn place(&mut self, piece: &Piece, root_from_world: DAffine3) -> Result<Value> {
        let transform = root_from_world * piece.world_from_mesh;
        let color = piece.color.map(|channel| (channel * 255.).round() as u8);
        let texture = piece
            .texture
            .as_ref()
            .filter(|_| !piece.mesh.uvs.is_empty())
            .map(|texture| self.texture(texture))
            .transpose()?;
        let (scale, rotation, translation) = transform.to_scale_rotation_translation();
        let rotation = rotation.normalize();
        if !DMat4::from_scale_rotation_translation(scale, rotation, translation).abs_diff_eq(transform.into(), 1e-6) {
            // A node cannot shear, so this mesh gets a copy of its own.
            let mesh = self.mesh(&piece.mesh, DAffine3::from_mat3(transform.matrix3), color, texture);
            return Ok(json!({"mesh": mesh, "translation": translation}));
        }
        let key = (Arc::as_ptr(&piece.mesh), color, texture);
        let mesh = self
            .meshes
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.mesh(&piece.mesh, DAffine3::IDENTITY, color, texture));
        self.meshes.insert(key, mesh);
        Ok(json!({"mesh": mesh, "translation": translation, "rotation": rotation, "scale": scale}))
    }

    fn mesh(&mut self, mesh: &Mesh, baked: DAffine3, color: Color, texture: Option<usize>) -> usize {
        let mut by_color: BTreeMap<Color, Vec<[u32; 3]>> = BTreeMap::new();
        for (index, &triangle) in mesh.triangles.iter().enumerate() {
            by_color.entry(mesh.face_colors.get(index).copied().unwrap_or(color)).or_default().push(triangle);
        }
        let primitives = by_color.into_iter().map(|(color, triangles)| {
            let mut primitive = self.primitive(mesh, &triangles, baked, texture.is_some());
            primitive["material"] = self.material(color, texture).into();
            primitive
        });
        let primitives: Vec<_> = primitives.collect();
        self.add("meshes", json!({"primitives": primitives}))
    }

    fn primitive(&mut self, mesh: &Mesh, triangles: &[[u32; 3]], baked: DAffine3, is_textured: bool) -> Value {
        let position = |vertex: u32| baked.transform_point3(mesh.positions[vertex as usize].as_dvec3()).as_vec3();
        let turn_normal = baked.matrix3.inverse().transpose().as_mat3();
        let (mut known, mut indices) = (HashMap::new(), Vec::new());
        let (mut positions, mut normals, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
        for triangle in triangles {
            let [a, b, c] = triangle.map(position);
            let flat = (b - a).cross(c - a).normalize_or(Vec3::Z);
            for &vertex in triangle {
                // With no normals at all, a viewer shades flat by itself.
                let normal = mesh.normals.get(vertex as usize).map(|&[x, y, z, _]| {
                    let smooth = (turn_normal * Vec3::from([x, y, z].map(f32::from))).normalize_or(flat);
                    if smooth.dot(flat) < 0. { -smooth } else { smooth }
                });
                indices.push(
                    *known.entry((vertex, normal.map(|normal| normal.to_array().map(f32::to_bits)))).or_insert_with(
                        || {
                            positions.push(position(vertex));
                            normals.extend(normal);
                            uvs.extend(
                                mesh.uvs.get(vertex as usize).filter(|_| is_textured).map(|uv| [uv.x, 1. - uv.y]),
                            );
                            positions.len() as u32 - 1
                        },
                    ),
                );
            }
        }
        let bound = |pick: fn(Vec3, Vec3) -> Vec3| positions.iter().copied().reduce(pick).map(Vec3::as_dvec3);
        let bounded = json!({"type": "VEC3", "componentType": FLOAT, "min": bound(Vec3::min), "max": bound(Vec3::max)});
        let mut attributes = json!({"POSITION": self.accessor(&positions, VERTICES, bounded)});
        if !normals.is_empty() {
            attributes["NORMAL"] =
                self.accessor(&normals, VERTICES, json!({"type": "VEC3", "componentType": FLOAT})).into();
        }
        if !uvs.is_empty() {
            attributes["TEXCOORD_0"] =
                self.accessor(&uvs, VERTICES, json!({"type": "VEC2", "componentType": FLOAT})).into();
        }
        let indices = self.accessor(&indices, INDICES, json!({"type": "SCALAR", "componentType": UNSIGNED_INT}));
        json!({"attributes": attributes, "indices": indices})
    }

    fn accessor<T: bytemuck::Pod>(&mut self, items: &[T], target: u32, mut accessor: Value) -> usize {
        accessor["bufferView"] = self.view(bytemuck::cast_slice(items), json!({"target": target})).into();
        accessor["count"] = items.len().into();
        self.add("accessors", accessor)
    }

    fn view(&mut self, bytes: &[u8], mut view: Value) -> usize {
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), self.buffer.len().into(), bytes.len().into());
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    fn material(&mut self, color: Color, texture: Option<usize>) -> usize {
        if let Some(&known) = self.materials.get(&(color, texture)) {
            return known;
        }
        let [r, g, b, alpha] = color.map(|channel| f64::from(channel) / 255.);
        let linear =
            |srgb: f64| if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4).min(1.) };
        let mut surface = json!({"metallicFactor": 0, "roughnessFactor": 0.9});
        match texture {
            Some(index) => surface["baseColorTexture"] = json!({"index": index}),
            None => surface["baseColorFactor"] = json!([linear(r), linear(g), linear(b), alpha]),
        }
        let mode = if alpha < 1. { "BLEND" } else { "OPAQUE" };
        let material =
            self.add("materials", json!({"pbrMetallicRoughness": surface, "alphaMode": mode, "doubleSided": true}));
        *self.materials.entry((color, texture)).or_insert(material)
    }

    fn texture(&mut self, texture: &Arc<Texture>) -> Result<usize> {
        const REPEAT: u32 = 10497;
        const CLAMP: u32 = 33071;
        if let Some(&known) = self.textures.get(&Arc::as_ptr(texture)) {
            return Ok(known);
        }
        let mut png = Cursor::new(Vec::new());
        let (layout, format) = (image::ColorType::Rgba8, image::ImageFormat::Png);
        image::write_buffer_with_format(&mut png, &texture.pixels, texture.width, texture.height, layout, format)?;
        let view = self.view(png.get_ref(), json!({}));
        let image = self.add("images", json!({"bufferView": view, "mimeType": "image/png"}));
        let [s, t] = texture.repeat.map(|repeats| if repeats { REPEAT } else { CLAMP });
        let sampler = self.add("samplers", json!({"wrapS": s, "wrapT": t}));
        let index = self.add("textures", json!({"source": image, "sampler": sampler}));
        Ok(*self.textures.entry(Arc::as_ptr(texture)).or_insert(index))
    }

    fn finish(self, root: usize) -> Result<Vec<u8>> {
        let mut document = json!({
            "asset": {"version": "2.0", "generator": concat!("Wythe ", env!("CARGO_PKG_VERSION"))},
            "scene": 0,
            "scenes": [{"nodes": [root]}],
            "buffers": [{"byteLength": self.buffer.len()}],
        });
        for (name, list) in self.lists {
            document[name] = list.into();
        }
        let mut text = serde_json::to_vec(&document)?;
        text.resize(text.len().next_multiple_of(4), b' ');
        let length = 28 + text.len() + self.buffer.len();
        ensure!(u32::try_from(length).is_ok(), "a .glb file holds at most 4 GiB; export fewer elements");
        let [version, length, text_length, buffer_length] =
            [2, length, text.len(), self.buffer.len()].map(|word| (word as u32).to_le_bytes());
        Ok([
            b"glTF".as_slice(),
            &version,
            &length,
            &text_length,
            b"JSON",
            &text,
            &buffer_length,
            b"BIN\0",
            &self.buffer,
        ]
        .concat())
    }
}
