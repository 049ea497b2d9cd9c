//! What the server offers, given what the client can do.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, ExecuteCommandOptions, InitializeResult,
    LspNotificationMethod, Registration, RegistrationParams, RenameOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceOptions,
};
use serde_json::json;

use super::client::Client;
use super::{actions, colour, completion};

impl Client {
    pub fn introduction(&self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::Incremental),
            save: Some(true.into()),
            ..Default::default()
        };
        let kinds = vec![
            CodeActionKind::QuickFix,
            CodeActionKind::RefactorRewrite,
            CodeActionKind::SourceFixAll,
        ];
        let actions = CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() };
        let rename = RenameOptions { prepare_provider: Some(true), ..Default::default() };
        let tokens = SemanticTokensOptions {
            legend: colour::legend(),
            range: Some(true.into()),
            full: Some(true.into()),
            work_done_progress_options: Default::default(),
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(true.into()),
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(true.into()),
            code_action_provider: Some(if self.reads_actions {
                actions.into()
            } else {
                self.applies_edits.into()
            }),
            execute_command_provider: (!self.reads_actions && self.applies_edits).then(|| {
                ExecuteCommandOptions {
                    commands: vec![actions::COMMAND.to_owned()],
                    ..Default::default()
                }
            }),
            definition_provider: Some(true.into()),
            references_provider: Some(true.into()),
            document_highlight_provider: Some(true.into()),
            document_symbol_provider: Some(true.into()),
            workspace_symbol_provider: Some(true.into()),
            rename_provider: Some(if self.prepares_renames { rename.into() } else { true.into() }),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(completion::TRIGGERS.map(str::to_owned).into()),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(tokens.into()),
            workspace: Some(WorkspaceOptions {
                workspace_folders: Some(folders),
                ..Default::default()
            }),
            ..Default::default()
        };
        let server =
            ServerInfo { name: "slti".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        InitializeResult { capabilities, server_info: Some(server) }
    }
}

/// Asks to hear of changes on disk. Without that, a change is noticed at the next message.
pub fn watchers() -> RegistrationParams {
    let registration = Registration {
        id: "files".into(),
        method: LspNotificationMethod::WorkspaceDidChangeWatchedFiles.into(),
        register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.slti" }] })),
    };
    RegistrationParams { registrations: vec![registration] }
}
