// A row of the table of pitfalls is a project, a way to run it, and what must come of that:
//   body     the first test file, from its line 2; a passing file follows it
//   files    further files;  folder: the name of the project's folder
//   args     arguments for `make dut_test`;  act(project): another way to run
//   outcome  "passed", the first file's named outcome, or "refused"
//   says, lacks  what the output has and has not;  at: the failure's place
//   after(project, run)  gives true when all else is as it should be
// Every process whose id the project wrote to the file "pids" must be gone afterwards. A row
// with a body and no act also runs with DUT_ISOLATE=process, and must give the same TAP.
import { TESTEQ, TESTEQS } from "dut";
import { eventually, isAlive } from "../support/processes.ts";
import { CONTAINS, EXITS, LACKS, PASSING, Project, source } from "../support/project.ts";

/** The project of a row. */
function projectOf({ body, files, folder }) {
  const tests = body === undefined ? {} : { "tests/10_a.ts": source(body), "tests/20_next.ts": PASSING };
  return new Project({ ...tests, ...files }, folder);
}

// Leaves out times, and the ticks of a background child, whose number depends on time.
function timeless(project, { stdout, status }) {
  return `${stdout.replaceAll(project.dir, ".").replace(/ DUT_ISOLATE=process|^# tick\n|, [\d.]+ m?s$/gm, "")}status ${status}`;
}

async function reference(row) {
  const project = projectOf(row);
  return timeless(project, await project.make("dut_test", ...(row.args ?? []), "DUT_ISOLATE=process"));
}

/** Runs a row, and gathers what `checkRow` needs. */
export async function runRow(row) {
  const project = projectOf(row);
  const run = await (row.act ? row.act(project) : project.make("dut_test", ...(row.args ?? [])));
  const pids = project.has("pids") ? project.read("pids").trim().split(/\s+/) : [];
  const noSurvivor = await eventually(() => !pids.some(isAlive));
  const streams =
    row.body === undefined || row.act ? undefined : [timeless(project, run), await reference(row)];
  return { row, run, noSurvivor, streams, after: await row.after?.(project, run) };
}

function outcomeOf({ status, failure, tap }) {
  if (status === 0) return "passed";
  if (failure) return failure.diag?.outcome ?? "failed";
  return tap.points.length === 0 ? "refused" : "failed with no failing check";
}

/** Makes the checks of a row. */
export function checkRow({ row, run, noSurvivor, streams, after }) {
  const { name, outcome, says = [], lacks = [], at } = row;
  if (outcome === "passed") EXITS(name, run, 0);
  else if (outcome) CONTAINS(name, `${outcomeOf(run)}\n${run.all}`, new RegExp(`^${outcome}\n`));
  if (outcome && run.stdout.startsWith("TAP"))
    TESTEQ(`${name}: the stream agrees`, run.tap.ok, outcome === "passed");
  for (const text of [says].flat()) CONTAINS(`${name}: says ${text}`, run.all, text);
  for (const text of [lacks, /dist\/[\w.]+\.js:\d|internal error/].flat())
    LACKS(`${name}: lacks ${text}`, run.all, text);
  if (streams) TESTEQS(`${name}: the same TAP with a process for each file`, streams[0], streams[1]);
  if (at) TESTEQ(`${name}: the place`, run.failure.diag.at, at);
  TESTEQ(`${name}: no survivor, and all else holds`, [noSurvivor, row.after ? after : true], [true, true]);
}
