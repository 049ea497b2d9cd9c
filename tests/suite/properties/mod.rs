//! Seeded properties on generated terms.

mod annotations;
mod clients;
mod debugging;
mod editor;
mod evaluation;
mod hidden;
mod neighbours;
mod no_panic;
mod patterns;
mod relaxed;
mod revisions;
mod sessions;
pub mod sheets;
mod specification_view;
mod subtyping;
mod sugar;
mod theorems;

use serde_json::Value;

use crate::lab::{Lab, string};
use crate::model::generate::{Dice, Loss};
use crate::model::{Context, DATA, Term, Type, parse};

fn setup() -> (Lab, Context) {
    let mut lab = Lab::for_cases();
    // Many a generated `let rec` does not end.
    lab.declare(DATA).declare(":set budget 20000");
    let context = parse::context(&mut lab);
    (lab, context)
}

/// An erasure or a near miss, to be synthesized or checked.
fn any_query(dice: &mut Dice, context: &Context) -> (Term, Option<Type>) {
    let (explicit, ty) = dice.typed_term(context, 3);
    let loss = *dice.pick(&[Loss::TypeArguments, Loss::Erasure, Loss::Erasure, Loss::NearMiss]);
    (dice.erased(&explicit, loss), dice.one_in(2).then_some(ty))
}

/// The type and elaboration in a reply that has them.
fn verdict(reply: &Value) -> Option<(Type, Term)> {
    (reply["ok"] == true).then(|| {
        (parse::ty(string(&reply["type"])), parse::term(string(&reply["elab"])).canonical())
    })
}
