//! Renaming. It is tried first on copies, and refused unless every name there still means what it did.

use std::rc::Rc;

use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::navigation::in_order;
use super::requests::Topic;
use super::rpc::Refusal;
use super::workspace::source_of;
use crate::session::document::{Occurrence, Spot, Structure};
use crate::syntax::{Edit, Lexer, Source, Span, TokenKind, edited};

fn declined<T>(reason: String) -> Result<T, Refusal> {
    Err(Refusal::Declined(reason))
}

impl<'a> Topic<'a> {
    pub fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Range, Refusal> {
        Ok(self.positions.range(self.renamable(&params)?.0.spot.span))
    }

    fn renamable(
        &self,
        params: &TextDocumentPositionParams,
    ) -> Result<(&'a Occurrence, &'a Occurrence), Refusal> {
        let found = self.name_at(params.position).filter(|(name, _)| is_name(name.spot.text()));
        let Some((name, declaration)) = found else {
            return declined("only a name that is declared or bound can be renamed".into());
        };
        let old = name.spot.text();
        match &declaration.spot {
            it if it.source.identity.is_none() => {
                declined(format!("`{old}` belongs to the prelude"))
            }
            it if !it.span.is_written() => declined(format!("`{old}` always names the last value")),
            _ => Ok((name, declaration)),
        }
    }

    pub fn rename(&self, params: RenameParams) -> Result<WorkspaceEdit, Refusal> {
        let declaration = self.renamable(&params.text_document_position_params)?.1;
        let (old, new) = (declaration.spot.text(), params.new_name.trim());
        if !is_name(new) {
            return declined(format!("`{new}` cannot be a name"));
        }
        let (mut spots, mut users, mut obstacle) = (Vec::new(), Vec::new(), None);
        self.for_each_user(declaration, &mut |analysis| {
            let uses = Vec::from_iter(analysis.names().into_iter().flat_map(|it| it.uses(&declaration.spot)));
            if let Some(guess) = uses.iter().find(|it| it.is_guess) {
                let place = guess.spot.short_location();
                obstacle = Some(format!("the item at {place} does not parse, so there is no telling what its `{old}` means"));
            } else if !uses.is_empty() && !declaration.class.is_local() && analysis.asks_for(old) {
                obstacle = Some(format!("an exercise asks for `{old}` by that name"));
            }
            users.extend(analysis.structure().filter(|_| !uses.is_empty()).map(|it| (analysis.source().clone(), it)));
            spots.extend(uses.iter().map(|it| it.spot.clone()));
        });
        let spots = in_order(spots);
        let files: Vec<&[Spot]> = spots.chunk_by(|it, next| it.is_in(&next.source)).collect();
        if let Some(reason) = obstacle.or_else(|| self.rehearsed(&files, new, &users)) {
            return declined(reason);
        }
        let changes = files.iter().filter_map(|spots| {
            let edit = |it: &Spot| {
                Some(TextEdit { range: self.desk.location(it)?.range, new_text: new.to_owned() })
            };
            Some((self.desk.location(&spots[0])?.uri, spots.iter().filter_map(edit).collect()))
        });
        Ok(self.desk.workspace.edit(self.desk.client, changes.collect()))
    }

    /// What would be different with `new` at these spots, besides the name.
    fn rehearsed(
        &self,
        renamed: &[&[Spot]],
        new: &str,
        users: &[(Rc<Source>, Structure)],
    ) -> Option<String> {
        let changed = renamed.iter().map(|spots| {
            let edits: Vec<Edit> = spots
                .iter()
                .map(|it| Edit { span: it.span, replacement: new.to_owned() })
                .collect();
            let source = &spots[0].source;
            (
                source.file().to_owned(),
                edited(&source.text, Span::new(0..source.text.len()), &edits).into(),
            )
        });
        let mut files = self.desk.files.borrow_mut();
        files.texts.splice(0..0, changed);
        users.iter().find_map(|(source, before)| {
            let text = files
                .texts
                .iter()
                .find(|(it, _)| it == source.file())
                .map_or(&*source.text, |(_, it)| it);
            let document = self.checked(source_of(&source.name, source.file(), text), &mut files);
            let after = document.analysis()?.structure()?;
            Some(match before.first_captured(&after) {
                Some(it) => format!(
                    "`{new}` would change what the `{}` at {} means",
                    it.text(),
                    it.short_location()
                ),
                None if before.is_like(&after) => return None,
                None => format!("with `{new}` for a name, the text would read differently"),
            })
        })
    }
}

fn is_name(word: &str) -> bool {
    Lexer::new(word).next().is_some_and(|it| it.kind == TokenKind::Name && it.span.of(word) == word)
}
