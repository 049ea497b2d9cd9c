// The protocol's lines and columns, and the editor's offsets. Both count UTF-16 units.
import type { Text } from "@codemirror/state";
import type { Position, Range } from "vscode-languageserver-types";

export function positionOf(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function offsetOf(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

export function rangeOf(doc: Text, { from, to }: { from: number; to: number }): Range {
  return { start: positionOf(doc, from), end: positionOf(doc, to) };
}

export function spanOf(doc: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetOf(doc, start), to: offsetOf(doc, end) };
}
