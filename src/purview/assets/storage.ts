import { parseLocation } from "../../catalog/location.js";
import { type Asset, type Attributes, escapeBraces, nameOf } from "./asset.js";

interface Level {
  readonly typeName: string;
  readonly qualifiedName: string;
  readonly attributes: Attributes;
  /** The attribute that leads to the level before. */
  readonly via?: string;
}

/** The folder at a location, after the parents that its type demands. Empty where we know no type for the storage. */
export function storageAssets(url: string | undefined): Asset[] {
  const location = parseLocation(url ?? "");
  if (!location || location.scheme === "gs") return [];
  // Purview normalises names so, and finds an asset by no other spelling.
  const host = location.authority.toLowerCase().replaceAll(" ", "");
  const folders = location.path
    .split("/")
    .map((folder) => folder.replace(/^ +| +$/g, ""))
    .filter(Boolean);
  const assets: Asset[] = [];
  const levels = (location.scheme === "s3" ? s3Levels : adlsLevels)(host, folders);
  for (const { typeName, qualifiedName, attributes, via } of levels) {
    const above = assets.at(-1);
    const parent = via && above ? { attribute: via, target: nameOf(above) } : undefined;
    assets.push({ typeName, attributes, qualifiedName: escapeBraces(qualifiedName), upkeep: "create-only", parent });
  }
  return assets;
}

function s3Levels(bucket: string, folders: readonly string[]): Level[] {
  const directories = folders.map((name, depth): Level => {
    const objectPrefix = `${folders.slice(0, depth + 1).join("/")}/`;
    return {
      typeName: "aws_s3_v2_directory",
      qualifiedName: `s3://${bucket}/${objectPrefix}`,
      attributes: { name, objectPrefix, bucketName: bucket },
      via: "container",
    };
  });
  return [
    { typeName: "aws_s3_v2_bucket", qualifiedName: `s3://${bucket}`, attributes: { name: bucket } },
    ...directories,
  ];
}

function adlsLevels(authority: string, folders: readonly string[]): Level[] {
  const [container = "", host = ""] = authority.split("@");
  const [account = ""] = host.split(".");
  const name = folders.at(-1);
  if (name !== undefined) {
    const path = `/${container}/${folders.join("/")}/`;
    const attributes = { name, path, isFile: false };
    return [{ typeName: "azure_datalake_gen2_path", qualifiedName: `https://${host}${path}`, attributes }];
  }
  return [
    {
      typeName: "azure_storage_account",
      qualifiedName: `https://${host.replace(".dfs.", ".")}`,
      attributes: { name: account },
    },
    {
      typeName: "azure_datalake_gen2_service",
      qualifiedName: `https://${host}`,
      attributes: { name: account },
      via: "account",
    },
    {
      typeName: "azure_datalake_gen2_filesystem",
      qualifiedName: `https://${host}/${container}`,
      attributes: { name: container },
      via: "datalakeService",
    },
  ];
}
