// A small, real use of each package: an expression that gives "ok", after the code that leads to it.
// Servers listen on loopback only.

const serve = (handler: string): string => `
  const server = require("node:http").createServer(${handler});
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const url = "http://127.0.0.1:" + server.address().port;
  const stop = () => { server.close(); server.closeAllConnections(); };`;
const SERVER = serve('(_, response) => response.end("ok")');
const tcp = (onSocket: string): string => `
  const server = require("node:net").createServer(${onSocket});
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const address = { host: "127.0.0.1", port: server.address().port };`;
const SINK =
  'let text = ""; const sink = new (require("node:stream").Writable)({ write(chunk, _, done) { text += chunk; done(); } });';

/** For each package, code that leaves "ok" in `result`. */
export const USES: Record<string, string> = {
  express: `import express from "express"; ${serve('express().get("/", (_, response) => response.send("ok"))')}
    const result = await (await fetch(url)).text(); stop();`,
  fastify: `import fastify from "fastify"; const app = fastify().get("/", async () => "ok");
    const result = (await app.inject("/")).body; await app.close();`,
  koa: `import Koa from "koa"; ${serve('new Koa().use((context) => { context.body = "ok"; }).callback()')}
    const result = await (await fetch(url)).text(); stop();`,
  ws: `import { WebSocket, WebSocketServer } from "ws"; ${SERVER}
    new WebSocketServer({ server }).on("connection", (socket) => socket.send("ok"));
    const client = new WebSocket(url);
    const result = String(await new Promise((done) => client.on("message", done))); client.close(); server.close();`,
  supertest: `import request from "supertest"; ${SERVER} const result = (await request(url).get("/").expect(200)).text; stop();`,
  axios: `import axios from "axios"; ${SERVER} const result = (await axios.get(url, { proxy: false })).data; stop();`,
  undici: `import { request } from "undici"; ${SERVER} const result = await (await request(url)).body.text(); stop();`,
  "node-fetch": `import get from "node-fetch"; ${SERVER} const result = await (await get(url)).text(); stop();`,
  pg: `import pg from "pg"; const READY = "Z\\0\\0\\0\\x05I";
    ${tcp(`(socket) => socket.on("data", ([type]) => type === 88 ? socket.end() : socket.write((type === 81 ? "C\\0\\0\\0\\x07ok\\0" : "R\\0\\0\\0\\x08\\0\\0\\0\\0") + READY))`)}
    const client = new pg.Client({ ...address, user: "test" }); await client.connect();
    const result = (await client.query("select")).command; await client.end(); server.close();`,
  mysql2: `import mysql from "mysql2/promise";
    ${tcp(`(socket) => socket.end(Buffer.from([5, 0, 0, 0, 255, 16, 4, 111, 107]))`)}
    const result = await mysql.createConnection(address).catch((error) => error.message); server.close();`,
  ioredis: `import Redis from "ioredis"; ${tcp(`(socket) => socket.on("data", () => socket.write("+ok\\r\\n"))`)}
    const client = new Redis({ ...address, enableReadyCheck: false, disableClientInfo: true });
    const result = await client.get("key"); client.disconnect(); server.close();`,
  knex: `import knex from "knex"; const [result] = knex({ client: "pg" })("a").where("b", "ok").toSQL().bindings;`,
  pino: `import pino from "pino"; ${SINK} pino().debug("unseen"); pino(sink).info("ok"); const result = JSON.parse(text).msg;`,
  winston: `import winston from "winston"; ${SINK}
    winston.createLogger({ transports: [new winston.transports.Stream({ stream: sink })] }).info("ok");
    await new Promise(setImmediate); const result = JSON.parse(text).message;`,
  debug: `import debug from "debug"; let result; debug.enable("app"); debug.log = (line) => { result = line.match(/ok/)[0]; }; debug("app")("ok");`,
  jsdom: `import { JSDOM } from "jsdom"; const result = new JSDOM("<p>ok</p>").window.document.querySelector("p").textContent;`,
  "happy-dom": `import { Window } from "happy-dom"; const window = new Window(); window.document.body.innerHTML = "<p>ok</p>";
    const result = window.document.querySelector("p").textContent; await window.happyDOM.close();`,
  cheerio: `import { load } from "cheerio"; const result = load("<p>ok</p>")("p").text();`,
  "react-dom": `import { createElement } from "react"; import { renderToString } from "react-dom/server";
    const result = renderToString(createElement(() => "ok"));`,
  typescript: `import ts from "typescript"; const result = eval(ts.transpile('const a: string = "ok"; a'));`,
  "@babel/core": `import { transformSync } from "@babel/core"; const result = eval(transformSync('(() => "ok")()', { configFile: false }).code);`,
  handlebars: `import handlebars from "handlebars"; const result = handlebars.compile("{{a}}")({ a: "ok" });`,
  sinon: `import sinon from "sinon"; const clock = sinon.useFakeTimers(), spy = sinon.spy();
    setTimeout(spy, 1000, "ok"); clock.tick(1000); clock.restore(); const [result] = spy.firstCall.args;`,
  nock: `import nock from "nock"; ${serve('(_, response) => response.end("not mocked")')} nock(url).get("/").reply(200, "ok");
    const result = await (await fetch(url)).text(); stop();`,
  chai: `import { expect, should } from "chai"; should(); expect([1]).to.eql([1]); const result = "ok".should.be.a("string")._obj;`,
  expect: `import { expect } from "expect"; let result; try { expect({ a: 1 }).toEqual({ a: 2 }); } catch { result = "ok"; }`,
  "@vitest/expect": `import { equals } from "@vitest/expect"; const result = equals({ a: [1] }, { a: [1] }) && "ok";`,
  execa: `import { execa } from "execa"; const result = (await execa("echo", ["ok"])).stdout;`,
  "fs-extra": `import fs from "fs-extra"; await fs.outputJson("out/a.json", "ok"); const result = await fs.readJson("out/a.json"); await fs.remove("out");`,
  zod: `import { z } from "zod"; const result = z.object({ a: z.string() }).parse({ a: "ok" }).a;`,
};
