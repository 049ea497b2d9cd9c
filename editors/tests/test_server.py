"""`slti --lsp` through pytest-lsp, which parses each answer by the specification and checks it against
what the client declared. `slti` must be on the PATH."""

import asyncio

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

pytestmark = pytest.mark.asyncio

LIBRARY = "-- Applies `f` twice.\ndef twice [X] (f : X → X) (x : X) : X = f (f x)\n"
MAIN = ":load my lib\r\ndef b : 𝔹 = twice (λx. x) true\r\ndef l = cons b nil\r\nadd 2 3\r\n"
EVERYTHING = lsp.Range(lsp.Position(0, 0), lsp.Position(99, 0))


@pytest_lsp.fixture(
    params=["visual-studio-code", "neovim@v0.6.1", "neovim@v0.11.0", "emacs", None],
    config=ClientServerConfig(server_command=["slti", "--lsp"]),
)
async def client(request, lsp_client: LanguageClient, tmp_path):
    @lsp_client.feature(lsp.WORKSPACE_APPLY_EDIT)
    def apply_edit(params):
        lsp_client.asked_edit = params.edit
        return lsp.ApplyWorkspaceEditResult(applied=True)

    for method in [lsp.CLIENT_REGISTER_CAPABILITY, lsp.WORKSPACE_INLAY_HINT_REFRESH, lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH]:
        lsp_client.feature(method)(lambda params: None)

    least = lsp.ClientCapabilities(workspace=lsp.WorkspaceClientCapabilities(apply_edit=True))
    capabilities = client_capabilities(request.param) if request.param else least
    folder = tmp_path / "a b#é"
    folder.mkdir()
    lsp_client.library = folder / "my lib.slti"
    lsp_client.library.write_text(LIBRARY, encoding="utf-8")
    lsp_client.uri = (folder / "unsaved.slti").as_uri()
    lsp_client.document = lsp.TextDocumentIdentifier(lsp_client.uri)
    started = await lsp_client.initialize_session(lsp.InitializeParams(capabilities, root_uri=folder.as_uri()))
    lsp_client.encoding = started.capabilities.position_encoding
    lsp_client.text_document_did_open(lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(lsp_client.uri, "slti", 1, MAIN)))
    await published(lsp_client)
    yield
    await lsp_client.shutdown_session()
    assert [it.name for it in folder.iterdir()] == ["my lib.slti"]


async def published(client):
    await asyncio.wait_for(client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), 60)
    return [it.code for it in client.diagnostics[client.uri]]


def before(client, word):
    """The position of the first `word` in the main document."""
    lines = MAIN[: MAIN.index(word)].split("\n")
    codec, width = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}[client.encoding]
    return lsp.Position(len(lines) - 1, len(lines[-1].encode(codec)) // width)


def edits_by_file(edit):
    return edit.changes or {it.text_document.uri: it.edits for it in edit.document_changes}


async def test_the_quick_fix_clears_the_error(client):
    [error] = client.diagnostics[client.uri]
    assert (error.code, error.range.start) == ("mismatch", before(client, "nil"))
    params = lsp.CodeActionParams(client.document, error.range, lsp.CodeActionContext([error]))
    action = (await client.text_document_code_action_async(params))[0]
    if isinstance(action, lsp.Command):
        await client.workspace_execute_command_async(lsp.ExecuteCommandParams(action.command, action.arguments))
    edits = edits_by_file(client.asked_edit if isinstance(action, lsp.Command) else action.edit)[client.uri]
    changes = [lsp.TextDocumentContentChangePartial(it.range, it.new_text) for it in reversed(edits)]
    client.text_document_did_change(lsp.DidChangeTextDocumentParams(lsp.VersionedTextDocumentIdentifier(2, client.uri), changes))
    assert await published(client) == []


async def test_a_loaded_file_changes_on_disk(client):
    client.library.write_text("")
    change = lsp.FileEvent(client.library.as_uri(), lsp.FileChangeType.Changed)
    client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([change]))
    assert (await published(client))[0] == "unbound-variable"


async def test_hover_hints_and_colour(client):
    hover = await client.text_document_hover_async(lsp.HoverParams(client.document, before(client, "twice")))
    for part in ["twice : ∀X. (X → X) → X → X", "contextual", "Applies `f` twice."]:
        assert part in hover.contents.value
    hints = await client.text_document_inlay_hint_async(lsp.InlayHintParams(client.document, EVERYTHING))
    assert [it.label for it in hints] == ["[𝔹]", ":𝔹", "[𝔹]", "⇒ 5 : ℕ"]
    assert hints[1].position == before(client, ". x)")
    tokens = await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(client.document))
    assert len(tokens.data) == 5 * 18


async def test_navigation(client):
    place = before(client, "twice")
    definition = await client.text_document_definition_async(lsp.DefinitionParams(client.document, place))
    assert (definition.uri, definition.range.start) == (client.library.as_uri(), lsp.Position(1, 4))
    params = lsp.ReferenceParams(lsp.ReferenceContext(include_declaration=False), client.document, place)
    assert [it.range.start for it in await client.text_document_references_async(params)] == [place]
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(client.document))
    assert [it.name for it in symbols] == ["b", "l"]

    edit = await client.text_document_rename_async(lsp.RenameParams(client.document, place, "again"))
    assert set(edits_by_file(edit)) == {client.uri, client.library.as_uri()}
    with pytest.raises(JsonRpcException, match="would change what the `cons`"):
        await client.text_document_rename_async(lsp.RenameParams(client.document, place, "cons"))


async def test_completion(client):
    completions = await client.text_document_completion_async(lsp.CompletionParams(client.document, before(client, "ice")))
    assert [(it.label, it.detail) for it in completions.items] == [("twice", "∀X. (X → X) → X → X")]
