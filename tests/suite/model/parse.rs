//! Reads what the product prints. It panics on anything else.

use super::{Context, Substitution, Term, Type};
use crate::lab::{Lab, list, string};

struct Parser {
    /// The next token is last.
    tokens: Vec<String>,
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '?')
}

fn parse<T>(text: &str, read: impl FnOnce(&mut Parser) -> T) -> T {
    let spaced: String = text
        .chars()
        .map(|it| if "λΛ∀→().:[]/,".contains(it) { format!(" {it} ") } else { it.to_string() })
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
        if self.eats("∀") {
            let names = self.names();
            self.expect(".");
            return names.iter().rev().fold(self.ty(), |body, name| Type::forall(name, &body));
        }
        let domain = match self.name() {
            Some(name) => Type::Named(name, std::iter::from_fn(|| self.type_atom()).collect()),
            None => self.type_atom().unwrap(),
        };
        if self.eats("→") { domain.to(&self.ty()) } else { domain }
    }

    fn type_atom(&mut self) -> Option<Type> {
        if self.eats("(") {
            let inner = self.ty();
            return Some(self.closed(inner, ")"));
        }
        self.name().map(|name| Type::named(&name))
    }

    fn term(&mut self) -> Term {
        let is_type_lambda = self.eats("Λ");
        if is_type_lambda || self.eats("λ") {
            let (names, domain) = (self.names(), self.eats(":").then(|| self.ty()));
            self.expect(".");
            return names.into_iter().rev().fold(self.term(), |body, name| match is_type_lambda {
                true => Term::TypeLambda(name, body.into()),
                false => Term::Lambda(name, domain.clone(), body.into()),
            });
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
        if self.eats("(") {
            let inner = self.term();
            return Some(self.closed(inner, ")"));
        }
        self.name().map(Term::Var)
    }
}
