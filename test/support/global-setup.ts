import { findOpa } from "../../src/opa/binary.js";

/** A first run may have to install OPA. Doing it here does it once, and outside any test's time limit. */
export default async function setup(): Promise<void> {
  await findOpa();
}
