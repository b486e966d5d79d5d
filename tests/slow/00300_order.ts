// Needs, job slots, random order and repeats.
import { TESTEQ, TESTEQS, TESTNE } from "dut";
import { jobserverIn } from "../../dut/driver/schedule/jobserver.ts";
import { planOf } from "../support/in-process.ts";
import { CLI, CONTAINS, EXITS, INCLUDE, LACKS, Project, source } from "../support/project.ts";

const needing = (needs, body) => `// dut-needs: ${needs}\n${source(body)}`;
const filesIn = ({ tap }) => tap.comments.flatMap((line) => /^tests\/(\d+)/.exec(line)?.[1] ?? []);

const chain = new Project({
  "tests/10_a.ts": source('TESTEQ("a", process.env.BREAK, undefined);'),
  "tests/20_b.ts": needing("10", 'PASS("b");'),
  "tests/30_c.ts": needing("20", 'PASS("c");'),
  "tests/40_d.ts": source('PASS("d");'),
});
TESTEQ("selecting a file runs what it needs", filesIn(await chain.dut("test", "--only=30")), [
  "10",
  "20",
  "30",
]);
const broken = (...args) => chain.run("make", ["dut_test", ...args], { BREAK: "1" });
const going = await broken("-k");
TESTEQ(
  "under -k, a file whose need failed is skipped",
  [going.status, going.tap.points.map(({ skip }) => skip)],
  [
    2,
    [false, "it needs tests/10_a.ts, which did not pass", "it needs tests/20_b.ts, which was skipped", false],
  ],
);
const timeless = ({ stdout }) => stdout.replace(" DUT_ORDER=needs", "");
TESTEQS(
  "side by side, -k gives the same TAP",
  timeless(await broken("-k", "-j3", "DUT_ORDER=needs")),
  going.stdout,
);
TESTEQS("and so does a halt", timeless(await broken("-j3", "DUT_ORDER=needs")), (await broken()).stdout);

const halting = new Project({
  "tests/1_fails.sh": "#!/bin/sh\nuntil [ -e begun ]; do sleep 0.05; done; echo not ok; echo 1..1\n",
  "tests/2_long.sh": "#!/bin/sh\n: >begun; sleep 20 && : >finished; echo ok; echo 1..1\n",
});
const halted = await halting.dut("test", "--order=needs", "-j2");
TESTEQ(
  "a halt stops the files that are running",
  [halted.status, halting.has("begun"), halting.has("finished")],
  [1, true, false],
);

const ranged = new Project({ "tests/1_a.ts": "", "tests/2_b.ts": needing("1-2", ""), "tests/3_c.ts": "" });
TESTEQ("a range of needs may take in the file itself", planOf(ranged, { DUT_ONLY: "2" }), [
  "tests/1_a.ts",
  "tests/2_b.ts",
]);

const withNeeds = (first, second) =>
  new Project({
    "tests/10_a.ts": needing(first, ""),
    "tests/20_b.ts": needing(second, ""),
    "tests/30_c.ts": "",
  });
for (const [name, first, second, says] of [
  ["a cycle", "20", "10", "a cycle: tests/10_a.ts needs tests/20_b.ts needs tests/10_a.ts"],
  ["a need of itself", "10", "10", "a cycle: tests/10_a.ts needs tests/10_a.ts"],
  ["an unknown need", "99", "10", "tests/10_a.ts:1: dut-needs: 99 matches no test file"],
  ["a later need in strict order", "30", "10", "needs tests/30_c.ts, which comes after it"],
]) {
  CONTAINS(`${name} is refused with its cause`, String(planOf(withNeeds(first, second))), says);
}
const circular = await withNeeds("20", "10").dut("test");
TESTEQ("a cycle is refused before anything runs", [circular.status, circular.names], [2, []]);
CONTAINS("with its cause", circular.stderr, "a cycle: tests/10_a.ts needs tests/20_b.ts");
const forward = await new Project({
  "tests/10_a.ts": needing("20", 'TESTEQS("a", require("fs").readFileSync("made", "utf8"), "b");'),
  "tests/20_b.ts": source('require("fs").writeFileSync("made", "b"); PASS("b");'),
}).make("dut_test", "DUT_ORDER=needs");
TESTEQ(
  "by need, a later file runs first and is reported second",
  [forward.status, forward.names],
  [0, ["a", "b"]],
);

// Every job logs its start and end. It holds its slot until three are busy or all have begun.
const JOB = `#!/bin/sh
echo + >>log
for i in $(seq 100); do [ $(grep -c + log) -ge $ALL -o $(($(grep -c + log) - $(grep -c - log))) -ge 3 ] && break; sleep 0.05; done
sleep 0.1; echo - >>log; echo ok; echo 1..1\n`;
const mostAtOnce = (project) => {
  let busy = 0;
  return Math.max(
    ...project
      .read("log")
      .trim()
      .split("\n")
      .map((sign) => (busy += sign === "+" ? 1 : -1)),
  );
};
const jobs = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`tests/${n}_job.sh`, JOB]));
const beside = new Project({
  ...jobs,
  job: JOB,
  Makefile: `DUT_ORDER = needs\n${INCLUDE}a b c d:\n\t@./job >/dev/null\n`,
});
const shared = await beside.run("make", ["-j3", "a", "dut_test", "b", "c", "d"], { ALL: "10" });
TESTEQ("beside other recipes, -j3 means three jobs in all", [shared.status, mostAtOnce(beside)], [0, 3]);
LACKS("make misses no token", shared.stderr, /jobserver|token/);

const withFifo = async (project, command) => {
  const flags = "MAKEFLAGS='-j3 --jobserver-auth=fifo:slots'";
  // Without the times of an earlier run, the files start in order.
  await project.sh("rm -rf .dut slots log; mkfifo slots");
  return project.sh(
    `exec 7<>slots; printf ab >&7; export ALL=6 ${flags}; ${command}; printf . >&7; dd bs=9 count=1 <&7 >left`,
  );
};
const DUT = `"${process.execPath}" "${CLI}" test --order=needs`;
const fifo = new Project(jobs);
const tokens = () => [...fifo.read("left")].sort().join("");
CONTAINS("the fifo form", (await withFifo(fifo, DUT)).stderr, "6 passed");
TESTEQ("uses every slot, and gives each token back", [mostAtOnce(fifo), tokens()], [3, ".ab"]);
fifo.write(
  Object.fromEntries(Object.keys(jobs).map((name) => [name, "#!/bin/sh\necho + >>log; exec sleep 30\n"])),
);
const stopped = await withFifo(
  fifo,
  `${DUT} & until [ "$(grep -c + log)" = 3 ]; do sleep 0.05; done; kill $!; wait`,
);
TESTEQ("also when it is interrupted", [tokens(), filesIn(stopped)], [".ab", ["1", "2", "3"]]);
TESTEQ(
  "the last jobserver in MAKEFLAGS counts",
  jobserverIn("k --jobserver-fds=3,4 --jobserver-auth=5,6 -- A=--jobserver-auth=7,8"),
  { ends: [5, 6] },
);

const many = Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((n) => [`tests/${n}_a.ts`, source('PASS("a");')]));
const random = new Project({ ...many, "tests/8_b.ts": needing("1-7", 'PASS("b");') });
const first = await random.dut("test", "--order=random");
const seed = /^# Random order: DUT_SEED=(\d+)$/m.exec(first.stdout)[1];
TESTEQ(
  "the printed seed repeats the order",
  filesIn(await random.dut("test", "--order=random", `--seed=${seed}`)),
  filesIn(first),
);
const rounds = filesIn(await random.dut("test", "--order=random", "--seed=1", "--repeat=2"));
TESTNE("each round has an order of its own", rounds.slice(0, 8), rounds.slice(8));
TESTEQ("with needs first", [rounds.length, rounds[7], rounds[15]], [16, "8", "8"]);
const listed = await random.dut("list", "--order=random", "--seed=2");
TESTEQ("and a seed that repeats it", listed.stdout.match(/\d/g), rounds.slice(8));

const flaky = await new Project({
  "tests/1_a.ts": source(
    'const fs = require("fs"); fs.appendFileSync("n", "x"); TESTNE("a", fs.statSync("n").size, 3);',
  ),
}).dut("test", "--repeat=-1", "-k");
TESTEQ(
  "-1 repeats until a failure",
  [flaky.status, flaky.tap.points.map(({ ok }) => ok)],
  [1, [true, true, false]],
);
for (const [name, value] of Object.entries({ DUT_SEED: "x", DUT_ORDER: "fast", DUT_SHARD: "3/2" }))
  CONTAINS(
    `${name}=${value} is refused`,
    String(planOf(random, { [name]: value })),
    `${name}=${value} is wrong`,
  );
for (const flag of ["--repeat=0", "-j0"]) EXITS(`${flag} is refused`, await random.dut("test", flag), 2);
