import { TESTEQ, TESTSIG } from "dut";
import { FUZZ, integer } from "dut/random";
import koffi from "koffi";

const parseHex = koffi.load("build/libhex.so").func("long long parse_hex(const char *text)");

TESTEQ("two digits", parseHex("ff"), 255);
TESTEQ("another character", parseHex("fg"), -1);

await TESTSIG("a null pointer crashes", () => parseHex(null), "SIGSEGV");

FUZZ("reads what JavaScript writes", [integer(0, 2 ** 40)], (number) => {
  TESTEQ("the value", parseHex(number.toString(16)), number);
});
