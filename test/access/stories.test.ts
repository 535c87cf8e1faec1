import { describe, expect, onTestFinished, test } from "vitest";
import { type Change, dropFirst, reads, table, view } from "./changes.js";
import type { Edit } from "./governed-estate.js";
import { type Round, Run, tell } from "./story.js";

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

const edit = (edit: Edit["edit"], n = 0) => ({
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

test("a grant that was found again after a lost state stays ours while its view is blocked", async () => {
  const rounds: Round[] = [
    { edits: [edit("view")] },
    { edits: [edit("reshape", 47)], next: "lose-state" },
    { edits: [edit("drop"), edit("create"), edit("view")] },
  ];
  await tell({ tables: [edit("create")], policy: [edit("select")], rounds });
});

test("a decoding view loses its grant in the pass that moves its raw table", async () => {
  const rounds: Round[] = [{ edits: [] }, { edits: [reads("a.other"), edit("move")] }];
  await tell({ tables: [table("a.open", "decoded"), table("a.other")], policy: [reads("a.open", "a.other")], rounds });
});

test.each(["all", "some"] as const)("nor does a crash in that pass undo the revoke, with %s unread", async (unread) => {
  for (let at = 0; at < 10; at++) {
    const rounds: Round[] = [
      { edits: [] },
      { edits: [reads("a.other"), edit("move")], faults: [{ at, anyCall: false, fault: "death" }] },
      { edits: [], unread },
    ];
    await tell({
      tables: [table("a.open", "decoded"), table("a.other")],
      policy: [reads("a.open", "a.other")],
      rounds,
    });
  }
});

test("a grant that a crash cut off is made, though Lake Formation cannot be read at first", async () => {
  const rounds: Round[] = [
    { edits: [], faults: [{ at: 5, anyCall: false, fault: "death" }] },
    { edits: [], unread: "all" },
  ];
  await tell({ tables: [edit("create")], policy: [edit("select")], rounds });
});

test("no USE is given for a grant that a partial reading does not bear out", async () => {
  const rounds: Round[] = [
    { edits: [edit("select")], faults: [{ at: 39, anyCall: true, fault: "death" }] },
    { edits: [edit("revoke")], faults: [{ at: 0, anyCall: false, fault: "death" }] },
    { edits: [], unread: "some" },
  ];
  await tell({ tables: [edit("create")], policy: [], rounds });
});

test("a column that a tag hid stays hidden while its drop waits, though the state is lost", async () => {
  const hide: Change = ({ tags }) => Object.assign(tags, { "a.open.email": { tier: "y" } });
  const rounds: Round[] = [
    { edits: [] },
    { edits: [dropEmail, (estate) => estate.permit(0, TIER_X)], next: "lose-state" },
  ];
  await tell({ tables: [table("a.open")], policy: [hide], cautious: true, rounds });
});

test("a grant that a re-create did not reach is made later, though the retry was held back", async () => {
  const rounds: Round[] = [
    { edits: [{ ...edit("filter", 28), on: 1 }] },
    { edits: [{ ...edit("reshape"), on: 1 }], faults: [{ at: 0, anyCall: false, fault: "reset" }], unread: "some" },
  ];
  await tell({ tables: [edit("create"), edit("create", 12)], policy: [edit("select")], rounds });
});

test("the USE grants where a table stands are read, while its rename waits and the state is lost", async () => {
  const rounds: Round[] = [{ edits: [] }, { edits: [edit("byTags"), edit("rename", 2)], next: "lose-state" }];
  await tell({ tables: [edit("create")], policy: [], cautious: true, rounds });
});

test("a view that is put back does not take the limited grant of the table that was to replace it", async () => {
  const limited: Change = (estate) =>
    estate.permit(0, { TableWithColumns: { DatabaseName: "a", Name: "open", ColumnNames: ["id"] } });
  // A partial reading sees only every other permission.
  const policy = [limited, limited];
  for (let at = 20; at < 90; at++) {
    const faults = [{ at, anyCall: true, fault: "reset" as const }];
    const rounds: Round[] = [{ edits: [] }, { edits: [edit("reshape")], faults, unread: "some" }];
    await tell({ tables: [table("a.open", "decoded")], policy, rounds });
  }
});

test("a USE for one table waits while it would wake an unproven grant of ours on another", async () => {
  for (let at = 8; at < 18; at++) {
    const rounds: Round[] = [
      { edits: [], faults: [{ at, anyCall: false, fault: "death" }] },
      { edits: [reads("a.open", "a.open")], unread: "some" },
    ];
    await tell({ tables: TABLES, policy: [reads("a.secret")], rounds });
  }
});

test("nor is it given to another group, which may have the same members", async () => {
  const policy = [{ ...edit("select"), on: 1, who: 1 }, edit("select"), edit("select")];
  const rounds: Round[] = [
    { edits: [], faults: [{ at: 15, anyCall: false, fault: "death" }] },
    { edits: [edit("revoke", 21)], unread: "some" },
  ];
  await tell({ tables: [edit("create"), edit("create")], policy, rounds });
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

describe.each(["all", "some"] as const)("with %s unread after a crash", (unread) => {
  const byColumn: Change = (estate) =>
    estate.permit(0, { TableWithColumns: { DatabaseName: "a", Name: "open", ColumnNames: ["id"] } });

  test.each([
    ["a moved table", "native", [edit("move"), reads("a.open")]],
    ["a renamed table", "native", [edit("rename"), edit("select")]],
    ["a masked table", "native", [edit("move"), byColumn]],
    ["a decoding view", "decoded", [edit("move"), reads("a.open")]],
  ] as const)("%s keeps the grant that it got while it was re-created", async (_, shape, edits) => {
    for (let at = 0; at < 16; at++) {
      const met = new Set<string>();
      const rounds: Round[] = [
        { edits: [] },
        { edits, faults: [{ at, anyCall: false, fault: "death" }] },
        { edits: [], unread },
      ];
      await tell({ tables: [table("a.open", shape)], policy: [], rounds }, (what) => met.add(what));
      expect([...met], `death at ${at}`).not.toContain("revoke");
    }
  });
});

test("a grant on a half-made successor opens nothing of the table that is put back in its place", async () => {
  const swap: Change = (estate) => {
    Object.assign(estate.tables[0] ?? {}, { id: estate.made++, columns: { id: "bigint", note: "string" } });
  };
  for (const shape of ["native", "decoded"] as const) {
    for (let at = 0; at < 16; at++) {
      const rounds: Round[] = [
        { edits: [] },
        { edits: [swap, reads("a.open", "a.other")], faults: [{ at, anyCall: false, fault: "death" }] },
        { edits: [], unread: "all" },
      ];
      // The other table gives the USE grants, without which a stray grant would show nothing.
      await tell({ tables: [table("a.open", shape), table("a.other")], policy: [reads("a.other")], rounds });
    }
  }
});

test("a USE that is withheld from one group keeps no other group out", async () => {
  const met = new Set<string>();
  const rounds: Round[] = [
    { edits: [], next: "others-grant", n: 1 },
    { edits: [edit("select"), { ...edit("select"), who: 1 }], full: true },
  ];
  const policy = [{ ...edit("select"), who: 5 }];
  await tell({ tables: TABLES, policy, cautious: true, rounds }, (what) => met.add(what));
  expect([...met]).toContain("withheld");
});

test.each([0, 1])(
  "a narrow pass gives group %i no USE that would wake our grant on a table out of scope",
  async (who) => {
    for (let at = 8; at < 18; at++) {
      const rounds: Round[] = [
        { edits: [], faults: [{ at, anyCall: false, fault: "death" }] },
        { edits: [reads(), { ...edit("select"), who }], scope: { include: ["a.open"], exclude: [] } },
      ];
      await tell({ tables: TABLES, policy: [reads("a.secret")], rounds });
    }
  },
);

test("a USE goes with the last table of its schema", async () => {
  const run = new Run({}, () => {});
  onTestFinished(() => run.target.close());
  for (const change of [table("c.t"), table("a.other"), reads("c.t")]) change(run.estate);
  await run.pass({});
  dropFirst(run.estate);

  await run.pass({});

  expect(run.target.sent).toContain("REVOKE USE SCHEMA ON SCHEMA `main`.`c` FROM `g0`");
});
