//! Collects printed pieces, then names the binders. A binder keeps the user's name unless that
//! would capture a use inside it, which only the finished output can tell cheaply.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::{Role, Style, Text};
use crate::system_f::{Name, Sort};

fn role(sort: Sort) -> Role {
    if sort == Sort::Term { Role::Variable } else { Role::Type }
}

/// Names with one key can capture each other, as `Nat` can `ℕ`.
fn key(sort: Sort, name: &Name) -> (Sort, Name) {
    let spelling = sort.key(name);
    (sort, if spelling == &**name { name.clone() } else { spelling.into() })
}

#[derive(Clone, Copy)]
pub struct BinderId(usize);

/// A bare name in a pattern may be a constructor, and then another name would change its meaning.
/// A use that has to get past one is written `name#1`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// A variable, which is renamed if it would capture something.
    Free,
    /// A name that is not elaborated yet, and so may be a constructor.
    Kept,
    /// The constructor with this identity.
    Constructor(usize),
}

struct PrintedBinder {
    sort: Sort,
    name: Name,
    naming: Naming,
    /// The pieces in its scope, and those among them that refer to it.
    scope: Range<usize>,
    uses: Vec<usize>,
}

enum Fragment {
    Word(&'static str),
    Spelled(Name),
    /// A bound name, with the `n` of `name#n`: how many binders in between keep that same name.
    Binder(BinderId, usize),
    Ellipsis,
}

#[derive(Default)]
pub struct Output {
    pieces: Vec<(Fragment, Style)>,
    binders: Vec<PrintedBinder>,
    /// Binders in the order their scopes open.
    opened: Vec<BinderId>,
    free_uses: FxHashMap<(Sort, Name), Vec<usize>>,
    /// For each free name, what `hidden_by` said in [`Self::free`].
    hiders: FxHashMap<(Sort, usize), Option<usize>>,
    /// For each name, the binders that keep it and whose scopes are open.
    kept: FxHashMap<Name, Vec<BinderId>>,
    room: usize,
    abridged: bool,
    pub marked: bool,
}

impl Output {
    pub fn new(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    /// Takes room for one symbol, or else writes an ellipsis.
    pub fn take_room(&mut self) -> bool {
        if self.room == 0 {
            self.abridged = true;
            self.push(Fragment::Ellipsis, Role::Faint);
            return false;
        }
        self.room -= 1;
        true
    }

    /// Whether a list must end here for want of room. If so, this writes its ellipsis.
    pub fn cuts_short(&mut self) -> bool {
        self.is_full() && !self.take_room()
    }

    /// Gives up at once on output that is known not to fit.
    pub fn require(&mut self, symbols: usize) {
        if symbols > self.room {
            self.room = 0;
        }
    }

    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    pub fn is_abridged(&self) -> bool {
        self.abridged
    }

    fn push(&mut self, piece: Fragment, role: Role) {
        self.pieces.push((piece, Style { role, marked: self.marked }));
    }

    /// A very long name takes the room of many symbols.
    fn charge(&mut self, name_length: usize) {
        self.room = self.room.saturating_sub(name_length / 32);
    }

    pub fn word(&mut self, role: Role, word: &'static str) {
        self.push(Fragment::Word(word), role);
    }

    pub fn plain(&mut self, word: &'static str) {
        self.word(Role::Plain, word);
    }

    pub fn spelled(&mut self, role: Role, spelling: Name) {
        self.charge(spelling.len());
        self.push(Fragment::Spelled(spelling), role);
    }

    /// A name bound outside the output. `hidden_by` counts the later bindings of the same name,
    /// and gives `None` for a declaration that a reload has forgotten.
    pub fn free(
        &mut self,
        sort: Sort,
        name: &Name,
        identity: usize,
        hidden_by: impl FnOnce() -> Option<usize>,
    ) {
        self.free_uses.entry(key(sort, name)).or_default().push(self.pieces.len());
        let later = *self.hiders.entry((sort, identity)).or_insert_with(hidden_by);
        let kept = self.kept_names(sort, name);
        let is_itself = kept
            .last()
            .is_some_and(|it| self.binders[it.0].naming == Naming::Constructor(identity));
        let spelling = match later {
            Some(0) if kept.is_empty() || is_itself => name.clone(),
            Some(_) if &**name == "_" => name.clone(),
            Some(later) => format!("{name}#{}", later + kept.len()).into(),
            None => format!("{name}#old").into(),
        };
        self.spelled(role(sort), spelling);
    }

    fn kept_names(&self, sort: Sort, name: &str) -> &[BinderId] {
        if sort == Sort::Term { self.kept.get(name).map_or(&[], Vec::as_slice) } else { &[] }
    }

    /// A meta-variable or opened quantifier. It is never renamed, so binders must avoid its name.
    pub fn label(&mut self, label: &Name) {
        self.free_uses.entry(key(Sort::Type, label)).or_default().push(self.pieces.len());
        self.spelled(Role::Meta, label.clone());
    }

    /// Writes a binder's name. Its scope starts at [`Self::open`].
    pub fn binder(&mut self, sort: Sort, name: &Name) -> BinderId {
        let id = self.new_binder(sort, name);
        self.charge(name.len());
        self.push(Fragment::Binder(id, 0), role(sort));
        id
    }

    /// Writes a bare name in a pattern, which binds even if it is a constructor.
    pub fn leaf(&mut self, name: &Name, naming: Naming) -> BinderId {
        let id = self.binder(Sort::Term, name);
        self.binders[id.0].naming = naming;
        self.note_constructor(id);
        id
    }

    /// Has the binders around the latest piece avoid its name, if it is a constructor's.
    fn note_constructor(&mut self, id: BinderId) {
        let binder = &self.binders[id.0];
        if let Naming::Constructor(_) = binder.naming {
            let uses = self.free_uses.entry(key(Sort::Term, &binder.name)).or_default();
            uses.push(self.pieces.len() - 1);
        }
    }

    /// For a variable that sugar binds and nothing can use.
    pub fn unprinted_binder(&mut self) -> BinderId {
        self.new_binder(Sort::Term, &"_".into())
    }

    fn new_binder(&mut self, sort: Sort, name: &Name) -> BinderId {
        self.binders.push(PrintedBinder {
            sort,
            name: name.clone(),
            naming: Naming::Free,
            scope: 0..0,
            uses: Vec::new(),
        });
        BinderId(self.binders.len() - 1)
    }

    pub fn open(&mut self, id: BinderId) {
        let binder = &mut self.binders[id.0];
        binder.scope.start = self.pieces.len();
        self.opened.push(id);
        if binder.naming != Naming::Free {
            self.kept.entry(binder.name.clone()).or_default().push(id);
        }
    }

    pub fn close(&mut self, id: BinderId) {
        let binder = &mut self.binders[id.0];
        binder.scope.end = self.pieces.len();
        if binder.naming != Naming::Free {
            self.kept.entry(binder.name.clone()).or_default().pop();
        }
    }

    pub fn bound(&mut self, id: BinderId) {
        self.binders[id.0].uses.push(self.pieces.len());
        let binder = &self.binders[id.0];
        let kept = self.kept_names(binder.sort, &binder.name);
        let outside = kept.partition_point(|it| it.0 <= id.0);
        let (role, length, passed) = (role(binder.sort), binder.name.len(), kept.len() - outside);
        self.charge(length);
        self.push(Fragment::Binder(id, passed), role);
        self.note_constructor(id);
    }

    pub fn finish(mut self) -> Text {
        self.name_binders();
        let mut text = Text::default();
        for (piece, style) in &self.pieces {
            match piece {
                Fragment::Word(word) => text.push(*style, word),
                Fragment::Spelled(spelling) => text.push(*style, spelling),
                Fragment::Binder(id, passed) => {
                    let name = &self.binders[id.0].name;
                    text.push(*style, name);
                    // A binder that was renamed is hidden by nothing, so it needs no `#n`.
                    if *passed > 0 && self.kept.contains_key(name) {
                        text.push(*style, &format!("#{passed}"));
                    }
                }
                Fragment::Ellipsis => text.append(Text::ellipsis()),
            }
        }
        text
    }

    fn name_binders(&mut self) {
        let mut holders: FxHashMap<(Sort, Name), Vec<BinderId>> = FxHashMap::default();
        let mut numbered = 1;
        for BinderId(id) in std::mem::take(&mut self.opened) {
            let PrintedBinder { sort, name: hint, scope, naming, .. } = &self.binders[id];
            let used_inside = |uses: &[usize]| {
                let first = uses.partition_point(|&position| position < scope.start);
                uses.get(first).is_some_and(|position| scope.contains(position))
            };
            let (mut name, mut primes) = (hint.clone(), 0);
            loop {
                let key = key(*sort, &name);
                let captures_free = self.free_uses.get(&key).is_some_and(|uses| used_inside(uses));
                let outer = holders.entry(key).or_default();
                while outer.pop_if(|it| self.binders[it.0].scope.end <= scope.start).is_some() {}
                // The search stops at the nearest binder that was free to be renamed. That one has
                // this name, so it captures nothing: no binder further out is used inside it.
                let nearest =
                    outer.iter().rposition(|it| self.binders[it.0].naming == Naming::Free);
                let captures = captures_free
                    || outer[nearest.unwrap_or(0)..]
                        .iter()
                        .any(|it| used_inside(&self.binders[it.0].uses))
                    || primes > 0 && self.kept.contains_key(&name);
                if !captures || *naming != Naming::Free {
                    outer.push(BinderId(id));
                    break;
                }
                primes += 1;
                numbered += usize::from(primes > 2);
                let suffix = if primes > 2 { numbered.to_string() } else { "'".repeat(primes) };
                name = format!("{hint}{suffix}").into();
            }
            self.binders[id].name = name;
        }
    }
}
