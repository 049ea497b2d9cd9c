//! The derivation of the term under the cursor, to show or to download.

use super::protocol::{DerivationRequest, Detail, News, StrategyVerdict, plain};
use crate::base::{Layout, text};
use crate::editor::Inspection;
use crate::explain::derivation::{Extent, Manner, Rules};
use crate::lsp::{Positions, Server};
use crate::render;
use crate::reply::{Comparison, Format};

fn ruling(Comparison { strategy, verdict }: &Comparison) -> StrategyVerdict {
    let text = match verdict {
        Ok((ty, _)) => ty.clone(),
        Err(errors) => errors
            .first()
            .map_or_else(|| text!["it uses a declaration that failed"], |it| it.message.clone()),
    };
    StrategyVerdict { strategy: strategy.to_string(), ok: verdict.is_ok(), text: plain(&text) }
}

impl DerivationRequest {
    fn inspect(&self, server: &Server, extent: Extent) -> Option<(Inspection, Positions)> {
        let (analysis, positions) = server.checked(&self.uri)?;
        let manner = Manner {
            rules: match self.detail {
                Detail::Brief | Detail::Algorithm => Rules::Algorithm,
                Detail::Specification => Rules::Specification,
                Detail::Explicit => Rules::Explicit,
            },
            is_brief: self.detail == Detail::Brief,
            is_blank: false,
        };
        let strategy = self.strategy.as_ref().and_then(|it| it.parse().ok());
        Some((
            analysis.inspect(
                positions.offset(self.position),
                self.wider,
                strategy,
                manner,
                extent,
            )?,
            positions,
        ))
    }

    pub fn drawn(&self, server: &Server, columns: usize) -> Option<News<'static>> {
        let (Inspection { derivation, strategy, own, part, comparisons }, positions) =
            self.inspect(server, Extent::SCREEN)?;
        Some(News::Derived {
            tree: render::html::tree(&derivation, columns.clamp(30, 400)),
            cards: render::html::cards(&derivation),
            ranges: derivation.steps.iter().map(|it| positions.range(it.span)).collect(),
            strategy: strategy.to_string(),
            own: own.to_string(),
            part: part.as_ref().map(plain),
            rulings: comparisons.iter().map(ruling).collect(),
        })
    }

    pub fn exported(&self, server: &Server, format: Format) -> Option<String> {
        let (inspection, _) = self.inspect(server, format.extent())?;
        Some(render::export(&[inspection.derivation], format, Layout::default()))
    }
}
