//! Random sessions against a plain model, which runs everything again from a fresh start.

use std::collections::HashMap;

use serde_json::Value;

use crate::lab::{Lab, list, string};
use crate::model::generate::{Dice, for_all};

const TERMS: [&str; 6] = ["a", "b", "add", "it", "k", "pick"];
const FILES: [&str; 3] = ["f", "g", "h"];

fn term(dice: &mut Dice) -> String {
    let (x, y) = (*dice.pick(&TERMS[..4]), *dice.pick(&["a", "b", "it", "2", "a#1"]));
    match dice.below(14) {
        12 => format!("match {y} with {} → 1 | _ → 2", dice.pick(&["k", "l", "z"])),
        13 => format!("{{p = {x}, q = ({y}, 1)}}.{}", dice.pick(&["p", "q"])),
        0..=2 => dice.below(4).to_string(),
        3 => x.to_owned(),
        4 => format!("suc {y}"),
        5 => format!("add 2 {y}"),
        6 => format!("pair {x} {y}"),
        7 => (*dice.pick(&["mul", "true", "k", "oops", "(k : T)"])).to_owned(),
        8 => format!("pick {y} 1 2"),
        9 => format!("(rapp {y} (λy. y) : ℕ)"),
        10 => format!("rapp {y} (λy. y)"),
        _ => format!("λt:T. {x}"),
    }
}

/// An item that touches no file.
pub fn item(dice: &mut Dice) -> String {
    let name = *dice.pick(&["a", "a", "b", "b", "add"]);
    match dice.below(17) {
        16 => format!("{{T, {name}}} = {{*ℕ, {}}} as ∃X. X", term(dice)),
        0..=6 => format!("def {name} = {}", term(dice)),
        7..=9 => term(dice),
        10 => format!("def {name} : {} = {}", dice.pick(&["ℕ", "T"]), term(dice)),
        11 => (*dice.pick(&["type T = ℕ", "type T", "data T = k | l with pick", "type T = Oops"]))
            .into(),
        12 => format!("assume {} : T", dice.pick(&["k", "a"])),
        13 => format!(":set inference {}", dice.strategy()),
        14 => format!("def {name} = )"),
        _ => format!("{} {}", dice.pick(&[":type", ":fail", ":fail def a ="]), term(dice)),
    }
}

/// The file with the given position may load those after it.
fn file(dice: &mut Dice, position: usize) -> String {
    let line = |dice: &mut Dice| match dice.below(24) {
        21 | 22 if position < 2 => format!(":load {}\n", dice.pick(&FILES[position + 1..])),
        23 => ":reset\n".to_owned(),
        _ => item(dice) + "\n",
    };
    (0..dice.below(5)).map(|_| line(dice)).collect()
}

/// Each name's type and value, or `None`. Evaluating under `:fail` leaves `it` as it is.
fn meanings(lab: &mut Lab) -> Vec<Option<(Value, Value)>> {
    let look = |name: &&str| {
        let ty = lab.json(&format!(":type {name}"))["type"].clone();
        let copy = lab.file("probe", format!(":eval {name}\n:oops")).all(":fail :load probe");
        (!ty.is_null()).then(|| (ty, copy[0]["value"].clone()))
    };
    TERMS.iter().map(look).collect()
}

/// What cannot be the same in a saved file: how hidden and forgotten names are told apart.
fn without_marks(meanings: Vec<Option<(Value, Value)>>) -> Vec<Option<String>> {
    let plain = |text: String| {
        let text = text.replace("#old", "").replace("_old", "").replace('\'', "");
        let mut parts = text.split('#');
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |all, part| all + part.trim_start_matches(char::is_numeric))
    };
    meanings.into_iter().map(|it| it.map(|(ty, value)| plain(format!("{value} : {ty}")))).collect()
}

/// A fresh start: a new session that is given `script`.
fn model(files: &HashMap<&str, String>, script: &[String]) -> (Lab, Vec<bool>) {
    let mut lab = Lab::new();
    files.iter().for_each(|(name, text)| _ = lab.file(name, text.clone()));
    let verdicts = script.iter().map(|item| lab.replies(item).last().unwrap().is_ok()).collect();
    (lab, verdicts)
}

#[derive(Default, Debug)]
struct Seen {
    fresh_starts: usize,
    kept: usize,
    saves: usize,
}

fn check_save(lab: &mut Lab, dice: &mut Dice, story: &str) {
    let before = without_marks(meanings(lab));
    let saved = lab.declare(":save s").read("s");
    let mut fresh = Lab::new();
    fresh
        .declare(&format!(":set inference {}", dice.strategy()))
        .file("s", saved.clone())
        .declare(":load s");
    let after = without_marks(meanings(&mut fresh));
    for (before, after) in before.iter().zip(after).filter(|(before, _)| before.is_some()) {
        assert_eq!(*before, after, "{story}\n{saved}");
    }
    assert_eq!(fresh.declare(":save s2").read("s2"), saved, "{story}");
    assert_eq!(fresh.declare(":load s2\n:save s2").read("s2"), saved, "{story}");
}

fn check_session(dice: &mut Dice, seen: &mut Seen) {
    let mut lab = Lab::new();
    let mut files: HashMap<&str, String> = (0..3).map(|it| (FILES[it], file(dice, it))).collect();
    files.iter().for_each(|(name, text)| _ = lab.file(name, text.clone()));
    // What was typed, and whether each item has ever succeeded.
    let (mut script, mut succeeded) = (Vec::<String>::new(), Vec::<bool>::new());
    let mut story = format!("{files:?}");
    for _ in 0..14 {
        let step = match dice.below(16) {
            0..=6 => item(dice),
            7..=9 => format!(":load {}", dice.pick(&FILES)),
            10..=13 => {
                let position = dice.below(3);
                files.insert(FILES[position], file(dice, position));
                lab.file(FILES[position], files[FILES[position]].clone());
                story += &format!("\n{} is {:?}", FILES[position], files[FILES[position]]);
                ":reload".to_owned()
            }
            14 => ":save".to_owned(),
            _ => ":reset".to_owned(),
        };
        story += &format!("\n{step}");
        if step == ":save" {
            check_save(&mut lab, dice, &story);
            seen.saves += 1;
            continue;
        }
        let reply = lab.all(&step).pop();
        if step == ":reset" {
            let strategy = lab.json(":set")["settings"]["inference"].clone();
            (script, succeeded) =
                (vec![format!(":set inference {}", string(&strategy))], vec![true]);
            continue;
        } else if step != ":reload" {
            succeeded.push(reply.is_none_or(|it| it["ok"] == true));
            script.push(step);
            continue;
        }
        let (mut fresh, verdicts) = model(&files, &script);
        let has_broken =
            |(item, (was, is)): (&String, (&bool, &bool))| !item.starts_with(':') && *was && !is;
        let (now, notes) = (meanings(&mut lab), reply.unwrap()["notes"].clone());
        if script.iter().zip(succeeded.iter().zip(&verdicts)).any(has_broken) {
            // Something was kept, which no fresh start can show, so start again from here.
            seen.kept +=
                usize::from(list(&notes).iter().any(|it| string(it).contains("no longer")));
            lab.text(":reload");
            assert_eq!(meanings(&mut lab), now, "a second reload, after {story}");
            check_save(&mut lab, dice, &story);
            return;
        }
        assert_eq!(now, meanings(&mut fresh), "{story}");
        assert_eq!(lab.json(":set"), fresh.json(":set"), "{story}");
        assert!(!notes.to_string().contains("no longer"), "{story}");
        succeeded = verdicts;
        seen.fresh_starts += 1;
    }
    let before = meanings(&mut lab);
    lab.text(":reload");
    assert_eq!(meanings(&mut lab), before, "a reload with no change, after {story}");
    check_save(&mut lab, dice, &story);
    let saved = lab.read("s");
    assert_eq!(lab.declare(":load s\n:save s").read("s"), saved, "{story}");
}

#[test]
fn a_session_agrees_with_a_fresh_start() {
    let mut seen = Seen::default();
    for_all(40, |dice| check_session(dice, &mut seen));
    assert!(seen.fresh_starts > 40 && seen.kept > 0 && seen.saves > 10, "{seen:?}");
}
