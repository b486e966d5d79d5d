// DUT_CASE and dut_list, and cases in a random order and in reports.
import { TESTEQ } from "dut";
import { CONTAINS, INCLUDE, Project, source } from "../support/project.ts";

const OK = '() => PASS("p")';

const chosen = new Project({
  "tests/1_a.ts":
    source(`DUT_FILE_HEADER({ plan: 5 }); SUITE("Cart", () => { TEST("adds, removes", ${OK}); TEST("Totals", ${OK}); });
TEST_EACH("tax", ["x", "y"], ${OK}); TEST("totals too", ${OK}); DUT_FILE_FOOTER();`),
  "tests/2_b.ts": source(`TEST("other", ${OK});`),
});
const cases = async (...flags) =>
  (await chosen.dut("test", "--strict", ...flags)).names.map((name) => name.replace(/( > p|: .*)$/, ""));
for (const [text, wanted] of Object.entries({
  cart: ["Cart > adds, removes", "Cart > Totals"],
  TOT: ["Cart > Totals", "totals too"],
  "ca > to, 3": ["Cart > Totals", "tax[1]"],
  "adds, removes": ["Cart > adds, removes"],
  "tax[2]": ["tax[2]"],
  "!t": ["Cart > adds, removes", "other"],
})) {
  TESTEQ(`DUT_CASE=${text}`, await cases(`--case=${text}`), wanted);
}
const misspelt = await chosen.dut("test", "--case=cart,crat");
TESTEQ("a term that matches nothing fails", [misspelt.status, misspelt.tap.ok], [1, false]);
CONTAINS("and says what to do", misspelt.failure.name, "crat selects no case. dut_list");
TESTEQ(
  "dut_list names the cases",
  (await chosen.make("dut_list", "DUT_CASE=ta,oth")).stdout,
  'tests/1_a.ts\n   3  tax[1]: "x"\n   4  tax[2]: "y"\ntests/2_b.ts\n   1  other\n',
);
const built = await new Project({
  Makefile: `DUT_OBJS = name\n${INCLUDE}name:\n\t@printf built >$@\n`,
  "tests/1_a.ts": source(`TEST(require("fs").readFileSync("name", "utf8"), ${OK});`),
}).make("dut_list", "DUT_CASE=*");
CONTAINS("after it has built DUT_OBJS", built.stdout, "1  built");
const shuffled = await cases("--order=random", "--seed=3", "--only=1");
TESTEQ(
  "a seed shuffles the cases alike each time",
  (await cases("--order=random", "--seed=3")).filter((name) => name !== "other"),
  shuffled,
);
TESTEQ(
  "and it is not the written order",
  [shuffled.length, shuffled.join() === (await cases("--only=1")).join()],
  [5, false],
);
const pretty = await chosen.dut("test", "--report=pretty", "--junit=junit.xml");
CONTAINS("the pretty report has each case and its time", pretty.stdout, /^ {2}✓ Cart > Totals {2}\d+ ms$/m);
CONTAINS(
  "and so has JUnit",
  chosen.read("junit.xml"),
  /tests="6".*<testcase name="Cart &gt; Totals" classname="tests.1_a" file="tests\/1_a.ts" time="[\d.]+"\/>/s,
);

const needed = await new Project({
  "tests/1_a.ts": source(`TEST("a", ${OK});`),
  "tests/2_b.ts": `// dut-needs: 1\n${source(`TEST("b", ${OK});`)}`,
}).dut("test", "--case=b");
TESTEQ("a file that is needed runs all its cases", needed.names, ["a > p", "b > p"]);
