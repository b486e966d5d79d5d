// Coverage never counts a test as a source, and works out of tree.
import { TESTEQ } from "dut";
import { PASSING, Project, source } from "../support/project.ts";

const counted = (project) => project.read(".dut/dut-coverage/lcov.info").match(/(?<=^SF:).*/gm);
const CODE = "export const a = 1;\n";

const linked = new Project({
  "src/a.ts": CODE,
  "src/linked.ts": PASSING,
  "src/a.test.ts": PASSING,
  "src/__tests__/b.ts": PASSING,
  "lib/loaded.ts": CODE,
  "test/sign.ts": source('import "../lib/loaded.ts"; PASS("a");'),
  "test/imported.ts": PASSING,
  "more/1_a.ts": source('import "./helper.ts"; PASS("a");'),
  "more/helper.ts": CODE,
  "setup.ts": "export function setup() {}",
  "tests/1_file.ts": { link: "../test/sign.ts" },
  "tests/2_in_src.ts": { link: "../src/linked.ts" },
  "tests/3_folder": { link: "../more" },
  "tests/4_wrapper.ts": 'import "../test/imported.ts";',
});
await linked.make("dut_coverage", "DUT_SETUP=setup.ts");
TESTEQ("no test counts, wherever it really is", counted(linked), ["lib/loaded.ts", "src/a.ts"]);

const build = new Project({
  "../source/src/unloaded.ts": CODE,
  "../source/lib/loaded.ts": CODE,
  "../source/test/unit/helper.ts": CODE,
  "../source/test/unit/1_a.ts": source('import "../../lib/loaded.ts"; import "./helper.ts"; PASS("a");'),
});
await build.make("dut_coverage", "DUT_TESTS_DIR=../source/test/unit");
TESTEQ("out of tree, the sources around the tests count", counted(build), [
  "../source/lib/loaded.ts",
  "../source/src/unloaded.ts",
]);
