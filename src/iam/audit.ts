export const LOG_TYPES = ["ADMIN_READ", "DATA_WRITE", "DATA_READ"] as const;
export type LogType = (typeof LOG_TYPES)[number];

export type AuditConfig = {
  readonly service: string;
  readonly auditLogConfigs: readonly { readonly logType: LogType; readonly exemptedMembers?: readonly string[] }[];
};

/** The union of the configs for `allServices` and for this service: each log type that is on, with who is exempt. */
export function effectiveAuditConfig(configs: readonly AuditConfig[], service: string): Map<LogType, Set<string>> {
  const union = new Map<LogType, Set<string>>();
  for (const config of configs) {
    if (config.service !== "allServices" && config.service !== service) continue;
    for (const { logType, exemptedMembers = [] } of config.auditLogConfigs) {
      union.set(logType, new Set([...(union.get(logType) ?? []), ...exemptedMembers]));
    }
  }
  return union;
}
