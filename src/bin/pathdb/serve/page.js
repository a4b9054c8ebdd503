// The address holds the page's whole state, so that it can be shared; only a dropped file is kept here.
// What the server sends goes into the page as text or as parsed SVG, never as HTML.

const HITS = 20;
const NAMES = 24;
/** A drawing shrinks to fit, but to no less than this share of its size. */
const SMALLEST_SCALE = 0.7;

const byId = (id) => document.getElementById(id);
const state = () => Object.fromEntries(new URLSearchParams(location.search));
const percent = (share) => `${Math.round(100 * share)}%`;
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const addressOf = (pathway) => `${pathway.source}:${pathway.id}`;

let droppedFile = null;
/** The search whose hits are on the page, so that a click on one need not repeat it. */
let shownSearch = null;
let rendering = new AbortController();

function queryString(parameters) {
  return `?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;
}

/** Asks a route, and sends the dropped file along if the parameters name it. */
async function ask(route, parameters, signal) {
  const upload = parameters.file ? { method: "POST", body: droppedFile } : {};
  const response = await fetch(`api/${route}${queryString(parameters)}`, { ...upload, signal }).catch(() => {
    throw new Error("The server does not answer. Is pathdb serve still running?");
  });
  if (!response.ok) {
    const failure = await response.json().catch(() => ({ error: response.statusText }));
    throw new Error(failure.error);
  }
  return response;
}

const askJson = async (...request) => (await ask(...request)).json();

/** Asks for the chosen hit aligned with the query, or for the query alone. */
function askPicture(format, signal) {
  const { q, file, hit, method } = state();
  return ask(hit ? "align" : "show", { q, file, with: hit, method, format }, signal);
}

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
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
    const item = element("li", "");
    item.append(link);
    return item;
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
    part(".coverage").textContent = `${percent(hit.query_coverage)} of the query, ${percent(hit.hit_coverage)} of the hit`;
    return row;
  };
  document.title = `${query_name} · pathdb`;
  byId("query-name").textContent = query_name;
  byId("plan").textContent = hits.length
    ? `${count(hits.length, "hit")} by ${plan.measure}${plan.exact ? "" : ", from a shortlist"}. Click one to align it.`
    : "No stored pathway has anything in common with it.";
  const notes = warnings.slice(0, 5).map((warning) => warning.message);
  if (warnings.length > notes.length) notes.push(`and ${warnings.length - notes.length} more warnings`);
  byId("warnings").replaceChildren(...notes.map((note) => element("li", note)));
  byId("hits").replaceChildren(...hits.map(row));
  byId("results").hidden = false;
}

/** Searches, unless the text is only part of some names. Returns whether there is a result. */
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
    return false;
  }
  const isAddress = names.some((pathway) => addressOf(pathway) === q);
  showNames("Pathways with those words in their names", names.filter((p) => !isAddress && addressOf(p) !== found.value.query));
  showHits(found.value);
  return true;
}

async function draw(signal) {
  const { hit } = state();
  byId("query-name").href = queryString({ ...state(), hit: "" });
  byId("method-label").hidden = !hit;
  for (const link of byId("hits").querySelectorAll("a")) {
    link.href = queryString({ ...state(), hit: link.dataset.hit });
    link.ariaCurrent = link.dataset.hit === hit ? "true" : null;
  }
  byId("picture").replaceChildren();
  const text = await (await askPicture("svg", signal)).text();
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  svg.style.minWidth = `${SMALLEST_SCALE * svg.getAttribute("width")}px`;
  byId("picture").replaceChildren(svg);
  if (hit) byId("tools").scrollIntoView({ block: "nearest" });
}

async function render() {
  rendering.abort();
  const { signal } = (rendering = new AbortController());
  const { q = "", file = "", by = "", source = "", method = "" } = state();
  Object.entries({ q, by, source, method }).forEach(([id, value]) => (byId(id).value = value));
  const wanted = queryString({ q, file, by, source });
  byId("main").ariaBusy = "true";
  byId("error").hidden = true;
  try {
    if (wanted !== shownSearch) {
      shownSearch = null;
      document.title = "pathdb";
      byId("results").hidden = byId("names").hidden = true;
      byId("welcome").hidden = Boolean(q || file);
      if (file && file !== droppedFile?.name) {
        throw new Error(`This address is about the file ${file}, which was not stored. Drop it here again.`);
      }
      if (!q && !file) showNames("Or start from one of these", await askJson("list", { source, top: 8 }, signal));
      else if (await search({ q, file, by, source }, signal)) shownSearch = wanted;
    }
    if (shownSearch) await draw(signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (!signal.aborted) byId("main").ariaBusy = "false";
}

function open(file) {
  if (!file) return;
  droppedFile = file;
  shownSearch = null;
  go({ file: file.name, by: byId("by").value, source: byId("source").value });
}

async function save(format) {
  const href = URL.createObjectURL(await (await askPicture(format)).blob());
  element("a", "", { href, download: `${state().hit ? "alignment" : "pathway"}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function showTotals() {
  const { pathways, reactions, sources } = await askJson("stats", {});
  byId("totals").textContent = `This store holds ${count(pathways, "pathway")} with ${count(reactions, "reaction")}.`;
  byId("source").append(...sources.map(({ source }) => new Option(source, source)));
  byId("source").value = state().source ?? "";
}

function submit(event) {
  event.preventDefault();
  const [q, by, source] = ["q", "by", "source"].map((id) => byId(id).value.trim());
  go({ q, file: q ? "" : state().file, by, source });
}

byId("form").addEventListener("submit", submit);
byId("by").addEventListener("change", submit);
byId("source").addEventListener("change", submit);
byId("q").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) submit(event);
});
byId("method").addEventListener("change", (event) => go({ ...state(), method: event.target.value }));
byId("saves").addEventListener("click", ({ target }) => target.value && save(target.value).catch(showError));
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
