//! Code actions, or for a client that has none, commands that ask it to make the same edits.

use lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse,
    Command, ExecuteCommandParams, LspRequestMethod, TextEdit, Uri,
};
use serde_json::Value;

use super::Server;
use super::responder::DocumentResponder;
use super::rpc::{Refusal, json, read};
use crate::annotate::Revision;
use crate::editor::{Action, Remedy};

/// Its arguments are a document, the version of that, and edits to it.
pub const COMMAND: &str = "slti.edit";

fn kind(remedy: Remedy) -> CodeActionKind {
    match remedy {
        Remedy::Revise(Revision::Fix)
        | Remedy::FollowAdvice
        | Remedy::FillHole
        | Remedy::AddRec => CodeActionKind::QuickFix,
        Remedy::Revise(_) => CodeActionKind::RefactorRewrite,
        Remedy::FixFile => CodeActionKind::SourceFixAll,
    }
}

impl DocumentResponder<'_> {
    pub fn code_actions(&self, params: CodeActionParams) -> Vec<CodeActionResponse> {
        if !self.responder.client.reads_actions && !self.responder.client.applies_edits {
            return Vec::new();
        }
        let is_wanted = |remedy: Remedy| {
            let own = format!("{}.", kind(remedy).as_str());
            let includes = |it: &CodeActionKind| {
                it.as_str().is_empty() || own.starts_with(&format!("{}.", it.as_str()))
            };
            params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(includes))
        };
        let span = self.positions.span(params.range);
        let actions =
            self.analysis.actions(span, &is_wanted, &mut *self.responder.files.borrow_mut());
        actions.iter().map(|action| self.code_action(action)).collect()
    }

    fn code_action(&self, action: &Action) -> CodeActionResponse {
        let title = self.responder.line(&action.title);
        let edits = self.positions.edits(&action.edits);
        let (uri, kind) = (self.buffer.uri.clone(), kind(action.remedy));
        if !self.responder.client.reads_actions {
            let arguments = Some(vec![json(&uri), json(&self.buffer.version), json(&edits)]);
            return Command { title, tooltip: None, command: COMMAND.to_owned(), arguments }.into();
        }
        let range = self.positions.range(action.span);
        let published = self.buffer.published.iter().flatten();
        let mended =
            published.filter(|it| range.start <= it.range.start && it.range.end <= range.end);
        CodeActionResponse::CodeAction(CodeAction {
            title,
            diagnostics: (kind == CodeActionKind::QuickFix).then(|| mended.cloned().collect()),
            kind: Some(kind),
            is_preferred: action.is_preferred.then_some(true),
            edit: Some(self.responder.workspace.edit(self.responder.client, vec![(uri, edits)])),
            ..Default::default()
        })
    }
}

impl Server {
    pub(super) fn execute_command(&mut self, params: &Value) -> Result<Value, Refusal> {
        let ExecuteCommandParams { command, arguments, .. } = read(params)?;
        if command != COMMAND || !self.client.applies_edits {
            return Err(Refusal::InvalidParams(format!("slti has no command `{command}`")));
        }
        let (uri, version, edits): (Uri, i32, Vec<TextEdit>) = read(&json(&arguments))?;
        if self.workspace.buffer(&uri.0).is_none_or(|it| it.version != version) {
            return Err(Refusal::Outdated);
        }
        let edit = self.workspace.edit(&self.client, vec![(uri, edits)]);
        self.outbox.request(
            LspRequestMethod::WorkspaceApplyEdit,
            &ApplyWorkspaceEditParams { label: None, edit, metadata: None },
        );
        Ok(Value::Null)
    }
}
