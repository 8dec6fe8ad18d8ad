// Holds the work, and keeps every part of the page in step with it.

import { Answer } from "./answer";
import { byId, notify } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Opener, offerDownloads } from "./files";
import { type BuiltIns, shortLink, toLink } from "./link";
import type { Description, Item, Library, Shown, Work } from "./protocol";
import { Question } from "./question";
import { ModelList } from "./shelves";
import { Sliders } from "./sliders";
import { Stages } from "./stages";
import { keep } from "./storage";

export class Playground {
  private description: Description = { error: null, warnings: [], controls: null };
  private isDescribing = false;
  private readonly answer = new Answer();
  private readonly sliders = new Sliders(byId("sliders"), (name, value) => this.set(name, value));
  private readonly question = new Question(
    (view) => this.change({ view }),
    (changes) => this.change({ form: { ...this.work.form, ...changes } }),
  );
  private readonly editor: Editor;
  private readonly stages: Stages;
  private readonly lists: [ModelList, ModelList];

  /** `quick` takes the calls that must not wait behind long work. `work` starts out blank. */
  constructor(
    module: WebAssembly.Module,
    private readonly quick: Engine,
    library: Library,
    private readonly builtIns: BuiltIns,
    private work: Work,
  ) {
    const blank = work;
    const opening = (name: string): Work => builtIns.get(name)?.work ?? blank;
    this.editor = new Editor(byId("editor"), library.vocabulary, (text) =>
      this.change({ item: { ...this.work.item, text } }),
    );
    this.stages = new Stages(new Engine(module, (progress) => this.answer.progress(progress)), {
      shown: (shown, work, isCurrent) => this.showAnswer(shown, work, isCurrent),
      failed: (message) => this.answer.fail(message),
      ended: (wasStopped) => this.answer.end(wasStopped),
    });
    this.lists = [
      new ModelList(byId("model"), library.shelves, builtIns, (name) => this.replace(opening(name))),
      new ModelList(byId("rival"), library.shelves, builtIns, (name) => this.change({ rival: opening(name).item })),
    ];
    const opener = new Opener(quick, library.max_model_bytes);
    const openItem = (item: Item): void => this.replace({ ...blank, item });
    opener.takeDrops(openItem);
    byId("open").onclick = () => opener.ask(openItem);
    byId("open-rival").onclick = () => opener.ask((rival) => this.change({ rival }));
    byId("copy-rival").onclick = () => this.copyAsRival();
    byId("share").onclick = () => void this.share();
    byId("stop").onclick = () => this.stages.stop();
    byId("resume").onclick = () => this.refresh();
    offerDownloads(() => this.work, this.answer, quick, new Engine(module));
  }

  /** Shows other work. It is not kept until the user changes it, so following a link costs nobody their own. */
  open(work: Work): void {
    this.work = { ...work, item: { ...work.item, text: this.editor.setText(work.item.text) } };
    this.description = { error: null, warnings: [], controls: null };
    this.showHeading(work.item.name, "");
    this.sliders.show([], {}, true);
    byId("answer").replaceChildren();
    this.refresh();
  }

  private replace(work: Work): void {
    notify("");
    this.open(work);
    this.remember();
  }

  private change(changes: Partial<Work>): void {
    this.work = { ...this.work, ...changes };
    this.refresh();
    this.remember();
  }

  private set(name: string, value?: string): void {
    const others = Object.entries(this.work.item.settings).filter(([other]) => other !== name);
    const settings = Object.fromEntries(value === undefined ? others : [...others, [name, value]]);
    this.change({ item: { ...this.work.item, settings } });
  }

  /** Every param is set in the copy, so that the sliders no longer move it. */
  private copyAsRival(): void {
    const values = (this.description.controls?.sliders ?? []).map(({ name, text }) => [name, text]);
    this.change({ rival: { ...this.work.item, settings: Object.fromEntries(values) } });
  }

  private remember(): void {
    const [link, isKept] = [shortLink(this.work, this.builtIns), keep(this.work)];
    if (!isKept && !link)
      notify("This browser will not keep your changes across a reload. Download the model to save it.");
    try {
      // An address that is out of date would win over the kept work at a reload.
      history.replaceState(null, "", link ? `#${link}` : location.pathname + location.search);
    } catch {
      // Safari allows only so many changes a minute. The next one will catch up.
    }
  }

  private async share(): Promise<void> {
    try {
      history.replaceState(null, "", `#${await toLink(this.work, this.builtIns)}`);
    } catch (fault) {
      return notify((fault as Error).message);
    }
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is copied. It holds the model and your settings.");
    } catch {
      notify("The address of this page is now the link. It holds the model and your settings.");
    }
  }

  private refresh(): void {
    const work = this.work;
    this.lists[0].show(work.item);
    this.lists[1].show(work.rival);
    this.question.showView(work.view);
    this.answer.begin();
    this.stages.follow(work);
    void this.describe();
  }

  /** One call at a time, until one is about the latest work. */
  private async describe(): Promise<void> {
    if (this.isDescribing) return;
    this.isDescribing = true;
    try {
      let work: Work;
      let description: Description;
      do {
        work = this.work;
        description = await this.quick.call({ name: "describe", work });
      } while (work !== this.work);
      this.showDescription(description);
    } catch (fault) {
      notify((fault as Error).message);
    }
    this.isDescribing = false;
  }

  private showDescription(description: Description): void {
    const { error, warnings, controls } = description;
    this.description = description;
    this.editor.mark(error ?? this.answer.current?.error ?? null, warnings);
    byId("warnings").textContent = warnings.map((warning) => warning.report).join("\n\n");
    if (!controls) return;
    this.editor.names = controls.names;
    this.showHeading(controls.title, controls.about_html);
    this.sliders.show(controls.sliders, this.work.item.settings, !error);
    this.question.showFields(controls, this.work.form);
  }

  private showHeading(title: string, aboutHtml: string): void {
    document.title = `${title} · procchain`;
    byId("title").textContent = title;
    byId("about").innerHTML = aboutHtml;
  }

  /** An answer from a moment ago is still worth showing while a slider moves, but not one about something else. */
  private showAnswer(shown: Shown, work: Work, isCurrent: boolean): void {
    if (work.view !== this.work.view || work.item.text !== this.work.item.text) return;
    this.answer.show(shown, isCurrent);
    if (isCurrent && shown.error) this.editor.mark(shown.error, this.description.warnings);
  }
}
