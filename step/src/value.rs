//! Parameters, decoded when they are asked for.

use crate::syntax::{skip_blank, skip_keyword, skip_string, skip_value, skip_values, unsigned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `$`, or a parameter that is not there.
    Null,
    /// `*`
    Derived,
    Integer,
    Real,
    String,
    Binary,
    Enumeration,
    Reference,
    List,
    /// `KEYWORD(value)`
    Typed,
    Invalid,
}

/// The start of a parameter. Asking for the wrong kind gives `None`. Numbers, strings, enumerations and lists are read
/// through a type's name, so `LENGTH(2.)` is a real.
#[derive(Clone, Copy)]
pub struct Value<'a>(&'a [u8]);

impl<'a> Value<'a> {
    pub const NULL: Self = Self(&[]);

    #[inline]
    pub(crate) fn at(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn kind(self) -> Kind {
        match self.0.first() {
            None | Some(b'$' | b',' | b')') => Kind::Null,
            Some(b'*') => Kind::Derived,
            Some(b'\'') => Kind::String,
            Some(b'"') => Kind::Binary,
            Some(b'#') => Kind::Reference,
            Some(b'(') => Kind::List,
            _ if self.typed().is_some() => Kind::Typed,
            _ if self.enumeration().is_some() => Kind::Enumeration,
            _ if self.integer().is_some() => Kind::Integer,
            _ if self.real().is_some() => Kind::Real,
            _ => Kind::Invalid,
        }
    }

    #[inline]
    pub fn is_null(self) -> bool {
        matches!(self.0.first(), None | Some(b'$' | b'*' | b',' | b')'))
    }

    /// The bytes of the value as written.
    pub fn source(self) -> &'a [u8] {
        self.0[..skip_value(self.0, 0)].trim_ascii_end()
    }

    /// The type's name as written, and what it wraps.
    #[inline]
    pub fn typed(self) -> Option<(&'a str, Self)> {
        if !self.0.first()?.is_ascii_alphabetic() {
            return None;
        }
        let end = skip_keyword(self.0, 0);
        let opening = skip_blank(self.0, end);
        if self.0.get(opening) != Some(&b'(') {
            return None;
        }
        Some((str::from_utf8(&self.0[..end]).ok()?, Self(&self.0[skip_blank(self.0, opening + 1)..])))
    }

    #[inline(always)]
    pub fn untyped(self) -> Self {
        // Most values name no type, and their first byte says so.
        if self.0.first().is_some_and(u8::is_ascii_alphabetic) {
            self.typed().map_or(self, |(_, inner)| inner)
        } else {
            self
        }
    }

    #[inline]
    pub fn reference(self) -> Option<u64> {
        (self.0.first() == Some(&b'#')).then(|| unsigned(self.0, 1))?.map(|(id, _)| id)
    }

    /// Any finite number.
    #[inline]
    pub fn real(self) -> Option<f64> {
        real(self.untyped().0, 0).map(|(number, _)| number)
    }

    /// A number written with no point and no exponent.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let bytes = self.untyped().0;
        let sign = bytes.first().filter(|sign| matches!(sign, b'-' | b'+'));
        let (magnitude, end) = unsigned(bytes, usize::from(sign.is_some()))?;
        let magnitude = i64::try_from(magnitude).ok().filter(|_| ends_value(bytes, end))?;
        Some(if sign == Some(&b'-') { -magnitude } else { magnitude })
    }

    /// The name between the dots, as written.
    pub fn enumeration(self) -> Option<&'a str> {
        let bytes = self.untyped().0.strip_prefix(b".")?;
        let end = skip_keyword(bytes, 0);
        (end > 0 && bytes.get(end) == Some(&b'.')).then(|| str::from_utf8(&bytes[..end]).ok())?
    }

    /// What stands between the apostrophes, escapes and all.
    pub fn raw_string(self) -> Option<&'a [u8]> {
        let bytes = self.untyped().0;
        (bytes.first() == Some(&b'\'')).then(|| bytes.get(1..skip_string(bytes, 0) - 1))?
    }

    /// The hexadecimal digits of a binary, without the leading count of unused bits.
    pub fn binary_digits(self) -> Option<&'a [u8]> {
        let bytes = self.untyped().0.strip_prefix(b"\"")?;
        bytes.get(1..memchr::memchr(b'"', bytes)?)
    }

    /// The length of a binary.
    pub fn bit_count(self) -> Option<usize> {
        let unused = char::from(*self.untyped().0.get(1)?).to_digit(4)?;
        (4 * self.binary_digits()?.len()).checked_sub(unused as usize)
    }

    /// A list's items; none for any other value.
    #[inline]
    pub fn items(self) -> Values<'a> {
        let bytes = self.untyped().0;
        let rest = if bytes.first() == Some(&b'(') { &bytes[skip_blank(bytes, 1)..] } else { &[] };
        Values { rest: if rest.first() == Some(&b')') { &[] } else { rest }, started: false }
    }

    /// A list's item; null past the end.
    #[inline(always)]
    pub fn item(self, index: usize) -> Self {
        self.items().nth(index).unwrap_or(Self::NULL)
    }

    /// Reads a list of up to three numbers in one pass, and says how many there were.
    #[inline]
    pub fn coordinates(self) -> Option<([f64; 3], usize)> {
        coordinates(self.0, 0).map(|tuple| (tuple.numbers, tuple.count))
    }

    /// Reads a list of such lists in one pass. Gives `None` if any is not numbers.
    pub fn for_each_tuple(self, mut each: impl FnMut([f64; 3], usize)) -> Option<()> {
        let bytes = self.0;
        if bytes.first() != Some(&b'(') {
            return None;
        }
        let mut at = skip_blank(bytes, 1);
        while bytes.get(at) != Some(&b')') {
            let Tuple { numbers, count, end } = coordinates(bytes, at)?;
            each(numbers, count);
            at = skip_blank(bytes, end);
            if bytes.get(at) == Some(&b',') {
                at = skip_blank(bytes, at + 1);
            }
        }
        Some(())
    }

    /// Visits every instance number in a list, however deep it lies, with the place of the item that holds it.
    #[inline]
    pub fn for_each_reference(self, mut visit: impl FnMut(usize, u64)) {
        let (bytes, mut at) = (self.0, 0);
        let (mut depth, mut place) = (0usize, 0);
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'(' => depth += 1,
                b')' if depth <= 1 => return,
                b')' => depth -= 1,
                b',' if depth == 1 => place += 1,
                b'\'' => at = skip_string(bytes, at) - 1,
                b'/' => at = skip_blank(bytes, at).max(at + 1) - 1,
                b'#' => {
                    if let Some((id, end)) = unsigned(bytes, at + 1) {
                        visit(place, id);
                        at = end - 1;
                    }
                }
                b';' => return,
                _ => {}
            }
            at += 1;
        }
    }

    /// The instance numbers in a list, or of a lone reference, in one pass.
    #[inline]
    pub fn references(self) -> impl Iterator<Item = u64> + use<'a> {
        let bytes = self.untyped().0;
        let mut lone = self.reference();
        let mut at = if bytes.first() == Some(&b'(') { 0 } else { bytes.len() };
        std::iter::from_fn(move || {
            while matches!(bytes.get(at), Some(b'(' | b',')) {
                let start = skip_blank(bytes, at + 1);
                if let Some((id, end)) = (bytes.get(start) == Some(&b'#')).then(|| unsigned(bytes, start + 1)).flatten()
                {
                    at = if matches!(bytes.get(end), Some(b',' | b')')) { end } else { skip_value(bytes, end) };
                    return Some(id);
                }
                at = skip_value(bytes, start);
            }
            lone.take()
        })
    }
}

#[inline(always)]
fn ends_value(bytes: &[u8], at: usize) -> bool {
    matches!(bytes.get(at), Some(b',' | b')')) || matches!(bytes.get(skip_blank(bytes, at)), Some(b',' | b')'))
}

#[inline(always)]
fn real(bytes: &[u8], at: usize) -> Option<(f64, usize)> {
    let (number, length) = fast_float2::parse_partial::<f64, _>(bytes.get(at..)?).ok()?;
    (number.is_finite() && ends_value(bytes, at + length)).then_some((number, at + length))
}

struct Tuple {
    numbers: [f64; 3],
    count: usize,
    /// The offset after its closing parenthesis.
    end: usize,
}

#[inline(always)]
fn coordinates(bytes: &[u8], mut at: usize) -> Option<Tuple> {
    if bytes.get(at) != Some(&b'(') {
        return None;
    }
    let mut numbers = [0.0; 3];
    for count in 0..3 {
        let end;
        (numbers[count], end) = real(bytes, skip_blank(bytes, at + 1))?;
        at = skip_blank(bytes, end);
        if bytes[at] == b')' {
            return Some(Tuple { numbers, count: count + 1, end: at + 1 });
        }
    }
    None
}

/// The items of a list.
#[derive(Clone)]
pub struct Values<'a> {
    rest: &'a [u8],
    started: bool,
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        self.nth(0)
    }

    #[inline(always)]
    fn nth(&mut self, skipped: usize) -> Option<Value<'a>> {
        // An item is skipped only when the next is wanted, so the last one read is never scanned twice.
        let count = skipped.saturating_add(std::mem::replace(&mut self.started, true).into());
        if count > 0 {
            let end = skip_values(self.rest, 0, count);
            let more = self.rest.get(end) == Some(&b',');
            self.rest = if more { &self.rest[skip_blank(self.rest, end + 1)..] } else { &[] };
        }
        (!self.rest.is_empty()).then_some(Value(self.rest))
    }
}
