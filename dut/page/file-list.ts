// All files and their cases, with a search and a filter by outcome.
import type { PageFile, PageRow } from "../protocol/page.ts";
import { plural } from "../shared/text/escape.ts";
import { button, element, pagedList, section } from "./elements.ts";
import { headOf, rowList, storyOf } from "./file-parts.ts";

const FILES_AT_A_TIME = 100;
/** While a search or a filter shows no more files than this, they are unfolded. */
const FEW_FILES = 10;

/** A file is shown if it fits, or if one of its rows does. */
interface Filter {
  label: string;
  fits(file: PageFile): boolean;
  rowStatus?: PageRow[1];
}

const ALL: Filter = { label: "All", fits: () => true };
const FILTERS: Filter[] = [
  ALL,
  { label: "Failed", fits: ({ status }) => status === "fail", rowStatus: "fail" },
  { label: "Flaky", fits: ({ isFlaky }) => isFlaky === true },
  { label: "Warned", fits: ({ warnings }) => warnings.length > 0, rowStatus: "warn" },
  { label: "Skipped", fits: ({ status }) => status === "skip", rowStatus: "skip" },
  { label: "Passed", fits: ({ status }) => status === "pass", rowStatus: "pass" },
  { label: "Not run", fits: ({ status }) => status === "not run" },
  { label: "Retired its host", fits: ({ retired }) => retired !== undefined },
];

interface Match {
  file: PageFile;
  rows: PageRow[];
}

/** Each word of the search must be in the name of the file, or in that of the row. */
function matches(files: PageFile[], { fits, rowStatus }: Filter, search: string): Match[] {
  const words = search.toLowerCase().split(/\s+/);
  return files.flatMap((file) => {
    const rest = words.filter((word) => !file.file.toLowerCase().includes(word));
    const rows = file.rows.filter(
      ([name, status]) =>
        (rowStatus ? status === rowStatus : fits(file)) &&
        rest.every((word) => name.toLowerCase().includes(word)),
    );
    return rows.length > 0 || (rest.length === 0 && fits(file)) ? { file, rows } : [];
  });
}

function foldable({ file, rows }: Match, isOpen: boolean): HTMLElement {
  const made = element("details", "file", element("summary", "head", ...headOf(file)));
  const unfold = (): void => {
    const omitted =
      file.omitted > 0 &&
      element("p", "dim", `${plural(file.omitted, "more row")} passed, and are left out.`);
    if (made.children.length === 1)
      made.append(element("div", "body", rowList(rows), omitted, ...storyOf(file)));
  };
  made.addEventListener("toggle", unfold);
  made.open = isOpen;
  if (isOpen) unfold();
  return made;
}

/** The section, and a function that has it show one file. */
export function fileList(files: PageFile[]): { view: HTMLElement; show(file: PageFile): void } {
  let filter = ALL;
  const results = element("div", "");
  const input = Object.assign(element("input", ""), {
    type: "search",
    placeholder: "Search files and cases",
    ariaLabel: "Search files and cases",
  });
  const draw = (among = files): void => {
    const found = matches(among, filter, input.value);
    const isOpen = (filter !== ALL || input.value !== "") && found.length <= FEW_FILES;
    for (const [other, chip] of chips) chip.setAttribute("aria-pressed", String(other === filter));
    results.replaceChildren(
      found.length > 0
        ? pagedList(found, FILES_AT_A_TIME, (match) => foldable(match, isOpen))
        : element("p", "dim", "Nothing matches."),
    );
  };
  const chips = FILTERS.flatMap((own): [Filter, HTMLElement][] => {
    const { length } = matches(files, own, "");
    const choose = (): void => {
      filter = own;
      draw();
    };
    return length > 0 ? [[own, button("chip", choose, own.label, element("span", "dim", ` ${length}`))]] : [];
  });
  input.addEventListener("input", () => draw());
  draw();
  const view = section(
    "files",
    "Files",
    element("div", "tools", input, ...chips.map(([, chip]) => chip)),
    results,
  );
  return {
    view,
    show(file) {
      [filter, input.value] = [ALL, file.file];
      draw([file]);
      view.scrollIntoView();
    },
  };
}
