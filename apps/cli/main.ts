#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { runProgram } from './program';

// On a machine with much memory, V8 lets a heap grow to four times what is in use. Less than twice slows ingestion.
setFlagsFromString('--heap-growing-percent=100');

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

void runProgram(process.argv.slice(2), process).then((status) => (process.exitCode = status));
