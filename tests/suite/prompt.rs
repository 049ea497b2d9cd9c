//! The prompt, as keys typed into a pseudo-terminal.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use rexpect::session::PtySession;
use tempfile::TempDir;

struct Prompt(PtySession);

impl Prompt {
    fn open(home: &Path, environment: &[(&str, &str)]) -> Self {
        let mut prompt = Self::start(home, environment, "");
        prompt.sees("Ctrl-D leaves").is_ready();
        prompt
    }

    /// `rest` is the rest of a shell's command line.
    fn start(home: &Path, environment: &[(&str, &str)], rest: &str) -> Self {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", &format!("exec \"$0\" {rest}"), env!("CARGO_BIN_EXE_slti")]);
        command
            .env_clear()
            .env("PATH", "/usr/bin:/bin")
            .env("HOME", home)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        command.envs(environment.iter().copied()).current_dir(if home.is_dir() {
            home
        } else {
            Path::new("/")
        });
        Self(rexpect::session::spawn_command(command, Some(60_000)).unwrap())
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    fn sees(&mut self, text: &str) -> &mut Self {
        // rexpect reads each byte as a character.
        self.0.exp_string(&text.bytes().map(char::from).collect::<String>()).unwrap();
        self
    }

    /// The line editor turns bracketed paste on when it starts to read.
    fn is_ready(&mut self) -> &mut Self {
        self.sees("\u{1b}[?2004h")
    }

    fn asks(&mut self, keys: &str, answer: &str) -> &mut Self {
        self.types(keys).sees("\u{1b}[?2004l").sees(answer).is_ready()
    }

    fn leaves(&mut self) {
        self.types("\u{4}").0.exp_eof().unwrap();
        assert!(matches!(
            self.0.process().wait().unwrap(),
            rexpect::process::WaitStatus::Exited(_, 0)
        ));
    }
}

fn script(path: &Path, body: &str) {
    // Written by a child, since a file that one of our threads has open for writing cannot be run.
    let make = r#"mkdir -p "${1%/*}" && printf '#!/bin/sh\n%s\n' "$2" > "$1" && chmod +x "$1""#;
    assert!(
        Command::new("sh").args(["-c", make, "sh"]).arg(path).arg(body).status().unwrap().success()
    );
}

fn in_fresh_home(test: impl FnOnce(&mut Prompt, &Path)) {
    let home = TempDir::new().unwrap();
    let mut prompt = Prompt::open(home.path(), &[]);
    test(&mut prompt, home.path());
    prompt.leaves();
}

#[test]
fn it_echoes_declarations_and_survives_errors() {
    in_fresh_home(|prompt, _| {
        prompt.asks("def a = 1\r", "a : ℕ").asks("a a\r", "error[not-a-function]");
        prompt.asks(":elab pair (λx. x) a : (ℕ → ℕ) × ℕ\r", "pair [ℕ → ℕ] [ℕ] (λx:ℕ. x) a");
    });
}

#[test]
fn tab_completes_commands_names_symbols_and_paths() {
    in_fresh_home(|prompt, home| {
        std::fs::write(home.join("my notes.slti"), "def found = 7").unwrap();
        prompt.asks(":ela\t \\lambda\tx:Nat \\to\t Nat. isZ\t\r", "λx:ℕ → ℕ. isZero");
        prompt.asks(":type \\x\t. x : ℕ → ℕ\r", "ℕ → ℕ");
        prompt.asks(":load my n\t\r", "Loaded my notes.slti: 1 declaration");
        std::fs::write(home.join("deck.tex"), "").unwrap();
        prompt.asks(":export +slides +brief de\t found\r", "to deck.tex.");
    });
}

#[test]
fn unfinished_input_continues() {
    in_fresh_home(|prompt, _| {
        prompt.asks("add (mul 2\r", "").sees("  ... ").asks("3) 1\r", "7 : ℕ");
        prompt.asks("data T =\r", "").asks("| one\r", "").asks("| two\r", "").asks("\r", "two : T");
        prompt.asks("add (\r", "").asks("\r", "error[syntax]");
    });
}

#[test]
fn pastes_run_every_item() {
    in_fresh_home(|prompt, _| {
        prompt.asks(
            "\u{1b}[200~slti> def a =\r  ...   2\ra : ℕ\rslti> def b = add a a\rb : ℕ\r:eval mul a b\u{1b}[201~\r", "\nb : ℕ\r\n8 : ℕ");
        prompt.asks("\u{1b}[200~def e = add b\r  b\rmul e e\u{1b}[201~\r", "64 : ℕ");
        prompt.asks("def c = 5\rdef d = suc c\rmul c d\r", "30 : ℕ");
    });
}

#[test]
fn control_c_cancels_a_line_or_a_computation() {
    in_fresh_home(|prompt, _| {
        prompt.asks("def kept = 3\r", "kept : ℕ").asks("def kept = true\u{3}", "");
        prompt.asks(":set budget 1000000000000\r", "budget is now");
        prompt
            .types(":type true; foldNat 1000000000000000 true not\r")
            .sees("\u{1b}[?2004l")
            .sees("𝔹");
        prompt.types("\u{3}").sees("error[interrupted]").is_ready().asks("kept\r", "3 : ℕ");
    });
}

#[test]
fn step_walks_forward_back_over_and_out() {
    in_fresh_home(|prompt, _| {
        prompt.asks(":step suc z\r", "Step 1 of 8: AppSyn");
        for (key, step) in [
            ("n", "Step 2"),
            ("\u{1b}[C", "Step 3"),
            ("o", "Step 7"),
            ("b", "Step 6"),
            ("u", "Step 5"),
        ] {
            prompt.asks(key, step);
        }
        prompt.asks("q", "").asks("z\r", "0 : ℕ");
        prompt.asks(":step z\r", "Step 1").asks("\u{1b}", "").asks("z\r", "0 : ℕ");
    });
}

#[test]
fn two_prompts_share_a_searchable_history() {
    in_fresh_home(|first, home| {
        let mut second = Prompt::open(home, &[]);
        first.asks("add 100 1\r", "101");
        second.asks("mul 100 2\r", "200");
        first.asks("sub 100 3\r", "97");
        second.leaves();
        Prompt::open(home, &[])
            .asks("\u{12}mul\r", "200 : ℕ")
            .asks("\u{12}add\r", "101 : ℕ")
            .asks("\u{12}sub\r", "97 : ℕ")
            .leaves();
    });
}

#[test]
fn a_missing_home_is_no_obstacle() {
    Prompt::open(Path::new("/dev/null/home"), &[]).asks("z\r", "0 : ℕ").leaves();
}

#[test]
#[cfg(target_os = "linux")]
fn the_init_file_the_editor_and_colour() {
    let home = TempDir::new().unwrap();
    std::fs::create_dir_all(home.path().join(".config/slti")).unwrap();
    std::fs::write(home.path().join(".config/slti/init.slti"), "def mine = 9").unwrap();
    std::fs::write(home.path().join("a.slti"), "\ndef a = oops").unwrap();
    script(&home.path().join("vi"), r#"echo "def a = ${1#+}" > "$2""#);
    let editor = "./vi";
    let mut prompt = Prompt::open(home.path(), &[("EDITOR", editor), ("NO_COLOR", "")]);
    prompt.asks(":load a.slti\r", "1 item failed").asks(":edit\r", "Reloaded 1 file");
    prompt
        .types("(add mine a)")
        .sees("\u{1b}[1;4m)\u{1b}[0m\u{1b}[2m  : ℕ")
        .asks("\r", "\u{1b}[33m11")
        .leaves();
}

#[test]
fn tab_gives_a_path_that_loads() {
    in_fresh_home(|prompt, home| {
        for (name, typed) in [
            ("sp ace.slti", "\"sp"),
            ("sp ace.slti", "'sp"),
            ("a$b.slti", "a"),
            ("e\u{301}t.slti", "é"),
            ("x -- y", "x"),
        ] {
            std::fs::write(home.join(name), "def found = 7").unwrap();
            prompt.asks(&format!(":load {typed}\t\r"), ": 1 declaration");
        }
        prompt.asks(":save +fo\t a\t\r", "a$b.slti.~1~");
    });
}

#[test]
fn up_recalls_an_item_that_control_c_gave_up_on() {
    in_fresh_home(|prompt, _| {
        prompt.asks("add (mul 2\r", "").asks("3) \u{3}", "").asks("\u{1b}[A 1\r", "7 : ℕ");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn history_goes_on_past_a_byte_that_is_not_utf8() {
    let home = TempDir::new().unwrap();
    let history = home.path().join(".local/state/slti/history");
    std::fs::create_dir_all(history.parent().unwrap()).unwrap();
    std::fs::write(&history, b"#V2\n1 -- caf\xe9\nadd 40 2\n").unwrap();
    Prompt::open(home.path(), &[]).asks("\u{1b}[A\r", "42 : ℕ").asks("true\r", "true").leaves();
    assert_eq!(std::fs::read_to_string(history).unwrap(), "#V2\n1 -- café\nadd 40 2\ntrue\n");
}

#[test]
fn slti_outlives_the_keys_meant_for_its_editor() {
    let home = TempDir::new().unwrap();
    script(
        &home.path().join("ed"),
        r#"trap '' INT QUIT; echo editing; read -r line; echo "$line" > "$1""#,
    );
    let mut prompt = Prompt::open(home.path(), &[("EDITOR", "./ed")]);
    prompt
        .types(":edit f\r")
        .sees("editing")
        .types("\u{1c}\u{3}def a = 5\r")
        .sees("Loaded f")
        .is_ready();
    prompt.asks("a\r", "5 : ℕ").leaves();
}

#[test]
fn the_prompt_stays_out_of_redirected_output() {
    for (terminal, flags, expected) in [
        ("xterm", "", "3 : ℕ\n"),
        ("dumb", "", "3 : ℕ\n"),
        ("xterm", "--json", "{\"ok\":true,\"value\":\"3\",\"type\":\"ℕ\"}\n{\"ok\":true}\n"),
    ] {
        let home = TempDir::new().unwrap();
        let mut prompt =
            Prompt::start(home.path(), &[("TERM", terminal)], &format!("{flags} > out"));
        prompt.sees("slti> ").types("add 1 2\n:quit\n").0.exp_eof().unwrap();
        assert_eq!(std::fs::read_to_string(home.path().join("out")).unwrap(), expected);
    }
}

#[test]
fn control_c_on_a_dumb_terminal_spoils_no_later_line() {
    let home = TempDir::new().unwrap();
    let mut prompt = Prompt::start(home.path(), &[("TERM", "dumb")], "");
    prompt
        .sees("slti> ")
        .types("add (\n")
        .sees("... ")
        .types("\u{3}add 2 3\n")
        .sees("5 : ℕ")
        .sees("slti> ")
        .leaves();
}

#[test]
fn a_paste_that_is_not_utf8_is_dropped_whole() {
    in_fresh_home(|prompt, _| {
        let paste =
            [b"\x1b[200~def a = 1 -- caf\xe9 x\r", &b"def b = 2\r".repeat(600)[..], b"\x1b[201~"]
                .concat();
        let mut keyboard = prompt.0.process().get_file_handle().unwrap();
        std::io::Write::write_all(&mut keyboard, &paste).unwrap();
        prompt.sees("so it was dropped").is_ready();
        prompt.asks("a\r", "no variable `a`").asks("b\r", "no variable `b`");
    });
}

#[test]
fn a_paste_with_crlf_and_no_brackets_keeps_its_items_whole() {
    in_fresh_home(|prompt, _| {
        let paste = "def n =\r\n  add 1 (\r\n  n)\r\n".repeat(40);
        prompt.types(&format!("def n = 0\r\n{paste}add 1000 n\r\n")).sees("1040 : ℕ").is_ready();
    });
}

#[test]
fn a_long_fix_shows_progress_and_ctrl_c_leaves_the_file_whole() {
    let home = TempDir::new().unwrap();
    let file = "def k = λx. x\n".to_owned() + &"def o = (λx. x x) (λx. x x)\n".repeat(20_000);
    std::fs::write(home.path().join("f"), &file).unwrap();
    let mut run = Prompt::start(home.path(), &[], "--fix f");
    run.sees("% f").types("\u{3}").sees("interrupted").0.exp_eof().unwrap();
    assert!(matches!(
        run.0.process().wait().unwrap(),
        rexpect::process::WaitStatus::Exited(_, 130)
    ));
    assert_eq!(std::fs::read_to_string(home.path().join("f")).unwrap(), file);
}

#[test]
fn the_language_server_tells_a_person_that_it_is_for_editors() {
    let home = TempDir::new().unwrap();
    Prompt::start(home.path(), &[], "--lsp").sees("is for editors");
}
