// A test file. Its name starts with a number (tests/00010_name.ts), which sets its place in the run.
import {
  DUT_FILE_FOOTER,
  DUT_FILE_HEADER,
  TESTEQ,
  TESTEQF,
  TESTEQS,
  TESTEXCEPTION,
  TESTNE_WARN,
  TESTSIG,
} from "dut";

// Import what you test here. As under tsc, this finds calc.ts: import { add } from "../src/calc.js";

// Optional. With a header, the file fails unless it reaches its footer.
DUT_FILE_HEADER();

// Each check takes a description, the value you got, and the value you expect.
TESTEQ("adds", 2 + 3, 5);
TESTEQ("compares by content", { tags: ["a", "b"] }, { tags: ["a", "b"] });
TESTEQF("compares floats within an epsilon", 0.1 + 0.2, 0.3);
TESTEQS("compares strings", "dut".toUpperCase(), "DUT");

// A failed check halts the run. Its _WARN twin reports it and goes on.
TESTNE_WARN("is not empty", [1].length, 0);

// Expect a class, a message or a pattern; null means "throws nothing".
TESTEXCEPTION("refuses bad JSON", () => JSON.parse("{"), SyntaxError);

// Expect a signal, such as "SIGSEGV", from a function or a program; null means "raises none".
TESTSIG("does not crash", () => [3, 1, 2].sort(), null);

// A command, such as $`./calc add 2 3`. Name the program in DUT_OBJS, and make builds it first.
//   import { $, TESTRUN } from "dut/shell";
//   await TESTRUN("prints its words", $`echo hello`, { stdout: "hello\n", exitCode: 0 });

DUT_FILE_FOOTER();
