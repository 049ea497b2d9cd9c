//! Rules of the source that the compiler does not enforce.

use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{ExprMatch, Pat};

/// Each file of the source, by its path within `src/`.
pub fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut files) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            files.push((path.strip_prefix(&root).unwrap().to_owned(), text));
        }
    }
    assert!(files.len() > 50);
    files
}

/// Whether a pattern names a form of term or type.
fn names_form(pattern: &Pat) -> bool {
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_path(&mut self, path: &syn::Path) {
            let is_form =
                |name: &syn::Ident| name == "TermKind" || name == "TyKind" || name == "TypeKind";
            self.0 |= path.segments.iter().any(|it| is_form(&it.ident));
        }
    }
    let mut search = Search(false);
    match pattern {
        Pat::Guard(guarded) => search.visit_pat(&guarded.pat),
        _ => search.visit_pat(pattern),
    }
    search.0
}

/// Whether a pattern would take a form that nobody has written yet, with no guard to say why.
fn takes_any_form(pattern: &Pat) -> bool {
    match pattern {
        Pat::Wild(_) | Pat::Rest(_) => true,
        Pat::Ident(it) => it.subpat.is_none() && it.ident != "None",
        Pat::Or(it) => it.cases.iter().any(takes_any_form),
        Pat::Tuple(it) => it.elems.iter().all(takes_any_form),
        Pat::TupleStruct(it) => it.path.is_ident("Some") && it.elems.iter().all(takes_any_form),
        _ => false,
    }
}

/// The functions that have a `match` over forms with a wildcard arm.
fn wildcards(text: &str) -> Vec<String> {
    #[derive(Default)]
    struct Search {
        function: String,
        found: Vec<String>,
    }
    impl Visit<'_> for Search {
        fn visit_signature(&mut self, signature: &syn::Signature) {
            self.function = signature.ident.to_string();
        }

        fn visit_expr_match(&mut self, expression: &ExprMatch) {
            let any = |test: fn(&Pat) -> bool| expression.arms.iter().any(|arm| test(&arm.pat));
            if any(names_form) && any(takes_any_form) {
                self.found.push(self.function.clone());
            }
            visit::visit_expr_match(self, expression);
        }
    }
    let mut search = Search::default();
    search.visit_file(&syn::parse_file(text).unwrap());
    search.found
}

#[test]
fn no_pass_that_gives_terms_their_meaning_has_a_wildcard_over_forms() {
    let sample = "fn f() { match t { (TyKind::Unknown, _) => 1, _ => 2 } }";
    assert_eq!(wildcards(sample), ["f"]);
    let gives_meaning = |path: &Path| {
        ["system_f", "resolve", "infer", "eval", "print"].iter().any(|it| path.starts_with(it))
    };
    let found: Vec<_> = sources()
        .into_iter()
        .filter(|(path, _)| gives_meaning(path))
        .map(|(path, text)| (path, wildcards(&text)))
        .collect();
    let found: Vec<_> = found.iter().filter(|(_, functions)| !functions.is_empty()).collect();
    assert!(found.is_empty(), "name every form, or ask about one with `if let`: {found:?}");
}

/// A browser cannot grow its stack, so `deeper` would not save the evaluator there.
#[test]
fn the_evaluator_does_not_grow_the_native_stack() {
    let mut files = sources();
    files.retain(|(path, _)| path.starts_with("eval"));
    files.retain(|(path, _)| !path.ends_with("reduce.rs") && !path.ends_with("by_value.rs"));
    assert!(!files.is_empty());
    for (path, text) in files {
        assert!(!text.contains("deeper") && !text.contains("stacker"), "{}", path.display());
    }
}
