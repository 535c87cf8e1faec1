export const cases = [
  String.raw`regexp_like(s, '^\w+-\d'), regexp_like(s, '(?i)KÖLN'), regexp_like(s, 'e.e'), regexp_like(U&'a\000d', 'a.$'), regexp_like('a{', 'a{'), regexp_like(s, '\Q.b|\E'), regexp_like(s, '[\p{Lu}]\P{Lu}')`,
  String.raw`regexp_extract(s, '([a-z]+)-(\d+)'), regexp_extract(s, 'id=(\d+)', 1), regexp_extract(s, 'c(\d*)', 1), regexp_extract(s, '(x)|a', 1), regexp_extract(s, 'x*'), regexp_extract(s, '[^ ]+$'), regexp_extract(s, '(?<=-)(\d)(\d)?', 2)`,
  String.raw`regexp_extract_all(s, '\w+'), regexp_extract_all(s, '(\d)|[a-c]', 1), regexp_extract_all(s, '\d*'), regexp_count(s, '\d'), regexp_count(s, 'x*')`,
  String.raw`regexp_replace(s, '\s+'), regexp_replace(s, '(\w)(\w)', '$2\$$1\\'), regexp_replace(s, '', '-'), regexp_replace(s, '\b', '|'), regexp_replace(s, '(?m)^', '>'), regexp_replace(s, '\d', g), regexp_replace(s, '(?<x>\d)', '${"${x}"}0')`,
  String.raw`regexp_replace(s, '(\w)(\w*)', w -> upper(w[1]) || lower(w[2])), regexp_replace(s, '(\d)|\.', w -> w[1]), regexp_replace(s, 'a', w -> g)`,
  String.raw`regexp_split(s, '[\s.|]+'), regexp_split(s, '\d'), regexp_position(s, ' $'), regexp_position(s, '[a-c]')`,
  "regexp_extract(s, 'a(.*)?', 1), regexp_extract('-IN--', '(IN-)(.*)?-', 2), regexp_extract('a', 'a(.*)?', 1)",
  String.raw`regexp_extract('a-b+c', '[\w-]+'), regexp_extract('a-b+c', '[\w\-.]+'), regexp_extract('w-y+', '[\\w-y]+'), regexp_extract('a-.+', '[-\w.]+')`,
  String.raw`regexp_extract('a-_9+', '[a-z0-9_-]+'), regexp_extract('a-9+', '[a-z0-9-]+'), regexp_extract('a-_+', '[a-z\-_]+'), regexp_extract('-a+', '[^-a-z]')`,
];

export const refusals = {
  "regexp_like(s, '^[a-zA-Z0-9-_]+$')": "takes the hyphen for a range",
  "regexp_like(s, '[^A-Za-z- ]')": "takes the hyphen for a range",
  "regexp_like(s, '[\\w-\\.]+@')": "takes the hyphen for a range",
  "regexp_like(s, '[a\\d-z]')": "takes the hyphen for a range",
  "regexp_like(s, g)": "needs a literal",
  "regexp_like(s, '[[:alpha:]]')": "from [[:alpha:]]",
  "regexp_like(s, '(a')": "no faithful translation",
  "regexp_like(s, 'a(?i)b|c')": "no faithful translation",
  "regexp_extract(s, 'a(b*)??', 1)": "empty or unmatched",
  "regexp_extract(s, 'a', 1)": "no group 1",
  "regexp_replace(s, 'a', '$1')": "stray $1",
  "regexp_split(s, 'a*')": "can match nothing",
};
