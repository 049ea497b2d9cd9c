// The client of the language server. It sends whole texts, so a new worker needs no history.
import type { Diagnostic, Position } from "vscode-languageserver-types";
import type { Engine } from "./engine.ts";
import type { Cue, Derived, Files, Format, News, Order } from "./protocol.ts";

/** A check of an old text that has taken this long is not worth waiting for. */
const PATIENCE = 500;

const capabilities = {
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    codeAction: { codeActionLiteralSupport: {} },
    completion: { completionItemKind: { valueSet: [] } },
  },
  // So that hints do not wait for long evaluations.
  workspace: { inlayHint: { refreshSupport: true } },
};

interface Message {
  id?: number;
  method?: string;
  params?: { version?: number; diagnostics?: Diagnostic[] };
  result?: unknown;
}

interface Introduction {
  capabilities: { semanticTokensProvider: { legend: { tokenTypes: string[] } } };
}

export type Question = Omit<Cue, "uri" | "position">;

const INITIALIZE = 0;
const encoded = (method: string, params: object, id?: number): string => JSON.stringify({ jsonrpc: "2.0", id, method, params });

export class Service {
  tokenTypes: string[] = [];
  /** Hears of the errors in the text that the editor has now. */
  onDiagnostics: (diagnostics: Diagnostic[]) => void = () => undefined;
  /** What the worker has been told, or `undefined` if it is new. */
  private told: { uri: string; text: string } | undefined;
  /** A text whose check was stopped or crashed, which is not tried again. */
  private abandoned: string | undefined;
  private isStale = false;
  private version = 0;
  private requests = INITIALIZE;

  constructor(
    readonly engine: Engine,
    private readonly files: () => Files,
  ) {}

  get uri(): string {
    return `file:///${encodeURIComponent(this.files().name)}`;
  }

  private get text(): string {
    const { name, texts } = this.files();
    return texts[name] ?? "";
  }

  stop(): void {
    if (this.engine.busyFor === 0) return;
    this.abandoned = this.told?.text;
    this.told = undefined;
    this.engine.stop();
  }

  /** Has the server say again what it knows, even if the text is the one that it was last told. */
  forget(): void {
    this.isStale = true;
  }

  retry(): void {
    this.abandoned = undefined;
  }

  /** The answer is about the text as it is now, which may have changed by the time that it comes. */
  async ask<Result>(method: string, params: object): Promise<Result | undefined> {
    const id = (this.requests += 1);
    const answers = await this.serve([encoded(method, { textDocument: { uri: this.uri }, ...params }, id)]);
    return (answers.find((it) => it.id === id && !it.method)?.result ?? undefined) as Result | undefined;
  }

  async derive(position: Position, question: Question, columns: number): Promise<Derived | undefined> {
    const news = await this.afterCheck({ kind: "derive", cue: { uri: this.uri, position, ...question }, columns });
    return news?.kind === "derived" ? news : undefined;
  }

  async export(position: Position, question: Question, format: Format): Promise<string | undefined> {
    const news = await this.afterCheck({ kind: "export", cue: { uri: this.uri, position, ...question }, format });
    return news?.kind === "text" ? news.text : undefined;
  }

  async syntaxErrorNear(position: Position): Promise<string | undefined> {
    const news = await this.afterCheck({ kind: "syntaxError", uri: this.uri, position });
    return news?.kind === "text" ? news.text : undefined;
  }

  private afterCheck(order: Order): Promise<News | undefined> {
    void this.serve([]);
    return this.send(order);
  }

  private async serve(messages: string[]): Promise<Message[]> {
    if (this.told?.text !== this.text && this.engine.busyFor > PATIENCE) this.stop();
    if (this.abandoned === this.text) return [];
    this.abandoned = undefined;
    const { name, texts } = this.files();
    const files = { name, texts: { ...texts, [name]: "" } };
    const news = await this.send({ kind: "serve", messages: [...this.catchUp(), ...messages], files });
    return news?.kind === "served" ? news.messages.map((it) => this.read(it)) : [];
  }

  private async send(order: Order): Promise<News | undefined> {
    if (!this.told) return undefined;
    const { text } = this.told;
    let answer: News | undefined;
    const ending = await this.engine.order(order, (news) => (answer = news));
    if (typeof ending === "object") [this.abandoned, this.told] = [text, undefined];
    return answer;
  }

  private catchUp(): string[] {
    const { told, uri, text } = this;
    if (told?.uri === uri && told.text === text && !this.isStale) return [];
    this.isStale = false;
    const version = (this.version += 1);
    this.told = { uri, text };
    if (told?.uri === uri) return [encoded("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] })];
    return [
      told ? encoded("textDocument/didClose", { textDocument: { uri: told.uri } }) : encoded("initialize", { capabilities }, INITIALIZE),
      encoded("textDocument/didOpen", { textDocument: { uri, version, text, languageId: "slti" } }),
    ];
  }

  private read(json: string): Message {
    const message = JSON.parse(json) as Message;
    const { id, method, params, result } = message;
    if (id === INITIALIZE && !method) this.tokenTypes = (result as Introduction).capabilities.semanticTokensProvider.legend.tokenTypes;
    if (params?.diagnostics && params.version === this.version && this.told?.text === this.text) this.onDiagnostics(params.diagnostics);
    return message;
  }
}
