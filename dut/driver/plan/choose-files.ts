// DUT_ONLY and DUT_TAGS together.
import { relative } from "node:path";
import { realPath } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { type FileTags, isChosen, type TagChoice } from "../../shared/tags.ts";
import { caseTagsIn } from "./case-tags.ts";
import { placeOfTests } from "./discover.ts";
import type { ImportGraph } from "./imports.ts";
import { optionsOf, type PlannedTest, withNeeds } from "./needs.ts";
import { select } from "./select.ts";
import type { Test } from "./test.ts";

/** Reads DUT_TAGS. A tag that nothing has is most likely misspelt, so it is refused. */
function readChoice(text: string, all: FileTags[]): TagChoice {
  const terms = text.match(/[^\s,]+/g) ?? [];
  const choice = {
    wanted: terms.filter((term) => !term.startsWith("!")),
    unwanted: terms.flatMap((term) => (term.startsWith("!") ? term.slice(1) : [])),
  };
  const known = new Set(all.flatMap(({ own, ofCases }) => [...own, ...ofCases]));
  const unknown = [...choice.wanted, ...choice.unwanted].find((tag) => !known.has(tag));
  if (unknown === undefined) return choice;
  const others = known.size > 0 ? `The tags are: ${[...known].sort().join(" ")}` : "The tests have no tags";
  throw new SettingError(`DUT_TAGS: no file or case has the tag "${unknown}". ${others}`);
}

function mayRun({ own, ofCases, isUnsure }: FileTags, choice: TagChoice): boolean {
  const possible = isUnsure ? choice.wanted : ofCases;
  return isChosen(own, choice) || possible.some((tag) => isChosen([...own, tag], choice));
}

function runsWhole({ own, ofCases }: FileTags, choice: TagChoice): boolean {
  return isChosen(own, choice) && isChosen([...own, ...ofCases], choice);
}

/** The files that the settings choose among `all`, with those that they need. */
export function chooseFiles(
  all: Test[],
  settings: Settings,
  say?: Record<"note" | "warn", (message: string) => void>,
): PlannedTest[] {
  const selected = select(all, settings.only, placeOfTests(settings), say?.note);
  if (settings.tags === "") return withNeeds(selected, all);
  const options = new Map(all.map((test) => [test, optionsOf(test, true)]));
  const choice = readChoice(
    settings.tags,
    [...options.values()].map(({ tags }) => tags),
  );
  const chosen = selected.filter((test) => {
    const { tags, warnings } = options.get(test) as ReturnType<typeof optionsOf>;
    // A file may be left out because its tags stand where they are not read.
    for (const warning of warnings) say?.warn(warning);
    return mayRun(tags, choice);
  });
  if (chosen.length === 0)
    throw new SettingError(`DUT_TAGS=${settings.tags} leaves no test file${settings.only && " of DUT_ONLY"}`);
  const suite = withNeeds(chosen, all);
  const needed = new Set(suite.flatMap(({ needs }) => needs));
  for (const test of suite) if (!needed.has(test) && !runsWhole(test.tags, choice)) test.tags.choice = choice;
  return suite;
}

/** Refuses a helper that gives tags to cases. DUT_TAGS would not know of them, and would leave their file out. */
export async function requireTagsInTests(all: Test[], graph: ImportGraph): Promise<void> {
  const seen = new Set(all.map(({ path }) => realPath(path)));
  for (const test of all.filter(({ isProgram }) => !isProgram)) {
    for (const { path, text, specifiers } of await graph.sourcesFrom(test.path)) {
      if (seen.has(path) || !specifiers.includes("dut") || !text.includes("tags")) continue;
      seen.add(path);
      const { ofCases, isUnsure } = caseTagsIn(path, text);
      if (ofCases.length > 0 || (isUnsure && /[{,]\s*tags\s*[:,}]/.test(text)))
        throw new SettingError(
          `DUT_TAGS: ${relative(".", path)} gives tags to cases. dut reads tags only in a test file, so write them in ${test.file}`,
        );
    }
  }
}
