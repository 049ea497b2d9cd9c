//! What the client says it can do.

use serde_json::Value;

use super::positions::Encoding;

/// The default is a client that declares nothing.
#[derive(Default)]
pub struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub reads_related_places: bool,
    /// If not, an action has to be a command.
    pub reads_actions: bool,
    /// If not, no command can change a document.
    pub applies_edits: bool,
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
            let values = list.as_array().into_iter().flatten();
            values.filter_map(|it| Some(it.as_str()?.to_owned())).collect()
        };
        let offered = words(&capabilities["general"]["positionEncodings"]);
        Self {
            encoding: offered.iter().find_map(|it| Encoding::named(it)).unwrap_or_default(),
            reads_markdown: words(&document["hover"]["contentFormat"])
                .first()
                .is_some_and(|it| it == "markdown"),
            reads_related_places: document["publishDiagnostics"]["relatedInformation"] == true,
            reads_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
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
}
