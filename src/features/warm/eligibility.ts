import { type CommandLine, nodeOptionsFor, type Program } from '../../core/process/programs';
import type { Call } from './protocol';

// Read once by Node as it starts.
const NODES_VARIABLE =
  /^(?:(?:NODE|UV|LC|LD|DYLD|SSL|OPENSSL|ICU)_.*|LANG|LANGUAGE|TZ|TERM|NO_COLOR|FORCE_COLOR)$/;
// Read by most libraries as they load.
const LIBRARIES_VARIABLE = /^(?:CI|DEBUG)$/;
const LIBRARIES_FLAG = /^--(?:no-)?colou?rs?(?:=|$)/;

/** Node's options that are known to mean the same to each call of a worker as to a new process. */
const HARMLESS_OPTION =
  /^--(?:(?:no-)?(?:warnings|deprecation|experimental-(?:strip-types|transform-types|require-module|detect-module|vm-modules|json-modules|import-meta-resolve))|disable-warning=.*|enable-source-maps|trace-(?:warnings|deprecation)|throw-deprecation|max[-_](?:old|semi)[-_]space[-_]size=\d+|stack-trace-limit=\d+|expose[-_]gc|conditions=.*|dns-result-order=.*|use-(?:openssl|system|bundled)-ca|openssl-legacy-provider)$/;

/** A worker swaps its standard descriptors, which is known to work only under Node on Unix. */
export function canBeWarm(platform = process.platform, versions = process.versions): boolean {
  return platform !== 'win32' && versions.bun === undefined;
}

/** Why a call cannot go to a worker, if it cannot. */
export function whyCold(program: Program, env: Call['env']): string | undefined {
  if (!canBeWarm()) return process.versions.bun ? 'Bun' : 'Windows';
  // Node reads that file once. The machine's stays the same, but each script may write its own.
  const certificates = env.NODE_EXTRA_CA_CERTS;
  if (certificates && certificates !== process.env.NODE_EXTRA_CA_CERTS)
    return 'NODE_EXTRA_CA_CERTS';
  if (program.warm === true) return undefined;
  if (process.versions.pnp !== undefined) return "Yarn's Plug'n'Play loader";
  const options = [...(nodeOptionsFor(program) ?? []), ...(env.NODE_OPTIONS?.match(/\S+/g) ?? [])];
  const option = options.find((word) => !HARMLESS_OPTION.test(word));
  if (option) return `Node's option ${option.split('=')[0]}`;
  // With these, Node prints the process id, or behaves differently after its first module.
  return ['NODE_DEBUG', 'NODE_DEBUG_NATIVE', 'NODE_PRESERVE_SYMLINKS'].find((name) => env[name]);
}

/** Calls that have the same key can share a worker. */
export function workerKey(program: Program, serve: CommandLine, { args, env }: Call): string {
  const keepsModules = program.warm === true;
  const matters = ([name]: [string, string]): boolean =>
    NODES_VARIABLE.test(name) || (keepsModules && LIBRARIES_VARIABLE.test(name));
  const flags = keepsModules ? args.filter((arg) => LIBRARIES_FLAG.test(arg)) : [];
  return JSON.stringify([serve, Object.entries(env).filter(matters).sort(), flags]);
}
