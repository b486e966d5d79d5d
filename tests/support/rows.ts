// Tables of small test files, run as one suite under -k.
import { TESTEQ } from "dut";
import { CONTAINS, Project, source } from "./project.ts";
import { hasTool } from "./tools.ts";

const SIGNS = { skip: "~", todo: "?" };

/** A run's points in short: + passed, - failed, ? warned, ~ skipped. */
export function signs(points) {
  return points.map(
    (point) => `${SIGNS[["skip", "todo"].find((key) => point[key])] ?? (point.ok ? "+" : "-")}${point.name}`,
  );
}

/** Whether all that a row shows is a check that fails, which can as well happen in a case. */
function fitsInCase([body, points]) {
  const fails = points.some((sign) => sign[0] === "-") && !points.some((sign) => sign.startsWith("-FILE"));
  return fails && !/\b(TEST|SUITE|BENCH)[(.]/.test(body);
}

/** A test file with a case for each of these files. Each case begins by printing what would head its file's TAP. */
function casesFor(files) {
  const importing = (file) => `{ console.log("${file}"); return import("../${file}"); }`;
  return source(files.map((file) => `TEST("row", () => ${importing(file)});`).join("\n"));
}

/**
 * Each row is `name: [body, points, ...texts]`: a file from its line 2, its points in short, where a
 * final "…" stands for any rest, and what its part of the TAP must contain.
 *
 * A file that fails costs a new host. With `asCases`, the rows that only fail a check are imported by
 * the cases of one last file instead. So it is not for rows about the top level or the end of a file.
 */
export async function checkRows(rows, { head = "", files = {}, flags = [], env = {}, asCases = false } = {}) {
  const entries = Object.entries(rows)
    .filter(([name, [body]]) => !body.includes("dut/shell") || hasTool("bash", name))
    .map(([name, row], index) => {
      const isCase = asCases && fitsInCase(row);
      return { name, row, isCase, file: `tests/${isCase ? "case" : ""}${100 + index}_a.ts` };
    });
  const cases = entries.filter(({ isCase }) => isCase);
  const project = new Project({
    ...files,
    ...Object.fromEntries(entries.map(({ file, row: [body] }) => [file, head + source(body)])),
    ...(cases.length > 0 && { "tests/999_cases.ts": casesFor(cases.map(({ file }) => file)) }),
  });
  const run = await project.setEnv(env).dut("test", "-k", "--order=needs", "-j2", ...flags);
  const sections = run.stdout
    .replace("# tests/999_cases.ts\n", "")
    .split(/^# (?=tests\/(?:case)?\d+_a\.ts$)/m)
    .slice(1);
  const points = [...run.tap.points];
  const inOrder = [...entries.filter(({ isCase }) => !isCase), ...cases];
  for (const [index, { name, row, isCase, file }] of inOrder.entries()) {
    const [, wanted, ...texts] = row;
    const section = sections[index].replaceAll(file, "FILE");
    const got = signs(points.splice(0, section.match(/^(not )?ok \d/gm)?.length ?? 0)).map((sign) =>
      (isCase ? sign.replace("row > ", "") : sign).replace(file, "FILE"),
    );
    const fitted = got.map((sign, n) =>
      wanted[n]?.endsWith("…") && sign.startsWith(wanted[n].slice(0, -1)) ? wanted[n] : sign,
    );
    // The verdict of the file with the cases follows the last of them.
    const hasFailed = (isCase ? sections.at(-1) : section).includes("To run it again");
    TESTEQ(name, [fitted, hasFailed], [wanted, wanted.some((sign) => sign[0] === "-")]);
    for (const text of texts) CONTAINS(`${name}: says ${text}`, section.replaceAll('\\"', '"'), text);
  }
  return project;
}
