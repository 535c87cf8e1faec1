import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { Fault } from "../catalog/fault.js";
import type { Scope } from "../catalog/glob.js";
import type { Hazard } from "../catalog/hazard.js";
import { parseShard, type Shard } from "../catalog/shard.js";
import { FileReview } from "./file-review.js";
import { type FileSettings, settingsSchema } from "./settings-schema.js";
import { parseStateAddress, type StateAddress } from "./state-address.js";
import { readYamlFile } from "./yaml-file.js";

export const SETTINGS_FILE = "unglue.yaml";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface SettingFlags {
  readonly config?: string;
  readonly from?: string;
  readonly encoding?: string;
  readonly rehearse?: boolean;
  readonly mappings?: string;
  readonly state?: string;
  readonly shard?: string;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly allow?: readonly Hazard[];
}

/** Flags over the environment over the file. It shows no secret. */
export interface Settings extends Omit<FileSettings, "state"> {
  readonly state: StateAddress;
  /** Beside the state file, or where that would be by default. */
  readonly rehearsalFolder: string;
  /** The folder that `mappings` is, if none is named and this one exists. */
  readonly defaultMappings: string;
  /** Undefined where one process does everything. */
  readonly shard?: Shard;
  readonly scope: Scope;
  /** Asked for by flag. Having no workspace leads to a rehearsal too. */
  readonly rehearse: boolean;
}

export function loadSettings(flags: SettingFlags, env: Environment): Settings {
  const file = readSettingsFile(flags);
  // A path in the file is relative to the file, so that a command means the same from any folder.
  const beside = (path: string): string => (isAbsolute(path) ? path : join(dirname(flags.config ?? "."), path));
  const given = flags.state ?? (env.UNGLUE_STATE || undefined);
  const address = parseStateAddress(given ?? file.state);
  const state = typeof address === "string" && given === undefined ? beside(address) : address;
  const shard = flags.shard ?? (env.UNGLUE_SHARD || undefined);
  const defaultMappings = beside("mappings");
  return {
    ...file,
    glue: { ...file.glue, region: env.AWS_REGION || env.AWS_DEFAULT_REGION || file.glue.region },
    daemon: { ...file.daemon, queueUrl: queueUrlIn(env) ?? file.daemon.queueUrl },
    unity: {
      ...file.unity,
      host: env.DATABRICKS_HOST || file.unity.host,
      warehouseId: env.DATABRICKS_WAREHOUSE_ID || file.unity.warehouseId,
      profile: env.DATABRICKS_CONFIG_PROFILE || file.unity.profile,
    },
    purview: { ...file.purview, typeDefinitions: file.purview.typeDefinitions && beside(file.purview.typeDefinitions) },
    from: flags.from ?? (file.from && beside(file.from)),
    encoding: knownCodePage(flags.encoding ?? file.encoding),
    state,
    rehearsalFolder: typeof state === "string" ? dirname(state) : beside("state"),
    shard: shard === undefined ? undefined : parseShard(shard),
    mappings: flags.mappings ?? (file.mappings ? beside(file.mappings) : [defaultMappings].find(existsSync)),
    defaultMappings,
    policy: { ...file.policy, allow: [...file.policy.allow, ...(flags.allow ?? [])] },
    // An --exclude adds to the file's: a flag that narrows one run must not bring back what the file keeps out.
    scope: { include: flags.include ?? file.glue.include, exclude: [...file.glue.exclude, ...(flags.exclude ?? [])] },
    rehearse: flags.rehearse ?? false,
  };
}

function queueUrlIn({ UNGLUE_QUEUE_URL: queueUrl }: Environment): string | undefined {
  if (!queueUrl) return undefined;
  const { error } = settingsSchema.safeParse({ daemon: { queueUrl } });
  if (error) throw new Fault(`UNGLUE_QUEUE_URL: ${error.issues[0]?.message}`, "Correct it, or unset it.");
  return queueUrl;
}

function readSettingsFile(flags: SettingFlags): FileSettings {
  const path = flags.config ?? [SETTINGS_FILE, "unglue.yml"].find(existsSync);
  const review = new FileReview(knownCodePage(flags.encoding));
  const settings = path === undefined ? undefined : readYamlFile(path, settingsSchema, review);
  review.throwProblems();
  const [guess] = review.findings;
  if (!guess) return settings ?? settingsSchema.parse({});
  if (settings?.encoding) return readSettingsFile({ ...flags, encoding: settings.encoding });
  // A misread glob could bring an excluded table into scope, so a warning is not enough.
  throw new Fault(guess.message, "That is a guess. Save the file as UTF-8, or name its code page with --encoding.");
}

function knownCodePage(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    throw new Fault(`"${label}" is not a known code page`, "Use a name such as windows-1252 or shift_jis.");
  }
}
