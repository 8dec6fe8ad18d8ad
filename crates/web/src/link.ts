// Work as the part of an address after `#`, which is never sent to a server.
//
// `model=NAME` is a built-in model, and `ron=…` any other, packed. `items=…` is a packed list of entries to add
// to a built-in one, and `set.NAME=…` sets a param. The same with `rival.` in front are for the second model. Any other
// key is the view, or a field of the form.

import type { Engine } from "./engine";
import type { Draft, Entry, Form, Work } from "./protocol";

/** A link is untrusted, and a short one could otherwise unpack to gigabytes. */
const MAX_LINK_CHARACTERS = 32_000;
const MAX_UNPACKED_BYTES = 128_000;

export type BuiltIns = Map<string, Entry>;

export function isBuiltIn(item: Draft, builtIns: BuiltIns): boolean {
  return builtIns.get(item.name)?.work.item.text === item.text;
}

async function pack(text: string): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > MAX_UNPACKED_BYTES) throw new Error("This model is too long for a link. Send its file instead.");
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(packed: string): Promise<string> {
  const chunks: BlobPart[] = [];
  let size = 0;
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
    for (let read = await reader.read(); !read.done && size <= MAX_UNPACKED_BYTES; read = await reader.read()) {
      chunks.push(read.value);
      size += read.value.length;
    }
  } catch {
    throw new Error("it is damaged or cut short");
  }
  if (size > MAX_UNPACKED_BYTES) throw new Error("its model is too long");
  return new Blob(chunks).text();
}

/** The whole text of a model, or only the items that it adds to a built-in one. */
type Packed = [key: "ron" | "items", value: string];

/** The link to `work`, with each model that is not built in as it is `packed`. */
function write(work: Work, builtIns: BuiltIns, packed: Map<Draft, Packed>): string {
  const keys = new URLSearchParams();
  const writeDraft = (prefix: string, item: Draft): void => {
    const own = packed.get(item);
    keys.set(prefix + (own?.[0] === "ron" ? "name" : "model"), item.name);
    if (own) keys.set(prefix + own[0], own[1]);
    for (const [name, value] of Object.entries(item.settings)) keys.set(`${prefix}set.${name}`, value);
  };
  writeDraft("", work.item);
  if (work.rival) writeDraft("rival.", work.rival);
  const opening = keys.has("ron") ? undefined : builtIns.get(work.item.name)?.work;
  if (work.view !== opening?.view) keys.set("view", work.view);
  for (const [name, value] of Object.entries(work.form)) {
    if (value !== (opening?.form[name] ?? "")) keys.set(name, value);
  }
  return keys.toString();
}

export function ownDrafts(work: Work, builtIns: BuiltIns): Draft[] {
  return [work.item, work.rival].filter((item) => item !== null).filter((item) => !isBuiltIn(item, builtIns));
}

/** The link, if there is no text to pack. */
export function shortLink(work: Work, builtIns: BuiltIns): string | undefined {
  return ownDrafts(work, builtIns).length === 0 ? write(work, builtIns, new Map()) : undefined;
}

export async function toLink(work: Work, builtIns: BuiltIns, engine: Engine): Promise<string> {
  const packDraft = async (draft: Draft): Promise<[Draft, Packed]> => {
    const added = await engine.call({ name: "added", draft });
    return [draft, added ? ["items", await pack(JSON.stringify(added))] : ["ron", await pack(draft.text)]];
  };
  const packed = await Promise.all(ownDrafts(work, builtIns).map(packDraft));
  const link = write(work, builtIns, new Map(packed));
  if (link.length > MAX_LINK_CHARACTERS) throw new Error("This model is too long for a link. Send its file instead.");
  return link;
}

/** What it lacks is left for the engine to fill in. An error says what is wrong with "it". */
export async function fromLink(link: string, builtIns: BuiltIns, engine: Engine): Promise<Partial<Work>> {
  if (link.length > MAX_LINK_CHARACTERS) throw new Error("it is too long");
  const keys = new URLSearchParams(link);
  const readDraft = async (prefix: string): Promise<Draft | null> => {
    const [name, packed] = [keys.get(`${prefix}model`), keys.get(`${prefix}ron`)];
    const set = [...keys].filter(([key]) => key.startsWith(`${prefix}set.`));
    const settings = Object.fromEntries(set.map(([key, value]) => [key.slice(`${prefix}set.`.length), value]));
    if (packed !== null) return { name: keys.get(`${prefix}name`) ?? "shared", text: await unpack(packed), settings };
    if (name === null) return null;
    const entry = builtIns.get(name);
    if (!entry) throw new Error(`there is no built-in model "${name.slice(0, 60)}"`);
    const [{ text }, items] = [entry.work.item, keys.get(`${prefix}items`)];
    if (items === null) return { name, text, settings };
    return { name, text: await engine.call({ name: "dress", text, entries: await unpack(items) }), settings };
  };
  const item = await readDraft("");
  if (!item) throw new Error("it names no model");
  const opening = keys.has("ron") ? undefined : builtIns.get(item.name)?.work;
  const form: Form = { ...opening?.form, ...Object.fromEntries(keys) };
  return { item, rival: await readDraft("rival."), view: keys.get("view") ?? opening?.view, form };
}
