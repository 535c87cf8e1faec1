import { NOTHING_YET } from "../catalog/current.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { Mappings } from "../config/mappings.js";
import { exportFiles as glueFiles } from "../glue/export.js";
import { toSnapshot } from "../glue/snapshot.js";
import { azcopyScript } from "../handover/azcopy.js";
import { handoverOf } from "../handover/handover.js";
import { estateFindings, type Planned } from "../plan/estate.js";
import { gatherSubjects } from "../plan/gather.js";
import { planDatabases } from "../plan/plan-database.js";
import { planObject } from "../plan/plan-object.js";
import type { Subject } from "../plan/subject.js";
import { planUsage, withUsage } from "../plan/usage.js";
import { exportStyle, exportFiles as purviewFiles } from "../purview/export.js";
import { accessCsvChunks } from "../report/csv.js";
import { htmlChunks } from "../report/html.js";
import { jsonChunks } from "../report/json.js";
import { buildReport, type Report } from "../report/report.js";
import { sqlFiles } from "../report/sql.js";
import { accessRows } from "./access-rows.js";
import { writeBundle } from "./bundle.js";
import { edgesOf, lineageOf } from "./edges.js";
import { inventoryOf } from "./inventory.js";
import { mirrorOf } from "./mirror.js";
import { outcomesOf } from "./outcomes.js";
import { planInOrder } from "./plan-in-order.js";
import { glueCatalogName } from "./push.js";
import { readForExport } from "./source.js";
import { rulesOf } from "./survey.js";
import type { Surroundings } from "./targets.js";
import { translateAll } from "./translate-all.js";

const METASTORE_PLACEHOLDER = "REPLACE-WITH-METASTORE-ID";

/** Plans against a Unity Catalog that holds nothing, and writes it all to files. It needs no target and no state. */
export async function runExport(
  { settings, progress }: Surroundings,
  mappings: Mappings,
  folder: string,
): Promise<Report> {
  const { scope, policy, unity } = settings;
  const style = exportStyle(settings.purview);
  const raw = await readForExport(settings, progress);
  const snapshot = toSnapshot(raw);
  const rules = { ...rulesOf(settings, mappings, snapshot, NOTHING_YET.caller, []), dryRun: true };
  const desired = await translateAll(snapshot, mappings, scope, new Map());
  const subjects = gatherSubjects(
    { snapshot, scope, desired: desired.tables, current: NOTHING_YET, holdings: new Map() },
    rules,
  );
  const planOne = async (subject: Subject): Promise<Planned | undefined> => {
    const plan = planObject(subject, rules);
    return plan && { subject, plan };
  };
  const objects = await planInOrder(subjects, planOne, rules);
  const databases = planDatabases(desired.databases, NOTHING_YET, {
    records: new Map(),
    rules,
    managedLocation: unity.managedLocation,
    now: 0,
  });

  const naming = { metastoreId: unity.metastoreId ?? METASTORE_PLACEHOLDER, glueCatalog: glueCatalogName(settings) };
  const placeholder: Finding[] = unity.metastoreId
    ? []
    : [finding("metastore-placeholder", `Purview's names hold ${METASTORE_PLACEHOLDER}.`)];
  const copies = azcopyScript(mappings.locations);
  const handover = handoverOf(snapshot.pipelines, unity, mirrorOf(objects));
  const report = buildReport({
    command: "export",
    rehearsal: false,
    target: null,
    objects: outcomesOf(withUsage(databases, planUsage(objects, new Map(), rules).steps, undefined, 0), objects),
    purview: null,
    ...edgesOf(snapshot, objects, scope),
    access: snapshot.access && accessRows(objects),
    findings: [
      ...mappings.findings,
      ...snapshot.findings,
      ...estateFindings(subjects, objects, NOTHING_YET, scope, policy),
      ...placeholder,
      ...style.findings,
      ...copies.findings,
      ...handover.findings,
    ],
  });
  progress.begin(`Writing ${folder}`);
  const folders = {
    glue: glueFiles(raw),
    unity: sqlFiles(report),
    purview: purviewFiles(inventoryOf(snapshot, objects, mappings, lineageOf(snapshot, objects, scope)), naming, style),
    ...handover.folders,
  };
  await writeBundle(folder, folders, {
    "report.json": jsonChunks(report),
    "report.html": htmlChunks(report),
    "azcopy.sh": [copies.text],
    "access.csv": accessCsvChunks(report),
  });
  return report;
}
