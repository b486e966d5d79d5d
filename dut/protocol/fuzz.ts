// What the driver and a host share under dut_fuzz.
import { plural } from "../shared/text/escape.ts";

/** What a file needs to know for its searches. */
export interface FuzzRun {
  /** How long each takes. */
  seconds: number;
  /** The folder that keeps the inputs which steer them. */
  corpora: string;
  /** The folder of their trial files. A trial file holds the input that is running, and so outlives a crash. */
  scratch: string;
}

/** A search is known by the path of its trial file. */
export type SearchNote =
  | { type: "search-start"; trial: string; description: string; folder: string }
  // A failing input, before it is shrunk.
  | { type: "search-find"; trial: string; input: string }
  | { type: "search-end"; trial: string };

/** What a FUZZ tells the driver, of a search and, under any target, of saved inputs. */
export type FuzzNote =
  | SearchNote
  // The folder in which it looks for them, if its file has any.
  | { type: "saved-folder"; folder: string }
  // The one that runs now; without a file, that is over.
  | { type: "saved-input"; file?: string };

export interface SearchFigures {
  runs: number;
  /** Statements, functions and branches. */
  reached: number;
  /** The inputs that steer the search. */
  kept: number;
}

/** The first line of a trial file. What follows it is left over from a longer one. */
export function trialLine({ runs, reached, kept }: SearchFigures, input: string): string {
  return `${runs} ${reached} ${kept} ${input}\n`;
}

/** What the text of a trial file says; nothing before the first run. */
export function parseTrial(text: string): (SearchFigures & { input: string }) | undefined {
  const [, runs, reached, kept, input] = /^(\d+) (\d+) (\d+) ([^\n]*)\n/.exec(text) ?? [];
  if (input === undefined) return undefined;
  return { runs: Number(runs), reached: Number(reached), kept: Number(kept), input };
}

/** How far a search has got after some seconds, in words. */
export function searchFigures({ runs, reached, kept }: SearchFigures, seconds: number): string {
  const rate = Math.round(runs / Math.max(seconds, 0.001));
  return `${plural(runs, "run")} in ${seconds.toFixed(1)} s (${rate}/s), ${plural(reached, "place")} reached, ${kept} kept`;
}

/** What is said of a failing input that has passed when it was tried again. */
export const NOT_ALONE =
  "It does not fail again alone. So the fault rests on earlier inputs, on time or on chance";
