//! ML inference for records and `match`.

use rustc_hash::FxHashSet;

use super::principal::has_quantifier;
use super::unknowns::Obstacle;
use super::{BoundBy, Milner, MlScope, Projection};
use crate::annotate::repair::arms::{Columns, Unifying};
use crate::base::deeper;
use crate::system_f::{Arm, Binder, Labels, Meta, Name, PatternKind, Term, Ty, TyKind};

impl Milner<'_> {
    pub(super) fn record(
        &mut self,
        labels: &Labels,
        fields: &[Term],
        scope: &MlScope,
        expected: Ty,
    ) -> Option<()> {
        let types: Vec<Ty> = fields.iter().map(|_| self.unknowns.fresh()).collect();
        let ty = self.types.intern(TyKind::Record(labels.clone(), types[..].into()));
        self.unknowns.unify(ty, expected)?;
        fields.iter().zip(types).try_for_each(|(field, ty)| self.check(field, scope, ty))
    }

    pub(super) fn project(&mut self, record: &Term, label: &Binder, scope: &MlScope) -> Option<Ty> {
        let record = self.subject(record, scope)?;
        if self.unknowns.as_unknown(record).is_none() {
            return self.unknowns.field(record, &label.name);
        }
        let field = self.unknowns.fresh();
        self.projections.push(Projection { record, label: label.clone(), field });
        Some(field)
    }

    /// Types the projections whose records are known by now. A record that nothing outside `depth` can
    /// reveal any more is guessed from the fields that are taken from it.
    pub(super) fn settle_projections(&mut self, depth: usize) -> Option<()> {
        loop {
            let (waiting, mut first_own) = (self.projections.len(), None);
            if !self.types.meter.spend_many(waiting) {
                return None;
            }
            for projection in std::mem::take(&mut self.projections) {
                let Projection { record, ref label, field } = projection;
                let Some(unknown) = self.unknowns.as_unknown(record) else {
                    let known = self.unknowns.field(record, &label.name)?;
                    self.unknowns.unify(field, known)?;
                    continue;
                };
                self.unknowns.lower(field, self.unknowns.depth_of(unknown));
                if self.unknowns.depth_of(unknown) >= depth {
                    first_own.get_or_insert(unknown);
                }
                self.projections.push(projection);
            }
            match first_own {
                _ if self.projections.len() < waiting => {}
                Some(record) => self.close_record(record)?,
                None => return Some(()),
            }
        }
    }

    fn close_record(&mut self, record: Meta) -> Option<()> {
        let is_taken = |it: &&Projection| self.unknowns.as_unknown(it.record) == Some(record);
        let (mut labels, mut fields, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for taken in
            self.projections.iter().filter(is_taken).filter(|it| seen.insert(&it.label.name))
        {
            labels.push(taken.label.name.clone());
            fields.push(taken.field);
        }
        let place = self.projections.iter().find(is_taken).map(|it| it.label.span);
        let ty = self.alias_with(&labels).unwrap_or_else(|| {
            self.guessed_record = self.guessed_record.or(place);
            self.types.intern(TyKind::Record(Labels::new(labels), fields.into()))
        });
        self.unknowns.solve(record, ty)
    }

    /// The smallest record type with these labels that the user has named, at fresh arguments.
    fn alias_with(&mut self, labels: &[Name]) -> Option<Ty> {
        let types = self.types;
        if self.policy.is_eager {
            return None;
        }
        let body_of = |name: &str| self.context.visible_type(name)?.body;
        let name = self.context.record_aliases.smallest(types, labels, body_of)?;
        let entry = self.context.visible_type(&name)?;
        let arguments: Vec<Ty> = entry.parameters.iter().map(|_| self.unknowns.fresh()).collect();
        let expansion = types.instantiate(entry.body?, &arguments);
        Some(types.intern(TyKind::Alias(entry.symbol.clone(), arguments.into(), expansion)))
    }

    pub(super) fn match_with(
        &mut self,
        term: &Term,
        subject: &Term,
        arms: &[Arm],
        scope: &MlScope,
        expected: Ty,
    ) -> Option<()> {
        let (types, context, matched) = (self.types, self.context, self.subject(subject, scope)?);
        self.latest_match = arms.first().map_or(term.span(), |it| it.pattern.span());
        let mut patterns = arms.iter().flat_map(|it| it.pattern.walk());
        let leaves = match arms {
            // System F wants a data type here, but ML takes any.
            [only] if self.policy.is_strict && only.pattern.is_rest() => vec![Vec::new()],
            _ if self.policy.is_strict
                && patterns.any(|it| matches!(it.kind(), PatternKind::Record(..))) =>
            {
                let (shape, guessed) = (self.unknowns.fresh(), self.guessed_record);
                let leaves =
                    Columns { types, context, unknowns: self }.leaves(term, arms, shape)?;
                self.guessed_record = guessed;
                let open = self.with_open_records(self.unknowns.applied(shape));
                self.unknowns.unify(open, matched)?;
                leaves
            }
            _ => Columns { types, context, unknowns: self }.leaves(term, arms, matched)?,
        };
        arms.iter().zip(leaves).try_for_each(|(arm, leaves)| {
            let mut scope = scope.clone();
            for leaf in leaves {
                if self.policy.is_strict && !leaf.is_constructor && has_quantifier(types, leaf.ty) {
                    return self.unknowns.stop(Obstacle::PolymorphicField);
                }
                let bound = if leaf.is_constructor { BoundBy::Constructor } else { BoundBy::Other };
                scope = scope.with(leaf.ty, bound);
            }
            self.check(&arm.body, &scope, expected)
        })
    }

    /// A pattern may leave out fields, so each record in its `shape` only says which must be there.
    fn with_open_records(&mut self, shape: Ty) -> Ty {
        let types = self.types;
        let open = |kind: &TyKind, _| {
            let TyKind::Record(labels, fields) = kind else { return None };
            let record = self.unknowns.fresh();
            for (name, &field) in labels.names().iter().zip(fields.iter()) {
                let label = Binder { name: name.clone(), span: self.latest_match };
                let field = deeper(|| self.with_open_records(field));
                self.projections.push(Projection { record, label, field });
            }
            Some(record)
        };
        types.rewrite(shape, |_, _| true, open)
    }
}

impl Unifying for Milner<'_> {
    fn applied(&self, ty: Ty) -> Ty {
        self.unknowns.applied(ty)
    }

    fn is_unknown(&self, ty: Ty) -> bool {
        self.unknowns.as_unknown(ty).is_some()
    }

    fn fresh(&mut self) -> Ty {
        self.unknowns.fresh()
    }

    fn unify(&mut self, left: Ty, right: Ty) -> Option<()> {
        self.unknowns.unify(left, right)
    }

    fn record_with(&mut self, labels: Vec<Name>) -> Ty {
        self.alias_with(&labels).unwrap_or_else(|| {
            self.guessed_record = self.guessed_record.or(Some(self.latest_match));
            let fields = labels.iter().map(|_| self.unknowns.fresh()).collect();
            self.types.intern(TyKind::Record(Labels::new(labels), fields))
        })
    }
}
