// emitDecoratorMetadata: Nest and TypeORM, beside what tsc makes of the same sources.
import { setTimeout } from "node:timers/promises";
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, INCLUDE, Project } from "../support/project.ts";
import { homeOf, pathWithNode } from "../support/runner-versions.ts";

const OPTIONS = {
  target: "es2021",
  module: "nodenext",
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  outDir: "out",
};
const HEAD = 'import "reflect-metadata"; import assert = require("node:assert");';
const nest = (
  providers,
) => `${HEAD} import { Test } from "@nestjs/testing"; import { Mailer, Signup } from "../src/signup";
  Test.createTestingModule({ providers: [${providers}] }).compile().then((built) => assert.ok(built.get(Signup)));`;
const orm = (
  check,
) => `${HEAD} import { DataSource } from "typeorm"; import { Post } from "../src/post"; import { User } from "../src/user";
  async function main() {
    const db = await new DataSource({ type: "sqljs", entities: [User, Post], synchronize: true }).initialize();
    const user = await db.manager.save(db.manager.create(User, { name: "a", role: "admin" } as never));
    await db.manager.save(db.manager.create(Post, { user }));
    const [found] = await db.manager.find(User, { relations: { posts: true } });
    await db.destroy();
    ${check};
  }
  main();`;

const TESTS = {
  "tests/1_wired.ts": nest("Mailer, Signup"),
  "tests/2_unwired.ts": nest("Signup"),
  "tests/3_stored.ts": orm('assert.deepEqual([found.role, found.posts.length], ["admin", 1])'),
  "tests/4_misread.ts": orm("assert.equal(found.posts.length, 2)"),
};
const files = {
  ...TESTS,
  Makefile: `DUT_BY_STATUS = tests/*\n${INCLUDE}`,
  "package.json": "{}",
  "tsconfig.json": JSON.stringify({ compilerOptions: OPTIONS }),
  "src/ambient.d.ts": "type Word = string;",
  "src/types.ts": 'export enum Role { admin = "admin" }\nexport interface Named { name: string }',
  "src/signup.ts": `import { Injectable } from "@nestjs/common";
@Injectable() export class Mailer {}
@Injectable()
export class Signup {
  constructor(readonly mailer: Mailer) {}
  fail(): never {
    throw new Error("here");
  }
}`,
  // Only tsc's view of the whole program tells that Role is a string. The two entities import each other.
  "src/user.ts": `import { Column, Entity, OneToMany, PrimaryGeneratedColumn } from "typeorm"; import { Post } from "./post"; import { Named, Role } from "./types";
    @Entity() export class User implements Named {
      @PrimaryGeneratedColumn() id: number; @Column() name: Word; @Column() role: Role; @OneToMany(() => Post, (post) => post.user) posts: Post[];
    }`,
  "src/post.ts": `import { Entity, ManyToOne, PrimaryGeneratedColumn } from "typeorm"; import { User } from "./user";
    @Entity() export class Post { @PrimaryGeneratedColumn() id: number; @ManyToOne(() => User, (user) => user.posts) user: User; }`,
};
const packages = `${homeOf("decorators")}/node_modules`;
const project = new Project({ ...files, node_modules: { link: packages } }).setEnv({
  PATH: pathWithNode(24),
});

await project.sh("node node_modules/typescript/bin/tsc --noCheck");
const ofTsc = [];
for (const path of Object.keys(TESTS))
  ofTsc.push((await project.run("node", [`out/${path.replace(/ts$/, "js")}`])).status === 0);
TESTEQ("under tsc, two pass and two fail", ofTsc, [true, false, true, false]);
const verdicts = async (own, ...words) =>
  (await own.make("-k", "dut_test", "DUT_REPORT=json", ...words)).stdout
    .split("\n")
    .filter((line) => line.includes('"file-end","file":"tests'))
    .map((line) => JSON.parse(line).status === "pass");
TESTEQ("so they do under dut", await verdicts(project), ofTsc);

project.write({ "src/types.ts": "export class Role {}\nexport interface Named { name: string }" });
TESTEQ("a type that changes elsewhere changes the metadata", await verdicts(project, "DUT_ONLY=3"), [false]);

const LINES =
  'import "reflect-metadata"; import { TESTEQ } from "dut"; import { Signup } from "../src/signup"; TESTEQ("a", Reflect.getMetadata("design:paramtypes", Signup).length, 1); new Signup(null).fail();';
const only = (...names) =>
  Object.fromEntries(names.map((name) => [`node_modules/${name}`, { link: `${packages}/${name}` }]));
const base = {
  ...files,
  Makefile: `DUT_TESTS = lines.ts\n${INCLUDE}`,
  "lines.ts": LINES.replace("../src", "./src"),
  ...only("@nestjs", "reflect-metadata"),
};
for (const [name, compiler] of Object.entries({
  TypeScript: only("typescript"),
  swc: { "node_modules/@swc": { link: `${homeOf("swc")}/node_modules/@swc` } },
})) {
  const own = new Project({ ...base, ...compiler });
  const { tap } = await own.make("dut_test");
  TESTEQ(
    `${name}: metadata, and a failure at its line`,
    [tap.points[0].ok, tap.points[1].diag.at],
    [true, "src/signup.ts:7:11"],
  );
  own.write({ "lines.ts": base["lines.ts"].replace(".fail()", "") });
  EXITS(`${name}: coverage`, await own.make("dut_coverage", "DUT_COVERAGE_SRC=src/signup.ts"), 0);
  TESTEQ(
    `${name}: only the line that did not run is missed`,
    own.read(".dut/dut-coverage/lcov.info").match(/^DA:\d+,0$/gm),
    ["DA:7,0"],
  );
}
CONTAINS(
  "with neither, dut warns",
  (await new Project(base).make("-k", "dut_test")).names.at(-1),
  "decorators get no type metadata",
);

const warned = new Project({
  ...base,
  "lines.ts": 'import { PASS } from "dut"; import "./src/signup"; PASS("a");',
});
await setTimeout(100);
EXITS("the warning fails a strict dut_changed", await warned.make("dut_changed", "DUT_STRICT=1"), 2);
EXITS("also the next", await warned.make("dut_changed", "DUT_STRICT=1"), 2);
