// One package's pack: the driver's answers about that package, kept for later hosts. See protocol/packs.ts.

import type { Answer, Linked, Target } from "../../protocol/code.ts";
import { type PackPlace, packPath } from "../../protocol/packs.ts";
import { cachedStamp, type PathStamp, stampGeneration, TOO_NEW } from "../../shared/disk/stamps.ts";
import { readPackFile, writePackFile } from "./pack-file.ts";

/** An answer as a pack holds it. Most of a package is never loaded, so a module's code is decoded on use. */
interface Entry {
  key: string;
  /** Indexes into the pack's stamps. */
  stamps: number[];
  value: Linked | Target;
  /** Where a module's code starts and ends in the pack's bytes. */
  code?: [start: number, end: number];
}

interface Index {
  salt: string;
  folder: string;
  /** Tells this pack from every other. It is negative, unlike the id of an answer of the driver's. */
  id: number;
  stamps: PathStamp[];
  entries: Entry[];
}

const { random } = Math;

const isCurrent = (stamp: PathStamp): boolean => cachedStamp(stamp[0]) === stamp[1];

/** The answers that were in a package's pack, and those that this host has got since. */
export class Pack {
  /** Set if there was a pack on disk, and none of the files that it depends on had changed. */
  readonly stored: Pick<Index, "id" | "stamps"> | undefined;
  readonly #place: PackPlace;
  readonly #folder: string;
  readonly #bytes: Buffer = Buffer.alloc(0);
  readonly #entries = new Map<string, Entry>();
  readonly #added = new Map<string, Answer<Linked | Target>>();
  /** For each stored stamp, the `stampGeneration` in which it was last found to be current. */
  readonly #currentIn: number[] = [];
  #isChanged = false;

  constructor(place: PackPlace, folder: string) {
    this.#place = place;
    this.#folder = folder;
    const file = readPackFile(packPath(place, folder));
    const index = file?.index as Index | undefined;
    if (!file || index?.salt !== place.salt || index.folder !== folder || !index.stamps.every(isCurrent))
      return;
    this.stored = { id: index.id, stamps: index.stamps };
    this.#currentIn = index.stamps.map(stampGeneration);
    this.#bytes = file.data;
    for (const entry of index.entries) this.#entries.set(entry.key, entry);
  }

  /** A stored answer, unless a file that it depends on has changed. */
  get(key: string): Linked | Target | undefined {
    const entry = this.#entries.get(key);
    return entry?.stamps.every(this.#isStampCurrent) ? this.#valueOf(entry) : undefined;
  }

  /** Adds an answer of the driver's. */
  add(key: string, answer: Answer<Linked | Target>): void {
    if (this.#added.get(key) === answer || answer.stamps.some(([, stamp]) => stamp === TOO_NEW)) return;
    this.#added.set(key, answer);
    this.#isChanged = true;
  }

  /** Writes the pack, if there is anything new. Stale answers are left out. */
  save(): void {
    if (!this.#isChanged) return;
    this.#isChanged = false;
    const id = -1 - random();
    const index: Index = { salt: this.#place.salt, folder: this.#folder, id, stamps: [], entries: [] };
    const stampIndexes = new Map<string, number>();
    const codes: Buffer[] = [];
    let size = 0;
    for (const [key, { value, stamps }] of this.#allAnswers()) {
      if (!stamps.every(isCurrent)) continue;
      for (const stamp of stamps)
        if (!stampIndexes.has(stamp[0])) stampIndexes.set(stamp[0], index.stamps.push(stamp) - 1);
      const entry: Entry = { key, value, stamps: stamps.map(([path]) => stampIndexes.get(path) as number) };
      if ("compiled" in value) {
        const code = Buffer.from(value.compiled.code);
        entry.value = { ...value, compiled: { ...value.compiled, code: "" } };
        entry.code = [size, size + code.length];
        size += code.length;
        codes.push(code);
      }
      index.entries.push(entry);
    }
    writePackFile(packPath(this.#place, this.#folder), index, codes);
  }

  #allAnswers(): Map<string, Omit<Answer<Linked | Target>, "id">> {
    const stored = [...this.#entries.values()].map((entry) => {
      const stamps = entry.stamps.map((index) => this.stored?.stamps[index] as PathStamp);
      return [entry.key, { value: this.#valueOf(entry), stamps }] as const;
    });
    return new Map([...stored, ...this.#added]);
  }

  #valueOf({ value, code }: Entry): Linked | Target {
    if (code && "compiled" in value) value.compiled.code ||= this.#bytes.toString("utf8", code[0], code[1]);
    return value;
  }

  readonly #isStampCurrent = (index: number): boolean => {
    const generation = stampGeneration();
    if (this.#currentIn[index] !== generation && isCurrent(this.stored?.stamps[index] as PathStamp))
      this.#currentIn[index] = generation;
    return this.#currentIn[index] === generation;
  };
}
