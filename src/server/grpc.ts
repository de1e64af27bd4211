import { createRequire } from "node:module";
import { dirname } from "node:path";
import { type handleUnaryCall, Server, type ServiceDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { IAM_METHODS, type IamMethod } from "./iam/service.js";
import { MAX_MESSAGE_BYTES, type Services, settle } from "./services.js";
import { invalid, STATUSES } from "./status.js";

/** A status travels in a header, and clients drop headers that are too long. */
const MAX_DETAILS_LENGTH = 2000;

/** With these options a message is read as its proto3 JSON, which is what the service takes. */
export function iamServiceDefinition(): ServiceDefinition {
  const protos = dirname(createRequire(import.meta.url).resolve("google-proto-files/package.json"));
  const definitions = loadSync("google/iam/v1/iam_policy.proto", {
    includeDirs: [protos],
    enums: String,
    bytes: String,
  });
  return definitions["google.iam.v1.IAMPolicy"] as ServiceDefinition;
}

export function createGrpcServer(services: Services): Server {
  const server = new Server({ "grpc.max_receive_message_length": MAX_MESSAGE_BYTES });
  const handlers = IAM_METHODS.map((method) => [method, handlerOf(services, method)] as const);
  server.addService(iamServiceDefinition(), Object.fromEntries(handlers));
  return server;
}

function handlerOf(services: Services, method: IamMethod): handleUnaryCall<{ resource?: string }, object> {
  return async ({ request, metadata }, reply) => {
    const outcome = await settle<object>(services, "grpc", method, async () => {
      const caller = await services.authenticate(metadata.get("authorization")[0]?.toString());
      if (!request.resource) throw invalid(["resource"], "Name a resource, such as projects/p1.");
      return services.iam[method](caller, request.resource, request);
    });
    if (!outcome.error) return reply(null, outcome.answer);
    // Through UTF-8, since half of a surrogate pair cannot be put in a header.
    const details = Buffer.from(outcome.error.message).subarray(0, MAX_DETAILS_LENGTH).toString();
    reply({ code: STATUSES[outcome.error.status].grpc, details });
  };
}
