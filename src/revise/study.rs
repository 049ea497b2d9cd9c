//! One definition's row of a report.

use crate::annotate::{Study, trusting};
use crate::base::limits;
use crate::explain::Explainer;
use crate::reply::Studied;
use crate::session::Posed;

impl Studied {
    pub fn of(explainer: Explainer<'_>, posed: &Posed, name: &str) -> Self {
        let types = explainer.types;
        let study = || Some(explainer.study(&trusting(types, &posed.query, &posed.resolution)?));
        let study = types.scratch(|| types.meter.attempt(limits::ITEM_WORK, study)).flatten();
        Self {
            name: name.to_owned(),
            source: posed.source.clone(),
            item: posed.item,
            study: study.unwrap_or_else(|| Study {
                written: posed.query.term.annotation_count(),
                ..Study::default()
            }),
        }
    }
}
