//! The clash report as a workbook: a sheet of the groups with their pictures, and one of all clashes to sort and filter.

use anyhow::Result;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Image, Workbook, Worksheet};
use wythe_ifc::table::Cell;

use super::{Pictures, Report, caveats, remarks};
use crate::core::coordination::clashes::Status;
use crate::core::export::{Sheet, fill_worksheet, fitting};

/// In pixels.
const PICTURE: [u32; 2] = [300, 200];

pub fn workbook(report: &Report, pictures: &Pictures) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    groups(workbook.add_worksheet().set_name("Groups")?, report, pictures)?;
    fill_worksheet(workbook.add_worksheet().set_name("Clashes")?, &clashes(report))?;
    Ok(workbook.save_to_buffer()?)
}

fn groups(sheet: &mut Worksheet, report: &Report, pictures: &Pictures) -> Result<()> {
    let (bold, top) = (Format::new().set_bold(), Format::new().set_align(FormatAlign::Top).set_text_wrap());
    let heading = bold.clone().set_background_color(0xEE_EE_EA).set_border_bottom(FormatBorder::Thin);
    sheet.set_column_width_pixels(0, PICTURE[0] + 6)?.set_column_width(1, 36)?.set_column_width(2, 50)?;
    sheet.set_column_width(3, 24)?;
    let mut row = 0;
    for (listing, pictures) in report.listings.iter().zip(pictures) {
        sheet.write_string_with_format(row, 0, fitting(&listing.summary()), &bold)?;
        for line in caveats(listing) {
            row += 1;
            sheet.write_string(row, 0, fitting(&line))?;
        }
        row += 1;
        let titles = ["Picture", "Group", "Gravest clash", "Where"].into_iter().chain(Status::ALL.map(Status::name));
        sheet.write_row_with_format(row, 0, titles, &heading)?;
        for (group, picture) in listing.groups.iter().zip(pictures) {
            row += 1;
            let records = listing.records(&group.members);
            if let Some(picture) = picture {
                let image = Image::new_from_buffer(picture)?.set_scale_to_size(PICTURE[0], PICTURE[1], true);
                sheet.set_row_height_pixels(row, PICTURE[1] + 6)?.insert_image_with_offset(row, 0, &image, 3, 3)?;
            }
            for (column, text) in (1..).zip([group.label.clone(), records[0].sentence(), records[0].place()]) {
                sheet.write_string_with_format(row, column, fitting(&text), &top)?;
            }
            for (column, status) in (4..).zip(Status::ALL) {
                let count = records.iter().filter(|record| record.status() == status).count();
                sheet.write_number_with_format(row, column, count as f64, &top)?;
            }
        }
        row += 2;
    }
    Ok(())
}

fn clashes(report: &Report) -> Sheet {
    let mut titles =
        ["Number", "Test", "Group", "Status", "For", "Note", "Kind", "Storey", "Grid"].map(String::from).to_vec();
    titles.extend(["Depth (mm)", "X (m)", "Y (m)", "Z (m)"].map(String::from));
    for side in ["First", "Second"] {
        titles.extend(["name", "class", "model", "GlobalId"].map(|fact| format!("{side} {fact}")));
    }
    let (number, text) = (|value| Cell::Number { value, counted: true }, |text: &str| Cell::Text(text.into()));
    let mut rows = Vec::new();
    for listing in report.listings {
        for group in &listing.groups {
            for record in listing.records(&group.members) {
                let mut row =
                    vec![number(record.number.into()), text(&listing.test.definition.name), text(&group.label)];
                row.extend([record.status().name(), &record.course.assigned_to, &remarks(record)].map(text));
                row.extend([&format!("{:?}", record.kind), &record.storey, &record.grid].map(|it| text(it)));
                row.extend([record.depth * 1e3, record.point.x, record.point.y, record.point.z].map(number));
                for party in &record.elements {
                    row.extend([&party.name, &party.class, &party.model, &party.id].map(|it| text(it)));
                }
                rows.push(row);
            }
        }
    }
    Sheet { titles, rows, total: Vec::new() }
}
