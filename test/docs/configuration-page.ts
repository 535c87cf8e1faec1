import { z } from "zod";
import { EXIT } from "../../src/cli/exit-codes.js";
import { sharedOptions } from "../../src/cli/flags.js";
import { program } from "../../src/cli/program.js";
import { MAPPING_SCHEMAS } from "../../src/config/mapping-schemas.js";
import { settingsSchema } from "../../src/config/settings-schema.js";
import { YAML_LIMITS } from "../../src/config/yaml-file.js";
import { code, GENERATED, plain, table } from "./markdown.js";

type Schema = z.core.JSONSchema.JSONSchema;

const ENVIRONMENT: readonly (readonly [variables: string, use: string])[] = [
  ["AWS_PROFILE AWS_ACCESS_KEY_ID AWS_ENDPOINT_URL", "These and the rest of the AWS SDK's own chain"],
  ["AWS_REGION AWS_DEFAULT_REGION", "Beat `glue.region`"],
  ["DATABRICKS_HOST DATABRICKS_WAREHOUSE_ID", "Beat `unity.host` and `unity.warehouseId`"],
  ["DATABRICKS_TOKEN", "A token for the workspace. It is the first choice"],
  ["DATABRICKS_CLIENT_ID DATABRICKS_CLIENT_SECRET", "Databricks OAuth, the second choice"],
  ["DATABRICKS_CONFIG_PROFILE DATABRICKS_CONFIG_FILE", "A profile, the third. None is read unless it is named"],
  ["PURVIEW_TOKEN", "A token for Purview"],
  [
    "AZURE_TENANT_ID AZURE_CLIENT_ID AZURE_CLIENT_SECRET AZURE_CLIENT_CERTIFICATE_PATH AZURE_FEDERATED_TOKEN_FILE",
    "Entra ID, for whichever of Databricks and Purview has no other login",
  ],
  ["AZURE_TOKEN_CREDENTIALS", "Turns on Azure's default chain, for a managed identity or `az login`"],
  ["AZURE_AUTHORITY_HOST", "Another sign-in host than the cloud's own"],
  ["UNGLUE_STATUS_TOKEN", "What the daemon's page and metrics ask for. Needed beyond loopback"],
  ["UNGLUE_WEBHOOK_URL", "Where the daemon posts new failures, drift and a tripped brake"],
  ["UNGLUE_QUEUE_URL", "As `daemon.queueUrl`, so that shards can share one file"],
  ["UNGLUE_STATE UNGLUE_SHARD", "As `--state` and `--shard`, which beat them"],
  [
    "PGPASSWORD PGUSER PGHOST PGPORT PGDATABASE PGSSLMODE PGSSLROOTCERT PGSSLCERT PGSSLKEY",
    "What a `postgres://` URL leaves out",
  ],
  ["HTTPS_PROXY NO_PROXY NODE_EXTRA_CA_CERTS", "A proxy, and further certificates to trust"],
];

const EXIT_MEANINGS: Readonly<Record<keyof typeof EXIT, string>> = {
  done: "Done. Blocked objects alone do not change the code",
  couldNotRun: "Could not run",
  drift: "Something differs, with `plan --detailed-exitcode` only",
  stopped: "Stopped by a guard",
  someFailed: "Some changes failed, or `verify` found a mismatch",
};

const MAPPING_FILES: Readonly<Record<keyof typeof MAPPING_SCHEMAS, readonly [purpose: string, example: string]>> = {
  names: [
    "Where each table goes. The first match wins, and the default is `main.{database}.{table}`.",
    '{ match: "raw.*", to: "analytics.bronze.{table}" }',
  ],
  locations: [
    "Where Databricks finds the files. A path that is not mapped is registered in place.",
    '{ from: "s3://acme-lake/raw/", to: "abfss://bronze@acme.dfs.core.windows.net/" }',
  ],
  tables: [
    "Choices for single tables. For each key, the first match that sets it wins.",
    '{ match: "finance.*", read: exact }',
  ],
  principals: [
    "Who each AWS principal is in Unity Catalog. Only those listed get any [access](access.md).",
    '{ from: "arn:aws:iam::111122223333:role/analyst", to: data-analysts }',
  ],
  classifications: [
    "Purview classifications. Every rule whose conditions all hold applies. With no such file, the one that `init` writes does.",
    '{ tag: "pii=email", classification: MICROSOFT.PERSONAL.EMAIL }',
  ],
  glossary: [
    "Glossary terms and owners for Purview's assets. Every rule that matches applies.",
    '{ match: "sales.*", column: customer_id, terms: [Customer] }',
  ],
};

export function configurationPage(): string {
  const variables = ENVIRONMENT.map(([names, use]) => [names.split(" ").map(code).join(", "), use]);
  const exits = Object.entries(EXIT).map(([name, exit]) => [`${exit}`, EXIT_MEANINGS[name as keyof typeof EXIT]]);
  return `${GENERATED}

# Configuration

Flags beat the environment, which beats \`unglue.yaml\`. Secrets never go in the file. \`unglue init\` writes JSON Schemas
to \`mappings/schemas\`, with which an editor completes and checks each YAML file.

## unglue.yaml

Every key is optional. A path is relative to the file. In a glob, \`*\` is any text, \`?\` is one character, and case is
ignored. \`--include\` replaces the file's list, while \`--exclude\` and \`--allow\` add to theirs.

${keys(settingsSchema)}

## Environment

${table(["Variables", "Use"], variables)}

## Flags

${flags()}

## Exit codes

Results go to stdout. Logs, progress and errors go to stderr.

${table(["Code", "Meaning"], exits)}

## Mapping files

Each is optional. The YAML files are lists of rules.

${(Object.keys(MAPPING_SCHEMAS) as (keyof typeof MAPPING_SCHEMAS)[]).map(mappingFile).join("\n\n")}

### mapping.csv

The table mapping of Databricks Labs UCX, which beats \`names.yaml\`. The columns \`catalog_name\`, \`src_schema\`,
\`dst_schema\`, \`src_table\` and \`dst_table\` are found by header, and others are ignored. Commas, semicolons or tabs, a
title above the header, empty rows and any letter case all do.

### views/

Queries that stand in for the translation of a view. See [overrides](views.md#overrides).

## Encodings and limits

Files may be UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read in the code page that
\`--encoding\` names. With none it is read as windows-1252, with the warning \`mapping-encoding\` for a mapping file.
\`unglue.yaml\` is refused instead, unless it names its \`encoding\` or only its comments need one.
So is any file that is only partly UTF-8.

A YAML file may have ${YAML_LIMITS.characters / 1e6} million characters and ${YAML_LIMITS.depth} levels of nesting. [Reading Glue](sources.md) has the limits of saved exports.
`;
}

function mappingFile(name: keyof typeof MAPPING_SCHEMAS): string {
  const [purpose, example] = MAPPING_FILES[name];
  return `### ${name}.yaml\n\n${purpose}\n\n\`\`\`yaml\n- ${example}\n\`\`\`\n\n${keys(MAPPING_SCHEMAS[name].element)}`;
}

function flags(): string {
  const shared = sharedOptions();
  const own = program().commands.flatMap((command) =>
    command.options
      .filter(({ flags }) => !shared.some((each) => each.flags === flags))
      .map((option) => ({ where: code(command.name()), option })),
  );
  const rows = [...shared.map((option) => ({ where: "all but `init`", option })), ...own];
  return table(
    ["Flag", "Commands", "Effect"],
    rows.map(({ where, option: { flags, description, argChoices } }) => [
      code(flags),
      where,
      plain(description) + (argChoices ? `: ${argChoices.map(code).join(", ")}` : ""),
    ]),
  );
}

function keys(schema: z.ZodType): string {
  return table(["Key", "Value", "Default", "Meaning"], keyRows(z.toJSONSchema(schema, { io: "input" }), ""));
}

function keyRows({ properties = {}, required = [] }: Schema, prefix: string): string[][] {
  return Object.entries(properties as Record<string, Schema>).flatMap(([key, schema]) => {
    if (schema.properties) return keyRows(schema, `${prefix}${key}.`);
    const fallback = typeof schema.default === "string" ? schema.default : JSON.stringify(schema.default);
    const otherwise = required.includes(key) ? "required" : fallback ? code(fallback) : "";
    return [[code(prefix + key), valueKind(schema), otherwise, plain(schema.description ?? "")]];
  });
}

function valueKind(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(valueKind).join(" or ");
  if (schema.enum) return schema.enum.map((value) => code(String(value))).join(", ");
  if (schema.maximum !== undefined) return `${schema.minimum} to ${schema.maximum}`;
  const names: Record<string, string> = { array: "list", object: "keys and values", string: "text" };
  return names[String(schema.type)] ?? "number";
}
