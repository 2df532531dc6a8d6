//! The clash report as one page that needs no other file and runs no script.

use std::fmt::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use wythe_review::escaped;

use super::{Pictures, Report, caveats, remarks};
use crate::core::coordination::clashes::Record;
use crate::core::words::counted;

const STYLE: &str = "
:root { color-scheme: light dark }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 82rem; margin: 2rem auto; padding: 0 1rem }
h1, h2, h3 { margin: 0 } h2 { margin-top: 2rem } h3 { font-size: 1rem }
p { margin: .2rem 0; opacity: .75 } small { opacity: .65; font-weight: 400 }
section { display: flex; gap: 1rem; align-items: flex-start; border: 1px solid #8884; border-radius: 6px;
  padding: .8rem; margin: .8rem 0; break-inside: avoid }
section > div { flex: 1; min-width: 0 } img { width: min(24rem, 32%); border-radius: 4px }
table { border-collapse: collapse; width: 100%; margin-top: .4rem; font-size: .85rem; table-layout: fixed }
th, td { text-align: left; vertical-align: top; padding: .25rem .6rem .25rem 0; border-top: 1px solid #8883;
  overflow-wrap: anywhere }
th:first-child { width: 2.6rem } th:nth-child(2) { width: 4.6rem } th:nth-child(3), th:nth-child(4) { width: 24% }
.New { color: #d1483c; font-weight: 600 } .Active { color: #c77700 } .Reviewed { color: #2178fa }
.Approved, .Resolved { color: #3a9a5c }
";

pub fn page(report: &Report, pictures: &Pictures) -> Result<String, fmt::Error> {
    let (title, models) = (escaped(report.title), report.federation.names_in_order().join(", "));
    let mut page = format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <title>Clashes · {title}</title><style>{STYLE}</style>\n<h1>Clashes · {title}</h1><p>{}</p>\n",
        escaped(&models)
    );
    for (listing, pictures) in report.listings.iter().zip(pictures) {
        writeln!(page, "<h2>{}</h2>", escaped(&listing.summary()))?;
        for line in caveats(listing) {
            writeln!(page, "<p>{}</p>", escaped(&line))?;
        }
        for (group, picture) in listing.groups.iter().zip(pictures) {
            let (label, count) = (escaped(&group.label), counted(group.members.len(), "clash", "clashes"));
            page += "<section>";
            if let Some(picture) = picture {
                write!(page, "<img alt=\"\" src=\"data:image/jpeg;base64,{}\">", BASE64_STANDARD.encode(picture))?;
            }
            writeln!(page, "<div><h3>{label} <small>{count}</small></h3>")?;
            page += "<table><tr><th>No.<th>Status<th>First<th>Second<th>What and where<th>For, and note\n";
            for record in listing.records(&group.members) {
                row(&mut page, record)?;
            }
            page += "</table></div></section>\n";
        }
    }
    Ok(page)
}

fn row(page: &mut String, record: &Record) -> fmt::Result {
    let status = record.status().name();
    write!(page, "<tr><td>{}<td class={status}>{status}", record.number)?;
    for party in &record.elements {
        let [name, model, id] = [&party.name, &party.model, &party.id].map(|text| escaped(text));
        write!(page, "<td>{name}<br><small>{model}<br>{id}</small>")?;
    }
    write!(page, "<td>{}<br><small>{}</small>", record.severity(), escaped(&record.place()))?;
    writeln!(page, "<td><b>{}</b> {}", escaped(&record.course.assigned_to), escaped(&remarks(record)))
}
