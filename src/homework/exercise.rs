//! What `:exercise [+rec] POINTS NAME : TYPE` asks.

use crate::infer::Strategy;
use crate::reply::{Points, Reply};
use crate::resolve::Referent;
use crate::session::declare::definition;
use crate::session::{Declaration, Event, Form, Item, Session, Settings};
use crate::syntax::{Code, Diagnostic, ast};
use crate::system_f::{Calculus, Meaning, Name, Scope, Sort, Symbol, Ty, Types};

/// The settings that decide whether a definition passes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct System {
    pub strategy: Strategy,
    pub calculus: Calculus,
}

pub struct Exercise {
    pub name: Name,
    pub points: Points,
    pub ty: Ty,
    /// Whether its answer need not be total.
    pub allows_recursion: bool,
    /// The declarations that the type mentions.
    uses: Vec<Symbol>,
    /// The settings in force where it is asked, which its answer is judged under.
    pub system: System,
    /// Whether a later exercise has the same name, so that a later answer may hide this one's.
    pub is_asked_again: bool,
}

impl Exercise {
    /// One whose type has an error is still an exercise, so that the checks below it stay checks.
    pub fn read(
        session: &Session,
        item: Item<'_>,
        written: &ast::Exercise,
    ) -> (Reply, Option<Self>) {
        let Some(points) = Points::read(item.text(written.points)) else {
            let message = "the points must be at most a million, with at most two decimals";
            return (item.error(Diagnostic::new(Code::Usage, written.points, message)), None);
        };
        let mut resolver = session.resolver(item);
        resolver.mention(written.name, Sort::Term, || Referent::Latest);
        let (ty, resolution) = (resolver.ty(&written.ty), resolver.finish());
        let reply =
            if resolution.is_clean() { item.unannounced() } else { item.unresolved(&resolution) };
        let Settings { strategy, calculus, .. } = session.settings();
        let exercise = Self {
            name: item.text(written.name).into(),
            points,
            ty,
            allows_recursion: written.allows_recursion,
            uses: resolution.uses,
            system: System { strategy, calculus },
            is_asked_again: false,
        };
        (reply, Some(exercise))
    }

    /// Whether an answer may have the type `ty`.
    pub fn allows(&self, types: &Types, ty: Ty) -> bool {
        match self.system.calculus {
            Calculus::F => types.equal(ty, self.ty),
            Calculus::FSub => Scope::default().bounds(types).is_below(ty, self.ty),
        }
    }

    /// Asks for the name and assumes it, for the rest of the sheet to use in place of the answer.
    pub fn placeholder(&self) -> Event {
        let declared = definition(&self.name, self.ty, Meaning::Assumed);
        let form = Form::Signature(self.uses.clone());
        Event::Exercise(self.name.clone(), Some(Declaration { declared, form }))
    }
}
