import { once } from "node:events";
import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { sidecarFor } from "./support/engines.js";

test("the web app guards its routes, and a grant takes effect", async () => {
  const app = execa(
    process.execPath,
    ["--conditions=rolesmith-source", "--import", "tsx", "examples/web-app/server.ts"],
    { env: { PORT: "0" }, reject: false },
  );
  onTestFinished(() => void app.kill());
  const url = String(await once(app.stdout, "data")).trim();
  const as = (user: string, path: string, method = "GET") =>
    fetch(url + path, { method, headers: user ? { "x-user": user } : {} });
  const statuses = [];
  for (const [user, path, method] of [
    ["", "/rooms/lobby"],
    ["bo", "/rooms/lobby"],
    ["cy", "/rooms/lobby"],
    ["bo", "/rooms/lobby/viewers/cy", "PUT"],
    ["ana", "/rooms/lobby/viewers/cy", "PUT"],
    ["cy", "/rooms/lobby"],
  ]) {
    statuses.push((await as(user, path, method)).status);
  }
  expect(statuses).toEqual([401, 200, 403, 403, 204, 200]);
  expect(await (await as("cy", "/rooms")).json()).toEqual(["room:lobby"]);
});

test("Python gets the same answers from a sidecar", async () => {
  const { url } = await sidecarFor([{ bundle: readFileSync("generated/meshagent/bundle.tar.gz") }]);
  const { stdout } = await execa("python3", ["examples/ask_sidecar.py", url], { env: { no_proxy: "127.0.0.1" } });
  expect(stdout).toBe("can_use True\ncan_manage False");
});
