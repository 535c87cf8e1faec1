import { walk } from "../catalog/breathe.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { Inventory } from "../catalog/inventory.js";
import type { SourceName } from "../catalog/name.js";
import { counted } from "../catalog/prose.js";
import type { Shard } from "../catalog/shard.js";
import type { RestTransport } from "../catalog/wire.js";
import { type Account, readAccount, type UnityStyle, unityStyle } from "./account.js";
import type { Asset } from "./assets/asset.js";
import { takeCensus } from "./assets/census.js";
import { estateAssets, type Naming } from "./assets/estate.js";
import type { UnityTypes } from "./assets/unity.js";
import { classificationNames } from "./classification-names.js";
import { Comparison } from "./comparison.js";
import { DataMap } from "./data-map.js";
import { type Difference, isEdit, isOnRecord, needsWork } from "./diff.js";
import { Failures } from "./failures.js";
import { Glossary } from "./glossary.js";
import { Groundwork } from "./groundwork.js";
import { haltFindings } from "./halt.js";
import { withLinksHeld } from "./held-links.js";
import { idleFolders } from "./idle-folders.js";
import { OWN_UNITY_TYPES } from "./own-types.js";
import { PORTION_SIZE, portions } from "./portions.js";
import { Records } from "./records.js";
import type { AccountTypes } from "./replies.js";
import { Retirement } from "./retirement.js";
import { RollCall } from "./roll-call.js";
import { SCANNED_TYPES, SCANNER_TYPES } from "./scanner-types.js";
import { shareOf, staleShare } from "./share.js";
import { type Guards, type Staleness, staleness } from "./stale.js";
import { Survey } from "./survey.js";
import { sift } from "./suspects.js";
import { type WriteOptions, Writer } from "./writer.js";

export interface PurviewOptions extends Naming, WriteOptions {
  /** Read every asset, rather than trust the ledger for those that did not change. */
  readonly full: boolean;
  /** Leave creating Unity assets to the scanner. */
  readonly annotate?: boolean;
  /** Without them, nothing retires. */
  readonly guards?: Guards;
  /** The account is known to hold no asset, so a plan need not ask about any. */
  readonly empty?: boolean;
  /** The inventory is the whole estate's, and only this part of it is pushed. */
  readonly shard?: Shard;
  readonly signal?: AbortSignal;
  /** How many assets are worked on at a time, where all of them are read. */
  readonly portionSize?: number;
}

/** Counts of assets. Columns, folders and lineage processes are assets too. */
export interface PurviewOutcome {
  readonly create: number;
  readonly update: number;
  readonly retire: number;
  readonly failed: number;
  readonly findings: Finding[];
  /** The push ended before it had read all that it meant to. */
  readonly cutShort?: true;
}

/** What a sync would do. It writes neither to Purview nor to the ledger. */
export function planPurview(
  transport: RestTransport,
  inventory: Inventory,
  options: PurviewOptions,
): Promise<PurviewOutcome> {
  return new Push("plan", transport, inventory, options).run();
}

/** Trouble on Purview's side is never thrown: it gives a finding, and what is left counts as failed. */
export function syncPurview(
  transport: RestTransport,
  inventory: Inventory,
  options: PurviewOptions,
): Promise<PurviewOutcome> {
  return new Push("sync", transport, inventory, options).run();
}

class Push {
  private readonly dataMap: DataMap;
  private readonly glossary: Glossary;
  private readonly failures = new Failures();
  private readonly findings: Finding[] = [];
  private readonly estate: string;
  private readonly comparison: Comparison;
  private readonly groundwork: Groundwork;
  private readonly writer: Writer;
  private readonly retirement: Retirement;
  private records = new Records();
  private readonly counts = { done: 0, create: 0, update: 0, leftovers: 0 };
  private allRead = false;

  constructor(
    private readonly mode: "plan" | "sync",
    transport: RestTransport,
    private inventory: Inventory,
    private readonly options: PurviewOptions,
  ) {
    this.dataMap = new DataMap(transport, options.signal);
    this.glossary = new Glossary(this.dataMap);
    this.estate = `${options.glueCatalog} ${options.metastoreId}`;
    this.comparison = new Comparison(this.glossary, this.failures, this.estate);
    this.groundwork = new Groundwork(this.dataMap, this.glossary, options);
    this.writer = new Writer(this.dataMap, this.failures, this.glossary, options, (changes) => this.tally(changes));
    this.retirement = new Retirement(this.dataMap, this.failures, options);
  }

  async run(): Promise<PurviewOutcome> {
    const { comparison, counts, findings, options, retirement } = this;
    options.progress.begin("Reading Purview");
    this.records = await Records.read(options.ledger);
    const ours = [...this.records.main.values()].filter(({ origin }) => origin?.estate === this.estate);
    this.inventory = withLinksHeld(this.inventory, ours, this.isGone);
    const halts = await this.push().then(() => [], haltFindings);
    const retired = this.mode === "plan" ? retirement.planned : retirement.done;
    const due = this.allRead ? comparison.due + retirement.due : Math.max(comparison.due, await this.backlog());
    // With nothing due, a denial or an outage would pass for success.
    const least = halts.some(({ severity }) => severity === "error") ? 1 : 0;
    return {
      create: counts.create,
      update: counts.update,
      retire: retired + counts.leftovers,
      failed: Math.max(least, due - counts.done - retired),
      findings: [...findings, ...halts, ...this.failures.findings()],
      ...(!this.allRead && { cutShort: true }),
    };
  }

  private async push(): Promise<void> {
    const { dataMap, inventory, options } = this;
    const { full, empty, annotate = false, portionSize = PORTION_SIZE } = options;
    const types = await dataMap.types();
    const style = unityStyle(types, annotate);
    if (this.mode === "plan" && empty && !options.shard && !annotate && this.records.isEmpty)
      return this.count(types, style);
    const account = await readAccount(dataMap, types, style, await classificationNames(inventory.tables));
    const { unityTypes, missing, outdated } = account;
    this.findings.push(...account.findings);
    const roll = new RollCall(this.records, this.estate);
    const all = this.own(roll.through(this.assets(unityTypes)));
    // With its types gone, the account is not the one that the ledger remembers.
    const trusted = !full && !this.records.isEmpty && missing.entityDefs.length + outdated.length === 0;
    if (trusted) {
      const survey = this.survey(account);
      const assets = await this.readChanged(all, survey, unityTypes);
      return this.settleLast(assets, roll, account, survey, (orphan) => this.changed(orphan));
    }
    for (const { assets, last } of portions(all, portionSize)) {
      const survey = this.survey(account);
      await survey.read(assets, assets);
      if (last) await this.settleLast(assets, roll, account, survey, () => true);
      else await this.carryOut(account, await this.comparison.of(assets, account, survey, this.records));
    }
  }

  /** Plans for an account that holds nothing. Which classifications are in use matters only if one might be refused. */
  private async count(types: AccountTypes, style: UnityStyle): Promise<void> {
    const { dataMap, inventory } = this;
    const { possibleClassifications: possible } = inventory;
    let account = possible && (await readAccount(dataMap, types, style, possible));
    if (!account || account.unusable.size > 0)
      account = await readAccount(dataMap, types, style, await classificationNames(inventory.tables));
    this.findings.push(...account.findings);
    this.counts.create = takeCensus(inventory, this.options, style.unityTypes, this.isGone);
    this.allRead = true;
  }

  /** Reads what differs from the ledger. Of the columns, it keeps only those that changed or have lost their table. */
  private async readChanged(all: Iterable<Asset>, survey: Survey, types: UnityTypes): Promise<Asset[]> {
    const sifted = await sift(all, (asset) => this.changed(asset));
    await survey.read(sifted.assets, sifted.suspects);
    const assets = sifted.assets.map((asset) => (survey.covers(asset) ? sifted.whole(asset) : asset));
    if (!assets.some((asset) => survey.isAbsent(asset) && this.records.of(asset))) return assets;
    const lost: Asset[] = [];
    await walk(this.own(this.assets(types)), (asset) => {
      if (asset.parent?.owner && survey.isAbsent(asset.parent.target) && !this.changed(asset)) lost.push(asset);
    });
    await survey.read([], lost);
    return [...assets, ...lost];
  }

  /** Only once every wanted asset has gone by is it known which are not wanted. */
  private async settleLast(
    assets: readonly Asset[],
    roll: RollCall,
    account: Account,
    survey: Survey,
    isSuspect: (orphan: Asset) => boolean,
  ): Promise<void> {
    const stale = this.stale(roll);
    this.findings.push(...stale.findings);
    await survey.read([], stale.orphans.filter(isSuspect));
    const differences = await this.comparison.of([...assets, ...stale.orphans], account, survey, this.records);
    const { unscanned, releases } = this.comparison;
    if (unscanned > 0) {
      this.findings.push(
        finding("purview-awaiting-scan", `No scan has found ${counted(unscanned, "Unity table")} yet.`),
      );
    }
    await this.retirement.examine(this.isAtRest(stale) ? [] : stale.records, releases, survey);
    this.allRead = true;
    await this.carryOut(account, differences);
    if (this.mode === "plan") return;
    await this.retirement.carryOut();
    if (this.retirement.done > 0) await this.options.ledger.forget(idleFolders(this.records.main.values(), roll));
  }

  /** The processes of an unread job hold their external datasets, which need no reading until something lets go. */
  private isAtRest({ records }: Staleness): boolean {
    if (this.options.full || this.comparison.releases.length > 0 || !this.inventory.lineage?.unread.length)
      return false;
    return records.every(({ origin }) => origin?.kind === "external");
  }

  private async carryOut(account: Account, differences: readonly Difference[]): Promise<void> {
    const changes = differences.filter(needsWork);
    if (this.mode === "plan") return this.tally(changes);
    await this.groundwork.lay(account, differences, this.records);
    await this.writer.write(changes);
  }

  private tally(done: readonly Difference[]): void {
    const create = done.filter(({ found }) => !found).length;
    this.counts.done += done.length;
    this.counts.create += create;
    this.counts.update += done.filter(isEdit).length - create;
    this.counts.leftovers += done.flatMap(({ leftovers }) => leftovers).length;
  }

  private assets(types: UnityTypes): Iterable<Asset> {
    return estateAssets(this.inventory, this.options, types, this.isGone);
  }

  private readonly isGone = (table: SourceName): boolean => this.options.guards?.fate(table) !== undefined;

  private own(assets: Iterable<Asset>): Iterable<Asset> {
    return shareOf(assets, this.options.shard, this.records.main);
  }

  private stale(roll: RollCall): Staleness {
    return staleShare(staleness(roll, this.inventory, this.options.guards), this.options.shard);
  }

  private survey({ undefinedTypes }: Account): Survey {
    this.options.progress.begin("Reading Purview");
    return new Survey(this.dataMap, undefinedTypes, this.failures, this.options.progress);
  }

  private changed(asset: Asset): boolean {
    return !isOnRecord(asset, this.records.of(asset), this.estate);
  }

  /** What the ledger alone says is due, for when Purview cannot be read. */
  private async backlog(): Promise<number> {
    const own = [...this.records.main.keys()].some((key) => key.startsWith(OWN_UNITY_TYPES.names.metastore));
    const types = this.options.annotate ? SCANNED_TYPES : own ? OWN_UNITY_TYPES : SCANNER_TYPES;
    const roll = new RollCall(this.records, this.estate);
    let due = 0;
    await walk(this.own(roll.through(this.assets(types))), (asset) => {
      if (!asset.optional && this.changed(asset)) due++;
    });
    return due + this.stale(roll).records.length;
  }
}
