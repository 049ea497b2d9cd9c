//! Where one item ends and the next begins.

use slti::{Stream, is_unfinished};

use crate::lab::Lab;

#[test]
fn a_let_with_no_indent_goes_on_with_a_definition_if_it_gets_its_in() {
    for body in [
        "let d = add n n\nin add d d",
        "let d =\nadd n n\nin\nadd d d",
        "let d = add n n\n-- twice\n\nin let e = d\nin add d e",
        "let d =\nlet e = n\nin add e e\nin add d d",
        "let d = match n with\n| z → 0\n| suc _ → add n n\nin add d d",
        "let {X, x} = {*ℕ, n} as ∃X. ℕ\nin mul x 4",
    ] {
        for header in ["def quad (n : ℕ) : ℕ =", "def quad = λn:ℕ."] {
            let file = format!("{header}\n{body}\nlet one = 1\n");
            let mut lab = Lab::new();
            assert_eq!(lab.file("f", &*file).declare(":load f").value("quad one"), "4", "{file}");

            let (mut stream, mut lab) = (Stream::default(), Lab::new());
            for line in file.split_inclusive('\n') {
                lab.declare(&stream.push(line.as_bytes()));
            }
            assert_eq!(lab.declare(&stream.finish()).value("quad one"), "4", "{file}");
        }
    }
}

#[test]
fn a_let_that_gets_none_is_a_declaration() {
    for rest in ["", "b", "let c = 1\nin c", "def c = let d = 1 in d", "; let c = 1 in c"] {
        let mut lab = Lab::new();
        assert_eq!(lab.codes(&format!("def a =\nlet b = 2\n{rest}")), ["syntax"], "{rest}");
        assert_eq!(lab.value("b"), "2");
    }
    assert!(is_unfinished("def a =\nlet b = 2") && !is_unfinished("def a =\nlet b = 2\nin b"));
    assert!(!is_unfinished("def a = 1\nlet b = 2") && !is_unfinished("def a =\nlet b = 2\nb"));
}

#[test]
fn a_logged_item_is_read_again_as_it_was() {
    let mut lab = Lab::new();
    lab.file("f", "def c = 1").declare(":load f").declare("def a =\n    1; def b = add\n  1 2");
    assert_eq!(lab.declare(":reload").value("b"), "3");
}

#[test]
fn a_type_with_a_kind_is_one_error_however_it_is_used() {
    for declaration in [
        "Object M::*=>* = {Some X, M X};",
        "Object::* = Nat;",
        "Object::(*=>*)=>*;",
        "Object = λM::*. M;",
    ] {
        let mut lab = Lab::new();
        lab.file("f", format!("{declaration}\nlambda o:Object. o;\ndef x : Object Nat = 1"));
        assert_eq!(lab.codes(":load f"), ["syntax"], "{declaration}");
    }
}
