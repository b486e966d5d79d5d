// Whether the records of a shard's result are what dut writes. A checksum does not say that: another tool may have made it.
import type { RunEvent } from "../../protocol/events.ts";

type Fields = Record<string, unknown>;

const isText = (value: unknown): value is string => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isFields = (value: unknown): value is Fields => typeof value === "object" && value !== null;
const isTextByName = (value: unknown): boolean => isFields(value) && Object.values(value).every(isText);

const IS_WHOLE: Record<RunEvent["type"], (event: Fields) => boolean> = {
  "run-start": ({ files }) => typeof files === "number",
  "file-start": ({ file }) => isText(file),
  "case-start": ({ name }) => isText(name),
  check: ({ name, status }) => isText(name) && isText(status) && /^(pass|fail|warn|skip)$/.test(status),
  output: ({ text }) => isText(text),
  // Only dut_fuzz has it, and that has no shards.
  status: () => false,
  remark: ({ text }) => isText(text),
  "case-end": ({ ms }) => typeof ms === "number",
  "file-end": ({ file, outcome, ms }) => isText(file) && isText(outcome) && typeof ms === "number",
  "run-end": ({ totals, notRun }) => isFields(totals) && isTexts(notRun),
};

function isEvent(event: unknown): event is RunEvent {
  const type = isFields(event) && isText(event.type) && Object.hasOwn(IS_WHOLE, event.type) && event.type;
  return type !== false && IS_WHOLE[type as RunEvent["type"]](event as Fields);
}

const isCount = (value: unknown): boolean => typeof value === "number" && value >= 0;

function isFileCoverage(file: unknown): boolean {
  if (!isFields(file) || !isText(file.path)) return false;
  const hasCounts = (places: unknown, counts: unknown): boolean =>
    isFields(places) &&
    isFields(counts) &&
    Object.keys(places).every((id) => isFields(places[id]) && [counts[id]].flat().every(isCount));
  return (
    hasCounts(file.statementMap, file.s) && hasCounts(file.fnMap, file.f) && hasCounts(file.branchMap, file.b)
  );
}

function isCoverage(coverage: unknown): boolean {
  return (
    isFields(coverage) &&
    [coverage.named, coverage.unbuilt].every(isTexts) &&
    Array.isArray(coverage.files) &&
    coverage.files.every(isFileCoverage)
  );
}

/** Whether these are the fields and the events of a whole run of one shard. */
export function isShard(fields: Fields, events: unknown[]): boolean {
  const { version, index, count, files, conditions, sources, data = {}, edited = {}, written = [] } = fields;
  return (
    Number.isInteger(version) &&
    Number(version) >= 1 &&
    [index, count].every(Number.isSafeInteger) &&
    Number(index) >= 1 &&
    Number(index) <= Number(count) &&
    [files, written].every(isTexts) &&
    isFields(conditions) &&
    [sources, data, edited].every(isTextByName) &&
    isCount(fields.coverageMin ?? 0) &&
    (fields.coverage === undefined || isCoverage(fields.coverage)) &&
    events.every(isEvent) &&
    ["run-start", "run-end"].every((wanted) => events.some(({ type }) => type === wanted))
  );
}
