import path from 'node:path';
import type { Env, TestScript } from './api';
import type { Scenario } from './scenario';
import type { Script } from './script';
import { copyFixtures } from './state/files';
import {
  initialVariables,
  variableFault,
  variableKey,
  withRunnersFolders,
} from './state/variables';

/** Fills `$WORK` and the environment: fixtures, then the test's own files, then the hook. */
export async function setUp(script: Script, scenario: Scenario): Promise<void> {
  const { settings, variables, workDir } = script;
  const programDir = script.workspace.shims?.dir;
  for (const [name, value] of initialVariables(workDir, programDir)) variables.set(name, value);
  for (const [name, value] of settings.env) {
    const isPath = variableKey(name) === variableKey('PATH') && programDir !== undefined;
    variables.set(name, isPath ? programDir + path.delimiter + value : value);
  }
  variables.set('PATH', withRunnersFolders(variables.get('PATH') ?? ''));
  if (settings.fixtures !== undefined) copyFixtures(script.files, settings.fixtures);
  await scenario.unpack(script);
  await script.hooks.emitAndWait('unpacked');
  const { setup } = settings;
  if (setup) await script.callProject(() => callHook(script, setup));
  script.hooks.emit('ready');
  if (settings.verbose && script.steps.proceeds && !script.steps.isDecided) logVariables(script);
}

function logVariables({ variables, transcript }: Script): void {
  for (const [name, value] of variables.entries()) transcript.line(`${name}=${value}`);
  transcript.line('');
  transcript.keepSoFar();
}

/** A `Map` whose changes take effect at once, so that a hook that fails still leaks no secret. */
class LiveVariables extends Map<string, string> {
  constructor(
    private readonly ts: Pick<TestScript, 'setenv' | 'unsetenv'>,
    initial: Iterable<[string, string]>,
  ) {
    super();
    this.catchUp(initial);
  }

  catchUp(entries: Iterable<[string, string]>): void {
    super.clear();
    for (const [name, value] of entries) super.set(name, value);
  }

  override set(name: string, value: string): this {
    this.ts.setenv(name, value);
    return variableFault(name, value) === undefined ? super.set(name, value) : this;
  }

  override delete(name: string): boolean {
    this.ts.unsetenv(name);
    return super.delete(name);
  }

  override clear(): void {
    for (const name of [...this.keys()]) this.delete(name);
  }
}

async function callHook(
  { ts, variables, values }: Pick<Script, 'ts' | 'variables' | 'values'>,
  setup: (env: Env) => unknown,
): Promise<void> {
  const vars = new LiveVariables(ts, variables.entries());
  const env: Env = {
    name: ts.name,
    workDir: ts.workDir,
    cd: ts.workDir,
    get vars() {
      return vars;
    },
    get values() {
      return values;
    },
    getenv: (name) => ts.getenv(name),
    setenv: (name, value) => void vars.set(name, value),
    run(lines) {
      ts.chdir(env.cd);
      return ts.run(lines).finally(() => {
        env.cd = ts.cwd;
        vars.catchUp(variables.entries());
      });
    },
    defer: (action) => ts.defer(action),
    skip: (reason) => ts.skip(reason),
  };
  await setup(env);
  ts.chdir(env.cd);
}
