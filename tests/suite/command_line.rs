//! The real binary, without a terminal.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

fn spawn(folder: &TempDir, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slti"));
    command.args(arguments).current_dir(folder).env_clear().env("HOME", folder.path());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, standard output and standard error.
fn run(folder: &TempDir, arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut child = spawn(folder, arguments);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn files_run_before_items_and_declarations_are_silent() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.slti"), "def a = 1\n:type a").unwrap();
    assert_eq!(
        run(&folder, &["-e", "def b = suc a", "a.slti", "-e", "b"], ""),
        (0, "ℕ\n2 : ℕ\n".into(), String::new())
    );
    assert_eq!(
        run(&folder, &["-i", "a.slti", "--ascii"], ":elab id a"),
        (0, "Nat\nid [Nat] a\n".into(), String::new())
    );
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1, "a pipe keeps no history");
}

#[test]
fn a_warning_is_a_note_or_goes_to_standard_error() {
    let (folder, term) = (TempDir::new().unwrap(), "match some 1 with some z → z | _ → 0");
    let (status, output, errors) = run(&folder, &["--json"], &format!("def n = {term}\n{term}"));
    let reply: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!((status, errors.matches("warning: `z` is a variable").count()), (0, 1));
    assert!(reply["notes"][0].as_str().unwrap().contains("2:24: warning: `z` is a variable"));
}

#[test]
fn marking_exits_by_what_went_wrong_and_not_by_the_marks() {
    let folder = TempDir::new().unwrap();
    for (name, text) in [
        ("s", ":exercise 1 a : ℕ"),
        ("good", "def a = 1"),
        ("bad", "def a = ("),
        ("quits", ":quit"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (status, table, _) = run(&folder, &["--grade", "s", "bad", ".", "good"], "");
    let totals: Vec<&str> =
        table.lines().take(4).filter_map(|it| it.split_whitespace().nth(2)).collect();
    assert_eq!((status, totals), (2, vec!["total", "0/1", "0/1", "1/1"]), "{table}");
    for (arguments, status) in [
        (&["--grade", "s", "bad", "good"][..], 0),
        (&["--grade", "good", "good"], 1),
        (&["--grade", "s"], 2),
        (&["--grade", "s", "--fix", "good"], 2),
        (&["s", "good"], 0),
        (&["s"], 1),
        (&["s", "quits"], 1),
    ] {
        assert_eq!(run(&folder, arguments, "").0, status, "{arguments:?}");
    }
}

#[test]
fn exit_statuses() {
    let folder = TempDir::new().unwrap();
    let (status, output, errors) = run(&folder, &[], "z z\n:type z\n:quit\n:type true");
    assert_eq!((status, &*output), (1, "ℕ\n"));
    assert!(errors.starts_with("error[not-a-function]") && errors.contains("<stdin>:1:1"));
    assert_eq!(run(&folder, &["-e", ":fail z z"], "").0, 0);
    assert_eq!(run(&folder, &["--no-prelude", "-e", "z"], "").0, 1);
    assert_eq!(run(&folder, &["--inference", "combined", "-e", "rapp z (λy. y)"], "").0, 0);
    for usage in [&["missing.slti"][..], &["."], &["--inference", "global"], &["--frobnicate"]] {
        assert_eq!(run(&folder, usage, "").0, 2, "{usage:?}");
    }
    assert_eq!(
        run(&folder, &["--version"], "").1,
        concat!("slti ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn json_is_one_object_for_each_command_and_failure() {
    let (status, output, errors) = run(
        &TempDir::new().unwrap(),
        &["--json", "--color", "always"],
        "def a = z\n:type a\ndef b =\n  a ё\n:set hints off",
    );
    let objects: Vec<serde_json::Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, &*errors, objects.len()), (1, "", 3));
    assert_eq!(objects[0], serde_json::json!({ "ok": true, "type": "ℕ", "elab": "a" }));
    let error = &objects[1]["errors"][1];
    assert_eq!(
        ["file", "line", "column", "end_line", "end_column"]
            .map(|key| error[key].to_string())
            .join(" "),
        "\"<stdin>\" 4 5 4 6"
    );
}

#[test]
fn colour_only_when_asked_for_on_a_pipe() {
    let folder = TempDir::new().unwrap();
    assert!(run(&folder, &["--color", "always", "-e", "z"], "").1.contains('\u{1b}'));
    assert_eq!(run(&folder, &["-e", "z"], "").1, "0 : ℕ\n");
}

#[test]
fn a_semicolon_runs_an_item_without_waiting() {
    let folder = TempDir::new().unwrap();
    let mut child = spawn(&folder, &[]);
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (item, answer) in [("add 1\n", None), ("  2;\n", Some("3 : ℕ")), (":type it;\n", Some("ℕ"))]
    {
        input.write_all(item.as_bytes()).unwrap();
        answer.into_iter().for_each(|answer| assert_eq!(lines.next().unwrap().unwrap(), answer));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.slti"), ":browse\n".repeat(2_000) + ":save reached.slti")
        .unwrap();
    let mut child = spawn(&folder, &["a.slti"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    assert!(!folder.path().join("reached.slti").exists());
}

#[test]
fn a_file_is_replaced_whole_or_refused() {
    let folder = TempDir::new().unwrap();
    let (old, locked) = (folder.path().join("old.txt"), folder.path().join("locked.txt"));
    std::fs::write(&old, "x".repeat(10_000)).unwrap();
    std::fs::write(&locked, "precious").unwrap();
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&locked, permissions).unwrap();
    std::fs::create_dir(folder.path().join("folder.txt")).unwrap();
    let (status, _, errors) = run(
        &folder,
        &[],
        "z\n:export +force old.txt\n:export +force locked.txt\n:export folder.txt\n:save nowhere/a.slti",
    );
    assert_eq!((status, errors.matches("error[file]: cannot write").count()), (1, 3));
    assert!(std::fs::read_to_string(old).unwrap().ends_with("elaboration: z\n"));
    assert_eq!(std::fs::read_to_string(locked).unwrap(), "precious");
    assert_eq!(
        std::fs::read_dir(&folder).unwrap().count(),
        4,
        "one backup, and no temporary file is left"
    );
}

#[test]
fn revisions_exit_by_what_is_left() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.slti"), "cons z nil").unwrap();
    std::fs::write(folder.path().join("b.slti"), "z z").unwrap();
    for usage in [
        &["--fix"][..],
        &["--diff", "a"],
        &["--fix", "--erase", "a"],
        &["--fix", "a", "-e", "z"],
        &["--fix", "a", "c"],
    ] {
        assert_eq!(run(&folder, usage, "").0, 2, "{usage:?}");
    }
    let (status, output, _) = run(&folder, &["--fix", "--diff", "--json", "a"], "");
    let objects: Vec<serde_json::Value> = output.lines().map(|it| it.parse().unwrap()).collect();
    assert!(status == 1 && objects[0]["diff"].as_str().unwrap().contains("+cons z (nil [Nat])"));
    assert_eq!((&objects[1]["file"], &objects[1]["added"]), (&"a.slti".into(), &1.into()));
    let (status, output, errors) = run(&folder, &["--fix", "b", "a"], "");
    assert_eq!(
        (status, &*output),
        (1, "b.slti: nothing fixed; 1 item failed\na.slti: 1 addition in 1 item\n")
    );
    assert!(errors.contains("b.slti:1:1"));
    assert_eq!(
        run(&folder, &["--fix", "a"], ""),
        (0, "a.slti: nothing to fix\n".into(), String::new())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_evaluation_with_little_live_data_takes_little_memory() {
    let folder = TempDir::new().unwrap();
    let mut child = spawn(&folder, &[]);
    let (mut input, id) = (child.stdin.take().unwrap(), child.id());
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut peak_after = |item: &str| {
        writeln!(input, "{item};").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), "1 : ℕ", "{item}");
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let peak = status.lines().find_map(|it| it.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    };
    // A row has 4 KB, and each program makes 32 MB of them.
    let start = peak_after(&format!(
        "def row (n : ℕ) = {{{}}}\ntype Step = ℕ → (ℕ → ℕ) → ℕ\n(row 1).1",
        "n, ".repeat(500)
    ));
    let lets = "let rows = map row (replicate (length rows) 1) in ".repeat(80);
    for item in [
        "foldNat 8000 1 (λn. (row n).2)",
        // Each closure is made where the one before it is in scope.
        "foldNat 8000 suc (λf. let r = row (f 0) in λn. r.1) 0",
        // Each row is an argument that its function ignores.
        "foldNat 8000 (id [ℕ]) (λf. (ΛX. λ(_ : X) (n : ℕ). f n) (row 1)) 1",
        // Each row is dead once the call that it waits for has begun.
        "foldNat 8000 (id [ℕ]) (λf n. pred (suc (f (row n).1))) 1",
        &format!("let rows = map row (replicate 100 1) in {lets}pred (sub (length rows) 98)"),
        "let rec go (n : ℕ) : ℕ = match (n, row 1) with (0, r) → r.1 | (suc m, _) → go m in go 8000",
        "let rec go (n : ℕ) : ℕ = if isZero n then 1 else go (pred n) in go 2000000",
        "fix [ℕ → ℕ] (λgo n. if isZero n then 1 else go (pred n)) 1000000",
        // Half a million calls in a row, each the last act of the one before.
        "foldNat 19 ((λn k. if isZero n then k 1 else match n with z → z | suc m → k n) : Step) \
         (λf n k. f n (λm. f m k)) 1 (id [ℕ])",
    ] {
        assert!(peak_after(item) < start + (8 << 10), "{item}");
    }
    drop(input);
    child.wait().unwrap();
}
