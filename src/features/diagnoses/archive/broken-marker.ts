const LONGEST_MARKER = 512;
const FILE = String.raw`([\w$.][\w.$@/-]*)`;
// One end is missing or of the wrong length; or it is commented out, has more after it, or is
// joined to the line above.
const FORMS = [
  new RegExp(`^(?:# *)?(?:-{2,3} +${FILE}(?: *-+)?|- ${FILE} -+|${FILE} --)$`),
  /^-- ((?:\w+ ){1,3}[\w-]+\.[a-z]\w{0,4})$/,
  /^--([\w/][\w/-]*\.[a-z]\w{0,3})$/,
  /^-- (\S+) --(?!-)./,
  /^(?!>).*[^-]-- (\S+) --$/,
];

/** The file that a damaged marker would start, if the line is one. */
export function brokenMarkerName(
  text: string,
  isNamed: (name: string) => boolean,
): string | undefined {
  if (text.length > LONGEST_MARKER || !text.includes('-')) return undefined;
  const name = FORMS.map((form) => form.exec(text))
    .find(Boolean)
    ?.slice(1)
    .find(Boolean);
  if (name === undefined) return undefined;
  const looksLikeFile = /-- \S+ -(?:$|-)/.test(text) || /(?:^|\w)[./][A-Za-z]/.test(name);
  return looksLikeFile || isNamed(name) ? name : undefined;
}
