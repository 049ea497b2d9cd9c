// The server's Markdown has only paragraphs and code. It is never turned into HTML text.
import { Lexer, type MarkedToken } from "marked";
import type { MarkupContent } from "vscode-languageserver-types";
import { make } from "../dom.ts";

function node(token: MarkedToken): Node | string {
  switch (token.type) {
    case "paragraph":
      return make("p", "", ...(token.tokens as MarkedToken[]).map(node));
    case "code":
      return make("pre", "", token.text);
    case "codespan":
      return make("code", "", token.text);
    case "escape":
      return token.text;
    case "space":
      return "";
    default:
      return token.raw;
  }
}

export function rendered({ value }: MarkupContent): HTMLElement {
  return make("div", "explanation", ...(Lexer.lex(value, { gfm: false }) as MarkedToken[]).map(node));
}
