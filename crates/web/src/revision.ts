// Whether text that was pasted over a model is a later version of it, or another model.

/** Its title if it has one, and the names of its buffs, procs and triggers. The text may have an error. */
function names(text: string): string[] {
  return Array.from(text.matchAll(/\bname\s*:\s*"([^"]*)"/g), (match) => match[1] ?? "");
}

/** It is if it opens with the same name, and keeps most of the others. Where that is unclear, both are kept. */
export function isRevision(text: string, earlier: string): boolean {
  const [now, before] = [names(text), names(earlier)];
  return now[0] === before[0] && 2 * before.filter((name) => now.includes(name)).length > before.length;
}
