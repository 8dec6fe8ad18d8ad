// What passes between the page and the engine. The `live` module of crates/questions defines each term.

/** A model as it is being edited. */
export interface Draft {
  name: string;
  text: string;
  settings: Record<string, string>;
  /** What the text had for those params when they were set. */
  written?: Record<string, string>;
  /** Whether it came by a link, and so may be someone else's. */
  is_from_link?: boolean;
}

export type Form = Record<string, string>;

export interface Work {
  item: Draft;
  rival: Draft | null;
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
  /** Whether several workers can each find a share of it. */
  is_shared: boolean;
}

export interface Library {
  views: View[];
  shelves: Shelf[];
  wearers: string[];
  chart_style: string;
  vocabulary: Vocabulary;
  max_model_bytes: number;
}

export interface Problem {
  report: string;
  summary: string;
  mark: { from: number; to: number; message: string } | null;
}

export interface Slider {
  name: string;
  label: string;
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

/** The fields of the form for an item. */
export type Tooltip = Record<string, string>;

export interface Worn {
  name: string;
  entry: string;
  own_name: string | null;
  summary: string;
  tooltip: Tooltip | null;
}

export interface Gear {
  is_wearer: boolean;
  is_made_to_wear: boolean;
  worn: Worn[];
  stats: [string, string][];
  rankings: [string, string][];
}

export interface Choice {
  name: string;
  title: string;
  tags: string[];
  about: string;
  level: number | null;
  versions: number[];
}

/** What a Pawn string comes to. */
export interface Weights {
  settings: Record<string, string>;
  warnings: string[];
}

export type Change =
  | { built_in: string }
  | { text: string }
  | { form: { tooltip: Tooltip; place: number | null } }
  | { remove: string }
  | { wearer: string };

export interface Changed {
  text: string;
  own: [name: string, text: string] | null;
  replaced: [name: string, text: string] | null;
  left_behind: string[];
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
  aims: Metric[];
  form: Form;
  fields: string[];
  obstacles: Record<string, string>;
  gear: Gear;
  examples: Form;
}

export type Mend = { setting: [name: string, value: string | null] } | { field: [name: string, text: string] };

export interface Doubt {
  words: string;
  offer: string;
  mend: Mend;
}

export interface Description {
  error: Problem | null;
  warnings: Problem[];
  doubts: Doubt[];
  controls: Controls | null;
}

export interface Shown {
  html: string;
  error: Problem | null;
  is_last: boolean;
  csv: string | null;
  json: string | null;
  /** The bytes of a workbook. */
  xlsx: number[] | null;
}

/** One table of a file. That of a text file has no name. */
export type Sheet = [name: string, cells: string];

export interface TableShown {
  form: Form;
  fields: string[];
  menus: Record<string, [string, string][]>;
  shown: Shown;
  report: string | null;
}

export interface Progress {
  unit: string;
  done: number;
  total: number | undefined;
}

export type Call =
  | { name: "library" }
  | { name: "open"; fileName: string; bytes: Uint8Array }
  | { name: "table"; work: Work; form: Form }
  | { name: "complete"; work: unknown }
  | { name: "describe" | "report" | "ron" | "choices"; work: Work }
  | { name: "change"; work: Work; change: Change }
  | { name: "rename"; item: string; to: string; models: string[] }
  | { name: "added"; draft: Draft }
  | { name: "dress"; text: string; entries: string }
  | { name: "weights"; work: Work; pawn: string }
  | { name: "sample"; work: Work; seed: number }
  | { name: "find"; work: Work; stage: number; index: number; count: number }
  | { name: "show"; work: Work; stage: number; shares: unknown[] };

/** What each call returns. */
export interface Returns {
  library: Library;
  open: { Ok: { text: string } | { sheets: Sheet[] } } | { Err: string };
  table: TableShown;
  complete: Work;
  describe: Description;
  report: { Ok: string } | { Err: Problem };
  ron: string;
  choices: Choice[];
  change: { Ok: Changed } | { Err: string };
  rename: { item: string; models: string[] };
  added: string[] | null;
  dress: string;
  weights: { Ok: Weights } | { Err: string };
  sample: string;
  find: unknown;
  show: Shown;
}

/** A worker is sent the module once, and then calls, which it answers in order. */
export type ToWorker = { module: WebAssembly.Module } | Call;
export type FromWorker = { progress: Progress } | { result: unknown } | { fault: string; isFatal: boolean };
