import { policy } from "rolesmith";
import { types } from "./hierarchy.js";

export default policy("google-iam", {
  description: "Google Cloud's IAM over organizations, folders and projects.",
  types,
});
