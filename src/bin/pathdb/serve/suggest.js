// Names that are offered as one types: of pathways, and of the compound or gene at the end of the query.

import { addressOf, askJson, element } from "./common.js";

const PAUSE = 150;
const EACH = 6;
/** All up to the last item of a chain or a list. A comma parts items only with a space after it. */
const BEFORE_LAST = /^[^]*(?:>|;|\n|, | \+ )\s*/;

/** Offers names in `list` for what is typed in `box`. Choosing a pathway calls `open` with its address. */
export function suggestNames(box, list, open) {
  let asking = new AbortController();
  let chosen = -1;

  function close() {
    asking.abort();
    offer([]);
  }

  function offer(options) {
    list.replaceChildren(...options);
    list.hidden = options.length === 0;
    box.ariaExpanded = String(!list.hidden);
    mark(-1);
  }

  function mark(place) {
    chosen = place;
    [...list.children].forEach((option, at) => {
      Object.assign(option, { id: `suggestion-${at}`, ariaSelected: String(at === chosen) });
    });
    box.setAttribute("aria-activedescendant", list.children[chosen]?.id ?? "");
  }

  function option(name, note, choose) {
    const onclick = () => {
      close();
      choose();
    };
    return element("li", [`${name} `, element("small", note)], { role: "option", onclick });
  }

  async function update(signal) {
    const before = box.value.match(BEFORE_LAST)?.[0] ?? "";
    const q = box.value.slice(before.length).trim();
    if (signal.aborted) return;
    if (q.length < 2) return offer([]);
    const [pathways, names] = await Promise.all([
      before ? [] : askJson("list", { q, top: EACH }, signal),
      askJson("suggest", { q, top: EACH }, signal),
    ]);
    signal.throwIfAborted();
    offer([
      ...pathways.map((pathway) => option(pathway.name, addressOf(pathway), () => open(addressOf(pathway)))),
      ...names.map((name) => option(name, "", () => (box.value = before + name))),
    ]);
  }

  box.addEventListener("input", () => {
    asking.abort();
    mark(-1);
    const { signal } = (asking = new AbortController());
    // A failure is not shown: the search itself will say what is wrong.
    setTimeout(() => update(signal).catch(() => signal.aborted || offer([])), PAUSE);
  });
  box.addEventListener("keydown", (event) => {
    const [move, options] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], list.children.length];
    if (move && options) {
      event.preventDefault();
      mark(chosen < 0 && move < 0 ? options - 1 : (chosen + move + options) % options);
    } else if (event.key === "Enter" && chosen >= 0) {
      event.preventDefault();
      list.children[chosen].click();
    } else if (event.key === "Enter" || event.key === "Escape") {
      close();
    }
  });
  box.addEventListener("blur", close);
  // Keeps the focus in the box.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
