//! The names of maps: as a file gives them, and whether two are the same.

use std::hash::BuildHasher;

use crate::{Attr, Class, Entity};

/// Well-known text nests a compound system, a projected one and its parts. Nothing that is looked for lies deeper.
const DEEPEST_SYSTEM: usize = 4;

/// A map's own name or, where that only says "WKT", what its well-known text calls it.
pub(super) fn name_of(crs: Entity) -> Option<String> {
    let written = crs.name().filter(|name| !name.trim().is_empty() && !name.trim().eq_ignore_ascii_case("WKT"));
    if let Some(name) = written.as_deref().filter(|name| epsg_code(name).is_some() && !name.contains('[')) {
        return Some(name.to_owned());
    }
    let texts = crs.referrers(Class::IfcWellKnownText, Attr::CoordinateReferenceSystem);
    let from_text = texts.filter_map(|holder| holder.get(Attr::WellKnownText).text()).find_map(|it| name_in_wkt(&it));
    from_text.or_else(|| written.map(|name| plain_name(&name)))
}

/// Some files put the whole well-known text in place of the name.
pub(super) fn plain_name(written: &str) -> String {
    name_in_wkt(written).unwrap_or_else(|| written.to_owned())
}

/// The projected system's EPSG code. With none, its title and a digest of its numbers, since titles repeat.
fn name_in_wkt(text: &str) -> Option<String> {
    let system = Clause::parse(text)?.projected(DEEPEST_SYSTEM)?;
    for clause in system.members.iter().filter_map(|member| Clause::parse(member)) {
        if let [authority, code, ..] = clause.members[..]
            && clause.is_any(&["ID", "AUTHORITY"])
        {
            return Some(format!("{}:{}", authority.trim_matches('"'), code.trim_matches('"')));
        }
    }
    let words = system.members.iter().flat_map(|member| member.split([',', '[', ']', '(', ')']));
    let numbers: Vec<u64> = words.filter_map(|word| word.trim().parse().ok()).map(f64::to_bits).collect();
    let digest = rustc_hash::FxBuildHasher.hash_one(numbers) as u16;
    Some(format!("{} (WKT {digest:04X})", system.members.first()?.trim_matches('"')))
}

/// `KEYWORD[member, member]` in well-known text.
struct Clause<'t> {
    keyword: &'t str,
    members: Vec<&'t str>,
}

impl<'t> Clause<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let (keyword, rest) = text.split_once(['[', '('])?;
        let (mut members, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0, false);
        for (at, character) in rest.char_indices() {
            match character {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                '[' | '(' => depth += 1,
                ']' | ')' if depth > 0 => depth -= 1,
                ',' if depth > 0 => {}
                ',' | ']' | ')' => {
                    members.push(rest[start..at].trim());
                    start = at + 1;
                    if character != ',' {
                        return Some(Self { keyword: keyword.trim(), members });
                    }
                }
                _ => {}
            }
        }
        None
    }

    fn is_any(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    /// Itself, or the system for eastings and northings within it.
    fn projected(self, depth: usize) -> Option<Self> {
        if self.is_any(&["PROJCS", "PROJCRS", "PROJECTEDCRS", "LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"]) {
            return Some(self);
        }
        let depth = depth.checked_sub(1)?;
        self.members.iter().find_map(|member| Self::parse(member)?.projected(depth))
    }
}

/// The first code in `EPSG:25832`, `epsg 25832 + EPSG:5783`, `urn:ogc:def:crs:EPSG::25832` or a bare `25832`.
pub(super) fn epsg_code(name: &str) -> Option<u32> {
    let name = name.to_ascii_uppercase();
    let Some((_, after)) = name.split_once("EPSG") else { return name.trim().parse().ok() };
    // An address gives the register's version first, and no code has fewer than four digits.
    after.split(|c: char| !c.is_ascii_digit()).find(|digits| digits.len() >= 4)?.parse().ok()
}

/// Two maps that are not known to be the same.
pub(super) struct Mismatch<'n> {
    own: &'n str,
    common: &'n str,
}

impl<'n> Mismatch<'n> {
    /// A map with no name is taken to be any other.
    pub fn of(own: Option<&'n str>, common: Option<&'n str>) -> Option<Self> {
        let (own, common) = (own?, common?);
        let same_code = epsg_code(own).is_some() && epsg_code(own) == epsg_code(common);
        (!same_code && !own.trim().eq_ignore_ascii_case(common.trim())).then_some(Self { own, common })
    }

    /// Two codes name two maps. A title may be another name for the same one.
    pub fn is_certain(&self) -> bool {
        let is_code = |name: &str| {
            let has_register = name.split_once(':').is_some_and(|(_, code)| code.trim().parse::<u32>().is_ok());
            has_register || epsg_code(name).is_some()
        };
        is_code(self.own) && is_code(self.common)
    }

    pub fn not_aligned(&self) -> String {
        format!("it is not aligned with the other models: its map is {}, and theirs {}", self.own, self.common)
    }

    pub fn taken_for_one(&self) -> String {
        format!("its map is called {}, and the other models' {}; they are taken to be one map", self.own, self.common)
    }
}
