// The user's place in the lessons, which belongs to no file.
import { byId } from "./dom.ts";
import type { NewsOf } from "./protocol.ts";
import { fields, recall, remember, strings } from "./storage.ts";

type Place = Omit<NewsOf<"lessonOpened">, "kind">;

export class Lesson {
  /** What was typed in the lessons' session, and later items can depend on. */
  kept: string[];
  place: Place | undefined;
  /** Whether this tab's prompt is in the lessons, or goes on from the open file. */
  isOpen: boolean;
  onToggle: (isOpen: boolean) => void = () => undefined;

  constructor() {
    const { kept, number, title, isBuiltIn } = fields(recall("lesson"));
    this.kept = strings(kept);
    if (typeof number === "number" && typeof title === "string") this.place = { number, title, isBuiltIn: isBuiltIn === true };
    this.isOpen = this.place !== undefined && recall("prompt") === "lesson";
    this.draw();
  }

  keepTyped(item: string): void {
    this.kept = [...this.kept, item];
    this.store();
  }

  moveTo({ number, title, isBuiltIn }: Place): void {
    this.place = { number, title, isBuiltIn };
    this.store();
    this.setOpen(true);
  }

  setOpen(isOpen: boolean): void {
    if (isOpen !== this.isOpen) this.onToggle(isOpen);
    this.isOpen = isOpen;
    remember("prompt", isOpen ? "lesson" : undefined, "in this tab");
    this.draw();
  }

  private store(): void {
    remember("lesson", JSON.stringify({ kept: this.kept, ...this.place }), "both");
  }

  private draw(): void {
    byId("lesson").hidden = !this.isOpen;
    byId("lesson-title").textContent = `Lesson ${this.place?.title ?? ""}`;
  }
}
