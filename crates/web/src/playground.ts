// Holds the work, and keeps every part of the page in step with it.

import { Address, addressOf } from "./address";
import { Answer } from "./answer";
import { byId, notify } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Opener, offerDownloads } from "./files";
import { type BuiltIns, isBuiltIn, shortLink, toLink } from "./link";
import type { Controls, Description, Item, Library, Shown, Work } from "./protocol";
import { Question } from "./question";
import { ModelList, OWN } from "./shelves";
import { Sliders } from "./sliders";
import { Stages } from "./stages";
import { keep } from "./storage";

export class Playground {
  readonly address = new Address();
  private description: Description = { error: null, warnings: [], controls: null };
  /** What the text last had for each param. */
  private written: Map<string, string> | undefined;
  private isDescribing = false;
  private readonly answer = new Answer();
  private readonly sliders = new Sliders(byId("sliders"), (name, value) => this.set(name, value));
  private readonly question: Question;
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
    private own: Work | undefined,
  ) {
    const blank = work;
    const opening = (name: string): Work => (name === OWN ? this.own : builtIns.get(name)?.work) ?? blank;
    this.question = new Question(
      library.views,
      (view) => this.change({ view }),
      (changes) => this.change({ form: { ...this.work.form, ...changes } }),
    );
    this.editor = new Editor(byId("editor"), library.vocabulary, (text, isAllNew) => this.edit(text, isAllNew));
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
    const openItem = (item: Item): void => this.replace({ ...blank, item }, true);
    opener.takeDrops(openItem);
    byId("open").onclick = () => opener.ask(openItem);
    byId("open-rival").onclick = () => opener.ask((rival) => this.change({ rival }));
    byId("copy-rival").onclick = () => this.copyAsRival();
    byId("share").onclick = () => void this.share();
    byId("stop").onclick = () => this.stages.stop();
    byId("resume").onclick = () => this.refresh();
    offerDownloads(() => this.work, this.answer, quick, new Engine(module));
  }

  /** Shows other work, which is not kept until the user changes it. */
  open(work: Work): void {
    this.work = { ...work, item: { ...work.item, text: this.editor.setText(work.item.text) } };
    this.description = { error: null, warnings: [], controls: null };
    this.written = undefined;
    this.showHeading(work.item.name, "");
    this.sliders.show([], {}, true);
    byId("answer").replaceChildren();
    this.refresh();
  }

  private replace(work: Work, isOwn = false): void {
    notify("");
    this.open(work);
    this.remember(isOwn);
  }

  private change(changes: Partial<Work>, isOwn = false): void {
    this.work = { ...this.work, ...changes };
    this.refresh();
    this.remember(isOwn);
  }

  /** Text that `isAllNew` is another model, to which the old name and settings do not belong. */
  private edit(text: string, isAllNew: boolean): void {
    this.change({ item: isAllNew ? { name: "model", text, settings: {} } : { ...this.work.item, text } }, true);
  }

  /** Drops the settings of params that are gone, or whose value has since been edited in the text. Returns whether there were any. */
  private dropOutdatedSettings({ sliders, params }: Controls): boolean {
    const [before, written] = [this.written, new Map(sliders.map((slider) => [slider.name, slider.written]))];
    this.written = written;
    const all = Object.entries(this.work.item.settings);
    const kept = all.filter(([name]) => params.includes(name) && (!before || before.get(name) === written.get(name)));
    if (kept.length === all.length) return false;
    const unknown = all.filter(([name]) => !params.includes(name)).map(([name]) => `"${name.slice(0, 60)}"`);
    if (!before) notify(`This model has no param ${unknown.slice(0, 5).join(" or ")}, so that setting was left out.`);
    this.work = { ...this.work, item: { ...this.work.item, settings: Object.fromEntries(kept) } };
    if (before) this.remember(false);
    return true;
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

  private showLists(): void {
    this.lists[0].show(this.work.item, this.own?.item);
    this.lists[1].show(this.work.rival, this.own?.item);
  }

  /** The text `isOwn` if the user has just written or opened it. */
  private remember(isOwn: boolean): void {
    if ((isOwn || this.work.item.text === this.own?.item.text) && !isBuiltIn(this.work.item, this.builtIns)) {
      this.own = this.work;
      keep("own", this.work);
      this.showLists();
    }
    const [link, isKept] = [shortLink(this.work, this.builtIns), keep("last", this.work)];
    if (!isKept && !link)
      notify("This browser will not keep your changes across a reload. Download the model to save it.");
    this.address.follow(link ?? "");
  }

  private async share(): Promise<void> {
    let link: string;
    try {
      link = await toLink(this.work, this.builtIns);
    } catch (fault) {
      return notify((fault as Error).message);
    }
    keep("last", this.work);
    this.address.follow(link);
    try {
      await navigator.clipboard.writeText(addressOf(link));
      notify("The link is copied. It holds the model and your settings.");
    } catch {
      notify("The address of this page is now the link. It holds the model and your settings.");
    }
  }

  private refresh(): void {
    const work = this.work;
    this.showLists();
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
        if (work === this.work && description.controls && this.dropOutdatedSettings(description.controls))
          this.refresh();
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
