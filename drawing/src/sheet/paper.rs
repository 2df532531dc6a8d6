//! Paper sizes and scales.

use std::fmt;
use std::str::FromStr;

use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paper {
    name: &'static str,
    /// In tenths of a millimetre, the longer side first.
    sides: [u32; 2],
}

impl Paper {
    /// The A series from the smallest, then the American sizes.
    pub const ALL: &[Self] = &[
        Self { name: "A4", sides: [2970, 2100] },
        Self { name: "A3", sides: [4200, 2970] },
        Self { name: "A2", sides: [5940, 4200] },
        Self { name: "A1", sides: [8410, 5940] },
        Self { name: "A0", sides: [11890, 8410] },
        Self { name: "Letter", sides: [2794, 2159] },
        Self { name: "Tabloid", sides: [4318, 2794] },
        Self { name: "ARCH-D", sides: [9144, 6096] },
    ];

    /// In millimetres: lying, then upright.
    pub(super) fn sizes(self) -> [DVec2; 2] {
        let [long, short] = self.sides.map(|side| f64::from(side) / 10.0);
        [DVec2::new(long, short), DVec2::new(short, long)]
    }
}

impl fmt::Display for Paper {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

impl FromStr for Paper {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|paper| paper.name.eq_ignore_ascii_case(text.trim()));
        let names = || Self::ALL.iter().map(|paper| paper.name).collect::<Vec<_>>().join(", ");
        found.copied().ok_or_else(|| format!("give one of {}", names()))
    }
}

/// One to so many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(pub(super) u64);

impl Scale {
    /// 1:1, 1:2, 1:5, 1:10 and so on, as in ISO 5455, until the whole Earth fits on any paper.
    pub fn standard() -> impl Iterator<Item = Self> {
        (0..12).flat_map(|power| [1, 2, 5].map(|step| Self(step * 10_u64.pow(power))))
    }

    /// How many millimetres of paper a metre takes.
    pub(super) fn factor(self) -> f64 {
        1000.0 / self.0 as f64
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "1:{}", self.0)
    }
}

impl FromStr for Scale {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (one, many) = text.split_once([':', '/']).unwrap_or(("1", text));
        let many = many.trim().parse::<u32>().ok().filter(|&many| many > 0 && one.trim() == "1");
        many.map(|many| Self(many.into())).ok_or("give a scale such as 1:100")
    }
}
