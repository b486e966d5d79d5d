const NEST = "const nest = (leaf) => Array.from({ length: 10000 }).reduce((v) => ({ v }), leaf);";

export const LIMITS = [
  {
    name: "values nested 10,000 deep",
    body: `${NEST} TESTEQ("a", nest(1), nest(1)); TESTEQ("b", nest(1), nest(2));`,
    outcome: "failed",
    says: ["ok 1 - a", "1 is not 2", "cut ..."],
    alone: true,
  },
  ...["tap", "pretty"].map((report) => ({
    name: `control sequences in the ${report} report`,
    body: `const evil = "\\x1b[2J\\x07\\x9b\\r\\0\\u202e"; console.log(evil); TESTEQ_WARN(evil, evil, [evil]);
      TESTEQ(evil, 1, 2, () => evil); // \x1b[31m`,
    args: [`DUT_REPORT=${report}`],
    says: ["\\u001b[2J", "0 passed, 1 failed"],
    lacks: /(?!\n)\p{Cc}|\u202e/u,
  })),
];

const small = (_, run) => run.all.length < 3_000_000;

/** Each of these moves tens of megabytes. */
export const HEAVY_LIMITS = [
  {
    name: "huge values and descriptions",
    body: `const long = "x".repeat(5e7); PASS(long); TESTEQ_WARN("list", Array(3e6).fill(1), [1]);
      TESTEQS("text", long + "A" + long, long + "B" + long);`,
    outcome: "failed",
    says: ["index 50000000", "xxAxx", "xxBxx", "more cut ...", "characters cut ..."],
    after: small,
  },
  ...["process.stdout.write(line)", 'require("node:fs").writeSync(1, line)'].map((write) => ({
    name: `much output by ${write}`,
    body: `const say = (line) => ${write}; say("first\\n");
      for (let i = 0; i < 500; i++) say("y".repeat(99999) + "\\n"); say("last\\n"); PASS("a");`,
    outcome: "passed",
    says: ["# first\n", /^# \[\.\.\. 48951435 characters cut \.\.\.\]$/m, "# last\n"],
    after: small,
  })),
  {
    name: "one endless line",
    body: 'for (let i = 0; i < 300; i++) process.stdout.write("z".repeat(1e5)); FAIL("a");',
    args: ["DUT_REPORT=pretty"],
    says: "0 passed, 1 failed",
    after: (_, run) => run.status === 2 && run.all.length < 100_000,
  },
];
