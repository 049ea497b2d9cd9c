//! A slip in words, and as edits to the user's text.

use std::ops::RangeInclusive;

use super::forms::{Form, Slip, permutation, term_positions, words};
use super::names::nameable;
use crate::annotate::is_open_ended;
use crate::base::{Text, code, plural, text};
use crate::cause::case::{Case, Change, LONGEST_QUOTED};
use crate::cause::suspects::Judgments;
use crate::explain::{named, short};
use crate::infer::Recording;
use crate::print::{Printer, Size};
use crate::syntax::{Draft, Span, TokenKind};
use crate::system_f::{Argument, Local, Name, Operand, Scope, Term, Ty, Types};

/// The application that a slip is in.
struct Application<'a> {
    term: &'a Term,
    words: Vec<Operand>,
    print: Printer<'a>,
    draft: Draft<'a>,
}

impl Case<'_> {
    /// The place of the slip in `suspect`, and the change. The `others` would do as well.
    pub(super) fn written(
        &self,
        suspect: &Recording,
        form: &Form,
        others: &[&Form],
        judgments: &Judgments<'_>,
    ) -> (Span, Change) {
        let print = self.inquiry.explainer.printer(&suspect.scope, Size::BRIEF);
        let draft = self.inquiry.draft();
        let words = words(&suspect.term).unwrap_or_default();
        let application = Application { term: &suspect.term, words, print, draft };
        let unused = || unused_variables(print.types, &suspect.scope, judgments);
        let tied_slips = std::iter::once(form).chain(others.iter().copied()).map(|it| &it.slip);
        match &form.slip {
            Slip::Parentheses(range) => application.enclose(*range.start(), *range.end()),
            Slip::Projection(position) => application.project(*position),
            Slip::Tuple(parts) => application.spread(parts),
            slip @ (Slip::Swap(from, to) | Slip::Move(from, to)) => {
                application.reorder(slip, *from, *to)
            }
            &Slip::Gap(last, ty) => {
                let gaps = others.iter().filter_map(|it| match it.slip {
                    Slip::Gap(position, its) if its == ty => Some(position),
                    _ => None,
                });
                let fits = |it: &&Local| print.types.is_exact(ty) && print.types.equal(it.ty, ty);
                let example = unused().into_iter().find(fits);
                application.fill(gaps.min().unwrap_or(last)..=last, ty, example)
            }
            Slip::Field(place, _) => {
                let fields = tied_slips.filter_map(|slip| match slip {
                    Slip::Field(span, label) if span == place => {
                        Some(format!("{}.{label}", place.of(self.inquiry.text)).into())
                    }
                    _ => None,
                });
                (*place, Change::Names(fields.collect()))
            }
            Slip::Name(place, _) | Slip::Label(place, _) => {
                let mut meant = Vec::new();
                for slip in tied_slips {
                    if let Slip::Name(span, name) | Slip::Label(span, name) = slip
                        && span == place
                    {
                        meant.push(name.clone());
                    }
                }
                let unused = unused();
                let is_unused = |name: &Name| unused.iter().any(|it| it.name == *name);
                if meant.iter().any(is_unused) {
                    meant.retain(is_unused);
                }
                let is_label = matches!(form.slip, Slip::Label(..));
                let place = if is_label { label_of(&application.draft, *place) } else { *place };
                (place, Change::Names(meant))
            }
        }
    }
}

/// The innermost variables that can be named and that nothing mentions.
fn unused_variables<'s>(
    types: &Types,
    scope: &'s Scope,
    judgments: &Judgments<'_>,
) -> Vec<&'s Local> {
    let locals = nameable(scope).into_iter();
    locals.filter(|(level, _)| judgments.is_unused(types, scope, *level)).map(|it| it.1).collect()
}

/// The label before the `=` of the field whose term is at `field`.
fn label_of(draft: &Draft<'_>, field: Span) -> Span {
    let before = draft.up_to(draft.with_parentheses(field).start);
    before.iter().rev().nth(1).map_or(field, |it| it.span)
}

impl Application<'_> {
    /// A word, with its parentheses.
    fn span(&self, position: usize) -> Span {
        let word = self.words.get(position).map(|it| Argument::inserted(it.clone()).span());
        self.draft.with_parentheses(word.unwrap_or(self.term.span()))
    }

    fn term_at(&self, position: usize) -> Option<&Term> {
        if let Operand::Term(term) = self.words.get(position)? { Some(term) } else { None }
    }

    /// A word as a sentence names it: by its text, or else by its position.
    fn name(&self, position: usize) -> Text {
        const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];
        if let Some(text) = self.term_at(position).and_then(|it| short(self.print, it)) {
            return code(text);
        }
        let count = term_positions(&self.words).iter().filter(|&&it| it < position).count();
        match ORDINALS.get(count) {
            _ if position == 0 => text!["this function"],
            Some(ordinal) => text!["the ", ordinal, " argument"],
            None => text!["argument ", count + 1],
        }
    }

    fn slip(self, place: Span, message: Text, advice: Text) -> (Span, Change) {
        (place, Change::Slip { message, advice, edits: self.draft.finish() })
    }

    fn enclose(mut self, first: usize, last: usize) -> (Span, Change) {
        let group = self.span(first).to(self.span(last));
        self.draft.insert(group.start, "(");
        self.draft.insert(group.end, ")");
        let message = text!["an argument of ", self.name(0), " needs parentheses around it"];
        let advice = match group.of(self.draft.text) {
            inside if inside.contains('\n') || inside.chars().count() > LONGEST_QUOTED => {
                let arguments = plural(last - first, "argument");
                text!["put them around ", self.name(first), " and its ", arguments]
            }
            inside => text!["write ", code(format!("({inside})"))],
        };
        self.slip(group, message, advice)
    }

    fn project(mut self, position: usize) -> (Span, Change) {
        let record = self.term_at(position).and_then(|it| it.children().next());
        let end = self.draft.with_parentheses(record.unwrap_or(self.term).span()).end;
        let place = self.span(position);
        self.draft.insert(self.span(0).start, "(");
        self.draft.insert(end, ")");
        let message = text!["this field is taken from the argument, not from the result"];
        self.slip(place, message, text!["put the application in parentheses, up to the dot"])
    }

    fn spread(mut self, parts: &[Term]) -> (Span, Change) {
        let (place, text) = (self.span(1), self.draft.text);
        let spans = Vec::from_iter(parts.iter().map(|it| self.draft.with_parentheses(it.span())));
        let tokens = self.draft.from(place.start).iter().take_while(|it| it.span.end <= place.end);
        let signs = tokens.filter(|token| !spans.iter().any(|it| it.covers(token.span)));
        for sign in Vec::from_iter(signs.copied()) {
            let is_apart = text[..sign.span.range().start].ends_with(char::is_whitespace)
                || text[sign.span.range().end..].starts_with(char::is_whitespace);
            let needs_space = !is_apart && sign.kind != TokenKind::CloseRound;
            self.draft.replace(sign.span, if needs_space { " " } else { "" });
        }
        for (part, span) in parts.iter().zip(spans) {
            let is_atom = part.sugared_head().is_some() || part.arguments().is_empty();
            if span == part.span() && (!is_atom || is_open_ended(part)) {
                self.draft.insert(span.start, "(");
                self.draft.insert(span.end, ")");
            }
        }
        let message = text![self.name(0), " takes its arguments one by one, not as a pair"];
        self.slip(place, message, text!["take away the commas and the parentheses around them"])
    }

    fn has_lines(&self, position: usize) -> bool {
        self.span(position).of(self.draft.text).contains('\n')
    }

    /// Whether a word needs parentheses once something follows it, as a last `λ` does.
    fn is_open(&self, position: usize) -> bool {
        self.term_at(position)
            .is_some_and(|it| it.span() == self.span(position) && is_open_ended(it))
    }

    /// A word as it can stand anywhere.
    fn closed(&self, position: usize) -> String {
        let text = self.span(position).of(self.draft.text);
        if self.is_open(position) { format!("({text})") } else { text.to_owned() }
    }

    fn permute(&mut self, slip: &Slip, is_pair: bool) {
        for (position, source) in permutation(&self.words, slip).into_iter().enumerate() {
            let own = self.span(source).of(self.draft.text).to_owned();
            let text = if is_pair { own } else { self.closed(source) };
            if source != position {
                self.draft.replace(self.span(position), &text);
            }
        }
    }

    /// Moves one word to the other side of its `neighbour`.
    fn carry(&mut self, position: usize, neighbour: usize) {
        let (word, past) = (self.closed(position), self.span(neighbour));
        self.draft.delete(self.span(position));
        if position > neighbour {
            self.draft.insert(past.start, &format!("{word} "));
        } else if self.is_open(neighbour) {
            self.draft.insert(past.start, "(");
            self.draft.insert(past.end, &format!(") {word}"));
        } else {
            self.draft.insert(past.end, &format!(" {word}"));
        }
    }

    fn reorder(mut self, slip: &Slip, from: usize, to: usize) -> (Span, Change) {
        let is_pair = self.term.sugared_head().is_some();
        let is_swap = matches!(slip, Slip::Swap(..));
        let swaps_neighbours = is_swap && to == from + 1 && !is_pair;
        // A word of several lines stays where it is, and its neighbour moves.
        match (self.has_lines(from), self.has_lines(to)) {
            (false, true) if swaps_neighbours => self.carry(from, to),
            (true, false) if swaps_neighbours => self.carry(to, from),
            _ => self.permute(slip, is_pair),
        }
        let (message, advice) = if is_pair {
            (text!["the parts of this pair seem to be out of order"], text!["swap them"])
        } else {
            let head = self.name(usize::from(from == 0));
            let (verb, link) = match is_swap {
                true => ("swap ", " and "),
                false => ("move ", if from < to { " after " } else { " before " }),
            };
            let message = text!["the arguments of ", head, " seem to be out of order"];
            (message, text![verb, self.name(from), link, self.name(to)])
        };
        let place = self.span(from.min(to));
        self.slip(place, message, advice)
    }

    /// The argument would do at each of the `positions`.
    fn fill(
        self,
        positions: RangeInclusive<usize>,
        ty: Ty,
        example: Option<&Local>,
    ) -> (Span, Change) {
        let (first, position) = positions.into_inner();
        let whole = self.term.span();
        let gap = self.span(position - 1).end.min(whole.end);
        let what = match ty {
            Ty::INVALID => text!["one"],
            _ => text!["a term of type ", code(self.print.ty(ty))],
        };
        let at = |position: usize| match position == self.words.len() {
            true => text![" at the end"],
            false => text![" before ", self.name(position)],
        };
        let place = match position.saturating_sub(first) {
            0 => at(position),
            1 => text![at(first), " or", at(position)],
            _ => text![at(first), " or later"],
        };
        let example = example.map(|it| text![", such as ", code(&*it.name)]);
        let head = named(self.print, self.term.innermost_head(), "this function");
        let message = text![head, " lacks an argument here"];
        let advice = text!["add ", what, place, example];
        let is_bare = self.words.len() == 1 || whole == self.draft.with_parentheses(whole);
        let mut draft = self.draft;
        draft.insert(whole.start, if is_bare { "(" } else { "" });
        draft.insert(gap, " _");
        draft.insert(whole.end, if is_bare { ")" } else { "" });
        (Span { end: gap, ..whole }, Change::Gap { message, advice, edits: draft.finish() })
    }
}
