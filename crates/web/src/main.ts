// Starts the engine, and opens what the address names, or else the work that was kept, or else the first built-in
// model.

import type { Visit } from "./address";
import { compile } from "./assets";
import { byId, notify } from "./dom";
import { Engine } from "./engine";
import { fromLink } from "./link";
import { offerManual } from "./manual";
import { carryOver } from "./migration";
import { Playground } from "./playground";
import type { Entry, Work } from "./protocol";
import { Collection } from "./saved";
import { arrival, isAddressOfKeptWork, recall } from "./storage";

async function start(): Promise<void> {
  const module = await compile();
  const quick = new Engine(module);
  const complete = (work: unknown): Promise<Work> => quick.call({ name: "complete", work });
  const [library, blank] = await Promise.all([quick.call({ name: "library" }), complete({})]);
  const entries = library.shelves.flatMap((shelf) => shelf.models);
  const builtIns = new Map(entries.map((entry) => [entry.work.item.name, entry]));

  const linked = async (): Promise<Work | undefined> => {
    try {
      return location.hash.length > 1
        ? await complete(await fromLink(location.hash.slice(1), builtIns, quick))
        : undefined;
    } catch (fault) {
      notify(`That link could not be opened: ${(fault as Error).message}.`);
    }
  };
  const kept = (): Promise<Work> => complete(recall()).catch(() => (entries[0] as Entry).work);

  const collection = new Collection();
  await carryOver(collection, builtIns, complete);
  const playground = new Playground(module, quick, library, builtIns, blank, collection);
  const followAddress = async (visit: Visit | null): Promise<void> => {
    playground.address.cancel();
    if (visit) return playground.revisit({ ...visit, work: await complete(visit.work) });
    const work = await linked();
    if (work) playground.openLink(work);
    else if (!location.hash || !("ready" in document.body.dataset)) playground.resume(await kept());
  };
  addEventListener("popstate", ({ state }) => {
    notify("");
    void followAddress(state);
  });
  if (arrival() === "back_forward" && history.state) await followAddress(history.state);
  else if (isAddressOfKeptWork()) playground.resume(await kept());
  else await followAddress(null);
  document.body.dataset.ready = "";
}

byId("dismiss").onclick = () => notify("");
offerManual();
start().catch((fault: Error) => notify(`The playground could not start: ${fault.message}`));
