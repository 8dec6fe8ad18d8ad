// The user's own models and items, by name. Each has a key of its own in the browser's storage, so two tabs never write
// over each other's lists. Where a browser refuses to store them, they last as long as the page.

import type { Work } from "./protocol";

const PREFIX = "procchain-saved-";

/** So many deleted ones can still be restored. */
const MAX_DELETED = 30;

interface Named {
  id: string;
  name: string;
  /** When it was deleted, if it was. */
  deleted?: number;
}

/** `used` is when the user last changed it or left it for another character, if they have. */
export type SavedModel = Named & { work: Work; used?: number };
export type SavedItem = Named & { text: string };
export type Saved = SavedModel | SavedItem;

export class Collection {
  onChange: () => void = () => {};
  private readonly unstored = new Map<string, Saved>();

  constructor() {
    addEventListener("storage", () => this.onChange());
  }

  /** In the order of their names, with the deleted ones. */
  all(): Saved[] {
    const all = new Map([...stored().map((saved) => [saved.id, saved] as const), ...this.unstored]);
    return [...all.values()].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  models(): SavedModel[] {
    return this.all().filter((saved): saved is SavedModel => "work" in saved && !saved.deleted);
  }

  items(): SavedItem[] {
    return this.all().filter((saved): saved is SavedItem => "text" in saved && !saved.deleted);
  }

  /** Whether all of them will outlast the page. */
  get isStored(): boolean {
    return this.unstored.size === 0;
  }

  put(saved: Saved): void {
    try {
      localStorage.setItem(PREFIX + saved.id, JSON.stringify(saved));
      this.unstored.delete(saved.id);
    } catch {
      this.unstored.set(saved.id, saved);
    }
    this.onChange();
  }

  /** `name`, or that with a number if it is taken. */
  unusedName(name: string): string {
    const taken = new Set(this.all().map((saved) => saved.name));
    let unique = name;
    for (let copy = 2; taken.has(unique); copy++) unique = `${name} ${copy}`;
    return unique;
  }

  /** As a new entry, whatever id or name `contents` had. */
  add<T extends { work: Work } | { text: string }>(name: string, contents: T): Named & T {
    const saved = {
      ...contents,
      id: crypto.getRandomValues(new Uint32Array(2)).join("-"),
      name: this.unusedName(name),
    };
    this.put(saved);
    return saved;
  }

  /** Keeps an item's `text`, in place of the one that it `replaced`. That may have been written afresh for its wearer. */
  keepItem(name: string, text: string, replaced: [name: string, text: string] | null): void {
    const items = this.items();
    const earlier =
      items.find((item) => item.text === text || item.text === replaced?.[1]) ??
      items.find((item) => item.name === replaced?.[0]);
    if (!earlier) this.add(name, { text });
    else if (earlier.text !== text)
      this.put({ ...earlier, name: name === replaced?.[0] ? earlier.name : this.unusedName(name), text });
  }

  delete(saved: Saved): void {
    this.put({ ...saved, deleted: Date.now() });
    const deleted = stored().filter((other) => other.deleted);
    deleted.sort((a, b) => (b.deleted ?? 0) - (a.deleted ?? 0));
    for (const { id } of deleted.slice(MAX_DELETED)) localStorage.removeItem(PREFIX + id);
  }

  restore(saved: Saved): void {
    this.put({ ...saved, deleted: undefined });
  }
}

export function isSaved(found: unknown): found is Saved {
  const saved = found as Partial<SavedModel & SavedItem> | null;
  return typeof saved?.name === "string" && typeof (saved.work?.item?.text ?? saved.text) === "string";
}

function stored(): Saved[] {
  const read = (key: string): Saved[] => {
    try {
      const saved = JSON.parse(localStorage.getItem(key) ?? "");
      return isSaved(saved) ? [saved] : [];
    } catch {
      return [];
    }
  };
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .flatMap(read);
  } catch {
    return [];
  }
}
