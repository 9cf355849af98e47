export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };

// The emulator draws no narrower, and holds every cell in memory.
const [FEWEST_COLUMNS, MOST] = [2, 1000];

/** Throws if no terminal can have the size. */
export function checkSize({ columns, rows }: Size): void {
  const fits = (count: number, least: number): boolean =>
    Number.isInteger(count) && count >= least && count <= MOST;
  if (fits(columns, FEWEST_COLUMNS) && fits(rows, 1)) return;
  throw new Error(
    `a terminal has ${FEWEST_COLUMNS} to ${MOST} columns and 1 to ${MOST} rows, not ${columns}x${rows}`,
  );
}
