import { readFileSync } from "node:fs";
import { parseTrial, type SearchNote, searchFigures } from "../../protocol/fuzz.ts";
import { saveInput } from "../../shared/disk/saved-inputs.ts";
import { cut } from "../../shared/text/escape.ts";

const LOOK_MS = 100;

interface Search {
  description: string;
  folder: string;
  started: number;
  runs: number;
  /** A failing input that its host is still shrinking. */
  find?: string;
}

export interface SearchWatcher {
  /** Seconds for one input; 0 for no limit. */
  timeout: number;
  /** Whether the host may be waiting for the report's reader. */
  isHeld(): boolean;
  showStatus(text: string): void;
  /** Ends the host, whose input hangs. */
  stop(): void;
}

function readTrial(path: string): ReturnType<typeof parseTrial> {
  try {
    return parseTrial(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

/** Watches the searches of one file from outside its host, and saves the input that hangs or ends that host. */
export class Searches {
  /** By trial file. Searches that nothing awaits run side by side. */
  readonly #open = new Map<string, Search>();
  readonly #watcher: SearchWatcher;
  #timer: NodeJS.Timeout | undefined;
  #lastLook = 0;
  #quietMs = 0;
  #spentMs = 0;

  constructor(watcher: SearchWatcher) {
    this.#watcher = watcher;
  }

  /** Takes what a host says of a search. */
  onNote(note: SearchNote): void {
    this.#countTime();
    this.#quietMs = 0;
    if (note.type === "search-start")
      this.#open.set(note.trial, { ...note, started: performance.now(), runs: 0 });
    else if (note.type === "search-find")
      Object.assign(this.#open.get(note.trial) ?? {}, { find: note.input });
    else this.#open.delete(note.trial);
    clearInterval(this.#timer);
    if (this.#open.size > 0) this.#timer = setInterval(() => this.#look(), LOOK_MS);
    else this.#watcher.showStatus("");
  }

  /** The milliseconds spent in searches since the last call. They do not count towards the file's time-out. */
  takeSpentMs(): number {
    this.#countTime();
    const spent = this.#spentMs;
    this.#spentMs = 0;
    return spent;
  }

  /** Saves what the host left unsaved, and tells of it. With `isToBlame`, that includes the running input. */
  close(isToBlame: boolean): string[] {
    clearInterval(this.#timer);
    return [...this.#open].flatMap(([trial, { description, folder, find }]) => {
      const running = isToBlame ? readTrial(trial)?.input : undefined;
      const tell = (what: string, input: string | undefined): string[] =>
        input === undefined
          ? []
          : [
              `FUZZ "${description}" ${what} ${input.startsWith("!") ? "an input" : cut(input, 2000)}`,
              saveInput(folder, input, process.cwd()),
            ];
      return [...tell("was running", running), ...tell("had failed for", find)];
    });
  }

  #countTime(): number {
    const passed = performance.now() - this.#lastLook;
    this.#lastLook += passed;
    if (this.#open.size > 0) this.#spentMs += passed;
    return passed;
  }

  #look(): void {
    const { timeout, isHeld, showStatus, stop } = this.#watcher;
    // A longer gap means that the whole run was suspended.
    this.#quietMs += Math.min(this.#countTime(), 5 * LOOK_MS);
    if (isHeld()) this.#quietMs = 0;
    for (const [path, search] of this.#open) {
      const trial = readTrial(path);
      if (!trial || trial.runs === search.runs) continue;
      search.runs = trial.runs;
      this.#quietMs = 0;
      const figures = searchFigures(trial, (performance.now() - search.started) / 1000);
      showStatus(`${figures}, ${search.find === undefined ? "no find" : "1 find"}: ${search.description}`);
    }
    if (timeout > 0 && this.#quietMs > timeout * 1000) stop();
  }
}
