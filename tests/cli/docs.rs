//! The examples in the docs and in `--help` work as they stand.

use super::Desk;

const PAGES: [&str; 6] = [
    include_str!("../../docs/command-line.md"),
    include_str!("../../docs/coordination.md"),
    include_str!("../../docs/drawings.md"),
    include_str!("../../docs/files.md"),
    include_str!("../../docs/review.md"),
    include_str!("../../docs/validation.md"),
];
const SUBCOMMANDS: [&str; 10] =
    ["info", "project", "elements", "draw", "export", "check", "validate", "clash", "diff", "bcf"];

/// Returns how many it ran.
fn run_examples<'a>(desk: &Desk, lines: impl Iterator<Item = &'a str>) -> usize {
    let commands = lines.filter_map(|line| line.trim_start().strip_prefix("wythe "));
    let commands = commands.filter(|command| SUBCOMMANDS.contains(&command.split(' ').next().unwrap()));
    let check = |command: &&str| {
        let ran = desk.run(command.split("  ").next().unwrap().split(" > ").next().unwrap());
        assert!(ran.status < 2, "wythe {command}: {}", ran.err);
    };
    commands.inspect(check).count()
}

#[test]
fn the_docs_commands_run() {
    let desk = Desk::new();
    for page in PAGES {
        let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
        assert!(run_examples(&desk, blocks.flat_map(str::lines)) > 0);
    }
}

#[test]
fn the_helps_commands_run() {
    let desk = Desk::new();
    desk.run("check house.ifc --ids handover.ids -o topics.bcf");
    for subcommand in SUBCOMMANDS.into_iter().chain([""]) {
        assert!(run_examples(&desk, desk.run(&format!("{subcommand} --help")).out.lines()) > 0, "{subcommand}");
    }
}

#[test]
fn the_docs_queries_find_something_in_the_sample() {
    let model = wythe_ifc::Model::from_bytes("house.ifc", super::SAMPLE.into()).unwrap();
    let table = PAGES[0].split("| Query | Finds |").nth(1).unwrap().split("\n\n").next().unwrap();
    let queries: Vec<_> = table.lines().filter_map(|row| row.split('`').nth(1)).collect();
    assert!(queries.len() > 8);
    for query in queries {
        assert!(!query.parse::<wythe_ifc::query::Query>().unwrap().find(&model).is_empty(), "{query}");
    }
}

#[test]
fn the_docs_links_lead_somewhere() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for page in pages.filter(|page| page.is_file()).chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
