import { run } from './hosts/run';
import { runScripts } from './suite/run-scripts';

export type {
  BackgroundCmd,
  Command,
  CommandFunction,
  Condition,
  ConditionFunction,
  Env,
  ExecError,
  Failure,
  ScriptResult,
  StartOptions,
  TestScript,
} from './core/api';
export type { HostName, Params, ProgramOptions } from './suite/params';
export { run, runScripts };

export default { run, runScripts };
