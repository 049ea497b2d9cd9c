//! The study in `docs/debugging.md`: one mistake at a time, in programs of real size.
//!
//! `SLTI_STUDY="a.slti b.slti"` runs it on other programs, and `--nocapture` then shows every error.

mod mistakes;

use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use self::mistakes::{Change, Mistake, changes, pairs, range_of};
use crate::lab::{Lab, list, string};

const PROGRAMS: [&str; 4] = [
    "tests/cases/statistics.slti",
    "web/examples/interpreter.slti",
    "web/examples/parser.slti",
    "web/examples/tree.slti",
];

/// What a user sees of one mistake.
struct Trial {
    mistake: Mistake,
    /// Whether there is exactly one error for each change, which starts on a line of that change.
    is_in_place: bool,
    lines: usize,
    /// Whether the program passes after the advice, if that is concrete.
    mends: Option<bool>,
}

/// The errors of a program, and all that is printed for them at 80 columns.
fn run(program: &str) -> (Vec<Value>, String) {
    let mut lab = Lab::new();
    let replies = lab.file("p.slti", program).replies(":load p.slti");
    let (mut errors, mut screen) = (Vec::new(), String::new());
    for reply in replies.iter().filter(|it| !it.is_ok()) {
        let object: Value = serde_json::from_str(&reply.json(lab.layout).unwrap()).unwrap();
        errors.extend(list(&object["errors"]).iter().cloned());
        screen += &reply.errors(lab.layout);
    }
    (errors, screen)
}

/// Makes all the edits that the `errors` have, each of which must then be gone. Says whether the program
/// passes, if every error had edits.
fn follow_advice(program: &str, errors: &[Value], screen: &str) -> Option<bool> {
    let advised = Vec::from_iter(errors.iter().filter(|it| it["edits"].is_array()));
    let mut edits = Vec::from_iter(advised.iter().flat_map(|it| list(&it["edits"])));
    edits.sort_by_key(|it| range_of(it, program).start);
    let mut mended = program.to_owned();
    for edit in edits.iter().rev() {
        mended.replace_range(range_of(edit, program), string(&edit["text"]));
    }
    let (left, _) = advised.first().map(|_| run(&mended))?;
    for error in &advised {
        assert!(!string(&error["help"][0]).contains('…'), "the advice is cut off:\n{screen}");
        let is_same =
            |it: &&Value| it["line"] == error["line"] && it["message"] == error["message"];
        let count = |errors: &[Value]| errors.iter().filter(is_same).count();
        assert!(count(&left) < count(errors), "the advice does not work:\n{screen}");
    }
    assert!(left.iter().all(|it| it["code"] != "syntax"), "the advice does not parse:\n{screen}");
    (advised.len() == errors.len()).then_some(left.is_empty())
}

/// `None` if the program passes all the same. The `changes` are in the order of the text.
fn trial(program: &str, changes: &[&Change]) -> Option<Trial> {
    let (mut changed, mut copied, mut places) = (String::new(), 0, Vec::new());
    for change in changes {
        changed += &program[copied..change.range.start];
        let line = 1 + changed.matches('\n').count() as u64;
        places.push(line..=line + change.text.matches('\n').count() as u64);
        changed += &change.text;
        copied = change.range.end;
    }
    changed += &program[copied..];
    let (errors, screen) = run(&changed);
    errors.first()?;
    let is_in_place = errors.len() == places.len()
        && errors.iter().zip(&places).all(|(it, at)| at.contains(&it["line"].as_u64().unwrap()));
    let mends = follow_advice(&changed, &errors, &screen);
    let described = |it: &&Change| format!("`{}` became `{}`", &program[it.range.clone()], it.text);
    println!(
        "── {:?}, {} at {places:?}: {}\n{screen}",
        Vec::from_iter(changes.iter().map(|it| it.mistake)),
        if is_in_place { "hit" } else { "MISS" },
        Vec::from_iter(changes.iter().map(described)).join(", "),
    );
    let mistake = if changes.len() == 1 { changes[0].mistake } else { Mistake::Pair };
    Some(Trial { mistake, is_in_place, lines: screen.lines().count(), mends })
}

/// Only its declarations. A mistake that is well typed may make a program loop, which is no type error.
fn read(path: &str) -> String {
    let (mut declarations, mut is_declaration) = (String::new(), false);
    for line in std::fs::read_to_string(path).unwrap().split_inclusive('\n') {
        if line.starts_with(|it: char| it.is_alphanumeric() || it == ':') {
            is_declaration =
                ["def ", "data ", "type ", "assume "].iter().any(|it| line.starts_with(it));
        }
        declarations += if is_declaration { line } else { "\n" };
    }
    declarations
}

#[test]
fn one_mistake_gives_one_short_error_at_its_place() {
    let others = std::env::var("SLTI_STUDY").ok();
    let seed = std::env::var("SLTI_SEED").ok().map(|it| it.parse().unwrap());
    let paths = others.as_ref().map_or(PROGRAMS.to_vec(), |it| it.split(' ').collect());
    let mut trials = Vec::new();
    for program in paths.into_iter().map(read) {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed.unwrap_or(18); 32]);
        let mut changes = changes(&program, &mut random);
        changes.retain(|it| trial(&program, &[it]).map(|it| trials.push(it)).is_some());
        trials.extend(pairs(&program, &changes, &mut random).filter_map(|it| trial(&program, &it)));
    }

    let (mut table, mut shortfalls) = (String::new(), Vec::new());
    for (mistake, name) in Mistake::ALL {
        let trials = Vec::from_iter(trials.iter().filter(|it| it.mistake == mistake));
        let mut lines = Vec::from_iter(trials.iter().map(|it| it.lines));
        lines.sort_unstable();
        let (all, median) = (trials.len(), lines.get(lines.len() / 2).copied().unwrap_or(0));
        let hits = trials.iter().filter(|it| it.is_in_place).count();
        let advised = trials.iter().filter(|it| it.mends.is_some()).count();
        let mended = trials.iter().filter(|it| it.mends == Some(true)).count();
        let mended =
            if advised == 0 { "none is concrete".into() } else { format!("{mended} of {advised}") };
        table += &format!("| {name} | {hits} of {all} | {median} | {mended} |\n");
        let (share, most_lines) = match mistake {
            Mistake::Annotation => (95, 12),
            Mistake::Swap | Mistake::LeftOut => (95, 16),
            Mistake::Pair => (80, 32),
            _ => (90, 16),
        };
        if 100 * hits < share * all || median > most_lines {
            shortfalls.push(name);
        }
    }
    println!("{table}");
    assert!(shortfalls.is_empty(), "{shortfalls:?}\n{table}");
    let is_published = include_str!("../../../docs/debugging.md").contains(&table);
    assert!(is_published || others.is_some() || seed.is_some(), "new figures:\n{table}");
}
