import type { CodeTable } from "./code-table.js";

/** Findings about pushing to Purview. */
export const PURVIEW_CODES = {
  "purview-unavailable": {
    severity: "error",
    meaning: "Purview could not be reached, kept failing or kept throttling, so the push stopped early.",
    remedy: "Check purview.endpoint and the network. The next pass sends what is left.",
  },
  "purview-denied": {
    severity: "error",
    meaning: "No token could be had, or Purview refused it.",
    remedy: "Check PURVIEW_TOKEN or the AZURE_* variables, and give the principal Data Curator on the collection.",
  },
  "purview-interrupted": {
    severity: "warning",
    meaning: "The pass was told to stop before the push was done.",
    remedy: "The next pass sends what is left.",
  },
  "purview-refused": {
    severity: "error",
    meaning: "Purview refused an asset, a classification or a type definition.",
    remedy: "Correct what the message names, or exclude the table. Every pass tries again.",
  },
  "purview-mass-removal": {
    severity: "error",
    meaning: "More assets would retire than policy.maxRemovalPercent allows, so none does. All else is pushed.",
    remedy:
      "Check that Glue lost these objects, or that they should have a new name or kind in Unity Catalog. Then pass --allow mass-removal.",
  },
  "purview-awaiting-scan": {
    severity: "info",
    meaning: "With purview.unityAssets: annotate, some Unity tables have no asset yet.",
    remedy: "Run Purview's Unity Catalog scan. The next pass adds their lineage and classifications.",
  },
  "purview-own-unity-types": {
    severity: "warning",
    meaning: "The account's databricks_* types are missing or differ, so Unity objects have unglue_unity_* types.",
    remedy: "Lineage and classifications still work. A Unity Catalog scan will list these objects a second time.",
  },
  "purview-unknown-classification": {
    severity: "warning",
    meaning: "A classification is not in the account and cannot be created, so it is not attached.",
    remedy: "Correct the name in classifications.yaml. A custom name takes letters, digits, spaces, _ and dots.",
  },
} as const satisfies CodeTable;
