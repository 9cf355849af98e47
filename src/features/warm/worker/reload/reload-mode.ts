import Module from 'node:module';
import { compileFunction } from 'node:vm';
import type { Call } from '../../protocol';
import { setArgv } from '../call-main';
import type { Mode, WorkerParts } from '../mode';
import type { Internal } from '../node-internals';
import { testModuleCaches } from '../self-test';
import { type Restore, snapshotListeners } from '../snapshot';
import { watchWarnings } from '../warnings';
import { BuiltIns } from './built-ins';
import { keepCompiledCode } from './compiled-code';
import { InstalledPaths } from './installed-paths';
import { ModuleCaches } from './module-caches';
import { ModuleGraph } from './module-graph';
import { PackageFiles } from './package-files';
import { ReservedSignals } from './reserved-signals';

/** A later Node may keep a cache that is not emptied here, and so run stale code. */
const NEWEST_NODE = 26;

/** Runs a program's own entry file through Node's own loaders, which have forgotten all modules. */
export class ReloadMode implements Mode {
  readonly #caches: ModuleCaches;
  readonly #installed: InstalledPaths;
  readonly #packageFiles: PackageFiles;
  readonly #restoreListeners: Restore = snapshotListeners(process);
  readonly #runMain: () => void;
  readonly #graph: ModuleGraph;
  readonly #signals: ReservedSignals;
  readonly #restoreWarnings: () => void;
  readonly #checkWrapper: () => boolean;
  #builtIns: BuiltIns | undefined;

  constructor(
    private readonly parts: WorkerParts,
    private readonly file: string,
  ) {
    const { node, retire } = parts;
    if (Number.parseInt(process.versions.node, 10) > NEWEST_NODE)
      throw new Error('an unknown Node');
    this.#graph = new ModuleGraph(node);
    this.#signals = new ReservedSignals(node, retire);
    this.#runMain = asNodeRunsMain(file);
    this.#caches = new ModuleCaches(node);
    this.#installed = new InstalledPaths(file);
    this.#packageFiles = new PackageFiles(node);
    this.#checkWrapper = keepCompiledCode(node, retire);
    this.#restoreWarnings = watchWarnings(node, retire);
  }

  async prepare(): Promise<void> {
    await testModuleCaches(this.#caches);
    this.#builtIns = new BuiltIns(this.parts.node, this.parts.retire);
  }

  undoRest(): string | undefined {
    return this.#builtIns?.restoreRest();
  }

  whyStale({ env }: Call): string | undefined {
    return this.#packageFiles.haveChanged(env.WORK) ? 'a package.json that changed' : undefined;
  }

  start({ args }: Call): void {
    setArgv(this.file, args);
    if (this.#installed.haveChanged()) this.#caches.clear();
    // Some of the places where modules are looked for depend on the variables.
    (Module as Internal)._initPaths();
    this.#packageFiles.noteAbove(this.file);
    this.parts.loop.runAsMain(this.#runMain);
  }

  onReservedSignal(signal: string): void {
    this.#signals.handOver(signal);
  }

  whyRealExit(how: 'exit' | 'idle'): string | undefined {
    if (how === 'idle' && this.#graph.isUnsettled) return 'a top-level await that never settled';
    return how === 'exit' && this.#graph.cannotStop ? "an exit after an import's await" : undefined;
  }

  undo(): string | undefined {
    const reason = this.#builtIns?.restore();
    if (reason) return reason;
    this.#checkWrapper();
    this.#restoreListeners();
    this.#restoreWarnings();
    if (!this.#signals.takeBack()) return 'a listener for a signal';
    this.#caches.clear(this.#installed);
    this.#graph.forget();
    const declared = this.parts.node.globalDeclarations();
    return declared.length > 0 ? 'a global that cannot be deleted' : undefined;
  }
}

/** Runs the file from a function with the name and position of Node's own, for equal stack traces. */
function asNodeRunsMain(file: string): () => void {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Number.POSITIVE_INFINITY;
  const [, filename, line, column] = /at (\S+):(\d+):(\d+)$/.exec(new Error().stack ?? '') ?? [];
  Error.stackTraceLimit = stackTraceLimit;
  const source = `'use strict'; Module.${'\n'.repeat(Number(line) - 1)}${' '.repeat(Number(column) - 1)}runMain(file)`;
  return compileFunction(source, ['Module', 'file'], { filename }).bind(undefined, Module, file);
}
