import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseStateAddress } from "../../src/config/state-address.js";
import { StateStore } from "../../src/state/store.js";
import { startWorld } from "../acceptance/world.js";
import { Account, guards, ZERO } from "../purview/account.js";
import { column, estate, table } from "../purview/estate.js";
import type { Provide } from "./shard-stories.js";

/** Names that servers order in different ways, and one that is too long to be a key. */
const ODD = ["Upper", "_under", "é", "a b", "{x}", "n".repeat(3000)].map((name) => column(name));
const wide = (name: string, count: number) =>
  table(name, [...ODD, ...Array.from({ length: count }, (_, n) => column(`c${n}`))]);

export function ledgerStories(provide: Provide): void {
  test("a ledger of several pages spares every read, and knows each column of a table that goes", async () => {
    const world = await startWorld();
    await provide(world);
    const address = parseStateAddress(world.env.UNGLUE_STATE ?? join(world.cwd, "state/unglue.db"));
    const store = await StateStore.open(address, "target", { readonly: false });
    onTestFinished(() => store.close());
    const account = new Account();
    const ledger = store.ledger("account");
    const [first, second] = [wide("t", 330), wide("t_2", 330)];
    await account.sync(estate(first, second), { ledger });
    const keys = async () => (await ledger.all()).map(({ key }) => key);
    const before = await keys();
    expect(before.length).toBeGreaterThan(1300);

    account.requests.length = 0;
    expect(await account.sync(estate(first, second), { ledger })).toMatchObject(ZERO);
    expect(account.requests.map(({ path }) => path)).toEqual([expect.stringMatching(/typedefs$/)]);

    const ofSecond = before.filter((key) => key.includes("/tables/t_2"));
    const policy = { ...guards().policy, maxRemovalPercent: 100 };
    const outcome = await account.sync(estate(first), { ledger, guards: guards(["t_2"], { policy }) });
    expect(outcome).toMatchObject({ ...ZERO, retire: ofSecond.length });
    expect((await keys()).filter((key) => key.includes("t_2"))).toEqual([]);
  });
}
