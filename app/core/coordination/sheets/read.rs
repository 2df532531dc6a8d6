//! The cells of a CSV or XLSX file. The content decides which it is.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use calamine::{DataRef, Reader, Xlsx};

/// Of the file, and of all that an XLSX file unpacks to.
const MOST_BYTES: u64 = 256 << 20;
const MOST_COLUMNS: usize = 1000;
const MOST_CELLS: usize = 10_000_000;
/// Between equals the first wins: a file with commas has no semicolon in every row, but the reverse is common.
const DELIMITERS: [u8; 4] = *b"\t;|,";

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    Flag(bool),
}

pub struct Row {
    /// As a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<Cell>,
}

/// A worksheet, without its blank rows. It has at least two.
#[derive(Default)]
pub struct Page {
    pub name: String,
    pub rows: Vec<Row>,
    pub has_commas_between: bool,
    pub remarks: Vec<String>,
}

impl Row {
    pub fn text(&self, column: usize) -> String {
        match self.cells.get(column) {
            None | Some(Cell::Empty) => String::new(),
            Some(Cell::Text(text)) => text.clone(),
            Some(Cell::Number(number)) => number.to_string(),
            Some(Cell::Flag(flag)) => flag.to_string(),
        }
    }
}

impl Page {
    /// Cells come in the order of their rows. `room` is how many more the file may have.
    fn put(&mut self, number: usize, column: usize, cell: Cell, room: &mut usize) -> Result<()> {
        if cell == Cell::Empty {
            return Ok(());
        }
        ensure!(column < MOST_COLUMNS, "it has more than {MOST_COLUMNS} columns");
        if self.rows.last().is_none_or(|last| last.number != number) {
            self.rows.push(Row { number, cells: Vec::new() });
        }
        let last = self.rows.len() - 1;
        let cells = &mut self.rows[last].cells;
        let added = (column + 1).saturating_sub(cells.len());
        *room = room.checked_sub(added).with_context(|| format!("it has more than {MOST_CELLS} cells"))?;
        cells.resize(cells.len() + added, Cell::Empty);
        cells[column] = cell;
        Ok(())
    }
}

pub fn pages(path: &Path) -> Result<Vec<Page>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MOST_BYTES, "it is larger than {} MB", MOST_BYTES >> 20);
    ensure!(!bytes.starts_with(b"\xD0\xCF\x11\xE0"), "it is an old or protected Excel file; save it as XLSX or CSV");
    let mut pages = if bytes.starts_with(b"PK\x03\x04") { workbook(&bytes)? } else { vec![delimited(&bytes)?] };
    pages.retain(|page| page.rows.len() > 1);
    ensure!(!pages.is_empty(), "it has no rows under a row of headings");
    Ok(pages)
}

fn text_cell(text: &str) -> Cell {
    let text = text.trim();
    if text.is_empty() { Cell::Empty } else { Cell::Text(text.replace("\r\n", "\n")) }
}

fn delimited(bytes: &[u8]) -> Result<Page> {
    let (text, guessed) = wythe_ifc::forms::xml_text(bytes);
    ensure!(!text.contains('\0'), "it is neither CSV nor XLSX");
    // Excel takes a first line such as `sep=;` as an instruction.
    let stated = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let delimiter = stated.unwrap_or_else(|| likeliest_delimiter(&text));
    let mut page = Page { has_commas_between: delimiter == b',', ..Page::default() };
    page.remarks.extend(guessed.map(|encoding| format!("It is not UTF-8, and was read as {encoding}.")));
    let (mut room, mut line, mut counted_to) = (MOST_CELLS, 1, 0);
    for record in records(&text, delimiter).skip(usize::from(stated.is_some())) {
        let record = record?;
        // The reader's own count leaves out the blank lines before a record.
        let start = record.position().map_or(counted_to, |at| at.byte() as usize);
        let start = start + text.as_bytes()[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += line_breaks(&text.as_bytes()[counted_to..start]);
        counted_to = start;
        for (column, field) in record.iter().enumerate() {
            page.put(line, column, text_cell(field), &mut room)?;
        }
    }
    if text.matches('"').count() % 2 == 1 && line_breaks(text[counted_to..].trim_end().as_bytes()) > 0 {
        page.remarks.push(format!("A quotation mark in row {line} is never closed, so all after it is one cell."));
    }
    Ok(page)
}

fn line_breaks(bytes: &[u8]) -> usize {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    (0..bytes.len()).filter(ends_line).count()
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::Result<csv::StringRecord>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes()).into_records()
}

/// The one that splits the most of the first rows into the same number of fields.
fn likeliest_delimiter(text: &str) -> u8 {
    const SAMPLED_ROWS: usize = 200;
    let agreement = |&delimiter: &u8| {
        let widths: Vec<_> = records(text, delimiter).take(SAMPLED_ROWS).flatten().map(|row| row.len()).collect();
        let split = widths.iter().filter(|&&width| width > 1);
        split.map(|width| widths.iter().filter(|&other| other == width).count()).max()
    };
    DELIMITERS.into_iter().rev().max_by_key(agreement).unwrap_or(b',')
}

fn workbook(bytes: &[u8]) -> Result<Vec<Page>> {
    const DAMAGED: &str = "it is no sound XLSX workbook";
    // The sizes that an archive states can be false.
    let (mut archive, mut left) = (zip::ZipArchive::new(Cursor::new(bytes)).context(DAMAGED)?, MOST_BYTES);
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).context(DAMAGED)?.take(left + 1);
        let size = std::io::copy(&mut entry, &mut std::io::sink()).context(DAMAGED)?;
        left = left.checked_sub(size).with_context(|| format!("it unpacks to more than {} MB", MOST_BYTES >> 20))?;
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).context(DAMAGED)?;
    let is_worksheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> = workbook.sheets_metadata().iter().filter(is_worksheet).map(|it| it.name.clone()).collect();
    let (mut pages, mut room) = (Vec::new(), MOST_CELLS);
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(&name).context(DAMAGED)?;
        let mut page = Page { name, ..Page::default() };
        while let Some(cell) = cells.next_cell().context(DAMAGED)? {
            let (row, column) = cell.get_position();
            page.put(row as usize + 1, column as usize, workbook_cell(cell.get_value()), &mut room)?;
        }
        pages.push(page);
    }
    Ok(pages)
}

fn workbook_cell(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::Bool(flag) => Cell::Flag(*flag),
        DataRef::SharedString(text) => text_cell(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text_cell(text),
        DataRef::Error(error) => Cell::Text(error.to_string()),
        DataRef::DateTime(time) if time.is_duration() => Cell::Number(time.as_f64()),
        // Written so, dates sort and compare as text.
        DataRef::DateTime(time) => Cell::Text(match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, ..) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, ..) => format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}"),
        }),
    }
}
