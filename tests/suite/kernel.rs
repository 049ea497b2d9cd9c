//! The kernel, on what only a faulty elaborator could give it. Each check has a term that fails that
//! check alone, beside a like term that passes.

use slti::internals::kernel::Fault::{self, *};
use slti::internals::*;

struct Bench {
    types: Types,
    calculus: Calculus,
    /// Two opaque types, and a term of each.
    a: Ty,
    b: Ty,
    an_a: Term,
    a_b: Term,
}

impl Bench {
    fn new() -> Self {
        let types = Types::default();
        let [a, b] = ["A", "B"].map(|name| opaque(&types, &Symbol::new(name)));
        Self { types, calculus: Calculus::F, a, b, an_a: Term::stand_in(a), a_b: Term::stand_in(b) }
    }

    /// With subtyping, and `A <: B`.
    fn with_subtyping() -> Self {
        let bench = Self { calculus: Calculus::FSub, ..Self::new() };
        let TyKind::Constructor(symbol, _) = bench.types.kind(bench.a) else { unreachable!() };
        bench.types.note_bound(&symbol, bench.b);
        bench
    }

    #[track_caller]
    fn accepts(&self, term: Term, ty: Ty) {
        assert_eq!(kernel::confirm(&self.types, self.calculus, &term, ty), Ok(()));
    }

    /// `ty` is the type that the term would get if the check were not made.
    #[track_caller]
    fn rejects(&self, term: Term, ty: Ty, fault: Fault) {
        assert_eq!(kernel::confirm(&self.types, self.calculus, &term, ty), Err(fault));
    }

    /// `data D = first | second A`.
    fn data(&self) -> (Ty, [Global; 2]) {
        let symbol = Symbol::new("D");
        let ty = opaque(&self.types, &symbol);
        let constructor = |name, position, ty| {
            let meaning = Meaning::Constructor(position);
            Global::declared(Symbol::new(name), ty, meaning)
        };
        let both =
            [constructor("first", 0, ty), constructor("second", 1, self.types.arrow(self.a, ty))];
        let entry = TypeEntry { symbol, parameters: Vec::new(), body: None };
        self.types.note_constructors(&Declared { ty: Some(entry), terms: both.to_vec() });
        (ty, both)
    }
}

fn opaque(types: &Types, symbol: &Symbol) -> Ty {
    types.intern(TyKind::Constructor(symbol.clone(), [].into()))
}

fn binder(name: &str) -> Binder {
    Binder { name: name.into(), span: Span::default() }
}

fn local(level: usize) -> Term {
    Term::made(TermKind::Local(Level(level)))
}

fn lambda(domain: Option<Ty>, body: &Term) -> Term {
    Term::made(TermKind::Lambda(binder("x"), domain.map(Annotation::inferred), body.clone()))
}

fn type_lambda(body: Term) -> Term {
    Term::made(TermKind::TypeLambda(binder("X"), None, body))
}

fn apply(head: Ty, argument: Operand) -> Term {
    Term::apply(Term::stand_in(head), vec![Argument::inserted(argument)])
}

fn pack(witness: Ty, contents: &Term, own: Option<Ty>) -> Term {
    let (witness, own) = (Annotation::inferred(witness), own.map(Annotation::inferred));
    Term::made(TermKind::Pack(witness, contents.clone(), own))
}

fn unpack(package: Ty, body: &Term) -> Term {
    let names = Unpacked { ty: binder("X"), term: binder("x") };
    Term::made(TermKind::Unpack(names.into(), Term::stand_in(package), body.clone()))
}

fn leaf(reading: Reading) -> Pattern {
    Pattern::made(PatternKind::Leaf(Leaf {
        name: "x".into(),
        is_used: true,
        is_hiding: false,
        is_marked: false,
        reading,
    }))
}

/// A constructor with this many variables.
fn built(constructor: &Global, fields: usize) -> Pattern {
    Pattern::made(PatternKind::Constructor(
        constructor.clone(),
        vec![leaf(Reading::Variable); fields],
    ))
}

fn rest() -> Pattern {
    Pattern::made(PatternKind::Rest)
}

fn matching(subject: Ty, arms: &[(Pattern, &Term)]) -> Term {
    let arm = |(pattern, body): &(Pattern, &Term)| Arm {
        pattern: pattern.clone(),
        variables: pattern.leaves().map(|_| binder("x")).collect(),
        body: (*body).clone(),
    };
    Term::made(TermKind::Match(Term::stand_in(subject), arms.iter().map(arm).collect()))
}

fn let_rec(ty: Option<Ty>, bound: &Term, body: &Term) -> Term {
    Term::made(TermKind::LetRec(
        binder("f").into(),
        ty.map(Annotation::inferred),
        bound.clone(),
        body.clone(),
    ))
}

#[test]
fn the_claimed_type() {
    let it @ Bench { a, b, an_a, .. } = &Bench::new();
    it.accepts(an_a.clone(), *a);
    it.rejects(an_a.clone(), *b, Mismatch);
    assert_eq!(kernel::confirm_value(&it.types, Calculus::F, an_a, *b), Err(Mismatch));
}

#[test]
fn only_explicit_forms() {
    let it @ Bench { types, a, an_a, .. } = &Bench::new();
    it.rejects(lambda(None, an_a), types.arrow(Ty::INVALID, *a), NotExplicit);
    it.rejects(pack(*a, an_a, None), *a, NotExplicit);
    for kind in [
        TermKind::Ascribe(an_a.clone(), Annotation::inferred(*a)),
        TermKind::Hole("_".into()),
        TermKind::Unresolved("x".into(), *a),
    ] {
        it.rejects(Term::made(kind), *a, NotExplicit);
    }
    let polymorphic = types.forall("X".into(), *a);
    it.rejects(apply(polymorphic, Operand::Skipped(Span::default())), polymorphic, NotExplicit);
}

#[test]
fn the_scope_of_variables() {
    let it @ Bench { types, a, an_a, .. } = &Bench::new();
    it.accepts(lambda(Some(*a), &local(0)), types.arrow(*a, *a));
    it.rejects(lambda(Some(*a), &local(1)), types.arrow(*a, *a), IllScoped);
    let ty = types.forall("X".into(), types.arrow(types.bound(0), *a));
    it.accepts(type_lambda(lambda(Some(types.variable(Level(0))), an_a)), ty);
    it.rejects(type_lambda(lambda(Some(types.variable(Level(1))), an_a)), ty, IllScoped);

    // Neither sort of variable outlives its binder.
    let then = |first: Term, second: Term| {
        Term::made(TermKind::Record(Labels::new(vec!["1".into(), "2".into()]), vec![first, second]))
    };
    let x = types.variable(Level(0));
    let (data, [_, second]) = it.data();
    let package = types.exists("X".into(), *a);
    it.rejects(then(lambda(Some(*a), an_a), local(0)), *a, IllScoped);
    it.rejects(then(let_rec(Some(*a), an_a, an_a), local(0)), *a, IllScoped);
    it.rejects(then(type_lambda(an_a.clone()), lambda(Some(x), an_a)), *a, IllScoped);
    it.rejects(then(unpack(package, an_a), lambda(Some(x), an_a)), *a, IllScoped);
    it.rejects(matching(data, &[(built(&second, 1), an_a), (rest(), &local(0))]), *a, IllScoped);
}

#[test]
fn every_written_type_is_well_formed() {
    let it @ Bench { types, a, an_a, .. } = &Bench::new();
    for (bad, fault) in [
        (types.meta(Meta(0)), NotExplicit),
        (Ty::UNKNOWN, NotExplicit),
        (Ty::INVALID, NotExplicit),
        (types.bound(1), IllScoped),
        (types.variable(Level(0)), IllScoped),
    ] {
        let (written, a_bad) = (Annotation::inferred(bad), Term::stand_in(bad));
        it.rejects(lambda(Some(bad), an_a), types.arrow(bad, *a), fault);
        it.rejects(apply(types.forall("X".into(), *a), Operand::Type(written)), *a, fault);
        let binding = TermKind::Let(binder("x").into(), Some(written), a_bad.clone(), an_a.clone());
        it.rejects(Term::made(binding), *a, fault);
        it.rejects(let_rec(Some(bad), &a_bad, an_a), *a, fault);
        let [good_package, bad_package] = [*a, bad].map(|body| types.exists("X".into(), body));
        it.rejects(pack(bad, an_a, Some(good_package)), good_package, fault);
        it.rejects(pack(*a, &a_bad, Some(bad_package)), bad_package, fault);
    }
}

#[test]
fn applications() {
    let it @ Bench { types, a, b, an_a, a_b, .. } = &Bench::new();
    let (function, polymorphic) = (types.arrow(*a, *b), types.forall("X".into(), types.bound(0)));
    let type_a = || Operand::Type(Annotation::inferred(*a));
    it.accepts(apply(function, Operand::Term(an_a.clone())), *b);
    it.rejects(apply(function, Operand::Term(a_b.clone())), *b, Mismatch);
    it.rejects(apply(*a, Operand::Term(an_a.clone())), *a, NotAFunction);
    it.accepts(apply(polymorphic, type_a()), *a);
    it.rejects(apply(function, type_a()), function, NotPolymorphic);
}

#[test]
fn the_type_of_a_let() {
    let it @ Bench { a, b, an_a, a_b, .. } = &Bench::new();
    let binding = |ty: Ty| {
        let declared = Some(Annotation::inferred(ty));
        Term::made(TermKind::Let(binder("x").into(), declared, an_a.clone(), a_b.clone()))
    };
    it.accepts(binding(*a), *b);
    it.rejects(binding(*b), *b, Mismatch);
}

#[test]
fn projections() {
    let it @ Bench { types, a, .. } = &Bench::new();
    let record = types.intern(TyKind::Record(Labels::new(vec!["l".into()]), [*a].into()));
    let project = |ty, label| Term::made(TermKind::Project(Term::stand_in(ty), binder(label)));
    it.accepts(project(record, "l"), *a);
    it.rejects(project(record, "m"), *a, NoSuchPart);
    it.rejects(project(*a, "l"), *a, NoSuchPart);
}

#[test]
fn packages() {
    let it @ Bench { types, a, an_a, a_b, .. } = &Bench::new();
    let package = types.exists("X".into(), types.bound(0));
    it.accepts(pack(*a, an_a, Some(package)), package);
    it.rejects(pack(*a, a_b, Some(package)), package, Mismatch);
    it.rejects(pack(*a, an_a, Some(*a)), *a, Mismatch);
    it.accepts(unpack(package, an_a), *a);
    it.rejects(unpack(*a, an_a), *a, NoSuchPart);
    it.rejects(unpack(package, &local(0)), types.variable(Level(0)), IllScoped);
}

#[test]
fn only_a_value_sees_what_a_package_hid() {
    let it @ Bench { types, a, an_a, .. } = &Bench::new();
    let symbol = Symbol::new("X");
    types.note_witness(&symbol, *a);
    let hidden = opaque(types, &symbol);
    let term = apply(types.arrow(hidden, *a), Operand::Term(an_a.clone()));
    assert_eq!(kernel::confirm_value(types, Calculus::F, &term, hidden), Ok(()));
    it.rejects(term, *a, Mismatch);
}

#[test]
fn recursion() {
    let it @ Bench { a, b, an_a, a_b, .. } = &Bench::new();
    it.accepts(let_rec(Some(*a), &local(0), &local(0)), *a);
    it.accepts(let_rec(Some(*a), an_a, a_b), *b);
    it.rejects(let_rec(Some(*a), a_b, a_b), *b, Mismatch);
    it.rejects(let_rec(None, an_a, an_a), *a, NotExplicit);
}

#[test]
fn matches() {
    let it @ Bench { a, an_a, a_b, .. } = &Bench::new();
    let (data, [first, second]) = &it.data();
    let [first, second] = [built(first, 0), built(second, 1)];
    it.accepts(matching(*data, &[(first.clone(), an_a), (second.clone(), &local(0))]), *a);
    it.accepts(
        matching(*data, &[(first.clone(), an_a), (second.clone(), an_a), (rest(), an_a)]),
        *a,
    );
    it.rejects(matching(*a, &[(rest(), an_a)]), *a, NoSuchPart);
    it.rejects(matching(*data, &[(first.clone(), an_a), (second, a_b)]), *a, Mismatch);
    for arms in [&[][..], std::slice::from_ref(&first), &[first.clone(), first.clone(), rest()]] {
        it.rejects(
            matching(*data, &Vec::from_iter(arms.iter().map(|it| (it.clone(), an_a)))),
            *a,
            WrongArms,
        );
    }
}

#[test]
fn patterns() {
    let it @ Bench { types, a, an_a, .. } = &Bench::new();
    let ((data, [first, second]), (_, [foreign, _])) = (&it.data(), &it.data());
    let labels = |label: &str| Labels::new(vec![label.into()]);
    let record = types.intern(TyKind::Record(labels("l"), [*data].into()));
    let field = |label, part| Pattern::made(PatternKind::Record(labels(label), vec![part]));
    let with = |pattern: Pattern| matching(record, &[(pattern, an_a), (rest(), an_a)]);
    it.accepts(with(field("l", built(second, 1))), *a);
    it.accepts(with(field("l", leaf(Reading::Constructor(first.clone())))), *a);
    it.rejects(with(field("m", built(second, 1))), *a, WrongPattern);
    for (part, fault) in [
        (Pattern::made(PatternKind::Named("first".into(), Vec::new())), NotExplicit),
        (leaf(Reading::Open), NotExplicit),
        (built(foreign, 0), WrongPattern),
        (built(first, 1), WrongPattern),
        (built(second, 0), WrongPattern),
        (leaf(Reading::Constructor(second.clone())), WrongPattern),
        (Pattern::made(PatternKind::Numeral(0)), WrongPattern),
        (Pattern::made(PatternKind::Record(Labels::new(Vec::new()), Vec::new())), WrongPattern),
    ] {
        it.rejects(with(field("l", part)), *a, fault);
    }
    let unbound = Arm {
        pattern: field("l", leaf(Reading::Variable)),
        variables: [].into(),
        body: an_a.clone(),
    };
    it.rejects(
        Term::made(TermKind::Match(Term::stand_in(record), vec![unbound])),
        *a,
        WrongPattern,
    );
}

fn bounded(bound: Ty, body: Ty) -> Quantifier {
    Quantifier { name: "X".into(), bound, body }
}

fn record(types: &Types, fields: &[(&str, Ty)]) -> Ty {
    let labels = Labels::new(fields.iter().map(|(label, _)| (*label).into()).collect());
    types.intern(TyKind::Record(labels, fields.iter().map(|(_, ty)| *ty).collect()))
}

#[test]
fn nothing_of_subtyping_passes_without_it() {
    let it @ Bench { types, a, b, an_a, .. } =
        &Bench { calculus: Calculus::F, ..Bench::with_subtyping() };
    it.rejects(an_a.clone(), *b, Mismatch);
    it.rejects(an_a.clone(), Ty::TOP, NeedsSubtyping);
    it.rejects(Term::stand_in(Ty::BOT), *a, NeedsSubtyping);
    it.rejects(
        apply(types.forall("X".into(), *a), Operand::Type(Annotation::inferred(Ty::TOP))),
        *a,
        NeedsSubtyping,
    );
    let below_b =
        TermKind::TypeLambda(binder("X"), Some(Annotation::inferred(*b).into()), an_a.clone());
    it.rejects(Term::made(below_b), types.forall("X".into(), *a), NeedsSubtyping);
}

#[test]
fn each_rule_of_the_order_goes_one_way() {
    let it @ &Bench { ref types, a, b, .. } = &Bench::with_subtyping();
    let (x, forall, exists) = (
        types.bound(0),
        |bound, body| types.intern(TyKind::Forall(bounded(bound, body))),
        |bound, body| types.intern(TyKind::Exists(bounded(bound, body))),
    );
    // `data D X = c F`, where `F` is the field.
    let data = |field: Ty| {
        let symbol = Symbol::new("D");
        let at = |argument| types.intern(TyKind::Constructor(symbol.clone(), [argument].into()));
        let ty = types.forall("X".into(), types.arrow(field, at(x)));
        let terms = vec![Global::declared(Symbol::new("c"), ty, Meaning::Constructor(0))];
        let entry = TypeEntry { symbol: symbol.clone(), parameters: vec!["X".into()], body: None };
        types.note_constructors(&Declared { ty: Some(entry), terms });
        [a, b].map(at)
    };
    let ([list_a, list_b], [sink_a, sink_b], cells) =
        (data(x), data(types.arrow(x, a)), data(types.arrow(x, x)));
    for [lower, upper] in [
        [a, b],
        [a, Ty::TOP],
        [Ty::BOT, a],
        [types.arrow(b, a), types.arrow(a, a)],
        [types.arrow(a, a), types.arrow(a, b)],
        [record(types, &[("l", a), ("m", a)]), record(types, &[("m", a)])],
        [record(types, &[("l", a)]), record(types, &[("l", b)])],
        [forall(a, x), forall(a, b)],
        [exists(a, x), exists(a, b)],
        [list_a, list_b],
        [sink_b, sink_a],
    ] {
        it.accepts(Term::stand_in(lower), upper);
        it.rejects(Term::stand_in(upper), lower, Mismatch);
    }
    let symbol = Symbol::new("Box");
    let boxes = [a, b].map(|it| types.intern(TyKind::Constructor(symbol.clone(), [it].into())));
    for [one, other] in [
        cells,
        boxes,
        [forall(a, a), forall(b, a)],
        [exists(a, a), exists(b, a)],
        [forall(a, a), exists(a, a)],
    ] {
        it.rejects(Term::stand_in(one), other, Mismatch);
        it.rejects(Term::stand_in(other), one, Mismatch);
    }
}

#[test]
fn bounds() {
    let it @ &Bench { ref types, a, b, ref an_a, .. } = &Bench::with_subtyping();
    let (polymorphic, package) =
        (types.intern(TyKind::Forall(bounded(a, a))), types.intern(TyKind::Exists(bounded(a, a))));
    it.accepts(apply(polymorphic, Operand::Type(Annotation::inferred(a))), a);
    it.rejects(apply(polymorphic, Operand::Type(Annotation::inferred(b))), a, OutOfBounds);
    it.accepts(pack(a, an_a, Some(package)), package);
    it.rejects(pack(b, an_a, Some(package)), package, OutOfBounds);
    let below = |bound: Ty| {
        Term::made(TermKind::TypeLambda(
            binder("X"),
            Some(Annotation::inferred(bound).into()),
            an_a.clone(),
        ))
    };
    it.accepts(below(a), polymorphic);
    it.rejects(below(b), polymorphic, Mismatch);
    it.rejects(below(types.variable(Level(0))), Ty::TOP, IllScoped);
}

#[test]
fn what_is_taken_apart_is_seen_through_its_bound_but_not_through_top() {
    let it @ &Bench { ref types, a, b, ref an_a, ref a_b, .. } = &Bench::with_subtyping();
    let below = |bound: Ty| {
        let symbol = Symbol::new("C");
        types.note_bound(&symbol, bound);
        opaque(types, &symbol)
    };
    let (data, [first, second]) = it.data();
    type Use<'a> = &'a dyn Fn(Ty) -> Term;
    let uses: [(Ty, Use, Fault); 5] = [
        (types.arrow(b, a), &|ty| apply(ty, Operand::Term(an_a.clone())), NotAFunction),
        (
            types.forall("X".into(), a),
            &|ty| apply(ty, Operand::Type(Annotation::inferred(a))),
            NotPolymorphic,
        ),
        (
            record(types, &[("l", a)]),
            &|ty| Term::made(TermKind::Project(Term::stand_in(ty), binder("l"))),
            NoSuchPart,
        ),
        (types.exists("X".into(), a), &|ty| unpack(ty, an_a), NoSuchPart),
        (
            data,
            &|ty| matching(ty, &[(built(&first, 0), an_a), (built(&second, 1), an_a)]),
            NoSuchPart,
        ),
    ];
    for (ty, used, fault) in uses {
        it.accepts(used(below(ty)), a);
        it.accepts(used(Ty::BOT), a);
        it.rejects(used(Ty::TOP), Ty::TOP, fault);
    }

    // The arms are joined, and a hidden type gives way to its bound.
    let arms = matching(data, &[(built(&first, 0), an_a), (rest(), a_b)]);
    it.accepts(arms.clone(), b);
    it.rejects(arms, a, Mismatch);
    let opened = unpack(types.intern(TyKind::Exists(bounded(b, types.bound(0)))), &local(0));
    it.accepts(opened.clone(), b);
    it.rejects(opened, a, Mismatch);
}
