//! A folder as one submission: which of its files count, and in what order.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::MOST_TEXT;
use super::sheet::Sheet;
use crate::session::commands::{Command, grammar_of};
use crate::session::loading::Found;
use crate::session::{Host, Origin, Step};
use crate::syntax::{Items, TokenKind, intended_names};

const MOST_FILES: usize = 200;
const DEEPEST: usize = 8;

#[derive(Default)]
pub struct Contents {
    /// The `.slti` files that count, by name.
    pub files: Vec<PathBuf>,
    /// The folders inside whose `.slti` files do not, the links that lead elsewhere, and whatever is past
    /// the limits.
    pub unread: Vec<PathBuf>,
}

/// An archive often wraps its files in a folder of its own, so with none in `folder`, those of the only
/// folder inside that has any count.
pub fn contents(folder: &Path, host: &mut dyn Host) -> Contents {
    let root = host.identify(folder);
    within(folder, &root, DEEPEST, host)
}

fn within(folder: &Path, root: &Path, depth: usize, host: &mut dyn Host) -> Contents {
    let (mut files, mut folders, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    let here = host.identify(folder);
    for path in host.list(folder) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // A link must not bring in the lecturer's files, or lead back up.
        let (real, is_folder) = (host.identify(&path), host.is_folder(&path));
        let is_own = if is_folder { real == here.join(&*name) } else { real.starts_with(root) };
        let is_source = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("slti"));
        if name.starts_with('.') || !is_folder && !is_source {
            continue;
        }
        match (is_own, is_folder) {
            (false, _) => skipped.push(path),
            (true, true) => folders.push(path),
            (true, false) => files.push(path),
        }
    }
    skipped.extend(files.split_off(files.len().min(MOST_FILES)));
    skipped.extend(folders.split_off(if depth == 0 { 0 } else { folders.len().min(MOST_FILES) }));
    let (mut unread, mut inner) = (Vec::new(), Contents::default());
    for path in folders {
        let found = within(&path, root, depth - 1, host);
        if !found.files.is_empty() || !found.unread.is_empty() {
            inner = found;
            unread.push(path);
        }
    }
    if files.is_empty() && unread.len() == 1 {
        (files, unread) = (inner.files, inner.unread);
    }
    Contents { files, unread: [unread, skipped].concat() }
}

/// Leaves out the lecturer's own files, whose model answers are not the student's. A student could
/// have written such a file, if it is alone and has nothing hidden.
pub fn drop_copies(sheet: &Sheet, files: &mut Vec<Found>) {
    let is_alone = files.len() == 1;
    files.retain(|(_, file)| {
        let is_copy = sheet.files.iter().any(|it| it.source.text.trim() == file.text.trim());
        !is_copy || is_alone && !sheet.hidden.has_items
    });
}

/// What one file needs of the others.
#[derive(Default)]
struct Outline<'a> {
    /// The positions of the files that it loads.
    loads: Vec<usize>,
    declares: FxHashSet<&'a str>,
    mentions: FxHashSet<&'a str>,
}

impl<'a> Outline<'a> {
    fn of((_, source): &'a Found, all: &[Found]) -> Self {
        let (text, mut outline) = (&source.text, Self::default());
        for raw in Items::new(text, grammar_of).take_while(|it| it.span.range().end <= MOST_TEXT) {
            let step = Step::new(source, Origin::File, raw);
            if let Some(names) = intended_names(&step.raw.tokens, text) {
                outline.declares.extend(names.ty.iter().chain(&names.terms).map(|it| it.of(text)));
                let words = step.raw.tokens.iter().filter(|it| it.kind == TokenKind::Name);
                outline.mentions.extend(words.map(|it| it.span.of(text)));
            }
            outline.loads.extend(all.iter().position(|(path, _)| is_load_of(&step, path)));
        }
        outline
    }
}

/// Whether `step` is a `:load` of a file with the name that `path` has.
pub fn is_load_of(Step { item, raw, command, .. }: &Step<'_>, path: &Path) -> bool {
    let (Some(Command::Load), Some(name)) = (command, raw.tokens.get(2)) else { return false };
    item.file_name(name.span).or_source().may_end_like(path)
}

/// Each file after those that it loads, and after those that declare a name which it only uses.
pub fn in_order(files: &[Found]) -> Vec<Found> {
    if files.len() < 2 {
        return files.to_vec();
    }
    let outlines = Vec::from_iter(files.iter().map(|it| Outline::of(it, files)));
    let mut declarers: FxHashMap<&str, usize> = FxHashMap::default();
    for (position, outline) in outlines.iter().enumerate() {
        declarers.extend(outline.declares.iter().map(|&name| (name, position)));
    }
    // How much each file waits for each other. A mention may be of a local, so a load counts for more.
    let mut waits = vec![vec![0_usize; files.len()]; files.len()];
    for (own, outline) in waits.iter_mut().zip(&outlines) {
        let unknown = outline.mentions.iter().filter(|it| !outline.declares.contains(*it));
        for &other in unknown.filter_map(|it| declarers.get(it)) {
            own[other] += 1;
        }
        for &other in &outline.loads {
            own[other] += MOST_TEXT;
        }
    }
    let (mut left, mut ordered) = (Vec::from_iter(0..files.len()), Vec::new());
    loop {
        let waiting = |&file: &usize| -> usize {
            left.iter().filter(|&&it| it != file).map(|&other| waits[file][other]).sum()
        };
        let Some(next) = left.iter().copied().min_by_key(waiting) else { return ordered };
        left.retain(|&it| it != next);
        ordered.push(files[next].clone());
    }
}
