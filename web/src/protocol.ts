// The messages between the page and a worker. `src/playground/protocol.rs` says what each means.
import type { Position, Range } from "vscode-languageserver-types";

export interface Files {
  name: string;
  texts: Record<string, string>;
}

export interface Crash {
  item: number;
  cause: string | null;
}

export type Detail = "brief" | "algorithm" | "specification" | "explicit";
export type Format = "latex" | "slides" | "typst" | "html" | "json" | "text";

export interface Cue {
  uri: string;
  position: Position;
  strategy: string | null;
  detail: Detail;
  /** How many steps out from the application at the position. */
  wider: number;
}

/** All that the prompt's session is made from. */
export interface Past {
  files: Files;
  kept: string[];
  crashes: Crash[];
  isInLesson: boolean;
}

export type Order =
  | { kind: "run"; files: Files; columns: number; crashes: Crash[] }
  | { kind: "enter"; past: Past; text: string; isForced: boolean; columns: number }
  | { kind: "complete"; past: Past; before: string }
  | { kind: "serve"; messages: string[]; files: Files }
  | { kind: "derive"; cue: Cue; columns: number }
  | { kind: "export"; cue: Cue; format: Format }
  | { kind: "syntaxError"; uri: string; position: Position }
  | { kind: "reads"; files: Files; crashes: Crash[] }
  | { kind: "lessons" };

export interface Paragraph {
  kind: "heading" | "prose" | "example" | "lines";
  text: string;
}

export interface Derived {
  kind: "derived";
  tree: string;
  cards: string;
  ranges: Range[];
  strategy: string;
  own: string;
  /** The start of the part that is derived, if that is not the whole query. */
  part: string | null;
  rulings: { strategy: string; ok: boolean; text: string }[];
}

export interface Failure {
  lines: [number, number];
  message: string;
}

interface Reply {
  kind: "reply";
  lines: [number, number] | null;
  ok: boolean;
  isDeclaration: boolean;
  failures: Failure[];
  score: string | null;
  paragraphs: Paragraph[];
}

export type News =
  | { kind: "running"; line: number | null }
  | Reply
  | { kind: "subtyping"; isOn: boolean }
  | { kind: "note"; text: string }
  | { kind: "written"; name: string; text: string }
  | { kind: "rewritten"; text: string }
  | { kind: "kept"; text: string }
  | { kind: "unfinished" }
  | { kind: "forLesson"; text: string }
  | { kind: "lessonOpened"; number: number; title: string; isBuiltIn: boolean }
  | { kind: "quit" }
  | { kind: "completions"; word: string; candidates: string[] }
  | { kind: "served"; messages: string[] }
  | Derived
  | { kind: "text"; text: string }
  | { kind: "reads"; names: string[]; missing: string[] }
  | { kind: "lessons"; titles: string[] };

export type NewsOf<Kind extends News["kind"]> = Extract<News, { kind: Kind }>;

/** A worker is sent its module, and then orders, which it carries out one at a time. */
export type ToWorker = WebAssembly.Module | string | Uint8Array;

export interface FromWorker {
  /** A JSON array of `News`. */
  news: string;
  /** Set in the last message about an order. After a crash, the worker is of no more use. */
  end?: "done" | Crashed;
}

export interface Crashed {
  /** The item of the file that had begun last. */
  item: number | null;
  /** `null` if the stack ran out. */
  cause: string | null;
}
