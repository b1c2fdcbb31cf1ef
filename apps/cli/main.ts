#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { runProgram } from './program';

// On a machine with much memory, V8 would let garbage grow to three times what is in use before it collects.
setFlagsFromString('--heap-growing-percent=40');

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

void runProgram(process.argv.slice(2), process).then((status) => (process.exitCode = status));
