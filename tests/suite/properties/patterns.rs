//! Coverage, reachability and the arm that is taken, against trying every small value.

use crate::lab::{Lab, list, string};
use crate::model::choices;
use crate::model::generate::{Dice, for_all};

#[derive(Clone)]
enum Type {
    Truth,
    Number,
    Option(Box<Type>),
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Record(Box<Type>, Box<Type>),
}

/// A value or a pattern. A number is `suc`s around `z`, `,` makes a tuple and `{` a record.
#[derive(Clone, PartialEq)]
struct Tree(&'static str, Vec<Tree>);

/// No pattern is deeper than this, so values one level deeper stand for all.
const DEPTH: usize = 3;

impl Type {
    fn any(dice: &mut Dice, size: usize) -> Self {
        let (form, mut part) = (if size == 0 { dice.below(2) } else { dice.below(8) }, |size| {
            Box::new(Self::any(dice, size))
        });
        match form {
            0 => Self::Truth,
            1 => Self::Number,
            2 => Self::Option(part(size - 1)),
            3 => Self::List(part(0)),
            4 => Self::Record(part(size - 1), part(0)),
            _ => Self::Pair(part(size - 1), part(0)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Truth => "𝔹".into(),
            Self::Number => "ℕ".into(),
            Self::Option(it) => format!("(Option {})", it.text()),
            Self::List(it) => format!("(List {})", it.text()),
            Self::Pair(a, b) => format!("({} × {})", a.text(), b.text()),
            Self::Record(a, b) => format!("{{a : {}, b : {}}}", a.text(), b.text()),
        }
    }

    /// The first of them has no field of this same type.
    fn constructors(&self) -> Vec<(&'static str, Vec<&Self>)> {
        match self {
            Self::Truth => vec![("true", vec![]), ("false", vec![])],
            Self::Number => vec![("z", vec![]), ("suc", vec![self])],
            Self::Option(it) => vec![("none", vec![]), ("some", vec![it])],
            Self::List(it) => vec![("nil", vec![]), ("cons", vec![it, self])],
            Self::Pair(a, b) => vec![(",", vec![a, b])],
            Self::Record(a, b) => vec![("{", vec![a, b])],
        }
    }

    fn values(&self, depth: usize) -> Vec<Tree> {
        let mut values = Vec::new();
        for (name, fields) in self.constructors().into_iter().take(if depth == 0 { 1 } else { 2 }) {
            let parts = choices(fields.iter().map(|it| it.values(depth.saturating_sub(1))));
            values.extend(parts.into_iter().map(|it| Tree(name, it)));
        }
        values
    }

    fn pattern(&self, dice: &mut Dice, depth: usize) -> Tree {
        if depth == 0 || depth < DEPTH && dice.below(3) == 0 {
            return Tree("_", Vec::new());
        }
        let (name, fields) = dice.pick(&self.constructors()).clone();
        Tree(name, fields.iter().map(|it| it.pattern(dice, depth - 1)).collect())
    }

    /// `value` as a term.
    fn term(&self, Tree(name, parts): &Tree) -> String {
        let fields = self.constructors().into_iter().find(|it| it.0 == *name).unwrap().1;
        let parts: Vec<String> = fields.iter().zip(parts).map(|(ty, it)| ty.term(it)).collect();
        match self {
            Self::Option(it) | Self::List(it) => {
                format!("({name} [{}] {})", it.text(), parts.join(" "))
            }
            Self::Pair(..) => format!("({})", parts.join(", ")),
            Self::Record(..) => format!("{{b = {}, a = {}}}", parts[1], parts[0]),
            Self::Truth | Self::Number => format!("({name} {})", parts.join(" ")),
        }
    }
}

impl Tree {
    fn takes(&self, value: &Self) -> bool {
        self.0 == "_"
            || self.0 == value.0 && self.1.iter().zip(&value.1).all(|(it, part)| it.takes(part))
    }

    fn number(&self) -> Option<usize> {
        if self.0 == "z" {
            Some(0)
        } else {
            Some(self.1.first().filter(|_| self.0 == "suc")?.number()? + 1)
        }
    }

    /// A constructor with no fields is `bare` or in parentheses. The dice pick among equal spellings.
    fn text(&self, dice: &mut Dice, bare: bool) -> String {
        let parts: Vec<String> = self.1.iter().map(|it| it.text(dice, bare)).collect();
        match (self.0, self.number()) {
            (_, Some(number)) if !bare && dice.one_in(2) => number.to_string(),
            (",", _) if dice.one_in(4) => format!("(pair {})", parts.join(" ")),
            (",", _) => format!("({})", parts.join(", ")),
            ("{", _) if parts[0] == "_" && dice.one_in(2) => format!("{{b = {}}}", parts[1]),
            ("{", _) => format!("{{b = {}, a = {}}}", parts[1], parts[0]),
            (name, _) if name == "_" || bare && parts.is_empty() => name.into(),
            (name, _) => format!("({name} {})", parts.join(" ")),
        }
    }

    /// A pattern as an error shows it.
    fn read(words: &mut Vec<&str>, is_field: bool) -> Self {
        let word = words.pop().unwrap();
        let names = ["_", "true", "false", "z", "suc", "none", "some", "nil", "cons"];
        if let Some(name) = names.into_iter().find(|it| *it == word) {
            let mut parts = Vec::new();
            while !is_field && words.last().is_some_and(|it| !",)}".contains(it)) {
                parts.push(Self::read(words, true));
            }
            return Self(name, parts);
        } else if let Ok(number) = word.parse() {
            return (0..number).fold(Self("z", Vec::new()), |it, _: usize| Self("suc", vec![it]));
        }
        let mut parts = Vec::new();
        let mut fields = [Self("_", Vec::new()), Self("_", Vec::new())];
        while parts.is_empty() || words.pop() == Some(",") {
            let label = (word == "{").then(|| words.split_off(words.len() - 2)[1]);
            let part = parts.push_mut(Self::read(words, false));
            fields[usize::from(label == Some("b"))] = part.clone();
        }
        let tuple =
            || parts.into_iter().rev().reduce(|rest, it| Self(",", vec![it, rest])).unwrap();
        if word == "{" { Self("{", fields.into()) } else { tuple() }
    }

    /// It, with each choice of its inner constructors that have no fields made variables.
    fn readings(&self, is_field: bool) -> Vec<Self> {
        let parts = choices(self.1.iter().map(|it| it.readings(true)));
        let as_variable =
            (is_field && self.0 != "_" && self.1.is_empty()).then(|| Self("_", Vec::new()));
        parts.into_iter().map(|it| Self(self.0, it)).chain(as_variable).collect()
    }

    fn bare_names(&self) -> Vec<&'static str> {
        let own = (self.0 != "_" && self.1.is_empty()).then_some(self.0);
        self.1.iter().flat_map(Self::bare_names).chain(own).collect()
    }
}

fn any_match(dice: &mut Dice) -> (Type, Vec<Tree>) {
    let ty = Type::any(dice, 2);
    let mut arms: Vec<Tree> = (0..=dice.below(4)).map(|_| ty.pattern(dice, DEPTH)).collect();
    // With a last `_`, a match of one level would only be warned of.
    let is_deep = |arm: &Tree| arm.1.iter().any(|it| !it.1.is_empty());
    if arms.iter().any(is_deep) && dice.below(3) > 0 {
        arms.push(Tree("_", Vec::new()));
    }
    (ty, arms)
}

/// One arm to a line, the first on line 2, each giving its own position.
fn function(dice: &mut Dice, ty: &Type, arms: &[Tree], bare: bool) -> String {
    let arm =
        |(position, it): (usize, &Tree)| format!("\n  | {} → {position}", it.text(dice, bare));
    format!(
        "λv:{}. match v with{}",
        ty.text(),
        arms.iter().enumerate().map(arm).collect::<String>()
    )
}

/// The first arm for each value.
fn taken(arms: &[Tree], values: &[Tree]) -> Vec<Option<usize>> {
    values.iter().map(|value| arms.iter().position(|it| it.takes(value))).collect()
}

fn is_right(arms: &[Tree], values: &[Tree]) -> bool {
    let taken = taken(arms, values);
    !taken.contains(&None) && (0..arms.len()).all(|it| taken.contains(&Some(it)))
}

#[test]
fn coverage_and_reachability_agree_with_enumeration() {
    let (mut lab, mut counts) = (Lab::new(), [0; 3]);
    for_all(600, |dice| {
        let (ty, arms) = any_match(dice);
        let (values, text) = (ty.values(DEPTH + 1), function(dice, &ty, &arms, false));
        let (taken, reply) = (taken(&arms, &values), lab.json(&format!(":type {text}")));
        let dead = Vec::from_iter((0..arms.len()).filter(|&it| !taken.contains(&Some(it))));
        let errors = list(&reply["errors"]);
        if !dead.is_empty() {
            let first = errors[0]["line"].as_u64().unwrap() as usize - dead[0];
            let arms = errors.iter().map(|it| it["line"].as_u64().unwrap() as usize - first);
            let shown = string(&errors[0]["message"]);
            assert!(shown.contains("two arms") || shown.contains("no value reaches"), "{text}");
            assert_eq!(Vec::from_iter(arms), dead, "{text}");
            counts[0] += 1;
        } else if taken.contains(&None) {
            let [error] = errors else { panic!("{text}: {reply}") };
            let message = string(&error["message"]).strip_prefix("this `match` has no arm for ");
            for shown in message.unwrap().split('`').skip(1).step_by(2) {
                let spaced = shown.replace('(', "( ").replace('{', "{ ").replace(',', " ,");
                let spaced = spaced.replace(')', " )").replace('}', " }");
                let missed = Tree::read(&mut spaced.split(' ').rev().collect(), false);
                let its_arms = values.iter().zip(&taken).filter(|(value, _)| missed.takes(value));
                let its_arms: Vec<&Option<usize>> = its_arms.map(|(_, arm)| arm).collect();
                assert!(
                    !its_arms.is_empty() && its_arms.iter().all(|it| it.is_none()),
                    "{text}: {shown}"
                );
            }
            counts[1] += 1;
        } else {
            lab.declare(&format!("def f = {text}"));
            for _ in 0..4 {
                let position = dice.below(values.len());
                let (call, arm) =
                    (format!("f {}", ty.term(&values[position])), taken[position].unwrap());
                assert_eq!(lab.value(&call), arm.to_string(), "{text}\n{call}");
                assert_eq!(
                    lab.field(&format!(":reduce {call}"), "value"),
                    arm.to_string(),
                    "{text}\n{call}"
                );
            }
            counts[2] += 1;
        }
    });
    assert!(counts.iter().all(|&it| it > 60), "{counts:?}");
}

#[test]
fn a_bare_name_is_the_constructor_unless_only_a_variable_will_do() {
    let (mut lab, mut counts) = (Lab::new(), [0; 3]);
    for_all(600, |dice| {
        let (ty, arms) = any_match(dice);
        let has_repeats = |arm: &Tree| {
            let names = arm.bare_names();
            (1..names.len()).any(|it| names[..it].contains(&names[it]))
        };
        if arms.iter().any(has_repeats) {
            return;
        }
        let (values, text) = (ty.values(DEPTH + 1), function(dice, &ty, &arms, true));
        let reply = lab.json(&format!(":type {text}"));
        // How many names each well-formed reading has as variables.
        let names = |arms: &[Tree]| arms.iter().flat_map(Tree::bare_names).count();
        let readings = choices(arms.iter().map(|it| it.readings(false)));
        let right = readings.iter().filter(|it| is_right(it, &values));
        let fewest = right.map(|it| names(&arms) - names(it)).min();
        let passes = reply["ok"] == true;
        assert!(if passes { fewest.is_some() } else { fewest.is_none_or(|it| it > 1) }, "{text}");
        let is_warned = !list(&reply["notes"]).is_empty();
        assert_eq!(is_warned, passes && !is_right(&arms, &values), "{text}");
        counts[usize::from(passes) + usize::from(is_warned)] += 1;
    });
    assert!(counts.iter().all(|&it| it > 25), "{counts:?}");
}
