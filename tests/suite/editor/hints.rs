use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::json;

use super::{Editor, MAIN, whole};
use crate::lab::{list, string};

const SAMPLE: &str = "-- Applies `f` twice.
def twice [X] (f : X → X) (x : X) : X = f (f x)
def p : (ℕ → ℕ) × 𝔹 = pair (λx. x) true
def size [X] (l : List X) : ℕ = foldList l 0 (λ_ n. suc n)
def top (l : List 𝔹) : 𝔹 = match l with | nil → false | cons b rest → b
def bad = cons z nil
pair [_] [𝔹] z true -- a comment
let r = {a = twice suc} in r.a
  1
:type length bad
:elab id z
:assert length (nil [ℕ]) = id 0
:fail :type (λy. y) z
:compare rapp z (λy. y)
:trace +brief id z
";

#[test]
fn inlay_hints_are_the_elaboration_and_the_results() {
    let mut editor = Editor::on(SAMPLE);
    let hints = editor.all("inlayHint");
    let tooltips = list(&hints)
        .iter()
        .filter(|it| it["position"]["line"] == 2 || it["position"]["line"] == 14);
    let tooltips =
        Vec::from_iter(tooltips.map(|it| string(&it["tooltip"]["value"]))).join("\n────\n");
    insta::assert_snapshot!(format!("{}\n{tooltips}", editor.hinted()));
}

#[test]
fn what_inst_adds_is_hinted_and_a_wait_is_explained() {
    let mut editor =
        Editor::on(":set inference relaxed\ndef a = (append nil (cons z (nil)), app (λx. x) z)");
    let expected = "def a = (append [ℕ] (nil [ℕ]) (cons [ℕ] z (nil [ℕ])), app [ℕ] [ℕ] (λx:ℕ. x) z)";
    assert!(editor.with_hints(str::to_owned).contains(expected), "{}", editor.hinted());
    let hover = editor.at("hover", "append ‸nil");
    let hover = string(&hover["contents"]["value"]);
    assert!(hover.contains("waited for `cons z nil`") && hover.contains("`X` of `nil`"), "{hover}");
}

#[test]
fn only_the_hints_in_the_range_are_sent() {
    let range =
        json!({ "start": { "line": 1, "character": 3 }, "end": { "line": 2, "character": 0 } });
    let hints = Editor::on("id 1\nid 2 -- two\nid 3")
        .ask("inlayHint", json!({ "textDocument": { "uri": MAIN }, "range": range }));
    assert_eq!(crate::lab::column(&hints, "label"), ["⇒ 2 : ℕ"]);
}

#[test]
fn hints_wait_for_no_result_below_their_range() {
    let mut editor = Editor::with(json!({}));
    editor.post(Editor::opening(MAIN, "suc 1\n:assert false"));
    let range =
        json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 0, "character": 9 } });
    let params = json!({ "textDocument": { "uri": MAIN }, "range": range });
    editor.post(json!({ "id": 1, "method": "textDocument/inlayHint", "params": params }));
    let sent = Vec::from_iter(std::iter::from_fn(|| editor.step()).flatten());
    assert_eq!(sent[1]["result"][0]["label"], "⇒ 2 : ℕ");
    assert_eq!(sent[2]["params"]["diagnostics"][0]["code"], "assertion");
}

#[test]
fn hovers() {
    let mut editor = Editor::on(SAMPLE);
    let places = "def ‸twice|twice [‸X]|(‸f : X|‸pair (λx|λ‸x. x) t|λx. x‸) t|(l : ‸List X|foldList l‸ 0|‸cons b|\
        cons b ‸rest|def ‸bad|cons z ‸nil|= ‸twice suc|r.‸a|length ‸bad|= id ‸0|(λy. ‸y) z|:‸trace";
    let shown = places.split('|').map(|marked| {
        let hover = editor.at("hover", marked);
        format!(
            "──── {marked}: {}\n{}\n",
            editor.quoted(&hover["range"]),
            string(&hover["contents"]["value"])
        )
    });
    insta::assert_snapshot!(shown.collect::<String>());
    assert!(editor.at("hover", "a ‸comment").is_null());
}

#[test]
fn a_side_of_an_assertion_is_shown_as_it_was_checked() {
    assert_eq!(
        Editor::on(":assert not = λb. not b").hinted(),
        ":assert not = λb‹:𝔹›. not b ‹⇒ ok›"
    );
}

#[test]
fn an_unsolved_type_argument_keeps_its_place() {
    assert_eq!(Editor::on("pair _ 1").hinted(), "pair ‹[?X]› ‹[ℕ]› _ 1");
}

#[test]
fn text_in_a_hover_stays_text() {
    let comments = [
        "*a* _b_ ~~c~~ $d$ <b>e</b> &amp; \\* [f](g) ![h](i) <http://j> https://k.l www.m.n o@p.q | r |",
        "# heading",
        "- item",
        "12. item",
        "> quote",
        "``` fence `a``b` `` [x](y) `",
    ];
    for comment in comments {
        let mut editor =
            Editor::on(&format!("-- {comment}\ndef a = 1\nid (a {{- ``` {comment} -}} : ℕ)"));
        let tooltip = editor.all("inlayHint")[0]["tooltip"]["value"].clone();
        let mut read = String::new();
        for markdown in [tooltip, editor.at("hover", "def ‸a")["contents"]["value"].clone()] {
            read.clear();
            for event in Parser::new_ext(
                string(&markdown),
                Options::all() - Options::ENABLE_SMART_PUNCTUATION,
            ) {
                match event {
                    Event::Text(text) => read += &text,
                    Event::Code(code) => read += &format!("`{code}`"),
                    Event::Start(Tag::Paragraph | Tag::CodeBlock(_)) | Event::End(_) => {}
                    other => panic!("{other:?} in {markdown}"),
                }
            }
        }
        assert_eq!(read.replace(' ', ""), format!("a : ℕ\n{comment}").replace(' ', ""));
    }
}

#[test]
fn a_longer_evaluation_comes_later_with_a_refresh() {
    let mut editor =
        Editor::with(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }));
    editor.text = "foldNat 100000 0 suc\nsuc it\nsuc 1".into();
    editor.post(Editor::opening(MAIN, &editor.text));
    let early =
        editor.ask("inlayHint", json!({ "textDocument": { "uri": MAIN }, "range": whole() }));
    assert_eq!(crate::lab::column(&early, "label"), ["[ℕ]", "⇒ waits for `it`", "⇒ 2 : ℕ"]);
    assert!(editor.heard.iter().any(|it| it["method"] == "workspace/inlayHint/refresh"));
    let later = "foldNat ‹[ℕ]› 100000 0 suc ‹⇒ 100000 : ℕ›\nsuc it ‹⇒ 100001 : ℕ›\nsuc 1 ‹⇒ 2 : ℕ›";
    assert_eq!(editor.hinted(), later);

    // A client that cannot be told to ask again gets it the first time.
    let mut plain = Editor::with(json!({}));
    plain.text.clone_from(&editor.text);
    plain.post(Editor::opening(MAIN, &editor.text));
    assert_eq!(plain.hinted(), later);
}

#[test]
#[ignore = "slow without optimization"]
fn an_editor_gives_up_before_a_huge_budget_does() {
    let mut editor = Editor::on(":set budget 1000000000000\nfoldNat 1000000000000 0 suc");
    assert!(
        editor.hinted().ends_with("‹⇒ no result in 200000000 steps›") && editor.errors().is_empty()
    );
}

#[test]
fn each_word_is_coloured_by_what_it_means() {
    let text = "data t = Leaf; {- two\nlines -} def f [a] (as : a) = {then = as} -- 𝔹\nif true then Leaf else _ as t\n:type 1";
    let mut editor = Editor::on(text);
    let tokens = editor.all("semanticTokens/full");
    let legend = "keyword comment number macro type typeParameter enumMember function variable parameter property";
    let (mut line, mut start) = (0, 0);
    let words = list(&tokens["data"]).chunks(5).map(|token| {
        let [down, right, length, kind, declares] = [0, 1, 2, 3, 4].map(|it| token[it].as_u64().unwrap());
        (line, start) = (line + down, if down == 0 { start + right } else { right });
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": start + length } });
        let kind = legend.split(' ').nth(kind as usize).unwrap();
        format!("{} {kind}{}\n", editor.quoted(&range), "!".repeat(declares as usize))
    });
    insta::assert_snapshot!(words.collect::<String>());
}

#[test]
fn hover_on_a_space_or_a_bracket_is_about_the_application_there() {
    let mut editor = Editor::on("not (isZero 3)");
    for (marked, shown) in [
        ("‸(isZero", "isZero 3 : 𝔹"),
        ("isZero‸ 3", "isZero 3 : 𝔹"),
        ("3‸)", "isZero 3 : 𝔹"),
        ("not‸ (", "not (isZero 3) : 𝔹"),
        ("‸isZero", "isZero : ℕ → 𝔹"),
    ] {
        let hover = editor.at("hover", marked);
        assert_eq!(string(&hover["contents"]["value"]).lines().nth(1), Some(shown), "{marked}");
    }
}

#[test]
fn with_subtyping_a_hover_gives_the_bounds_of_a_type_argument() {
    let text = ":set subtyping on\ndef keep [X <: {a : Top}] (x y : X) = x\ndef t = keep {a = 1} {a = true}";
    let mut editor = Editor::on(text);
    assert!(editor.hinted().contains("keep ‹[{a : Top}]›"), "{}", editor.hinted());
    insta::assert_snapshot!(string(&editor.at("hover", "= ‸keep")["contents"]["value"]));
    assert_eq!(editor.replace(":set subtyping on", "").errors().len(), 1);
}
