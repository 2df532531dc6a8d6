//! Linux and the BSDs: a desktop entry, an icon and MIME types under the user's data folder.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use etcetera::base_strategy::{BaseStrategy, Xdg};

use super::Messages;

const ENTRY: &str = include_str!("../../assets/linux/wythe.desktop");
const ENTRY_NAME: &str = "wythe.desktop";
const ENTRY_PATH: &str = "applications/wythe.desktop";
const OTHER_FILES: [(&str, &str); 2] = [
    ("icons/hicolor/scalable/apps/wythe.svg", include_str!("../../assets/wythe.svg")),
    ("mime/packages/wythe.xml", include_str!("../../assets/linux/wythe-mime.xml")),
];
const DEFAULTS: &str = "[Default Applications]";
/// What `update-mime-database` writes beside the types' own folders.
const MIME_CACHES: &str =
    "XMLnamespaces aliases generic-icons globs globs2 icons magic mime.cache subclasses treemagic types version";

pub fn prepare() {}

pub fn join_event_loop() {}

/// Here files come as arguments, and a wish to quit as the window's close request.
pub fn messages(_has_unsaved_work: bool, _wake: impl Fn() + Send + 'static) -> Messages {
    Messages::default()
}

/// Not without a display, nor where a script reads our output through a pipe and would wait for ever.
pub(super) fn can_alert() -> bool {
    let is_piped = fs::metadata("/dev/stderr").is_ok_and(|stream| stream.file_type().is_fifo());
    !is_piped && ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some())
}

pub fn is_registered() -> bool {
    let system = std::env::var_os("XDG_DATA_DIRS").unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let mut folders = Xdg::new().map(|home| home.data_dir()).into_iter().chain(std::env::split_paths(&system));
    folders.any(|folder| folder.join(ENTRY_PATH).exists())
}

pub(super) fn register(program: &Path) -> Result<Vec<String>> {
    let (data, associations) = places()?;
    let program = program.to_str().context("a desktop entry cannot name a program whose path is not UTF-8")?;
    write(&data.join(ENTRY_PATH), &ENTRY.replace("Exec=wythe", &format!("Exec={}", quoted(program))))?;
    for (path, content) in OTHER_FILES {
        write(&data.join(path), content)?;
    }
    write(&associations, &with_default(&without_default(&read(&associations)?)))?;
    Ok(refresh(&data))
}

pub fn unregister() -> Result<()> {
    let (data, associations) = places()?;
    let paths = [ENTRY_PATH, OTHER_FILES[0].0, OTHER_FILES[1].0].map(|path| data.join(path));
    paths.iter().try_for_each(|path| remove(path))?;
    let before = read(&associations)?;
    match without_default(&before) {
        after if after == before => {}
        after if after.trim() == DEFAULTS => remove(&associations)?,
        after => write(&associations, &after)?,
    }
    refresh(&data);

    // Caches of nothing, and the folders that held only them, go too.
    let holds_only = |folder: &str, name: &str| {
        fs::read_dir(data.join(folder)).is_ok_and(|mut all| all.all(|it| it.is_ok_and(|it| it.file_name() == name)))
    };
    if holds_only("applications", "mimeinfo.cache") {
        remove(&data.join("applications/mimeinfo.cache"))?;
    }
    if holds_only("mime/packages", "") {
        MIME_CACHES.split(' ').try_for_each(|cache| remove(&data.join("mime").join(cache)))?;
    }
    for path in [data.join("mime/application/x-ifc.xml")].iter().chain(&paths) {
        for folder in path.ancestors().skip(1).take_while(|folder| *folder != data) {
            // Only an empty one goes.
            _ = fs::remove_dir(folder);
        }
    }
    Ok(())
}

/// The user's data folder, and their list of associations.
fn places() -> Result<(PathBuf, PathBuf)> {
    let home = Xdg::new().context("cannot find the home folder")?;
    let associations = home.config_dir().join("mimeapps.list");
    // It is often a link into someone's dotfiles, which a rename would break.
    Ok((home.data_dir(), associations.canonicalize().unwrap_or(associations)))
}

fn refresh(data: &Path) -> Vec<String> {
    let run =
        |tool, folder| Command::new(tool).arg(data.join(folder)).stdout(Stdio::null()).stderr(Stdio::null()).status();
    // The default in the list of associations works without this cache.
    drop(run("update-desktop-database", "applications"));
    match run("update-mime-database", "mime") {
        Ok(status) if status.success() => Vec::new(),
        _ => vec!["update-mime-database did not run, so IFC files may not be recognised. Install shared-mime-info, and register again".into()],
    }
}

/// As the desktop entry specification asks: quoted as for a shell, then escaped as a string.
fn quoted(program: &str) -> String {
    if program.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)) {
        return program.to_owned();
    }
    let escaped = ['\\', '"', '`', '$'].iter().fold(program.to_owned(), |text, &c| text.replace(c, &format!("\\{c}")));
    format!("\"{}\"", escaped.replace('\\', "\\\\").replace('%', "%%").replace('\n', "\\n"))
}

/// Puts Wythe before the program that was the default, so that unregistering gives that back.
fn with_default(list: &str) -> String {
    let mut lines: Vec<String> = list.lines().map(Into::into).collect();
    let section = lines.iter().position(|line| line.trim() == DEFAULTS).unwrap_or_else(|| {
        lines.push(DEFAULTS.into());
        lines.len() - 1
    });
    for kind in
        ENTRY.lines().filter_map(|line| line.strip_prefix("MimeType=")).flat_map(|kinds| kinds.split_terminator(';'))
    {
        let (key, ours) = (format!("{kind}="), format!("{kind}={ENTRY_NAME};"));
        match lines[section + 1..]
            .iter_mut()
            .take_while(|line| !line.starts_with('['))
            .find(|line| line.starts_with(&key))
        {
            Some(line) => *line = line.replacen(&key, &ours, 1),
            None => lines.insert(section + 1, ours),
        }
    }
    lines.join("\n") + "\n"
}

fn without_default(list: &str) -> String {
    let lines = list.split_inclusive('\n').filter_map(|line| {
        let Some((kind, programs)) =
            line.trim_end().split_once('=').filter(|(_, all)| all.split(';').any(|one| one == ENTRY_NAME))
        else {
            return Some(line.to_owned());
        };
        let others = programs.split(';').filter(|&program| program != ENTRY_NAME).collect::<Vec<_>>().join(";");
        (!others.is_empty()).then(|| format!("{kind}={others}\n"))
    });
    lines.collect()
}

fn read(path: &Path) -> Result<String> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
        other => other.with_context(|| format!("cannot read {}", path.display())),
    }
}

fn write(path: &Path, content: &str) -> Result<()> {
    let written = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| crate::atomic::write_atomically(path, content.as_bytes()));
    written.with_context(|| format!("cannot write {}", path.display()))
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.with_context(|| format!("cannot remove {}", path.display())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unregistering_gives_back_the_earlier_default() {
        let before = "[Default Applications]\napplication/x-ifc=other.desktop\ntext/plain=editor.desktop;\n";
        let registered = with_default(before);
        assert!(registered.contains("\napplication/x-ifc=wythe.desktop;other.desktop\n"));
        assert!(registered.contains("\napplication/x-ifczip=wythe.desktop;\n"));
        assert_eq!(without_default(&registered), before);
    }

    #[test]
    fn a_path_with_reserved_characters_is_quoted() {
        assert_eq!(quoted("/opt/wythe-1.0/wythe"), "/opt/wythe-1.0/wythe");
        assert_eq!(quoted("/my apps/100%/$wythe"), r#""/my apps/100%%/\\$wythe""#);
    }
}
