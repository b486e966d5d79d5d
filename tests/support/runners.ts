// Projects that have a real Vitest, Jest or Mocha, and the verdicts of that runner and of dut on them.
import { join } from "node:path";
import { INCLUDE, Project } from "./project.ts";
import { homeOf, pathWithNode } from "./runner-versions.ts";

const STATUSES = { passed: "pass", failed: "fail" };

/** A project with a version such as "jest-30". Its tests are the files `t/*.test.*`. */
export class RunnerProject extends Project {
  constructor(version, files) {
    const [name] = version.split("-");
    const link = join(homeOf(version), "node_modules");
    super({
      Makefile: `DUT_TESTS = t/*.test.*\n${INCLUDE}`,
      "package.json": JSON.stringify({ devDependencies: { [name]: "*" } }),
      node_modules: { link },
      ...files,
    });
    this.runner = name;
    this.setEnv({
      CI: undefined,
      NODE_ENV: undefined,
      // This one does not run on Node 20.
      PATH: version === "vitest-5" ? pathWithNode(24) : process.env.PATH,
    });
  }

  /** Runs `make dut_test`. The result also has `results`, the lines of the tests in short, and `explained`. */
  async test(...words) {
    const run = await this.make("-s", "dut_test", "DUT_EXPLAIN=1", ...words);
    const explained = [
      ...run.stderr.matchAll(/^dut: t\/(\S+ (?:runs in a host|is handed to|is skipped|cannot run).*)/gm),
    ];
    return { ...run, explained: explained.map(([, line]) => line) };
  }

  /** What the runner itself makes of the tests: by name, "pass", "fail" or "skip". */
  async ownVerdicts() {
    const command = {
      vitest: "vitest run --reporter=json --outputFile=own.json",
      jest: "jest --ci --json --outputFile=own.json",
      mocha: "mocha 't/*.test.*' --reporter=json --reporter-option output=own.json",
    };
    await this.sh(`node_modules/.bin/${command[this.runner]}`);
    const report = JSON.parse(this.read("own.json"));
    const named = (tests, status) => tests.map(({ fullTitle }) => [fullTitle, status]);
    return Object.fromEntries(
      report.testResults
        ?.flatMap(({ assertionResults }) => assertionResults)
        .map(({ ancestorTitles, title, status }) => [
          [...ancestorTitles, title].join(" "),
          STATUSES[status] ?? "skip",
        ]) ?? [
        ...named(report.passes, "pass"),
        ...named(report.pending, "skip"),
        ...named(report.failures, "fail"),
      ],
    );
  }
}

/** The verdicts of a run of dut on the tests with these names. A failed check has its test's name before its own. */
export function verdictsOf({ tap }, names) {
  const verdictOf = (name) => {
    const points = tap.points.filter(
      (point) => !point.todo && `${point.name.replaceAll(" > ", " ")} `.startsWith(`${name} `),
    );
    if (points.some(({ ok }) => !ok)) return "fail";
    return points.length === 0 ? "missing" : points[0].skip ? "skip" : "pass";
  };
  return Object.fromEntries(names.map((name) => [name, verdictOf(name)]));
}
