// Tables that can be saved. A column has a `title` and a `value` for each row, which is text, a number or a list.
// It may also have a way to `show` the value, and a `link` to a pathway.

import { count, download, element, queryString } from "./common.js";

const MOST_ROWS = 500;
const MOST_ITEMS = 8;

function cell({ value, show, link }, row) {
  const content = value(row) ?? "";
  if (typeof content === "number") return element("td", show?.(content) ?? String(content), { className: "number" });
  if (link) return element("td", element("a", content, { href: queryString({ q: link(row), view: "show" }) }));
  if (!Array.isArray(content)) return element("td", content);
  const shown = content.slice(0, MOST_ITEMS).join(", ");
  if (content.length <= MOST_ITEMS) return element("td", shown);
  const rest = [element("summary", `and ${content.length - MOST_ITEMS} more`), content.slice(MOST_ITEMS).join(", ")];
  return element("td", [shown, element("details", rest)]);
}

/** As the command's --tsv: text that a spreadsheet would run as a formula gets an apostrophe. */
function tsvCell(value) {
  if (typeof value === "number") return value;
  const text = [value ?? ""].flat().join("; ").replace(/[\t\r\n]/g, " ");
  return /^\s*[=+\-@"]/.test(text) ? `'${text}` : text;
}

/** Saves every row in full, however many are shown. */
export function saveTable(name, columns, rows) {
  const lines = [columns.map(({ title }) => title), ...rows.map((row) => columns.map(({ value }) => value(row)))];
  const text = lines.map((cells) => `${cells.map(tsvCell).join("\t")}\n`).join("");
  download(new Blob([text], { type: "text/tab-separated-values" }), `${name}.tsv`);
}

/** Nothing, if there are no rows. Empty columns are not shown. */
export function table(name, columns, rows) {
  if (rows.length === 0) return "";
  const filled = columns.filter(({ value }) => rows.some((row) => String(value(row) ?? "") !== ""));
  const heading = ({ title, value }) =>
    element("th", title, { className: rows.some((row) => typeof value(row) === "number") ? "number" : "" });
  const line = (row) => element("tr", filled.map((column) => cell(column, row)));
  const size = rows.length > MOST_ROWS ? `the first ${MOST_ROWS} of ${count(rows.length, "row")}` : count(rows.length, "row");
  const save = element("button", "Save table", { onclick: () => saveTable(name, columns, rows) });
  const parts = [
    element("caption", [element("strong", name.replace("-", " ")), element("small", size), save]),
    element("thead", element("tr", filled.map(heading))),
    element("tbody", rows.slice(0, MOST_ROWS).map(line)),
  ];
  return element("table", parts, { className: name });
}
