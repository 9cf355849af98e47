// Where the tools disagree about a page. The one engine asks this table, and never a file's name.
import type { FenceView } from '../../diagnoses/page/page';
import type { Syntax } from '../../match/syntax';
import type { Vocabulary } from '../../match/template';
import type { Transcript } from '../console/transcript';
import type { FrontMatter, Reader } from '../page/front-matter';
import type { Entry } from '../page/matter-entries';
import type { BlockFinder, Fence } from '../page/parse-page';
import type { FreshShellKind } from '../shell/fresh-shell';

export interface Dialect {
  /** For a page read without a dialect: the tool whose naming it follows. */
  readonly namedLike?: string;

  readonly findBlocks: BlockFinder;
  roleOf(fence: Fence): FenceView['role'];
  /** For warnings: the languages of the fences that run, and why such a line may open none. */
  readonly languages: readonly string[];
  readonly whyNoFence: string;

  /** The page's settings, in the order in which they apply. */
  entries(yaml: string | undefined): Entry[];
  readonly readEntry: Reader;
  readonly keys: readonly string[];
  readTranscript(fence: Fence, matter: FrontMatter): Transcript;

  /** The variables that commands can count on. */
  variables(root: string, text: Buffer): Record<string, string | undefined>;
  /** Present if each fence is a test, run as another tool would. Else the page is one, in one shell. */
  readonly tool?: Tool;

  readonly syntax: Syntax;
  /** `cwd` is where the page's commands start, and `root` is its folder. */
  constants(cwd: string, root: string): ReadonlyMap<string, string>;
  statusLine(status: number): string;
}

/** Such a page gets the user's environment, and its hooks may fail. */
export interface Tool {
  /** The start of its sandbox's name, which expected output may spell out. */
  readonly name: string;
  readonly shell: FreshShellKind;
  /** In milliseconds, for each command. */
  readonly timeout: number;
  /** Variables that not even the page can change. */
  readonly fixed?: Readonly<Record<string, string>>;
  /** A fence's commands are compared as one, by their joined outputs and the last status.
   * Each stream has its own captures. */
  readonly joinsOutputs?: boolean;
  /** Shell functions named `beforeAll` and so on are called. */
  readonly callsFunctions?: boolean;
  /** The verdict on a stream, for a tool whose wildcards are not bound to lines. None if it cannot tell. */
  accepts?(
    expected: readonly string[],
    output: Buffer,
    vocabulary: Vocabulary,
  ): boolean | undefined;
}
