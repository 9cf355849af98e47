// Pairs expected lines with lines of output one to one, wherever they are.
import type { LinesMatch } from './in-order';
import { LineIndex } from './line-index';
import type { Captures, Matcher } from './matcher';
import { type LineGroup, Pairing } from './pairing';
import type { Pausable } from './pausable';
import { capturesFor, SharedNames, type UnorderedInput } from './shared-names';
import type { Template } from './template';

export function* matchInAnyOrder(
  matcher: Matcher,
  templates: readonly Template[],
  lines: readonly string[],
  before: Captures,
): Pausable<LinesMatch> {
  const index = new LineIndex(matcher.platform);
  const sides = { matcher, templates, lines, index };
  if (templates.some((one) => !one.isGap && plainText(one) === undefined)) yield* index.add(lines);
  const search = new SharedNames(sides, before);
  const first = yield* pairOff(sides, (yield* search.next()) ?? search.best);
  if (first.isWhole || !search.hasNames || !hasRoomFor(sides)) return first;
  // No other values would help a line that uses none of them.
  const rest = yield* pairOff({ ...sides, templates: search.independent }, before);
  if (rest.places.includes(undefined)) return first;
  for (let values = yield* search.next(); values; values = yield* search.next()) {
    const match = yield* pairOff(sides, values);
    if (match.isWhole) return match;
  }
  return { ...first, gaveUp: search.gaveUp };
}

function hasRoomFor({ templates, lines }: Pick<UnorderedInput, 'templates' | 'lines'>): boolean {
  const wanted = templates.filter(({ isGap }) => !isGap).length;
  return wanted === templates.length ? lines.length === wanted : lines.length >= wanted;
}

function plainText({ parts, regexp }: Template): string | undefined {
  const [first] = parts;
  if (regexp !== undefined || parts.length > 1) return undefined;
  return first === undefined ? '' : first.kind === 'text' ? first.text : undefined;
}

/** With every shared name known, no line's match depends on another's. */
function* pairOff(
  { matcher, templates, lines, index }: UnorderedInput,
  known: Captures,
): Pausable<LinesMatch> {
  const equalLines = groupIndexes(lines);
  const wantsOf = new Map<LineGroup, number[]>();
  for (const wants of groupIndexes(templates.map(({ source }) => source)).values()) {
    const template = templates[wants[0] as number] as Template;
    if (template.isGap) continue;
    const text = plainText(template);
    const candidates =
      text === undefined ? index.candidates(template, known) : equalLines.get(text);
    const values = capturesFor(known, template);
    const fits = (line: number): boolean => !!matcher.line(template, lines[line] as string, values);
    wantsOf.set({ count: wants.length, candidates: candidates ?? [], fits }, wants.reverse());
    if (matcher.needsPause()) yield;
  }
  const pairing = new Pairing(() => matcher.needsPause());
  yield* pairing.pair([...wantsOf.keys()]);
  const places: (number | undefined)[] = templates.map(() => undefined);
  const captures = new Map(known);
  for (const [line, group] of pairing.owners.entries()) {
    const want = group && wantsOf.get(group)?.pop();
    if (want === undefined) continue;
    places[want] = line;
    const template = templates[want] as Template;
    if (!template.parts.some((part) => part.kind === 'capture')) continue;
    for (const [name, value] of matcher.line(
      template,
      lines[line] as string,
      capturesFor(known, template),
    ) ?? [])
      captures.set(name, value);
    if (matcher.needsPause()) yield;
  }
  const allFit = templates.every(({ isGap }, want) => isGap || places[want] !== undefined);
  return { isWhole: allFit && hasRoomFor({ templates, lines }), captures, places };
}

function groupIndexes(texts: readonly string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [index, text] of texts.entries()) {
    const group = groups.get(text);
    if (group) group.push(index);
    else groups.set(text, [index]);
  }
  return groups;
}
