// npm run -s tsx -- examples/web-app/server.ts, then: curl -H "x-user: bo" http://127.0.0.1:3000/rooms/lobby
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import express, { type Request } from "express";
import { guard } from "rolesmith/express";
import { type Fact, load } from "../../generated/meshagent/index.js";

const facts = JSON.parse(readFileSync(new URL("facts.json", import.meta.url), "utf8")) as Fact[];
const authz = await load({ facts, onDecision: (decision) => console.error(JSON.stringify(decision)) });

// A real app takes the subject from a session or a verified token, never from a bare header.
const subject = (request: Request): string | undefined => request.get("x-user") && `user:${request.get("x-user")}`;
const resource = (request: Request) => `room:${String(request.params.room)}` as const;

const app = express();

app.get("/rooms", (request, response) => {
  const asker = subject(request);
  if (asker) response.json(authz.listResources(asker, "accessible", "room").resources);
  else response.sendStatus(401);
});

app.get("/rooms/:room", guard(authz, { subject, resource, permission: "can_use" }), (request, response) => {
  response.json({ welcome: request.params.room });
});

app.put(
  "/rooms/:room/viewers/:user",
  guard(authz, { subject, resource, permission: "can_manage" }),
  (request, response) => {
    authz.write({
      add: [
        { subject: { type: "user", id: String(request.params.user) }, relation: "viewer", resource: resource(request) },
      ],
    });
    response.sendStatus(204);
  },
);

const server = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
