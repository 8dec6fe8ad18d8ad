// Offers the fields, rolls, effects and names that fit where the cursor is.

import { type Completion, type CompletionSource, snippetCompletion } from "@codemirror/autocomplete";
import type { Vocabulary, Words } from "./protocol";

/** An open bracket. */
interface Bracket {
  isRound: boolean;
  /** The word before it, or else the field or the bracket that it belongs to. */
  place: string;
  /** The field whose value is being written, and those that have been. */
  field?: string;
  used: string[];
}

const TOKENS = /\/\/.*\n?|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\]|\\[\s\S])*"?|\w+|\S/g;

/** The innermost open bracket after `text`, and whether that ends within a string or a comment. */
function surroundings(text: string): { bracket?: Bracket; within?: "string" | "comment" } {
  const open: Bracket[] = [];
  let word: string | undefined;
  let last = "";
  for (const [token] of text.matchAll(TOKENS)) {
    const bracket = open.at(-1);
    if (/^[([{]/.test(token)) {
      open.push({ isRound: token === "(", place: word ?? bracket?.field ?? bracket?.place ?? "Model", used: [] });
    } else if (/^[)\]}]/.test(token)) {
      open.pop();
    } else if (bracket && (token === ":" || token === ",")) {
      bracket.field = token === ":" ? word : undefined;
      if (bracket.field) bracket.used.push(bracket.field);
    }
    word = /^\w/.test(token) ? token : undefined;
    last = token;
  }
  if (last.startsWith('"') && !/^"(?:[^"\\]|\\[\s\S])*"$/.test(last)) return { bracket: open.at(-1), within: "string" };
  const isInComment = last.startsWith("//") ? !last.endsWith("\n") : last.startsWith("/*") && !last.endsWith("*/");
  return { bracket: open.at(-1), within: isInComment ? "comment" : undefined };
}

function wordsFor(words: Words, place: string): [string, string][] {
  return words.find(([places]) => places.split(" ").includes(place))?.[1] ?? [];
}

function options(before: string, vocabulary: Vocabulary, names: string[]): Completion[] {
  const { bracket, within } = surroundings(before);
  if (!bracket || within === "comment" || (within && ["name", "about"].includes(bracket.field ?? ""))) return [];
  if (within) {
    const functions = vocabulary.functions.map((label) => snippetCompletion(`${label}(\${})`, { label, boost: -1 }));
    return [...names.map((label) => ({ label })), ...functions];
  }
  const fields = bracket.isRound && !bracket.field ? wordsFor(vocabulary.fields, bracket.place) : [];
  if (fields.length > 0) {
    const unused = fields.filter(([label]) => !bracket.used.includes(label));
    return unused.map(([label, detail]) => ({ label, detail, apply: `${label}: ` }));
  }
  return wordsFor(vocabulary.values, bracket.field ?? bracket.place).map(([template, detail]) =>
    snippetCompletion(template, { label: template.split("(")[0] ?? template, detail }),
  );
}

/** `names` gives those of the model as it last made sense. */
export function completion(vocabulary: Vocabulary, names: () => string[]): CompletionSource {
  return (context) => {
    const word = context.matchBefore(/[A-Za-z_]\w*/);
    if (!word && !context.explicit) return null;
    const from = word?.from ?? context.pos;
    return { from, options: options(context.state.sliceDoc(0, from), vocabulary, names()), validFor: /^\w*$/ };
  };
}
