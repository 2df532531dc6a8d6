//! Figures on paper: to a scale, in pens and hatches, with their notes and a title block.

mod fitting;
mod furniture;
pub(crate) mod marks;
mod notes;
mod paper;
mod rooms;

use std::sync::Arc;

use glam::{DAffine2, DVec2};

pub use notes::Notes;
pub use paper::{Paper, Scale};

use crate::material::Hatch;
use crate::{Error, Figure, LineKind, Rgb, font};
use fitting::Layout;
use marks::{Mark, Pen, Text};

/// What goes on one sheet.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Page {
    pub title: String,
    pub subtitle: String,
    pub figure: Figure,
    pub notes: Notes,
}

/// What a set of sheets has in common.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Setup {
    pub project: String,
    /// The names of the files that it is drawn from.
    pub source: String,
    /// With none, the largest standard scale that fits.
    pub scale: Option<Scale>,
    /// With none, A3, or a larger one where the drawing needs it.
    pub paper: Option<Paper>,
    /// Plans are turned square to the building.
    pub is_plan: bool,
    /// In the figure's coordinates.
    pub north: Option<DVec2>,
    pub legend_title: String,
    pub legend: Vec<(String, Rgb)>,
}

#[derive(Clone)]
pub struct Sheet {
    pub(crate) title: String,
    /// In millimetres.
    pub(crate) size: DVec2,
    /// With their layers' names, from the bottom up.
    pub(crate) marks: Vec<(Arc<str>, Mark)>,
    pub(crate) paper_from_figure: DAffine2,
    /// Why it cannot be printed. A DXF file has no edges, and takes it all the same.
    pub(crate) misfit: Option<Error>,
    scale: Scale,
    paper: Paper,
    labels_left_out: usize,
}

/// All sheets get one scale, paper and position, so that they can be laid over each other.
pub fn lay_out(pages: &[Page], setup: &Setup) -> Vec<Sheet> {
    let layout = Layout::of(pages, setup);
    let sheet = |(index, page): (usize, &Page)| {
        let mut sheet = Sheet {
            title: page.title.clone(),
            size: layout.size,
            marks: Vec::new(),
            paper_from_figure: layout.paper_from_figure,
            misfit: layout.misfit.clone(),
            scale: layout.scale,
            paper: layout.paper,
            labels_left_out: 0,
        };
        page.notes.tint_rooms(&mut sheet);
        sheet.fill(&page.figure);
        let taken = page.notes.rule(&mut sheet, layout.extent);
        sheet.outline(&page.figure);
        page.notes.write(&mut sheet, taken);
        furniture::add(&mut sheet, page, setup, &format!("Sheet {} of {}", index + 1, pages.len()));
        sheet
    };
    pages.iter().enumerate().map(sheet).collect()
}

impl Sheet {
    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    pub fn paper(&self) -> Paper {
        self.paper
    }

    /// How many labels found no free place.
    pub fn labels_left_out(&self) -> usize {
        self.labels_left_out
    }

    /// Whether some of its letters are not in the font that a PDF embeds.
    pub fn lacks_letters(&self) -> bool {
        self.texts().any(|text| text.words.chars().any(|letter| font::glyph(letter).is_none()))
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &Text> {
        self.marks.iter().filter_map(|(_, mark)| if let Mark::Text(text) = mark { Some(text) } else { None })
    }

    fn add(&mut self, layer: &str, mark: Mark) {
        self.marks.push((layer.into(), mark));
    }

    fn place(&self, points: &[DVec2]) -> Vec<DVec2> {
        points.iter().map(|&point| self.paper_from_figure.transform_point2(point)).collect()
    }

    fn fill(&mut self, figure: &Figure) {
        for face in &figure.faces {
            let rings: Vec<_> = face.rings.iter().map(|ring| self.place(ring)).collect();
            if face.tint.is_some() || face.hatch != Hatch::Blank {
                let color = face.tint.unwrap_or(face.hatch.tone());
                self.add(&format!("FILL-{}", face.class), Mark::Fill(rings.clone(), color));
            }
            if !face.hatch.rulings().is_empty() {
                self.add(&format!("HATCH-{}", face.class), Mark::Hatch(rings, face.hatch.rulings()));
            }
        }
    }

    fn outline(&mut self, figure: &Figure) {
        // The widths are those of ISO 128, and a step finer where the building is drawn small.
        let [heavy, medium, light] = if self.scale > Scale(100) { [0.25, 0.13, 0.09] } else { [0.35, 0.18, 0.13] };
        // An elevation has no heavier line for the seen ones to stand back from.
        let seen = if figure.has_cut() { Pen { color: [50; 3], ..Pen::black(light) } } else { Pen::black(medium) };
        for line in &figure.lines {
            let (layer, pen) = match (line.kind, line.tint) {
                (LineKind::Cut, _) => (format!("CUT-{}", line.class), Pen::black(heavy)),
                (LineKind::Joint, _) => (format!("CUT-{}-JOINT", line.class), Pen::black(light)),
                (LineKind::FineCut, _) => (format!("CUT-{}", line.class), Pen::black(medium)),
                (LineKind::Seen, None) => (format!("SEEN-{}", line.class), seen),
                (LineKind::Seen, Some(tint)) => {
                    (format!("SEEN-{}", line.class), Pen { color: ink(tint), ..Pen::black(medium) })
                }
            };
            self.add(&layer, Mark::Line(self.place(&line.points), pen));
        }
    }
}

/// A colour that suits a fill is too pale for a line.
fn ink(tint: Rgb) -> Rgb {
    tint.map(|channel| channel - channel / 4)
}
