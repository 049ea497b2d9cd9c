// Starts `slti --lsp` for the open `.slti` documents. All that is shown comes from the server.

import { commands, window, workspace } from "vscode";
import type { ConfigurationChangeEvent, ExtensionContext } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { workingFolder } from "./launch";

let client: LanguageClient | undefined;

async function start(context: ExtensionContext): Promise<void> {
  const command: string = workspace.getConfiguration("slti").get("path", "slti");
  const cwd: string | undefined = workingFolder(command, workspace.isTrusted, context.extensionPath);
  client = new LanguageClient(
    "slti",
    { command, args: ["--lsp"], options: { cwd } },
    { documentSelector: ["file", "untitled"].map((scheme: string) => ({ language: "slti", scheme })) },
  );
  try {
    await client.start();
  } catch {
    void window.showErrorMessage(`Cannot start "${command} --lsp". Install slti, or set slti.path.`);
  }
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function restart(context: ExtensionContext): Promise<void> {
  await deactivate();
  await start(context);
}

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("slti.restart", (): Promise<void> => restart(context)),
    workspace.onDidChangeConfiguration(async (change: ConfigurationChangeEvent): Promise<void> => {
      if (change.affectsConfiguration("slti.path")) {
        await restart(context);
      }
    }),
  );
  await start(context);
}
