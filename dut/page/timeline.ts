// A row for each job slot of each shard, with a bar for each file that ran on it.
import type { Turn } from "../protocol/events.ts";
import type { PageFile } from "../protocol/page.ts";
import { duration } from "../shared/text/duration.ts";
import { element, section } from "./elements.ts";
import { toneOf } from "./file-parts.ts";

/** A bar with a smaller share of the run has no room for its name. */
const LEAST_NAMED = 0.02;
const MOST_TICKS = 6;

type Timed = PageFile & { turn: Turn };

function describe({ file, outcome, turn, isFlaky, retired }: Timed): string {
  return [
    `${file}: ${outcome}${isFlaky ? ", flaky" : ""}`,
    `${duration(turn.end - turn.start)}, from ${duration(turn.start)} on`,
    ...(turn.waitedFor ? [`It waited for ${turn.waitedFor}`] : []),
    ...(retired ? [`It retired its host: ${retired}`] : []),
  ].join("\n");
}

function bar(file: Timed, length: number, onChoose: (file: PageFile) => void): HTMLElement {
  const { start, end } = file.turn;
  const share = (end - start) / length;
  const marks = [toneOf(file), file.isFlaky && "flaky", file.retired !== undefined && "retired"];
  const made = element(
    "div",
    `bar ${marks.filter(Boolean).join(" ")}`,
    share >= LEAST_NAMED && file.file.split("/").at(-1),
  );
  Object.assign(made.style, { left: `${(100 * start) / length}%`, width: `${100 * share}%` });
  made.title = describe(file);
  made.addEventListener("click", () => onChoose(file));
  return made;
}

function axis(length: number): HTMLElement {
  const power = 10 ** Math.floor(Math.log10(length / MOST_TICKS));
  const step = Math.max(
    1,
    power * ([1, 2, 5].find((factor) => length / (factor * power) <= MOST_TICKS) ?? 10),
  );
  const ticks = Array.from({ length: Math.ceil((0.93 * length) / step) }, (_, index) => {
    const tick = element("span", "tick", index === 0 ? "0" : duration(index * step));
    tick.style.left = `${(100 * index * step) / length}%`;
    return tick;
  });
  return element("div", "axis", ...ticks);
}

function legend(files: Timed[]): HTMLElement {
  const keys: [className: string, label: string, isUsed: (file: Timed) => boolean][] = [
    ["pass", "passed", (file) => toneOf(file) === "pass"],
    ["fail", "failed", (file) => toneOf(file) === "fail"],
    ["skip", "skipped", (file) => toneOf(file) === "skip"],
    ["warn", "warned", (file) => toneOf(file) === "warn" && !file.isFlaky],
    ["warn flaky", "flaky", ({ isFlaky }) => isFlaky === true],
    ["pass retired", "retired its host", ({ retired }) => retired !== undefined],
  ];
  const used = keys.filter(([, , isUsed]) => files.some(isUsed));
  return element(
    "p",
    "legend",
    ...used.map(([className, label]) => element("span", "", element("span", `bar ${className}`), label)),
  );
}

/** The section, unless no file has had a turn. `onChoose` gets the file of a bar that is clicked. */
export function timeline(all: PageFile[], onChoose: (file: PageFile) => void): HTMLElement | undefined {
  const files = all.filter((file): file is Timed => file.turn !== undefined);
  const [first] = files;
  if (!first) return undefined;
  const last = files.reduce((latest, file) => (file.turn.end > latest.turn.end ? file : latest), first);
  const length = Math.max(1, last.turn.end);
  const hasSlots = files.some(({ turn }) => turn.slot > 1 || turn.shard === undefined);
  const tracks = new Map<string, HTMLElement>();
  for (const file of files.sort(
    ({ turn: a }, { turn: b }) => (a.shard ?? 0) - (b.shard ?? 0) || a.slot - b.slot,
  )) {
    const { shard, slot } = file.turn;
    const label = [shard && `shard ${shard}`, hasSlots && `slot ${slot}`].filter(Boolean).join(", ");
    if (!tracks.has(label)) tracks.set(label, element("div", "track"));
    tracks.get(label)?.append(bar(file, length, onChoose));
  }
  const rows = [...tracks].flatMap(([label, track]) => [element("span", "dim", label), track]);
  const waited = last.turn.waitedFor ? `, which had waited for ${last.turn.waitedFor}` : "";
  return section(
    "timeline",
    "Timeline",
    element("p", "dim", `The run took ${duration(length)}. The last to end was ${last.file}${waited}.`),
    element("div", "timeline", ...rows, element("span", ""), axis(length)),
    legend(files),
  );
}
