// All that differs between our pages, tryscript's and mdspec's. Other code asks the dialect, and
// never looks at a file's name.

import type { Syntax } from '../../match/syntax';
import type { Vocabulary } from '../../match/template';
import type { ConsoleFence } from '../console/console-fence';
import type { FenceRole } from '../diagnoses/page';
import type { EntryReader, FrontMatter } from '../page/front-matter';
import type { BlockFinder, Fence } from '../page/parse-page';
import type { MatterEntry } from '../page/yaml-entries';
import type { FreshShellOptions } from '../shell/fresh-shell';

export interface Dialect {
  /** For a page read without a dialect: the tool whose naming it follows. */
  readonly namedLike?: string;

  readonly findBlocks: BlockFinder;
  roleOf(fence: Fence): FenceRole;
  /** For warnings: the languages of the fences that run, and why such a line may open none. */
  readonly languages: readonly string[];
  readonly whyNoFence: string;

  /** The page's settings, in the order in which they apply. */
  entries(yaml: string | undefined): MatterEntry[];
  readonly readEntry: EntryReader;
  readonly keys: readonly string[];
  readConsole(fence: Fence, matter: FrontMatter): ConsoleFence;

  /** The variables that commands can count on. */
  variables(root: string, text: Buffer): Record<string, string | undefined>;
  /** Present if each fence is a test, run as another tool would. Else the page is one, in one shell. */
  readonly tool?: OtherTool;

  readonly syntax: Syntax;
  /** `cwd` is where the page's commands start, and `root` is its folder. */
  constants(cwd: string, root: string): ReadonlyMap<string, string>;
  statusLine(status: number): string;
}

/** How tryscript or mdspec runs a page. Both pass on the user's environment, and let hooks fail. */
export interface OtherTool {
  /** The start of its sandbox's name, which expected output may spell out. */
  readonly name: string;
  readonly shell: FreshShellOptions;
  /** In milliseconds, for each command. */
  readonly timeout: number;
  /** Variables that not even the page can change. */
  readonly fixed?: Readonly<Record<string, string>>;
  /** A fence's commands are compared as one, by their joined outputs and the last status.
   * Each stream has its own captures. */
  readonly joinsOutputs?: boolean;
  /** Shell functions named `beforeAll` and so on are called. */
  readonly callsFunctions?: boolean;
  /** For a tool whose wildcards can span lines: its verdict on a stream, if it has one. */
  accepts?(
    expected: readonly string[],
    output: Buffer,
    vocabulary: Vocabulary,
  ): boolean | undefined;
}
