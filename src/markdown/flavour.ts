/** Where the tools disagree, a page gets the habits of the one whose naming it follows. */
export interface Flavour {
  /** Besides `console`: a language whose fences run if they hold a command. */
  readonly shellLanguage?: string;
  readonly hasBareEllipsis: boolean;
  statusLine(status: number): string;
  /** The variables that its commands can count on, given the page's folder. */
  variables(root: string): Record<string, string>;
}

const PLAIN: Flavour = {
  hasBareEllipsis: false,
  statusLine: (status) => `? ${status}`,
  variables: (root) => ({ ROOT: root }),
};

const TRYSCRIPT: Flavour = {
  ...PLAIN,
  shellLanguage: 'bash',
  variables: (root) => ({ ROOT: root, NO_COLOR: '1', FORCE_COLOR: '0' }),
};

const MDSPEC: Flavour = {
  shellLanguage: 'sh',
  hasBareEllipsis: true,
  statusLine: (status) => `[${status}]`,
  variables: () => ({ ROOT: process.cwd() }),
};

export function flavourOf(file: string): Flavour {
  if (/\.tryscript\.md$/i.test(file)) return TRYSCRIPT;
  return /\.spec\.md$/i.test(file) ? MDSPEC : PLAIN;
}
