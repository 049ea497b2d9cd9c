//! What the client says it can do, and what the server offers in return.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, ExecuteCommandOptions, InitializeResult,
    LspNotificationMethod, Registration, RegistrationParams, RenameOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceOptions,
};
use serde_json::{Value, json};

use super::positions::Encoding;
use super::{actions, colour, completion};

/// The default is a client that declares nothing.
#[derive(Default)]
pub struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub reads_related_places: bool,
    /// If not, an action has to be a command.
    pub reads_actions: bool,
    pub reads_nested_symbols: bool,
    /// If not, it knows only the kinds of completion that the first protocol had.
    pub reads_later_completion_kinds: bool,
    pub reads_versioned_edits: bool,
    pub prepares_renames: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub watches_files: bool,
}

impl Client {
    /// Only what matters is read, so that an oddity elsewhere in `capabilities` does no harm.
    pub fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let words = |list: &Value| -> Vec<String> {
            list.as_array()
                .into_iter()
                .flatten()
                .filter_map(|it| Some(it.as_str()?.to_owned()))
                .collect()
        };
        let offered = words(&capabilities["general"]["positionEncodings"]);
        Self {
            encoding: offered.iter().find_map(|it| Encoding::named(it)).unwrap_or_default(),
            reads_markdown: words(&document["hover"]["contentFormat"])
                .first()
                .is_some_and(|it| it == "markdown"),
            reads_related_places: document["publishDiagnostics"]["relatedInformation"] == true,
            reads_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            reads_nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            reads_later_completion_kinds: document["completion"]["completionItemKind"]["valueSet"]
                .is_array(),
            reads_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refreshes_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        }
    }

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
                true.into()
            }),
            execute_command_provider: (!self.reads_actions).then(|| ExecuteCommandOptions {
                commands: vec![actions::COMMAND.to_owned()],
                ..Default::default()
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
