//! Tables as CSV and XLSX. A name such as `=1+1` stays text in both.

use anyhow::{Result, ensure};
use rust_xlsxwriter::{Format, FormatBorder, Workbook, Worksheet};
use wythe_ifc::table::{Cell, Summary, Table};

const MOST_ROWS: usize = 1_048_574;
const MOST_COLUMNS: usize = 16_384;
const LONGEST_TEXT: usize = 32_767;

#[derive(Clone)]
pub struct Sheet {
    pub titles: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub total: Vec<Cell>,
}

impl Sheet {
    /// With its total as the last row.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        delimited(&self.with_total(), b',', true)
    }

    /// As a spreadsheet takes it from the clipboard.
    pub fn to_clipboard_text(&self) -> Result<String> {
        Ok(String::from_utf8(delimited(&self.with_total(), b'\t', false)?)?)
    }

    pub fn to_xlsx(&self, name: &str) -> Result<Vec<u8>> {
        let mut workbook = Workbook::new();
        fill_worksheet(workbook.add_worksheet().set_name(name)?, self)?;
        Ok(workbook.save_to_buffer()?)
    }

    fn with_total(&self) -> Self {
        let mut sheet = self.clone();
        sheet.rows.push(self.total.clone());
        sheet
    }
}

fn number(value: Option<f64>) -> Cell {
    value.map_or(Cell::Empty, |value| Cell::Number { value, counted: true })
}

fn elements(table: &Table) -> Sheet {
    let mut total: Vec<_> = table.total().sums.into_iter().map(number).collect();
    if let Some(first @ Cell::Empty) = total.first_mut() {
        *first = Cell::Text("Total".into());
    }
    let titles = table.headings.iter().map(|heading| heading.title.clone()).collect();
    Sheet { titles, rows: table.rows.iter().map(|row| row.cells.clone()).collect(), total }
}

fn summary(table: &Table, by: usize) -> Sheet {
    let summed = || (0..table.headings.len()).filter(move |&column| column != by && table.headings[column].is_summed);
    let title = |column: usize| table.headings[column].title.clone();
    let row = |group: Summary| {
        let label = Cell::Text(if group.label.is_empty() { "(none)".into() } else { group.label });
        [label, number(Some(group.count as f64))]
            .into_iter()
            .chain(summed().map(|column| number(group.sums[column])))
            .collect()
    };
    Sheet {
        titles: [title(by), "Count".into()].into_iter().chain(summed().map(title)).collect(),
        rows: table.groups(by).into_iter().map(row).collect(),
        total: row(table.total()),
    }
}

/// The rows or, with a column to group by, each group's count and sums. Excel needs the byte-order mark for UTF-8.
pub fn csv(table: &Table, group_by: Option<usize>, with_mark: bool) -> Result<Vec<u8>> {
    let sheet = group_by.map_or_else(|| elements(table), |column| summary(table, column));
    delimited(&sheet, b',', with_mark)
}

fn delimited(sheet: &Sheet, delimiter: u8, with_mark: bool) -> Result<Vec<u8>> {
    let start = if with_mark { "\u{FEFF}".into() } else { Vec::new() };
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(start);
    writer.write_record(sheet.titles.iter().map(|title| inert(title)))?;
    for row in &sheet.rows {
        writer.write_record(row.iter().map(|cell| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => inert(text),
            // Twelve significant digits hide the noise of converting units.
            Cell::Number { value, .. } => format!("{value:.11e}").parse().unwrap_or(*value).to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}

/// Text that a spreadsheet will not run, and a terminal will not obey.
///
/// One that splits at semicolons honours no quotation mark in the middle of its cell. So to it, whatever follows a
/// semicolon or a line break starts a cell, however the field is quoted.
pub fn inert(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
    let mut guarded = String::with_capacity(text.len());
    for cell in text.split_inclusive([';', '\n']) {
        if cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(['=', '+', '-', '@']) {
            guarded.push('\'');
        }
        guarded += cell;
    }
    guarded
}

/// A sheet of the rows and, with a column to group by, one of the groups before it.
pub fn xlsx(table: &Table, group_by: Option<usize>) -> Result<Vec<u8>> {
    ensure!(table.rows.len() <= MOST_ROWS, "a sheet holds at most {MOST_ROWS} rows; narrow the query, or use CSV");
    ensure!(table.headings.len() <= MOST_COLUMNS, "a sheet holds at most {MOST_COLUMNS} columns");
    let mut workbook = Workbook::new();
    if let Some(column) = group_by {
        fill_worksheet(workbook.add_worksheet().set_name("Summary")?, &summary(table, column))?;
    }
    fill_worksheet(workbook.add_worksheet().set_name("Elements")?, &elements(table))?;
    Ok(workbook.save_to_buffer()?)
}

/// As much of a text as a cell holds.
pub fn fitting(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

pub fn fill_worksheet(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<()> {
    let (plain, bold) = (Format::new(), Format::new().set_bold());
    let heading = bold.clone().set_background_color(0xEE_EE_EA).set_border_bottom(FormatBorder::Thin);
    let titles: Vec<_> = sheet.titles.iter().cloned().map(Cell::Text).collect();
    let last = sheet.rows.len() as u32;
    let rows = [(0, (&titles, &heading)), (last + 2, (&sheet.total, &bold))];
    for (row, (cells, format)) in rows.into_iter().chain((1..).zip(sheet.rows.iter().map(|row| (row, &plain)))) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => worksheet.write_string_with_format(row, column, fitting(text), format)?,
                Cell::Number { value, counted } => {
                    let format = format.clone().set_num_format(if value.fract() == 0. { "0" } else { "0.000" });
                    // Grey italics mark a value that the total leaves out, because its whole or its parts are in it.
                    let format = if *counted { format } else { format.set_italic().set_font_color(0x88_88_88) };
                    worksheet.write_number_with_format(row, column, *value, &format)?
                }
            };
        }
    }
    worksheet.set_freeze_panes(1, 0)?.autofilter(0, 0, last, titles.len().saturating_sub(1) as u16)?.autofit();
    Ok(())
}

#[test]
fn no_part_of_a_text_starts_a_formula() {
    for (text, expected) in [
        (" =1+1", "' =1+1"),
        ("a;=1+1;b", "a;'=1+1;b"),
        ("a; @x;-1", "a;' @x;'-1"),
        ("a;\"=1", "a;'\"=1"),
        ("a\n+1\t=2", "a\n'+1 =2"),
        ("a=1, b-2; c", "a=1, b-2; c"),
    ] {
        assert_eq!(inert(text), expected);
    }
}
