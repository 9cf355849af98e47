import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';
import { nextTurn } from '../../../util/clock';
import { differenceHints } from '../../diagnoses/comparison/difference';
import { ArchiveGoldens } from '../../update/archive-goldens';
import type { Comparison } from '../comparison';
import type { CompareArgs } from './cmpmatch';
import { WildcardFiles } from './wildcard-file';

const STATES = ['missing', 'extra', 'different'] as const;
const MOST_LISTED = 100;
const MOST_DIFFS = 20;
const FILES_PER_TURN = 64;

/** One name, on both sides. */
export interface TreeEntry {
  readonly got: string;
  readonly want: string;
  readonly state: 'same' | (typeof STATES)[number];
  /** `file`, or else what it is, in words. */
  readonly gotKind: string | undefined;
  readonly wantKind: string | undefined;
  /** If both are files. */
  readonly contents?: {
    readonly actual: Buffer;
    readonly found: Buffer;
    readonly match?: Comparison;
  };
}

/** Compares the files of two folders, exactly or with wildcards. */
export class TreeComparison {
  readonly wildcards: WildcardFiles | undefined;
  #count = 0;

  constructor(
    private readonly script: Script,
    readonly call: CompareArgs,
  ) {
    this.wildcards = call.hasFlag ? new WildcardFiles(script, false) : undefined;
  }

  /** Between files, so that the timeout and Ctrl-C can end the work on a large tree. */
  async pause(): Promise<void> {
    if (++this.#count % FILES_PER_TURN === 0) await nextTurn();
    if (this.script.ts.signal.aborted) throw this.script.ts.signal.reason;
  }

  async entry(
    name: string,
    gotKind: string | undefined,
    wantKind: string | undefined,
  ): Promise<TreeEntry> {
    const { script, call, wildcards } = this;
    await this.pause();
    const below = (dir: string): string => `${dir.replace(/[\\/]$/, '')}/${name}`;
    const names = { got: below(call.got), want: below(call.want), gotKind, wantKind };
    if (!gotKind || !wantKind) return { ...names, state: gotKind ? 'extra' : 'missing' };
    if (gotKind !== 'file' || wantKind !== 'file')
      return { ...names, state: gotKind === wantKind ? 'same' : 'different' };
    const actual = await script.files.load(names.got);
    const found = await ArchiveGoldens.of(script).load(names.want);
    const match = await wildcards?.compare(actual, found, call.neg);
    const isSame = match?.match.isWhole ?? actual.equals(found);
    if (match && isSame && !call.neg) {
      await wildcards?.describe(match);
      wildcards?.keep(match.match.captures);
    }
    return { ...names, state: isSame ? 'same' : 'different', contents: { actual, found, match } };
  }

  /** The contents for an update, where there may be no golden file yet. */
  async contentsOf({ got, contents }: TreeEntry): Promise<NonNullable<TreeEntry['contents']>> {
    if (contents) return contents;
    const actual = await this.script.files.load(got);
    return { actual, found: EMPTY, match: await this.wildcards?.compare(actual, EMPTY, false) };
  }

  /** Lists the differences in the log, with diffs, and sums them up. */
  async show(differing: readonly TreeEntry[]): Promise<string> {
    const { transcript: log } = this.script;
    const groups = STATES.map((state) => ({
      state,
      entries: differing.filter((one) => one.state === state),
    }));
    for (const { state, entries } of groups) {
      for (const entry of entries.slice(0, MOST_LISTED))
        log.line(`${state}: ${entry.got}${kindsOf(entry)}`);
      if (entries.length > MOST_LISTED) log.line(`${state}: ${entries.length - MOST_LISTED} more`);
    }
    const withDiffs = differing.filter(({ contents }) => contents);
    for (const entry of withDiffs.slice(0, MOST_DIFFS)) await this.#diff(entry);
    if (withDiffs.length > MOST_DIFFS)
      log.line(`[... ${withDiffs.length - MOST_DIFFS} more diffs omitted ...]`);
    const counts = groups.filter(({ entries }) => entries.length > 0);
    return counts.map(({ state, entries }) => `${entries.length} ${state}`).join(', ');
  }

  async #diff(entry: TreeEntry): Promise<void> {
    const { got, want } = entry;
    const { actual, found, match } = await this.contentsOf(entry);
    if (actual.includes(0))
      return this.script.transcript.line(`${got} is not text, so no diff is shown`);
    if (match) return this.wildcards?.show(match, got, want);
    this.script.ts.logDiff(got, actual, want, found);
    const sides = { actual: { name: got, data: actual }, expected: { name: want, data: found } };
    this.script.findings.hint(...differenceHints(sides));
  }
}

function kindsOf({ gotKind, wantKind }: TreeEntry): string {
  const kinds = [gotKind, wantKind].flatMap((kind) => kind ?? []);
  if (kinds.every((kind) => kind === 'file')) return '';
  return ` (${kinds.map((kind) => (kind === 'file' ? 'a file' : kind)).join(', expected ')})`;
}
