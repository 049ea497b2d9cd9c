//! Every `console` block in the README and docs is what the prompt, or a shell, really prints.
//!
//! A block opened with `slti NAME` is a file for the blocks after it. `UPDATE_TRANSCRIPTS=1`
//! rewrites the outputs, to be reviewed as a diff.

use std::path::Path;
use std::process::Command;

use crate::lab::Lab;

/// What a command prints in a folder with the lab's files, which it may change.
fn in_shell(lab: &mut Lab, command: &str) -> String {
    let (command, target) =
        command.split_once(" > ").map_or((command, None), |(it, to)| (it, Some(to)));
    let words: Vec<&str> = command.split(' ').collect();
    if let ["cat", name] = words[..] {
        return lab.read(name);
    }
    assert_eq!(words[0], "slti");
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in &lab.host.files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let mut slti = Command::new(env!("CARGO_BIN_EXE_slti"));
    let output = slti.args(&words[1..]).env_clear().current_dir(&folder).output().unwrap();
    for (name, bytes) in &mut lab.host.files {
        *bytes = std::fs::read(folder.path().join(name)).unwrap();
    }
    if let Some(target) = target {
        lab.file(target, output.stdout);
        return String::from_utf8(output.stderr).unwrap();
    }
    String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
}

/// `page` with the output of each transcript as it is now.
fn replayed(page: &str) -> String {
    let mut lab = Lab::new();
    let replay = |(position, block): (usize, &str)| {
        let (info, body) = block.split_once('\n').filter(|_| position % 2 == 1).unwrap_or_default();
        if let Some(name) = info.strip_prefix("slti ") {
            lab.file(name, body);
        } else if info == "slti" {
            lab.declare(body);
        } else if info == "console" {
            let exchange = |line: &str| match line.strip_prefix("slti> ") {
                Some(input) => Some(format!("{line}\n{}", lab.text(input))),
                None => Some(format!("{line}\n{}", in_shell(&mut lab, line.strip_prefix("$ ")?))),
            };
            return format!("console\n{}", body.lines().filter_map(exchange).collect::<String>());
        } else {
            assert!(
                !body.contains("slti> "),
                "a transcript outside a console block would not be run: {body}"
            );
        }
        block.to_owned()
    };
    page.split("```").enumerate().map(replay).collect::<Vec<String>>().join("```")
}

#[test]
fn transcripts_are_real() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut inputs = 0;
    for path in docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")])
    {
        let page = std::fs::read_to_string(&path).unwrap();
        let now = replayed(&page);
        inputs += page.matches("\nslti> ").count();
        if std::env::var_os("UPDATE_TRANSCRIPTS").is_some() {
            std::fs::write(&path, now).unwrap();
        } else {
            page.lines()
                .zip(now.lines())
                .for_each(|(written, real)| assert_eq!(written, real, "in {}", path.display()));
            assert_eq!(page.len(), now.len(), "in {}", path.display());
        }
    }
    assert!(inputs > 40);
}
