// A run passes only if each chosen case has passed at its last try, or is skipped with a reason that the report shows.
import { CHECK, TESTEQ } from "dut";
import { seededRandom } from "../../dut/shared/seeded.ts";
import { inParallel, Project, source } from "../support/project.ts";

const SUITES = 40;

// Each case writes down what it does, which is the oracle. `isLater` says whether its file has run before.
const HEAD = `import * as fs from "node:fs";
const tried = import.meta.filename + ".tried", isLater = fs.existsSync(tried); fs.writeFileSync(tried, "");
const log = (name, what) => fs.appendFileSync("log", name + " " + what + "\\n");
const pass = (name) => { log(name, "pass"); PASS("ok"); }, fail = (name) => { log(name, "fail"); FAIL("no"); };
const skip = (name) => { log(name, "skip"); SKIP("it", "a reason"); };`;

const HARMLESS = [
  'TEST("N", () => pass("N"));',
  'TEST("N", () => pass("N"));',
  'export function N() { pass("N"); }',
  'SUITE("s", () => TEST("N", () => pass("N")));',
  'TEST.skip("N", () => fail("N"));',
  'TEST("N", () => skip("N"));',
  'TEST.only("N", () => pass("N"));',
  'TEST("N", () => (isLater ? pass : fail)("N"));',
  'TEST("N", () => { log("N", "skip"); SKIP_FILE("a reason"); });',
];
const FAULTY = [
  'TEST("N", () => fail("N"));',
  'TEST("N", () => (isLater ? skip : fail)("N"));',
  'if (!isLater) TEST("N", () => fail("N"));',
  '(isLater ? TEST.skip : TEST)("N", () => fail("N"));',
  '(isLater ? TEST.only : TEST)("other", () => PASS("ok")); TEST("N", () => fail("N"));',
  'TEST("N", () => process.exit(0));',
  'TEST("N", () => new Promise(() => {}));',
];

function draw(seed) {
  const random = seededRandom(seed, "every case");
  const pick = (items) => items[Math.floor(random() * items.length)];
  const faultyAt = pick([-1, 0, 1, 2]);
  const files = [0, 1, 2].map((index) => {
    const names = ["x", "y"].map((letter) => `test_${letter}${index}`);
    const bodies = names.map((name, at) =>
      pick(index === faultyAt && at === 0 ? FAULTY : HARMLESS)
        .replaceAll('N"', `${name}"`)
        .replace("function N", `function ${name}`),
    );
    const needs = index > 0 && random() < 0.3 ? `// dut-needs: ${index}\n` : "";
    return { path: `tests/${index + 1}_a.ts`, names, text: needs + source(`${HEAD}\n${bodies.join("\n")}`) };
  });
  const shards = pick([0, 0, 2]);
  const [only, filter] = [pick(["", "", "2 3"]), shards ? "" : pick(["", "", "*test_x"])];
  const flags = [
    `--only=${only}`,
    `--case=${filter}`,
    `--retry=${pick([0, 1, 1, 2])}`,
    ...pick([[], ["-k"]]),
  ];
  const chosen = files
    .slice(only ? 1 : 0)
    .flatMap(({ path, names }) => names.slice(0, filter ? 1 : 2).map((name) => ({ path, name })));
  return { seed, files, flags, shards, chosen };
}

async function run({ seed, files, flags, shards, chosen }) {
  const project = new Project({
    log: "",
    ...Object.fromEntries(files.map(({ path, text }) => [path, text])),
  }).setEnv({ CI: "" });
  for (let shard = 1; shard <= shards; shard++)
    await project.dut("test", ...flags, `--shard=${shard}/${shards}`);
  const { status, stdout } = await project.dut(shards ? "merge" : "test", ...flags, "--report=json");
  const events = stdout.split("\n").flatMap((line) => (line ? JSON.parse(line) : []));
  const log = project.read("log").split("\n");
  const isAccountedFor = ({ path, name }) => {
    const done = log.filter((line) => line.startsWith(`${name} `)).map((line) => line.split(" ")[1]);
    const skips = events.filter((event) => event.file === path && event.status === "skip");
    const isShown =
      skips.some((event) => event.reason && event.case?.endsWith(name)) ||
      (skips.some(({ reason }) => reason) && skips.some(({ type }) => type === "file-end"));
    return done.at(-1) === "pass" || (!done.includes("fail") && isShown);
  };
  return {
    seed,
    hasPassed: status === 0,
    lost: chosen.filter((one) => !isAccountedFor(one)).map(({ name }) => name),
  };
}

const runs = await inParallel(
  Array.from({ length: SUITES }, (_, seed) => draw(seed)),
  run,
);
TESTEQ(
  "no run that passes has lost a case",
  runs.filter(({ hasPassed, lost }) => hasPassed && lost.length > 0),
  [],
);
CHECK(
  runs.filter(({ hasPassed }) => hasPassed).length >= SUITES / 5,
  "enough runs pass for that to mean something",
);
CHECK(runs.filter(({ lost }) => lost.length > 0).length >= SUITES / 5, "and enough have a case to lose");
