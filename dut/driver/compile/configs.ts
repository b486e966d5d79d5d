import { basename, dirname, join, resolve } from "node:path";
import type { TsConfigJson } from "get-tsconfig";
import type { Answer } from "../../protocol/code.ts";
import { FreshCache } from "../../shared/disk/stamps.ts";
import { isOwn } from "../../shared/source-paths.ts";
import { DiskReader, place, SourceError } from "./disk-reader.ts";

export interface PackageJson {
  folder: string;
  name?: string;
  version?: string;
  type?: string;
  main?: unknown;
  exports?: unknown;
  imports?: unknown;
}

export interface Tsconfig {
  path: string;
  compilerOptions: TsConfigJson.CompilerOptions;
  /** The paths that `paths` and `baseUrl` offer for a specifier. */
  candidates(specifier: string): string[];
  /** Its `include` patterns. */
  include: string[] | undefined;
  /** Whether `files` or `include` takes in a file. */
  includes(file: string): boolean;
  /** The paths of the projects that it refers to. */
  references: string[];
  /** Whether it does nothing but list other projects. */
  isSolution: boolean;
}

function nearestFile(disk: DiskReader, start: string, name: string): string | undefined {
  for (let folder = start; basename(folder) !== "node_modules"; folder = dirname(folder)) {
    if (disk.kind(join(folder, name)) === "file") return join(folder, name);
    if (folder === dirname(folder)) break;
  }
  return undefined;
}

// get-tsconfig asks its cache before it touches the disk. Answering there decodes every file of an
// `extends` chain as dut decodes sources, and keeps the stamp of each.
class StampingCache extends Map<string, string> {
  readonly #disk: DiskReader;

  constructor(disk: DiskReader) {
    super();
    this.#disk = disk;
  }

  override get(key: string): string | undefined {
    const [, call, path] = /^(readFileSync|existsSync):(.*?)(?::utf8)?$/s.exec(key) ?? [];
    const isFile = path !== undefined && this.#disk.kind(path) === "file";
    return isFile && call === "readFileSync" ? this.#disk.read(path) : super.get(key);
  }
}

function readTsconfig(disk: DiskReader, path: string): Tsconfig {
  const { parseTsconfig, createPathsMatcher, createFilesMatcher } =
    require("get-tsconfig") as typeof import("get-tsconfig");
  try {
    const config = parseTsconfig(path, new StampingCache(disk));
    const candidates = createPathsMatcher({ path, config }) ?? (() => []);
    const { compilerOptions = {}, include, files, references = [] } = config;
    let matcher: ((file: string) => unknown) | undefined;
    return {
      path,
      compilerOptions,
      candidates,
      include,
      includes(file) {
        matcher ??= createFilesMatcher({ path, config }, true);
        // JavaScript that tsc leaves alone goes with the TypeScript beside it.
        return Boolean(matcher(file) ?? matcher(file.replace(/\.[cm]?jsx?$/, ".ts")));
      },
      references: references.map((reference) =>
        resolve(dirname(path), reference.path, reference.path.endsWith(".json") ? "" : "tsconfig.json"),
      ),
      isSolution: files?.length === 0 && !include?.length && Object.keys(compilerOptions).length === 0,
    };
  } catch (error) {
    disk.read(path);
    throw new SourceError(
      `cannot use this tsconfig.json: ${(error as Error).message}`,
      "ERR_TSCONFIG",
      place(path),
    );
  }
}

function readPackage(disk: DiskReader, path: string): PackageJson {
  const text = disk.read(path, !isOwn(path));
  try {
    return { ...JSON.parse(text), folder: dirname(path) };
  } catch (error) {
    const message = `this package.json is not valid JSON: ${(error as Error).message}`;
    throw new SourceError(message, "ERR_INVALID_PACKAGE_CONFIG", place(path));
  }
}

/** Finds and reads package.json and tsconfig.json files, each once until it changes. */
export class Configs {
  readonly #parsed = new FreshCache<Omit<Answer<unknown>, "id">>();

  /** The package.json of exactly this folder. */
  packageIn(disk: DiskReader, folder: string): PackageJson | undefined {
    const path = join(folder, "package.json");
    return disk.kind(path) === "file" ? this.#read(disk, path, readPackage) : undefined;
  }

  /** The package.json that governs a file. */
  packageOf(disk: DiskReader, file: string): PackageJson | undefined {
    const path = nearestFile(disk, dirname(file), "package.json");
    return path === undefined ? undefined : this.#read(disk, path, readPackage);
  }

  /** The project of one of the project's own files: the nearest tsconfig.json, or one that it refers to. */
  tsconfigOf(disk: DiskReader, file: string): Tsconfig | undefined {
    const path = isOwn(file) ? nearestFile(disk, dirname(file), "tsconfig.json") : undefined;
    if (path === undefined) return undefined;
    const nearest = this.#read(disk, path, readTsconfig);
    const referred: Tsconfig[] = [];
    const paths = new Set(nearest.references);
    let fault: unknown;
    for (const other of paths) {
      if (other === path || disk.kind(other) !== "file") continue;
      try {
        const project = this.#read(disk, other, readTsconfig);
        if (project.includes(file)) return project;
        referred.push(project);
        for (const further of project.references) paths.add(further);
      } catch (error) {
        fault ??= error;
      }
    }
    // The project that cannot be read may be the file's.
    if (fault && !nearest.includes(file)) throw fault;
    return (nearest.isSolution && referred.find(({ isSolution }) => !isSolution)) || nearest;
  }

  /** The major version of the TypeScript that a project has installed. */
  typescriptOf(disk: DiskReader, { path }: Tsconfig): number | undefined {
    const manifest = nearestFile(disk, dirname(path), "node_modules/typescript/package.json");
    const version = manifest && this.#read(disk, manifest, readPackage).version;
    return version ? Number.parseInt(version, 10) : undefined;
  }

  #read<T>(disk: DiskReader, path: string, parse: (disk: DiskReader, path: string) => T): T {
    const known = this.#parsed.get(path);
    if (known) {
      disk.adopt(known.stamps);
      return known.value as T;
    }
    const own = new DiskReader();
    try {
      const value = parse(own, path);
      this.#parsed.set(path, { value, stamps: own.stamps });
      return value;
    } finally {
      disk.adopt(own.stamps);
    }
  }
}
