//! Finds the answer to an exercise, or says why there is none.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exercise::Exercise;
use super::ignored::Ignored;
use crate::base::{Limit, Text, closest, code, text};
use crate::print::Size;
use crate::reply::{Loss, Reply};
use crate::session::{Event, Log, Origin, Session};
use crate::system_f::{Calculus, Global, Name};

/// How many missing answers are told of a similar name. Each reads every name.
const MOST_WITH_SUGGESTIONS: usize = 100;

/// The student's own entries in a session.
#[derive(Default)]
pub struct Answers {
    /// The entry that has the last word on each term's name.
    latest: FxHashMap<Name, usize>,
    /// For a name that is declared again, the entries that passed before.
    replaced: FxHashMap<Name, Vec<usize>>,
    /// For an entry that failed, its reply.
    pub errors: FxHashMap<usize, Rc<Reply>>,
    /// For one that failed only because another had, the name and entry of the first to fail.
    culprits: FxHashMap<usize, (Name, usize)>,
    /// The latest entry that failed to declare each name.
    failed: FxHashMap<Name, usize>,
    pub ignored: Vec<Ignored>,
    /// The positions of the ignored lines that some loss has named.
    pub blamed: RefCell<FxHashSet<usize>>,
    /// Where reading stopped, if the allowance ran out.
    pub cut_at: Option<String>,
    /// How many answers have been reported missing so far.
    missing: Cell<usize>,
}

impl Answers {
    /// The session's own attempts at one name. The prelude and the Church encodings answer nothing.
    pub fn in_session(log: &Log, name: &str) -> Self {
        let mut answers = Self::default();
        let visible = log.context().visible_term(name).and_then(|it| log.declarer(&it.symbol));
        for (number, entry) in log.numbered().skip_while(|(number, _)| Some(*number) < visible) {
            if entry.has_term(name) && !entry.is_built_in() {
                answers.note(log, number, None);
            }
        }
        answers
    }

    /// Takes the entry `number` as the student's own.
    pub fn note(&mut self, log: &Log, number: usize, error: Option<Rc<Reply>>) {
        let entries = log.entries();
        let entry = &entries[number];
        if let Some(error) = error {
            // One that waits for nothing else waits for its own signature, on a line apart.
            let awaited = error.depends_on.first().map(String::as_str).or(entry.names().next());
            if error.diagnostics.is_empty()
                && let Some((name, &used)) = awaited.and_then(|it| self.failed.get_key_value(it))
            {
                let first = self.culprits.get(&used).cloned().unwrap_or((name.clone(), used));
                self.culprits.insert(number, first);
            }
            self.failed.extend(entry.names().map(|name| (name.into(), number)));
            self.errors.insert(number, error);
        }
        for name in entry.term_names() {
            let earlier = self.latest.get(name).filter(|&&it| entries[it].declared().is_some());
            if let Some(&earlier) = earlier {
                // A failure at the prompt leaves the name its old meaning.
                if entry.declared().is_none() && entry.origin != Origin::File {
                    continue;
                }
                self.replaced.entry(name.clone()).or_default().push(earlier);
            }
            self.latest.insert(name.clone(), number);
        }
    }

    pub fn latest(&self, name: &str) -> Option<usize> {
        self.latest.get(name).copied()
    }

    /// The entry and the term that answer `exercise`, if they have its name and type.
    pub fn find<'a>(&self, log: &'a Log, exercise: &Exercise) -> Option<(usize, &'a Global)> {
        let replaced = match self.replaced.get(&exercise.name) {
            Some(numbers) if exercise.is_asked_again => &numbers[..],
            _ => &[],
        };
        let latest = self.latest.get(&exercise.name);
        latest.into_iter().chain(replaced.iter().rev()).find_map(|&number| {
            let answer = term_of(log, number, &exercise.name)?;
            exercise.allows(log.types(), answer.ty).then_some((number, answer))
        })
    }

    /// Why [`Self::find`] finds none. `sheet` has the exercise's scope.
    pub fn why_none(&self, session: &Session, exercise: &Exercise, sheet: &Session) -> Loss {
        let Some(&number) = self.latest.get(&exercise.name) else {
            return self.missing(exercise, sheet);
        };
        let Some(answer) = term_of(&session.log, number, &exercise.name) else {
            return self.failure(session, &exercise.name, number);
        };
        let print = session.explainer().top_level(Size::BRIEF);
        let (found, wanted) = (print.ty(answer.ty), print.ty(exercise.ty));
        // A type that a later one hides is printed as `T#1`.
        let advice = ": a type of the sheet's is declared again, so take that declaration away";
        let advice = wanted.as_str().contains('#').then_some(advice);
        let not = match exercise.system.calculus {
            Calculus::F => ", not ",
            Calculus::FSub => ", which is not below ",
        };
        let reason = text!["it has type ", code(found), not, code(wanted), advice];
        Loss::new("it has another type", reason)
    }

    fn missing(&self, exercise: &Exercise, sheet: &Session) -> Loss {
        let wanted = sheet.explainer().top_level(Size::BRIEF).ty(exercise.ty);
        let mut reason = text!["missing: ", code(text![&*exercise.name, " : ", wanted])];
        self.missing.update(|count| count + 1);
        if self.missing.get() <= MOST_WITH_SUGGESTIONS
            && let Some(similar) = closest(&exercise.name, self.latest.keys().map(|it| &**it))
        {
            reason.append(text!["; there is a ", code(similar)]);
        }
        if let Some(place) = &self.cut_at {
            let limit = Limit::Allowance.to_string();
            reason.append(text!["; nothing is read from ", place, " on, since ", limit]);
        }
        Loss::new("missing", text![reason, self.blame(Ignored::may_have_answers)])
    }

    /// For the entry `number`, which did not define its name. The error may lie in what it uses.
    fn failure(&self, session: &Session, own: &Name, number: usize) -> Loss {
        let culprit = self.culprits.get(&number);
        let number = culprit.map_or(number, |(_, first)| *first);
        let (entry, error) = (&session.log.entries()[number], self.errors.get(&number));
        let what = match (culprit, &entry.event) {
            (Some((name, _)), _) if name != own => {
                text!["it uses ", code(&**name), ", which fails"]
            }
            (None, Event::Failed(it)) if it.is_waiting => text!["it uses something that failed"],
            _ => text!["its definition fails"],
        };
        let posed = entry.event.posed().map(|it| &**it);
        let cause = error.map(|error| self.blame(|line| line.explains(session, error, posed)));
        let replaced = self.replaced.get(own).and_then(|it| it.last());
        let hides = replaced
            .map(|&it| text!["; it hides the one at ", session.log.entries()[it].location()]);
        let reason = text![what, " at ", entry.location(), hides, cause];
        Loss { error: error.cloned(), ..Loss::new("its definition fails", reason) }
    }

    /// Names the first few ignored lines that may be the cause of a loss.
    pub fn blame(&self, is_cause: impl Fn(&Ignored) -> bool) -> Text {
        const MOST_NAMED: usize = 3;
        let mut named = Text::default();
        for (position, line) in
            self.ignored.iter().enumerate().filter(|(_, it)| is_cause(it)).take(MOST_NAMED)
        {
            self.blamed.borrow_mut().insert(position);
            named.append(text!["; ", line.remark]);
        }
        named
    }
}

fn term_of<'a>(log: &'a Log, number: usize, name: &Name) -> Option<&'a Global> {
    log.entries()[number].declared()?.declared.terms.iter().find(|it| it.symbol.name() == name)
}
