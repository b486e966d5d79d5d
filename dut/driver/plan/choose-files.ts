// DUT_ONLY and DUT_TAGS together.
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { type FileTags, isChosen, type TagChoice } from "../../shared/tags.ts";
import { placeOfTests } from "./discover.ts";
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

function mayRun({ own, ofCases }: FileTags, choice: TagChoice): boolean {
  return isChosen(own, choice) || ofCases.some((tag) => isChosen([...own, tag], choice));
}

function runsWhole({ own, ofCases }: FileTags, choice: TagChoice): boolean {
  return isChosen(own, choice) && isChosen([...own, ...ofCases], choice);
}

/** The files that the settings choose among `all`, with those that they need. */
export function chooseFiles(
  all: Test[],
  settings: Settings,
  note?: (message: string) => void,
): PlannedTest[] {
  const selected = select(all, settings.only, placeOfTests(settings), note);
  if (settings.tags === "") return withNeeds(selected, all);
  const tagsOf = new Map(all.map((test) => [test, optionsOf(test).tags]));
  const choice = readChoice(settings.tags, [...tagsOf.values()]);
  const chosen = selected.filter((test) => mayRun(tagsOf.get(test) as FileTags, choice));
  if (chosen.length === 0)
    throw new SettingError(`DUT_TAGS=${settings.tags} leaves no test file${settings.only && " of DUT_ONLY"}`);
  const suite = withNeeds(chosen, all);
  const needed = new Set(suite.flatMap(({ needs }) => needs));
  for (const test of suite) if (!needed.has(test) && !runsWhole(test.tags, choice)) test.tags.choice = choice;
  return suite;
}
