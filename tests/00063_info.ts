// dut_info marks what dut_test would refuse.
import { TESTEQ, TESTEXCEPTION } from "dut";
import { parseCompilerFlags } from "../dut/driver/compile/esbuild-flags.ts";
import { SETTINGS } from "../dut/shared/settings/table.ts";
import { PASSING, Project } from "./support/project.ts";

const project = new Project({ "tests/1_a.ts": PASSING, "lib.ts": "" });
const ROWS = [
  [[], "--cc-flags=--define:A=1 --ld-flags=--no-warnings --ld-libs=lib.ts --junit=out/a.xml --wrap=env"],
  [
    ["CC_FLAGS", "LD_FLAGS", "LD_LIBS", "EPSILON", "ONLY", "JUNIT", "WRAP", "SETUP"],
    "--cc-flags=-DA --ld-flags=-lm --ld-libs=-lm --epsilon=abc --only=7 --junit=lib.ts/a --wrap=./absent --setup=absent",
  ],
  [
    ["CC_FLAGS", "REPEAT", "SHARD", "CASE"],
    "--cc-flags=--nonsense --shard=1/2 --repeat=2 --case=a --ld-libs=node:fs",
  ],
  [["CC_FLAGS", "LOADER"], "--cc-flags=--minify --loader=node"],
  [["TESTS_DIR"], "--tests-dir=absent"],
];
for (const [wrong, flags] of ROWS) {
  const { stdout, status } = await project.dut("info", ...flags.split(" "));
  const marked = [...stdout.matchAll(/^ +DUT_(\w+) .* <- /gm)].map(([, name]) => name);
  TESTEQ(flags, [new Set(marked), status], [new Set(wrong), wrong.length > 0 ? 2 : 0]);
}

for (const [flag, advice, define] of [
  ["-DDEBUG", "--define:DEBUG=1", { DEBUG: "1" }],
  ["-DSIZE=64", "--define:SIZE=64", { SIZE: "64" }],
  ["-DNAME=ada", `--define:NAME='"ada"'`, { NAME: '"ada"' }],
]) {
  const message = `DUT_CC_FLAGS is wrong: ${flag} is not an esbuild flag. Write ${advice}. For a C test, put it in CPPFLAGS`;
  TESTEXCEPTION(flag, () => parseCompilerFlags([flag]), message);
  TESTEQ(`${advice} works`, parseCompilerFlags(SETTINGS.ccFlags.parse(advice)).options, { define });
}
