import { basename } from "node:path";
import { oneLine } from "../../shared/text/escape.ts";
import { fitting, widthOf } from "../../shared/text/width.ts";
import type { RunningFile } from "./activity.ts";

const BAR_CELLS = 10;

export interface Progress {
  done: number;
  all: number;
  failed: number;
  /** The oldest first. */
  running: RunningFile[];
  /** A file's own account of how far it has got. */
  status: string;
}

function shorten(text: string, room: number): string {
  if (widthOf(text) <= room) return text;
  const start = fitting(text, Math.ceil((room - 1) / 2));
  return `${start}…${fitting(text, room - 1 - widthOf(start), "end")}`;
}

/** The bar, and what has been running for longest, in fewer than `columns` cells. */
export function statusLine(
  { done, all, failed, running, status }: Progress,
  columns: number,
  now: number,
): string {
  const fit = (line: string): string => fitting(line, columns - 1);
  if (status !== "") return fit(`${done}/${all}  ${oneLine(status)}`);
  const filled = Math.floor((BAR_CELLS * done) / all);
  const bar = all === 0 ? [] : [`${"█".repeat(filled).padEnd(BAR_CELLS, "░")} ${done}/${all}`];
  const head = failed > 0 ? [...bar, `${failed} failed`] : bar;
  const [oldest] = running;
  if (!oldest) return fit(head.join("  "));
  const inCase = oldest.runningCase();
  const tail = [`${((now - (inCase ?? oldest).startedAt) / 1000).toFixed(1)} s`];
  if (running.length > 1) tail.push(`+${running.length - 1} more`);
  const room = columns - 1 - [...head, "", ...tail].join("  ").length;
  const named = (file: string): string => oneLine(inCase ? `${file} > ${inCase.name}` : file);
  const name = widthOf(named(oldest.file)) <= room ? named(oldest.file) : named(basename(oldest.file));
  return fit([...head, shorten(name, room), ...tail].join("  "));
}
