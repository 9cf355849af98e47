import os from 'node:os';

// koffi is optional, so the build must not need its types.
export interface Library {
  /** A calling convention may come first. */
  func(...signature: [...names: string[], parameters: string[]]): unknown;
}

/**
 * Opens a C library, or with `null` this process's own symbols. Throws where koffi has no binary.
 * The binary is loaded without the koffi package, whose install script pnpm refuses. That is not
 * its public interface, so the version is pinned.
 */
export function loadLibrary(file: string | null = null): Library {
  const koffi: { load(file: string | null): Library } = require(
    `@koromix/koffi-${os.platform()}-${os.arch()}`,
  );
  return koffi.load(file);
}
