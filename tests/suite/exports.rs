//! Exported documents. The ignored tests need pdflatex, pdftotext, Typst and Chromium; CI runs them.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::lab::Lab;

const PAIR: &str = "pair (λx. x) z : (ℕ → ℕ) × ℕ";
const HOSTILE: &str =
    "id {- </pre></script><script>document.title='broken'</script> \\input{x} $&% -} z";

const UNRESOLVED: &str = r"\input. λx:input. {- $&%^~ -} x";

/// Derivations in the rules of `relaxed`, and in the kernel's.
const OTHER_RULES: [&str; 3] = [
    ":set inference relaxed\n:trace map (λx. suc x) (append nil (cons z nil))",
    ":set inference relaxed\n:trace +brief append nil nil",
    ":trace +explicit λp:∃X. {X, ℕ}. let {X, r} = p in match id r.2 with z → 1 | suc n → n",
];

fn exported(item: &str, file: &str) -> String {
    let mut lab = Lab::new();
    lab.text(item);
    lab.declare(&format!(":export {file}")).read(file.rsplit(' ').next().unwrap())
}

#[test]
fn a_users_text_stays_text() {
    let page = exported(&format!(":trace {HOSTILE}"), "a.html");
    assert!(
        page.contains("&lt;/script&gt;")
            && page.matches("<script").count() == 1
            && !page.contains("http:")
            && !page.contains("https:")
    );
    let document = exported(&format!(":trace λa_b':ℕ. λё:ℕ. {HOSTILE}"), "a.tex");
    assert!(
        document.is_ascii()
            && document.contains("\\mathsf{a}\\_\\mathsf{b}")
            && document.contains("0451")
    );
    // A comment never reaches the LaTeX, but a term that did not resolve is quoted as it was written.
    let document = exported(&format!(":trace {UNRESOLVED}"), "a.tex");
    let body = document.split_once("\\begin{document}").unwrap().1;
    assert!(body.contains(r"{\backslash}\mathsf{input}") && body.contains("0024"), "{body}");
    assert!(!body.contains(r"\input") && !body.contains(['&', '%', '~']), "{body}");
}

fn output(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new("timeout")
        .args(["-k", "5", "120", program])
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{program} failed: {text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

/// Compiles a document, checks that nothing overflows, and gives the log.
fn assert_compiles(document: &str) -> String {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.tex"), document).unwrap();
    let log =
        output(folder.path(), "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "a.tex"]);
    assert!(!log.contains("Overfull"), "{log}");
    assert!(words_on_the_page(folder.path()) > 10);
    log
}

/// How many words there are, none of which may be off its page.
fn words_on_the_page(folder: &Path) -> usize {
    let (mut page, mut words) = ([0.0; 2], 0);
    for line in output(folder, "pdftotext", &["-bbox", "a.pdf", "-"]).lines() {
        let numbers: Vec<f64> =
            line.split('"').skip(1).step_by(2).filter_map(|it| it.parse().ok()).collect();
        match numbers[..] {
            [width, height] => page = [width, height],
            [left, top, right, bottom] => {
                assert!(left > 0.0 && top > 0.0 && right < page[0] && bottom < page[1], "{line}");
                words += 1;
            }
            _ => {}
        }
    }
    words
}

/// Small and large, wide and deep, passing and failing.
fn queries() -> Vec<String> {
    let deep = format!("{}nil [ℕ]{}", "cons z (".repeat(30), ")".repeat(30));
    let names = format!("Λα Ж₁. λ(a_b' é 名前 x₁₂'':α) ({}:Ж₁). pair a_b' 名前", "W".repeat(150));
    let ours = "λp:∃X. {X, ℕ}. let {X, r} = p in match r.2 with z → {1, 2, 3, 4, 5, 6} | suc n → {n, n, n, n, n, n}";
    let arms = "λs:ℕ + ℕ. match (s, s, {1, 2, 3, 4}) with _ → if true then {*ℕ, 1} as ∃X. X else {*𝔹, true}";
    [
        PAIR,
        ours,
        arms,
        &deep,
        &names,
        LETTERS,
        "id suc z : ℕ",
        "pair oops _hole",
        "bot z",
        UNRESOLVED,
    ]
    .map(String::from)
    .into()
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn latex_compiles_with_nothing_off_the_page() {
    for query in queries() {
        for options in ["", "+spec"] {
            assert_compiles(&exported(&format!(":trace {options} {query}"), "a.tex"));
        }
    }
    for item in OTHER_RULES {
        assert_compiles(&exported(item, "a.tex"));
        assert_compiles(&exported(item, "+slides a.tex"));
    }
    assert_compiles(&exported(":match ∀X. X → X := ? → ? → ℕ", "a.tex"));
    let fragment = Lab::new().text(&format!(":trace +latex {PAIR}"));
    assert_compiles(&format!(
        "\\documentclass{{article}}\\usepackage{{amssymb,bussproofs}}\\begin{{document}}\n{fragment}\\end{{document}}"
    ));
}

fn worksheet(file: &str) -> String {
    let queries = ["id z", PAIR, "rapp z (λy. y)", HOSTILE].join("\n  ");
    let name = file.rsplit(' ').next().unwrap();
    Lab::new().declare(&format!(":export +brief +blank {file}\n  {queries}")).read(name)
}

#[test]
fn several_queries_make_a_worksheet() {
    let mut lab = Lab::new();
    for file in ["a.txt", "a.tex", "a.typ", "a.html", "a.json"] {
        let on_one_line = lab.declare(&format!(":export {file} id z; suc\n  1")).read(file);
        lab.declare(&format!(":export {file}\n  id z -- first\n  suc\n  \t1\n:export {file} z; z"));
        assert_ne!(lab.read(file), on_one_line, "its own worksheet is replaced without `+force`");
    }
    let json: serde_json::Value = serde_json::from_str(&worksheet("a.json")).unwrap();
    let queries = crate::lab::column(&json["derivations"], "query");
    assert_eq!(queries[..3], ["id z", PAIR, "rapp z (λy. y)"]);
    assert!(worksheet("a.txt").contains("Problem 3. rapp z (λy. y)"));
    let page = worksheet("a.html");
    assert!(page.matches("<article>").count() == 4 && !page.contains("<script"));
    assert!(lab.text(":export +blank c.txt id z; λx. x").contains("problem 2 does not pass"));
    assert_eq!(lab.codes(":export b.txt id z; oops"), ["unbound-variable"]);
    assert_eq!(lab.codes(":export b.txt id z; def a = z"), ["usage"]);
    assert_eq!(lab.codes(&format!(":export b.txt {}", "z; ".repeat(101))), ["usage"]);
    assert!(!lab.host.files.contains_key(Path::new("b.txt")));
}

#[test]
#[ignore = "needs pdflatex, Python's typst, and pdftotext"]
fn a_worksheet_is_a_page_of_problems() {
    assert!(assert_compiles(&worksheet("a.tex")).contains("(1 page,"));
    assert!(!assert_compiles(&worksheet("+slides a.tex")).contains("multiply defined"));
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.typ"), worksheet("a.typ")).unwrap();
    output(
        folder.path(),
        "python3",
        &["-c", "import typst; typst.compile('a.typ', output='a.pdf')"],
    );
    assert_eq!(output(folder.path(), "pdftotext", &["a.pdf", "-"]).matches('\u{c}').count(), 1);
}

/// Has a deck report the natural and the final width of all that it fits to a frame.
const MEASURING: &str = r"\let\unmeasured\fitted \newsavebox{\asset}
\renewcommand{\fitted}[3]{\sbox{\asset}{#3}\unmeasured{#1}{#2}{#3}%
  \typeout{fitted #2 \the\wd\asset\space\the\wd\fittedbox}}
\begin{document}";

/// The size of a deck's smallest type, in points on a slide of 160 mm.
fn smallest_type(deck: &str) -> f64 {
    let log = assert_compiles(&deck.replace("\\begin{document}", MEASURING));
    let size = |line: &str| {
        let words: Vec<&str> = line.strip_prefix("fitted ")?.split(' ').collect();
        let [natural, fitted] = [1, 2].map(|it| words[it].trim_end_matches("pt").parse::<f64>());
        let unshrunk = match words[0] {
            "60mm" => 1.3 * 9.0,
            "13mm" => 9.0,
            _ => 11.0,
        };
        Some(unshrunk * fitted.unwrap() / natural.ok().filter(|&it| it > 0.0)?)
    };
    log.lines().filter_map(size).reduce(f64::min).unwrap()
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn decks_compile_and_stay_legible() {
    let manners = ["", "+spec", "+brief", "+spec +brief", "+brief +blank"];
    let (wide, failing) = ("map (λx:ℕ. (x, isZero x)) (replicate 2 1)", "pair (λx. x) z");
    let each_way =
        [PAIR, failing].into_iter().flat_map(|query| manners.map(|it| (it, query.into())));
    // A deck takes seconds, so the rest take turns.
    let others = queries().into_iter().skip(1).filter(|it| !it.starts_with("cons z"));
    let in_turn = manners.into_iter().cycle().zip(others.chain([wide.to_owned()]));
    for (manner, query) in each_way.chain(in_turn) {
        let deck = exported(&format!(":trace {manner} {query}"), "+slides a.tex");
        let size = smallest_type(&deck);
        assert!(size >= 7.0, "{size} pt in {manner} {query}");
    }
}

#[test]
#[ignore = "needs Python's typst, and pdftotext"]
fn typst_compiles_with_no_package() {
    let compile = "import typst; assert not typst.compile_with_warnings('a.typ', output='a.pdf', ignore_system_fonts=True)[1]";
    let hostile = r#"λa_b. {- #import "@preview/x:1.0.0" $ ] \ " -} oops"#.to_owned();
    for query in queries().into_iter().chain([hostile]) {
        for manner in ["", "+spec", "+brief +blank"] {
            let (folder, document) =
                (TempDir::new().unwrap(), exported(&format!(":trace {manner} {query}"), "a.typ"));
            assert!(document.lines().all(|it| !it.trim_start().starts_with("#import")));
            std::fs::write(folder.path().join("a.typ"), document).unwrap();
            output(folder.path(), "python3", &["-c", compile]);
            assert!(words_on_the_page(folder.path()) > 1);
        }
    }
}

/// Runs `exports.js` in the page, which reports what it saw after each action.
fn driven(item: &str) -> String {
    let folder = TempDir::new().unwrap();
    let page = exported(item, "a.html").replace(
        "</body>",
        concat!("<script type=module>", include_str!("exports.js"), "</script></body>"),
    );
    std::fs::write(folder.path().join("a.html"), page).unwrap();
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --user-data-dir=profile --dump-dom";
    // Chromium will not start its sandbox as root.
    let as_root = (output(folder.path(), "id", &["-u"]).trim() == "0").then_some("--no-sandbox");
    let address = format!("file://{}/a.html", folder.path().display());
    let arguments: Vec<&str> = quiet.split_whitespace().chain(as_root).chain([&*address]).collect();
    let dom = output(folder.path(), "chromium", &arguments);
    dom.split_once("<output>").unwrap().1.split_once("</output>").unwrap().0.to_owned()
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_points_steps_folds_and_changes_theme() {
    let expected = "start: AppChk [pair (λx. x) z]
right: ?App [pair (λx. x) z]
right: ?App [pair (λx. x)]
down: ?Chk [z]
up: ?App [pair (λx. x) z]
left: AppChk [pair (λx. x) z]
point: Abs [λx. x]
fold: 1 of 17 shown
unfold: 17 of 17 shown
theme: changed
";
    assert_eq!(driven(&format!(":trace {PAIR}")), expected);
}

const LETTERS: &str = "λfaçade:ℕ. λgröße:ℕ. λϕ:ℕ. λøåæłąőżğ:ℕ. λάΑᵢ:ℕ. Λ𝔸 𝒞. ϕ";

#[test]
fn latex_has_the_letters_of_european_languages_and_of_mathematics() {
    let document = exported(LETTERS, "a.tex");
    assert!(document.is_ascii() && !document.contains("{U}"), "{document}");
    assert!(["\\c{c}", "\\ss", "\\phi"].iter().all(|it| document.contains(it)));
    assert!(exported("λ中:ℕ. 中", "a.tex").contains("{U}"));
}
