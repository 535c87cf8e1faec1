import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { mkdir, mkdtemp, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Fault, messageOf } from "../catalog/fault.js";
import { buffered } from "../report/buffered.js";

const REPORT = "report.json";

/** A name may hold forward slashes. */
type Files = Iterable<readonly [name: string, text: string]>;

/** Writes everything aside first, so that a failure leaves an earlier bundle as it was. Other files in the folder stay. */
export async function writeBundle(
  out: string,
  folders: Readonly<Record<string, Files>>,
  reports: Readonly<Record<string, Iterable<string>>>,
): Promise<void> {
  const names = [...Object.keys(folders), ...Object.keys(reports)];
  const inTheWay = names.find((name) => existsSync(join(out, name)));
  if (inTheWay && !(await isBundle(out))) {
    throw new Fault(
      `${join(out, inTheWay)} exists, and is not from an earlier export`,
      "Choose another folder with --out.",
    );
  }
  let staging: string | undefined;
  try {
    await mkdir(out, { recursive: true });
    staging = await mkdtemp(join(out, ".unglue-"));
    for (const [folder, files] of Object.entries(folders)) {
      // A list that is known to be empty leaves no folder.
      if (Array.isArray(files) && files.length === 0) continue;
      await mkdir(join(staging, folder));
      writeFolder(join(staging, folder), files);
    }
    for (const [name, chunks] of Object.entries(reports)) writeChunks(join(staging, name), chunks);
    for (const name of names) {
      if (existsSync(join(out, name))) await rename(join(out, name), join(staging, `old-${name}`));
      if (existsSync(join(staging, name))) await rename(join(staging, name), join(out, name));
    }
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new Fault(
      `Cannot write to ${out}: ${messageOf(error)}`,
      "Check the path given to --out, and the room on its disk.",
    );
  } finally {
    if (staging) await rm(staging, { recursive: true, force: true });
  }
}

function writeFolder(folder: string, files: Files): void {
  for (const [name, text] of files) {
    if (name.includes("/")) mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

function writeChunks(path: string, chunks: Iterable<string>): void {
  const file = openSync(path, "w");
  try {
    for (const chunk of buffered(chunks)) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}

async function isBundle(out: string): Promise<boolean> {
  const file = await open(join(out, REPORT)).catch(() => undefined);
  try {
    const head = await file?.read(Buffer.alloc(100), 0, 100, 0).catch(() => undefined);
    return /"command":\s*"export"/.test(String(head?.buffer));
  } finally {
    await file?.close();
  }
}
