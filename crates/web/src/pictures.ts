// A chart as a PNG, with its title and settings, so that it still makes sense once it is posted.

import { button, element, notify, save } from "./dom";

const WIDTH = 1100;
const MARGIN = 36;

export interface Legend {
  fileName: string;
  title: string;
  /** What the chart is about: the params, and the items that are on. */
  settings: string;
}

export class Pictures {
  constructor(
    private readonly chartStyle: string,
    private readonly legend: () => Legend,
  ) {}

  /** Gives each chart within `parent` its button. */
  offer(parent: HTMLElement): void {
    for (const figure of parent.querySelectorAll("figure")) {
      const saveIt = (): Promise<void> =>
        this.save(figure).catch((fault: Error) => notify(`The picture could not be saved: ${fault.message}`));
      figure.append(button("Save as PNG", saveIt));
    }
  }

  private async save(figure: HTMLElement): Promise<void> {
    const chart = figure.querySelector("svg");
    if (!chart) return;
    const { fileName, title, settings } = this.legend();
    const image = await this.toImage(chart);
    const canvas = element("canvas", { width: WIDTH });
    const pen = canvas.getContext("2d");
    if (!pen) throw new Error("this browser has no canvas");

    const above = lines(pen, title, "600 34px");
    const below = [figure.querySelector("figcaption")?.textContent ?? "", settings, "Made with procchain."].flatMap(
      (text) => lines(pen, text, "23px"),
    );
    canvas.height = 2 * MARGIN + 44 * above.length + image.height + 32 * below.length + 20;
    const { backgroundColor, color } = getComputedStyle(figure);
    pen.fillStyle = backgroundColor;
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.fillStyle = color;
    let y = MARGIN;
    const write = (all: Line[], height: number): void => {
      for (const { text, font } of all) {
        y += height;
        pen.font = font;
        pen.fillText(text, MARGIN, y - 10);
      }
    };
    write(above, 44);
    pen.drawImage(image, MARGIN / 2, y + 10);
    y += image.height + 20;
    write(below, 32);
    canvas.toBlob((png) => png && save(`${fileName}.png`, png));
  }

  /** An image sees none of the page's style sheets, so the chart takes its own along. */
  private async toImage(chart: SVGSVGElement): Promise<HTMLImageElement> {
    const copy = chart.cloneNode(true) as SVGSVGElement;
    const { width, height } = chart.viewBox.baseVal;
    copy.setAttribute("width", String(WIDTH - MARGIN));
    copy.setAttribute("height", String(Math.round(((WIDTH - MARGIN) * height) / width)));
    const style = document.createElementNS(chart.namespaceURI, "style");
    // Browsers differ on whether an image follows the dark theme, so that is settled here.
    const isDark = matchMedia("(prefers-color-scheme: dark)").matches;
    style.textContent = this.chartStyle.replace("(prefers-color-scheme: dark)", isDark ? "all" : "not all");
    copy.prepend(style);
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
    await image.decode();
    return image;
  }
}

interface Line {
  text: string;
  font: string;
}

/** `text` in as many lines as the width needs. */
function lines(pen: CanvasRenderingContext2D, text: string, size: string): Line[] {
  const font = `${size} system-ui, sans-serif`;
  pen.font = font;
  const all: Line[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const last = all.at(-1);
    if (last && pen.measureText(`${last.text} ${word}`).width <= WIDTH - 2 * MARGIN) last.text += ` ${word}`;
    else all.push({ text: word, font });
  }
  return all;
}
