//! Starting the user's editor.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;

use super::{files, platform};

/// The editors that take `+LINE` before the file.
const TAKE_PLUS: &str = "vi vim nvim gvim mvim view nvi vis neovide emacs emacsclient xemacs mg \
    nano pico micro joe jed ne mcedit kak gedit gnome-text-editor pluma xed geany bbedit editor \
    sensible-editor";

/// Runs `$VISUAL` or `$EDITOR`, which may have arguments of its own, and waits for it.
pub fn edit(path: &Path, line: usize) -> io::Result<()> {
    let setting = |name: &str| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = setting("VISUAL").or_else(|| setting("EDITOR"));
    let editor = editor.ok_or_else(|| io::Error::other("set $VISUAL or $EDITOR to your editor"))?;
    let (mut command, program) = match Path::new(&editor) {
        whole if whole.is_absolute() && whole.is_file() => (Command::new(whole), editor.clone()),
        _ => (platform::shell(&editor), words(&editor).into_iter().next().unwrap_or_default()),
    };
    // An absolute path cannot be mistaken for an option.
    let file = std::path::absolute(files::expanded(path))?;
    let status = command.args(place(&program, &file, line)).status();
    match status.map_err(|error| io::Error::other(format!("`{program}` did not start: {error}")))? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(format!("`{program}` ended with {status}"))),
    }
}

/// Splits at blanks outside quotes, and leaves backslashes alone.
pub fn words(line: &str) -> Vec<String> {
    let doubled = line.replace('\\', "\\\\");
    shlex::split(&doubled).unwrap_or_default()
}

/// The arguments that open `file`, at `line` if we know how to tell this program so.
fn place(program: &str, file: &Path, line: usize) -> Vec<OsString> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_the_line_only_in_a_form_it_takes() {
        for (setting, expected) in [
            (r"C:\Windows\notepad.exe", "f"),
            (r#""C:\Program Files\Vim\gvim.exe" -f"#, "+7 f"),
            ("ed", "f"),
            ("kate -b", "--line 7 f"),
            ("code --wait", "--goto f:7"),
            ("/usr/bin/vim.basic", "+7 f"),
        ] {
            let arguments = place(&words(setting)[0], Path::new("f"), 7);
            assert_eq!(arguments.join(" ".as_ref()), expected, "{setting}");
        }
        assert_eq!(words(r"C:\Windows\notepad.exe /A"), [r"C:\Windows\notepad.exe", "/A"]);
    }
}
