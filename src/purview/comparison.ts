import type { Account } from "./account.js";
import { type Asset, type AssetName, assetKey, digestOf } from "./assets/asset.js";
import { pruned } from "./assets/lineage.js";
import { parseUnityName } from "./assets/unity.js";
import { type Difference, diffAsset, needsWork } from "./diff.js";
import type { Failures } from "./failures.js";
import { type Glossary, termKey } from "./glossary.js";
import type { Records } from "./records.js";
import { fitted } from "./scanner-types.js";
import type { Survey } from "./survey.js";

/** Holds the wanted assets against what was read of them, a portion at a time, and adds up what it finds. */
export class Comparison {
  /** How many assets need work, or could not be read. */
  due = 0;
  /** How many Unity tables wait for a scan. */
  unscanned = 0;
  /** The changes that let go of other assets, which retiring must know of. */
  readonly releases: Difference[] = [];

  constructor(
    private readonly glossary: Glossary,
    private readonly failures: Failures,
    private readonly estate: string,
  ) {}

  async of(assets: readonly Asset[], account: Account, survey: Survey, records: Records): Promise<Difference[]> {
    const { estate, glossary, failures } = this;
    const { shapes, unusable } = account;
    const optional = new Set(assets.filter((asset) => asset.optional).map(assetKey));
    const isAbsent = (name: AssetName): boolean => optional.has(assetKey(name)) && survey.isAbsent(name);
    const own = assets.filter(({ upkeep }) => upkeep !== "reference");
    this.unscanned += own.filter((asset) => isAbsent(asset) && parseUnityName(asset.qualifiedName)).length;
    const read = own.flatMap((asset) => (survey.covers(asset) && pruned(asset, isAbsent)) || []);
    await glossary.read(
      read.flatMap((asset) => [...(asset.curation?.terms.map(termKey) ?? []), ...(records.of(asset)?.terms ?? [])]),
    );

    const differences: Difference[] = [];
    const common = { unusable, estate, glossary, find: survey.found.bind(survey) };
    for (const asset of read) {
      const leftovers = await survey.leftovers(asset);
      const evidence = { digest: digestOf(asset), record: records.of(asset), leftovers, ...common };
      if (survey.covers(asset)) differences.push(diffAsset(fitted(asset, shapes), evidence));
    }
    const changes = differences.filter(needsWork);
    this.due +=
      changes.length +
      assets.filter((asset) => (asset.optional || asset.upkeep !== "reference") && failures.has(asset)).length;
    for (const change of changes) {
      if (change.leftovers.length > 0 || (change.found && change.asset.edges)) this.releases.push(change);
    }
    return differences;
  }
}
