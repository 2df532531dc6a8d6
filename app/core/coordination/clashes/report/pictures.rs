//! The picture and the BCF viewpoint of some clashes: their elements in two colours, among faint neighbours.

use anyhow::Result;
use glam::DVec2;
use image::RgbaImage;
use wythe_renderer::{Backdrop, Camera};
use wythe_review::bcf::{Coloring, Viewpoint};
use wythe_review::clash::COLORS;

use crate::core::coordination::clashes::{Record, Spot};
use crate::core::federation::{Element, ElementSet, Federation};
use crate::core::jobs::pictures::{Photographer, Shot, png};
use crate::core::view::{ViewState, viewpoint};

/// A report has hundreds of pictures, so they are small and quick.
const SHOT: Shot = Shot { size: [600, 400], backdrop: Backdrop::Light, scale_factor: 1.0, samples: 2 };
const ASPECT: f64 = SHOT.size[0] as f64 / SHOT.size[1] as f64;
const JPEG_QUALITY: u8 = 80;
/// More would be a fog.
const MOST_NEIGHBOURS: usize = 30;
/// Of a ring, in pixels.
const RADIUS: f64 = 11.0;
const NEIGHBOUR: [u8; 4] = [160, 160, 160, 50];

pub struct Illustrator<'f> {
    federation: &'f Federation,
    photographer: Option<Box<dyn Photographer>>,
    pub shortfall: Option<String>,
}

pub struct Scene {
    spot: Spot,
    /// With the side that must be seen through.
    faint: ElementSet,
}

impl<'f> Illustrator<'f> {
    pub fn new(federation: &'f Federation, photographer: Option<Box<dyn Photographer>>) -> Self {
        Self { federation, photographer, shortfall: None }
    }

    pub fn scene(&self, records: &[&Record]) -> Scene {
        let spot = Spot::of(self.federation, records, Camera::default(), ASPECT);
        let mut near = Vec::new();
        for member in self.federation.members() {
            let nodes = member.nodes_where(|bounds| bounds.gap(spot.bounds) <= 0.0);
            let built = nodes.into_iter().filter(|&node| member.is_built(node));
            near.extend(built.map(|node| (member.bounds_of(node).diagonal(), member.element(node))));
        }
        // It is the large things that tell where one is.
        near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let neighbours = near.into_iter().take(MOST_NEIGHBOURS).map(|(_, element)| element);
        let faint: ElementSet = neighbours.chain(spot.sides.iter().flat_map(ElementSet::elements)).collect();
        Scene { faint: faint.without(&spot.solid()), spot }
    }

    pub fn viewpoint(&self, Scene { spot, faint }: &Scene) -> Viewpoint {
        let id = |&element: &Element| Some(self.federation.entity(element)?.global_id()?.into_owned());
        let ids = |elements: &ElementSet| elements.iter().filter_map(id).collect::<Vec<_>>();
        let [first, second] = spot.sides.each_ref().map(|side| ids(&side.without(faint)));
        let colors = [(COLORS[0], first), (COLORS[1], second), (NEIGHBOUR, ids(faint))];
        let colors = colors.into_iter().map(|(rgba, elements)| Coloring { rgba, elements });
        Viewpoint {
            camera: Some(viewpoint::stored_camera(spot.camera, ASPECT)),
            visible_by_default: false,
            exceptions: ids(&faint.with(&spot.solid())),
            colors: colors.filter(|coloring| !coloring.elements.is_empty()).collect(),
            ..Viewpoint::default()
        }
    }

    pub fn png(&mut self, scene: &Scene) -> Result<Option<Vec<u8>>> {
        Ok(self.picture(scene).as_ref().map(png).transpose()?)
    }

    pub fn jpeg(&mut self, records: &[&Record]) -> Result<Option<Vec<u8>>> {
        let scene = self.photographer.is_some().then(|| self.scene(records));
        let Some(picture) = scene.and_then(|scene| self.picture(&scene)) else { return Ok(None) };
        let mut bytes = Vec::new();
        image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY).encode_image(&picture)?;
        Ok(Some(bytes))
    }

    fn picture(&mut self, Scene { spot, faint }: &Scene) -> Option<RgbaImage> {
        let photographer = self.photographer.as_mut()?;
        let mut view = ViewState::default();
        spot.show(&mut view, self.federation);
        view.hidden = view.ghosted.without(faint);
        match photographer.shoot(&view, &SHOT) {
            Ok(mut picture) => {
                let size = DVec2::from(SHOT.size.map(f64::from));
                let mut rings = Vec::new();
                for centre in spot.points.iter().filter_map(|&point| spot.camera.project(point, size)) {
                    if rings.iter().all(|&ring| centre.distance(ring) > 2.5 * RADIUS) {
                        draw_ring(&mut picture, centre);
                        rings.push(centre);
                    }
                }
                Some(picture)
            }
            Err(cause) => {
                self.shortfall = Some(format!("pictures are missing, because {cause:#}"));
                self.photographer = None;
                None
            }
        }
    }
}

/// Red on white, as the window marks a clash.
fn draw_ring(picture: &mut RgbaImage, centre: DVec2) {
    const STROKES: [(f64, [u8; 3]); 2] = [(4.5, [255, 255, 255]), (2.0, [226, 44, 44])];
    let [low, high] = [-1.0, 1.0].map(|way| (centre + way * (RADIUS + STROKES[0].0)).as_uvec2());
    for y in low.y..high.y.min(picture.height()) {
        for x in low.x..high.x.min(picture.width()) {
            let off_line = (DVec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5).distance(centre) - RADIUS).abs();
            for (width, color) in STROKES {
                let cover = (width / 2.0 + 0.5 - off_line).clamp(0.0, 1.0);
                for (under, over) in picture[(x, y)].0.iter_mut().zip(color) {
                    *under = (f64::from(*under) * (1.0 - cover) + f64::from(over) * cover) as u8;
                }
            }
        }
    }
}
