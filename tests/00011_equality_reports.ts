// What the report says of values that are hard to compare.
import { checkRows } from "./support/rows.ts";

const ACCOUNT =
  "class Account { #sum; constructor(sum) { this.id = 1; this.#sum = sum; } get sum() { return this.#sum; } get twin() { return new Account(this.#sum); } }";
const USER =
  "class User { constructor(id, name) { this.id = id; this.name = name; } equals(other) { return this.id === other.id; } }";

await checkRows(
  {
    "a getter that differs draws a warning": [
      `${ACCOUNT}\nTESTEQ("a", [new Account(5)], [new Account(999)]);`,
      ["?FILE:3:1 compares only public fields", "+a"],
      /two Account objects .* the getter sum differs: 5 and 999/,
    ],
    "so it does beside inherited fields": [
      'class Counter extends require("node:events") { #n; constructor(n) { super(); this.#n = n; } get n() { return this.#n; } } TESTEQ("a", new Counter(1), new Counter(2));',
      ["?FILE:2:…", "+a"],
      "the getter n differs: 1 and 2",
    ],
    "getters that agree draw none": [
      `${ACCOUNT} TESTEQ("a", new Account(5), new Account(5));`,
      ["+a"],
      /^(?!.*warning)/s,
    ],
    "a generator is named": [
      'TESTEQ("a", (function* () {})(), [1]);',
      ["-a"],
      "Generator and Array",
      "Generator {}",
    ],
    "two generators": [
      'function* g() {} TESTNE("a", g(), g());',
      ["-a"],
      "Generator objects show nothing to compare",
    ],
    "a mock's arguments are of a class": [
      `${USER} const save = spy(); save(new User(1, "Ada")); TESTCALLS("a", save, [[{ id: 1, name: "Bob" }]]);`,
      ["-a"],
      "the classes differ",
    ],
    "matchers run before a defined equality": [
      `${USER} defineEquality(User, () => true); TESTEQ("a", new User(1, "Ada"), new User(1, startsWith("Z")));`,
      ["-a"],
      "at name:",
    ],
  },
  {
    head: 'import { startsWith } from "dut/match"; import { spy, TESTCALLS } from "dut/mock"; ',
    asCases: true,
  },
);
