// The files that dut_fuzz saves, as every target reads them.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { CHECK, TESTEQ, TESTEXCEPTION } from "dut";
import fc from "fast-check";
import { fromStored, toStored } from "../../dut/host/kit/random/tape/stored-values.ts";
import { shortHash } from "../../dut/shared/disk/digest.ts";
import { saveInput } from "../../dut/shared/disk/saved-inputs.ts";
import { CONTAINS, EXITS, Project, ROOT } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

const stored = new Project();
cpSync(`${import.meta.dirname}/../fixtures/fuzz-v1`, stored.path("tests"), { recursive: true });
const opened = await stored.dut("changed", "--strict", "--seed=1");
EXITS("files of version 1 open, each for its own FUZZ", opened, 0);
CONTAINS("the result is reused", (await stored.dut("changed", "--strict", "--seed=1")).stdout, "(reused)");
const folder = stored.path(`tests/fuzz/1_a.ts/a-case-twin.${shortHash('["a case","twin"]')}`);
const save = () => saveInput(folder, "[4]", "/").replace("Saved as ", "/");
const path = save();
TESTEQ(
  "until there is a new input",
  (await stored.dut("changed", "--strict", "--seed=1")).failure?.name,
  "a case > the first of a name",
);

TESTEQ("an input is saved once", save(), path);
writeFileSync(path, "edited");
CHECK(save() !== path && readFileSync(path, "utf8") === "edited");
CONTAINS(
  "one that cannot be written is in the report",
  saveInput(`${path}/below`, "[4]", "/"),
  /cannot be saved .* is \[4\]/,
);

const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true };
const values = fc.sample(fc.anything({ ...kinds, key: fc.constantFrom("a", "$set", "__proto__") }), {
  seed: 1,
  numRuns: 200,
});
TESTEQ("values come back as they were", fromStored(JSON.parse(JSON.stringify(toStored(values)))), values);
TESTEXCEPTION("a function has no form", () => toStored([() => {}]), Error);

const text = (input, version = 1) => JSON.stringify({ format: "dut-fuzz-input", version, input });
/** The domain, the saved file, the points, and what the report says. */
const ROWS = {
  "a member is the domain's own": ["r.array(r.enumOf([member]))", text([[{ a: 1 }]]), ["+f"]],
  "no JSON": ["r.integer()", "{", ["-f"], "x.json cannot be read"],
  "a later version": ["r.integer()", text([1], 2), ["-f"], "of version 2"],
  "an unknown form": ["r.integer()", text([{ $new: 1 }]), ["-f"], "is no value"],
  "too many values": ["r.integer()", text([1, 2]), ["-f"], "2 values for 1 domain"],
  "out of range": ["r.array(r.integer(0, 9))", text([[10]]), ["-f"], "domain 1 does not have [10]"],
  "filtered out": ['r.notEqualTo("x", r.string())', text(["x"]), ["-f"], "no longer fits"],
  "out of fast-check's range": ["fc.nat(9)", text([10]), ["-f"], "no longer fits"],
  "a folder that nothing reads": ["r.integer()", text([1]), ["+f", "-FILE: failed"], "no FUZZ reads"],
};
const files = { "node_modules/fast-check": { link: `${ROOT}/node_modules/fast-check` } };
const rows = Object.entries(ROWS).map(([name, [domain, saved, ...wanted]], index) => {
  const own = name.includes("nothing reads") ? "old" : `f.${shortHash('["f"]')}`;
  files[`tests/fuzz/${100 + index}_a.ts/${own}/x.json`] = saved;
  const head = domain.startsWith("fc") ? 'import fc from "fast-check";' : "const member = { a: 1 };";
  const body = `${head} r.FUZZ("f", [${domain}], (x) => !Array.isArray(x) || x.every((own) => own === member));`;
  return [name, [body, ...wanted]];
});
await checkRows(Object.fromEntries(rows), { head: 'import * as r from "dut/random"; ', files });
