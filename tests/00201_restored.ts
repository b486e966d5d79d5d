// What a host puts back, and the state of async_hooks, perf_hooks, v8, vm and inspector.
import { TESTEQ } from "dut";
import { FILES, PROBES } from "./isolation/restored.ts";
import { CONTAINS, EXITS, Project } from "./support/project.ts";

const file = (body) => `import * as dut from "dut";\n${body}\n`;
const path = (index, step) => `tests/${String(10 * index + step).padStart(4, "0")}_probe.ts`;
const tests = PROBES.flatMap(([name, leak, shows], index) => [
  [path(index, 1), file(`${leak};\ndut.TESTEQ("${name} leaks", ${shows}, true);`)],
  [path(index, 2), file(`dut.TESTEQ("${name} is gone", ${shows}, false);`)],
]);
const project = new Project({ ...FILES, ...Object.fromEntries(tests) });

const run = await project.make("-k", "dut_test", "DUT_EXPLAIN=1");
const outcomes = PROBES.map(([name, , , expected], index) => {
  const reason = new RegExp(`${path(index, 1)} retired its host: (.*)`).exec(run.stderr)?.[1];
  return [name, expected && reason?.includes(expected) ? expected : reason];
});
EXITS("no file sees a leak", run, 0);
TESTEQ(
  "a host retires only for what cannot be put back",
  Object.fromEntries(outcomes),
  Object.fromEntries(PROBES.map(([name, , , expected]) => [name, expected])),
);

const withGc = await new Project({
  "tests/1_a.ts": file('require("v8").setFlagsFromString("--expose-gc"); dut.PASS("a");'),
  "tests/2_b.ts": file('dut.TESTEQ("gc", require("vm").runInNewContext("typeof gc"), "function");'),
}).make("dut_test", "DUT_LD_FLAGS=--expose-gc");
EXITS("the user's own --expose-gc outlasts a file that sets it too", withGc, 0);

const buffered =
  'const logger = require("pino")(require("pino").destination({ sync: false, minLength: 4096 }));';
const logging = new Project({
  ...FILES,
  "tests/1_a.ts": file(`${buffered} logger.info("held back"); dut.PASS("a");`),
  "tests/2_b.ts": file(
    `${buffered} logger[require("pino").symbols.streamSym].flushSync = () => { throw new Error("no flush"); }; dut.PASS("b");`,
  ),
  "tests/3_c.ts": file('dut.PASS("c");'),
});
const { stdout } = await logging.make("-k", "dut_test");
CONTAINS(
  "what pino has held back is its own file's output",
  stdout,
  /"msg":"held back".*# tests\/2_b\.ts\n/s,
);
CONTAINS("and a flush that throws fails its file", stdout, /^not ok 3 .*no flush/m);
