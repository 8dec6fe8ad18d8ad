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

export function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Shows a message above the page until it is dismissed; or with an empty one, none. */
export function notify(message: string): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = !message;
}
