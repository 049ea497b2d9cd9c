//! Files of earlier releases, with the results that those gave.

use crate::lab::Lab;

#[test]
fn a_saved_file_from_the_first_release_opens() {
    let mut lab = Lab::new();
    lab.file("old.slti", include_str!("../cases/saved-0.1.slti")).declare(":load old.slti");
    assert_eq!(
        (lab.value("three"), lab.value("a"), lab.value("kept")),
        ("3".into(), "k 1".into(), "11".into())
    );
}

#[test]
fn a_saved_file_from_the_second_release_opens() {
    let mut lab = Lab::new();
    lab.file("old.slti", include_str!("../cases/saved-0.2.slti")).declare(":load old.slti");
    assert_eq!(lab.value("nine"), "9");
    assert_eq!(lab.value("c.get c.new"), "0");
    assert_eq!(lab.type_of("a"), "T#1");
}

#[test]
fn a_sheet_from_the_second_release_gives_the_same_marks() {
    let zero = "def zero : CNat = ΛX. λs z. z";
    let wrong = "def plus (m n : CNat) : CNat = ΛX. λs z. m s z";
    let right = "def plus (m n : CNat) : CNat = ΛX. λs z. m s (n s z)\n\
                 def times (m n : CNat) : CNat = m (plus n) zero";
    for (rest, score) in [(wrong, 1.0), (right, 5.5)] {
        let mut lab = Lab::new();
        lab.file("sheet", include_str!("../cases/sheet-0.2.slti"));
        lab.file("mine", format!("{zero}\n{rest}"));
        assert_eq!(lab.graded("mine")["score"].as_f64(), Some(score));
    }
}

#[test]
fn a_lesson_from_the_second_release_can_be_solved() {
    let mut lab = Lab::new();
    lab.file("old.md", include_str!("../cases/lesson-0.2.md"));
    lab.declare(":tutorial old.md\n:tutorial 1");
    assert!(lab.text(":solve ΛX. λs. λx. s (s x)").starts_with("Correct."));
}
