// What all parts of the page share. The address holds the page's whole state, so that it can be shared;
// only a dropped file is kept here. What the server sends goes into the page as text or as parsed SVG,
// never as HTML.

export const byId = (id) => document.getElementById(id);
export const state = () => Object.fromEntries(new URLSearchParams(location.search));
export const percent = (share) => `${Math.round(100 * share)}%`;
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const addressOf = (pathway) => `${pathway.source}:${pathway.id}`;

export const dropped = { file: null };

export function queryString(parameters) {
  return `?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;
}

/** Asks a route, and sends the dropped file along if the parameters name it. */
export async function ask(route, parameters, signal) {
  const upload = parameters.file ? { method: "POST", body: dropped.file } : {};
  const response = await fetch(`api/${route}${queryString(parameters)}`, { ...upload, signal }).catch(() => {
    throw new Error("The server does not answer. Is pathdb serve still running?");
  });
  if (!response.ok) {
    const failure = await response.json().catch(() => ({ error: response.statusText }));
    throw new Error(failure.error);
  }
  return response;
}

export const askJson = async (...request) => (await ask(...request)).json();

/** `content` is text, an element, or a list of those. */
export function element(tag, content, properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

export function showWarnings(list, warnings) {
  const notes = warnings.slice(0, 5).map((warning) => warning.message);
  if (warnings.length > notes.length) notes.push(`and ${warnings.length - notes.length} more warnings`);
  list.replaceChildren(...notes.map((note) => element("li", note)));
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", "", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
