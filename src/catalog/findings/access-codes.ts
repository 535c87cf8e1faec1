import type { CodeTable } from "./code-table.js";

export const ACCESS_CODES = {
  "grant-withheld": {
    severity: "warning",
    meaning: "Unity Catalog cannot say exactly what Lake Formation grants, so it gives less.",
    remedy:
      "Read the report's access section. Change the grant in Lake Formation, or decide on one in Unity Catalog yourself.",
  },
  "foreign-grant": {
    severity: "warning",
    meaning: "Someone else granted access that Lake Formation does not give. unglue leaves it.",
    remedy: "Revoke it, or make the same grant in Lake Formation.",
  },
  "grant-revoked": {
    severity: "warning",
    meaning: "Someone revoked a grant that unglue made.",
    remedy: "Revoke it in Lake Formation too, or set policy.drift to revert.",
  },
  "access-unknown": {
    severity: "error",
    meaning: "The change could show more to those who hold unglue's grants, and Lake Formation was not read whole.",
    remedy: "Sync with Lake Formation's permissions, tags and filters, read by one of its administrators.",
  },
  "principals-unmapped": {
    severity: "info",
    meaning: "These principals have rights in Lake Formation, and get none in Unity Catalog.",
    remedy: "Map those that need access in principals.yaml. `unglue init --principals` lists them there.",
  },
} as const satisfies CodeTable;
