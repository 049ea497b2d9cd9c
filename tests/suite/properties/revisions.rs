//! The guarantee for ML programs, and `--fix`, `--erase`, `--annotate` and `:report` on random files.

use slti::Revision;

use super::{setup, verdict};
use crate::lab::{Lab, list, string};
use crate::model::generate::{Dice, Loss, for_all};
use crate::model::ml::{Definition, Ml};
use crate::model::{Term, parse, query};

const REVISIONS: [Revision; 3] = [Revision::Fix, Revision::Erase, Revision::Annotate];

fn only_gains(old: &[u8], new: &[u8]) -> bool {
    let mut new = new.iter();
    old.iter().all(|byte| new.any(|it| it == byte))
}

#[test]
fn every_ml_term_is_repaired_with_its_most_general_type() {
    let (mut lab, mut repaired) = (Lab::new(), 0);
    for_all(250, |dice| {
        let strategy = dice.strategy();
        let Definition { body, recursive, principal_type, .. } = Ml::new(dice).definition(5);
        lab.declare(&format!(":set inference {strategy}"));
        lab.field(&format!(":fix {body}"), "term");
        lab.field(&format!(":fix {body} : {principal_type}"), "term");
        if lab.json(&format!(":fail def {}", recursive.unwrap_or(format!("d = {body}"))))["ok"]
            == true
        {
            let ty = lab.field(":fix", "type");
            // Neither type may need a type argument to be the other, so each has as many `∀`s.
            let count =
                |ty: &str| ty.split_once('.').map_or(0, |(names, _)| names.split(' ').count());
            if !ty.trim_start_matches('∀').contains('∀') {
                assert_eq!(count(&ty), principal_type.matches('∀').count(), "{body}: {ty}");
                lab.declare(&format!("assume d : {ty}; :fix (d) : {principal_type}"));
                repaired += 1;
            }
        }
    });
    assert!(repaired > 100);
}

#[test]
fn every_ml_file_is_mended_by_additions_alone() {
    let (mut lab, mut retyped) = (Lab::new(), 0);
    for_all(150, |dice| {
        let items: Vec<(usize, usize)> =
            (0..6).map(|_| (1 + dice.below(3), dice.below(5))).collect();
        let mut ml = Ml::new(dice);
        let item = |&(size, form): &(usize, usize)| {
            let Definition { name, body, recursive, principal_type } = ml.definition(size);
            match form {
                _ if let Some(recursive) = recursive => format!("def {recursive}\n"),
                0 => format!("def {name} : {principal_type} = {body}\n"),
                1 => format!("{body}\ndef {name} = {body}\n"),
                _ => format!("{name} = {body}\n"),
            }
        };
        let file: String = items.iter().map(item).collect();
        let (ok, fixed, said) = lab.revised(Revision::Fix, &file);
        assert!(ok && only_gains(file.as_bytes(), &fixed), "{file}\n{said}");
        assert_eq!(lab.revised(Revision::Fix, &fixed).1, fixed, "{file}");
        // A query may call a recursive function that does not end.
        let replies = lab.file("f", fixed).all(":load f");
        let errors: Vec<_> = replies.iter().flat_map(|it| list(&it["errors"])).collect();
        let is_endless = file.contains("rec ")
            && !errors.is_empty()
            && errors.iter().all(|it| it["code"] == "limit");
        assert!(is_endless || replies.iter().all(|it| it["ok"] == true), "{file}\n{errors:?}");
        retyped += usize::from(said.contains("passed, but"));
    });
    assert!(retyped > 0, "no file needed a definition that passed to change");
}

/// `text` as someone might lay it out: with comments, line breaks, and perhaps in ASCII.
fn untidy(dice: &mut Dice, text: &str) -> String {
    let gaps = [" ", " ", " ", " ", "  ", "\t", "\n    ", " {- é -} ", " -- ×\n  "];
    let (stride, mut turn) = (1 + dice.below(gaps.len()), 0);
    let mut gap = || {
        turn += stride;
        gaps[turn % 31 % gaps.len()]
    };
    let text: String = text.split(' ').flat_map(|word| [word, gap()]).collect();
    let spellings: &[_] = match dice.below(3) {
        0 => &[("λ", "\\"), ("Λ", "/\\"), ("∀", "forall "), ("∃", "exists "), ("→", "->")],
        1 => &[("λ", "lambda "), ("Λ", "lambda "), ("∀", "All "), ("∃", "exists "), ("→", "->")],
        _ => &[],
    };
    spellings.iter().fold(text, |text, (old, new)| text.replace(old, new)) + "\n"
}

fn comments(bytes: &[u8]) -> usize {
    String::from_utf8_lossy(bytes).matches(['é', '×']).count()
}

#[test]
fn revisions_keep_the_elaboration_and_the_comments_and_settle_at_once() {
    let ((mut lab, context), mut changes) = (setup(), [0; 3]);
    for_all(150, |dice| {
        let strategy = dice.strategy();
        lab.declare(&format!(":set inference {strategy}"));
        let (explicit, ty) = dice.typed_term(&context, 3);
        let loss = *dice.pick(&[Loss::TypeArguments, Loss::Erasure, Loss::Anything]);
        let (term, against) = (dice.erased(&explicit, loss), dice.one_in(2).then_some(&ty));
        let mut file = untidy(dice, &format!(":elab {}", query(&term, against))).into_bytes();
        let mut elaborations = Vec::new();
        for (revision, changes) in REVISIONS.into_iter().zip(&mut changes) {
            let (ok, new, said) = lab.revised(revision, &file);
            let (old, text) =
                (String::from_utf8(file).unwrap(), String::from_utf8(new.clone()).unwrap());
            assert!(!said.contains("is ill typed"), "{old}");
            if !ok && revision == Revision::Fix {
                return assert_eq!(
                    (text, &lab.json(&old.replacen("elab", "fix", 1))["ok"]),
                    (old, &false.into())
                );
            }
            assert!(ok && comments(&new) == comments(old.as_bytes()), "{old}{text}{said}");
            assert!(revision == Revision::Erase || only_gains(old.as_bytes(), &new), "{old}{text}");
            assert!(
                !old.replace(['é', '×'], "").is_ascii() || text.replace(['é', '×'], "").is_ascii(),
                "{text}"
            );
            assert_eq!(lab.revised(revision, &new).1, new, "{old}{text}");
            elaborations.push(verdict(&lab.json(&text)).unwrap());
            let written = list(&lab.json(":annotations")["annotations"]).len();
            match revision {
                Revision::Erase => assert_eq!(lab.json(":erase")["count"], written, "{text}"),
                Revision::Annotate => {
                    assert_eq!(elaborations[0].1.annotations(), written, "{text}")
                }
                _ => {}
            }
            *changes += usize::from(old != text);
            file = new;
        }
        assert!(elaborations.iter().all(|it| *it == elaborations[0]), "{term}");
    });
    assert!(changes.iter().all(|&it| it > 30), "{changes:?}");
}

#[test]
fn a_file_is_revised_alike_and_stays_as_it_was_saved() {
    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }
    let savers: [fn(&str) -> Vec<u8>; 9] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace("\n:", "\n\u{feff}:").into(),
        |text| text.replace('é', "e\u{301}").into(),
        |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        // Windows-1252, or if the symbols are not ASCII a mix of that and UTF-8.
        |text| {
            text.chars()
                .flat_map(|it| {
                    u8::try_from(it).map_or_else(|_| it.to_string().into(), |it| vec![it])
                })
                .collect()
        },
    ];
    let ((mut lab, context), mut changed) = (setup(), 0);
    for_all(40, |dice| {
        let (explicit, ty) = dice.typed_term(&context, 2);
        let term = dice.erased(&explicit, Loss::Erasure);
        let item = format!(":type {}", query(&term, Some(&ty))).replace('x', "é");
        let file = untidy(dice, &item).repeat(2);
        for revision in REVISIONS {
            let plain = String::from_utf8(lab.revised(revision, &file).1).unwrap();
            changed += usize::from(plain != file);
            for (number, saved) in savers.iter().enumerate() {
                assert_eq!(
                    lab.revised(revision, saved(&file)).1,
                    saved(&plain),
                    "{number}: {file}"
                );
            }
        }
    });
    assert!(changed > 30);
}

#[test]
fn the_report_agrees_with_brute_force() {
    let ((mut lab, context), mut tried) = (setup(), 0);
    for_all(120, |dice| {
        let (explicit, ty) = dice.typed_term(&context, 3);
        let (term, against) =
            (dice.erased(&explicit, Loss::TypeArguments), dice.one_in(2).then_some(&ty));
        let mut compare = |term: &Term| {
            lab.json(&format!(":compare {}", query(term, against)))["strategies"].take()
        };
        let as_written = compare(&term);
        let elaboration = as_written["relaxed"]["elab"].as_str().map(parse::term);
        let Some(explicit) = elaboration.filter(|it| (1..=6).contains(&it.annotations())) else {
            return;
        };
        let erasures = Vec::from_iter(
            explicit.erasures("relaxed").iter().map(|it| (it.annotations(), compare(it))),
        );
        let signature = against.map_or(String::new(), |it| format!(": {it}"));
        let report = lab.file("f", format!("\ndef d {signature} = {term}")).json(":report f");
        let row = &report["definitions"][0];
        assert_eq!(
            (string(&row["name"]), string(&row["file"]), &row["line"]),
            ("d", "f", &2.into())
        );
        assert_eq!(
            [&row["written"], &row["explicit"]],
            [term.annotations(), explicit.annotations()],
            "{term}"
        );
        for (strategy, found) in row["strategies"].as_object().unwrap() {
            let restores = erasures.iter().filter(|(_, it)| {
                it[strategy]["elab"].as_str().map(parse::term).as_ref() == Some(&explicit)
            });
            assert_eq!(
                found["fewest"],
                restores.map(|(count, _)| *count).min().unwrap(),
                "{strategy}: {term}"
            );
            assert_eq!(
                (&found["ok"], &found["exact"]),
                (&as_written[strategy]["ok"], &true.into())
            );
            assert_eq!(report["totals"]["strategies"][strategy]["fewest"], found["fewest"]);
        }
        assert_eq!(report["totals"]["causes"], row["strategies"]["spine"]["causes"]);
        for found in row["strategies"].as_object().unwrap().values() {
            let causes = found["causes"].as_object().unwrap().values();
            assert_eq!(found["fewest"], causes.map(|it| it.as_u64().unwrap()).sum::<u64>());
        }
        tried += 1;
    });
    assert!(tried > 25);
}
