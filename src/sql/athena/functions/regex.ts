import { refuse } from "../../untranslatable.js";

/** One of Trino's regular expressions, which Joni runs, written for Java's engine. */
export interface Regex {
  readonly source: string;
  /** By number. Group 0 is the whole match. */
  readonly groups: readonly Group[];
}

export interface Group {
  readonly canBeEmpty: boolean;
  /** A match may leave it out. */
  readonly optional: boolean;
}

/** What is known of a part of a pattern: whether it can match nothing, and which groups it always sets. */
interface Part {
  readonly canBeEmpty: boolean;
  readonly sets: readonly number[];
}

/** The escapes that mean the same to both. Joni's \p{Alpha}, for one, takes in all of Unicode, and Java's does not. */
const ESCAPE = String.raw`\\(?:[dDsSwWtnrfae]|x[0-7][\da-fA-F]|u(?![dD][89a-fA-F])[\da-fA-F]{4}|[pP]\{[CLMNPSZ][a-z]?\}|[^a-zA-Z\d])`;
const TOKENS = {
  open: String.raw`\((?:\?(?:<?[=!]|>|<[a-zA-Z][a-zA-Z\d]*>|[ims]*(?:-[ims]+)?:)|(?!\?))`,
  flags: String.raw`\(\?[ims]*(?:-[ims]+)?\)`,
  close: String.raw`\)`,
  or: String.raw`\|`,
  repeat: String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?`,
  place: String.raw`[$^]|\\[bBAzZ]|\\[1-9](?!\d)`,
  character: String.raw`\[\^?(?!\])(?:${ESCAPE}|(?!&&)[^\\[\]])+\]|\\Q(?:(?!\\E).)+\\E|${ESCAPE}|[^\\[(]`,
};
const KINDS = Object.keys(TOKENS) as (keyof typeof TOKENS)[];
const TOKEN = new RegExp(`(${Object.values(TOKENS).join(")|(")})`, "ysu");
const MEMBER = `(?:${ESCAPE}|.)`;
/** What a class holds: a class of its own such as `\w`, a range, or one character. */
const CLASS_ITEM = new RegExp(String.raw`(\\[dDsSwW]|\\[pP]\{\w+\}|${MEMBER}-${MEMBER})|${MEMBER}`, "gsu");

interface Token {
  readonly kind: keyof typeof TOKENS;
  readonly text: string;
}

export function readRegex(pattern: string): Regex {
  const tokens = tokensOf(pattern);
  const has = (form: RegExp) => tokens.some(({ text }) => form.test(text));
  const spelling: ReadonlyMap<string, string> = new Map([
    ["{", "\\{"],
    // Joni finds the edges of words in any script, and the start of a line in an empty string.
    ["\\b", "(?U:\\b)"],
    ["\\B", "(?U:\\B)"],
    ["^", has(/^\(\?[is]*m/) ? "(?:\\A|^)" : "^"],
  ]);
  // For Joni only \n ends a line, and case is folded in any script.
  const flags = (has(/^(?:[.$]|\\Z|\(\?[is]*m.*)$/) ? "d" : "") + (has(/^\(\?[ms]*i/) ? "u" : "");
  const source = tokens.map(({ text }) => spelling.get(text) ?? text).join("");
  return { source: flags ? `(?${flags})${source}` : source, groups: groupsOf(tokens, pattern) };
}

function tokensOf(pattern: string): Token[] {
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < pattern.length; ) {
    const rest = pattern.slice(TOKEN.lastIndex);
    const [text, ...kinds] = TOKEN.exec(pattern) ?? [];
    const kind = KINDS[kinds.findIndex((each) => each !== undefined)];
    if (!text || !kind) refuse(`a regular expression has no faithful translation from ${rest.slice(0, 20)}`);
    if (text.startsWith("[") && hasLooseHyphen(text))
      refuse(`in the regular expression ${text}, Trino takes the hyphen for a range, and Spark for itself`);
    tokens.push({ kind, text });
  }
  return tokens;
}

/** Whether a hyphen follows a range or a class, and is not last, as in `[0-9-_]` and `[\w-.]`. */
function hasLooseHyphen(characterClass: string): boolean {
  const inside = characterClass.replace(/^\[\^?|\]$/g, "");
  return [...inside.matchAll(CLASS_ITEM)].some(
    ({ 1: several, index }) => several !== undefined && /^-./s.test(inside.slice(index + several.length)),
  );
}

function groupsOf(tokens: readonly Token[], pattern: string): Group[] {
  const rest = tokens.toReversed();
  const empty: boolean[] = [];
  const invalid = () => refuse(`the regular expression ${pattern} has no faithful translation`);

  function group(opening: string): Part {
    const number = /^\((?:\?<\w+>)?$/.test(opening) ? empty.push(true) - 1 : undefined;
    const branches: Part[][] = [];
    let branch: Part[] = [];
    for (let token = rest.pop(); token?.kind !== "close"; token = rest.pop()) {
      const { kind, text } = token ?? invalid();
      if (kind === "or") {
        branches.push(branch);
        branch = [];
      } else if (kind === "repeat") {
        const repeated = branch.pop() ?? invalid();
        // The group in (.*)? is tried first, and can match wherever leaving it out would.
        const end = tokens.length - rest.length + 1;
        const isTaken =
          tokens
            .slice(Math.max(0, end - 5), end)
            .map((each) => each.text)
            .join("") === "(.*)?";
        branch.push(!isTaken && /^(?:[*?]|\{0+\D)/.test(text) ? { canBeEmpty: true, sets: [] } : repeated);
      } else if (kind === "flags") {
        // Joni reads a(?i)b|c as a(?i:b|c).
        if (branch.length + branches.length > 0 && rest.some((later) => later.kind === "or")) invalid();
      } else {
        branch.push(kind === "open" ? group(text) : { canBeEmpty: kind === "place", sets: [] });
      }
    }
    const canBeEmpty = [...branches, branch].some((parts) => parts.every((part) => part.canBeEmpty));
    const sets = branches.length > 0 || opening.endsWith("!") ? [] : branch.flatMap((part) => part.sets);
    if (number === undefined) return { canBeEmpty: canBeEmpty || /[=!]$/.test(opening), sets };
    empty[number] = canBeEmpty;
    return { canBeEmpty, sets: [number, ...sets] };
  }

  rest.unshift({ kind: "close", text: ")" });
  const { sets } = group("(");
  if (rest.length > 0) invalid();
  return empty.map((canBeEmpty, number) => ({ canBeEmpty, optional: !sets.includes(number) }));
}
