// `testscript -watch`: runs, waits for a change or a key, and runs again.
import path from 'node:path';
import { type Change, Changes } from './changes';
import { Folders } from './folders';
import { KEY_HELP, type Key, readKeys } from './keys';
import type { Inputs, Plan } from './protocol';
import { Rounds } from './rounds';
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

type Request = Omit<Plan, 'failed'> & { readonly title?: string };

const ALL: Request = { files: 'all', withFailed: true, update: false };
const FOR_KEY = {
  all: { ...ALL, title: 'Running all' },
  failed: { ...ALL, files: [], title: 'Running the failed' },
  update: { ...ALL, files: [], update: true, title: 'Updating the failed' },
} satisfies Record<string, Request>;

function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}

/** After a round that could not start, whatever changed may be what all were waiting for. */
function requestFor(changes: readonly Change[], lastStarted: boolean): Request {
  const files = [...new Set(changes.map(({ file }) => file))];
  const title = `Changed: ${listed(files.map((file) => path.relative('.', file)))}`;
  if (!lastStarted || changes.some(({ isScript }) => !isScript)) return { ...ALL, title };
  return { files, withFailed: false, update: false, title };
}

class Watcher {
  readonly #rounds: Rounds;
  readonly #changes: Changes;
  readonly #folders = new Folders(() => this.#wake());
  readonly #unanswered: Change[] = [];
  #wake = (): void => {};
  #stopKeys: (() => void) | undefined;
  #asked: Request | undefined;
  #ending: NodeJS.Signals | 'quit' | undefined;

  constructor(private readonly options: WatchOptions) {
    this.#rounds = new Rounds(options.argv, options.roundsNeedInput, options.inputs);
    this.#changes = new Changes((file) =>
      options.say(
        `${path.relative('.', file)} changes in every run, so only a change between runs will count.`,
      ),
    );
  }

  async run(): Promise<NodeJS.Signals | undefined> {
    for (const signal of SIGNALS) process.on(signal, () => this.#end(signal));
    try {
      for (let next: Request | undefined = ALL; next; ) next = await this.#play(next);
    } finally {
      this.#listen(false);
      this.#folders.close();
    }
    return this.#ending === 'quit' ? undefined : this.#ending;
  }

  /** Runs a round, and resolves to the next when there is a reason for one. */
  async #play({ title, ...plan }: Request): Promise<Request | undefined> {
    const { say, roundsNeedInput } = this.options;
    if (title) say('');
    if (title) say(`--- ${title}`);
    this.#listen(!roundsNeedInput);
    const round = await this.#rounds.run(plan);
    if (this.#ending) return undefined;
    if (round.signal && !this.#asked) say(`The run was ended by ${round.signal}.`);
    this.#listen(true);
    this.#unanswered.push(...this.#changes.during(round, this.#scan()));
    const isIdle = (): boolean => this.#unanswered.length === 0 && !this.#asked;
    if (isIdle()) this.#prompt();
    while (isIdle()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      if (this.#ending) return undefined;
      this.#unanswered.push(...this.#changes.whileIdle(this.#scan()));
    }
    const next = this.#asked ?? requestFor(this.#unanswered.splice(0), round.foundTests);
    this.#asked = undefined;
    if (next.files === 'all') this.#unanswered.length = 0;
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

  #onKey(key: Key): void {
    if (key === 'quit' || key === 'interrupt') this.#end(key === 'quit' ? key : 'SIGINT');
    else if (key !== 'all' && this.#rounds.failed.length === 0)
      this.options.say('Nothing has failed.');
    else if (!this.#asked) {
      this.#asked = FOR_KEY[key];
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
