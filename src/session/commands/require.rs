//! `:require`: checks on how a definition is written. A failure never says what to write.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Command, usage};
use crate::annotate::first_change;
use crate::base::{Role, Text, code, plural, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::print::Size;
use crate::reply::Reply;
use crate::session::task::{Shortfall, Task};
use crate::session::{Declaration, Event, Item, Performed, Posed, Session};
use crate::syntax::{Code, Diagnostic, Span, ast};
use crate::system_f::{Sugar, Term, TermKind, Ty};

enum Demand {
    Annotates(Rc<Posed>),
    Fewest(Option<usize>),
    Passes(Strategy),
    Fails(Strategy),
}

/// A definition that is being judged. Each check gives the rest of a sentence about it, if it fails.
struct Subject<'a> {
    session: &'a Session,
    definition: Rc<Posed>,
    /// `None` if the definition failed and has no signature.
    ty: Option<Ty>,
}

impl Session {
    pub fn require(&self, item: Item<'_>, written: &ast::Command) -> Performed {
        let ast::CommandArgument::Requirement(written) = &written.argument else {
            return (item.error(usage(Command::Require, item.span)), None);
        };
        let holds = item.notice(text![Text::styled(Role::Good, "ok"), ": the requirement holds"]);
        let subject = match self.subject(item, &written.subject) {
            Ok(subject) => subject,
            Err(refusal) => return (*refusal, None),
        };
        let demand = match self.demand(item, written) {
            Ok(demand) => demand,
            Err(refusal) => return (*refusal, None),
        };
        let Some(subject) = subject else { return (holds, None) };
        let verdict = match &demand {
            Demand::Annotates(given) => subject.annotates(given),
            Demand::Fewest(most) => subject.has_fewest(*most),
            Demand::Passes(strategy) => subject.passes(*strategy),
            Demand::Fails(strategy) => subject.fails(*strategy),
        };
        match (verdict, demand) {
            (Ok(()), Demand::Annotates(given)) => {
                (holds, Some(Event::Annotates(subject.definition, given)))
            }
            (Ok(()), _) => (holds, None),
            (Err(fault), _) => {
                let name = written.subject.term.span;
                let message = text![code(item.text(name)), " ", fault];
                (item.error(Diagnostic::new(Code::Assertion, name.to(item.span), message)), None)
            }
        }
    }

    /// `None` for an exercise that has no answer yet.
    fn subject(
        &self,
        item: Item<'_>,
        name: &ast::Query,
    ) -> Result<Option<Subject<'_>>, Box<Reply>> {
        let span = name.term.span;
        let named = self.pose(item, name, span, None);
        let Some(global) = named.query.term.as_global().filter(|_| named.resolution.is_clean())
        else {
            // It may have failed only under the session's strategy.
            let failed = self.log.definition_named(item.text(span));
            let failed = failed.filter(|it| it.resolution.is_clean());
            let definition =
                failed.ok_or_else(|| named.answered(item, named.refusal(Vec::new())))?;
            let ty = definition.query.against.map(|it| it.ty);
            return Ok(Some(Subject { session: self, definition: definition.clone(), ty }));
        };
        let entry = self.log.declarer(&global.symbol).map(|it| &self.log.entries()[it]);
        if entry.is_some_and(|it| it.asked_name().is_some()) {
            return Ok(None);
        }
        if let Some(declaration) = entry.and_then(|it| it.declaration())
            && !declaration.is_opening()
            && let Some((posed, _)) = declaration.posed()
        {
            return Ok(Some(Subject {
                session: self,
                definition: posed.clone(),
                ty: Some(global.ty),
            }));
        }
        let message = text![code(item.text(span)), " has no definition of its own"];
        Err(item.error(Diagnostic::new(Code::Assertion, span, message)).into())
    }

    fn demand(&self, item: Item<'_>, written: &ast::Requirement) -> Result<Demand, Box<Reply>> {
        let strategy = |span: Span| {
            let error = || {
                let all = Text::join(Strategy::ALL.map(|it| code(it.to_string())), ", ");
                let message = text!["there is no strategy ", code(item.text(span))];
                item.error(
                    Diagnostic::new(Code::Usage, span, message).help(text!["it is one of ", all]),
                )
            };
            item.text(span).parse().map_err(|_| Box::new(error()))
        };
        Ok(match &written.demand {
            ast::Demand::Annotates(query) => {
                let given = self.pose(item, query, query.term.span, None);
                if !given.resolution.is_clean() {
                    return Err(given.answered(item, given.refusal(Vec::new())).into());
                }
                Demand::Annotates(given)
            }
            ast::Demand::Fewest(most) => {
                Demand::Fewest(most.map(|it| item.text(it).parse().unwrap_or(usize::MAX)))
            }
            ast::Demand::Passes(name) => Demand::Passes(strategy(*name)?),
            ast::Demand::Fails(name) => Demand::Fails(strategy(*name)?),
        })
    }
}

impl Subject<'_> {
    fn annotates(&self, given: &Posed) -> Result<(), Text> {
        let explainer = self.session.explainer();
        let against = given.query.against;
        let answer = self.definition.in_mode(against);
        let ty = if against.is_none() { self.ty } else { None };
        let task =
            Task { term: Some(&given.query.term), ty, allows_subtype: true, ..Task::default() };
        if let Some(span) = first_change(explainer.types, &given.query.term, &answer.query.term) {
            let place = || text!["it differs at ", answer.source.location(span)];
            let how = self.what_differs(given).unwrap_or_else(place);
            return Err(text!["is not the given term with only annotations and `Λ`s added: ", how]);
        }
        let print = explainer.top_level(Size::BRIEF);
        let alone = if !has_signature(&self.definition) {
            ""
        } else if self.definition.query.term.is_heading() {
            " without its signature, which a result type makes of its parameters' types too"
        } else {
            " without its signature"
        };
        task.judge(explainer, &answer).map_err(|shortfall| match (shortfall, against) {
            (Shortfall::OtherType { found, wanted }, _) => {
                let [found, wanted] = [found, wanted].map(|it| code(print.ty(it)));
                text!["synthesizes ", found, alone, ", not ", wanted]
            }
            (other, None) => text!["does not synthesize", alone, first_error(&answer, &other)],
            (other, Some(it)) => {
                let ty = code(print.ty(it.ty));
                text!["does not check against ", ty, first_error(&answer, &other)]
            }
        })
    }

    /// The likeliest reason why an answer that looks right is not the given term.
    fn what_differs(&self, given: &Posed) -> Option<Text> {
        let (ours, theirs) = (&self.definition.resolution.uses, &given.resolution.uses);
        let is_shadow =
            |own: &&_| !theirs.contains(own) && theirs.iter().any(|it| it.name() == own.name());
        if let Some(symbol) = ours.iter().find(is_shadow) {
            return Some(text!["its ", code(&**symbol.name()), " is another one"]);
        }
        if first_ascription(given).is_some() {
            return None;
        }
        Some(text!["it has ", first_ascription(&self.definition)?])
    }

    /// The query that an earlier check found it to annotate.
    fn given(&self) -> Option<&Rc<Posed>> {
        self.session.log.current().iter().rev().find_map(|entry| match &entry.event {
            Event::Annotates(it, given) if Rc::ptr_eq(it, &self.definition) => Some(given),
            _ => None,
        })
    }

    /// The definition, in the mode of the query that it annotates if there is one.
    fn answer(&self) -> Rc<Posed> {
        match self.given() {
            Some(given) => self.definition.in_mode(given.query.against),
            None => self.definition.clone(),
        }
    }

    /// The definitions that it rests on and the check cannot name: in marking, the student's own.
    fn helpers(&self) -> Vec<Rc<Posed>> {
        let (log, mut helpers) = (&self.session.log, Vec::new());
        let (mut pending, mut seen) =
            (self.definition.resolution.uses.clone(), FxHashSet::default());
        while let Some(symbol) = pending.pop() {
            if let Some(number) = log.declarer(&symbol).filter(|&it| seen.insert(it))
                && let Event::Retained(declaration) = &log.entries()[number].event
                && log.context().hiding_term(&symbol).is_none()
                && let Some((posed, _)) = declaration.posed()
            {
                pending.extend(posed.resolution.uses.iter().cloned());
                helpers.push(posed.clone());
            }
        }
        helpers
    }

    fn has_fewest(&self, most: Option<usize>) -> Result<(), Text> {
        let explainer = self.session.explainer();
        let (answer, helpers) = (self.answer(), self.helpers());
        let all = || std::iter::once(&answer).chain(&helpers);
        if self.given().is_none()
            && let Some(place) = all().find_map(|it| first_ascription(it))
        {
            return Err(text!["has ", place, ", which would take the place of annotations"]);
        }
        let Some(allowed) = most else {
            return all().try_for_each(|it| self.is_erased(explainer, it));
        };
        let in_helper =
            |it: &Rc<Posed>| it.query.term.annotation_count() + usize::from(has_signature(it));
        let elsewhere: usize = helpers.iter().map(in_helper).sum();
        let too_many = |used: usize| {
            let helpers =
                (elsewhere > 0).then_some(", with the annotations and signatures of its helpers");
            let count = plural(used + elsewhere, "annotation");
            text!["has ", count, helpers, "; the limit is ", allowed]
        };
        let task = Task { most_annotations: allowed.checked_sub(elsewhere), ..Task::default() };
        match task.judge(explainer, &answer) {
            Ok(()) if elsewhere <= allowed => Ok(()),
            Ok(()) | Err(Shortfall::TooMany { .. }) => {
                Err(too_many(answer.query.term.annotation_count()))
            }
            Err(other) => Err(text!["does not pass", first_error(&answer, &other)]),
        }
    }

    /// Whether the answer or a helper has no more annotations than `:erase` would leave it.
    fn is_erased(&self, explainer: Explainer<'_>, posed: &Posed) -> Result<(), Text> {
        let fewest = explainer.filled(&posed.query).and_then(|it| explainer.fewest(&it));
        // Those of the given term have to stay.
        let given = self.given().map_or(0, |it| it.query.term.annotation_count());
        let most_annotations = fewest.map(|it| it.annotations.max(given));
        let task = Task { most_annotations, ..Task::default() };
        task.judge(explainer, posed).map_err(|shortfall| match shortfall {
            Shortfall::TooMany { used, .. } => {
                let count = plural(used, "annotation");
                text![self.by_way_of(posed), "has ", count, ", and fewer will do"]
            }
            other => text![self.by_way_of(posed), "does not pass", first_error(posed, &other)],
        })
    }

    fn passes(&self, strategy: Strategy) -> Result<(), Text> {
        let explainer = Explainer { strategy, ..self.session.explainer() };
        std::iter::once(self.answer()).chain(self.helpers()).try_for_each(|posed| {
            self.judge_under(explainer, &posed).map_err(|shortfall| {
                let (under, error) = (code(strategy.to_string()), first_error(&posed, &shortfall));
                let other = match shortfall {
                    Shortfall::OtherType { found, .. } => Some(text![
                        ", where it has the type ",
                        code(explainer.top_level(Size::BRIEF).ty(found))
                    ]),
                    _ => None,
                };
                text![self.by_way_of(&posed), "fails under ", under, error, other]
            })
        })
    }

    fn fails(&self, strategy: Strategy) -> Result<(), Text> {
        let explainer = Explainer { strategy, ..self.session.explainer() };
        if self.judge_under(explainer, &self.answer()).is_err() {
            return Ok(());
        }
        Err(text!["passes under ", code(strategy.to_string()), ", where it must fail"])
    }

    /// With subtyping, a definition may pass under another strategy with a type that is of no use.
    fn judge_under(&self, explainer: Explainer<'_>, posed: &Posed) -> Result<(), Shortfall> {
        let ty = if !explainer.has_subtyping() || posed.query.against.is_some() {
            None
        } else if self.is_itself(posed) {
            self.ty
        } else {
            self.type_of_helper(posed)
        };
        Task { ty, allows_subtype: true, ..Task::default() }.judge(explainer, posed)
    }

    /// Whether `posed` is the subject's definition, in any mode, and so no helper.
    fn is_itself(&self, posed: &Posed) -> bool {
        posed.query.term.is(&self.definition.query.term)
    }

    fn type_of_helper(&self, helper: &Posed) -> Option<Ty> {
        let has_its_term = |it: &&Declaration| {
            it.posed().is_some_and(|(it, _)| it.query.term.is(&helper.query.term))
        };
        let mut declarations = self.session.log.current().iter().filter_map(|it| it.declaration());
        declarations.rfind(has_its_term)?.own_type()
    }

    /// Leads from the subject to a helper that is at fault.
    fn by_way_of(&self, posed: &Posed) -> Option<Text> {
        if self.is_itself(posed) {
            return None;
        }
        Some(text!["uses ", code(posed.name?.of(&posed.source.text)), ", which "])
    }
}

fn has_signature(definition: &Posed) -> bool {
    definition.query.against.is_some() || definition.query.term.sugar() == Some(Sugar::Definition)
}

/// The first ascription or signature of a `let`, and where it is. One can do the work of many annotations.
fn first_ascription(posed: &Posed) -> Option<Text> {
    let kind = |term: &Term| match term.kind() {
        TermKind::Ascribe(..) if term.package_type().is_none() => Some("an ascription"),
        TermKind::Let(_, Some(_), ..) if term.sugar() != Some(Sugar::Sequence) => {
            Some("a signature")
        }
        // One that calls itself cannot do without.
        TermKind::LetRec(_, Some(_), ..) if !term.is_heading() && !calls_itself(posed, term) => {
            Some("a signature")
        }
        _ => None,
    };
    let (kind, term) = posed.query.term.walk().find_map(|it| Some((kind(it)?, it)))?;
    Some(text![kind, " at ", posed.source.location(term.span())])
}

fn calls_itself(posed: &Posed, recursion: &Term) -> bool {
    let TermKind::LetRec(name, _, bound, _) = recursion.kind() else { return false };
    let is_call = |it: &Term| {
        matches!(it.kind(), TermKind::Local(_)) && it.span().of(&posed.source.text) == &*name.name
    };
    bound.walk().any(is_call)
}

/// Where the checker first stopped and why, without its advice.
fn first_error(posed: &Posed, shortfall: &Shortfall) -> Option<Text> {
    let Shortfall::Rejected(errors) = shortfall else { return None };
    let first = errors.iter().min_by_key(|it| it.span.start)?;
    Some(text![": at ", posed.source.location(first.span), ", ", first.message])
}
