import { join, sep } from 'node:path';

/** The package's own folder, whether this runs from the source or from `dist`. */
export const PACKAGE_ROOT = join(
  __dirname,
  __dirname.endsWith(['dist', 'libs', 'basics'].join(sep)) ? '../../..' : '../..',
);

// eslint-disable-next-line @typescript-eslint/no-require-imports -- the path is known only at run time
export const VERSION = (require(join(PACKAGE_ROOT, 'package.json')) as { version: string }).version;
