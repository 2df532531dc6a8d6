//! The order of dates, times and durations, as XML Schema defines it.

use std::cmp::Ordering;

use jiff::civil::{Date, DateTime, date};
use jiff::tz::Offset;
use jiff::{Span, Timestamp};

/// A month has no fixed length, so one duration is below another only if it is so from each of these days.
const STARTS: [Date; 4] = [date(1696, 9, 1), date(1697, 2, 1), date(1903, 3, 1), date(1903, 7, 1)];
const SECONDS_IN_DAY: f64 = 86_400.;

/// How a text stands to a limit. None if the limit is a duration or a moment and the text cannot be set against it.
pub(super) fn order(text: &str, limit: &str) -> Option<Ordering> {
    if let Some(limit) = Duration::parse(limit.trim()) {
        return Duration::parse(text.trim())?.order(limit);
    }
    if let Some(limit) = moment(limit.trim()) {
        return Some(moment(text.trim())?.cmp(&limit));
    }
    Some(text.cmp(limit))
}

#[derive(Clone, Copy, Default)]
struct Duration {
    months: i64,
    seconds: f64,
}

impl Duration {
    /// Reads `-P1Y2M3DT4H5M6.7S` or any part of it. IFC also allows weeks.
    fn parse(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1., text), |rest| (-1., rest));
        let parts = text.strip_prefix('P').filter(|parts| !parts.is_empty())?;
        let (mut months, mut seconds, mut is_time) = (0., 0., false);
        for part in parts.split_inclusive(|c: char| c.is_ascii_uppercase()) {
            if part == "T" {
                is_time = true;
                continue;
            }
            let (digits, unit) = part.split_at_checked(part.len() - 1)?;
            let count: f64 = digits.replace(',', ".").parse().ok().filter(|count: &f64| count.is_finite())?;
            match (unit, is_time) {
                ("Y", false) => months += 12. * count,
                ("M", false) => months += count,
                ("W", false) => seconds += 7. * SECONDS_IN_DAY * count,
                ("D", false) => seconds += SECONDS_IN_DAY * count,
                ("H", true) => seconds += 3600. * count,
                ("M", true) => seconds += 60. * count,
                ("S", true) => seconds += count,
                _ => return None,
            }
        }
        (months.fract() == 0.).then_some(Self { months: (sign * months) as i64, seconds: sign * seconds })
    }

    fn seconds_from(self, start: Date) -> Option<f64> {
        let end = start.checked_add(Span::new().try_months(self.months).ok()?).ok()?;
        Some(end.duration_since(start).as_secs_f64() + self.seconds)
    }

    fn order(self, other: Self) -> Option<Ordering> {
        let orders = STARTS.map(|start| self.seconds_from(start)?.partial_cmp(&other.seconds_from(start)?));
        orders[0].filter(|_| orders.iter().all(|order| *order == orders[0]))
    }
}

/// A date and time, a date at its midnight, or a time on a fixed day. With no zone it is taken to be UTC.
fn moment(text: &str) -> Option<Timestamp> {
    const DATE_LENGTH: usize = "2000-01-01".len();
    let whole = match text.as_bytes() {
        [_, _, b':', ..] => format!("2000-01-01T{text}"),
        [_, _, _, _, b'-', ..] if text.contains(['T', ' ']) => text.to_owned(),
        [_, _, _, _, b'-', ..] => {
            let (day, zone) = text.split_at_checked(DATE_LENGTH)?;
            format!("{day}T00:00:00{zone}")
        }
        _ => return None,
    };
    whole.parse().ok().or_else(|| Offset::UTC.to_timestamp(whole.parse::<DateTime>().ok()?).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_is_by_time_and_not_by_spelling() {
        use Ordering::{Equal, Greater, Less};
        for (text, limit, expected) in [
            ("P2D", "P10D", Some(Less)),
            ("PT36H", "P1DT12H", Some(Equal)),
            ("P100D", "P3M", Some(Greater)),
            ("P1Y", "P12M", Some(Equal)),
            ("P2W", "P13DT0.5S", Some(Greater)),
            ("-P1D", "PT1M", Some(Less)),
            ("P30D", "P1M", None),
            ("soon", "P1M", None),
            ("2024-03-01T00:30:00+02:00", "2024-02-29T23:00:00Z", Some(Less)),
            ("2024-03-01T10:00:00.0", "2024-03-01T10:00:00", Some(Equal)),
            ("2024-03-01+02:00", "2024-03-01", Some(Less)),
            ("09:00:00-03:00", "11:00:00Z", Some(Greater)),
            ("next week", "2024-03-01", None),
            ("B", "A", Some(Greater)),
        ] {
            assert_eq!(order(text, limit), expected, "{text} against {limit}");
        }
    }
}
