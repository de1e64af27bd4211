import type { IncomingMessage, ServerResponse } from "node:http";
import { quote } from "../../model/suggest.js";
import { requireBundleToken } from "../auth.js";
import { METRICS_TYPE } from "../metrics.js";
import { type Services, settle } from "../services.js";
import { ApiError, apiErrorOf } from "../status.js";
import { sendError, sendJson } from "./body.js";
import type { Handler } from "./exchange.js";
import { ROUTES } from "./routes.js";

const BUNDLE_PATHS = /^\/(bundles\/|v1\/changes$)/;

export function createHttpHandler(services: Services): Handler {
  return (request, response) => {
    respond(services, request, response).catch((thrown: unknown) => {
      services.warn(`A request failed: ${String(thrown)}`);
      if (response.headersSent) response.destroy();
      else sendError(response, apiErrorOf(thrown));
    });
  };
}

async function respond(services: Services, request: IncomingMessage, response: ServerResponse): Promise<void> {
  // Not through URL, which would resolve `..` in a resource's id.
  const [path = "", ...search] = request.url!.split("?");
  const verb = request.method === "HEAD" ? "GET" : request.method;
  if (BUNDLE_PATHS.test(path)) return serveBundle(services, request, response, path);
  if (verb === "GET" && path === "/metrics") {
    response.writeHead(200, { "content-type": METRICS_TYPE });
    return void response.end(services.metrics.text());
  }
  const route = ROUTES.find((candidate) => candidate.verb === verb && candidate.path.test(path));
  const outcome = await settle(services, "http", route?.method ?? "unknown", async () => {
    if (!route) throw noRoute(request, path);
    const query = new URLSearchParams(search.join("?"));
    return route.answer({ services, request, query, target: route.path.exec(path)![1] });
  });
  if (outcome.error) sendError(response, outcome.error);
  else sendJson(response, 200, outcome.answer);
}

function serveBundle(services: Services, request: IncomingMessage, response: ServerResponse, path: string): void {
  // Not timed: a long poll lasts until something changes.
  response.once("finish", () => services.metrics.count("http", "bundle", String(response.statusCode)));
  try {
    if (services.bundleToken !== undefined) requireBundleToken(services.bundleToken, request.headers.authorization);
    if (!services.bundles.handle(request, response)) throw noRoute(request, path);
  } catch (thrown) {
    if (!(thrown instanceof ApiError)) throw thrown;
    sendError(response, thrown);
  }
}

function noRoute({ method }: IncomingMessage, path: string): ApiError {
  return new ApiError("NOT_FOUND", `There is no route ${method} ${quote(path)}.`);
}
