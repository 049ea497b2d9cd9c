//! Renaming. It is tried first on copies, and refused unless every name there still means what it did.

use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::files::source_of;
use super::navigation::in_order;
use super::responder::DocumentResponder;
use super::rpc::Refusal;
use crate::editor::{Analysis, Class, Occurrence, Place, Structure};
use crate::syntax::{Edit, Lexer, Span, TokenKind, edited};

fn declined<T>(reason: String) -> Result<T, Refusal> {
    Err(Refusal::Declined(reason))
}

impl<'a> DocumentResponder<'a> {
    pub fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Range, Refusal> {
        Ok(self.positions.range(self.renamable(&params)?.0.place.span))
    }

    fn renamable(
        &self,
        params: &TextDocumentPositionParams,
    ) -> Result<(&'a Occurrence, &'a Occurrence), Refusal> {
        let found = self.name_at(params.position).filter(|(name, _)| is_name(name.place.text()));
        let Some((name, declaration)) = found else {
            return declined(
                "only a declared or bound name can be renamed, not a label or keyword".into(),
            );
        };
        let old = name.place.text();
        match &declaration.place {
            it if it.source.identity.is_none() => {
                declined(format!("`{old}` belongs to the prelude"))
            }
            it if !it.span.is_written() => declined(format!("`{old}` always names the last value")),
            _ => Ok((name, declaration)),
        }
    }

    pub fn rename(&self, params: RenameParams) -> Result<WorkspaceEdit, Refusal> {
        let declaration = self.renamable(&params.text_document_position_params)?.1;
        let (old, new) = (declaration.place.text(), params.new_name.trim());
        if !is_name(new) {
            return declined(format!("`{new}` cannot be a name"));
        }
        let (mut places, mut runs, mut obstacle) = (Vec::new(), Vec::new(), None);
        self.for_each_user(declaration, &mut |analysis| {
            let known = places.len();
            places.extend(analysis.uses(&declaration.place));
            if obstacle.is_none() && places.len() > known && !declaration.class.is_local() {
                obstacle = obstacle_in(analysis, declaration, [old, new]);
            }
            runs.extend(analysis.structure());
        });
        let places = in_order(places);
        let files: Vec<&[Place]> = places.chunk_by(|it, next| it.is_in(&next.source)).collect();
        if let Some(reason) = obstacle.or_else(|| self.rehearsed(&files, new, runs)) {
            return declined(reason);
        }
        let changes = files.iter().filter_map(|places| {
            let edit = |it: &Place| {
                let range = self.responder.location(it)?.range;
                Some(TextEdit { range, new_text: new.to_owned() })
            };
            let uri = self.responder.location(&places[0])?.uri;
            Some((uri, places.iter().filter_map(edit).collect()))
        });
        Ok(self.responder.workspace.edit(self.responder.client, changes.collect()))
    }

    /// What would be different with `new` at these spots, besides the name. A file that changes may
    /// also be run alone, or by one that has another declaration for the name.
    fn rehearsed(
        &self,
        renamed: &[&[Place]],
        new: &str,
        mut runs: Vec<Structure>,
    ) -> Option<String> {
        let (mut files, mut texts) = (self.responder.files.borrow_mut(), Vec::new());
        runs.retain(|run| renamed.iter().any(|places| run.includes(&places[0].source)));
        for places in renamed {
            let source = &places[0].source;
            if !runs.iter().any(|run| places[0].is_in(&run.source)) {
                runs.extend(self.checked(source.clone(), &mut files).analysis()?.structure());
            }
            let edits = Vec::from_iter(
                places.iter().map(|it| Edit { span: it.span, replacement: new.to_owned() }),
            );
            let text = edited(&source.text, Span::new(0..source.text.len()), &edits);
            texts.push((source.file().to_owned(), text.into()));
        }
        files.texts.splice(0..0, texts);
        runs.iter().find_map(|before| {
            let source = &before.source;
            let text = files.texts.iter().find(|(it, _)| it == source.file());
            let source =
                source_of(&source.name, source.file(), text.map_or(&source.text, |(_, it)| it));
            let after = self.checked(source, &mut files).analysis()?.structure()?;
            let Some(captured) = before.first_captured(&after) else {
                let reason = format!("with `{new}` for a name, the text would read differently");
                return (!before.is_like(&after)).then_some(reason);
            };
            let (name, place) = (captured.text(), captured.short_location());
            Some(format!("`{new}` would change what the `{name}` at {place} means"))
        })
    }
}

/// A reason to refuse that the rehearsal would not show: a use that is only a guess, or an exercise
/// that asks for either name.
fn obstacle_in(
    analysis: Analysis<'_>,
    declaration: &Occurrence,
    [old, new]: [&str; 2],
) -> Option<String> {
    let names = analysis.names()?;
    let may_mean_it = |it: &&Occurrence| {
        let is_meant =
            names.declaration(it).is_some_and(|it| it.place.key() == declaration.place.key());
        it.is_guess
            && (is_meant || declaration.class == Class::Constructor && it.place.text() == old)
    };
    if let Some(guess) = names.occurrences.iter().find(may_mean_it) {
        let place = guess.place.short_location();
        return Some(format!(
            "until the item at {place} is mended, there is no telling what its `{old}` means"
        ));
    }
    let asked = [old, new].into_iter().find(|it| analysis.asks_for(it))?;
    Some(format!("an exercise asks for `{asked}` by that name"))
}

fn is_name(word: &str) -> bool {
    Lexer::new(word).next().is_some_and(|it| it.kind == TokenKind::Name && it.span.of(word) == word)
}
