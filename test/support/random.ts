export { Random } from "../../src/samples/random.js";
