/** What `[CWD]`, `[ROOT]` and `[EXE]` stand for. */
export function constantsFor(workDir: string, root: string): Map<string, string> {
  const exe = process.platform === 'win32' ? '.exe' : '';
  return new Map(Object.entries({ CWD: workDir, ROOT: root, EXE: exe }));
}
