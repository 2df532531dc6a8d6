//! How each element is shown. Changing it never touches geometry.

use glam::Vec3;

use crate::textures::TableRow;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ElementState {
    pub hidden: bool,
    /// Drawn faintly, and never picked.
    pub ghosted: bool,
    pub selected: bool,
    pub hovered: bool,
    /// An sRGB colour in place of its own.
    pub color: Option<[u8; 3]>,
    pub offset: Vec3,
}

// The same bits as in `mesh.wgsl`, in the top byte of a row's last word.
pub(crate) const HIDDEN: u32 = 1 << 24;
pub(crate) const GHOSTED: u32 = 2 << 24;
const SELECTED: u32 = 4 << 24;
const HOVERED: u32 = 8 << 24;
pub(crate) const RECOLORED: u32 = 16 << 24;
pub(crate) const MARKED: u32 = SELECTED | HOVERED;
/// The top three bits hold the rank.
const RANK_SHIFT: u32 = 29;
/// The last rank that an element can have: see [`Renderer::set_ranked_elements`](crate::Renderer::set_ranked_elements).
pub const LAST_RANK: u8 = 7;

impl ElementState {
    pub(crate) fn row(&self, rank: u8) -> TableRow {
        let color = self.color.map_or(0, |[r, g, b]| u32::from_le_bytes([r, g, b, 0]) | RECOLORED);
        let flags = (u32::from(self.hidden) * HIDDEN)
            | (u32::from(self.ghosted) * GHOSTED)
            | (u32::from(self.selected) * SELECTED)
            | (u32::from(self.hovered) * HOVERED)
            | (u32::from(rank.min(LAST_RANK)) << RANK_SHIFT);
        let [x, y, z] = self.offset.to_array().map(f32::to_bits);
        [x, y, z, color | flags]
    }
}
