// Small helpers for the page. Users' text only ever goes into it as text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Gives `select` these `[value, label]` options. It is left alone if it has them, since it may be open. */
export function offer(select: HTMLSelectElement, options: [string, string][]): void {
  const present = Array.from(select.options, (option) => [option.value, option.text]);
  if (JSON.stringify(present) === JSON.stringify(options)) return;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
}

export function button(label: string, onclick: () => void, ariaLabel: string | null = null): HTMLButtonElement {
  return element("button", { type: "button", onclick, ariaLabel }, label);
}

export function save(name: string, contents: string | Blob): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Shows a message above the page until it is dismissed; or with an empty one, none. It may offer to `undo` what it
 * reports.
 */
export function notify(message: string, undo?: () => void): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = !message;
  byId("undo").hidden = !undo;
  byId("undo").onclick = () => {
    notify("");
    undo?.();
  };
}

/** The dialog with this `id`, whose buttons of the class `close` do that. */
export function dialog(id: string): HTMLDialogElement {
  const found = byId<HTMLDialogElement>(id);
  for (const closer of found.querySelectorAll<HTMLElement>(".close")) closer.onclick = () => found.close();
  return found;
}
