// Many small projects as folders of one, so that a single run of dut serves them all.
import { TESTEQS } from "dut";
import { INCLUDE, Project, resultOf } from "./project.ts";

const folderOf = (index) => `row${100 + index}`;

/** A Makefile that runs the tests of the members with these indexes. */
const makefileFor = (indexes) =>
  `DUT_TESTS = ${indexes.map((index) => `${folderOf(index)}/tests`).join(" ")}\n${INCLUDE}`;

export class Batch {
  /** Each member is the files of a project without a Makefile. Its tests run in the batch's folder, not its own. */
  constructor(members) {
    this.project = new Project();
    this.size = members.length;
    for (const [index, files] of members.entries()) this.write(index, files);
  }

  /** Writes files of a member. */
  write(index, files) {
    for (const [name, content] of Object.entries(files))
      this.project.write({ [`${folderOf(index)}/${name}`]: content });
  }

  /**
   * Runs `make -k dut_test` over all members, or those with the `indexes`. The result has `parts`: for each
   * member, its share of the output as if it had run by itself, with `failed` in place of a status.
   */
  async run(args = [], indexes = [...Array(this.size).keys()]) {
    const run = await this.project.write({ Makefile: makefileFor(indexes) }).make("-k", "dut_test", ...args);
    const parts = [];
    for (const index of indexes) parts[index] = this.#partOf(run, folderOf(index));
    return { ...run, parts };
  }

  #partOf(run, folder) {
    const files = run.stdout.replace(/^1\.\.\d+\n$(?!\n)/m, "").split(/^(?=# row\d+\/tests\/[^:\n]+$)/m);
    const own = files.filter((text) => text.startsWith(`# ${folder}/`));
    if (own.length === 0) throw new Error(`${folder} did not run:\n${run.all}`);
    let count = 0;
    const points = own.join("").replace(/^((?:not )?ok) \d+/gm, (_, word) => `${word} ${++count}`);
    const said = run.stderr.split(/^/m).filter((line) => line.includes(`${folder}/`));
    const [stdout, stderr] = [`TAP version 13\n${points}1..${count}\n`, said.join("")].map((text) =>
      text.replaceAll(`${folder}/`, ""),
    );
    // The report gives this command for exactly the files that fail a run.
    return { ...resultOf({ stdout, stderr }), failed: /^# To run it again: /m.test(stdout) };
  }
}

/** Holds when a member's part of a run has checks, and has not failed. A failure shows what it printed. */
export function PASSES(description, { failed, names, all }) {
  TESTEQS(description, failed || names.length === 0 ? all : "passed", "passed");
}
