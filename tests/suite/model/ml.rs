//! Random ML programs with their principal types, by an algorithm W that shares nothing with slti.

use super::generate::Dice;

#[derive(Clone, PartialEq)]
enum Mono {
    Variable(usize),
    /// `→` is a name too.
    Named(&'static str, Vec<Mono>),
}

use Mono::{Named, Variable};

#[derive(Clone)]
struct Scheme {
    quantified: Vec<usize>,
    body: Mono,
}

/// Prelude names, with their types in prefix notation.
const PRELUDE: [(&str, &str); 17] = [
    ("z", "ℕ"),
    ("true", "𝔹"),
    ("suc", "→ ℕ ℕ"),
    ("id", "→ 0 0"),
    ("const", "→ 0 → 1 0"),
    ("compose", "→ → 1 2 → → 0 1 → 0 2"),
    ("rapp", "→ 0 → → 0 1 1"),
    ("if", "→ 𝔹 → 0 → 0 0"),
    ("pair", "→ 0 → 1 × 0 1"),
    ("fst", "→ × 0 1 0"),
    ("some", "→ 0 Option 0"),
    ("getOr", "→ 0 → Option 0 0"),
    ("nil", "List 0"),
    ("cons", "→ 0 → List 0 List 0"),
    ("map", "→ → 0 1 → List 0 List 1"),
    ("foldList", "→ List 0 → 1 → → 0 → 1 1 1"),
    ("bot", "0"),
];

fn read(words: &mut impl Iterator<Item = &'static str>) -> Mono {
    let word = words.next().unwrap();
    let arity = match word {
        "→" | "×" => 2,
        "List" | "Option" => 1,
        _ => 0,
    };
    word.parse().map_or_else(|_| Named(word, (0..arity).map(|_| read(words)).collect()), Variable)
}

fn arrow(domain: Mono, codomain: Mono) -> Mono {
    Named("→", vec![domain, codomain])
}

fn variables(ty: &Mono, found: &mut Vec<usize>) {
    match ty {
        Variable(it) if !found.contains(it) => found.push(*it),
        Variable(_) => {}
        Named(_, parts) => parts.iter().for_each(|it| variables(it, found)),
    }
}

fn mapped(ty: &Mono, change: &impl Fn(usize) -> Mono) -> Mono {
    match ty {
        Variable(it) => change(*it),
        Named(name, parts) => Named(name, parts.iter().map(|it| mapped(it, change)).collect()),
    }
}

fn shown(ty: &Mono) -> String {
    match ty {
        Variable(it) => format!("T{it}"),
        Named(name, parts) => match &parts[..] {
            [] => (*name).to_owned(),
            [only] => format!("({name} {})", shown(only)),
            _ => format!("({} {name} {})", shown(&parts[0]), shown(&parts[1])),
        },
    }
}

pub struct Ml<'a> {
    dice: &'a mut Dice,
    solutions: Vec<Option<Mono>>,
    scope: Vec<(String, Scheme)>,
}

pub struct Definition {
    pub name: String,
    pub body: String,
    /// What follows `def`, if it can be written as a `def rec`.
    pub recursive: Option<String>,
    pub principal_type: String,
}

impl<'a> Ml<'a> {
    pub fn new(dice: &'a mut Dice) -> Self {
        let scheme =
            |ty: &'static str| Scheme { quantified: vec![0, 1, 2], body: read(&mut ty.split(' ')) };
        let scope = PRELUDE.map(|(name, ty)| (name.to_owned(), scheme(ty))).into();
        Self { dice, solutions: vec![None; 3], scope }
    }

    /// A definition, which later ones may use.
    pub fn definition(&mut self, size: usize) -> Definition {
        let (name, is_recursive) = (format!("x{}", self.scope.len()), self.dice.one_in(4));
        let (body, ty) = if is_recursive { self.recursive(size) } else { self.term(size) };
        let recursive = is_recursive.then(|| format!("rec {name} {body}"));
        let body = recursive.as_ref().map_or(body, |it| format!("(let {it} in {name})"));
        let scheme = self.generalized(&ty);
        let quantifiers = scheme.quantified.iter().map(|it| format!("∀T{it}. "));
        let principal_type = quantifiers.chain([shown(&scheme.body)]).collect();
        self.scope.push((name.clone(), scheme));
        Definition { name, body, recursive, principal_type }
    }

    fn fresh(&mut self) -> Mono {
        self.solutions.push(None);
        Variable(self.solutions.len() - 1)
    }

    fn solved(&self, ty: &Mono) -> Mono {
        mapped(ty, &|it| self.solutions[it].as_ref().map_or(Variable(it), |ty| self.solved(ty)))
    }

    fn unify(&mut self, left: &Mono, right: &Mono) -> bool {
        match (self.solved(left), self.solved(right)) {
            (left, right) if left == right => true,
            (Variable(it), ty) | (ty, Variable(it)) => {
                let mut inside = Vec::new();
                variables(&ty, &mut inside);
                self.solutions[it] = Some(ty).filter(|_| !inside.contains(&it));
                self.solutions[it].is_some()
            }
            (Named(ours, these), Named(theirs, those)) => {
                ours == theirs && these.iter().zip(&those).all(|(a, b)| self.unify(a, b))
            }
        }
    }

    /// Unifies all of the pairs, or none.
    fn fits(&mut self, pairs: &[(&Mono, &Mono)]) -> bool {
        let before = self.solutions.clone();
        let fits = pairs.iter().all(|(left, right)| self.unify(left, right));
        if !fits {
            self.solutions = before;
        }
        fits
    }

    fn generalized(&self, ty: &Mono) -> Scheme {
        let (body, mut quantified) = (self.solved(ty), Vec::new());
        variables(&body, &mut quantified);
        for (_, outer) in &self.scope {
            let mut free = Vec::new();
            variables(&self.solved(&outer.body), &mut free);
            quantified.retain(|it| !free.contains(it) || outer.quantified.contains(it));
        }
        Scheme { quantified, body }
    }

    /// A term under new variables, whose names it gives too.
    fn under(&mut self, schemes: Vec<Scheme>, size: usize) -> (String, String, Mono) {
        let outer = self.scope.len();
        self.scope.extend(
            schemes.into_iter().zip(outer..).map(|(it, number)| (format!("x{number}"), it)),
        );
        let (body, ty) = self.term(size);
        let names: Vec<String> = self.scope.drain(outer..).map(|(name, _)| name).collect();
        (names.join(" "), body, ty)
    }

    /// What follows the name of a recursive function, which is the next variable, and its type. If
    /// the body turns out not to have the type that its own calls gave, it is thrown away.
    fn recursive(&mut self, size: usize) -> (String, Mono) {
        let (domain, result) = (self.fresh(), self.fresh());
        let own = arrow(domain.clone(), result.clone());
        let plain = [&own, &domain].map(|it| Scheme { quantified: Vec::new(), body: it.clone() });
        let (names, mut body, ty) = self.under(plain.into(), size);
        if !self.fits(&[(&result, &ty)]) {
            body = format!("const bot {body}");
        }
        let x = names.split_once(' ').unwrap().1;
        (if self.dice.one_in(2) { format!("= λ{x}. {body}") } else { format!("{x} = {body}") }, own)
    }

    /// Parts that turn out not to fit are paired, so that every term has a type.
    fn term(&mut self, size: usize) -> (String, Mono) {
        let plain = |body: &Mono| Scheme { quantified: Vec::new(), body: body.clone() };
        let paired = |(left, ours): (String, Mono), (right, theirs): (String, Mono)| {
            (format!("({left}, {right})"), Named("×", vec![ours, theirs]))
        };
        match if size == 0 { 0 } else { self.dice.below(15) } {
            0 => {
                let own = self.scope.len() - PRELUDE.len();
                let first = if own > 0 && !self.dice.one_in(3) { PRELUDE.len() } else { 0 };
                let (name, scheme) = self.dice.pick(&self.scope[first..]).clone();
                let fresh: Vec<Mono> = scheme.quantified.iter().map(|_| self.fresh()).collect();
                let position = |it: usize| scheme.quantified.iter().position(|&other| other == it);
                (
                    name,
                    mapped(&scheme.body, &|it| {
                        position(it).map_or(Variable(it), |at| fresh[at].clone())
                    }),
                )
            }
            1..=3 => {
                let domains: Vec<Mono> = (0..=self.dice.below(2)).map(|_| self.fresh()).collect();
                let (names, body, ty) = self.under(domains.iter().map(plain).collect(), size - 1);
                (
                    format!("(λ{names}. {body})"),
                    domains.into_iter().rev().fold(ty, |ty, it| arrow(it, ty)),
                )
            }
            4 | 5 => {
                let (bound, ty) = self.term(size - 1);
                let (name, body, ty) = self.under(vec![self.generalized(&ty)], size - 1);
                (format!("(let {name} = {bound} in {body})"), ty)
            }
            6 => {
                let (subject, element) = (self.term(size / 2), self.fresh());
                let (list, empty) = (Named("List", vec![element.clone()]), self.term(size / 2));
                let (names, body, ty) = self.under(vec![plain(&element), plain(&list)], size - 1);
                match self.fits(&[(&subject.1, &list), (&empty.1, &ty)]) {
                    true => (
                        format!(
                            "(match {} with nil → {} | cons {names} → {body})",
                            subject.0, empty.0
                        ),
                        ty,
                    ),
                    false => {
                        let alone = format!("(match nil with nil → bot | cons {names} → {body})");
                        paired(paired(subject, empty), (alone, ty))
                    }
                }
            }
            7 => {
                let (yes, no) = (self.term(size - 1), self.term(size - 1));
                match self.fits(&[(&yes.1, &no.1)]) {
                    true => (format!("(if true then {} else {})", yes.0, no.0), yes.1),
                    false => paired(yes, no),
                }
            }
            8 => {
                let (bound, ty) = self.recursive(size - 1);
                let (name, body, ty) = self.under(vec![self.generalized(&ty)], size - 1);
                (format!("(let rec {name} {bound} in {body})"), ty)
            }
            9 | 10 => {
                let parts = [self.fresh(), self.fresh()];
                let (names, body, ty) = self.under(parts.iter().map(plain).collect(), size - 1);
                let (a, b) = names.split_once(' ').unwrap();
                let [first, second] = parts;
                let list = Named("List", vec![second.clone()]);
                let (function, second) = match self.dice.below(3) {
                    0 => (format!("λ({a}, {b}). {body}"), second),
                    1 => (format!("λp. let ({a}, {b}) = p in {body}"), second),
                    // A name that its arm uses would be a variable.
                    _ if body.contains("nil") => {
                        (format!("λp. match p with ({a}, cons {b} (nil)) → {body} | _ → bot"), list)
                    }
                    _ => (format!("λp. match p with ({a}, cons {b} nil) → {body} | _ → bot"), list),
                };
                (format!("({function})"), arrow(Named("×", vec![first, second]), ty))
            }
            _ => {
                let function_size = self.dice.below(size);
                let (function, argument, result) =
                    (self.term(function_size), self.term(size - 1), self.fresh());
                match self.fits(&[(&function.1, &arrow(argument.1.clone(), result.clone()))]) {
                    true => (format!("({} {})", function.0, argument.0), result),
                    false => paired(function, argument),
                }
            }
        }
    }
}
