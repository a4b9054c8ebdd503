// Shows what the address asks for, and turns what the user does into a new address.

import { addressOf, ask, askJson, byId, count, download, dropped, element, percent } from "./common.js";
import { queryString, showWarnings, state } from "./common.js";
import { suggestNames } from "./suggest.js";
import { saveTable } from "./table.js";
import { HIT_COLUMNS, VIEWS, matchedSteps } from "./views.js";

const HITS = 20;
const NAMES = 24;
/** A drawing shrinks to fit, but to no less than this share of its size. */
const SMALLEST_SCALE = 0.7;
/** A dropped file with this many steps is a whole model or genome, and not one pathway. */
const MODEL_STEPS = 90;
/** A longer query would not fit in the address, and is sent as a file. */
const LONGEST_QUERY = 16_000;

/** The search whose hits are on the page and what it asked, so that a click on one need not repeat it. */
let shown = null;
let rendering = new AbortController();

/** Asks for the chosen hit aligned with the query, or for the query alone. */
function askPicture(format, signal) {
  const { q, file, hit, method } = state();
  return ask(hit ? "align" : "show", { q, file, with: hit, method, format }, signal);
}

function go(parameters) {
  history.pushState(null, "", queryString(parameters));
  render();
}

function showError(error) {
  Object.assign(byId("error"), { textContent: error.message, hidden: false });
}

function showNames(title, pathways) {
  const { by, source } = state();
  const item = (pathway) => {
    const link = element("a", `${pathway.name} `, { href: queryString({ q: addressOf(pathway), by, source }) });
    link.append(element("small", [pathway.source, pathway.organism].filter(Boolean).join(" · ")));
    return element("li", link);
  };
  byId("names-title").textContent = title;
  byId("name-list").replaceChildren(...pathways.map(item));
  byId("names").hidden = pathways.length === 0;
}

function showHits({ query_name, plan, hits, warnings }) {
  const row = (hit) => {
    const row = byId("hit").content.cloneNode(true);
    const part = (selector) => row.querySelector(selector);
    part("a").dataset.hit = addressOf(hit);
    part(".name").textContent = hit.name;
    part(".score").textContent = hit.score.toFixed(2);
    part("meter").value = hit.score;
    part(".details").textContent = [addressOf(hit), hit.organism].filter(Boolean).join(" · ");
    part(".coverage").textContent = `${hit.relation}: ${percent(hit.query_coverage)} of the query, ${percent(hit.hit_coverage)} of the hit`;
    return row;
  };
  document.title = `${query_name} · pathdb`;
  byId("query-name").textContent = query_name;
  byId("plan").textContent = hits.length
    ? `${count(hits.length, "hit")} by ${plan.measure}${plan.exact ? "" : ", from a shortlist"}. Click one to align it.`
    : "No stored pathway has anything in common with it.";
  showWarnings(byId("warnings"), warnings);
  byId("save-hits").hidden = hits.length === 0;
  byId("hits").replaceChildren(...hits.map(row));
  byId("results").hidden = byId("ranking").hidden = false;
}

/** Searches, unless the text is only part of some names. Returns the result, if there is one. */
async function search({ q, file, by, source }, signal) {
  const [found, named] = await Promise.allSettled([
    askJson("search", { q, file, by, source, top: HITS }, signal),
    file ? [] : askJson("list", { q, top: NAMES }, signal),
  ]);
  signal.throwIfAborted();
  const names = named.value ?? [];
  if (found.status === "rejected") {
    if (names.length === 0 || names.some((pathway) => addressOf(pathway) === q)) throw found.reason;
    showNames("Which pathway do you mean?", names);
    byId("tabs").hidden = true;
    return null;
  }
  const isAddress = names.some((pathway) => addressOf(pathway) === q);
  showNames("Pathways with those words in their names", names.filter((p) => !isAddress && addressOf(p) !== found.value.query));
  showHits(found.value);
  return found.value;
}

/** Marks the chosen hit, and lists its matched steps. A search by chemistry is made for their sake. */
async function showMatches({ plan, hits }, signal) {
  const { hit } = state();
  byId("query-name").href = queryString({ ...state(), hit: "" });
  for (const link of byId("hits").querySelectorAll("a")) {
    link.href = queryString({ ...state(), hit: link.dataset.hit });
    link.ariaCurrent = link.dataset.hit === hit ? "true" : null;
  }
  const chosen = hit ? hits.find((one) => addressOf(one) === hit) : plan.measure === "chemistry" && hits[0];
  if (!chosen) return;
  const href = queryString({ q: addressOf(chosen), view: "show" });
  const link = element("p", element("a", `See all of ${chosen.name}`, { href }));
  byId("tables").replaceChildren(await matchedSteps(chosen, signal), link);
}

async function showReport(view, signal) {
  const { title, summary, warnings, tables } = await VIEWS[view](state(), signal);
  document.title = `${title} · pathdb`;
  byId("report-title").textContent = title;
  byId("summary").textContent = summary;
  showWarnings(byId("report-warnings"), warnings);
  byId("tables").replaceChildren(...tables);
  byId("report").hidden = byId("results").hidden = false;
}

async function draw(signal) {
  const { hit } = state();
  byId("method-label").hidden = !hit;
  byId("view").hidden = false;
  const text = await (await askPicture("svg", signal)).text();
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  svg.style.minWidth = `${SMALLEST_SCALE * svg.getAttribute("width")}px`;
  byId("picture").replaceChildren(svg);
  if (hit) byId("tools").scrollIntoView({ block: "nearest" });
}

function showTabs({ q, file, by, source, view }) {
  byId("tabs").hidden = !q && !file;
  for (const tab of byId("tabs").children) {
    tab.href = queryString({ q, file, by, source, view: tab.dataset.view });
    tab.ariaCurrent = tab.dataset.view === view ? "page" : null;
    tab.hidden = tab.dataset.view === "profile" && !file;
  }
}

/** Dims the page while `work` runs, and stops any earlier work. */
async function whileBusy(work) {
  rendering.abort();
  const { signal } = (rendering = new AbortController());
  byId("main").ariaBusy = "true";
  byId("error").hidden = true;
  try {
    await work(signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (!signal.aborted) byId("main").ariaBusy = "false";
}

function render() {
  const { q = "", file = "", by = "", source = "", method = "", view = "" } = state();
  Object.entries({ q, by, source, method }).forEach(([id, value]) => (byId(id).value = value));
  const asked = queryString({ q, file, by, source, view });
  showTabs({ q, file, by, source, view });
  byId("picture").replaceChildren();
  byId("tables").replaceChildren();
  return whileBusy(async (signal) => {
    if (asked !== shown?.asked) {
      shown = null;
      document.title = "pathdb";
      for (const id of ["results", "names", "report", "ranking", "view"]) byId(id).hidden = true;
      byId("welcome").hidden = Boolean(q || file || view);
      if (file && file !== dropped.file?.name) {
        throw new Error(`This address is about the file ${file}, which was not stored. Drop it here again.`);
      }
      if (Object.hasOwn(VIEWS, view)) {
        await showReport(view, signal);
        return view === "show" && draw(signal);
      }
      if (!q && !file) return showNames("Or start from one of these", await askJson("list", { source, top: 8 }, signal));
      const found = await search({ q, file, by, source }, signal);
      if (!found) return;
      shown = { asked, found };
    }
    await showMatches(shown.found, signal);
    await draw(signal);
  });
}

/** The view to start from: a model's pathways and holes, the profile of several genomes, or else a search. */
async function viewFor(file, signal) {
  const cover = await askJson("cover", { file, top: 1 }, signal).catch(() => null);
  if (cover) return cover.steps >= MODEL_STEPS && cover.explained > 0 ? "cover" : "";
  const profile = await askJson("profile", { file, min_completeness: 1 }, signal).catch(() => null);
  return profile?.genomes.length > 1 ? "profile" : "";
}

/** Without a `view`, the file's content chooses one. */
function open(file, view) {
  if (!file) return;
  dropped.file = file;
  shown = null;
  whileBusy(async (signal) => {
    view ??= await viewFor(file.name, signal);
    signal.throwIfAborted();
    go({ file: file.name, by: byId("by").value, source: byId("source").value, view });
  });
}

async function save(format) {
  download(await (await askPicture(format)).blob(), `${state().hit ? "alignment" : "pathway"}.${format}`);
}

async function showTotals() {
  const { pathways, reactions, sources } = await askJson("stats", {});
  byId("totals").textContent = `This store holds ${count(pathways, "pathway")} with ${count(reactions, "reaction")}.`;
  for (const id of ["source", "map-source", "map-target"]) {
    byId(id).append(...sources.map(({ source }) => new Option(source, source)));
  }
  byId("map-target").selectedIndex = 1;
  byId("map").hidden = byId("map-title").hidden = sources.length < 2;
  byId("source").value = state().source ?? "";
}

function submit(event) {
  event.preventDefault();
  const [q, by, source] = ["q", "by", "source"].map((id) => byId(id).value.trim());
  // A new query starts with a search, unless one list follows another to be tested.
  const { view = "", q: before = "", target } = state();
  const kept = (q === before || view === "enrich") && (source || !target) ? view : "";
  if (queryString({ q }).length > LONGEST_QUERY) open(new File([q], "pasted.txt"), kept);
  else go({ q, file: q ? "" : state().file, by, source, view: kept, target: kept && target });
}

suggestNames(byId("q"), byId("suggestions"), (q) => go({ q, by: byId("by").value, source: byId("source").value }));
byId("form").addEventListener("submit", submit);
byId("by").addEventListener("change", submit);
byId("source").addEventListener("change", submit);
byId("q").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing && !event.defaultPrevented) submit(event);
});
byId("method").addEventListener("change", (event) => go({ ...state(), method: event.target.value }));
byId("saves").addEventListener("click", ({ target }) => target.value && save(target.value).catch(showError));
byId("save-hits").addEventListener("click", () => saveTable("hits", HIT_COLUMNS, shown.found.hits));
byId("map-go").addEventListener("click", () => {
  go({ view: "map", source: byId("map-source").value, target: byId("map-target").value });
});
byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  open(target.files[0]);
  target.value = "";
});

// Links within the page keep the dropped file, unless they open a new tab.
byId("main").addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(Object.fromEntries(new URLSearchParams(link.search)));
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") open(event.dataTransfer.files[0]);
  });
}
addEventListener("popstate", render);

render();
showTotals().catch(showError);
