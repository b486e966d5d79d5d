import { DUT_FILE_FOOTER, DUT_FILE_HEADER, TESTEQ, TESTEQF, TESTEXCEPTION } from "dut";
import { mean, normalize, summarize } from "../src/stats.ts";

DUT_FILE_HEADER();

TESTEQ("the mean of whole numbers", mean([2, 4, 6]), 4);
TESTEQF("the mean of fractions", mean([0.1, 0.2, 0.3]), 0.2);
TESTEXCEPTION("no mean of nothing", () => mean([]), { type: RangeError, message: "no values" });
TESTEQ("a summary", summarize([3, 1, 2]), { count: 3, min: 1, max: 3 });
TESTEQF("shares of the total", normalize([1, 1, 1]), [0.33, 0.33, 0.33], { absolute: 0.01 });

DUT_FILE_FOOTER();
