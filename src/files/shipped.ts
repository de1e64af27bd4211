import { fileURLToPath } from "node:url";

/** The one policy that ships in the package. It lies as far from `dist/` as from `src/`. */
export const GOOGLE_IAM = {
  name: "google-iam",
  folder: fileURLToPath(new URL("../../policies/google-iam", import.meta.url)),
} as const;
