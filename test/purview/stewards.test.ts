import { expect, test } from "vitest";
import type { Inventory } from "../../src/catalog/inventory.js";
import { OWN_UNITY_TYPES, ownDefinitions } from "../../src/purview/own-types.js";
import { Account, glueName, guards, unityName, ZERO } from "./account.js";
import { column, EMAIL, estate, memoryLedger, table } from "./estate.js";

const [GLUE, UNITY] = [glueName("users"), unityName("users")];
const [OURS, THEIRS] = ["11111111-1111-4111-8111-111111111111", "22222222-2222-4222-8222-222222222222"];
const plain = table("users", [column("id"), column("email")]);
const other = table("other", [column("id")]);
const curated = {
  ...plain,
  classifications: [EMAIL],
  curation: { terms: [{ glossary: "Glossary", name: "Customer" }], owners: [OURS] },
};

function annotations(account: Account, name: string) {
  const { classifications, contacts, relationshipAttributes } = account.get(name);
  return {
    classifications: classifications.map(({ typeName }) => typeName),
    terms: (relationshipAttributes.meanings as { displayText: string }[]).map(({ displayText }) => displayText).sort(),
    owners: contacts?.Owner?.map(({ id }) => id) ?? [],
  };
}

/** Leaves the Unity assets of a push that this account's ledger knows nothing of. */
async function scan(account: Account, inventory: Inventory): Promise<void> {
  await account.sync(inventory, { ledger: memoryLedger(), glueCatalog: "scan" });
  for (const name of account.names().filter((each) => each.startsWith("glue://scan"))) {
    if (account.names().includes(name)) account.call("DELETE", `/entity/guid/${account.get(name).guid}`);
  }
}

test.each([GLUE, UNITY])("what others put on %s survives ours coming and going", async (name) => {
  const account = new Account();
  await account.converge(estate(plain));
  const { guid } = account.get(name);
  const found = [
    { typeName: "MICROSOFT.PERSONAL.NAME", source: "DataScan" },
    { typeName: "Microsoft.Label.9fbde396", source: "LabelService" },
  ];
  account.call("POST", `/entity/guid/${guid}/classifications`, found);
  const anchor = { glossaryGuid: account.call("POST", "/glossary", { name: "Glossary" }).guid };
  const term = account.call("POST", "/glossary/term", { name: "Gold", anchor });
  account.call("POST", `/glossary/terms/${term.guid}/assignedEntities`, [{ guid }]);
  const words = { description: "Theirs", userDescription: "Theirs too" };
  account.edit(name, words, { Owner: [{ id: THEIRS }], Expert: [{ id: THEIRS, info: "Ask first" }] });
  const theirs = annotations(account, name);

  const terms = [...curated.curation.terms, { glossary: "Glossary", name: "Gold" }];
  await account.converge(estate({ ...curated, description: "Glue's", curation: { terms, owners: [OURS, THEIRS] } }));
  expect(annotations(account, name)).toEqual({
    classifications: [...theirs.classifications, EMAIL],
    terms: ["Customer", "Gold"],
    owners: [THEIRS, OURS],
  });

  await account.converge(estate(plain));
  await account.converge(estate({ ...plain, description: "Changed" }));
  expect(annotations(account, name)).toEqual(theirs);
  expect(account.get(name)).toMatchObject({ attributes: words, contacts: { Expert: [{ info: "Ask first" }] } });
});

test("a classification of ours that a scan has since found too is no longer ours to remove", async () => {
  const account = new Account();
  await account.converge(estate({ ...plain, classifications: [EMAIL] }));
  const { guid } = account.get(UNITY);
  account.call("DELETE", `/entity/guid/${guid}/classification/${EMAIL}`);
  account.call("POST", `/entity/guid/${guid}/classifications`, [{ typeName: EMAIL, source: "DataScan" }]);

  await account.converge(estate(plain));

  expect([GLUE, UNITY].map((name) => annotations(account, name).classifications)).toEqual([[], [EMAIL]]);
});

test("a closed glossary fails only the assets with terms, and what we assigned is remembered", async () => {
  const account = new Account();
  const closed: Account["intercept"] = ({ path }) =>
    path.includes("/glossary") ? { status: 403, body: "" } : undefined;
  account.intercept = closed;
  expect(await account.sync(estate(curated))).toMatchObject({ create: 13, failed: 2 });
  account.intercept = undefined;
  await account.converge(estate(curated));
  account.intercept = closed;
  await account.sync(estate(plain));
  account.intercept = undefined;
  await account.converge(estate(plain));
  expect(annotations(account, GLUE)).toEqual({ classifications: [], terms: [], owners: [] });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  "annotating and retiring heal when cut off after write %i",
  async (cut) => {
    const account = new Account();
    await account.converge(estate(plain, other));
    let count = 0;
    account.intercept = (request) => {
      if (request.method === "GET" || ++count !== cut) return undefined;
      account.purview.handle(request);
      throw new Error("cut off");
    };
    const extra = { guards: guards(["other"]) };
    expect((await account.sync(estate(curated), extra)).findings).toMatchObject(
      count < cut ? [] : [{ code: "purview-unavailable" }],
    );
    account.intercept = undefined;
    await account.converge(estate(plain), extra);
    for (const name of [GLUE, UNITY])
      expect(annotations(account, name)).toEqual({ classifications: [], terms: [], owners: [] });
    expect(account.names().filter((name) => name.includes("/other"))).toEqual(["s3://lake/raw/other/"]);
  },
);

test("annotate waits for the scanner, and then leaves its values alone", async () => {
  const account = new Account();
  const annotate = { annotate: true };
  expect((await account.converge(estate(curated), annotate)).findings).toMatchObject([
    { code: "purview-awaiting-scan" },
  ]);
  expect(account.names().filter((name) => name.includes("databricks") || name.endsWith("/unity"))).toEqual([]);

  await scan(account, estate(table("users", [column("id")], {}, { comment: "The scanner's" })));
  expect((await account.converge(estate(curated), annotate)).findings).toEqual([]);
  expect(annotations(account, UNITY)).toEqual({ classifications: [EMAIL], terms: ["Customer"], owners: [OURS] });
  expect(account.get(UNITY).attributes.comment).toBe("The scanner's");
  expect(account.names()).not.toContain(`${UNITY}/columns/email`);
  expect(account.processes("Migrate")).toMatchObject([{ inputs: [GLUE], outputs: [UNITY] }]);
});

test("a column retires in both catalogs, but only from a whole list", async () => {
  const account = new Account();
  await account.converge(estate(plain));
  const narrow = table("users", [column("id")]);
  expect(await account.converge(estate({ ...narrow, columnsWhole: false }))).toMatchObject({ retire: 0 });
  expect(await account.converge(estate(narrow))).toMatchObject({ retire: 2 });
  expect(account.names().filter((name) => name.endsWith("/email"))).toEqual([]);
  expect(await account.converge(estate(plain))).toMatchObject({ create: 2 });
});

test.each(["made by a scan", "classified by a scan", "still in Unity Catalog"])(
  "a Unity table %s outlives Glue's",
  async (why) => {
    const account = new Account();
    if (why === "made by a scan") await scan(account, estate(plain));
    await account.converge(estate(plain, other));
    if (why === "classified by a scan") {
      const { guid } = account.get(`${UNITY}/columns/email`);
      account.call("POST", `/entity/guid/${guid}/classifications`, [{ typeName: EMAIL, source: "DataScan" }]);
    }
    await account.converge(estate(other), {
      guards: guards(["users"], { inUnity: async () => why.startsWith("still") }),
    });
    const left = account.names().filter((name) => name.includes("/tables/users"));
    expect(left).toEqual([UNITY, `${UNITY}/columns/email`, `${UNITY}/columns/id`]);
  },
);

test("another metastore's assets in the same ledger stay", async () => {
  const account = new Account();
  await account.converge(estate(plain));
  const elsewhere = { metastoreId: "m2", glueCatalog: "second", guards: guards(["users"]) };
  expect(await account.converge(estate(other), elsewhere)).toMatchObject({ retire: 0 });
  expect(await account.converge(estate(plain), { full: true })).toMatchObject(ZERO);
});

test("types of an earlier version gain their attributes, and keep those of others", async () => {
  const account = new Account();
  const own = ownDefinitions(OWN_UNITY_TYPES);
  const entityDefs = own.entityDefs.map((def) => ({
    ...def,
    attributeDefs: def.attributeDefs.map((each) =>
      each.name === "migrationTarget" ? { ...each, name: "theirs" } : each,
    ),
  }));
  account.call("POST", "/types/typedefs", { ...own, entityDefs });
  await account.converge(estate(plain));
  account.edit(GLUE, { theirs: "kept" });
  expect(account.get(GLUE).attributes).toMatchObject({ migrationTarget: "main.raw.users", theirs: "kept" });
});

test("a Unity column that Glue no longer shows keeps its classification, term and owner", async () => {
  const account = new Account();
  const email = { ...column("email", EMAIL), curation: curated.curation };
  const users = table("users", [column("id"), email]);
  await account.converge(estate(users));

  await account.converge(estate({ ...users, columns: [column("id")], status: "withheld" }));
  expect(annotations(account, `${UNITY}/columns/email`)).toEqual({
    classifications: [EMAIL],
    terms: ["Customer"],
    owners: [OURS],
  });

  await account.converge(estate(plain));
  expect(annotations(account, `${UNITY}/columns/email`)).toEqual({ classifications: [], terms: [], owners: [] });
});
