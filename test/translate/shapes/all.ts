import { FILES } from "./files.js";
import { LOCATIONS } from "./locations.js";
import { NOT_FILES } from "./not-files.js";
import { PARTITIONS } from "./partitions.js";
import { TABLE_FORMATS } from "./table-formats.js";

export const ALL_SHAPES = [...FILES, ...TABLE_FORMATS, ...NOT_FILES, ...PARTITIONS, ...LOCATIONS].map((each, at) => ({
  ...each,
  name: `t${at}`,
}));
