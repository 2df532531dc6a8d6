//! Image, blob and pixel textures.

use std::io::Cursor;
use std::sync::Arc;

use image::{ImageReader, Limits, RgbaImage};
use wythe_geometry::Mesh;
use wythe_step::Record;

use super::Texture;
use super::mapper::{Fault, Mapper, Result};
use crate::{Attr, Class, Entity, Value};

/// Pixels along a side.
const WIDEST: u32 = 8192;

impl Mapper<'_> {
    /// Decoded once. One that cannot be read is reported, and the plain colour shows in its place.
    pub fn texture(&self, record: Record) -> Option<Arc<Texture>> {
        let slot = self.store.textures.slot(record);
        match slot.get_or_init(|| decode(Entity { model: self.model, record }).map(Arc::new)) {
            Ok(texture) => Some(texture.clone()),
            Err(fault) => {
                self.warn(format_args!("its texture is not shown: {fault}"));
                None
            }
        }
    }

    /// Applies the transform of a face set's texture to its mesh's texture coordinates.
    pub fn transform_uvs(&self, face_set: Entity, mesh: &mut Mesh) -> Result<()> {
        let Some(operator) = mapped_texture(face_set).and_then(|texture| texture.get(Attr::TextureTransform).entity())
        else {
            return Ok(());
        };
        let mut transform = super::axes::in_plane(&self.operator(operator)?);
        // The operator's origin was read as a length, but is in texture coordinates.
        transform.translation /= self.metres;
        for uv in &mut mesh.uvs {
            *uv = transform.transform_point2(uv.as_dvec2()).as_vec2();
        }
        Ok(())
    }
}

pub(super) fn mapped_texture(face_set: Entity) -> Option<Entity> {
    face_set.related(Class::IfcIndexedTextureMap, Attr::MappedTo, Attr::Maps).next()
}

fn decode(texture: Entity) -> Result<Texture> {
    let image = match texture.class() {
        Class::IfcPixelTexture => from_pixels(texture),
        Class::IfcBlobTexture => from_file(&bytes(texture.get(Attr::RasterCode))),
        _ => {
            let url = texture
                .get(Attr::URLReference)
                .text()
                .or_else(|| texture.get(Attr::UrlReference).text())
                .unwrap_or_default();
            texture
                .model
                .origin
                .read_beside(&url)
                .and_then(|file| from_file(&file))
                .map_err(|cause| format!("'{url}': {cause}"))
        }
    };
    let image = image.map_err(|cause| Fault::at(texture, format_args!("cannot be read: {cause}")))?;
    let repeat = [Attr::RepeatS, Attr::RepeatT].map(|way| texture.flag(way));
    Ok(Texture { width: image.width(), height: image.height(), pixels: image.into_raw(), repeat })
}

fn bytes(binary: Value) -> Vec<u8> {
    let digits: Vec<u32> = binary
        .raw
        .binary_digits()
        .unwrap_or_default()
        .iter()
        .filter_map(|&digit| char::from(digit).to_digit(16))
        .collect();
    digits.as_chunks::<2>().0.iter().map(|[high, low]| (high * 16 + low) as u8).collect()
}

fn from_file(file: &[u8]) -> std::result::Result<RgbaImage, String> {
    let mut reader = ImageReader::new(Cursor::new(file)).with_guessed_format().map_err(|error| error.to_string())?;
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(WIDEST), Some(WIDEST));
    reader.limits(limits);
    reader.decode().map(|image| image.into_rgba8()).map_err(|error| match error {
        image::ImageError::Limits(_) => too_large(),
        other => other.to_string(),
    })
}

fn too_large() -> String {
    format!("it is past the limit of {WIDEST} pixels a side")
}

/// The pixels start at the bottom left.
fn from_pixels(texture: Entity) -> std::result::Result<RgbaImage, String> {
    let [width, height] = [Attr::Width, Attr::Height]
        .map(|side| texture.get(side).integer().unwrap_or(0).clamp(1, u32::MAX.into()) as u32);
    if width.max(height) > WIDEST {
        return Err(too_large());
    }
    let mut pixels = Vec::new();
    for pixel in texture.get(Attr::Pixel).items().take((width * height) as usize) {
        pixels.extend(match bytes(pixel)[..] {
            [grey] => [grey, grey, grey, 255],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => return Err("a pixel does not have one to four bytes".into()),
        });
    }
    let image = RgbaImage::from_raw(width, height, pixels).ok_or("it has too few pixels")?;
    Ok(image::imageops::flip_vertical(&image))
}
