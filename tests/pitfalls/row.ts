// A row of a table of pitfalls is a project, a way to run it, and what must come of that:
//   body     the first test file, from its line 2; a passing file follows it
//   files    further files;  folder: the name of the project's folder
//   args     arguments for `make dut_test`;  act(project): another way to run
//   env      environment variables;  tool: an outside tool that the row needs
//   outcome  "passed", the first file's named outcome, or "refused"
//   says, lacks  what the output has and has not;  at: the failure's place
//   after(project, run)  gives true when all else is as it should be
//   edit     files to write after a first run, which must pass; the row is then about the second run
//   alone    true if the row needs its own working folder, or is about the whole run
// A body that names the file "pids" must write process ids to it, and all must be gone afterwards.
// A row with a body and no act also runs with DUT_ISOLATE=process, and must give the same TAP,
// unless it has `compared: false`.
// Rows that are only files run as one batch under -k, where the next row is the file that follows.
// So a table has a row that runs alone for each outcome, to show the exit status and the halt.
import { readdirSync, rmSync } from "node:fs";
import { TESTEQ, TESTEQS } from "dut";
import { Batch, PASSES } from "../support/batch.ts";
import { eventually, isAlive } from "../support/processes.ts";
import { CONTAINS, EXITS, INCLUDE, inParallel, LACKS, PASSING, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const OWN_FAULT = /dist\/[\w.]+\.js:\d|internal error/;

function filesOf({ body, files }) {
  const tests = body === undefined ? {} : { "tests/10_a.ts": source(body), "tests/20_next.ts": PASSING };
  return { Makefile: INCLUDE, ...tests, ...files };
}

// Leaves out times, and the ticks of a background child, whose number depends on time.
function timeless(project, { stdout, status }) {
  const steady = stdout.replace(/ DUT_(ISOLATE=process|EXPLAIN=1)|^# tick\n|, [\d.]+ m?s$/gm, "");
  return `${steady.replaceAll(project.dir, ".")}status ${status}`;
}

export const hasReference = ({ body, act, edit, compared = true }) =>
  compared && body !== undefined && !act && !edit;

function clearAllButCache(project) {
  for (const name of readdirSync(project.dir))
    if (name !== ".dut") rmSync(project.path(name), { recursive: true });
}

/** Runs a row again from its first state. Only the cache stays, since compiling costs as much as the run. */
async function reference(project, row) {
  clearAllButCache(project);
  project.write(filesOf(row));
  return timeless(project, await project.make("dut_test", ...(row.args ?? []), "DUT_ISOLATE=process"));
}

async function processesOf(project) {
  const pids = (project.has("pids") && project.read("pids").match(/\d+/g)) || [];
  await eventually(() => !pids.some(isAlive));
  return { started: pids.length > 0, survivors: pids.filter(isAlive) };
}

async function runRow(row) {
  const project = new Project(filesOf(row), row.folder).setEnv(row.env);
  const run = await (row.act ? row.act(project) : project.make("dut_test", ...(row.args ?? [])));
  const processes = row.body?.includes("pids") && (await processesOf(project));
  const after = await row.after?.(project, run);
  const streams = hasReference(row) && [timeless(project, run), await reference(project, row)];
  return { row, run: { ...run, failed: run.status !== 0 }, processes, streams, after };
}

function isBatched(row) {
  const needsProject = ["alone", "act", "after", "args", "env", "folder"].some((key) => row[key]);
  return !needsProject && row.outcome !== "refused" && !row.files?.Makefile && !row.body?.includes("pids");
}

function memberOf({ body, files }) {
  return { ...(body !== undefined && { "tests/10_a.ts": source(body) }), ...files };
}

async function runBatch(rows) {
  const members = [...rows.map(memberOf), { "tests/20_next.ts": PASSING }];
  const batch = new Batch(members);
  const indexesOf = (test) => [...rows.keys()].filter((index) => test(rows[index]));
  const edited = indexesOf(({ edit }) => edit);
  const first = edited.length > 0 && (await batch.run([], edited));
  for (const index of edited) batch.write(index, rows[index].edit);
  // Under DUT_EXPLAIN each host tries to stay, as the first of a run does, however many have retired.
  const whole = await batch.run(["DUT_EXPLAIN=1"]);
  clearAllButCache(batch.project);
  for (const [index, files] of members.entries()) batch.write(index, files);
  const compared = indexesOf(hasReference);
  const apart = compared.length > 0 && (await batch.run(["DUT_ISOLATE=process"], compared));
  const results = rows.map((row, index) => ({
    row,
    run: whole.parts[index],
    before: row.edit && first.parts[index],
    streams: hasReference(row) && [whole, apart].map(({ parts }) => timeless(batch.project, parts[index])),
  }));
  return { rows, whole, apart, results };
}

function checkBatch({ rows, whole, apart }) {
  const fails = rows.some(({ outcome }) => outcome !== "passed");
  EXITS("the batch fails if a row does", whole, fails ? 2 : 0);
  TESTEQ(
    "its stream agrees, and ends with the plan after a file that passes",
    [whole.tap.ok, whole.tap.extra, whole.stdout.split("\n").slice(-3)],
    [!fails, [], [`ok ${whole.names.length} - fine`, `1..${whole.names.length}`, ""]],
  );
  LACKS("no fault of dut's own is in the batch", whole.all + (apart.all ?? ""), OWN_FAULT);
}

function outcomeOf({ failed, failure, tap }) {
  if (!failed) return "passed";
  if (failure) return failure.diag?.outcome ?? "failed";
  return tap.points.length === 0 ? "refused" : "failed with no failing check";
}

function checkRow({ row, run, before, processes, streams, after }) {
  const { name, outcome, says = [], lacks = [], at } = row;
  if (before) PASSES(`${name}: passes before the edit`, before);
  if (outcome) CONTAINS(name, `${outcomeOf(run)}\n${run.all}`, new RegExp(`^${outcome}\n`));
  if (outcome && run.stdout.startsWith("TAP"))
    TESTEQ(`${name}: the stream agrees`, run.tap.ok, outcome === "passed");
  for (const text of [says].flat()) CONTAINS(`${name}: says ${text}`, run.all, text);
  for (const text of [lacks, OWN_FAULT].flat()) LACKS(`${name}: lacks ${text}`, run.all, text);
  if (row.alone && row.body !== undefined && outcome !== "passed") {
    const halt = [run.status, run.tap.bailout?.split("; ")[1]];
    TESTEQ(`${name}: make fails, and the run halts`, halt, [2, "1 file not run"]);
  }
  if (streams) TESTEQS(`${name}: the same TAP with a process for each file`, streams[0], streams[1]);
  if (at) TESTEQ(`${name}: the place`, run.failure.diag.at, at);
  if (processes) TESTEQ(`${name}: no survivor`, processes, { started: true, survivors: [] });
  if (row.after) TESTEQ(`${name}: all else holds`, after, true);
}

/** Runs the batch beside the other rows, `width` of those at a time, and makes their checks. */
export async function checkPitfalls(rows, width = 2) {
  const possible = rows.filter(({ tool, name }) => !tool || hasTool(tool, name));
  const batched = possible.filter(isBatched);
  const others = possible.filter((row) => !isBatched(row));
  const [batch, results] = await Promise.all([
    batched.length > 0 && runBatch(batched),
    inParallel(others, runRow, width),
  ]);
  for (const result of [...(batch.results ?? []), ...results]) checkRow(result);
  if (batch) checkBatch(batch);
}
