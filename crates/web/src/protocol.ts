// What passes between the page and the engine. The `live` module of crates/questions defines each term.

export interface Item {
  name: string;
  text: string;
  settings: Record<string, string>;
}

export type Form = Record<string, string>;

export interface Work {
  item: Item;
  rival: Item | null;
  view: string;
  form: Form;
}

export interface Entry {
  title: string;
  work: Work;
}

export interface Shelf {
  game: string;
  kind: string;
  models: Entry[];
}

/** Places, separated by spaces; and the words for them, each with its meaning. */
export type Words = [string, [string, string][]][];

export interface Vocabulary {
  fields: Words;
  values: Words;
  functions: string[];
}

export interface View {
  id: string;
  label: string;
}

export interface Library {
  views: View[];
  shelves: Shelf[];
  vocabulary: Vocabulary;
  max_model_bytes: number;
}

export interface Problem {
  report: string;
  mark: { from: number; to: number; message: string } | null;
}

export interface Slider {
  name: string;
  unit: string;
  value: number;
  least: number;
  most: number;
  step: number;
  text: string;
  written: string;
}

export interface Metric {
  path: string;
  label: string;
}

export interface Controls {
  title: string;
  about_html: string;
  sliders: Slider[];
  names: string[];
  params: string[];
  procs: string[];
  metrics: Metric[];
  shared_metrics: Metric[];
  form: Form;
  fields: string[];
  examples: Form;
}

export interface Description {
  error: Problem | null;
  warnings: Problem[];
  controls: Controls | null;
}

export interface Shown {
  html: string;
  error: Problem | null;
  is_last: boolean;
  csv: string | null;
  json: string | null;
}

export interface Progress {
  unit: string;
  done: number;
  total: number | undefined;
}

export type Call =
  | { name: "library" }
  | { name: "decode"; bytes: Uint8Array }
  | { name: "complete"; work: unknown }
  | { name: "describe" | "report" | "ron"; work: Work }
  | { name: "show"; work: Work; stage: number };

/** What each call returns. */
export interface Returns {
  library: Library;
  decode: string;
  complete: Work;
  describe: Description;
  report: { Ok: string } | { Err: Problem };
  ron: string;
  show: Shown;
}

/** A worker is sent the module once, and then calls, which it answers in order. */
export type ToWorker = { module: WebAssembly.Module } | Call;
export type FromWorker = { progress: Progress } | { result: unknown } | { fault: string; isFatal: boolean };
