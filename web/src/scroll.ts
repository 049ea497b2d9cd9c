// Keeps in view what the user is working on, while the panes around it change.

/** Scrolls only `pane`, and as little as it can. Of a row that is too tall, it shows the start. */
export function reveal(pane: HTMLElement, row: HTMLElement): void {
  const [outer, inner] = [pane.getBoundingClientRect(), row.getBoundingClientRect()];
  const [above, below] = [inner.top - outer.top, inner.bottom - outer.top - pane.clientHeight];
  if (above < 0 || below > 0) pane.scrollTop += above < 0 ? above : Math.min(above, below);
}

/** Holds one row of a pane in view, until the user scrolls that pane for themselves. */
export class Anchor {
  private isHeld = true;

  constructor(
    private readonly pane: HTMLElement,
    private readonly row: () => HTMLElement | undefined,
  ) {
    for (const kind of ["wheel", "pointerdown", "keydown"]) pane.addEventListener(kind, () => { this.isHeld = false; }, { passive: true });
    new ResizeObserver(() => { this.restore(); }).observe(pane);
  }

  /** The user has turned to another row. */
  hold(): void {
    this.isHeld = true;
    this.restore();
  }

  /** The pane or its rows have changed. */
  restore(): void {
    const row = this.isHeld ? this.row() : undefined;
    if (row) reveal(this.pane, row);
  }
}

/** Calls `show` when `pane` has shrunk over the line whose lower edge is at `bottom`. */
export function uncover(pane: HTMLElement, bottom: () => number | undefined, show: () => void): void {
  let height = 0;
  new ResizeObserver(() => {
    const depth = (bottom() ?? 0) - pane.getBoundingClientRect().top;
    if (pane.clientHeight < depth && depth <= height + 1) show();
    height = pane.clientHeight;
  }).observe(pane);
}
