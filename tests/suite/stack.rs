//! The shared stack that scopes are made of.

use slti::internals::Stack;

#[test]
fn every_position_is_found() {
    let stack = (0..300).fold(Stack::default(), |stack, item| stack.with(item));
    for position in 0..300 {
        assert_eq!(stack.get(position), Some(&position));
    }
    assert_eq!(stack.get(300), None);
}

#[test]
fn a_million_frames_drop_without_overflow() {
    let witness = std::rc::Rc::new(());
    drop((0..1_000_000).fold(Stack::default(), |stack, _| stack.with(witness.clone())));
    assert_eq!(std::rc::Rc::strong_count(&witness), 1);
}
