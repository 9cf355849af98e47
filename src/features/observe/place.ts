import type { StartInShell } from '../../core/hooks';
import type { Script } from '../../core/script';
import { settlesWithin } from '../../util/clock';
import { tryStat } from '../../util/files';
import { shellQuote } from '../../util/shell-quote';

/** Where a script stands. */
export interface Place {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

const PATIENCE_MS = 10_000;
const PRINT_PLACE = 'JSON.stringify({ cwd: process.cwd(), env: process.env })';

/** A page's shell keeps its own directory and variables. If it cannot tell them, the script's do. */
export async function placeOf(
  { files, variables, workDir }: Pick<Script, 'files' | 'variables' | 'workDir'>,
  startInShell: StartInShell | undefined,
): Promise<Place> {
  const cwd = tryStat(files.cwd)?.isDirectory() ? files.cwd : workDir;
  const own = { cwd, env: variables.forProcess(cwd) };
  return (startInShell && (await ask(startInShell).catch(() => undefined))) ?? own;
}

async function ask(startInShell: StartInShell): Promise<Place> {
  // The page's options for Node could make it print more, or wait for a debugger.
  const node = shellQuote(process.execPath, '-p', PRINT_PLACE);
  const child = await startInShell(`printf '%s\\0' "\${NODE_OPTIONS-}"; NODE_OPTIONS= ${node}`);
  await settlesWithin(child.finish(), PATIENCE_MS);
  const [options, json = ''] = child.stdout.bytes().toString().split('\0');
  const { cwd, env }: Place = JSON.parse(json);
  return { cwd, env: { ...env, NODE_OPTIONS: options || undefined } };
}
