//! Generated sheets, and submissions whose marks are known by construction.

use serde_json::{Value, json};

use crate::lab::{Lab, column, list, string};
use crate::model::generate::{Dice, for_all};
use crate::playground;

enum Line {
    Given(String),
    Exercise { name: String, ty: &'static str, right: String, wrong: &'static str },
}

/// A few exercises on one theme. Their helpers have the same names each time, and so hide earlier ones.
fn theme(dice: &mut Dice, number: usize) -> Vec<Line> {
    let given = |text: &str| Line::Given(text.replace('@', &number.to_string()));
    let exercise = |letter: &str, ty, right: &str, wrong| Line::Exercise {
        name: format!("{letter}{number}"),
        ty,
        right: right.replace('@', &number.to_string()),
        wrong,
    };
    match dice.below(5) {
        0 => vec![
            given("def k = @"),
            exercise("a", "ℕ", "suc k", "99"),
            given("def next = suc a@"),
            given(":assert next = add 2 k"),
        ],
        1 => vec![
            exercise("m", "∃C. {new : C, get : C → ℕ}", "{*ℕ, {new = @, get = λn:ℕ. n}}", "bot"),
            given("{C, c} = m@"),
            exercise("n", "C", "c.new", "0"),
            given(":assert c.get n@ = @"),
        ],
        2 => vec![
            given(dice.pick::<&str>(&["data T = leaf | node T", "data T = node T | leaf"])),
            given(dice.pick::<&str>(&["def T = leaf", "type U = T", "assume seed : T"])),
            exercise("t", "T", "node leaf", "leaf"),
            given(":assert t@ = node leaf"),
        ],
        3 => vec![
            given(":set inference local"),
            exercise("p", "(ℕ → ℕ) × ℕ", "pair (λx:ℕ. x) z", "pair (λx. x) z"),
            given(&format!(":set inference {}", dice.pick(&["spine", "combined"]))),
        ],
        _ => vec![
            given(":set budget 500"),
            exercise("f", "ℕ → ℕ", "λn:ℕ. add n n", "λn:ℕ. foldNat 999 8 (λm:ℕ. m)"),
            given(":assert f@ 4 = 8"),
            given(":set budget 100000"),
        ],
    }
}

const NOISE: [&str; 8] = [
    ":load church",
    ":load nowhere",
    ":set inference combined",
    ":set budget 1",
    ":quit",
    ":reset",
    "{- never closed",
    "def broken = )",
];

#[derive(Default)]
struct Homework {
    sheet: String,
    /// The sheet with an answer after each exercise, and the answers alone.
    copy: String,
    answers: String,
    /// Whether each exercise should earn its point in the copy.
    passes: Vec<bool>,
}

fn homework(dice: &mut Dice, has_mistakes: bool) -> Homework {
    let mut homework = Homework::default();
    for number in 0..1 + dice.below(4) {
        // Within a theme, a later exercise rests on the earlier.
        let mut is_right = true;
        for line in theme(dice, number) {
            let mut answer = String::new();
            let given = match line {
                Line::Given(text) => text + "\n",
                Line::Exercise { name, ty, right, wrong } => {
                    let mistake = if has_mistakes { dice.below(10) } else { usize::MAX };
                    answer = match mistake {
                        0 => String::new(),
                        1 => format!("assume {name} : {ty}\n"),
                        2 => format!("def {name} : {ty} = )\n"),
                        3 => format!("def {name} : {ty} = {wrong}\n"),
                        _ => format!("def {name} : {ty} = {right}\n"),
                    };
                    is_right &= mistake > 3;
                    homework.passes.push(is_right);
                    if has_mistakes && dice.one_in(4) {
                        answer += &format!("{}\n", dice.pick(&NOISE));
                    }
                    format!(":exercise 1 {name} : {ty}\n")
                }
            };
            homework.sheet += &given;
            homework.copy += &(given + &answer);
            homework.answers += &answer;
        }
    }
    homework
}

fn marks_among(replies: Vec<Value>) -> Value {
    replies.into_iter().rfind(|it| it["tests"].is_array()).expect("no marks")["tests"].clone()
}

fn lab_with(sheet: &str, submission: &str) -> Lab {
    let mut lab = Lab::new();
    lab.file("sheet", sheet).file("hw", submission);
    lab
}

/// What `--grade` makes of each exercise, once every other view is seen to agree with it.
pub fn marks_in_every_view(sheet: &str, submission: &str) -> Value {
    // The page has one open file, so that must load the sheet.
    let submission = &format!(":load sheet\n{submission}");
    let story = format!("{sheet}\n-- and\n{submission}");
    let mut lab = lab_with(sheet, submission);
    let is_sound = lab.session.grade("sheet".as_ref(), &["hw".into()], &mut lab.host).unwrap();
    let replies = lab.all("");
    assert!(is_sound, "{story}\n{replies:?}");
    let graded = marks_among(replies);
    let is_full = list(&graded).iter().all(|it| it["status"] == "passed");

    for files in [&["sheet", "hw"][..], &["hw"]] {
        let mut lab = lab_with(sheet, submission);
        for file in files {
            lab.session.load(file.as_ref(), &mut lab.host).unwrap();
        }
        assert_eq!(lab.session.mark(&mut lab.host), is_full, "{story}");
        assert_eq!(marks_among(lab.all("")), graded, "{files:?} on {story}");
    }
    let mut lab = lab_with(sheet, "");
    lab.text(":load sheet\n:load hw");
    assert_eq!(marks_among(lab.file("hw", &**submission).all(":reload")), graded, "{story}");
    assert_eq!(marks_among(lab.all(":exercise")), graded, "{story}");

    let shown = playground::shown("hw", json!({ "sheet": sheet, "hw": submission }));
    let page = shown.last().unwrap().1.replace('`', "");
    let mut rows = page.lines().skip(1);
    for test in list(&graded) {
        let row = rows.find(|it| it.starts_with(&format!("  {} ", string(&test["name"]))));
        let reason = string(&test["output"]).lines().next().unwrap().replace('`', "");
        let ending = if reason == "passed" { format!("/{}", test["score"]) } else { reason };
        assert!(row.unwrap().ends_with(&ending), "{story}\n{page}\n{ending}");
    }
    graded
}

pub fn passes(marks: &Value) -> Vec<bool> {
    column(marks, "status").iter().map(|it| it == "passed").collect()
}

#[test]
fn a_copy_that_is_correctly_filled_in_gets_full_marks() {
    for_all(40, |dice| {
        let Homework { sheet, copy, passes: all, .. } = homework(dice, false);
        assert_eq!(passes(&marks_in_every_view(&sheet, &copy)), all, "{copy}");
        let alone = marks_among(lab_with("", &copy).all(":load hw"));
        assert_eq!(passes(&alone), all, "{copy}");
    });
}

#[test]
fn every_view_gives_a_wrong_submission_the_marks_and_reasons_of_the_marker() {
    let mut all = Vec::new();
    for_all(40, |dice| {
        let homework = homework(dice, true);
        let marks = marks_in_every_view(&homework.sheet, &homework.copy);
        assert_eq!(passes(&marks), homework.passes, "{}\n{marks:#}", homework.copy);
        marks_in_every_view(&homework.sheet, &homework.answers);
        all.extend(homework.passes);
    });
    assert!([true, false].iter().all(|it| all.iter().filter(|pass| *pass == it).count() > 20));
}
