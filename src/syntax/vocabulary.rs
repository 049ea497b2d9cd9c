//! What the parser needs to know of the declarations so far.

/// Words such as `then` are not reserved, so how some items read depends on what is declared.
pub trait Vocabulary {
    fn has_term(&self, name: &str) -> bool;

    /// How many arguments the type takes, if there is one of that name.
    fn arity(&self, name: &str) -> Option<usize>;
}

/// For text read without a session: a capital starts a type, and any other name is a term but
/// those that few would choose.
pub struct Conventions;

impl Vocabulary for Conventions {
    fn has_term(&self, name: &str) -> bool {
        !is_capitalized(name) && !matches!(name, "then" | "else" | "match" | "exists")
    }

    fn arity(&self, name: &str) -> Option<usize> {
        is_capitalized(name).then_some(0)
    }
}

pub fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
