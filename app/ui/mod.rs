//! The theme, and the small widgets that panels are made of. It must not know IFC or the core.

pub mod lists;
pub mod marks;
pub mod memo;
pub mod raster;
pub mod theme;
pub mod widgets;
