// The manual inside procchain.html, which has no other pages to go to. On the site its links are left alone.

import { byId, dialog } from "./dom";

export function offerManual(): void {
  const viewer = dialog("manual");
  if (!document.querySelector("template[data-page]")) return;
  addEventListener("click", (event) => {
    const address = (event.target as Element).closest("a")?.getAttribute("href");
    const [name = "", place = ""] = address?.split("#") ?? [];
    if (name === "index.html") {
      event.preventDefault();
      viewer.close();
      location.hash = place;
      return;
    }
    const page = [...document.querySelectorAll<HTMLTemplateElement>("template[data-page]")].find(
      ({ dataset }) => dataset.page === name,
    );
    if (!page) return;
    event.preventDefault();
    byId("manual-page").replaceChildren(page.content.cloneNode(true));
    if (!viewer.open) viewer.showModal();
    (viewer.querySelector(`[id="${CSS.escape(place)}"]`) ?? byId("manual-page")).scrollIntoView();
  });
}
