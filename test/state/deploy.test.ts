import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { loadSettings } from "../../src/config/settings.js";
import type { Entry } from "../servers/glue-estate.js";

const read = (path: string): string => readFileSync(path, "utf8");
const manifests = (name: string): Entry[] => parseAllDocuments(read(`docs/deploy/${name}`)).map((each) => each.toJS());

/** The calls whose IAM action has another name, or that need none. */
const ACTIONS: Readonly<Record<string, readonly string[]>> = {
  "sqs:DeleteMessageBatch": ["sqs:DeleteMessage"],
  "sts:GetCallerIdentity": [],
};

const allowedBy = (file: string): string[] =>
  JSON.parse(read(`docs/deploy/${file}`)).Statement.flatMap(({ Action }: Entry) => Action);
const isAthena = (action: string): boolean => action.startsWith("athena:");

test("the IAM policies allow exactly the calls in the code, and only verify's lets Athena run", () => {
  const calls = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => [
      ...read(join("src", path)).matchAll(/\{([^{}]*)\} (?:from |= await import\()"@aws-sdk\/client-([\w-]+)"/g),
    ])
    .flatMap(([, names = "", service]) =>
      [...names.matchAll(/(\w+)Command\b/g)].map(([, name]) => `${service}:${name}`),
    );
  const actions = calls.flatMap((call) => ACTIONS[call] ?? call);

  expect(new Set(allowedBy("iam-policy.json"))).toEqual(new Set(actions.filter((action) => !isAthena(action))));
  expect(new Set(allowedBy("iam-policy-verify.json").filter(isAthena))).toEqual(new Set(actions.filter(isAthena)));
});

test.each(["statefulset.yaml", "job.yaml"])("the last pod of %s gets valid settings and the last shard", (name) => {
  const folder = mkdtempSync(join(tmpdir(), "unglue-deploy-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const config = join(folder, "unglue.yaml");
  writeFileSync(config, manifests("common.yaml").at(-1)?.data["unglue.yaml"]);
  const { replicas, completions: count = replicas, template } = manifests(name).at(-1)?.spec ?? {};
  const [index, shard] = template.spec.containers[0].env;

  const settings = loadSettings({ config }, { [shard.name]: shard.value.replace(`$(${index.name})`, count - 1) });

  expect(settings.shard).toEqual({ index: count - 1, count });
  expect(String(settings.state)).toMatch(/^postgres:/);
});

test("a pod's environment gives it a queue of its own, and a name that is no URL is refused", () => {
  const UNGLUE_QUEUE_URL = "https://sqs.us-east-1.amazonaws.com/111122223333/unglue-events-2";

  expect(loadSettings({}, { UNGLUE_QUEUE_URL }).daemon.queueUrl).toBe(UNGLUE_QUEUE_URL);
  expect(() => loadSettings({}, { UNGLUE_QUEUE_URL: "unglue-events" })).toThrow(
    /UNGLUE_QUEUE_URL: expected the queue's URL/,
  );
});
