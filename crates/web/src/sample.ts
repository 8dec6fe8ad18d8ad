// The picture of one sample fight. It has a call of its own, so that asking for another does not start the whole answer
// again.

import { byId } from "./dom";
import type { Engine } from "./engine";
import type { Pictures } from "./pictures";
import type { Work } from "./protocol";

export class Sample {
  private seed = 0;
  private work: Work | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly pictures: Pictures,
  ) {
    byId("another").onclick = () => {
      this.seed++;
      void this.draw();
    };
  }

  follow(work: Work): void {
    this.work = work.view === "fight" ? work : undefined;
    if (this.work) void this.draw();
    else byId("sample").hidden = true;
  }

  private async draw(): Promise<void> {
    const work = this.work;
    const html = work && (await this.engine.call({ name: "sample", work, seed: this.seed }).catch(() => ""));
    if (work !== this.work) return;
    // The engine escapes all that a user wrote.
    byId("sample-picture").innerHTML = html ?? "";
    byId("sample").hidden = !html && this.seed === 0;
    this.pictures.offer(byId("sample-picture"));
  }
}
