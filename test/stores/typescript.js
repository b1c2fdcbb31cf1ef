// For `node -r`: lets a process that a test starts run the source, as jest does, whatever the state of dist.
const { readFileSync } = require('node:fs');
const Module = require('node:module');
const { join } = require('node:path');
const { transformSync } = require('@swc/core');
const [, options] = require('../../jest.config').projects[0].transform['\\.ts$'];

require.extensions['.ts'] = (module, filename) =>
  module._compile(transformSync(readFileSync(filename, 'utf8'), { ...options, filename }).code, filename);

const resolve = Module._resolveFilename;
Module._resolveFilename = (request, parent, ...rest) => {
  if (!parent?.filename?.endsWith('.ts')) return resolve.call(Module, request, parent, ...rest);
  const source = request.replace(/^#(.*)/, join(__dirname, '../../libs/$1/index')).replace(/^(\..*)\.js$/, '$1');
  return resolve.call(Module, source, parent, ...rest);
};
