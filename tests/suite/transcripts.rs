//! Every `console` block in the README and docs is what the prompt really prints.
//!
//! A block opened with `slti NAME` is a file for the blocks after it. `UPDATE_TRANSCRIPTS=1`
//! rewrites the outputs, to be reviewed as a diff.

use std::path::Path;

use crate::lab::Lab;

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
            let inputs = body.lines().filter_map(|line| line.strip_prefix("slti> "));
            let exchanges: Vec<String> =
                inputs.map(|input| ["slti> ", input, "\n", &lab.text(input)].concat()).collect();
            return format!("console\n{}", exchanges.concat());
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
