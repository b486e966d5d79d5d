import { INCLUDE, ROOT } from "../support/project.ts";

const body = 'PASS("a");';
const making = (name, Makefile, args, more) => ({
  name,
  body,
  files: { Makefile },
  act: (project) => project.make(...args),
  outcome: "passed",
  ...more,
});

/** The variables and pattern rules in make's database, except dut's own and those that list makefiles or variables. */
async function database(project, Makefile) {
  const { stdout } = await project.write({ Makefile }).make("-p", "-q", "all");
  const [globals] = stdout
    .replace(/^define DUT__.*?^endef$/gms, "")
    .replace(/\/.*\/dut\.mak%:\n#.*\n\t\n/, "")
    .split("\n# Files\n");
  const lines = globals.split("\n").filter((line) => !/^(#|DUT_|MAKEFILE_LIST|\.VARIABLES|$)/.test(line));
  return [...lines.sort(), /^\.(NOTPARALLEL|ONESHELL|DELETE_ON_ERROR|SECONDARY)/m.test(stdout)].join("\n");
}

export const HOST_MAKEFILE = [
  making("the default goal, include first", `${INCLUDE}all:\n\t@echo mine\n`, [], { says: /^mine\n$/ }),
  making("the default goal, include last", `all:\n\t@echo mine\n${INCLUDE}`, [], { says: /^mine\n$/ }),
  making("variables and rules stay as they are", INCLUDE, ["dut_list"], {
    after: async (project) =>
      (await database(project, `${INCLUDE}all:\n`)) === (await database(project, "all:\n")),
  }),
  making("a dollar in a later prerequisite", `${INCLUDE}all: a$$b\na$$b:\n\t@echo made\n`, [], {
    says: "made",
  }),
  making(
    "the same, after an exported $(shell)",
    `export\n${INCLUDE}X := $(shell :)\nall: a$$b\na$$b: ; @echo made\n`,
    [],
    { says: "made" },
  ),
  making("a default goal that is set later", `.DEFAULT_GOAL = $(G)\n${INCLUDE}G = b\na b: ; @echo $@\n`, [], {
    says: /^b\n$/,
  }),
  making("a match-anything rule", `${INCLUDE}Makefile: ;\n%:: force\n\t@echo "made $@"\nforce: ;\n`, ["x"], {
    says: /^made x\n$/,
  }),
  making(
    "no process for other targets",
    `SHELL = ./no-shell\nDUT_NODE = $(error used)\n${INCLUDE}all:\n`,
    [],
    {
      lacks: "no-shell",
    },
  ),
  making("make -r -R -s", INCLUDE, ["-r", "-R", "-s", "dut_test"], { says: "2 passed" }),
  making("--warn-undefined-variables", INCLUDE, ["--warn-undefined-variables", "dut_test"], {
    lacks: "warning",
  }),
  making("a second include", INCLUDE + INCLUDE, ["dut_test"], { lacks: "warning" }),
  making("recursive make", `${INCLUDE}outer:\n\t@$(MAKE) -s dut_test\n`, ["-j2", "outer"], {
    says: "2 passed",
    lacks: "warning",
  }),
  making("a strict shell", `SHELL = bash\n.SHELLFLAGS = -euc\n.ONESHELL:\n${INCLUDE}`, ["dut_test"], {
    tool: "bash",
    says: "2 passed",
  }),
  {
    name: "make -C, and its rerun command",
    body: 'FAIL("a");',
    act: async (project) => {
      const { stdout } = await project.sh("cd .. && make -s -C project dut_test");
      return project.sh(`cd / && ${/^# To run it again: (.*)/m.exec(stdout)[1]}`);
    },
    outcome: "failed",
  },
  ...["-n", "-kn", "-t", "-q"].map((flag) =>
    making(`make ${flag}`, INCLUDE, ["--no-print-directory", "-j2", flag, "dut_test"], {
      outcome: undefined,
      lacks: "passed",
      after: (project) => project.list().join() === "Makefile,tests,tests/10_a.ts,tests/20_next.ts",
    }),
  ),
  {
    name: "a path that make splits",
    body,
    files: { "my dut": { link: `${ROOT}/dut` }, Makefile: "include my\\ dut/dut.make\n" },
    outcome: "refused",
    says: "make cannot take this path",
  },
  ...[".", "tests"].map((folder) => ({
    name: `dut_clean with DUT_BUILD_DIR=${folder}`,
    body,
    files: { ".gitignore": "mine\n", "cache/mine.js": "" },
    act: async (project) => {
      const before = project.list().join();
      await project.make("dut_test", `DUT_BUILD_DIR=${folder}`);
      const wrote = project.list().join() !== before;
      return { ...(await project.make("dut_clean", `DUT_BUILD_DIR=${folder}`)), before, wrote };
    },
    outcome: "passed",
    after: (project, run) =>
      run.wrote && project.list().join() === run.before && project.read(".gitignore") === "mine\n",
  })),
];
