// Holds the work, and keeps every part of the page in step with it.

import { Address, addressOf, type Visit } from "./address";
import { Answer } from "./answer";
import { Bags } from "./bags";
import { characterFor } from "./characters";
import { copy } from "./clipboard";
import { Crew } from "./crew";
import { byId, notify } from "./dom";
import { showDoubts } from "./doubts";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { holdsItem, Opener, offerDownloads } from "./files";
import { GearPanel } from "./gear";
import { Heading } from "./heading";
import { isSame, isSameDraft, Keeper, UNNAMED } from "./keeper";
import { legendOf } from "./legend";
import { type BuiltIns, isBuiltIn, ownDrafts, shortLink, toLink } from "./link";
import { NEW_MODEL } from "./new-model";
import { takePawnStrings } from "./pawn";
import { Pictures } from "./pictures";
import type { Controls, Description, Draft, Entry, Form, Library, Mend, Shown, Work } from "./protocol";
import { Question } from "./question";
import { isRevision } from "./revision";
import { Sample } from "./sample";
import type { Collection } from "./saved";
import { noted, outdated, pinned, unset } from "./settings";
import { ModelList, SAVED } from "./shelves";
import { Sliders } from "./sliders";
import { Stages } from "./stages";
import { keep } from "./storage";
import { TableDialog } from "./table";
import { Yours } from "./yours";

const UNDESCRIBED: Description = { error: null, warnings: [], doubts: [], controls: null };

export class Playground {
  readonly address = new Address();
  private work: Work;
  private description: Description = UNDESCRIBED;
  /** The model as it was before its text was emptied, which a paste may yet revise. */
  private emptied: Draft | undefined;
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
    const pictures = new Pictures(library.chart_style, () => legendOf(this.work, this.description.controls));
    this.answer = new Answer(pictures);
    this.sample = new Sample(quick, pictures);
    this.question = new Question(
      library.views,
      (view) => this.change({ view }),
      (changes) => this.fill(changes),
    );
    this.editor = new Editor(byId("editor"), library.vocabulary, (text, isAllNew) => this.edit(text, isAllNew));
    this.stages = new Stages(new Crew(module, library.views, (progress) => this.answer.progress(progress)), {
      shown: (shown, work, isCurrent) => this.showAnswer(shown, work, isCurrent),
      failed: (message) => this.answer.fail(message),
      ended: (wasStopped) => this.answer.end(wasStopped),
    });
    const owner = { work: () => this.work, rewrite: (text: string) => this.edit(this.editor.setText(text), false) };
    this.gear = new GearPanel(
      quick,
      library.wearers.flatMap((name) => builtIns.get(name) ?? []),
      collection,
      { ...owner, become: (wearer, text) => this.become(wearer, text) },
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
    new Yours(collection, quick, { ...owner, open: ({ id }) => this.pick(SAVED + id) });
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
    byId("copy-rival").onclick = () => this.change({ rival: pinned(this.work.item, this.sliders.shown) });
    byId("new-model").onclick = () =>
      this.replace({ ...blank, item: { name: UNNAMED, text: NEW_MODEL, settings: {} } }, false);
    byId("swap").onclick = () => void this.swap();
    byId("share").onclick = () => void this.share();
    byId("stop").onclick = () => this.stages.stop();
    byId("resume").onclick = () => this.refresh();
    offerDownloads(() => this.work, this.answer, quick, new Engine(module));
  }

  /** Shows the work that was on show last time. */
  resume(work: Work): void {
    this.open(work);
    this.address.mark(this.visit());
  }

  /** Shows the work of an entry in the history. A saved model is shown as it is now. */
  revisit({ work, id }: Visit): void {
    this.open(this.collection.models().find((saved) => saved.id === id)?.work ?? work, id);
    this.remember(false);
  }

  /** Shows the work of a link. Its own models and items are saved, since the link itself may not be. */
  openLink(work: Work): void {
    const own = ownDrafts(work, this.builtIns);
    const known = this.collection.models().find((saved) => isSame(saved.work, work));
    const item = known?.work.item ?? { ...work.item, is_from_link: this.isPersonal(work) };
    if (own.length && !known) this.collection.add(`${item.name}, from a link`, { work: { ...work, item } });
    this.open({ ...work, item });
    for (const draft of own) void this.keepItemsOf({ ...work, item: draft });
    this.address.mark(this.visit());
  }

  /** Whether it is more than a built-in model and a question. */
  private isPersonal({ item, form }: Work): boolean {
    return !isBuiltIn(item, this.builtIns) || Object.keys(item.settings).length > 0 || !!form.bags;
  }

  private async keepItemsOf(work: Work): Promise<void> {
    const { controls } = await this.quick.call({ name: "describe", work });
    for (const { own_name, entry } of controls?.gear.worn ?? [])
      if (own_name) this.collection.keepItem(own_name, entry, null);
  }

  /** `id` is that of the saved model that it is, if known. */
  private open(work: Work, id?: string): void {
    this.keeper.open(work, id);
    this.work = { ...work, item: { ...work.item, text: this.editor.setText(work.item.text) } };
    this.description = UNDESCRIBED;
    this.emptied = undefined;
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
    this.address.advance();
    this.open(work, id);
    this.remember(isOwn);
  }

  /** The character that is left is saved, even if it came from a link. The question stays, if it was about a character. */
  private become({ work }: Entry, text: string): string | undefined {
    const wasCharacter = this.description.controls?.gear.is_made_to_wear;
    const { view, rival, form } = this.work;
    if (wasCharacter) this.remember(this.isPersonal(this.work));
    const own = characterFor(work.item.name, this.collection);
    const bags = (own?.work.form ?? form).bags ?? "";
    const asked = wasCharacter ? { view, rival, form: { ...form, tags: "", bags } } : {};
    const character = own?.work ?? { ...work, item: { ...work.item, text } };
    this.replace({ ...character, ...asked }, text !== work.item.text, own?.id);
    return own?.name;
  }

  private change(changes: Partial<Work>, isOwn = false): void {
    const work = { ...this.work, ...changes };
    this.work = { ...work, item: noted(work.item, this.sliders.shown) };
    this.refresh();
    this.remember(isOwn);
  }

  /** Text that `isAllNew` may be another model, to which the old name and settings do not belong. */
  private edit(text: string, isAllNew: boolean): void {
    if (isAllNew) this.takeOver(text);
    else this.change({ item: { ...this.work.item, text } }, true);
  }

  private takeOver(text: string): void {
    const before = this.emptied ?? this.work.item;
    this.emptied = text.trim() ? undefined : before;
    // An undo in the editor can bring back the text of a model that was open before.
    const known = [...this.collection.models(), ...this.builtIns.values()].find(({ work }) => work.item.text === text);
    if (!known && isRevision(text, before.text)) {
      this.keeper.open({ ...this.work, item: before }, this.keeper.id);
      this.change({ item: { ...before, text } }, true);
      return;
    }
    const item = known?.work.item ?? { name: UNNAMED, text, settings: {} };
    const view = this.work.view === "rank" && !known ? this.blank.view : this.work.view;
    this.keeper.open({ ...this.work, item });
    this.sliders.show([], {}, true);
    this.change({ item, view }, !known && text.trim() !== "");
  }

  /** Returns whether there were any. */
  private dropOutdatedSettings(controls: Controls): boolean {
    const { item } = this.work;
    const [gone, edited] = outdated(item, controls);
    if (gone.length + edited.length === 0) return false;
    // One that was never in force came with a link.
    const unknown = gone
      .filter((name) => !Object.hasOwn(item.written ?? {}, name))
      .map((name) => `"${name.slice(0, 60)}"`);
    if (unknown.length)
      notify(`This model has no param ${unknown.slice(0, 5).join(" or ")}, so that setting was left out.`);
    this.work = { ...this.work, item: unset(item, [...gone, ...edited]) };
    if (!unknown.length) this.remember(false);
    return true;
  }

  /** A character's totals are worth saving. A slider that is tried on an example is not. */
  private set(name: string, value?: string): void {
    const item = unset(this.work.item, [name]);
    const settings = value === undefined ? item.settings : { ...item.settings, [name]: value };
    this.change({ item: { ...item, settings } }, this.description.controls?.gear.is_made_to_wear);
  }

  private mend(mend: Mend): void {
    if ("setting" in mend) this.set(mend.setting[0], mend.setting[1] ?? undefined);
    else this.fill(Object.fromEntries([mend.field]));
  }

  private fill(changes: Form): void {
    this.typedLength = changes.length ?? this.typedLength;
    this.change({ form: { ...this.work.form, ...changes } });
  }

  /** Puts the other model into the editor. Each keeps the values that it had, though the other's settings reach it. */
  private async swap(): Promise<void> {
    const { rival: other, item } = this.work;
    if (!other) return;
    const { controls } = await this.quick.call({ name: "describe", work: { ...this.work, item: other } });
    const shared = Object.entries(item.settings).filter(([name]) => controls?.params.includes(name));
    const rival = pinned(
      item,
      this.sliders.shown.filter(({ name }) => Object.hasOwn(other.settings, name)),
    );
    this.replace(
      { ...this.work, item: { ...other, settings: { ...Object.fromEntries(shared), ...other.settings } }, rival },
      false,
    );
  }

  private visit(): Visit {
    return { work: this.work, id: this.keeper.id };
  }

  private showLists(): void {
    const saved = this.collection.models();
    const { item, rival } = this.work;
    this.lists[0].show(item, saved, this.keeper.id);
    this.lists[1].show(rival, saved, saved.find(({ work }) => rival && isSameDraft(work.item, rival))?.id);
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
    this.address.follow(link ?? "", this.visit());
  }

  private async share(): Promise<void> {
    const link = toLink(this.work, this.builtIns, this.quick);
    const copied = copy(link.then(addressOf));
    try {
      keep(this.work);
      this.address.follow(await link, this.visit());
    } catch (fault) {
      return notify((fault as Error).message);
    }
    const where = (await copied) ? "The link is copied." : "The address of this page is now the link.";
    const onDisk = " This page is a file, so others need their own copy of it, and the part of the link from # on.";
    notify(`${where} It holds the model and your settings.${location.protocol === "file:" ? onDisk : ""}`);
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
    const { error, warnings, doubts, controls } = description;
    this.description = description;
    this.editor.mark(error ?? this.answer.current?.error ?? null, warnings);
    byId("warnings").textContent = warnings.map((warning) => warning.report).join("\n\n");
    // The answer has the whole report, but on a phone that is far away. A sound text leaves only a setting to blame.
    byId("text-error").textContent = controls ? "" : (error?.summary ?? "");
    byId("params-error").textContent = controls ? (error?.summary ?? "") : "";
    showDoubts(doubts, (mend) => this.mend(mend));
    this.heading.show(controls);
    this.gear.show(controls);
    this.sample.follow(this.work);
    if (!controls) return;
    this.keeper.entitle(controls.title);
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
