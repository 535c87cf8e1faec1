import { describe, expect, onTestFinished, test } from "vitest";
import { FaultyTarget } from "../change/faulty-target.js";
import { get, grantsOf, tagsOf } from "../change/unity-contents.js";
import { GovernedEstate } from "./governed-estate.js";
import { mappingsOf, snapshotOf } from "./reading.js";

/** The tables a.t, which g0 reads, and c.u, both synced and with no LF-tags. */
async function syncedEstate() {
  const [estate, target] = [new GovernedEstate(), new FaultyTarget()];
  onTestFinished(() => target.close());
  target.policy = { ...target.policy, deletes: "keep", allow: ["mass-removal"] };
  const columns: Record<string, string> = { id: "bigint", email: "string" };
  estate.tags.a = {};
  estate.tables.push(
    { id: estate.made++, label: "a.t", shape: "native", columns, folder: 0 },
    { id: estate.made++, label: "c.u", shape: "native", columns: { id: "bigint" }, folder: 0 },
  );
  const permit = (who: number, DatabaseName: string, Name: string) =>
    estate.permit(who, { TableWithColumns: { DatabaseName, Name, ColumnWildcard: {} } });
  const sync = async ({ full = true, whole = true } = {}) => {
    target.mappings = mappingsOf(estate);
    const snapshot = snapshotOf(estate);
    const access = snapshot.access && { ...snapshot.access, whole };
    await target.sync({ snapshot: () => ({ ...snapshot, access }) }, [], full);
  };
  const byHand = (sql: string) => target.unity.execute(sql);
  const grantsOn = (securable: string) => JSON.stringify(get(target.unity, `permissions/${securable}`));
  permit(0, "a", "t");
  await sync();
  return { estate, target, columns, permit, sync, byHand, grantsOn };
}

test.each(["an edited comment", "a column's drop"])(
  "USE follows a hand-made grant that Lake Formation bears out, though %s is withheld",
  async (what) => {
    const { columns, permit, sync, byHand, grantsOn } = await syncedEstate();
    if (what === "an edited comment") byHand("COMMENT ON TABLE main.ab.t IS 'edited'");
    else delete columns.email;
    byHand("GRANT SELECT ON TABLE main.ab.t TO g1");
    permit(1, "a", "t");

    await sync();

    expect(grantsOn("schema/main.ab")).toContain("g1");
  },
);

test("an unchecked grant that no longer stands holds no USE back", async () => {
  const { estate, permit, sync, byHand, grantsOn } = await syncedEstate();
  estate.permissions = [];
  for (const what of ["SELECT ON TABLE main.ab.t", "USE SCHEMA ON SCHEMA main.ab", "USE CATALOG ON CATALOG main"])
    byHand(`REVOKE ${what} FROM g0`);
  permit(1, "c", "u");

  await sync({ whole: false });

  expect(grantsOn("catalog/main")).toContain("g1");
});

describe("after a lost state, someone's own tag on a column whose drop waits", () => {
  async function tagged() {
    const world = await syncedEstate();
    world.byHand("ALTER TABLE main.ab.t ALTER COLUMN email SET TAGS ('steward' = 'finance')");
    delete world.columns.email;
    await world.target.loseState();
    await world.sync();
    return world;
  }

  test("holds no grant back", async () => {
    const { target, permit, sync } = await tagged();
    permit(1, "a", "t");
    await sync();
    expect(grantsOf(target.unity, "main.ab.t")).toContain("g1 SELECT");
  });

  test("stays when Glue has the column again", async () => {
    const { target, columns, sync } = await tagged();
    columns.email = "string";
    await sync();
    expect(tagsOf(target.unity, "columns", "main.ab.t.email")).toEqual({ steward: "finance" });
  });
});

test("a pass with no change does not read the grants of a schema that IAM alone decides", async () => {
  const { estate, target, sync } = await syncedEstate();
  estate.permit("IAM_ALLOWED_PRINCIPALS", { Table: { DatabaseName: "c", Name: "u" } }, ["ALL"]);
  await sync();
  const read: string[] = [];
  const handle = target.unity.handle.bind(target.unity);
  target.unity.handle = (request) => {
    read.push(...request.path.split("/permissions/").slice(1));
    return handle(request);
  };

  await sync({ full: false });

  expect(read).toEqual(["catalog/main", "schema/main.ab"]);
});
