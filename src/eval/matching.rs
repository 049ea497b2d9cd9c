//! Finds the case of a `match`, unpacking or fold that a value takes.

use smallvec::{SmallVec, smallvec};

use super::code::{Case, Cases, Program};
use super::machine::Machine;
use super::value::{Decoded, Evaluated, Value};
use crate::system_f::{Pattern, PatternKind, TermKind};

/// Comparing this many parts of patterns costs a step, so that the budget bounds the time. A field
/// of a record costs a whole one, as it is looked up by its label.
const PARTS_IN_STEP: usize = 4;

/// How a value meets a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Yes,
    /// No part differs, but one is stuck where the pattern looks into it.
    Unknown,
    No,
}

impl Machine<'_> {
    /// `None` if the subject is stuck. For nested patterns, [`Self::leaves`] gets their values.
    #[inline(always)]
    pub fn case(
        &mut self,
        program: &Program,
        subject: Value,
        cases: &Cases,
    ) -> Evaluated<Option<Case>> {
        if !cases.nested.is_empty() {
            return self.first_to_fit(program, subject, cases);
        }
        Ok(cases.for_constructor(program, subject).copied())
    }

    #[inline(never)]
    fn first_to_fit(
        &mut self,
        program: &Program,
        subject: Value,
        cases: &Cases,
    ) -> Evaluated<Option<Case>> {
        let (mut found, mut compared) = (None, 0);
        for (pattern, case) in &cases.nested {
            let fit = self.fit(program, pattern, subject, &mut compared);
            if fit != Fit::No {
                found = (fit == Fit::Yes).then_some(*case);
                break;
            }
        }
        self.spend(compared / PARTS_IN_STEP)?;
        Ok(found)
    }

    fn fit(
        &mut self,
        program: &Program,
        pattern: &Pattern,
        value: Value,
        compared: &mut usize,
    ) -> Fit {
        let mut pending: SmallVec<[(&Pattern, Value); 16]> = smallvec![(pattern, value)];
        let mut fit = Fit::Yes;
        self.leaves.clear();
        while let Some((pattern, value)) = pending.pop() {
            *compared += 1;
            if let PatternKind::Leaf(_) = pattern.kind() {
                self.leaves.push(value);
            }
            let (wanted, parts) = (pattern.position(), pattern.parts());
            match (pattern.kind(), value.decode()) {
                (PatternKind::Numeral(number), _) => {
                    match self.is_number(program, value, *number, compared) {
                        Fit::Yes => {}
                        Fit::Unknown => fit = Fit::Unknown,
                        Fit::No => return Fit::No,
                    }
                }
                (PatternKind::Record(labels, _), Decoded::Built(construct, address))
                    if let TermKind::Record(all, _) = program[construct].term.kind() =>
                {
                    *compared += parts.len() * PARTS_IN_STEP;
                    for (label, part) in labels.names().iter().zip(parts).rev() {
                        pending.extend(
                            all.position(label).map(|it| (part, self.heap.field(address, it))),
                        );
                    }
                }
                (PatternKind::Record(..), _) => fit = Fit::Unknown,
                _ if wanted.is_none() => {}
                _ if program.position(value).is_none() => fit = Fit::Unknown,
                _ if program.position(value) != wanted => return Fit::No,
                _ => {
                    let fields =
                        program.last_fields(value, parts.len()).map(|it| self.heap.part(value, it));
                    pending.extend(parts.iter().rev().zip(fields));
                }
            }
        }
        fit
    }

    /// `suc` around something stuck is no numeral, but it rules some out.
    fn is_number(
        &self,
        program: &Program,
        mut value: Value,
        mut number: u64,
        compared: &mut usize,
    ) -> Fit {
        while let Decoded::Built(construct, address) = value.decode()
            && program[construct].position.is_some()
        {
            let Some(fewer) = number.checked_sub(1) else { return Fit::No };
            (value, number) = (self.heap.field(address, 0), fewer);
            *compared += 1;
        }
        match value.decode() {
            Decoded::Natural(found) if found == number => Fit::Yes,
            Decoded::Natural(_) => Fit::No,
            _ => Fit::Unknown,
        }
    }

    /// Pushes what the case that `subject` takes is given, as arguments.
    #[inline(always)]
    pub fn push_parts(&mut self, program: &Program, subject: Value, cases: &Cases, count: usize) {
        if cases.nested.is_empty() {
            self.push_fields(program, subject, count);
        } else {
            self.stack.extend(self.leaves.iter().rev());
        }
    }

    /// Pushes the last `count` fields of a constructor as arguments.
    #[inline(always)]
    pub fn push_fields(&mut self, program: &Program, subject: Value, count: usize) {
        for position in program.last_fields(subject, count) {
            self.stack.push(self.heap.part(subject, position));
        }
    }
}
