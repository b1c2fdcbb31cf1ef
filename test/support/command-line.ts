import { Writable } from 'node:stream';
import { runProgram } from '../../apps/cli/program';
import { scratchPath } from './scratch';

/** The command line, run in this process on a store of its own. */
export function commandLine(store = scratchPath('elnota.db')) {
  async function run(...args: string[]) {
    const written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    const into = (chunks: Buffer[]) => new Writable({ write: (chunk, _, done) => (chunks.push(chunk), done()) });
    const terminal = {
      stdout: into(written.stdout),
      stderr: into(written.stderr),
      env: { ELNOTA_STORE: store, ELNOTA_ACTOR: 'clerk' },
    };
    const status = await runProgram(args, terminal);
    const bytes = Buffer.concat(written.stdout);
    return { status, bytes, stdout: bytes.toString(), stderr: Buffer.concat(written.stderr).toString() };
  }

  /** The command's JSON. It must be done, whether or not something needs a person. */
  async function json(...args: string[]) {
    const { status, stdout, stderr } = await run(...args, '--json');
    if (status !== 0 && status !== 3) throw new Error(`elnota ${args.join(' ')} exits ${status}: ${stderr}`);
    return JSON.parse(stdout);
  }

  return { store, run, json };
}
