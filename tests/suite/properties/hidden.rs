//! Nothing hidden reaches a student. Each hidden name and comment has `zq` in it, and each hidden number `777`.

use std::path::Path;

use crate::lab::Lab;
use crate::model::generate::{Dice, for_all};

const HIDDEN: [&str; 12] = [
    ":hidden def zq# (n : ℕ) = add 777 n",
    ":hidden def zqList# (n : ℕ) = replicate n 777",
    ":hidden data Zq# = zqA# | zqB# ℕ",
    ":hidden type Zqr# = {a : ℕ}",
    ":hidden :assert f# 7770 = 7771",
    ":hidden :assert\n  {- zq -} isZero (f# 777)",
    ":hidden :assert (λzq:ℕ. f# zq) = λzq:ℕ. 777",
    ":hidden :fail :type f# 777",
    ":hidden :fail +syntax :type f# (λzq. 777)",
    ":hidden :require f# annotates λzq. add zq 777",
    ":hidden :require f# fewest 777",
    "def f# (zq : ℕ) = add zq 777",
];
const VISIBLE: [&str; 8] = [
    ":assert f# 1 = 2",
    ":assert f# = suc",
    ":fail +hole :check f# 1 : List ℕ",
    ":fail +syntax :type f# _",
    ":fail +syntax :types",
    ":require f# fewest 0",
    "def g# = f# 1",
    ":assert even (f# 0)",
];
const ANSWERS: [&str; 12] = [
    "def f# = suc",
    "def f# (n : ℕ) = n",
    "def f# (n : ℕ) = 0",
    "def rec f# (n : ℕ) : ℕ = f# n",
    "def f# : ℕ → ℕ = _",
    "def f# (n : ℕ) : List ℕ = n",
    "def f# = q#",
    "def f# r = r.a",
    "def f# (n : Z#) = n",
    "def f# = true",
    ":browse\n:load sheet\n:info f#",
    "",
];

fn sheet(dice: &mut Dice) -> String {
    let mut sheet = ":set budget 5000\n".to_owned();
    for number in 0..3 {
        let mut part = ":exercise +rec 1 f# : ℕ → ℕ\n".to_owned();
        for _ in 0..dice.below(7) {
            let (before, item, after) = match dice.one_in(2) {
                true => ("", *dice.pick(&VISIBLE), *dice.pick(&["\n", "; ", " -- seen\n"])),
                false => {
                    let item = *dice.pick(&HIDDEN);
                    let may_lead = part.ends_with('\n') && item.starts_with(':') && dice.one_in(2);
                    let after = *dice.pick(&["\n", "; ", " -- zq\n", " {- zq\n zq -}\n"]);
                    (if may_lead { "-- zq\n" } else { "" }, item, after)
                }
            };
            // A word command takes the rest of its line.
            part += &[before, item, if item.ends_with(":types") { "\n" } else { after }].concat();
        }
        sheet += &(part.replace('#', &number.to_string()) + "\n");
    }
    sheet
}

#[test]
fn no_hidden_text_reaches_a_student() {
    let tells = |text: &str| text.to_lowercase().contains("zq") || text.contains("777");
    let (mut hidden_losses, mut shown_to_lecturer) = (0, 0);
    for_all(150, |dice| {
        let answer = |number: usize| dice.pick(&ANSWERS).replace('#', &number.to_string()) + "\n";
        let answers: String = (0..3).map(answer).collect();
        let sheet = sheet(dice);
        let mut lab = Lab::new();
        let handout = lab.file("sheet", &*sheet).file("hw", &*answers).handout();
        let mut seen =
            String::from_utf8(handout.unwrap_or_else(|it| panic!("{sheet}{it}"))).unwrap();
        for batch in [&["hw".into()][..], &["hw".into(), "hw".into()]] {
            assert!(lab.session.grade(Path::new("sheet"), batch, &mut lab.host).unwrap());
            for reply in lab.replies("") {
                seen.extend([reply.output(lab.layout), reply.errors(lab.layout)]);
                seen.extend(reply.json(lab.layout).into_iter().chain(reply.csv()));
            }
        }
        assert!(!tells(&seen), "{sheet}\n{answers}\n{seen}");
        hidden_losses += usize::from(seen.contains("the hidden check"));

        let score = lab.graded("hw")["score"].clone();
        lab.session.show_hidden_checks();
        let shown = lab.graded("hw");
        assert_eq!(shown["score"], score);
        shown_to_lecturer += usize::from(tells(&shown.to_string()));
    });
    assert!(hidden_losses > 20 && shown_to_lecturer > 20, "{hidden_losses}, {shown_to_lecturer}");
}
