//! The command that starts the user's editor. None of this depends on the system, so any can test it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The editors that take `+LINE` before the file.
const TAKE_PLUS: &str = "vi vim nvim gvim mvim view nvi vis neovide emacs emacsclient xemacs mg \
    nano pico micro joe jed ne mcedit kak gedit gnome-text-editor pluma xed geany bbedit editor \
    sensible-editor";

/// Splits at blanks outside quotes, and leaves backslashes alone.
pub fn words(line: &str) -> Vec<String> {
    let doubled = line.replace('\\', "\\\\");
    shlex::split(&doubled).unwrap_or_default()
}

/// The arguments that open `file`, at `line` if we know how to tell this program so.
pub fn place(program: &str, file: &Path, line: usize) -> Vec<OsString> {
    let name = program.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let name = name.split('.').next().unwrap_or_default();
    let mut with_line = file.as_os_str().to_owned();
    with_line.push(format!(":{line}"));
    match name {
        "code" | "codium" | "code-insiders" | "cursor" => vec!["--goto".into(), with_line],
        "subl" | "zed" | "hx" | "helix" => vec![with_line],
        "kate" | "kwrite" | "mate" | "idea" => {
            vec!["--line".into(), line.to_string().into(), file.into()]
        }
        "notepad++" => vec![format!("-n{line}").into(), file.into()],
        _ if TAKE_PLUS.split_whitespace().any(|it| it == name) => {
            vec![format!("+{line}").into(), file.into()]
        }
        _ => vec![file.into()],
    }
}

/// The file that Windows' own shell would run for `program`: in the first of `folders` that has it,
/// with the first of the `endings` of `PATHEXT`. The standard library tries only `.exe`, and `code`
/// is `code.cmd`. The current folder is never searched, since it may be a stranger's.
#[cfg_attr(all(unix, not(test)), expect(dead_code, reason = "only Windows needs it"))]
pub fn with_ending(program: &str, folders: &[PathBuf], endings: &str) -> Option<PathBuf> {
    let endings: Vec<String> = endings.split(';').map(str::to_lowercase).collect();
    let mut names: Vec<String> =
        endings.iter().map(|ending| format!("{program}{ending}")).collect();
    if endings.iter().any(|ending| program.to_lowercase().ends_with(ending)) {
        names.insert(0, program.to_owned());
    }
    let is_path = program.contains(std::path::is_separator);
    let mut folders: Vec<&Path> = folders.iter().map(PathBuf::as_path).collect();
    folders.retain(|folder| folder.is_absolute());
    if is_path {
        folders = vec![Path::new("")];
    }
    let mut files = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    files.find(|file| file.is_file())
}
