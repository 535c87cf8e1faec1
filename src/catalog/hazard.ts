/** Changes that can lose something. Each is withheld until it is allowed by name. */
export const HAZARDS = {
  "drop-column": "A column or nested field goes, or takes another name, so queries that use it will fail.",
  "narrow-type": "A column's new type cannot hold every value of the old one.",
  "drop-grant": "A table becomes a view, which cannot hold a grant such as MODIFY.",
  "drop-partition": "Partitions that only Unity Catalog lists have no place in the table's new layout.",
  relocate: "An edit of locations.yaml points an existing table at a path that may still be empty.",
  rename: "A table or view takes a new name, so queries that use the old one will fail.",
  "inherited-access":
    "Grants that others made on a catalog or schema would open a table that Lake Formation restricts.",
  "under-view":
    "A view that stays as it is would show another table's rows, or rows that its readers may not be allowed.",
  "unclaimed-grants":
    "A table or view changes under a grant that may date from before a lost state, and that Lake Formation does not bear out.",
  "mass-removal":
    "One pass drops more tables and views, or revokes more grants, than policy.maxRemovalPercent lets it.",
  unverified: "A table is released that is not in sync, or has not passed verification on enough days.",
  "glue-writers": "A table is released while Glue jobs still write it.",
  "overwrite-edits": "Undoing a release overwrites what was changed in Unity Catalog since.",
} as const;

export type Hazard = keyof typeof HAZARDS;

export const HAZARD_NAMES = Object.keys(HAZARDS) as [Hazard, ...Hazard[]];
