//! Numbers as people write them: `1234.5`, `1.234,5`, `€ 1 234,50`.
//!
//! `1.234` is a little over one in London and over a thousand in Berlin. A column's other values settle which, or else
//! the other columns. Where nothing does, the column stays text and the user is told.

use wythe_ifc::JoinedValue;

use super::read::{Cell, Row};

const MARKS: [char; 2] = ['.', ','];

/// For each column, the mark before the decimals, if that can be told.
pub fn decimal_marks(
    rows: &[Row],
    columns: &[String],
    has_commas_between: bool,
    remarks: &mut Vec<String>,
) -> Vec<Option<char>> {
    // For each column: how many values can be read only with a point, only with a comma, and differently with each.
    let mut votes = vec![[0; 3]; columns.len()];
    for row in rows {
        for (cell, votes) in row.cells.iter().zip(&mut votes) {
            let Cell::Text(text) = cell else { continue };
            match MARKS.map(|mark| number(text, mark)) {
                [Some(_), None] => votes[0] += 1,
                [None, Some(_)] => votes[1] += 1,
                [Some(a), Some(b)] if a != b => votes[2] += 1,
                _ => {}
            }
        }
    }
    let winner = |points: usize, commas: usize| (points != commas).then_some(MARKS[usize::from(commas > points)]);
    let [points, commas] = [0, 1].map(|mark| votes.iter().map(|votes| votes[mark]).sum());
    let usual = winner(points, commas).or(has_commas_between.then_some('.'));
    let mut marks = Vec::new();
    for (name, [points, commas, doubtful]) in columns.iter().zip(votes) {
        let mark = winner(points, commas).or(usual);
        if points > 0 && commas > 0 {
            remarks.push(format!("“{name}” has both decimal points and decimal commas, so some of it stays text."));
        } else if mark.is_none() && doubtful > 0 {
            remarks.push(format!("“{name}” stays text: a value such as 1.234 may have decimals or thousands."));
        } else if points + commas == 0 && doubtful > 0 {
            let mark = if mark == Some(',') { "comma" } else { "point" };
            remarks.push(format!("“{name}” is read with a decimal {mark}, though its values could have thousands."));
        }
        marks.push(mark.or((doubtful + points == 0).then_some('.')));
    }
    marks
}

pub fn typed(cell: &Cell, mark: Option<char>) -> JoinedValue {
    match cell {
        Cell::Empty => JoinedValue::Empty,
        Cell::Number(number) => JoinedValue::Number(*number),
        Cell::Flag(flag) => JoinedValue::Flag(*flag),
        Cell::Text(text) => match (mark.and_then(|mark| number(text, mark)), text.to_lowercase().parse()) {
            (Some(number), _) => JoinedValue::Number(number),
            (None, Ok(flag)) => JoinedValue::Flag(flag),
            (None, Err(_)) => JoinedValue::Text(text.clone()),
        },
    }
}

fn number(text: &str, mark: char) -> Option<f64> {
    /// More digits than a number can hold are a code.
    const MOST_DIGITS: usize = 15;
    let bare = |text: &'_ str| text.trim_matches(|it: char| it.is_whitespace() || "€$£¥".contains(it)).to_owned();
    let text = bare(text);
    let (sign, text) = text.strip_prefix(['-', '−']).map_or((1.0, text.clone()), |rest| (-1.0, bare(rest)));
    // As a spreadsheet writes it. Without its sign, `12E3` is as likely a code.
    if let Some((size, power)) = text.split_once(['E', 'e']).filter(|(_, power)| power.starts_with(['+', '-'])) {
        let is_plain = size.split(mark).next().is_some_and(|whole| whole.len() == 1);
        let number = format!("{}e{power}", size.replace(mark, ".")).parse::<f64>().ok();
        return number.filter(|number| is_plain && number.is_finite()).map(|number| sign * number);
    }
    let (whole, decimals) = text.split_once(mark).unwrap_or((&text, "0"));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\u{A0}', '\u{202F}', '\'', '’']).collect();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped_well = groups.len() == 1 || (groups[0].len() <= 3 && groups[1..].iter().all(|it| it.len() == 3));
    let digits = groups.concat();
    // So is 007.
    let is_code = (digits.starts_with('0') && digits.len() > 1) || digits.len() > MOST_DIGITS;
    if is_code || !is_grouped_well || !is_digits(decimals) || !groups.iter().all(|group| is_digits(group)) {
        return None;
    }
    format!("{digits}.{decimals}").parse().ok().map(|size: f64| sign * size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (text, with_point, with_comma) in [
            ("12", Some(12.), Some(12.)),
            ("-€ 1.234,5", None, Some(-1234.5)),
            ("1,234.5", Some(1234.5), None),
            ("1 234,50 €", None, Some(1234.5)),
            ("1.234", Some(1.234), Some(1234.)),
            ("0,125", None, Some(0.125)),
            ("1,5E+03", None, Some(1500.)),
            ("12E3", None, None),
            ("007", None, None),
            ("24.12.2026", None, None),
        ] {
            assert_eq!(MARKS.map(|mark| number(text, mark)), [with_point, with_comma], "{text}");
        }
    }
}
