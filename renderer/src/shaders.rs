//! The WGSL of each pass, joined with what it shares.

macro_rules! wgsl {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),+) };
}

pub(crate) const SURFACE: &str = wgsl!("common", "mesh", "surface");
pub(crate) const BLEND: &str = wgsl!("common", "mesh", "blend");
pub(crate) const MARK: &str = wgsl!("common", "mesh", "mark");
pub(crate) const OCCLUSION: &str = wgsl!("common", "screen", "occlusion");
pub(crate) const FARTHEST: &str = wgsl!("common", "screen", "farthest");
pub(crate) const COMPOSE: &str = wgsl!("common", "screen", "compose");
pub(crate) const PRESENT: &str = wgsl!("common", "screen", "present");

#[cfg(test)]
mod tests {
    use wgpu::naga;

    use super::*;
    use crate::frame::FrameConstants;

    #[test]
    fn every_pass_is_valid_and_agrees_on_the_frame_constants() {
        for source in [SURFACE, BLEND, MARK, OCCLUSION, FARTHEST, COMPOSE, PRESENT] {
            let module =
                naga::front::wgsl::parse_str(source).unwrap_or_else(|e| panic!("{}", e.emit_to_string(source)));
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
                .validate(&module)
                .unwrap_or_else(|e| panic!("{}", e.emit_to_string(source)));
            let (_, frame) = module.types.iter().find(|(_, it)| it.name.as_deref() == Some("Frame")).unwrap();
            assert_eq!(frame.inner.size(module.to_ctx()) as usize, size_of::<FrameConstants>());
        }
    }
}
