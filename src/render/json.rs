//! Replies as JSON, one object on a line.

use std::cell::Cell;
use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::page::{is_unsafe, plain_page, spell};
use super::proof::judgment;
use super::{answer, diff, latex, marks, report};
use crate::annotate::{AnnotationKind, AnnotationRow, Minimality, Necessity};
use crate::base::{Layout, Role, Text, text};
use crate::explain::derivation::{Derivation, Flow, Status, Step};
use crate::explain::{Bounded, JoinRow, Listing, SubtermRow, Why};
use crate::infer::subtyping::{Origin, Side};
use crate::reply::{Answer, Comparison, Description, Reply, View};
use crate::syntax::{Diagnostic, Edit, Field, Kind, Source, Span};

/// `None` for a declaration that succeeded, and for what is said aside.
pub fn reply(reply: &Reply, layout: Layout) -> Option<String> {
    if reply.is_aside || matches!(reply.answer, Answer::Declared(_)) {
        return None;
    }
    let encoder = Encoder::new(layout);
    let mut object = json!({ "ok": reply.ok });
    merge(&mut object, encoder.answer(reply));
    if !reply.ok || !reply.diagnostics.is_empty() {
        object["errors"] = encoder.errors(&reply.diagnostics, &reply.source);
    }
    if let Some(patch) = diff::of_reply(reply) {
        object["diff"] = json!(String::from_utf8_lossy(&patch));
    }
    if !reply.depends_on.is_empty() {
        object["depends_on"] = json!(reply.depends_on);
    }
    let warning = |it: &Diagnostic| {
        let help = it.help.first().map(|help| text!["; ", help]);
        text![reply.source.location(it.span), ": warning: ", it.message, help]
    };
    let notes =
        Vec::from_iter(reply.warnings.iter().map(warning).chain(reply.notes.iter().cloned()));
    if !notes.is_empty() {
        object["notes"] = encoder.texts(&notes);
    }
    let derivation = match &reply.answer {
        Answer::Derivation { derivation, .. }
        | Answer::Match { derivation, .. }
        | Answer::Subtype { derivation, .. } => Some(derivation),
        _ => None,
    };
    Some(encoder.finish(object, derivation))
}

pub fn export(derivation: &Derivation, layout: Layout) -> String {
    let encoder = Encoder::new(layout);
    let root = derivation.steps.first().map(|root| root.status);
    let ok = matches!(root, Some(Status::Holds | Status::Blank));
    let (query, context) = (derivation.query.text().trim(), encoder.texts(&derivation.context));
    let strategy = derivation.strategy.to_string();
    let object = json!({ "ok": ok, "query": query, "context": context, "strategy": strategy });
    encoder.finish(object, Some(derivation))
}

fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more);
    }
}

fn located(mut object: Value, span: Span, source: &Source) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    let place = json!({
        "file": source.name,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    });
    merge(&mut object, place);
    object
}

fn with_latex(mut object: Value, derivation: &Derivation, view: View) -> Value {
    if view == View::Latex {
        object["latex"] = latex::fragment(derivation).into();
    }
    object
}

struct Encoder {
    ascii: bool,
    /// Whether anything written so far was cut.
    abridged: Cell<bool>,
}

impl Encoder {
    fn new(layout: Layout) -> Self {
        Self { ascii: layout.ascii, abridged: Cell::new(false) }
    }

    fn note_cut(&self, abridged: bool) {
        self.abridged.set(self.abridged.get() || abridged);
    }

    fn string(&self, text: &Text) -> String {
        self.note_cut(text.is_abridged());
        text.runs()
            .map(|(style, run)| spell(run, self.ascii && style.role != Role::Variable))
            .collect()
    }

    fn optional<'a>(&self, text: impl Into<Option<&'a Text>>) -> Option<String> {
        text.into().map(|text| self.string(text))
    }

    fn texts(&self, texts: &[Text]) -> Value {
        texts.iter().map(|text| self.string(text)).collect()
    }

    fn rows<T>(&self, listing: &Listing<T>, row: impl Fn(&T) -> Value) -> Value {
        self.note_cut(listing.abridged);
        listing.rows.iter().map(row).collect()
    }

    fn finish(&self, mut object: Value, derivation: Option<&Derivation>) -> String {
        let nested = derivation.map(|derivation| self.derivation(derivation));
        if self.abridged.get() {
            object["abridged"] = json!(true);
        }
        let mut line = object.to_string();
        if let Some(nested) = nested {
            line.pop();
            let _ = write!(line, ",\"derivation\":{nested}}}");
        }
        // JSON lets these stand raw, but a terminal may be reading.
        let mut safe = String::with_capacity(line.len());
        for character in line.chars() {
            match is_unsafe(character) {
                true => _ = write!(safe, "\\u{:04x}", u32::from(character)),
                false => safe.push(character),
            }
        }
        safe
    }

    /// Written with a loop, since a derivation can be deeper than the stack.
    fn derivation(&self, derivation: &Derivation) -> String {
        let (mut out, mut open) = (String::new(), 0);
        for step in &derivation.steps {
            out += &"]}".repeat(open - step.depth);
            out += if open > step.depth { "," } else { "" };
            out += &self.step(step).to_string();
            out.pop();
            out += ",\"premises\":[";
            open = step.depth + 1;
        }
        out + &"]}".repeat(open)
    }

    fn step(&self, step: &Step) -> Value {
        let (mut inputs, mut outputs) = (Map::new(), Map::new());
        for segment in &step.judgment {
            let (side, label) = match segment.flow {
                Flow::Input(label) => (&mut inputs, label),
                Flow::Output(label) => (&mut outputs, label),
                Flow::Unreached(_) | Flow::Notation => continue,
            };
            side.insert(label.to_owned(), self.string(&segment.text).into());
        }
        self.note_cut(step.elided);
        let conditions = step
            .conditions
            .iter()
            .map(|it| json!({ "text": self.string(&it.text), "holds": it.holds }));
        let solves = step.solves.iter().map(|it| {
            let (name, ty) = (self.string(&it.meta), self.string(&it.ty));
            json!({ "name": name, "type": ty, "source": it.provenance.name() })
        });
        let mut object = json!({
            "rule": step.name().as_str(),
            "ok": (step.status != Status::Blank).then_some(step.status == Status::Holds),
            "judgment": self.string(&judgment(step, |text, _| text.clone())),
            "inputs": inputs,
            "outputs": outputs,
            "conditions": conditions.collect::<Value>(),
            "solves": solves.collect::<Value>(),
            "explanation": self.string(&step.story),
        });
        for (flag, is_set) in [("fails", step.status == Status::Fails), ("abridged", step.elided)] {
            if is_set {
                object[flag] = json!(true);
            }
        }
        object
    }

    fn errors(&self, diagnostics: &[Diagnostic], source: &Source) -> Value {
        diagnostics.iter().map(|diagnostic| self.error(diagnostic, source)).collect()
    }

    fn error(&self, diagnostic: &Diagnostic, source: &Source) -> Value {
        let values = |field: Field| {
            diagnostic
                .fields
                .iter()
                .filter(move |(it, _)| *it == field)
                .map(|(_, value)| self.string(value))
        };
        let joined = |(field, _): &(Field, Text)| {
            (field.name().to_owned(), values(*field).collect::<Vec<String>>().join(", ").into())
        };
        let related = |(span, label): &(Span, Text)| {
            located(json!({ "message": self.string(label) }), *span, source)
        };
        let mut object = located(
            json!({ "code": diagnostic.code.name(), "message": self.string(&diagnostic.message) }),
            diagnostic.span,
            source,
        );
        object["kind"] = json!(diagnostic.kind.map(Kind::name));
        object["fields"] = Value::Object(diagnostic.fields.iter().map(joined).collect());
        object["related"] = diagnostic.related.iter().map(related).collect();
        let (advice, help) = diagnostic.advice_and_help();
        let lines = advice.into_iter().chain(&diagnostic.legend).chain(help);
        object["help"] = lines.map(|line| self.string(line)).collect();
        if !diagnostic.edits.is_empty() {
            let edit = |it: &Edit| located(json!({ "text": it.replacement }), it.span, source);
            object["edits"] = diagnostic.edits.iter().map(edit).collect();
        }
        if let Some(repair) = &diagnostic.repair {
            object["repair"] = self.string(repair).into();
        }
        object
    }

    fn subterm(&self, row: &SubtermRow, source: &Source) -> Value {
        let object = json!({
            "text": self.string(&row.text),
            "mode": row.mode.name(),
            "type": self.string(&row.ty),
            "expected": self.optional(&row.expected),
            "ok": !row.failed,
            "depth": row.depth,
            "locals": self.texts(&row.locals),
        });
        located(object, row.span, source)
    }

    fn comparison(
        &self,
        Comparison { strategy, verdict }: &Comparison,
        source: &Source,
    ) -> (String, Value) {
        let verdict = match verdict {
            Ok((ty, it)) => json!({ "ok": true, "type": self.string(ty), "elab": self.string(it) }),
            Err(errors) => json!({ "ok": false, "errors": self.errors(errors, source) }),
        };
        (strategy.to_string(), verdict)
    }

    fn typed(&self, ty: &Text, elaboration: &Text) -> Value {
        json!({ "type": self.string(ty), "elab": self.string(elaboration) })
    }

    fn why(&self, why: &Why, source: &Source) -> Value {
        let type_arguments = self.rows(&why.type_arguments, |row| {
            let found = row.found.as_ref();
            let mut object = json!({
                "name": &*row.name,
                "type": self.optional(found.map(|it| &it.ty)),
                "source": found.map(|it| it.provenance.name()),
                "match": self.optional(found.and_then(|it| it.matched.as_ref())),
                "applicand": self.string(&row.applicand),
            });
            if let Some(bounded) = &row.bounded {
                merge(&mut object, self.bounded(bounded, source));
            }
            located(object, found.map_or(row.span, |it| it.span), source)
        });
        let lambdas = self.rows(&why.lambdas, |row| {
            let (ty, from) = row.found.as_ref().map(|(ty, from, _)| (ty, from)).unzip();
            let (ty, from) = (self.optional(ty), self.optional(from));
            located(json!({ "name": &*row.name, "type": ty, "from": from }), row.span, source)
        });
        let waits = self.rows(&why.waits, |row| {
            let (argument, reason) = (self.string(&row.argument), self.string(&row.reason));
            let awaited = self.optional(&row.awaited);
            located(
                json!({ "argument": argument, "for": awaited, "reason": reason }),
                row.span,
                source,
            )
        });
        let mut object =
            json!({ "type_arguments": type_arguments, "lambdas": lambdas, "waits": waits });
        if !why.joins.rows.is_empty() {
            let join = |it: &JoinRow| {
                located(json!({ "message": self.string(&it.sentence) }), it.span, source)
            };
            object["joins"] = self.rows(&why.joins, join);
        }
        object
    }

    fn bounded(&self, bounded: &Bounded, source: &Source) -> Value {
        let bounds = self.rows(&bounded.bounds, |row| {
            let side = if row.side == Side::Lower { "lower" } else { "upper" };
            let kind = match row.origin {
                Origin::Context(_) => "contextual",
                Origin::Argument => "synthetic",
                Origin::Declared => "declared",
            };
            let object = json!({ "side": side, "type": self.string(&row.ty), "source": kind, "from": self.string(&row.source) });
            if row.span.is_written() { located(object, row.span, source) } else { object }
        });
        json!({
            "bounds": bounds,
            "lower": self.optional(&bounded.lower),
            "upper": self.optional(&bounded.upper),
            "reason": self.optional(&bounded.reason),
            "joined_top": self.optional(&bounded.joined_top),
        })
    }

    fn annotation(&self, row: &AnnotationRow, source: &Source) -> Value {
        let condition = if let Necessity::Condition(it) = row.necessity { Some(it) } else { None };
        let kind = match row.kind {
            AnnotationKind::Lambda => "lambda",
            AnnotationKind::TypeArgument => "type-argument",
            AnnotationKind::Package => "package",
        };
        let object = json!({
            "text": self.string(&row.text),
            "needed": row.necessity != Necessity::Redundant,
            "kind": kind,
            "condition": condition,
            "reason": self.string(&row.reason),
            "needless_under": Value::from_iter(row.needless_under.iter().map(ToString::to_string)),
        });
        located(object, row.span, source)
    }

    fn description(&self, description: &Description) -> Value {
        json!({
            "name": description.name,
            "signature": self.string(&description.signature),
            "type": self.optional(&description.ty),
            "doc": description.doc,
            "definition": self.string(&Text::join(&description.definition, "\n")),
            "origin": description.origin,
        })
    }

    fn answer(&self, reply: &Reply) -> Value {
        let source = &*reply.source;
        match &reply.answer {
            Answer::Nothing | Answer::Declared(_) | Answer::Match { result: None, .. } => json!({}),
            Answer::Notice(notice) => json!({ "message": self.string(notice) }),
            Answer::Typed { ty, elaboration, .. } => self.typed(ty, elaboration),
            Answer::Principal(ty) => json!({ "type": self.string(ty) }),
            Answer::Derivation { derivation, view, typed, .. } => {
                let object = typed.as_ref().map_or(json!({}), |(ty, it)| self.typed(ty, it));
                with_latex(object, derivation, *view)
            }
            Answer::Match { result: Some((solution, decorated)), .. } => {
                json!({ "solution": self.string(solution), "decorated": self.string(decorated) })
            }
            Answer::Subtype { derivation, view, join, meet } => {
                let object = json!({ "join": self.string(join), "meet": self.string(meet) });
                with_latex(object, derivation, *view)
            }
            Answer::Subterms(listing) => {
                json!({ "subterms": self.rows(listing, |row| self.subterm(row, source)) })
            }
            Answer::Subterm(place) => {
                let mut row = self.subterm(&place.row, source);
                row["spine"] = self.optional(place.spine.as_ref().map(|(spine, _)| spine)).into();
                json!({ "subterms": [row] })
            }
            Answer::Why(why) => self.why(why, source),
            Answer::Annotations(listing) => {
                json!({ "annotations": self.rows(listing, |row| self.annotation(row, source)) })
            }
            Answer::Erased { term, annotations, minimality, .. } => json!({
                "term": self.string(term),
                "count": annotations,
                "fewest": *minimality == Minimality::Fewest,
            }),
            Answer::Repaired(repair) => json!({
                "term": self.string(&repair.term),
                "type": self.string(&repair.ty),
                "added": repair.added,
                "stand_in": self.optional(&repair.stand_in),
            }),
            Answer::Diff(patch) => {
                json!({ "file": reply.source.name, "diff": String::from_utf8_lossy(patch) })
            }
            Answer::Revised(it) => json!({
                "file": it.file,
                "changed": it.items,
                "added": it.added,
                "removed": it.removed,
                "failed": it.failures,
                "message": self.string(&answer::tally(it)),
            }),
            Answer::Report(it) => report::json(it),
            Answer::Marked(it) => marks::json(it, self.ascii),
            Answer::Compared(rows) => {
                let strategies = rows.iter().map(|row| self.comparison(row, source));
                json!({ "strategies": Value::Object(strategies.collect()) })
            }
            Answer::Value(it) => {
                json!({ "value": self.string(&it.explicit), "type": self.string(&it.ty) })
            }
            Answer::Reduced(steps, it) => {
                let steps = self.rows(
                    steps,
                    |(term, rule)| json!({ "term": self.string(term), "rule": rule.name() }),
                );
                let (value, ty) = (self.string(&it.explicit), self.string(&it.ty));
                json!({ "value": value, "type": ty, "steps": steps })
            }
            Answer::Described(all) => {
                json!({ "names": all.iter().map(|it| self.description(it)).collect::<Value>() })
            }
            Answer::Browsed(groups) => {
                let signatures = groups.iter().flat_map(|(_, it)| it).map(|it| self.string(it));
                json!({ "signatures": signatures.collect::<Value>() })
            }
            Answer::Settings(settings) => {
                let entries = settings.iter().map(|(name, it, _)| ((*name).to_owned(), json!(it)));
                json!({ "settings": Value::Object(entries.collect()) })
            }
            Answer::Document(_) => {
                json!({ "text": plain_page(self.ascii, |page| answer::answer(page, reply)) })
            }
        }
    }
}
