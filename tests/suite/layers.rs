//! Which files may import which. Imports are read as syntax, and followed through re-exports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

use crate::source::sources;

/// From the bottom. A folder may import from the rows before its own, and from those to its left.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["syntax"],
    &["system_f"],
    &["resolve", "print", "eval"],
    &["infer"],
    &["explain", "annotate", "cause"],
    &["reply"],
    &["session"],
    &["revise", "homework", "tutorial", "editor"],
    &["render"],
    &["lsp", "api", "playground", "internals"],
    &["lib"],
    &["repl", "transport", "main"],
];

/// Files that call each other because together they define one recursive thing.
const RECURSIVE: &[&[&str]] = &[
    &["annotate/edits", "annotate/edits/binders"],
    &["print/patterns", "print/sugar", "print/terms"],
    &["reply", "reply/marks"],
    &["syntax/parser/structures", "syntax/parser/terms"],
    &["system_f/global", "system_f/pattern", "system_f/term"],
];

/// A module's path from the root of its crate.
type Module = Vec<String>;

#[derive(Default)]
struct File {
    /// The path that each imported name stands for.
    imports: BTreeMap<String, Module>,
    /// Every path that is written, with the first segment as it stands.
    paths: Vec<Module>,
    exports: Vec<Module>,
    /// The types that it has an `impl` for.
    extended: Vec<Module>,
}

fn segments(path: &syn::Path) -> Module {
    path.segments.iter().map(|it| it.ident.to_string()).collect()
}

impl File {
    fn read(text: &str) -> Self {
        let (syntax, mut file) = (syn::parse_file(text).unwrap(), Self::default());
        file.visit_file(&syntax);
        for item in &syntax.items {
            if let Item::Impl(it) = item
                && let syn::Type::Path(ty) = &*it.self_ty
            {
                file.extended.push(segments(&ty.path));
            }
        }
        file
    }

    fn import(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| {
            if name == "self" && !prefix.is_empty() {
                return prefix.to_vec();
            }
            [prefix, &[name.to_string()]].concat()
        };
        let (path, name) = match tree {
            UseTree::Path(it) => return self.import(&with(&it.ident), &it.tree),
            UseTree::Group(group) => {
                return group.items.iter().for_each(|it| self.import(prefix, it));
            }
            UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            UseTree::Name(it) => (with(&it.ident), None),
            UseTree::Rename(it) => (with(&it.ident), Some(it.rename.to_string())),
        };
        self.imports.insert(name.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        self.paths.push(path);
    }

    /// A macro's body is no syntax yet, so each `a::b` in it counts as a path.
    fn scan(&mut self, tokens: &str) {
        let joined = tokens.replace(" :: ", "::");
        let words = joined.split(|it: char| !it.is_alphanumeric() && it != '_' && it != ':');
        let paths = words.filter(|it| it.contains("::"));
        self.paths.extend(paths.map(|it| it.split("::").map(String::from).collect()));
    }
}

impl Visit<'_> for File {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let known = self.paths.len();
        self.import(&[], &item.tree);
        // A re-export alone is no use. It counts against the files that import through it.
        if !matches!(item.vis, syn::Visibility::Inherited) {
            self.exports.extend(self.paths.drain(known..));
        }
    }

    /// Within an inline module, `super` is the file itself.
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let known = self.paths.len();
        visit::visit_item_mod(self, item);
        for path in self.paths[known..].iter_mut().filter(|it| it[0] == "super") {
            path[0] = "self".to_owned();
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // One word in lower case may be a variable that is named like a module.
        let words = segments(path);
        if words.len() > 1 || words[0].starts_with(char::is_uppercase) {
            self.paths.push(words);
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.scan(&call.tokens.to_string());
        visit::visit_macro(self, call);
    }
}

struct Crate(BTreeMap<Module, File>);

impl Crate {
    fn read(sources: &[(impl AsRef<Path>, String)]) -> Self {
        let module = |path: &Path| -> Module {
            let parts = path.with_extension("");
            parts
                .iter()
                .map(|it| it.to_str().unwrap().to_owned())
                .filter(|it| it != "mod")
                .collect()
        };
        Self(sources.iter().map(|(path, text)| (module(path.as_ref()), File::read(text))).collect())
    }

    /// The file that defines what `path` names in the file `from`, if it is one of ours.
    fn definer(&self, from: &Module, path: &[String]) -> Option<Module> {
        let is_root = ["lib", "main"].contains(&&*from[0]);
        let mut module = if is_root { Vec::new() } else { from.clone() };
        for (position, segment) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match &**segment {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ => {
                    let module = if module.is_empty() { vec!["lib".into()] } else { module };
                    return match self.0.get(&module).and_then(|it| it.imports.get(segment)) {
                        Some(full) if full[0] != *segment => {
                            self.definer(&module, &[full, &path[position + 1..]].concat())
                        }
                        _ if position > 0 => Some(module),
                        _ => None,
                    };
                }
            }
        }
        self.0.contains_key(&module).then_some(module)
    }

    fn imported_by(&self, from: &Module) -> BTreeSet<Module> {
        let all = self.0[from].paths.iter().filter_map(|path| self.definer(from, path));
        all.filter(|it| it != from).collect()
    }

    fn upward_imports(&self) -> Vec<String> {
        let order = LAYERS.concat();
        let height = |module: &Module| {
            let height = order.iter().position(|it| *it == module[0]);
            height.unwrap_or_else(|| panic!("`{}` has no place among the layers", module[0]))
        };
        let mut found = Vec::new();
        for from in self.0.keys() {
            let own = height(from);
            let File { paths, exports, .. } = &self.0[from];
            let used = paths.iter().chain(exports).filter_map(|it| self.definer(from, it));
            for to in used.filter(|to| height(to) > own) {
                found.push(format!("{} uses {}", from.join("/"), to.join("/")));
            }
        }
        found
    }

    /// Each group of files that can all reach each other by imports.
    fn circles(&self) -> BTreeSet<Vec<String>> {
        let imports = BTreeMap::from_iter(self.0.keys().map(|it| (it, self.imported_by(it))));
        let reached_from = |start: &Module| {
            let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(&imports[start]));
            while let Some(next) = pending.pop() {
                if reached.insert(next) {
                    pending.extend(&imports[next]);
                }
            }
            reached
        };
        let reached = BTreeMap::from_iter(self.0.keys().map(|it| (it, reached_from(it))));
        let circle = |start: &Module| -> Vec<String> {
            let returning = reached[start].iter().filter(|it| reached[**it].contains(start));
            returning.map(|it| it.join("/")).collect()
        };
        self.0.keys().map(circle).filter(|it| !it.is_empty()).collect()
    }
}

fn sample(rules: &str) -> Crate {
    let files = [
        ("infer/mod.rs", ""),
        ("infer/rules.rs", rules),
        ("session/mod.rs", "pub use item::Origin;"),
        ("session/item.rs", "use crate::infer::rules::Rule;"),
    ];
    Crate::read(&files.map(|(path, text)| (path, text.to_owned())))
}

#[test]
fn an_import_is_seen_however_it_is_written() {
    for import in [
        "use crate::{session::Origin as _Up};",
        "use super::super::session::{item::*};",
        "fn f(_: crate::session::Origin) {}",
        "fn f() { text![crate::session::Origin::File] }",
    ] {
        assert_eq!(sample(import).upward_imports(), ["infer/rules uses session/item"], "{import}");
        assert_eq!(Vec::from_iter(sample(import).circles()), [["infer/rules", "session/item"]]);
    }
    assert!(sample("// crate::session::Origin").upward_imports().is_empty());
}

#[test]
fn each_layer_imports_only_from_those_below_it() {
    assert_eq!(Crate::read(&sources()).upward_imports(), [""; 0]);
}

#[test]
fn files_import_each_other_only_within_a_recursive_definition() {
    assert_eq!(Vec::from_iter(Crate::read(&sources()).circles()), RECURSIVE);
}

/// A method can be called with no import, so one that is added from above would slip past the layers.
#[test]
fn only_its_own_folder_adds_methods_to_the_session() {
    let source = Crate::read(&sources());
    let session = Some(vec!["session".to_owned(), "state".to_owned()]);
    let extends = |(from, file): &(&Module, &File)| {
        file.extended.iter().any(|it| source.definer(from, it) == session)
    };
    let folders = BTreeSet::from_iter(source.0.iter().filter(extends).map(|(from, _)| &*from[0]));
    assert_eq!(Vec::from_iter(folders), ["session"]);
}
