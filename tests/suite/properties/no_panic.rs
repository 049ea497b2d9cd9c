//! Mangled input causes no panic, and puts no control character on the screen.

use slti::{Layout, Stream};

use super::{any_query, setup};
use crate::lab::Lab;
use crate::model::generate::{Dice, Loss, for_all};
use crate::model::query;

const COMMANDS: &str = ":type|:subtype|:set subtyping on\n:trace|:set subtyping on\n:fix|:set subtyping off\n:why|\
    :check|:elab|:eval|:reduce|:trace|:trace +spec +tree|:trace +latex|:step|:match|:types|:why|\
    :annotations|:erase|:fix|:compare|:ml|:trace +explicit|:set inference relaxed\n:why|:fail|:info|:browse|:load|:reload|:edit|:save|:export|:type-at|:set|:tutorial|:solve|\
    :help||def d =|def e : N =|def f [X] (x : X) =|T =|{X, x} =|assume a :|type T A =|data D X = c|let";

const PIECES: &str = "<:|Top |Bot |λ|Λ|∀|→|×|+|.|:|=|:=|?|?X|;|(|)|[|]|⟨|⟩|[_]|_|_a|#1|let |in |with |\\|/\\|lambda |--|{-|-}|/*|\n|\n  |\t| | | |x |X |z |id |\
    nil |N |ℕ |List |0|7 |99999999999999999999|\u{1b}[2J|\0|\u{9b}|\u{202e}|\u{feff}|\r|e\u{301}|漢|😀|'|\"|@|if |then |else | as |match |exists |∃|{|}|{*|,|.a|.1|Some |f.slti|o.html|<prompt>:1:9";

pub fn mangled(dice: &mut Dice, text: &str) -> String {
    let pieces: Vec<&str> = PIECES.split('|').chain(["|"]).collect();
    let mut characters: Vec<String> = text.chars().map(String::from).collect();
    for _ in 0..dice.below(6) {
        let start = dice.below(characters.len() + 1);
        let end = characters.len().min(start + dice.below(3) * dice.below(4));
        characters.splice(start..end, [(*dice.pick(&pieces)).to_owned()]);
    }
    characters.concat()
}

#[test]
fn no_text_makes_any_command_panic() {
    let ((mut cases, context), mut prelude) = (setup(), Lab::new());
    let commands: Vec<&str> = COMMANDS.split('|').collect();
    for_all(2_000, |dice| {
        let lab = if dice.one_in(3) { &mut prelude } else { &mut cases };
        let (term, against) = any_query(dice, &context);
        let argument = if dice.one_in(4) { String::new() } else { query(&term, against.as_ref()) };
        let text = format!("{} {}", dice.pick(&commands), mangled(dice, &argument));
        let mut layout = Layout::default();
        (layout.width, layout.ascii) = (Some(dice.below(130)), dice.one_in(3));
        lab.file("f.slti", mangled(dice, &argument));

        let cursor = text.floor_char_boundary(dice.below(text.len() + 1));
        assert!(text.is_char_boundary(lab.session.complete(&text[..cursor]).start));
        assert!(slti::highlight(&text, Some(cursor)).len() >= text.len());
        let mut stream = Stream::default();
        let streamed: String =
            text.as_bytes().chunks(1 + dice.below(20)).map(|chunk| stream.push(chunk)).collect();
        assert!(text.contains('\0') || streamed + &stream.finish() == text);

        let mut shown = lab.session.hint(&text, layout).unwrap_or_default();
        for reply in lab.replies(&text) {
            shown += &(reply.output(layout)
                + &reply.errors(layout)
                + &reply.json(layout).unwrap_or_default());
        }
        assert!(
            !shown.contains(|it: char| it.is_control() && it != '\n' || it == '\u{202e}'),
            "{text:?} gave {shown:?}"
        );
        assert!(!shown.contains("[internal]"), "{text:?} gave {shown}");
    });
}

#[test]
fn a_near_miss_gets_a_verdict() {
    let (mut lab, context) = setup();
    let mut rejected = 0;
    for_all(300, |dice| {
        // A session remembers every query, which a long run has no room for.
        if dice.one_in(500) {
            lab = setup().0;
        }
        let (explicit, ty) = dice.typed_term(&context, 3);
        let query = query(&dice.erased(&explicit, Loss::NearMiss), dice.one_in(2).then_some(&ty));
        let codes = lab.codes(&format!(":set inference {}\n:elab {query}", dice.strategy()));
        assert!(!codes.iter().any(|it| it == "internal" || it == "limit"), "{query}: {codes:?}");
        rejected += usize::from(!codes.is_empty());
    });
    println!("{rejected} were rejected");
    assert!(rejected > 100);
}
