import { isBuiltin } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { ForeignRules, Target } from "../../protocol/code.ts";
import { cachedRealPath } from "../../shared/disk/stamps.ts";
import type { ResolverFlags } from "../../shared/node-flags.ts";
import { DIST, PACKAGE_ROOT } from "../../shared/paths.ts";
import { isDeclarationFile, isOwn, sourcesOf, withNodePrefix } from "../../shared/source-paths.ts";
import type { Configs, PackageJson } from "./configs.ts";
import { type DiskReader, SourceError } from "./disk-reader.ts";
import { mapTarget } from "./package-maps.ts";

const OWN_SUFFIXES = [".ts", ".tsx", ".js", ".jsx", ".json", ".mts", ".cts", ".mjs", ".cjs", ".node"];
const PACKAGE_SUFFIXES = [".js", ".json", ".node", ".ts", ".tsx"];
const IS_PATH = /^(\/|\.\.?(\/|$))/;
const VITE_SUFFIXES = [".mjs", ".js", ".mts", ".ts", ".jsx", ".tsx", ".json"];

/** What holds for every search of a run. */
export interface ResolverOptions extends ResolverFlags {
  /** A test file, real or not: the `customConditions` of its project hold for all own code. */
  testFile: string;
  rules?: ForeignRules;
}

/** One search for the file that a specifier means: Node's rules, and TypeScript's on top. */
export class Resolution {
  #usedPaths = false;
  #hasModes = false;
  #isGuessed = false;
  readonly #disk: DiskReader;
  readonly #configs: Configs;
  readonly #from: string;
  readonly #kind: "import" | "require";
  readonly #options: ResolverOptions;
  readonly #followedAliases = new Set<string>();

  constructor(
    disk: DiskReader,
    configs: Configs,
    from: string,
    kind: "import" | "require",
    options: ResolverOptions,
  ) {
    this.#disk = disk;
    this.#configs = configs;
    this.#from = from;
    this.#kind = kind;
    this.#options = options;
  }

  /** Finds a specifier's target, or throws a `SourceError`. */
  target(specifier: string): Target {
    if (this.#kind === "require") {
      const id = this.#find(specifier);
      if (id === undefined) throw this.#missing(specifier);
      return { id };
    }
    // An import is a URL: it may be percent-encoded, and a query asks for a new instance.
    const [, encoded = "", query] = /^(.+?)([?#].*)?$/s.exec(specifier) ?? [];
    const path = /^file:/i.test(encoded) ? pathOfUrl(encoded) : decodeLeniently(encoded);
    const isUrlOfFile =
      path !== specifier && IS_PATH.test(path) && this.#exact(resolve(dirname(this.#from), path));
    const literal = isUrlOfFile ? undefined : this.#find(specifier);
    if (literal !== undefined)
      return {
        id: literal,
        hasModes: this.#hasModes || undefined,
        isByPaths: this.#usedPaths || undefined,
        isGuessed: this.#isGuessed || undefined,
      };
    const id = path === specifier ? undefined : this.#find(path);
    if (id === undefined) throw this.#notImportable(path);
    return { id, query };
  }

  get #origin(): string {
    return this.#kind === "import" ? ` imported from ${this.#from}` : "";
  }

  #missing(name: string, noun = "module"): SourceError {
    const code = this.#kind === "import" ? "ERR_MODULE_NOT_FOUND" : "MODULE_NOT_FOUND";
    // A name in brackets stands for a setting, which is no file to point to.
    if (/\/\[\w+\]$/.test(this.#from)) return new SourceError(`Cannot find module '${name}'`, code);
    return new SourceError(`Cannot find ${noun} '${name}'${this.#origin}`, code);
  }

  #notImportable(specifier: string): SourceError {
    const [scheme] = /^[a-z][a-z\d+.-]*:/i.exec(specifier) ?? [];
    if (scheme) {
      const rule = "Only URLs with a scheme in: file, data, and node are supported by the default ESM loader";
      return new SourceError(`${rule}. Received protocol '${scheme}'`, "ERR_UNSUPPORTED_ESM_URL_SCHEME");
    }
    if (IS_PATH.test(specifier)) return this.#noFile(resolve(dirname(this.#from), specifier));
    if (specifier.startsWith("#")) {
      const message = `Package import specifier "${specifier}" is not defined${this.#origin}`;
      return new SourceError(message, "ERR_PACKAGE_IMPORT_NOT_DEFINED");
    }
    const [name, subpath] = splitPackage(specifier);
    if (/^\.|^@[^/]*$|[%\\]/.test(name)) {
      const message = `Invalid module "${specifier}" is not a valid package name${this.#origin}`;
      return new SourceError(message, "ERR_INVALID_MODULE_SPECIFIER");
    }
    const home = moduleFolders(dirname(this.#from)).find(
      (modules) => this.#disk.kind(join(modules, name)) === "folder",
    );
    return home && subpath ? this.#noFile(join(home, specifier)) : this.#missing(name, "package");
  }

  #noFile(path: string): SourceError {
    if (this.#kind === "require" || this.#disk.kind(path) !== "folder") return this.#missing(path);
    const message = `Directory import '${path}' is not supported resolving ES modules${this.#origin}`;
    return new SourceError(message, "ERR_UNSUPPORTED_DIR_IMPORT");
  }

  #find(specifier: string): string | undefined {
    if (isBuiltin(specifier)) return withNodePrefix(specifier);
    // The host's Node may know more built-in modules than the driver's, by its flags.
    if (/^(node|data):/.test(specifier)) return specifier;
    if (IS_PATH.test(specifier)) {
      const path = resolve(dirname(this.#from), specifier);
      this.#isGuessed = !this.#exact(path);
      return (/(^|\/)\.{0,2}$/.test(specifier) ? undefined : this.#file(path)) ?? this.#folder(path);
    }
    if (/^dut(\/|$)/.test(specifier)) return this.#dut(specifier);
    if (specifier === "@jest/globals") return this.#exact(join(DIST, "jest.js"));
    const asPackage = (): string | undefined =>
      specifier.startsWith("#") ? this.#privateImport(specifier) : this.#package(specifier);
    // Vite reads no paths unless it is told to, so they serve only where it would find nothing.
    return (
      (this.#options.rules === "vite" ? attempt(asPackage) : undefined) ??
      this.#inPaths(specifier) ??
      asPackage()
    );
  }

  #inPaths(specifier: string): string | undefined {
    for (const path of this.#configs.tsconfigOf(this.#disk, this.#from)?.candidates(specifier) ?? []) {
      const found = this.#file(path) ?? this.#folder(path);
      this.#usedPaths ||= found !== undefined;
      if (found) return found;
    }
    return undefined;
  }

  #dut(specifier: string): string | undefined {
    if (specifier === "dut") return this.#exact(join(DIST, "index.js"));
    const own = this.#configs.packageIn(this.#disk, PACKAGE_ROOT);
    return own && this.#mapped(own, `.${specifier.slice("dut".length)}`);
  }

  #exact(path: string): string | undefined {
    if (this.#disk.kind(path) !== "file") return undefined;
    return this.#options.preservesSymlinks ? path : cachedRealPath(path);
  }

  #first(paths: string[]): string | undefined {
    for (const path of paths) {
      const found = this.#exact(path);
      if (found) return found;
    }
    return undefined;
  }

  #file(path: string): string | undefined {
    const sources = sourcesOf(path);
    // A .js file beside its .ts source is tsc's output, and may be stale.
    const named = isOwn(path) && !this.#options.rules ? [...sources, path] : [path, ...sources];
    return this.#first(named) ?? this.#suffixed(path);
  }

  #suffixed(path: string): string | undefined {
    const own = this.#options.rules ? [...VITE_SUFFIXES, ...OWN_SUFFIXES] : OWN_SUFFIXES;
    return this.#first((isOwn(path) ? own : PACKAGE_SUFFIXES).map((suffix) => path + suffix));
  }

  #folder(path: string): string | undefined {
    if (this.#disk.kind(path) !== "folder") return undefined;
    const main = this.#configs.packageIn(this.#disk, path)?.main;
    const entry = typeof main === "string" && main !== "" ? join(path, main) : undefined;
    const found = entry && (this.#file(entry) ?? this.#suffixed(join(entry, "index")));
    // Where `main` names a file that is missing, Node tries only these three. Any other would hide a broken build.
    return (
      found ??
      (entry
        ? this.#first(["js", "json", "node"].map((suffix) => join(path, `index.${suffix}`)))
        : this.#suffixed(join(path, "index")))
    );
  }

  #privateImport(specifier: string): string | undefined {
    const owner = this.#configs.packageOf(this.#disk, this.#from);
    return owner?.imports ? this.#mapped(owner, specifier, true) : undefined;
  }

  #package(specifier: string): string | undefined {
    const [name, subpath] = splitPackage(specifier);
    const key = subpath === "" ? "." : `./${subpath}`;
    const owner = this.#configs.packageOf(this.#disk, this.#from);
    if (owner?.name === name && owner.exports) return this.#mapped(owner, key, true);
    for (const modules of moduleFolders(dirname(this.#from))) {
      if (this.#disk.kind(modules) !== "folder") continue;
      const manifest = this.#configs.packageIn(this.#disk, join(modules, name));
      if (manifest?.exports) return this.#mapped(manifest, key);
      const path = join(modules, specifier);
      const found = (specifier.endsWith("/") ? undefined : this.#file(path)) ?? this.#folder(path);
      if (!found) continue;
      this.#isGuessed = subpath !== "" && !this.#exact(path);
      return found;
    }
    return undefined;
  }

  #customConditions(): string[] {
    if (!isOwn(this.#from) || this.#options.rules) return [];
    return [this.#from, this.#options.testFile].flatMap(
      (file) => this.#configs.tsconfigOf(this.#disk, file)?.compilerOptions.customConditions ?? [],
    );
  }

  #mapped(manifest: PackageJson, key: string, isOwner = false): string | undefined {
    const origin = isOwner ? ` imported from ${this.#from}` : this.#origin;
    const lookUp = (...more: string[]): string =>
      mapTarget({ manifest, key, conditions: [...more, ...this.#options.conditions], origin });
    const custom = this.#customConditions();
    // As for tsc, a custom condition that leads to no code is passed over.
    const source = custom.length > 0 && attempt(() => this.#follow(manifest, lookUp(this.#kind, ...custom)));
    if (source && !isDeclarationFile(source)) return source;
    let target: string | undefined;
    try {
      target = lookUp(this.#kind);
      this.#hasModes ||= attempt(() => lookUp(this.#kind, "development")) !== target;
    } catch (error) {
      // An import in a CommonJS project is a require to tsc and tsx.
      target = attempt(() =>
        lookUp(this.#kind === "import" && isOwn(this.#from) ? "require" : "module-sync"),
      );
      if (target === undefined) throw error;
    }
    return this.#follow(manifest, target);
  }

  #follow({ folder }: PackageJson, target: string): string {
    if (!target.startsWith("./")) {
      // Another package is looked for first from the one that has the map.
      const from = join(folder, "package.json");
      const outside = new Resolution(this.#disk, this.#configs, from, this.#kind, this.#options);
      const nearby = target.startsWith("#")
        ? this.#followAlias(target)
        : (outside.#find(target) ?? this.#find(target));
      if (nearby === undefined) throw this.#missing(target, this.#kind === "import" ? "package" : "module");
      return nearby;
    }
    const path = join(folder, decodeLeniently(target.replace(/[?#].*/s, "")));
    const found = this.#file(path) ?? this.#file(join(folder, target));
    if (found) return found;
    const error = this.#noFile(path);
    error.problem.path = path;
    throw error;
  }

  /** Follows an entry of `imports` that names another entry. Entries that form a circle lead nowhere. */
  #followAlias(alias: string): string | undefined {
    if (this.#followedAliases.has(alias)) return undefined;
    this.#followedAliases.add(alias);
    return this.#find(alias);
  }
}

function attempt(find: () => string | undefined): string | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

function splitPackage(specifier: string): [name: string, subpath: string] {
  const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/s.exec(specifier) ?? [];
  return [name, subpath];
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    const { message, code = "ERR_INVALID_URL" } = error as NodeJS.ErrnoException;
    throw new SourceError(message, code);
  }
}

function moduleFolders(start: string): string[] {
  const folders: string[] = [];
  for (let folder = start; ; folder = dirname(folder)) {
    if (basename(folder) !== "node_modules") folders.push(join(folder, "node_modules"));
    if (folder === dirname(folder)) break;
  }
  const extra = (process.env.NODE_PATH ?? "").split(":").filter(Boolean);
  const home = process.env.HOME;
  const global = home ? [join(home, ".node_modules"), join(home, ".node_libraries")] : [];
  return [
    ...folders,
    ...extra.map((folder) => resolve(folder)),
    ...global,
    resolve(process.execPath, "../../lib/node"),
  ];
}

function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
