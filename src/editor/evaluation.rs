//! The run that evaluates. It goes in rounds, each with more steps than the last, so that a long
//! evaluation keeps no short one waiting.

use super::results::{Evaluation, Results};
use super::run::Run;
use super::{Analysis, Document};
use crate::base::limits::{DEFAULT_EVALUATION_STEPS, UNASKED_EVALUATION_STEPS};
use crate::session::{Host, Policy};

const STEPS_BY_ROUND: [u64; 3] = [100_000, DEFAULT_EVALUATION_STEPS, UNASKED_EVALUATION_STEPS];

impl Document {
    /// Whether more results are to come.
    pub fn is_evaluating(&self) -> bool {
        !self.results.is_complete
    }

    /// How many rounds of evaluation are over.
    pub fn rounds(&self) -> usize {
        self.results.round
    }

    /// Whether each query that ends by `line` has had its first try, or with `is_patient` its
    /// default budget.
    pub fn has_tried(&self, line: usize, is_patient: bool) -> bool {
        let Results { run, round, is_complete, .. } = &self.results;
        let end = self.source.line(line).map_or(u32::MAX, |it| it.end);
        let next =
            self.checked.iter().zip(run).find_map(|(all, done)| all.items.get(done.items.len()));
        let mut tried = run.iter().flat_map(|it| &it.items).take_while(|it| it.span.end <= end);
        *is_complete
            || *round > usize::from(is_patient)
            || next.is_some_and(|it| it.span.end > end)
                && !(is_patient && tried.any(|it| it.cut_short_at == Some(STEPS_BY_ROUND[0])))
    }

    /// Goes on for a few items, and says whether that found anything new.
    pub fn evaluate(&mut self, host: &mut dyn Host) -> bool {
        let end = self.analysis().and_then(Analysis::end_of_results);
        let Results { run, round, found, is_complete } = &mut self.results;
        let Some(end) = end else {
            *is_complete = true;
            return false;
        };
        if run.is_none() {
            *run = Run::new(&self.model, &self.source, Policy::SILENT);
        }
        let Some(run) = run else { return false };
        if run.is_finished || run.items.last().is_some_and(|it| it.span.end >= end) {
            let cut_short =
                run.items.iter().zip(0..).filter_map(|(it, at)| Some((it.cut_short_at?, at)));
            let next = cut_short.min().and_then(|(had, position)| {
                Some((STEPS_BY_ROUND.iter().position(|&it| it > had)?, position))
            });
            *is_complete = next.is_none();
            if let Some((later, position)) = next {
                *round = later;
                run.rewind(position);
            }
            return false;
        }
        // The first results come at once, and a great many come in few batches.
        let mut room = if *round == 0 { 1 + found.len() } else { 1 };
        let mut is_news = false;
        run.session.most_steps = STEPS_BY_ROUND[*round];
        run.advance(host, |item| {
            let evaluation = match (item.cut_short_at, &item.reply) {
                (Some(steps), _) if *round + 1 == STEPS_BY_ROUND.len() => {
                    Some(Evaluation::Abandoned(steps))
                }
                (None, Some(reply)) => Some(Evaluation::Finished(reply.clone())),
                _ => None,
            };
            if let Some(evaluation) = evaluation {
                let earlier = found.insert(item.span.start, evaluation);
                is_news |= !matches!(earlier, Some(Evaluation::Finished(it)) if it.ok);
            }
            room -= usize::from(item.reply.is_some() || item.cut_short_at.is_some());
            room == 0 || item.span.end >= end
        });
        is_news
    }
}

impl Analysis<'_> {
    /// The end of the last item that has a result.
    fn end_of_results(self) -> Option<u32> {
        Some(self.run.items.iter().rfind(|it| it.has_result)?.span.end)
    }
}
