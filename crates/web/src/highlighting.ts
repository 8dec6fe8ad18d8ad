// Colours for a model's text. Only the engine's parser decides what it means.

import { StreamLanguage, type StringStream } from "@codemirror/language";

interface Within {
  /** Block comments nest. */
  comments: number;
  string: boolean;
}

function token(stream: StringStream, within: Within): string | null {
  if (within.comments > 0) {
    if (stream.match("/*")) within.comments++;
    else if (stream.match("*/")) within.comments--;
    else stream.next();
    return "comment";
  }
  if (within.string || stream.eat('"')) {
    stream.match(/(?:[^"\\]|\\.?)*/);
    within.string = !stream.eat('"');
    return "string";
  }
  if (stream.match("/*")) {
    within.comments = 1;
    return "comment";
  }
  if (stream.match(/\/\/.*/)) return "comment";
  if (stream.match(/-?\.?\d[\w.]*/)) return "number";
  if (stream.match(/[A-Z]\w*/)) return "typeName";
  if (stream.match(/[a-z_]\w*/)) return "propertyName";
  stream.next();
  return null;
}

export const ron = StreamLanguage.define<Within>({
  startState: () => ({ comments: 0, string: false }),
  token,
  languageData: { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
});
