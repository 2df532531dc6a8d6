//! How a material is shown where it is cut, judged from the words in its name.

use crate::Rgb;

/// Cut faces of one class and one material are merged.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Material {
    name: String,
    pub(crate) hatch: Hatch,
}

impl Material {
    /// A name that says nothing known, or an empty one, gives a plain grey.
    pub fn named(name: &str) -> Self {
        let name = name.to_lowercase();
        let has = |stem: &str| match stem.strip_prefix('=') {
            Some(whole) => name.split(|letter: char| !letter.is_alphabetic()).any(|word| word == whole),
            None => name.contains(stem),
        };
        let hatch = STEMS.iter().find(|(_, stems)| stems.split(' ').any(has)).map_or(Hatch::Plain, |row| row.0);
        Self { name, hatch }
    }
}

/// The first row that matches wins, so "wood wool" insulates and a "concrete block" is masonry.
/// A stem that starts with `=` asks for a whole word.
const STEMS: [(Hatch, &str); 10] = [
    (Hatch::Insulation, "insul dämm daemm isol aisla wool wolle =wol =laine =eps =xps =pir =pur polystyr foam"),
    (Hatch::Blank, "=air =luft luftschicht =lucht spouw cavity =void"),
    (Hatch::Finish, "=stud =studs ständer"),
    (Hatch::Finish, "plaster gyps gips putz plâtre yeso stuc screed estrich dekvloer mortar mörtel =tile fliese"),
    (Hatch::Masonry, "brick block mason mauer ziegel stein steen metsel brique ladrillo stone porenbeton =cmu tegl"),
    (Hatch::Concrete, "concret beton béton betong hormig calcestr cement"),
    (Hatch::Timber, "wood timber lumber holz hout =bois madera legno glulam =clt =osb =oak =pine spruce"),
    (Hatch::Metal, "steel stahl staal acier acero acciaio metal alumin =iron copper zinc"),
    (Hatch::Glass, "glas glaz verre vidrio vetro"),
    (Hatch::Earth, "earth soil =erde erdreich gravel =kies =sand terrain =grond"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hatch {
    #[default]
    Plain,
    Blank,
    Concrete,
    Masonry,
    Insulation,
    Timber,
    Metal,
    Glass,
    Finish,
    Earth,
}

/// Parallel lines on the paper.
#[derive(Clone, Copy)]
pub(crate) struct Ruling {
    pub degrees: f64,
    /// In millimetres.
    pub spacing: f64,
}

impl Hatch {
    pub fn tone(self) -> Rgb {
        match self {
            Self::Plain => [176, 176, 176],
            Self::Blank => [255, 255, 255],
            Self::Concrete => [196, 198, 200],
            Self::Masonry => [232, 224, 219],
            Self::Insulation => [252, 247, 224],
            Self::Timber => [236, 220, 194],
            Self::Metal => [70, 74, 80],
            Self::Glass => [214, 232, 240],
            Self::Finish => [218, 218, 218],
            Self::Earth => [240, 236, 228],
        }
    }

    pub fn rulings(self) -> &'static [Ruling] {
        match self {
            Self::Masonry => &[Ruling { degrees: 45.0, spacing: 0.8 }],
            Self::Concrete => &[Ruling { degrees: 45.0, spacing: 1.4 }, Ruling { degrees: 135.0, spacing: 1.4 }],
            Self::Insulation => &[Ruling { degrees: 60.0, spacing: 0.8 }, Ruling { degrees: 120.0, spacing: 0.8 }],
            Self::Timber => &[Ruling { degrees: 135.0, spacing: 0.6 }],
            Self::Earth => &[Ruling { degrees: 135.0, spacing: 2.5 }],
            _ => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_its_hatch() {
        for (name, hatch) in [
            ("Stahlbeton 2747", Hatch::Concrete),
            ("Masonry - Concrete Block", Hatch::Masonry),
            ("Wood wool", Hatch::Insulation),
            ("Misc. Air Layers - Air Space", Hatch::Blank),
            ("Stair", Hatch::Plain),
            ("Kalkzandsteen", Hatch::Masonry),
        ] {
            assert_eq!(Material::named(name).hatch, hatch, "{name}");
        }
    }
}
