//! Records, packages and `match`.

use super::{Env, Evaluated, Head, Machine, Operation, Value};
use crate::base::{Shared, Stack};
use crate::system_f::{Arm, Labels, Term, TermKind};

impl Machine<'_> {
    pub(super) fn record(&mut self, labels: &Labels, fields: &[Term], env: &Env) -> Evaluated {
        let mut values = Vec::with_capacity(fields.len());
        for field in fields {
            self.step()?;
            values.push(self.eval(field, env)?);
        }
        Ok(Value::Record(Shared::new((labels.clone(), values))))
    }

    /// `term` is a projection, unpacking or `match` of `subject`.
    pub(super) fn take_apart(&mut self, term: &Term, subject: &Term, env: &Env) -> Evaluated {
        self.step()?;
        let value = self.eval(subject, env)?;
        if let (TermKind::Project(_, label), Value::Record(record)) = (term.kind(), &value)
            && let Some(field) = record.0.pick(&label.name, &record.1)
        {
            return Ok(field.clone());
        }
        if let (TermKind::Unpack(.., body), Value::Package(package)) = (term.kind(), &value) {
            let (terms, types) = (env.terms.with(package.1.clone()), env.types.with(package.0));
            return self.eval(body, &Env { terms, types });
        }
        if let TermKind::Match(_, arms) = term.kind()
            && let Some((body, terms)) = chosen_arm(arms, &value, &env.terms)
        {
            return self.eval(body, &Env { terms, types: env.types.clone() });
        }
        let waiting = Shared::new((term.clone(), env.clone(), value));
        Ok(Value::Applied(Head::Waiting(waiting), Stack::default()))
    }
}

/// If `value` has a constructor, the body of its arm, and `terms` with the arm's fields added.
fn chosen_arm<'a>(
    arms: &'a [Arm],
    value: &Value,
    terms: &Stack<Value>,
) -> Option<(&'a Term, Stack<Value>)> {
    let (position, operations) = match *value {
        Value::Natural(0, _) => (0, Stack::default()),
        Value::Natural(count, naturals) => {
            (1, Stack::default().with(Operation::Term(Value::Natural(count - 1, naturals))))
        }
        Value::Applied(Head::Global(ref head), ref operations) => {
            (head.meaning.constructor()?, operations.clone())
        }
        _ => return None,
    };
    let arm = Arm::taking(arms, position)?;
    let mut terms = terms.clone();
    for field in operations.len().checked_sub(arm.fields.len())?..operations.len() {
        let Operation::Term(value) = operations.get(field)? else { return None };
        terms = terms.with(value.clone());
    }
    Some((&arm.body, terms))
}
