import Module from 'node:module';
import { compileFunction } from 'node:vm';
import type { Call } from '../../protocol';
import { setArgv } from '../call-main';
import type { Mode, WorkerParts } from '../mode';
import type { Internal } from '../node-internals';
import { type Restore, snapshotListeners } from '../snapshot';
import { BuiltIns } from './built-ins';
import { keepCompiledCode } from './compiled-code';
import { Manifests } from './manifests';
import { ModuleCaches } from './module-caches';
import { ModuleGraph } from './module-graph';
import { SizeSignal } from './size-signal';

/** A later Node may keep a cache that is not emptied here, and so run stale code. */
const NEWEST_NODE = 26;

/** Runs a program's own entry file through Node's own loaders, which have forgotten all modules. */
export class ReloadMode implements Mode {
  readonly #caches: ModuleCaches;
  readonly #manifests: Manifests;
  readonly #builtIns: BuiltIns;
  readonly #restoreListeners: Restore = snapshotListeners(process);
  readonly #runMain: () => void;
  readonly #graph: ModuleGraph;
  readonly #sizeSignal: SizeSignal;
  readonly #checkWrapper: () => boolean;

  constructor(
    private readonly parts: WorkerParts,
    private readonly file: string,
  ) {
    const { node, doubt } = parts;
    if (Number.parseInt(process.versions.node, 10) > NEWEST_NODE)
      throw new Error('an unknown Node');
    this.#graph = new ModuleGraph(node);
    this.#sizeSignal = new SizeSignal(node);
    this.#runMain = asNodeRunsMain(file);
    this.#caches = new ModuleCaches(node);
    this.#manifests = new Manifests(node);
    this.#checkWrapper = keepCompiledCode(node, doubt);
    this.#caches.forget();
    this.#builtIns = new BuiltIns(node, doubt);
  }

  undoRest(): string | undefined {
    return this.#builtIns.restoreRest();
  }

  whyStale({ env }: Call): string | undefined {
    return this.#manifests.haveChanged(env.WORK) ? 'a package.json that changed' : undefined;
  }

  start({ args }: Call): void {
    setArgv(this.file, args);
    // Some of the places where modules are looked for depend on the variables.
    (Module as Internal)._initPaths();
    this.#manifests.noteAbove(this.file);
    this.parts.leftovers.asOurs(() => this.parts.loop.soon(this.#runMain));
  }

  lendSignal(signal: unknown): boolean {
    if (signal !== 'SIGXFSZ') return false;
    this.#sizeSignal.handOver();
    return true;
  }

  whyNotEnd(how: 'exit' | 'idle'): string | undefined {
    if (how === 'idle' && this.#graph.isUnsettled) return 'a top-level await that never settled';
    // V8 does not survive being stopped there.
    return how === 'exit' && this.#graph.isResuming ? "an exit after an import's await" : undefined;
  }

  undo(): string | undefined {
    const reason = this.#builtIns.restore();
    if (reason) return reason;
    this.#checkWrapper();
    this.#restoreListeners();
    if (!this.#sizeSignal.ignore()) return 'a listener for SIGXFSZ';
    this.#caches.forget();
    this.#graph.forget();
    const declared = this.parts.node.globalDeclarations();
    return declared.length > 0 ? 'a global that cannot be deleted' : undefined;
  }
}

/** Stands at the place from which Node ran this worker, so that stack traces end as they would. */
function asNodeRunsMain(file: string): () => void {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Number.POSITIVE_INFINITY;
  const [, filename, line, column] = /at (\S+):(\d+):(\d+)$/.exec(new Error().stack ?? '') ?? [];
  Error.stackTraceLimit = stackTraceLimit;
  const source = `'use strict'; Module.${'\n'.repeat(Number(line) - 1)}${' '.repeat(Number(column) - 1)}runMain(file)`;
  return compileFunction(source, ['Module', 'file'], { filename }).bind(undefined, Module, file);
}
