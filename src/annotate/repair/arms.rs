//! Which data type a `match` is about, when only its arms say.

use crate::system_f::{Arm, Binding, Context, Global, Pattern, Telescope, Ty, Types};

/// The latest data type that has the constructors in these arms, at `fresh` arguments.
pub fn data_named_by(
    types: &Types,
    context: &Context,
    arms: &[Arm],
    mut fresh: impl FnMut() -> Ty,
) -> Option<Ty> {
    let Pattern::Named(name) = &arms.first()?.pattern else { return context.builtins.naturals };
    let built_by = |constructor: &Global, argument: &mut dyn FnMut() -> Ty| {
        let mut ty = Telescope::new(types, constructor.ty);
        while ty.forall(|_| argument()) || ty.arrow().is_some() {}
        ty.rest()
    };
    let fits = |constructor: &&Global| {
        let Some(data) = types.as_data(built_by(constructor, &mut || Ty::INVALID)) else {
            return false;
        };
        let has = |arm: &Arm| {
            data.constructors.position(&arm.pattern).is_some()
                && data.fields_of_arm(types, arm).is_some()
        };
        let named = arms.iter().filter(|it| has(it)).count();
        let has_rest = arms.last().is_some_and(|it| matches!(it.pattern, Pattern::Rest));
        named + usize::from(has_rest) == arms.len()
            && (has_rest || named == data.constructors.globals.len())
    };
    let declared = context.terms_named(name).filter_map(Binding::declared);
    Some(built_by(declared.filter(|it| it.meaning.constructor().is_some()).find(fits)?, &mut fresh))
}
