//! A report as one page that needs no other file and runs no script.

use std::fmt::{self, Write};

use wythe_ifc::Model;

use super::{Check, Finding, Report};
use crate::xml::escaped;

/// Past this a browser struggles; the JSON report has every row.
const MOST_ROWS: usize = 5000;
const STYLE: &str = ":root{color-scheme:light dark}body{font:15px/1.5 system-ui,sans-serif;max-width:68rem;margin:2rem auto;\
padding:0 1rem}h1{margin-bottom:0}h2{font-size:1.05rem;margin:0}section{border:1px solid #8884;border-left:4px solid #3a9a5c;\
border-radius:6px;padding:.7rem 1rem;margin:.8rem 0}section.failed{border-left-color:#d1483c}small{float:right;font-weight:400}\
p{margin:.3rem 0;opacity:.75}table{border-collapse:collapse;width:100%;font-size:.9rem}th,td{text-align:left;vertical-align:top;\
padding:.25rem .8rem .25rem 0;border-top:1px solid #8883}summary{cursor:pointer}";

impl Report {
    pub fn to_html(&self, model: &Model) -> String {
        self.to_html_with(model, &[])
    }

    /// With some sentences below its heading.
    pub fn to_html_with(&self, model: &Model, notes: &[String]) -> String {
        let file = model.path().file_name().unwrap_or_default().to_string_lossy();
        let (title, file) = (escaped(&self.title), escaped(&file));
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title} · {file}</title><style>{STYLE}</style>\n<h1>{title}</h1><p>{file} · {}</p>\n",
            self.verdict()
        );
        page.extend(notes.iter().map(|note| format!("<p>{}</p>\n", escaped(note))));
        for check in self.failed().chain(self.checks.iter().filter(|check| check.findings.is_empty())) {
            section(&mut page, check, model).expect("a string accepts any text");
        }
        page + "</html>\n"
    }
}

fn section(page: &mut String, check: &Check, model: &Model) -> fmt::Result {
    let class = if check.findings.is_empty() { "passed" } else { "failed" };
    // A name of one word is a code, such as PSE001, and tells a reader less than the description.
    let is_code = !check.name.contains(' ') && !check.description.is_empty();
    let (heading, below) = if is_code { (&check.description, &check.name) } else { (&check.name, &check.description) };
    let (heading, below) = (escaped(heading), escaped(below));
    writeln!(page, "<section class=\"{class}\"><h2>{heading} <small>{}</small></h2><p>{below}</p>", check.tally())?;
    if !check.findings.is_empty() {
        writeln!(page, "<details open><summary>Failed</summary>")?;
        table(page, "Reason", &check.findings, model)?;
        writeln!(page, "</details>")?;
    }
    if !check.passed.is_empty() {
        let rows: Vec<_> = check.passed.iter().map(|&id| Finding { id: Some(id), message: String::new() }).collect();
        writeln!(page, "<details><summary>Passed</summary>")?;
        table(page, "", &rows, model)?;
        writeln!(page, "</details>")?;
    }
    writeln!(page, "</section>")
}

fn table(page: &mut String, last_heading: &str, rows: &[Finding], model: &Model) -> fmt::Result {
    writeln!(page, "<table><tr><th>Element<th>Class<th>GlobalId or number<th>{last_heading}")?;
    for row in rows.iter().take(MOST_ROWS) {
        let cells = match row.culprit(model) {
            Some(entity) => {
                let id = entity.global_id().unwrap_or_else(|| format!("#{}", entity.id()).into());
                [entity.title(), entity.class_name().into(), id]
            }
            None => ["The model".into(), "".into(), "".into()],
        };
        let [title, class, global_id] = cells.map(|cell| escaped(&cell));
        writeln!(page, "<tr><td>{title}<td>{class}<td><code>{global_id}</code><td>{}", escaped(&row.message))?;
    }
    if rows.len() > MOST_ROWS {
        writeln!(page, "<tr><td colspan=\"4\">and {} more", rows.len() - MOST_ROWS)?;
    }
    writeln!(page, "</table>")
}
