//! Making, filling and reading back textures.

use wgpu::{TextureFormat, TextureUsages};

use crate::{Gpu, GpuError};

/// An sRGB image with alpha, top row first, of at least one pixel.
pub struct Texture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
    /// Whether it tiles across and up.
    pub repeat: [bool; 2],
}

/// Tables are textures, which every back end lets a vertex shader read.
pub(crate) const TABLE_WIDTH: usize = 1024;
pub(crate) type TableRow = [u32; 4];

fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

impl Gpu {
    fn texture(&self, size: [u32; 2], format: TextureFormat, usage: TextureUsages, levels: u32) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: extent(size),
            mip_level_count: levels,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    fn write(&self, view: &wgpu::TextureView, level: u32, top: u32, size: [u32; 2], bytes: &[u8]) {
        let origin = wgpu::Origin3d { x: 0, y: top, z: 0 };
        let to = wgpu::TexelCopyTextureInfo { mip_level: level, origin, ..view.texture().as_image_copy() };
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes.len() as u32 / size[1]), ..Default::default() };
        self.queue.write_texture(to, bytes, layout, extent(size));
    }

    pub(crate) fn target(&self, size: [u32; 2], format: TextureFormat) -> wgpu::TextureView {
        let readable = if format.has_depth_aspect() { TextureUsages::empty() } else { TextureUsages::COPY_SRC };
        self.texture(size, format, TextureUsages::RENDER_ATTACHMENT | readable, 1)
    }

    /// A table of `rows`, whose number is a multiple of [`TABLE_WIDTH`] or less than it.
    pub(crate) fn table(&self, rows: &[TableRow]) -> wgpu::TextureView {
        let size = [rows.len().min(TABLE_WIDTH) as u32, rows.len().div_ceil(TABLE_WIDTH) as u32];
        let table = self.texture(size, TextureFormat::Rgba32Uint, TextureUsages::COPY_DST, 1);
        self.write(&table, 0, 0, size, bytemuck::cast_slice(rows));
        table
    }

    pub(crate) fn write_table_line(&self, table: &wgpu::TextureView, line: usize, rows: &[TableRow]) {
        self.write(table, 0, line as u32, [rows.len() as u32, 1], bytemuck::cast_slice(rows));
    }

    /// The image with its mipmaps, halved first if the adapter cannot hold it.
    pub(crate) fn image(&self, image: &Texture) -> wgpu::TextureView {
        let levels: Vec<_> =
            std::iter::successors(Some(([image.width, image.height], image.pixels.to_vec())), |(size, pixels)| {
                (*size != [1, 1]).then(|| halve(*size, pixels))
            })
            .filter(|(size, _)| size[0].max(size[1]) <= self.max_side())
            .collect();
        let view = self.texture(levels[0].0, TextureFormat::Rgba8Unorm, TextureUsages::COPY_DST, levels.len() as u32);
        for (level, (size, pixels)) in (0..).zip(&levels) {
            self.write(&view, level, 0, *size, pixels.as_flattened());
        }
        view
    }

    /// A target's pixels, row by row from the top. Blocks until they are drawn.
    pub(crate) fn read(&self, view: &wgpu::TextureView) -> Result<Vec<u8>, GpuError> {
        const BAND: u32 = 512;
        let texture = view.texture();
        let row = texture.width() * texture.format().block_copy_size(None).unwrap_or(4);
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let mut pixels = Vec::with_capacity(row as usize * texture.height() as usize);
        // In bands, because a large picture does not fit one buffer.
        for top in (0..texture.height()).step_by(BAND as usize) {
            let height = BAND.min(texture.height() - top);
            let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: u64::from(stride * height),
                usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
                mapped_at_creation: false,
            });
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: top, z: 0 }, ..texture.as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                extent([texture.width(), height]),
            );
            self.queue.submit([encoder.finish()]);
            buffer.map_async(wgpu::MapMode::Read, .., |_| ());
            self.finish()?;
            let mapped = buffer.get_mapped_range(..).map_err(|error| GpuError::Failed(error.to_string()))?;
            for line in mapped.chunks(stride as usize) {
                pixels.extend_from_slice(&line[..row as usize]);
            }
        }
        Ok(pixels)
    }
}

fn halve([width, height]: [u32; 2], pixels: &[[u8; 4]]) -> ([u32; 2], Vec<[u8; 4]>) {
    let size = [(width / 2).max(1), (height / 2).max(1)];
    let at = |x: u32, y: u32| pixels[(y.min(height - 1) * width + x.min(width - 1)) as usize];
    let average = |index: u32| {
        let (x, y) = (index % size[0] * 2, index / size[0] * 2);
        let four = [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
        std::array::from_fn(|channel| (four.iter().map(|pixel| u32::from(pixel[channel])).sum::<u32>() / 4) as u8)
    };
    (size, (0..size[0] * size[1]).map(average).collect())
}
