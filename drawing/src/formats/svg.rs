//! SVG in millimetres, with a group for each run of marks on one layer. Text names its font, and does not embed it.

use glam::DVec2;

use super::decimal;
use crate::sheet::marks::{Mark, Pen, hatch_strokes};
use crate::{Rgb, Sheet, font};

pub fn write(sheet: &Sheet) -> String {
    let DVec2 { x: width, y: height } = sheet.size;
    let mut svg = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"Inter, Helvetica, Arial, sans-serif\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\" fill-rule=\"evenodd\">\n\
         <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n",
        escaped(&font::fitted(&sheet.title, 1.0, f64::INFINITY))
    );
    for run in sheet.marks.chunk_by(|a, b| a.0 == b.0) {
        svg += &format!("<g class=\"{}\">\n", escaped(&run[0].0));
        for (_, mark) in run {
            svg += &element(mark, height);
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn element(mark: &Mark, height: f64) -> String {
    let point = |point: DVec2| format!("{} {}", decimal(point.x, 3), decimal(height - point.y, 3));
    let path = |points: &[DVec2]| format!("M{}", points.iter().map(|&it| point(it)).collect::<Vec<_>>().join("L"));
    match mark {
        Mark::Line(points, pen) => stroked(&path(points), *pen),
        Mark::Hatch(rings, rulings) => {
            stroked(&hatch_strokes(rings, rulings).iter().map(|ends| path(ends)).collect::<String>(), Pen::HATCH)
        }
        Mark::Fill(rings, color) => {
            let outline: String = rings.iter().map(|ring| path(ring) + "Z").collect();
            format!("<path d=\"{outline}\" fill=\"{}\"/>\n", hex(*color))
        }
        Mark::Text(text) => format!(
            "<text transform=\"translate({}) rotate({})\" font-size=\"{}\" text-anchor=\"{}\">{}</text>\n",
            point(text.at),
            decimal(-text.along.to_angle().to_degrees(), 3),
            decimal(text.size(), 3),
            ["start", "middle", "end"][text.align as usize],
            escaped(&text.words)
        ),
    }
}

fn stroked(path: &str, pen: Pen) -> String {
    let dashes = match pen.is_chain {
        true => format!(" stroke-dasharray=\"{}\"", Pen::CHAIN.map(|length| length.to_string()).join(" ")),
        false => String::new(),
    };
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{dashes}/>\n", hex(pen.color), pen.width)
}

fn hex([r, g, b]: Rgb) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
