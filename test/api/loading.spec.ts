import { commandLine } from '../support/command-line';

it('leaves the server unloaded in commands other than serve, also when every command is registered', async () => {
  for (const name of ['@nestjs/swagger', '@nestjs/throttler', '@nestjs/terminus', '@nestjs/platform-fastify']) {
    jest.doMock(name, () => {
      throw new Error(`${name} was loaded`);
    });
  }
  const { run } = commandLine();
  expect(await run('--help')).toMatchObject({ status: 0, stderr: '' });
  expect(await run('--json', 'tokens', 'list')).toMatchObject({ status: 0, stderr: '' });
  expect((await run('serve', '--port', '0')).stderr).toMatch(/was loaded/);
});
