import type { IncomingMessage } from "node:http";
import { quote } from "../../model/suggest.js";
import type { AdminMethod } from "../admin/service.js";
import { camelCase } from "../fields.js";
import { IAM_METHODS, type IamMethod } from "../iam/service.js";
import { MAX_MESSAGE_BYTES, type Services } from "../services.js";
import { ApiError } from "../status.js";
import { readJson } from "./body.js";

const MAX_ADMIN_BYTES = 64 * 1024 * 1024;

export interface Call {
  readonly services: Services;
  readonly request: IncomingMessage;
  readonly query: URLSearchParams;
  /** What the path's group matched, still percent-encoded. */
  readonly target?: string;
}

export interface Route {
  readonly verb: string;
  readonly path: RegExp;
  /** Its label in the metrics. */
  readonly method: string;
  answer(call: Call): Promise<object>;
}

const RESOURCE = /^\/v1\/([^/]+\/.+)$/;

export const ROUTES: readonly Route[] = [
  { verb: "GET", path: /^\/health$/, method: "health", answer: health },
  ...IAM_METHODS.map((method) => iamRoute("POST", method)),
  iamRoute("GET", "getIamPolicy"),
  adminRoute("POST", /^\/v1\/facts:write$/, "writeFacts"),
  adminRoute("POST", /^\/v1\/principals:delete$/, "deletePrincipal"),
  adminRoute("POST", /^\/v1\/principals:recover$/, "recoverPrincipal"),
  adminRoute("PUT", RESOURCE, "createResource"),
  adminRoute("DELETE", RESOURCE, "deleteResource"),
];

async function health({ services: { replica, keys } }: Call): Promise<object> {
  await Promise.all([replica.prove(), keys?.current()]);
  return { status: "ok", policy: replica.catalog.model.name, revision: replica.revision };
}

function iamRoute(verb: string, method: IamMethod): Route {
  const answer = async ({ services, request, query, target }: Call): Promise<object> => {
    const caller = await services.authenticate(request.headers.authorization);
    const body = await readJson(request, MAX_MESSAGE_BYTES);
    const version = [...query].find(([key]) => camelCase(key) === "options.requestedPolicyVersion")?.[1];
    const isInQuery = method === "getIamPolicy" && version !== undefined;
    const message = isInQuery ? { options: { requestedPolicyVersion: version } } : body;
    return services.iam[method](caller, decodeName(target!), message);
  };
  return { verb, path: new RegExp(`^/v1/(.+):${method}$`), method, answer };
}

function adminRoute(verb: string, path: RegExp, method: AdminMethod): Route {
  const answer = async ({ services, request, target }: Call): Promise<object> => {
    const caller = await services.authenticate(request.headers.authorization);
    return services.admin.call(method, caller, target && decodeName(target), () => readJson(request, MAX_ADMIN_BYTES));
  };
  return { verb, path, method, answer };
}

function decodeName(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw new ApiError("INVALID_ARGUMENT", `${quote(encoded)} is not valid percent-encoding.`);
  }
}
