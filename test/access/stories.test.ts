import { test } from "vitest";
import { athenaView } from "../acceptance/tables.js";
import type { GovernedEstate } from "./governed-estate.js";
import { type Round, tell } from "./story.js";

type Change = (estate: GovernedEstate) => void;

const table =
  (label: string, shape: "native" | "decoded" = "native"): Change =>
  (estate) => {
    const columns = { id: "bigint", region: "string", email: "string" };
    estate.tables.push({ id: estate.made++, label, shape, columns, folder: 0 });
  };
const view =
  (label: string, reads: string): Change =>
  (estate) =>
    estate.views.set(label, athenaView(label, `SELECT id FROM ${reads}`, { id: "bigint" }));
const reads =
  (...labels: string[]): Change =>
  (estate) => {
    estate.permissions = [];
    for (const [DatabaseName, Name] of labels.map((label) => label.split(".")))
      estate.permit(0, { TableWithColumns: { DatabaseName, Name, ColumnWildcard: {} } });
  };
const dropEmail: Change = ({ tables }) => delete tables[0]?.columns.email;

const TIER_X = { LFTagPolicy: { ResourceType: "TABLE", Expression: [{ TagKey: "tier", TagValues: ["x"] }] } };
const TABLES = [table("a.open"), table("a.secret")];
const STACK = [view("a.v0", "a.open"), view("c.v1", "a.v0"), reads("a.open", "a.v0", "c.v1")];

const CHANGES: Readonly<Record<string, Change[]>> = {
  "the view below turns to a closed table": [view("a.v0", "a.secret")],
  "the view below turns to a closed table, and the one above leaves it": [
    view("a.v0", "a.secret"),
    view("c.v1", "a.open"),
  ],
  "the view below turns to a closed table, and the one above is deleted": [
    view("a.v0", "a.secret"),
    ({ views }) => views.delete("c.v1"),
  ],
  "the rights move with the query": [view("a.v0", "a.secret"), reads("a.secret", "a.v0", "c.v1")],
  "the rights move to a query that must wait": [
    view("a.v0", "a.secret"),
    reads("a.secret", "a.v0", "c.v1"),
    ({ tables }) => delete tables[1]?.columns.email,
  ],
  "the table below is deleted and kept as an orphan": [({ tables }) => tables.shift()],
};

test.each(Object.entries(CHANGES))("views open nothing when %s", async (_, edits) => {
  const refusals = [[], [0], [2], [0, 2], [2, 4]].map((ats) =>
    ats.map((at) => ({ at, anyCall: false, fault: "refusal" as const })),
  );
  for (const faults of refusals) {
    await tell({ tables: TABLES, policy: STACK, cautious: true, rounds: [{ edits: [] }, { edits, faults }] });
  }
});

const edit = (edit: "create" | "select" | "byTags" | "filter" | "revoke" | "view" | "rename", n = 0) => ({
  edit,
  on: 0,
  who: 0,
  n,
});

test("a revoke that was never recorded is not undone on a partial reading", async () => {
  const rounds: Round[] = [
    { edits: [] },
    { edits: [edit("revoke")], faults: [{ at: 1, anyCall: false, fault: "death" }] },
    { edits: [], unread: "some" },
  ];
  await tell({ tables: [edit("create")], policy: [edit("select")], rounds });
});

test("a grant that a failure and a partial reading kept from being made is not taken for revoked", async () => {
  const faults = [{ at: 3, anyCall: false, fault: "refusal" as const }];
  const rounds: Round[] = [{ edits: [] }, { edits: [edit("filter", 22)], faults, unread: "tags" }];
  await tell({ tables: [edit("create")], policy: [edit("byTags")], rounds });
});

test("a view that stands with an old query when the state is lost still closes with what that reads", async () => {
  const rounds: Round[] = [
    { edits: [edit("view", 35)] },
    { edits: [edit("view")], next: "lose-state" },
    { edits: [edit("rename")] },
  ];
  await tell({ tables: [edit("create")], policy: [edit("select")], cautious: true, rounds });
});

test("a new grant on a view waits for the view below to leave a closed table", async () => {
  const edits = [view("a.v0", "a.open"), reads("a.open", "a.v0", "c.v1")];
  const rounds: Round[] = [{ edits: [] }, { edits: [...edits, dropEmail] }];
  await tell({ tables: TABLES, policy: [view("a.v0", "a.secret"), view("c.v1", "a.v0")], cautious: true, rounds });
});

test.each(["all", "tags"] as const)("a new column waits for the tags that hide it, with %s unread", async (unread) => {
  const byTag: Change = (estate) => estate.permit(0, TIER_X);
  const addNote: Change = ({ tables, tags }) => {
    Object.assign(tables[0]?.columns ?? {}, { note: "string" });
    tags["a.open.note"] = { tier: "y" };
  };
  await tell({ tables: TABLES, policy: [byTag], rounds: [{ edits: [] }, { edits: [addNote], unread }] });
});

test.each([
  ["native", ["email"]],
  ["decoded", ["email"]],
  ["native", ["email", "region"]],
] as const)("a %s table's %j, which a tag hid, stay hidden while the drop of email waits", async (shape, hidden) => {
  const byTag: Change = (estate) => {
    for (const column of hidden) estate.tags[`a.open.${column}`] = { tier: "y" };
    estate.permit(0, TIER_X);
  };
  // After the drop its tag is not read any more, but the judge still knows it.
  await tell({
    tables: [table("a.open", shape)],
    policy: [byTag],
    cautious: true,
    rounds: [{ edits: [] }, { edits: [dropEmail] }],
  });
});
