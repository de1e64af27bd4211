import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOW = /\/test\/(property\/|rules\/agree|policies\.|server\/fleet|release\/|manual-samples)/;

/** So that no worker starts a long file as the others finish. Until it has timed a run, vitest goes by size. */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isSlow = ({ moduleId }: TestSpecification) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
