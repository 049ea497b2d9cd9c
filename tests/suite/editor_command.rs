//! The command that `:edit` runs, for editors and systems that the tests cannot start.

#[path = "../../src/repl/editor_command.rs"]
mod source;

use std::path::Path;

use self::source::{place, with_ending, words};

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

/// VS Code's folder on Windows has both, and the one without an ending is a script for Unix.
#[test]
fn on_windows_a_program_is_found_by_the_endings_that_the_shell_tries() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
    for file in [first.join("code"), first.join("code.cmd"), second.join("code.exe")] {
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, "").unwrap();
    }
    let folders = [".".into(), first.clone(), second.clone()];
    let found = |program: &str| with_ending(program, &folders, ".COM;.EXE;.BAT;.CMD");
    assert_eq!(found("code"), Some(first.join("code.cmd")));
    assert_eq!(found("code.exe"), Some(second.join("code.exe")));
    assert_eq!(found(second.join("code").to_str().unwrap()), Some(second.join("code.exe")));
    assert_eq!(found("vim"), None);
    assert_eq!(with_ending("Cargo", &folders, ".TOML"), None, "the current folder has this");
}
