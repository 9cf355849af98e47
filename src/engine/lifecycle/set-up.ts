import fs from 'node:fs';
import path from 'node:path';
import { osCall } from '../../system/os-error';
import type { Env } from '../api';
import { initialVariables, TEMP_FOLDER } from '../environment/initial-variables';
import { variableFault, variableKey } from '../environment/variables';
import { copyFixtures } from '../files/unpack';
import type { Script } from '../script';
import type { Scenario } from './scenario';

/** Fills `$WORK` and the environment: fixtures, then the test's own files, then the hook. */
export async function setUp(
  script: Script,
  scenario: Scenario,
  programDir: string | undefined,
): Promise<void> {
  const { settings, variables, workDir } = script;
  const tempDir = path.join(workDir, TEMP_FOLDER);
  osCall('mkdir', tempDir, () => fs.mkdirSync(tempDir));
  for (const [name, value] of initialVariables(workDir, programDir)) variables.set(name, value);
  for (const [name, value] of settings.env) {
    const isPath = variableKey(name) === variableKey('PATH') && programDir !== undefined;
    variables.set(name, isPath ? programDir + path.delimiter + value : value);
  }
  if (settings.fixtures !== undefined) copyFixtures(script, settings.fixtures);
  await scenario.unpack(script);
  if (settings.setup) await callHook(script, settings.setup);
  script.initialNodeOptions = script.getenv('NODE_OPTIONS');
}

/** A `Map` whose changes take effect at once, so that a hook that fails still leaks no secret. */
class LiveVariables extends Map<string, string> {
  constructor(private readonly script: Script) {
    super();
    for (const [name, value] of script.variables.entries()) super.set(name, value);
  }

  override set(name: string, value: string): this {
    this.script.setenv(name, value);
    return variableFault(name, value) === undefined ? super.set(name, value) : this;
  }

  override delete(name: string): boolean {
    this.script.unsetenv(name);
    return super.delete(name);
  }

  override clear(): void {
    for (const name of [...this.keys()]) this.delete(name);
  }
}

async function callHook(script: Script, setup: (env: Env) => unknown): Promise<void> {
  const vars = new LiveVariables(script);
  const env: Env = {
    name: script.name,
    workDir: script.workDir,
    cd: script.workDir,
    get vars() {
      return vars;
    },
    get values() {
      return script.values;
    },
    getenv: (name) => script.getenv(name),
    setenv: (name, value) => void vars.set(name, value),
    defer: (action) => script.defer(action),
    skip: (reason) => script.skip(reason),
  };
  await setup(env);
  script.chdir(env.cd);
}
