// Holds the work, and keeps every part of the page in step with it.

import { Address, addressOf } from "./address";
import { Answer } from "./answer";
import { Bags } from "./bags";
import { copy } from "./clipboard";
import { Crew } from "./crew";
import { byId, notify } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { holdsItem, Opener, offerDownloads } from "./files";
import { GearPanel } from "./gear";
import { Heading } from "./heading";
import { Keeper } from "./keeper";
import { type BuiltIns, isBuiltIn, shortLink, toLink } from "./link";
import { takePawnStrings } from "./pawn";
import { type Legend, Pictures } from "./pictures";
import type { Controls, Description, Draft, Entry, Library, Shown, Work } from "./protocol";
import { Question } from "./question";
import { Sample } from "./sample";
import type { Collection } from "./saved";
import { ModelList, SAVED } from "./shelves";
import { Sliders } from "./sliders";
import { Stages } from "./stages";
import { keep } from "./storage";
import { TableDialog } from "./table";
import { Yours } from "./yours";

export class Playground {
  readonly address = new Address();
  private work: Work;
  private description: Description = { error: null, warnings: [], controls: null };
  /** What the text last had for each param. */
  private written: Map<string, string> | undefined;
  private isDescribing = false;
  /** The user's own fight length, which a built-in model does not replace. */
  private typedLength = "";
  private readonly heading = new Heading();
  private readonly sliders = new Sliders(byId("sliders"), (name, value) => this.set(name, value));
  private readonly answer: Answer;
  private readonly sample: Sample;
  private readonly gear: GearPanel;
  private readonly bags: Bags;
  private readonly keeper: Keeper;
  private readonly question: Question;
  private readonly editor: Editor;
  private readonly stages: Stages;
  private readonly lists: [ModelList, ModelList];

  /** `quick` takes the calls that must not wait behind long work. */
  constructor(
    module: WebAssembly.Module,
    private readonly quick: Engine,
    library: Library,
    private readonly builtIns: BuiltIns,
    private readonly blank: Work,
    private readonly collection: Collection,
  ) {
    this.work = blank;
    this.keeper = new Keeper(collection);
    const pictures = new Pictures(library.chart_style, () => this.legend());
    this.answer = new Answer(pictures);
    this.sample = new Sample(quick, pictures);
    this.question = new Question(
      library.views,
      (view) => this.change({ view }),
      (changes) => {
        this.typedLength = changes.length ?? this.typedLength;
        this.change({ form: { ...this.work.form, ...changes } });
      },
    );
    this.editor = new Editor(byId("editor"), library.vocabulary, (text, isAllNew) => this.edit(text, isAllNew));
    this.stages = new Stages(new Crew(module, library.views, (progress) => this.answer.progress(progress)), {
      shown: (shown, work, isCurrent) => this.showAnswer(shown, work, isCurrent),
      failed: (message) => this.answer.fail(message),
      ended: (wasStopped) => this.answer.end(wasStopped),
    });
    this.gear = new GearPanel(
      quick,
      library.wearers.flatMap((name) => builtIns.get(name) ?? []),
      collection,
      {
        work: () => this.work,
        rewrite: (text) => this.edit(this.editor.setText(text), false),
        become: (wearer, text) => this.become(wearer, text),
      },
    );
    this.bags = new Bags(
      quick,
      () => this.work,
      (bags) => this.change({ form: { ...this.work.form, bags } }, true),
    );
    takePawnStrings(
      quick,
      () => this.work,
      (weights) =>
        this.change({ item: { ...this.work.item, settings: { ...this.work.item.settings, ...weights } } }, true),
    );
    this.lists = [
      new ModelList(byId("model"), library.shelves, builtIns, (value) => this.pick(value)),
      new ModelList(byId("rival"), library.shelves, builtIns, (value) =>
        this.change({ rival: this.listed(value).item }),
      ),
    ];
    new Yours(
      collection,
      ({ id }) => this.pick(SAVED + id),
      ({ work }) => quick.call({ name: "ron", work }),
    );
    collection.onChange = () => this.showLists();

    const opener = new Opener(quick, library.max_model_bytes);
    const openFile = (draft: Draft): void =>
      holdsItem(draft)
        ? void this.gear.takeFile(draft.name, draft.text)
        : this.replace({ ...blank, item: draft }, true);
    const tables = new TableDialog(module, library.chart_style, () => this.work);
    const table = tables.open.bind(tables);
    opener.takeDrops({ draft: openFile, table });
    byId("open").onclick = () => opener.ask({ draft: openFile, table });
    byId("open-rival").onclick = () => opener.ask({ draft: (rival) => this.change({ rival }), table });
    byId("copy-rival").onclick = () => this.change({ rival: this.pinned(() => true) });
    byId("swap").onclick = () => void this.swap();
    byId("share").onclick = () => void this.share();
    byId("stop").onclick = () => this.stages.stop();
    byId("resume").onclick = () => this.refresh();
    offerDownloads(() => this.work, this.answer, quick, new Engine(module));
  }

  /**
   * Shows other work, which is not kept until the user changes it. `id` is that of the saved model that it is, if
   * known.
   */
  open(work: Work, id?: string): void {
    this.keeper.open(work.item, id);
    this.work = { ...work, item: { ...work.item, text: this.editor.setText(work.item.text) } };
    this.description = { error: null, warnings: [], controls: null };
    this.written = undefined;
    this.heading.begin(work.item.name);
    this.sliders.show([], {}, true);
    byId("answer").replaceChildren();
    this.refresh();
  }

  /** The work for a `value` of either list. */
  private listed(value: string): Work {
    const saved = this.collection.models().find(({ id }) => SAVED + id === value);
    return (saved ?? this.builtIns.get(value))?.work ?? this.blank;
  }

  private pick(value: string): void {
    const work = this.listed(value);
    const keepsLength = this.builtIns.has(value) && this.typedLength;
    const form = keepsLength ? { ...work.form, length: this.typedLength, over: "fight" } : work.form;
    this.replace({ ...work, form }, false, value.slice(SAVED.length));
  }

  private replace(work: Work, isOwn: boolean, id?: string): void {
    notify("");
    this.open(work, id);
    this.remember(isOwn);
  }

  /**
   * The character that is left is saved, even if it came from a link. One that was saved for this wearer before gives
   * its totals, and its items too if none come along. The question stays as it was, if it was about a character.
   */
  private become({ work }: Entry, text: string): string {
    const wasCharacter = this.description.controls?.gear.is_made_to_wear;
    const { item, view, rival, form } = this.work;
    if (wasCharacter) this.remember(!isBuiltIn(item, this.builtIns) || Object.keys(item.settings).length > 0);
    const earlier = this.collection.models().findLast((saved) => saved.work.item.name === work.item.name);
    const hasItems = text !== work.item.text;
    const known = earlier?.work.item ?? work.item;
    const asked = wasCharacter ? { view, rival, form: { ...form, tags: "" } } : {};
    this.replace({ ...work, ...asked, item: hasItems ? { ...known, text } : known }, hasItems, earlier?.id);
    return earlier ? `${hasItems ? "The totals are those of" : "This is"} “${earlier.name}”.` : "";
  }

  private change(changes: Partial<Work>, isOwn = false): void {
    this.work = { ...this.work, ...changes };
    this.refresh();
    this.remember(isOwn);
  }

  /** Text that `isAllNew` is another model, to which the old name and settings do not belong. */
  private edit(text: string, isAllNew: boolean): void {
    if (!isAllNew) {
      this.change({ item: { ...this.work.item, text } }, true);
      return;
    }
    // An undo in the editor can bring back the text of a model that was open before.
    const known = [...this.collection.models(), ...this.builtIns.values()].find(({ work }) => work.item.text === text);
    const item = known?.work.item ?? { name: "model", text, settings: {} };
    const view = this.work.view === "rank" && !known ? this.blank.view : this.work.view;
    this.keeper.open(item);
    this.written = undefined;
    this.change({ item, view }, !known && text.trim() !== "");
  }

  /**
   * Drops the settings of params that are gone, or whose value has since been edited in the text. Returns whether there
   * were any.
   */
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

  /** A character's totals are worth saving. A slider that is tried on an example is not. */
  private set(name: string, value?: string): void {
    const others = Object.entries(this.work.item.settings).filter(([other]) => other !== name);
    const settings = Object.fromEntries(value === undefined ? others : [...others, [name, value]]);
    this.change({ item: { ...this.work.item, settings } }, this.description.controls?.gear.is_made_to_wear);
  }

  /** The model with those params set that are `wanted`, so that the other model's settings no longer move them. */
  private pinned(wanted: (name: string) => boolean): Draft {
    const values = (this.description.controls?.sliders ?? [])
      .filter(({ name }) => wanted(name))
      .map(({ name, text }) => [name, text]);
    return { ...this.work.item, settings: { ...Object.fromEntries(values), ...this.work.item.settings } };
  }

  /** Puts the other model into the editor. Each keeps the values that it had, though the other's settings reach it. */
  private async swap(): Promise<void> {
    const { rival: other, item } = this.work;
    if (!other) return;
    const { controls } = await this.quick.call({ name: "describe", work: { ...this.work, item: other } });
    const shared = Object.entries(item.settings).filter(([name]) => controls?.params.includes(name));
    const rival = this.pinned((name) => Object.hasOwn(other.settings, name));
    this.replace(
      { ...this.work, item: { ...other, settings: { ...Object.fromEntries(shared), ...other.settings } }, rival },
      false,
    );
  }

  private showLists(): void {
    const saved = this.collection.models();
    const { item, rival } = this.work;
    this.lists[0].show(item, saved, this.keeper.id);
    this.lists[1].show(rival, saved, saved.find(({ work }) => JSON.stringify(work.item) === JSON.stringify(rival))?.id);
    byId("swap").hidden = !rival;
  }

  /** The work `isOwn` if the user has just written or opened it. */
  private remember(isOwn: boolean): void {
    const { name } = this.work.item;
    this.keeper.save(this.work, isOwn, this.builtIns.has(name) ? `my ${name}` : name);
    this.showLists();
    const [link, isKept] = [shortLink(this.work, this.builtIns), keep(this.work) && this.collection.isStored];
    if (!isKept && !link)
      notify("This browser will not keep your changes across a reload. Download the model to save it.");
    this.address.follow(link ?? "");
  }

  private async share(): Promise<void> {
    const link = toLink(this.work, this.builtIns);
    const copied = copy(link.then(addressOf));
    try {
      keep(this.work);
      this.address.follow(await link);
    } catch (fault) {
      return notify((fault as Error).message);
    }
    const where = (await copied) ? "The link is copied." : "The address of this page is now the link.";
    const onDisk = " This page is a file, so others need their own copy of it, and the part of the link from # on.";
    notify(`${where} It holds the model and your settings.${location.protocol === "file:" ? onDisk : ""}`);
  }

  private legend(): Legend {
    const { controls } = this.description;
    const params = controls?.sliders.map(({ name, text }) => `${name} = ${text}`) ?? [];
    const items = controls?.gear.worn.map(({ name, summary }) => (summary ? `${name} (${summary})` : name)) ?? [];
    const length = controls?.fields.includes("length") ? [`Fight length: ${controls.form.length}.`] : [];
    const settings = [...length, items.length ? `Gear: ${items.join(", ")}.` : "", params.join(", ")].join(" ");
    return {
      fileName: `${this.work.item.name}-${this.work.view}`,
      title: controls?.title ?? this.work.item.name,
      settings,
    };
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
    // The answer has the whole report, but on a phone that is far away. A sound text leaves only a setting to blame.
    byId("text-error").textContent = controls ? "" : (error?.summary ?? "");
    byId("params-error").textContent = controls ? (error?.summary ?? "") : "";
    this.heading.show(controls);
    this.gear.show(controls);
    this.sample.follow(this.work);
    if (!controls) return;
    this.bags.show(controls.gear.is_made_to_wear).catch((fault: Error) => notify(fault.message));
    this.editor.names = controls.names;
    this.sliders.show(controls.sliders, this.work.item.settings, !error);
    this.question.showFields(controls, this.work.form);
  }

  /** An answer from a moment ago is still worth showing while a slider moves, but not one about something else. */
  private showAnswer(shown: Shown, work: Work, isCurrent: boolean): void {
    if (work.view !== this.work.view || work.item.text !== this.work.item.text) return;
    this.answer.show(shown, isCurrent);
    if (isCurrent && shown.error) this.editor.mark(shown.error, this.description.warnings);
  }
}
