// The answers that are tables. Each view asks its route, and gives a title, a summary, warnings and tables.

import { addressOf, askJson, count, percent } from "./common.js";
import { table } from "./table.js";

const ROWS = 100;
const LEAST_COMPLETENESS = 0.5;
const SIGNS = { activates: "activated by", inhibits: "inhibited by", modulates: "regulated by" };

const field = (title, name = title, show) => ({ title, value: (row) => row[name], show });
const fixed = (number) => number.toFixed(2);
const chance = (number) => (number < 0.001 ? number.toExponential(1) : number.toPrecision(2));
/** Never 100% while something is missing. */
const completeness = field("complete", "completeness", (share) => percent(share < 1 ? Math.min(share, 0.99) : 1));
const pathway = [{ ...field("pathway", "name"), link: addressOf }, { title: "id", value: addressOf }];
/** A module's steps go by their orthologues, and others by their EC numbers. */
const hole = ({ id, ec }) => (ec.length && !/^\(*K\d/.test(id) ? ec[0] : id);
const holes = [
  { title: "missing steps", value: (row) => row.missing.map(hole) },
  { title: "unknown steps", value: (row) => row.unknown.length || null },
];
const UNKNOWN = "An unknown step is one that no annotation could show.";

export const HIT_COLUMNS = [
  field("score"),
  field("relation"),
  ...pathway,
  field("organism"),
  field("of query", "query_coverage"),
  field("of hit", "hit_coverage"),
];

async function enrich({ q, file, source }, signal) {
  const found = await askJson("enrich", { q, file, source, top: ROWS }, signal);
  const noun = found.of_genes ? "gene" : "compound";
  const columns = [
    field("p", "p_value", chance),
    field("FDR", "fdr", chance),
    ...pathway,
    field("in the list", "overlap"),
    field("in the pathway", "size"),
    field(`${noun}s`, "members"),
  ];
  return {
    title: `Pathways enriched in your ${count(found.list_size, noun)}`,
    summary:
      `${count(found.tested, "pathway")} tested, against a background of their ${count(found.background_size, noun)}. ` +
      "FDR is the share of false discoveries to expect if you accept that row and all above it.",
    warnings: found.warnings,
    tables: [table("enrichment", columns, found.hits)],
  };
}

async function cover({ q, file, source }, signal) {
  const found = await askJson("cover", { q, file, source, top: ROWS }, signal);
  const explains = { title: "explains", value: (row) => row.explains.length };
  return {
    title: `The pathways of ${file || found.query}`,
    summary: `${found.explained} of its ${count(found.steps, "step")} are explained by ${count(found.pathways.length, "pathway")}. ${UNKNOWN}`,
    warnings: found.warnings,
    tables: [table("pathways", [explains, completeness, ...pathway, field("steps"), ...holes], found.pathways)],
  };
}

async function profile({ q, file, source }, signal) {
  const found = await askJson("profile", { q, file, source, min_completeness: LEAST_COMPLETENESS }, signal);
  const genome = found.genomes.length > 1 ? [field("genome")] : [];
  const rows = found.hits.toSorted((a, b) => b.completeness - a.completeness || a.unknown.length - b.unknown.length);
  return {
    title: `How complete each pathway is in ${genome.length ? count(found.genomes.length, "genome") : found.genomes[0]}`,
    summary: `Those at ${percent(LEAST_COMPLETENESS)} or more. ${UNKNOWN}`,
    warnings: found.warnings,
    tables: [table("completeness", [...genome, completeness, ...pathway, ...holes, field("genes")], rows)],
  };
}

async function map({ source, target }, signal) {
  const pairs = await askJson("map", { source, target }, signal);
  const other = (pair) => `${pair.target_source}:${pair.target_id}`;
  const counterpart = [{ ...field("counterpart", "target_name"), link: other }, { title: "its id", value: other }];
  return {
    title: `The pathways of ${source} in ${target}`,
    summary: `${count(pairs.length, "pair")} found.`,
    warnings: [],
    tables: [table("pairs", [field("score", "score", fixed), ...pathway, field("relation"), ...counterpart], pairs)],
  };
}

async function show({ q, file }, signal) {
  const found = await askJson("show", { q, file, order: "flow" }, signal);
  const regulators = Object.entries(SIGNS).map(([effect, title]) => ({
    title,
    value: (step) => step.regulators.filter((one) => one.effect === effect).map((one) => one.name),
  }));
  const columns = [field("step", "id"), field("name"), field("EC", "ec"), field("equation"), field("enzymes", "catalysts")];
  const facts = [found.source && addressOf(found), found.organism, ...found.categories.slice(0, 3), found.rule && `rule: ${found.rule}`];
  return {
    title: found.name,
    summary: facts.filter(Boolean).join(" · "),
    warnings: found.warnings,
    tables: [
      table("steps", [...columns, ...regulators], found.steps),
      table("members", [{ title: "in no step", value: (name) => name }], found.members),
    ],
  };
}

export const VIEWS = { enrich, cover, profile, map, show };

/** The table of the steps that a hit shares with the query. */
export async function matchedSteps(hit, signal) {
  const { steps } = await askJson("show", { q: addressOf(hit) }, signal);
  const stepOf = (match) => steps.find((step) => step.id === match.hit);
  const columns = [
    field("query step", "query"),
    { title: "shared", value: (match) => match.shared + (match.reversed ? ", backwards" : "") },
    field("likeness", "likeness", fixed),
    field(`step of ${hit.name}`, "hit"),
    { title: "EC", value: (match) => stepOf(match)?.ec },
    { title: "equation", value: (match) => stepOf(match)?.equation },
  ];
  return table("matched-steps", columns, hit.matches);
}
