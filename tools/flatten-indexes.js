// The compiler turns each re-export into a getter, which V8 cannot inline, so a call through a library's index makes
// rating a sixth slower. This step gives each compiled index plain properties. That is safe since no import is circular.
const { appendFileSync, readdirSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');

const LIBS = join(__dirname, '../dist/libs');
const FLATTEN = 'module.exports = { __esModule: true, ...exports };\n';

for (const file of readdirSync(LIBS, { recursive: true }).filter((file) => basename(file) === 'index.js')) {
  if (!readFileSync(join(LIBS, file), 'utf8').endsWith(FLATTEN)) appendFileSync(join(LIBS, file), FLATTEN);
}
