// A shard's result: JSON Lines. A header, the run's events, then a trailer that vouches for them.
// Users keep these files, so every later dut must read every version. docs/formats.md states the format.

import { createHash, type Hash } from "node:crypto";
import { closeSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import type { Report, RunEvent } from "../../protocol/events.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Measured } from "../coverage/measured.ts";
import { shardPath } from "./paths.ts";
import { isShard } from "./shape.ts";

const VERSION = 1;

export interface ShardHeader {
  index: number;
  count: number;
  /** The files of all shards, in order. */
  files: string[];
  keepGoing: boolean;
  /** What else all shards must agree on: the commit, and the settings that bear on verdicts. */
  conditions: Record<string, unknown>;
  seed?: number;
  /** A hash of which shard has which file. Early results have none. */
  split?: string;
  /** Its DUT_COVERAGE_MIN. It is set if, and only if, the shard ran under dut_coverage. */
  coverageMin?: number;
}

/** The files that a shard rests on, by their paths from the working folder. Early results have only `sources`. */
export interface ShardFiles {
  /** A hash of each test and module, as it was run. */
  sources: Record<string, string>;
  /** The same for what else the tests and the compiler read or found missing. */
  data?: Record<string, string>;
  /** The same for each tracked file that was not as committed. */
  edited?: Record<string, string>;
  /** What the tests made, changed or removed. */
  written?: string[];
  /** What dut_coverage has measured, unless the run was halted. */
  coverage?: Measured;
}

export interface Shard extends ShardHeader, ShardFiles {
  path: string;
  events: RunEvent[];
}

/** Writes a shard's result as the run goes on. The file gets its name only when it is whole. */
export class ShardWriter {
  readonly #path: string;
  readonly #fd: number;
  readonly #hash: Hash = createHash("sha256");
  #queued = "";
  #failure: unknown;

  constructor(folder: string, header: ShardHeader) {
    this.#path = shardPath(folder, header);
    rmSync(this.#path, { force: true });
    this.#fd = openSync(`${this.#path}.part`, "w");
    this.#add({ format: "dut-shard", version: VERSION, ...header });
  }

  readonly report: Report = (event) => this.#add(event);

  /** Ends the file. Throws if any of it could not be written. */
  close(files: ShardFiles): void {
    this.#add(files);
    this.#flush();
    if (this.#failure) throw this.#failure;
    writeFileSync(this.#fd, `${JSON.stringify({ sha256: this.#hash.digest("hex") })}\n`);
    closeSync(this.#fd);
    renameSync(`${this.#path}.part`, this.#path);
  }

  #add(record: object): void {
    this.#queued += `${JSON.stringify(record)}\n`;
    if (this.#queued.length > 64 * 1024) this.#flush();
  }

  #flush(): void {
    try {
      this.#hash.update(this.#queued);
      writeFileSync(this.#fd, this.#queued);
    } catch (error) {
      this.#failure ??= error;
    }
    this.#queued = "";
  }
}

/** Reads a shard's result. Refuses one that is cut short, damaged or of a later version. */
export function readShard(path: string): Shard {
  const lines = readFileSync(path, "utf8")
    .replace(/^\ufeff/, "")
    .trimEnd()
    .split(/\r?\n/);
  const parse = (line = ""): Record<string, unknown> | undefined => {
    try {
      return JSON.parse(line);
    } catch {
      return undefined;
    }
  };
  const header = parse(lines[0]);
  if (Number(header?.version) > VERSION) {
    throw new SettingError(
      `${path} has format version ${header?.version}, and this dut reads up to ${VERSION}. Upgrade dut`,
    );
  }
  const sha256 = parse(lines.pop())?.sha256;
  if (
    header?.format !== "dut-shard" ||
    sha256 !==
      createHash("sha256")
        .update(`${lines.join("\n")}\n`)
        .digest("hex")
  ) {
    throw new SettingError(`${path} is cut short or damaged. Run that shard again`);
  }
  const fields = { ...header, ...parse(lines.pop()) };
  const events = lines.slice(1).map(parse);
  if (!isShard(fields, events))
    throw new SettingError(`${path} is not as dut writes it. Run that shard again`);
  return { ...fields, path, events } as unknown as Shard;
}
