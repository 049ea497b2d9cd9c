//! Runs any bytes as items, asks one more question about them, and prints every reply.
#![no_main]

use libfuzzer_sys::fuzz_target;
use slti::{Input, Layout, Reply, Session, Stream};

const CONTEXT: &str = "data N = z | suc N with foldN; data X × Y = pair X Y with split
data List X = nil | cons X (List X) with fold; type Endo A = A → A; type K A = N
assume bot : ∀X. X; assume run : ∀X. (∀S. S → X) → X; def id = ΛX. λx:X. x; :set budget 2000";

const QUESTIONS: [&str; 16] = [
    ":trace", ":trace +spec +tree", ":trace +latex", ":step", ":types", ":why", ":annotations",
    ":erase", ":compare", ":reduce", ":type-at a:1:9", ":fix", ":ml", ":trace +explicit",
    ":why +error", ":trace a:1:12",
];

fn run(session: &mut Session, text: &str, layout: Layout) -> Option<serde_json::Value> {
    let mut replies: Vec<Reply> = Vec::new();
    session.run(Input::Script("a"), text, &mut replies);
    for reply in &replies {
        let shown = reply.output(layout) + &reply.errors(layout);
        assert!(!shown.contains(|it: char| it.is_control() && it != '\n'));
        assert!(!reply.json(layout).is_some_and(|json| json.contains(r#""code":"internal""#)));
    }
    serde_json::from_str(&replies.last()?.json(layout)?).ok()
}

fuzz_target!(|bytes: &[u8]| {
    // The first byte gives the width. Its bits also pick the question and the settings.
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let mut stream = Stream::default();
    let text = stream.push(bytes) + &stream.finish();
    let mut layout = Layout::default();
    (layout.width, layout.ascii) = (Some(usize::from(choice)), choice >= 128);
    // Sugar needs the prelude, and a run without it is several times as quick.
    let mut session = if choice & 64 == 0 { Session::without_prelude() } else { Session::new() };
    run(&mut session, CONTEXT, layout);
    if choice & 32 != 0 {
        run(&mut session, ":set subtyping on; type P <: N", layout);
    }
    if choice & 16 != 0 {
        run(&mut session, ":set inference relaxed", layout);
    }
    session.complete(&text);
    slti::highlight(&text, Some(usize::from(choice)));

    let Some(last) = run(&mut session, &text, layout) else { return };
    run(&mut session, QUESTIONS[usize::from(choice) % QUESTIONS.len()], layout);
    // A worksheet has blanks, and a value shows what a package, `{*T, t}`, hides from its type.
    let elab = last["elab"].as_str().filter(|_| !text.contains("+blank"));
    let printed = elab.or(last["value"].as_str().filter(|_| !text.contains('*')));
    if let (Some(term), Some(ty), None) = (printed, last["type"].as_str(), last.get("abridged"))
        // A command with no query may have answered for declarations that are gone since.
        && !term.contains("#old")
        && !ty.contains("#old")
        && !session.has_quit()
    {
        let again = run(&mut session, &format!(":elab {term} : {ty}"), layout);
        assert_eq!(again.as_ref().and_then(|it| it["elab"].as_str()), Some(term), "{again:?}");
    }
});
