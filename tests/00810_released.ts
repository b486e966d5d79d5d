// What a release has offered stays; the last is 0.2.0. Add the new names here at each release, and never take one out.
import { SUITE, TEST, TESTEQ } from "dut";
import { CLI, EXITS, PASSING, Project, ROOT } from "./support/project.ts";

const EXPORTS = {
  dut: `
    AFTER_ALL BEFORE_ALL CHECK CHECK_WARN DUT_FAIL DUT_FAIL_WARN DUT_FILE_FOOTER DUT_FILE_HEADER
    DUT_PASS DUT_PASS_WARN DUT_TESTEQ DUT_TESTEQF DUT_TESTEQF_WARN DUT_TESTEQS DUT_TESTEQS_WARN
    DUT_TESTEQ_WARN DUT_TESTEXCEPTION DUT_TESTEXCEPTION_WARN DUT_TESTNE DUT_TESTNEF DUT_TESTNEF_WARN
    DUT_TESTNES DUT_TESTNES_WARN DUT_TESTNE_WARN DUT_TESTSIG DUT_TESTSIG_WARN EXPECT_FAILURE
    EXPECT_FAILURE_WARN FAIL FAIL_WARN FIXTURE PASS PASS_WARN SETUP SKIP SKIP_FILE SUITE SUITE_EACH
    TEARDOWN TEST TESTEQ TESTEQF TESTEQF_WARN TESTEQS TESTEQS_WARN TESTEQ_WARN TESTEXCEPTION
    TESTEXCEPTION_WARN TESTNE TESTNEF TESTNEF_WARN TESTNES TESTNES_WARN TESTNE_WARN TESTSIG TESTSIG_WARN
    TESTTHAT TESTTHAT_WARN TEST_EACH defineCheck defineEquality defineMatcher definePrinter isReplay
    tempDir DUT_TESTEQF_NOCACHE DUT_TESTEQ_TYPE DUT_TESTNEF_NOCACHE DUT_TESTNE_TYPE`,
  "dut/shell": `$ ProcessOutput ProcessPromise TESTRUN TESTRUN_WARN background scratch`,
  "dut/match": `
    allOf anyOf anything closeTo contains containsString copyOf empty endsWith equalTo exactly
    greaterOrEqual greaterThan hasFields hasKey instanceOf is lessOrEqual lessThan matches nan nil not
    sameAs sameElements startsWith returns throws`,
  "dut/mock": `
    TESTCALL TESTCALLS TESTCALLS_WARN TESTCALL_WARN TESTORDER TESTORDER_WARN mock mockObject spy mockModule`,
  "dut/random": `
    FUZZ FUZZ_WARN array enumOf float integer map nonZero notEqualTo random set string tuple bigInteger
    boolean bytes`,
  "dut/clock": `fakeClock`,
  "dut/golden": `TESTGOLDEN TESTGOLDEN_WARN`,
  "dut/log": `captureLogs dbg`,
  "dut/bench": `BENCH`,
};
const TYPES = {
  dut: "Fixture Matcher",
  "dut/shell": "BackgroundOptions ExpectedRun Scratch ScratchFiles Server",
  "dut/mock": "Mock Mocked",
  "dut/random": "Domain",
  "dut/log": "LogRecord Logs",
  "dut/clock": "Clock",
  "dut/report": `
    CaseEndEvent CaseStartEvent CheckEvent FileEndEvent FileStartEvent OutputEvent Place RemarkEvent Report
    ReportEvent RunEndEvent RunErrorEvent RunStartEvent`,
};
const COMMANDS = "test changed watch coverage types merge bench info new build list clean help fuzz failed";
const VARIABLES = `
    DUT_TESTS_DIR DUT_BUILD_DIR DUT_OBJS DUT_SRC_SUF DUT_OBJ_SUF DUT_CC_FLAGS DUT_LD_FLAGS DUT_LD_LIBS
    DUT_NODE DUT_EPSILON DUT_ONLY DUT_REPORT DUT_STRICT DUT_TIMEOUT DUT_NAME DUT_ISOLATE DUT_EXPLAIN
    DUT_ORDER DUT_SEED DUT_REPEAT DUT_SHARD DUT_SHARD_DIR DUT_JUNIT DUT_COVERAGE_MIN DUT_COVERAGE_SRC
    DUT_WRAP DUT_INSPECT DUT_SETUP DUT_CASE DUT_SLOW DUT_UPDATE DUT_TESTS DUT_BY_STATUS DUT_IN_FOLDER
    DUT_GLOBALS DUT_IGNORE_CONFIG DUT_LOADER DUT_VERBOSE DUT_RETRY DUT_FUZZ_TIME DUT_FUZZ_TIMEOUT
    DUT_WRAP_OBJS DUT_RUNNER DUT_RUNNER_FLAGS DUT_TAGS DUT_PACKAGES DUT_SHARD_TIMES DUT_HTML`;
const FLAGS = "-k --keep-going -j2 --jobs=2 -h --help --version";

const words = (text) => text.match(/\S+/g);
const missing = (released, present) => words(released).filter((name) => !present.includes(name));

for (const [entry, names] of Object.entries(EXPORTS))
  TESTEQ(`${entry} has its exports`, missing(names, Object.keys(await import(entry))), []);

for (const [name, declare] of Object.entries({ TEST, SUITE }))
  TESTEQ(`${name} has its variants`, missing("skip only", Object.keys(declare)), []);

const importOf = ([entry, names]) => `import type { ${words(names)} } from "${entry}";\n`;
const project = new Project({
  "tests/1_a.ts": PASSING + Object.entries(TYPES).map(importOf).join(""),
  "tests/2_b.ts": Object.entries(EXPORTS).map(importOf).join(""),
  "node_modules/typescript": { link: `${ROOT}/node_modules/typescript` },
});
EXITS("each export has a type", await project.make("dut_types"), 0);

const targets = words(COMMANDS).map((name) => `dut_${name}`);
const planned = await project.make("-n", ...targets);
TESTEQ("make has a recipe for each target", planned.stdout.match(/\w+(?= --from-make)/g), words(COMMANDS));

const help = words((await project.dut("help")).stdout);
TESTEQ("each is a command", missing(COMMANDS, help), []);
const flagOf = (name) => name.replace("DUT_", "--").replaceAll("_", "-").toLowerCase();
TESTEQ("each variable is a flag", missing(words(VARIABLES).map(flagOf).join(" "), help), []);
const info = words((await project.make("dut_info")).stdout);
TESTEQ("and a setting under make", missing(`DUT_DIR ${VARIABLES}`, info), []);
EXITS("the other flags are taken", await project.run(CLI, words(FLAGS)), 0);
