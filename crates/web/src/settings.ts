// The values that the user has given to a model's params, over those in its text.

import type { Controls, Draft, Slider } from "./protocol";

function without<T>(all: Record<string, T> | undefined, names: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(all ?? {}).filter(([name]) => !names.includes(name)));
}

export function unset(draft: Draft, names: string[]): Draft {
  return { ...draft, settings: without(draft.settings, names), written: without(draft.written, names) };
}

/** `draft` with a note of what its text has for each param that is set, unless it has one. */
export function noted(draft: Draft, sliders: Slider[]): Draft {
  const set = sliders.filter(({ name }) => Object.hasOwn(draft.settings, name));
  return {
    ...draft,
    written: { ...Object.fromEntries(set.map(({ name, written }) => [name, written])), ...draft.written },
  };
}

/** The params that are set but gone from the text, and those whose value there has been edited since they were set. */
export function outdated({ settings, written = {} }: Draft, { params, sliders }: Controls): [string[], string[]] {
  const gone = Object.keys(settings).filter((name) => !params.includes(name));
  const edited = sliders.filter(
    (slider) => Object.hasOwn(written, slider.name) && written[slider.name] !== slider.written,
  );
  return [gone, edited.map(({ name }) => name)];
}

/** `draft` with each of `sliders` set to its value, so that another model's settings no longer move it. */
export function pinned(draft: Draft, sliders: Slider[]): Draft {
  return {
    ...draft,
    settings: { ...Object.fromEntries(sliders.map(({ name, text }) => [name, text])), ...draft.settings },
  };
}
