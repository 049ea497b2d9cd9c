//! Reads what the product prints. It panics on anything else.

use super::{Arm, CONSTRUCTORS, Context, Pattern, Substitution, Term, Type};
use crate::lab::{Lab, list, string};

struct Parser {
    /// The next token is last.
    tokens: Vec<String>,
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '?')
        && !matches!(token, "let" | "in" | "match" | "with")
}

fn parse<T>(text: &str, read: impl FnOnce(&mut Parser) -> T) -> T {
    let spaced: String = text
        .chars()
        .map(|it| {
            if "λΛ∀∃→().:[]/,{}*|=<".contains(it) {
                format!(" {it} ")
            } else {
                it.to_string()
            }
        })
        .collect();
    let mut parser =
        Parser { tokens: spaced.split_whitespace().rev().map(str::to_owned).collect() };
    let result = read(&mut parser);
    assert!(parser.tokens.is_empty(), "cannot read all of {text}");
    result
}

pub fn ty(text: &str) -> Type {
    parse(text, Parser::ty)
}

pub fn term(text: &str) -> Term {
    parse(text, Parser::term)
}

pub fn pattern(text: &str) -> Pattern {
    parse(text, Parser::pattern)
}

pub fn query(text: &str) -> (Term, Option<Type>) {
    parse(text, |parser| (parser.term(), parser.eats(":").then(|| parser.ty())))
}

/// `σid` or `[T/?X, …]`.
pub fn substitution(text: &str) -> Substitution {
    parse(text, |parser| {
        let mut entries = Substitution::new();
        while !parser.eats("σid") && !parser.eats("]") {
            assert!(parser.eats("[") || parser.eats(","));
            let ty = parser.ty();
            parser.expect("/");
            entries.insert(parser.tokens.pop().unwrap(), ty);
        }
        entries
    })
}

/// The terms that a session has in scope.
pub fn context(lab: &mut Lab) -> Context {
    let signatures = lab.json(":browse");
    list(&signatures["signatures"])
        .iter()
        .filter_map(|it| string(it).split_once(" : "))
        .map(|(name, it)| (name.to_owned(), ty(it)))
        .collect()
}

impl Parser {
    fn eats(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eats(token), "expected {token} before {:?}", self.tokens);
    }

    fn name(&mut self) -> Option<String> {
        self.tokens.pop_if(|next| is_name(next))
    }

    fn names(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.name()).collect()
    }

    fn closed<T>(&mut self, inner: T, closer: &str) -> T {
        self.expect(closer);
        inner
    }

    fn ty(&mut self) -> Type {
        let is_forall = self.eats("∀");
        if is_forall || self.eats("∃") {
            let (names, bind) = (self.names(), if is_forall { Type::forall } else { Type::exists });
            let bound = self.bound().unwrap_or(Type::named("Top"));
            self.expect(".");
            return names
                .iter()
                .rev()
                .fold(self.ty(), |body, name| bind(name, &Type::bounded(&bound, &body)));
        }
        let domain = match self.name() {
            Some(name) => Type::Named(name, std::iter::from_fn(|| self.type_atom()).collect()),
            None => self.type_atom().unwrap(),
        };
        if self.eats("→") { domain.to(&self.ty()) } else { domain }
    }

    fn bound(&mut self) -> Option<Type> {
        (self.eats("<") && self.eats(":")).then(|| self.ty())
    }

    fn type_atom(&mut self) -> Option<Type> {
        if self.eats("(") {
            let inner = self.ty();
            return Some(self.closed(inner, ")"));
        }
        if self.eats("{") {
            return Some(Type::record(self.fields(":", Self::ty)));
        }
        self.name().map(|name| Type::named(&name))
    }

    /// From after the `{`.
    fn fields<T>(&mut self, separator: &str, value: fn(&mut Self) -> T) -> Vec<(String, T)> {
        let mut fields = Vec::new();
        while !self.eats("}") {
            assert!(fields.is_empty() || self.eats(","));
            let is_labelled = self.tokens.iter().rev().nth(1).is_some_and(|it| it == separator);
            let label = is_labelled.then(|| self.tokens.split_off(self.tokens.len() - 2).remove(1));
            fields.push((label.unwrap_or((fields.len() + 1).to_string()), value(self)));
        }
        fields
    }

    fn pattern(&mut self) -> Pattern {
        match self.tokens.pop_if(|next| CONSTRUCTORS.contains(&next.as_str())) {
            Some(name) => {
                Pattern::Constructor(name, std::iter::from_fn(|| self.pattern_atom()).collect())
            }
            None => self.pattern_atom().unwrap(),
        }
    }

    fn pattern_atom(&mut self) -> Option<Pattern> {
        if self.eats("(") {
            let inner = self.pattern();
            return Some(self.closed(inner, ")"));
        } else if self.eats("{") {
            return Some(Pattern::Record(self.fields("=", Self::pattern)));
        }
        self.tokens.pop_if(|next| is_name(next) || next == "_").map(Pattern::Var)
    }

    fn arm(&mut self) -> Arm {
        let pattern = self.pattern();
        self.expect("→");
        Arm { pattern, body: self.term() }
    }

    fn term(&mut self) -> Term {
        let is_type_lambda = self.eats("Λ");
        if is_type_lambda || self.eats("λ") {
            let (names, bound) = (self.names(), self.bound());
            let domain = self.eats(":").then(|| self.ty());
            self.expect(".");
            if let Some(bound) = bound {
                return Term::BoundedLambda(names[0].clone(), bound, self.term().into());
            }
            return names.into_iter().rev().fold(self.term(), |body, name| match is_type_lambda {
                true => Term::TypeLambda(name, body.into()),
                false => Term::Lambda(name, domain.clone(), body.into()),
            });
        }
        if self.eats("let") {
            if self.eats("rec") {
                let f = self.name().unwrap();
                self.expect(":");
                let ty = self.ty();
                self.expect("=");
                let bound = self.term();
                self.expect("in");
                return Term::LetRec(f, ty, bound.into(), self.term().into());
            }
            let tokens = self.tokens.split_off(self.tokens.len() - "{X,x}=".len());
            let package = self.term();
            self.expect("in");
            return Term::Unpack(
                tokens[4].clone(),
                tokens[2].clone(),
                package.into(),
                self.term().into(),
            );
        }
        if self.eats("match") {
            let subject = self.term();
            let arms = std::iter::from_fn({
                let mut separator = "with";
                move || self.eats(std::mem::replace(&mut separator, "|")).then(|| self.arm())
            });
            return Term::Match(subject.into(), arms.collect());
        }
        let mut term = self.atom().unwrap();
        loop {
            if self.eats("[") {
                let argument = self.ty();
                term = self.closed(term.at(&argument), "]");
            } else if let Some(argument) = self.atom() {
                term = term.applied(&argument);
            } else {
                return term;
            }
        }
    }

    fn atom(&mut self) -> Option<Term> {
        let mut term = if self.eats("(") {
            let mut inner = self.term();
            if let Term::Pack(.., own) = &mut inner
                && self.eats(":")
            {
                *own = Some(self.ty());
            }
            self.closed(inner, ")")
        } else if !self.eats("{") {
            Term::Var(self.name()?)
        } else if self.eats("*") {
            let witness = self.ty();
            self.expect(",");
            let contents = self.term();
            self.closed(Term::Pack(witness, contents.into(), None), "}")
        } else {
            Term::Record(self.fields("=", Self::term))
        };
        while self.eats(".") {
            term = Term::Project(term.into(), self.tokens.pop().unwrap());
        }
        Some(term)
    }
}
