// Share links: `#src=` and the source, percent-encoded in UTF-8. They must open in every release.

const PREFIX = "#src=";

export function linkTo(source: string): string {
  // Mail and Markdown would end a link at a bracket, or leave off its last full stop.
  const encoded = encodeURIComponent(source.toWellFormed()).replace(/[!'()*~]|[._-]$/g, (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`);
  return withoutLink() + PREFIX + encoded;
}

export const withoutLink = (): string => location.href.replace(/#.*/s, "");

/** `undefined` if the address is no link at all. */
export function readLink(): { source: string } | { fault: string } | undefined {
  const { hash } = location;
  if (hash === "") return undefined;
  if (!hash.startsWith(PREFIX)) return { fault: `what follows its \`#\` should start with \`src=\`` };
  try {
    return { source: decodeURIComponent(hash.slice(PREFIX.length)) };
  } catch {
    return { fault: "its text is not percent-encoded UTF-8, perhaps because it was cut short" };
  }
}
