// `testscript -watch`: runs, waits for a change or a key, and runs again.
import path from 'node:path';
import { Changes, type FileChange } from './changes';
import { FolderWatcher } from './folder-watcher';
import { KEY_HELP, readKeys, type WatchKey } from './keys';
import type { Inputs, Plan } from './protocol';
import { RoundRunner } from './round-runner';
import { type Scan, scan } from './scan';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const MOST_NAMED = 3;

export interface WatchOptions {
  /** The command's own arguments, which each round gets too. */
  readonly argv: readonly string[];
  readonly inputs: Inputs;
  readonly hasKeys: boolean;
  /** A round may read the terminal itself, as `-debug` does. */
  readonly roundsNeedInput: boolean;
  say(line: string): void;
}

type RoundRequest = Omit<Plan, 'failed'> & { readonly title?: string };

const ALL: RoundRequest = { files: 'all', withFailed: true, update: false };
const FOR_KEY = {
  all: { ...ALL, title: 'Running all' },
  failed: { ...ALL, files: [], title: 'Running the failed' },
  update: { ...ALL, files: [], update: true, title: 'Updating the failed' },
} satisfies Record<string, RoundRequest>;

function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}

/** If the last round could not start, any change may have fixed that, so all scripts run. */
function requestFor(changes: readonly FileChange[], lastStarted: boolean): RoundRequest {
  const files = [...new Set(changes.map(({ file }) => file))];
  const title = `Changed: ${listed(files.map((file) => path.relative('.', file)))}`;
  if (!lastStarted || changes.some(({ isScript }) => !isScript)) return { ...ALL, title };
  return { files, withFailed: false, update: false, title };
}

class Watcher {
  readonly #rounds: RoundRunner;
  readonly #changes: Changes;
  readonly #folders = new FolderWatcher(() => this.#wake());
  readonly #pending: FileChange[] = [];
  #wake = (): void => {};
  #stopKeys: (() => void) | undefined;
  #requested: RoundRequest | undefined;
  #ending: NodeJS.Signals | 'quit' | undefined;

  constructor(private readonly options: WatchOptions) {
    this.#rounds = new RoundRunner(options.argv, options.roundsNeedInput, options.inputs);
    this.#changes = new Changes((file) =>
      options.say(
        `${path.relative('.', file)} changes in every run, so only a change between runs will count.`,
      ),
    );
  }

  async run(): Promise<NodeJS.Signals | undefined> {
    for (const signal of SIGNALS) process.on(signal, () => this.#end(signal));
    try {
      for (let next: RoundRequest | undefined = ALL; next; ) next = await this.#play(next);
    } finally {
      this.#listen(false);
      this.#folders.close();
    }
    return this.#ending === 'quit' ? undefined : this.#ending;
  }

  /** Runs a round, and resolves to the next when there is a reason for one. */
  async #play({ title, ...plan }: RoundRequest): Promise<RoundRequest | undefined> {
    const { say, roundsNeedInput } = this.options;
    if (title) for (const line of ['', `--- ${title}`]) say(line);
    this.#listen(!roundsNeedInput);
    const round = await this.#rounds.run(plan);
    if (this.#ending) return undefined;
    if (round.signal && !this.#requested) say(`The run was ended by ${round.signal}.`);
    this.#listen(true);
    this.#pending.push(...this.#changes.during(round, this.#scan()));
    const isIdle = (): boolean => this.#pending.length === 0 && !this.#requested;
    if (isIdle()) this.#prompt();
    while (isIdle()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      if (this.#ending) return undefined;
      this.#pending.push(...this.#changes.whileIdle(this.#scan()));
    }
    const next = this.#requested ?? requestFor(this.#pending.splice(0), round.foundTests);
    this.#requested = undefined;
    if (next.files === 'all') this.#pending.length = 0;
    return next;
  }

  #scan(): Scan {
    const found = scan(this.#rounds.inputs);
    this.#folders.watch(found.folders);
    return found;
  }

  #prompt(): void {
    const { say, hasKeys } = this.options;
    const failing = this.#rounds.failed.map(([, name]) => name);
    say('');
    say(`Watching for changes.${failing.length > 0 ? ` Still failing: ${listed(failing)}.` : ''}`);
    if (hasKeys) say(KEY_HELP);
  }

  #listen(wanted: boolean): void {
    if (wanted && this.options.hasKeys) this.#stopKeys ??= readKeys((key) => this.#onKey(key));
    else {
      this.#stopKeys?.();
      this.#stopKeys = undefined;
    }
  }

  #onKey(key: WatchKey): void {
    if (key === 'quit' || key === 'interrupt') this.#end(key === 'quit' ? key : 'SIGINT');
    else if (key !== 'all' && this.#rounds.failed.length === 0)
      this.options.say('Nothing has failed.');
    else if (!this.#requested) {
      this.#requested = FOR_KEY[key];
      this.#rounds.interrupt('SIGINT');
      this.#wake();
    }
  }

  #end(reason: NodeJS.Signals | 'quit'): void {
    this.#ending ??= reason;
    this.#rounds.interrupt(reason === 'quit' ? 'SIGINT' : reason);
    this.#wake();
  }
}

/** Resolves when the user quits; to the signal, if one ended it. */
export function watch(options: WatchOptions): Promise<NodeJS.Signals | undefined> {
  return new Watcher(options).run();
}
