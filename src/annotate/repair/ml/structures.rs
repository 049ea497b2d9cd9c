//! ML inference for records and `match`.

use std::collections::BTreeMap;

use super::{Milner, MlScope};
use crate::annotate::repair::data_named_by;
use crate::system_f::{Arm, Binder, Labels, Meta, Name, Term, Ty, TyKind};

/// A field taken from a record whose type is not known yet.
pub struct Projection {
    record: Ty,
    label: Name,
    field: Ty,
}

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
            return self.types.field(record, &label.name);
        }
        let field = self.unknowns.fresh();
        self.projections.push(Projection { record, label: label.name.clone(), field });
        Some(field)
    }

    /// Ends the wait of the projections whose records nothing outside `depth` can reveal. Such a
    /// record has just the fields that are taken from it.
    pub(super) fn settle_projections(&mut self, depth: usize) -> Option<()> {
        loop {
            let (waiting, mut first_own) = (self.projections.len(), None);
            self.types.meter.spend_many(waiting).then_some(())?;
            for projection in std::mem::take(&mut self.projections) {
                let Projection { record, ref label, field } = projection;
                let Some(unknown) = self.unknowns.as_unknown(record) else {
                    let known = self.types.field(self.unknowns.front(record), label)?;
                    self.unknowns.unify(field, known)?;
                    continue;
                };
                self.unknowns.lower(field, self.unknowns.depth_of(unknown));
                first_own =
                    first_own.or((self.unknowns.depth_of(unknown) >= depth).then_some(unknown));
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
        let taken = self
            .projections
            .iter()
            .filter(|it| self.unknowns.as_unknown(it.record) == Some(record));
        let fields: BTreeMap<Name, Ty> = taken.map(|it| (it.label.clone(), it.field)).collect();
        let (labels, fields): (Vec<Name>, Vec<Ty>) = fields.into_iter().unzip();
        self.unknowns
            .solve(record, self.types.intern(TyKind::Record(Labels::new(labels), fields.into())))
    }

    pub(super) fn match_with(
        &mut self,
        subject: &Term,
        arms: &[Arm],
        scope: &MlScope,
        expected: Ty,
    ) -> Option<()> {
        let (types, matched) = (self.types, self.subject(subject, scope)?);
        if self.unknowns.as_unknown(matched).is_some() {
            let named = data_named_by(types, self.context, arms, || self.unknowns.fresh())?;
            self.unknowns.unify(matched, named)?;
        }
        let data = types.as_data(self.unknowns.front(matched))?;
        arms.iter().try_for_each(|arm| {
            let fields = data.fields_of_arm(types, arm)?.into_iter();
            self.check(
                &arm.body,
                &fields.fold(scope.clone(), |it, ty| it.with(ty, false)),
                expected,
            )
        })
    }
}
